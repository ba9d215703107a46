"""Which of a small game's named algorithms are optimal."""

from contextlib import suppress

from minimax.core.models import integral_game, integral_rules
from minimax.core.solved import Solved
from minimax.evaluation import scoring
from minimax.evaluation.algorithms import find_algorithm, without_coins
from minimax.games.errors import MinimaxError
from minimax.games.graph.adversary import ask
from minimax.games.graph.finite_rules import Rules
from minimax.games.graph.positions import Positions
from minimax.games.graph.prefixes import estimate_prefixes
from minimax.games.graph.question import RATIO
from minimax.games.values.numbers import INF
from minimax.text.wording import first_paragraph

#: The size limit for each trial, and the most request prefixes of a game that is tried.
SIZE = 200_000
MAX_PREFIXES = 100_000


def optimal_algorithms(solved: Solved) -> dict[str, str]:
    """Each with the first paragraph of its docstring, which tells its rule."""
    game = solved.game
    found: dict[str, str] = {}
    if solved.status != "exact" or solved.model == "fractional" or solved.question != RATIO:
        return found
    if game.horizon < INF and estimate_prefixes(solved.rules.adversary) > MAX_PREFIXES:
        return found
    names: list[str] = []
    with suppress(MinimaxError):
        names = ask("algorithms", lambda: list(game.algorithms()))
    for name in names:
        # One that is too large to score, or that does not fit this game, is just not named.
        with suppress(MinimaxError):
            budget = solved.rules.budget.apart(SIZE)
            given = find_algorithm(game, name, budget)
            if given.model == "fractional":
                continue
            given = without_coins(given) if solved.model == "deterministic" else given
            rules = Rules(integral_game(game, budget), False, budget)
            if game.horizon == INF:
                positions = Positions(integral_rules(game, False, budget))
                ratios = iter([scoring.unbounded_score(positions, rules, given)[0]])
            else:
                ratios = (score.ratio for score in scoring.finite_scores(rules, given))
            if all(rules.sign * ratio <= rules.sign * solved.proof.upper for ratio in ratios):
                found[name] = first_paragraph(game.algorithms()[name])
    return found
