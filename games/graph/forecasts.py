"""A prior as an algorithm sees it: what the requests so far say about those to come.

Both forms of a prior, a chain and a list, become one graph of forecasts. The best reply walks it backwards, and every
expected cost walks it forwards.
"""

from collections import defaultdict
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Generic, NamedTuple, TypeVar

from minimax.games.errors import GameError, InputError
from minimax.games.graph.adversary import UNLIMITED
from minimax.games.graph.finite_rules import Rules
from minimax.games.graph.numbering import Request, Summary, Word
from minimax.games.graph.prefixes import PrefixTree
from minimax.games.graph.processes import Hindsight, Process
from minimax.games.graph.symmetry import Elements
from minimax.games.values.numbers import Exact, Q

_Atom = TypeVar("_Atom", bound=Hashable)
#: What a step of a process counts against the size limit.
STEP_WEIGHT = 2


@dataclass(eq=False)
class Forecast:
    """It stands for all histories of one length that leave the same summary and the same odds on what is to come."""

    history: Word
    summary: Summary
    #: If the prior is given by orbits: the symmetries that keep the history. Each request stands for its images.
    stabiliser: Elements | None = None
    stop: Exact = 0
    #: For each next request, its chance and the forecast after it.
    onward: dict[Request, tuple[Exact, "Forecast"]] = field(default_factory=dict)


class _Arrival(NamedTuple):
    chance: Exact
    #: The least unsigned cost on a way here.
    least: Exact


@dataclass
class _Pass(Generic[_Atom]):
    #: By round, the expected signed cost that it adds; and that of the final costs.
    rounds: defaultdict[int, Exact] = field(default_factory=lambda: defaultdict(int))
    final: Exact = 0
    #: Wherever the input can end.
    ends: dict[tuple[Forecast, _Atom], _Arrival] = field(default_factory=dict)

    @property
    def total(self) -> Exact:
        return Q(self.final + sum(self.rounds.values()))


class Forecasts:
    """`all` has each forecast after those that lead to it. A list has a limit of its own, so its steps are free."""

    def __init__(self, rules: Rules, forecasts: list[Forecast], name: str, step_weight: float = STEP_WEIGHT) -> None:
        self.rules = rules
        self.all = forecasts
        self.root = forecasts[0]
        self.name = name
        self.step_weight = step_weight

    @classmethod
    def of_inputs(cls, rules: Rules, prior: Mapping[Word, Exact], by_orbits: bool = False) -> "Forecasts":
        """A forecast per prefix. With `by_orbits`, each input is in canonical form and stands for its orbit, evenly."""
        prefixes = PrefixTree(rules.adversary, (history for history in prior if prior[history])).nodes.values()
        forecasts = {p: Forecast(p.history, p.summary, p.stabiliser if by_orbits else None) for p in prefixes}
        reach = {prefix: Q(prior.get(prefix.history, 0)) for prefix in prefixes}
        for prefix in reversed(prefixes):
            stop = reach[prefix]
            reach[prefix] += sum(reach[child] for child in prefix.children.values())
            forecasts[prefix].stop = stop / reach[prefix]
            for request, child in prefix.children.items():
                forecasts[prefix].onward[request] = reach[child] / reach[prefix], forecasts[child]
        return cls(rules, list(forecasts.values()), "prior", step_weight=0)

    def expected(self, process: Process[_Atom]) -> Exact:
        """The expected total cost, signed."""
        return self._forward(process).total

    def by_round(self, process: Process[_Atom]) -> list[Exact]:
        """What each round adds to the expected signed cost, without final costs."""
        return list(self._forward(process).rounds.values())

    @cached_property
    def opt(self) -> Exact:
        """E[OPT], signed. It refuses a prior with a sequence that is no input."""
        rules, adversary = self.rules, self.rules.adversary
        # A promise about OPT needs all of it, input by input.
        hindsight = Hindsight(rules, offsets=adversary.opt_range == UNLIMITED and not adversary.has_benchmark)
        found = self._forward(hindsight)
        total = found.total
        for (forecast, atom), (chance, least) in found.ends.items():
            opt = hindsight.rules.opt(forecast.summary, dict(atom))
            if opt is None:
                raise InputError(f"{self.name}: an input of {len(forecast.history)} requests breaks the game's promise")
            rules.require_ratio(least + rules.sign * opt, f"on an input of the prior {self.name}")
            total += chance * (opt - hindsight.final(atom))
        return total

    def _forward(self, process: Process[_Atom]) -> _Pass[_Atom]:
        rules = self.rules
        found = _Pass[_Atom]()
        arrived = {self.root: {process.start: _Arrival(1, 0)}}
        work = 0
        for forecast in self.all:
            for atom, (mass, least) in arrived.pop(forecast).items():
                rules.budget.tick("expectations on the prior")
                rules.budget.require(work, "steps on the prior's chain", self.step_weight)
                if forecast.stop:
                    found.ends[forecast, atom] = _Arrival(mass * forecast.stop, least)
                    found.final += mass * forecast.stop * process.final(atom)
                for request, (chance, after) in forecast.onward.items():
                    try:
                        following, cost = process.step(atom, request)
                    except GameError as error:
                        raise error.at(rules.adversary.spell(after.history)) from error.__cause__
                    reach = mass * chance
                    paid = least + rules.sign * cost
                    found.rounds[len(forecast.history)] += reach * cost
                    work += len(following)
                    there = arrived.setdefault(after, {})
                    for target, share in following:
                        before = there.get(target, _Arrival(0, paid))
                        there[target] = _Arrival(before.chance + reach * share, min(before.least, paid))
        return found
