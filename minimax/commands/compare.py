"""`compare`: posterior matching beside the best that can be done, prior by prior."""

import os
from collections.abc import Iterable
from typing import cast

from minimax.core.models import begin
from minimax.files.games import GameLike, load_with_options
from minimax.games.budget import MAX_SIZE, Budget
from minimax.games.errors import InputError
from minimax.games.model.prior import Prior
from minimax.games.values.outside import items_of
from minimax.games.values.readers import read_seed
from minimax.posterior import advice
from minimax.posterior.estimate import estimate
from minimax.posterior.hindsight import TieBreak
from minimax.posterior.matcher import Matcher
from minimax.posterior.performance import performance
from minimax.posterior.prior_game import PriorGame
from minimax.posterior.prior_sources import PriorLike, Priors
from minimax.posterior.variants import Variant, read_variant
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
    threshold: object = None,
    link: object = None,
    seed: int = 0,
    budget: object = None,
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
    from inputs to weights. "worst" is what `worst_prior` finds with this `seed` and `budget`.
    `threshold` replaces the paper's 1/(2f) in the capped rule, and `link` the whole function of the running maximum.
    `tie_break` is "least-norm", "vertex", or a function from an input to the answers of an optimum.
    With `samples`, posterior matching is estimated on that many random inputs, and the Bayes ratio is left out.
    """
    limits = Budget(max_size, time_limit, progress)
    problem, (samples, threshold, link, budget) = load_with_options(
        game, parameters, limits, samples=samples, threshold=threshold, link=link, budget=budget
    )
    several = isinstance(prior, Iterable) and not isinstance(prior, str) and not hasattr(prior, "items")
    sources = cast(list[PriorLike], items_of(prior) if several else [prior])
    if budget is not None and not any(map(is_worst, sources)):
        raise InputError("budget: goes with --prior worst")
    with begin(problem, limits):
        priors = Priors(problem, model, limits, tie_break)
        variant = read_variant(problem, model, rule, threshold, link)
        orbits = None if samples is None else False
        found = [None if is_worst(source) else priors.find(source, seed, encoding, orbits) for source in sources]
        rows = []
        for known, given in (each or _worst(priors, variant, budget, seed) for each in found):
            matcher = Matcher(known, variant)
            if samples is not None:
                rows.append(Row(given, None, estimate(matcher, given, samples, seed)))
                continue
            weights = known.weights(given)
            rows.append(Row(given, known.bayes(weights), performance(matcher, weights) if matcher.has_rule else None))
        ratios = [row.posterior_matching.ratio for row in rows if row.posterior_matching]
        notes = [note for row in rows for note in row.prior.notes]
        notes += advice.notes(problem, priors.model, priors.optimum, ratios)
    return Comparison(problem, priors.model, priors.optimum.ratio, rows, notes, limits.assumptions, inequalities)


def is_worst(source: object) -> bool:
    return isinstance(source, str) and source == "worst" and not os.path.exists(source)


def _worst(priors: Priors, variant: Variant, steps: object, seed: int) -> tuple[PriorGame, Prior]:
    from minimax.posterior.worst_case import STEPS, WorstCase, read_steps

    known = priors.whole
    search = WorstCase(Matcher(known, variant), STEPS if steps is None else read_steps(steps), read_seed(seed))
    search.run(priors.optimum)
    return known, search.prior


def posterior_matching(
    game: GameLike,
    prior: PriorLike = "hardest",
    /,
    *,
    model: str | None = None,
    rule: str = "capped",
    tie_break: TieBreak = "least-norm",
    threshold: object = None,
    link: object = None,
    max_size: float = MAX_SIZE,
    **parameters: object,
) -> Performance:
    """Posterior matching on one prior: its ratio, its posterior, and a strategy that answers every input."""
    budget = Budget(max_size)
    problem, (threshold, link) = load_with_options(game, parameters, budget, threshold=threshold, link=link)
    priors = Priors(problem, model, begin(problem, budget), tie_break)
    variant = read_variant(problem, model, rule, threshold, link)
    known, given = priors.find(prior)
    return performance(Matcher(known, variant), known.weights(given))
