"""`report`: one self-contained HTML page about a game."""

from functools import partial
from typing import cast

from minimax.core.engines import solve_within
from minimax.core.models import begin, require_horizon
from minimax.evaluation.named import optimal_algorithms
from minimax.files.games import GameLike, load_with_options
from minimax.files.outputs import require_output
from minimax.files.text import PathLike, write_text
from minimax.games.budget import MAX_SIZE, Budget
from minimax.games.errors import SolverError
from minimax.posterior.prior_sources import PriorLike, Priors
from minimax.results.result import Result
from minimax.results.written import Written
from minimax.teaching.page import page


def report(
    game: GameLike,
    /,
    out: PathLike,
    *,
    prior: object = None,
    time_limit: float | None = None,
    max_size: float = MAX_SIZE,
    progress: bool = False,
    **parameters: object,
) -> Written:
    """Write a page that works offline: be the algorithm, be the adversary, and play. `prior` sets the first weights."""
    budget = Budget(max_size, time_limit, progress)
    problem, (prior,) = load_with_options(game, parameters, budget, prior=prior)
    require_horizon(problem, "the report")
    require_output(out, "the page", [".html", ".htm"], [game, problem, prior])
    with begin(problem, budget):
        solved = solve_within(problem, "randomized", None, True, budget)
        if solved.status == "bounded":
            raise SolverError(f"the page needs the optimum, which is only bounded: {solved.note}")
        weights = {}
        if prior is not None:
            known, found = Priors(problem, "randomized", budget).find(cast(PriorLike, prior))
            read = solved.rules.adversary.read
            values = known.adversary.values
            weights = {read(values(history)): mass for history, mass in known.weights(found).items()}
        write_text(out, page(Result(solved, partial(optimal_algorithms, solved)), budget, weights))
    return Written(str(out), "open it in a browser; it needs no network")
