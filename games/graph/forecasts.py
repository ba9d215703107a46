"""A prior as an algorithm sees it: what the requests so far say about those to come."""

import random
import statistics
from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar

from minimax.games.errors import GameError, InputError, LimitError
from minimax.games.graph.adversary import UNLIMITED
from minimax.games.graph.finite_rules import Rules
from minimax.games.graph.numbering import NO_HISTORY, Request, Summary, Word
from minimax.games.graph.processes import Hindsight, Process
from minimax.games.model.chain_forms import STOP
from minimax.games.model.game import overrides
from minimax.games.model.prior import Belief, ChainPrior
from minimax.games.values.numbers import Exact, Q

_Atom = TypeVar("_Atom", bound=Hashable)
#: What a draw of the chain, and a step of a process, count against the size limit.
DRAW_WEIGHT, STEP_WEIGHT = 12, 2
#: From this many forecasts in a round on, it pays to estimate the whole size.
MANY = 1000
#: The median of so many estimates passes so many times the true size with a chance below 1 in 10,000.
PROBES, SURE = 15, 10


@dataclass(eq=False)
class Forecast:
    """It stands for all histories of one length that leave the same summary and the same odds on the chain's memory."""

    history: Word
    summary: Summary
    stop: Exact = 0
    #: For each next request, its chance and the forecast after it.
    onward: dict[Request, tuple[Exact, "Forecast"]] = field(default_factory=dict)


class Forecasts:
    """The algorithm is not shown the chain's memory. If the requests give it away, each memory has a forecast."""

    def __init__(self, rules: Rules, prior: ChainPrior) -> None:
        self.rules, self.prior, self.root = rules, prior, Forecast((), NO_HISTORY)
        self.all: list[Forecast] = []
        self._size = 0
        hint = "" if rules.adversary.forgetful else " (a method `remember` in the game may merge them)"
        self._unit = f"steps in the prior's chain{hint}"
        layer: list[tuple[Forecast, Belief]] = [(self.root, {prior.start: 1})]
        while layer:
            following: dict[Hashable, tuple[Forecast, Belief]] = {}
            for forecast, belief in layer:
                self.all.append(forecast)
                for request, chance, after in self._draws(forecast, belief):
                    summary = rules.adversary.after(forecast.summary, request)
                    if (key := (summary, frozenset(after.items()))) not in following:
                        following[key] = Forecast((*forecast.history, request), summary), after
                    forecast.onward[request] = chance, following[key][0]
            if len(layer) < MANY <= len(following):
                self._require_room()
            layer = list(following.values())
        if self.root.stop:
            raise InputError(f"{prior.name}: an input has one or more requests, but the chain can stop at once")

    def _require_room(self) -> None:
        """Where a game keeps whole histories, each prefix has a forecast of its own. Refuse far too many at once."""
        rules = self.rules
        if rules.adversary.forgetful or overrides(rules.game, "remember"):
            return
        rng = random.Random(0)
        hopeless = SURE * rules.budget.max_size
        size = statistics.median(self._probe(rng, hopeless) for _ in range(PROBES))
        if size >= hopeless:
            raise LimitError(
                f"too large: the game keeps whole histories, and the prior {self.prior.name} has far too many; give "
                "the game a method `remember` that keeps only what its rules need, or shrink the horizon"
            )

    def _probe(self, rng: random.Random, enough: float) -> float:
        """Knuth's estimate of the size, along one random way through the chain."""
        belief: Belief = {self.prior.start: 1}
        width, size = 1.0, 0.0
        for _ in range(int(self.rules.adversary.horizon)):
            self.rules.budget.tick("the prior's chain")
            onward = [after for request, after in self.prior.onward(belief).items() if request is not STOP]
            if not onward or size >= enough:
                break
            width *= len(onward)
            size += width * DRAW_WEIGHT
            belief = dict.fromkeys(rng.choice(onward), 1)
        return size

    def _draws(self, forecast: Forecast, belief: Belief) -> Iterator[tuple[Request, Exact, Belief]]:
        adversary, budget = self.rules.adversary, self.rules.budget
        budget.tick("the prior's chain")
        # Two spellings may name one request.
        masses = defaultdict[Request, defaultdict[Hashable, Exact]](lambda: defaultdict(int))
        for typed, memories in self.prior.onward(belief).items():
            self._size += DRAW_WEIGHT * len(memories) + len(forecast.history) // 50
            if typed is STOP:
                forecast.stop = sum(memories.values())
                continue
            if len(forecast.history) >= adversary.horizon:
                raise InputError(f"{self.prior.name}: an input is longer than the horizon of {adversary.horizon}")
            try:
                request = adversary.find(forecast.summary, typed)
            except InputError as error:
                raise InputError(f"{self.prior.name}: round {len(forecast.history) + 1}: {error}") from None
            for memory, mass in memories.items():
                masses[request][memory] += mass
        budget.require(self._size, self._unit)
        for request, found in masses.items():
            chance = sum(found.values())
            yield request, chance, {memory: Q(mass) / chance for memory, mass in found.items()}

    def expected(self, process: Process[_Atom]) -> Exact:
        """The expected total cost, signed."""
        return self._forward(process)[0]

    @cached_property
    def opt(self) -> Exact:
        """E[OPT], signed. It refuses a prior with a sequence that is no input."""
        rules, adversary = self.rules, self.rules.adversary
        # A promise about OPT needs all of it, input by input.
        hindsight = Hindsight(rules, offsets=adversary.opt_range == UNLIMITED and not adversary.has_benchmark)
        total, ends = self._forward(hindsight)
        for (forecast, atom), (mass, least) in ends.items():
            where = f"on an input of the prior {self.prior.name}"
            if (opt := hindsight.rules.opt(forecast.summary, dict(atom))) is None:
                raise InputError(
                    f"{self.prior.name}: an input of {len(forecast.history)} requests breaks the game's promise"
                )
            rules.require_ratio(least + rules.sign * opt, where)
            total += mass * (opt - hindsight.final(atom))
        return total

    def _forward(self, process: Process[_Atom]) -> tuple[Exact, dict[tuple[Forecast, _Atom], tuple[Exact, Exact]]]:
        """Also, wherever the input can end: the chance of that, and the least unsigned cost on the way there."""
        rules, total, work, ends = self.rules, Q(0), 0, {}
        arrived: dict[Forecast, dict[_Atom, tuple[Exact, Exact]]] = {self.root: {process.start: (1, 0)}}
        for forecast in self.all:
            for atom, (mass, least) in arrived.pop(forecast).items():
                rules.budget.tick("expectations on the prior")
                rules.budget.require(work, "steps on the prior's chain", STEP_WEIGHT)
                if forecast.stop:
                    ends[forecast, atom] = mass * forecast.stop, least
                    total += mass * forecast.stop * process.final(atom)
                for request, (chance, after) in forecast.onward.items():
                    try:
                        following, cost = process.step(atom, request)
                    except GameError as error:
                        raise error.at(rules.adversary.spell(after.history)) from error.__cause__
                    there, reach, paid = arrived.setdefault(after, {}), mass * chance, least + rules.sign * cost
                    total, work = total + reach * cost, work + len(following)
                    for target, share in following:
                        before, lowest = there.get(target, (0, paid))
                        there[target] = before + reach * share, min(lowest, paid)
        return total, ends
