"""`compare`: posterior matching beside the best that can be done, prior by prior."""

from collections.abc import Iterable
from typing import cast

from minimax.core.models import begin
from minimax.core.optimum import SIDE_SOLVE_DIVISOR
from minimax.files.games import GameLike, load_game, load_with_options
from minimax.games.budget import MAX_SIZE, Budget
from minimax.games.values.outside import items_of
from minimax.posterior.estimate import estimate
from minimax.posterior.fractional import read_variant
from minimax.posterior.hindsight import TieBreak
from minimax.posterior.matcher import Matcher
from minimax.posterior.prior_sources import PriorLike, Priors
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
    samples: object = None,
    time_limit: float | None = None,
    max_size: float = MAX_SIZE,
    progress: bool = False,
    **parameters: object,
) -> Comparison:
    """For each prior: E[OPT], posterior matching, the Bayes ratio, the minimax ratio and the rule's guarantee.

    A prior is "hardest", "uniform", "iid", "classical", "random", "random:SEED", a file, a Prior, or a mapping
    from inputs to weights.
    `tie_break` is "least-norm", "vertex", or a function from an input to the answers of an optimum.
    With `samples`, posterior matching is estimated on that many random inputs, and the Bayes ratio is left out.
    """
    budget = Budget(max_size, time_limit, progress)
    problem, (samples,) = load_with_options(game, parameters, budget, samples=samples)
    several = isinstance(prior, Iterable) and not isinstance(prior, str) and not hasattr(prior, "items")
    sources = cast(list[PriorLike], items_of(prior) if several else [prior])
    with begin(problem, budget):
        priors = Priors(problem, model, budget, tie_break)
        variant = read_variant(problem, model, rule)
        orbits = None if samples is None else False
        rows = []
        for known, given in [priors.find(source, seed, encoding, orbits) for source in sources]:
            matcher = Matcher(known, variant)
            if samples is not None:
                rows.append(Row(given, None, estimate(matcher, given, samples, seed)))
                continue
            weights = known.weights(given)
            rows.append(Row(given, known.bayes(weights), matcher.match(weights) if matcher.has_rule else None))
        if samples is not None:  # whoever asks for an estimate does not want to wait for a large solve
            budget.max_size /= SIDE_SOLVE_DIVISOR
        ratio = priors.optimum.ratio
    notes = [note for row in rows for note in row.prior.notes]
    if priors.optimum.note:
        notes.append(priors.optimum.note)
    return Comparison(problem, priors.model, ratio, rows, notes, budget.assumptions, inequalities)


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
    budget = Budget(max_size)
    problem = load_game(game, parameters, budget)
    priors = Priors(problem, model, begin(problem, budget), tie_break)
    variant = read_variant(problem, model, rule)
    known, given = priors.find(prior)
    return Matcher(known, variant).match(known.weights(given))
