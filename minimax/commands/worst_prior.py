"""`worst_prior`: the adversary's best reply to posterior matching."""

from minimax.core.models import begin
from minimax.files.games import GameLike, load_with_options
from minimax.files.priors import require_prior_path, save_prior
from minimax.files.text import PathLike
from minimax.games.budget import MAX_SIZE, Budget
from minimax.games.errors import Interrupted, OutOfTime, keeping
from minimax.games.values.readers import read_seed
from minimax.posterior import advice
from minimax.posterior.hindsight import TieBreak
from minimax.posterior.matcher import Matcher
from minimax.posterior.performance import performance
from minimax.posterior.prior_sources import Priors
from minimax.posterior.variants import read_variant
from minimax.posterior.worst_case import STEPS, WorstCase, read_steps
from minimax.results.worst_prior import WorstPrior


def worst_prior(
    game: GameLike,
    /,
    *,
    budget: int = STEPS,
    seed: int = 0,
    model: str | None = None,
    rule: str = "capped",
    tie_break: TieBreak = "least-norm",
    threshold: object = None,
    link: object = None,
    out: PathLike | None = None,
    time_limit: float | None = None,
    max_size: float = MAX_SIZE,
    progress: bool = False,
    **parameters: object,
) -> WorstPrior:
    """Search for the prior on which posterior matching does worst, in at most `budget` steps along the gradient.

    The other options are those of `compare`.
    """
    limits = Budget(max_size, time_limit, progress)
    problem, (threshold, link) = load_with_options(game, parameters, limits, threshold=threshold, link=link)
    steps = read_steps(budget)
    seed = read_seed(seed)
    if out is not None:
        require_prior_path(out, game, problem, tie_break)
    notes = []
    interrupted = False
    with begin(problem, limits):
        priors = Priors(problem, model, limits, tie_break)
        known = priors.whole
        matcher = Matcher(known, read_variant(problem, model, rule, threshold, link))
        search = WorstCase(matcher, steps, seed)
        try:
            search.run(priors.optimum)
        except (OutOfTime, KeyboardInterrupt) as stop:
            if not search.worst:
                raise
            interrupted = isinstance(stop, KeyboardInterrupt)
            notes.append("the search was stopped early")
            limits.release()
            search.stop()
        limits.release()
        worst = search.worst
        prior = search.prior
        matching = performance(matcher, worst)
        bayes = known.bayes(worst)
        optimum = priors.optimum
        notes += advice.notes(problem, known.model, optimum, [matching.ratio])
        found = WorstPrior(
            prior, matching, bayes, optimum.ratio, search.spent, seed, notes, known.model, known.adversary, worst
        )
    if out is not None:
        with keeping(found):
            save_prior(prior, out)
    if interrupted:
        raise Interrupted(found)
    return found
