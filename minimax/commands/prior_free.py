"""`prior_free`: posterior matching as an algorithm that needs no prior."""

from minimax.core.models import begin
from minimax.files.games import GameLike, load_with_options
from minimax.games.budget import MAX_SIZE, Budget
from minimax.games.errors import InputError, Interrupted, OutOfTime
from minimax.games.graph.positions import NO_INPUT
from minimax.games.model.prior import Prior
from minimax.games.values.numbers import fraction
from minimax.posterior import advice
from minimax.posterior.arrays.rule import RuleInArrays
from minimax.posterior.hindsight import TieBreak
from minimax.posterior.matcher import Matcher
from minimax.posterior.mixed_play import play_mixture
from minimax.posterior.mixture import Mixing
from minimax.posterior.performance import unless_refuted
from minimax.posterior.prior_sources import Priors
from minimax.posterior.variants import read_variant
from minimax.posterior.worst_case import read_steps
from minimax.results.prior_free import PriorFree, WeightedPrior

MAX_RULES = 200


def prior_free(
    game: GameLike,
    /,
    *,
    budget: object = None,
    model: str | None = None,
    rule: object = None,
    tie_break: TieBreak = "least-norm",
    threshold: object = None,
    link: object = None,
    time_limit: float | None = None,
    max_size: float = MAX_SIZE,
    progress: bool = False,
    **parameters: object,
) -> PriorFree:
    """A mixture of posterior-matching rules, each for a prior of its own, and its exact ratio on the worst input.

    At most `budget` rules are tried. The other options are those of `compare`.
    On Ctrl-C, the KeyboardInterrupt has the mixture so far as `.result`.
    """
    limits = Budget(max_size, time_limit, progress)
    problem, (budget, rule, threshold, link) = load_with_options(
        game, parameters, limits, budget=budget, rule=rule, threshold=threshold, link=link
    )
    most = MAX_RULES if budget is None else read_steps(budget)
    interrupted = False
    with begin(problem, limits):
        priors = Priors(problem, model, limits, tie_break)
        known = priors.whole
        matcher = Matcher(known, read_variant(problem, model, rule or "capped", threshold, link))
        matcher.require_rule()
        opts = known.inputs()
        if not opts:
            raise InputError(NO_INPUT)
        best = priors.optimum.ratio
        mixing = Mixing(RuleInArrays(matcher, list(opts)))
        try:
            mixing.run(most)
        except (OutOfTime, KeyboardInterrupt) as stop:
            if not mixing.mixture:
                raise
            interrupted = isinstance(stop, KeyboardInterrupt)
        limits.release()
        mixture = mixing.mixture
        played = play_mixture(matcher, mixture, opts)
        ratio = fraction(played.ratio) if played.exact else float(played.ratio)
        guarantee = matcher.guarantee(min(opts.values()), max(opts.values()))
        if mixing.has_met:
            guarantee = unless_refuted(matcher, guarantee, float(ratio))
        notes = _why_stopped(mixing) + advice.notes(problem, known.model, priors.optimum, [ratio])
    values = known.adversary.values
    weighted = [
        WeightedPrior(fraction(weight), Prior({values(history): mass for history, mass in prior.items()}))
        for weight, prior in mixture
    ]
    found = PriorFree(
        problem, known.model, ratio, values(played.worst_input), played.strategy, weighted, best,
        mixing.rounds, notes, limits.assumptions, guarantee,
    )  # fmt: skip
    if interrupted:
        raise Interrupted(found)
    return found


def _why_stopped(mixing: Mixing) -> list[str]:
    if mixing.has_met or (mixing.overpays and not mixing.rounds):
        return []
    if mixing.overpays:
        return ["the two sides have not met: the next rule pays on an input that costs OPT nothing"]
    return ["the two sides have not met yet; more time, or a larger --budget, may improve the ratio"]
