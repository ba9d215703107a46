"""`compare`: posterior matching beside the best that can be done, prior by prior."""

from collections.abc import Iterable
from typing import cast

from minimax.core.models import budget_for
from minimax.core.optimum import Optimum
from minimax.files.games import GameLike
from minimax.files.games import game as load_game
from minimax.games.budget import MAX_SIZE
from minimax.games.values.outside import items_of
from minimax.posterior.hindsight import TieBreak
from minimax.posterior.matcher import Matcher
from minimax.posterior.prior_sources import PriorLike, find_prior, prior_weights
from minimax.results.comparison import Comparison, Row
from minimax.results.performance import Performance


def compare(
    game: GameLike,
    /,
    *,
    prior: PriorLike | Iterable[PriorLike] = "hardest",
    model: str | None = None,
    rule: str = "capped",
    tie_break: TieBreak = "least-norm",
    seed: int = 0,
    encoding: str | None = None,
    inequalities: bool = False,
    time_limit: float | None = None,
    max_size: float = MAX_SIZE,
    progress: bool = False,
    **parameters: object,
) -> Comparison:
    """For each prior: E[OPT], posterior matching, the Bayes ratio, the minimax ratio and the paper's guarantee.

    A prior is "hardest", "uniform", "classical", "random", "random:SEED", a file, or a mapping from inputs to weights.
    `tie_break` is "least-norm", "vertex", or a function from an input to the answers of an optimum.
    """
    problem = load_game(game, **parameters)
    several = isinstance(prior, Iterable) and not isinstance(prior, str) and not hasattr(prior, "items")
    sources = cast(list[PriorLike], items_of(prior) if several else [prior])
    with budget_for(problem, max_size, time_limit, progress) as budget:
        matcher = Matcher(problem, model, budget, rule, tie_break)
        optimum, rows = Optimum(problem, matcher.model, budget), []
        for found in [find_prior(matcher, source, optimum.hardest, seed, encoding) for source in sources]:
            weights = matcher.weights(found)
            rows.append(Row(found, matcher.bayes(weights), matcher.match(weights) if matcher.has_rule else None))
        ratio = optimum.ratio
    notes = [note for row in rows for note in row.prior.notes] + [optimum.note] * bool(optimum.note)
    return Comparison(problem, matcher.model, ratio, rows, notes, budget.assumptions, inequalities)


def posterior_matching(
    game: GameLike,
    prior: PriorLike = "hardest",
    /,
    *,
    model: str | None = None,
    rule: str = "capped",
    tie_break: TieBreak = "least-norm",
    max_size: float = MAX_SIZE,
    **parameters: object,
) -> Performance:
    """Posterior matching on one prior: its ratio, its posterior, and a strategy to play."""
    problem = load_game(game, **parameters)
    matcher = Matcher(problem, model, budget_for(problem, max_size), rule, tie_break)
    return matcher.match(prior_weights(matcher, prior))
