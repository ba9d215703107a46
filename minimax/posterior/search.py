"""`worst_prior`: the adversary's best reply to posterior matching, by a seeded local search."""

import math
import random
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from minimax import wording
from minimax.comparing import Optimum
from minimax.documents import Block, Heading, Lines, Presentable, both, decimal, json_number
from minimax.files.games import GameLike
from minimax.files.games import game as load_game
from minimax.files.priors import FORMAT, VERSION, save_prior
from minimax.files.text import PathLike, require_writable
from minimax.games.budget import MAX_SIZE
from minimax.games.errors import InputError, Interrupted, OutOfTime, keeping
from minimax.games.numbers import Exact, Q, exact, text
from minimax.games.parameters import index, named, positive, read_seed
from minimax.games.prior import Prior
from minimax.models import budget_for
from minimax.posterior.engine import Weights
from minimax.posterior.hindsight import TieBreak
from minimax.posterior.matcher import Matcher, Performance
from minimax.posterior.sources import find_prior, random_history

_RESOLUTION = 10**5


@dataclass(frozen=True, repr=False)
class WorstPrior(Presentable):
    """The worst prior found. It bounds posterior matching's worst case from one side; it is no proved maximum."""

    prior: Prior
    posterior_matching: Performance
    bayes: Performance
    minimax: Fraction | float | None
    evaluations: int
    seed: int
    notes: list[str]
    _matcher: Matcher

    def to_json(self) -> dict[str, Any]:
        rule = self.posterior_matching
        return {
            "format": FORMAT,
            "version": VERSION,
            "game": wording.game_json(self._matcher.game),
            "model": self._matcher.model,
            "status": "worst found",
            "posterior_matching": json_number(rule.ratio),
            "exact": text(rule.ratio) if isinstance(rule.ratio, Fraction) else None,
            "bayes": json_number(self.bayes.ratio),
            "minimax": json_number(self.minimax),
            "guarantee": rule.guarantee,
            "evaluations": self.evaluations,
            "seed": self.seed,
            "notes": self.notes,
            **wording.assumed_json(rule.assumptions),
            "prior": self.prior.to_json(),
        }

    def _blocks(self) -> list[Block]:
        matcher, rule = self._matcher, self.posterior_matching
        lines = [
            wording.game_line(matcher.game),
            f"Worst found for posterior matching: {both(rule.ratio, 24)} (a search's best, not a proved extreme)",
            f"  model {matcher.model}; rule: {rule.name}; {self.evaluations} priors tried with seed {self.seed}",
            f"Bayes ratio of this prior: {both(self.bayes.ratio, 24)}",
            *([] if self.minimax is None else [f"Minimax ratio: {both(self.minimax, 24)}"]),
            "Paper's guarantee: "
            + ("none, as " if rule.guarantee is None else f"{decimal(rule.guarantee)} = ")
            + rule.reason,
            *wording.assumed(rule.assumptions),
        ]
        return [
            Lines(lines),
            Heading("Prior"),
            *wording.prior_table(matcher.adversary, matcher.weights(self.prior), True, 12),
        ]


def _normalised(weights: dict[tuple[int, ...], float]) -> dict[tuple[int, ...], Exact]:
    """Weights on a fixed grid, which keeps the exact sums short."""
    total = sum(weights.values())
    units = {history: round(weight / total * _RESOLUTION) for history, weight in weights.items()}
    units[max(units, key=units.__getitem__)] += _RESOLUTION - sum(units.values())
    return {history: Q(count, _RESOLUTION) for history, count in units.items() if count > 0}


def _neighbour(matcher: Matcher, prior: Weights, rng: random.Random) -> Weights:
    weights = {history: float(mass) for history, mass in prior.items()}
    chosen, draw = rng.choice(list(weights)), rng.random()
    if draw < 0.3:
        # A new input that shares a prefix with an old one changes the posterior there.
        fresh = random_history(matcher.adversary, rng, chosen[: rng.randint(0, len(chosen))])
        if fresh and matcher.opts([fresh]):
            weights[fresh] = weights.get(fresh, 0) + weights[chosen] * 10 ** rng.uniform(-2, 0.3)
            weights[chosen] *= 0 if draw < 0.07 and fresh != chosen else 1
    elif draw < 0.4 and len(weights) > 1:
        del weights[chosen]
    else:
        # Scaling a whole subtree changes one branching and leaves the posteriors below it alone.
        stem, spread = chosen[: rng.randint(1, len(chosen))], 10 ** rng.uniform(-1.5, 0.2)
        factor = math.exp(rng.gauss(0, spread))
        for history in weights:
            if draw > 0.85:
                weights[history] *= math.exp(rng.gauss(0, spread / 2))
            elif history == chosen or (draw > 0.6 and history[: len(stem)] == stem):
                weights[history] *= factor
    return _normalised(weights)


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
    **parameters: Any,
) -> WorstPrior:
    """Search for the prior on which posterior matching does worst, trying at most `budget` priors."""
    problem, budget = load_game(game, **parameters), named("budget", lambda value: index(positive(value)), budget)
    seed = read_seed(seed)
    if out is not None:
        require_writable(out)
    with budget_for(problem, max_size, time_limit, progress) as limits:
        matcher, rng = Matcher(problem, model, limits, rule, tie_break), random.Random(seed)
        optimum, starts, spent = Optimum(problem, matcher.model, limits), [], 0
        for source in ("hardest", "classical", *(f"random:{rng.randrange(10**9)}" for _ in range(4))):
            with suppress(InputError):  # a start that this game does not have
                starts.append(matcher.weights(find_prior(matcher, source, optimum.hardest)))
        notes, climbers, interrupted = [optimum.note] * bool(optimum.note), [], False

        def score(prior: Weights) -> Exact:
            ratio = matcher.match(prior, details=False).ratio
            return matcher.adversary.sign * (ratio if isinstance(ratio, float) else exact(ratio))

        try:
            for start in (starts or [matcher.weights(find_prior(matcher, "uniform", optimum.hardest))])[:budget]:
                climbers.append((score(start), start))
                spent += 1
            while spent < budget:
                # All starts climb at first; the field narrows to the best as the budget is used.
                climbers.sort(key=lambda climber: -climber[0])
                which = rng.randrange(max(1, math.ceil(len(climbers) * (1 - 1.5 * spent / budget))))
                candidate = _neighbour(matcher, climbers[which][1], rng)
                value, spent = score(candidate), spent + 1
                if (value, -len(candidate)) > (climbers[which][0], -len(climbers[which][1])):
                    climbers[which] = value, candidate
        except (OutOfTime, KeyboardInterrupt) as stop:
            if not climbers:
                raise
            interrupted = isinstance(stop, KeyboardInterrupt)
            notes.append("the search was stopped early")
        limits.release()
        worst = max(climbers, key=lambda climber: climber[0])[1]
        prior = Prior({matcher.adversary.values(history): mass for history, mass in worst.items()}, "worst found")
        found = WorstPrior(
            prior, matcher.match(worst), matcher.bayes(worst), optimum.ratio, spent, seed, notes, matcher
        )
    if out is not None:
        with keeping(found):
            save_prior(prior, out)
    if interrupted:
        raise Interrupted(found)
    return found
