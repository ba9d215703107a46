"""`report`: one self-contained HTML page about a game."""

from minimax.core.engines import solve_within
from minimax.core.models import budget_for, require_horizon
from minimax.files.games import GameLike
from minimax.files.games import game as load_game
from minimax.files.text import PathLike, require_writable, write_text
from minimax.games.budget import MAX_SIZE
from minimax.games.errors import SolverError
from minimax.results.written import Written
from minimax.teaching.page import page


def report(
    game: GameLike,
    /,
    out: PathLike,
    *,
    time_limit: float | None = None,
    max_size: float = MAX_SIZE,
    progress: bool = False,
    **parameters: object,
) -> Written:
    """Write a page that works offline: an experiment with Yao's principle, the game tree, and posterior matching."""
    problem = load_game(game, **parameters)
    require_horizon(problem, "the report's game tree")
    require_writable(out)
    with budget_for(problem, max_size, time_limit, progress) as budget:
        solved = solve_within(problem, "randomized", None, True, budget)
        if solved.status == "bounded":
            raise SolverError(f"the page needs the optimum, which is only bounded: {solved.note}")
        write_text(out, page(solved, budget))
    return Written(str(out), "open it in a browser; it needs no network")
