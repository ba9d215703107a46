"""`worst_prior`: the adversary's best reply to posterior matching, by a seeded local search."""

import math
import random
from contextlib import suppress

from minimax.core.models import begin
from minimax.core.optimum import Optimum
from minimax.files.games import GameLike, load_game
from minimax.files.priors import require_prior_path, save_prior
from minimax.files.text import PathLike
from minimax.games.budget import MAX_SIZE, Budget
from minimax.games.errors import InputError, Interrupted, OutOfTime, keeping
from minimax.games.model.prior import Prior
from minimax.games.values.numbers import Bound, exact
from minimax.games.values.readers import index, named, positive, read_seed
from minimax.posterior.fractional import read_variant
from minimax.posterior.hindsight import TieBreak
from minimax.posterior.matcher import Matcher
from minimax.posterior.prior_game import PriorGame
from minimax.posterior.prior_sources import find_prior
from minimax.posterior.search import neighbour
from minimax.results.worst_prior import WorstPrior
from minimax.strategies.martingale import Weights

#: A prior with more prefixes than this is too slow to start from.
MAX_START = 14_000


def worst_prior(
    game: GameLike,
    /,
    *,
    budget: int = 1000,
    seed: int = 0,
    model: str | None = None,
    rule: str = "capped",
    tie_break: TieBreak = "least-norm",
    out: PathLike | None = None,
    time_limit: float | None = None,
    max_size: float = MAX_SIZE,
    progress: bool = False,
    **parameters: object,
) -> WorstPrior:
    """Search for the prior on which posterior matching does worst, trying at most `budget` priors."""
    limits = Budget(max_size, time_limit, progress)
    problem = load_game(game, parameters, limits)
    budget = named("budget", lambda value: index(positive(value)), budget)
    seed = read_seed(seed)
    if out is not None:
        require_prior_path(out, game, problem, tie_break)
    with begin(problem, limits):
        known = PriorGame(problem, model, limits, tie_break)
        matcher = Matcher(known, read_variant(problem, model, rule))
        optimum = Optimum(problem, known.model, limits)
        rng = random.Random(seed)
        starts = []
        spent = 0
        for source in ("hardest", "classical", *(f"random:{rng.randrange(10**9)}" for _ in range(4))):
            with suppress(InputError):  # a start that this game does not have
                prior = find_prior(known, source, optimum.hardest)
                if prior._is_list or prior._chain.listed(MAX_START):
                    starts.append(known.weights(prior))
        notes = [optimum.note] if optimum.note else []
        climbers = []
        interrupted = False

        def score(prior: Weights) -> Bound:
            ratio = matcher.match(prior, details=False).ratio
            return known.adversary.sign * (ratio if isinstance(ratio, float) else exact(ratio))

        try:
            for start in (starts or [known.weights(find_prior(known, "uniform", optimum.hardest))])[:budget]:
                climbers.append((score(start), start))
                spent += 1
            while spent < budget:
                # All starts climb at first; the field narrows to the best as the budget is used.
                climbers.sort(key=lambda climber: -climber[0])
                which = rng.randrange(max(1, math.ceil(len(climbers) * (1 - 1.5 * spent / budget))))
                worst_so_far = abs(float(climbers[0][0]))
                limits.show(f"{spent} of {budget} priors tried, worst ratio {worst_so_far:.7g}")
                candidate = neighbour(known, climbers[which][1], rng)
                value = score(candidate)
                spent += 1
                if (value, -len(candidate)) > (climbers[which][0], -len(climbers[which][1])):
                    climbers[which] = value, candidate
        except (OutOfTime, KeyboardInterrupt) as stop:
            if not climbers:
                raise
            interrupted = isinstance(stop, KeyboardInterrupt)
            notes.append("the search was stopped early")
        limits.release()
        worst = max(climbers, key=lambda climber: climber[0])[1]
        prior = Prior({known.adversary.values(history): mass for history, mass in worst.items()}, "worst found")
        found = WorstPrior(
            prior,
            matcher.match(worst),
            known.bayes(worst),
            optimum.ratio,
            spent,
            seed,
            notes,
            known.model,
            known.adversary,
            worst,
        )
    if out is not None:
        with keeping(found):
            save_prior(prior, out)
    if interrupted:
        raise Interrupted(found)
    return found
