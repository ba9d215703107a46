"""Random order: an input is a multiset of requests, and all orders of its requests are equally likely."""

import math
from collections import Counter
from collections.abc import Hashable, Iterator
from functools import cached_property
from itertools import combinations_with_replacement
from typing import TypeVar

from minimax.games.graph.finite_rules import Rules
from minimax.games.graph.forecasts import Forecast, Forecasts
from minimax.games.graph.numbering import NO_HISTORY, Request, State, Word
from minimax.games.graph.positions import Positions
from minimax.games.graph.processes import Hindsight, Process
from minimax.games.values.numbers import Exact, Q

_Atom = TypeVar("_Atom", bound=Hashable)
#: What a multiset, and one step of a process on it, count against the size limit.
MULTISET_WEIGHT = 50
STEP_WEIGHT = 1


def last_requests(multiset: Word) -> Iterator[tuple[Word, Request, Exact]]:
    """What came before the last request, that request, and its chance to be the last."""
    for request, times in Counter(multiset).items():
        place = multiset.index(request)
        yield multiset[:place] + multiset[place + 1 :], request, Q(times, len(multiset))


class Multisets:
    """Every multiset up to the horizon as a sorted word, the smallest first. The first is empty, and is no input."""

    def __init__(self, rules: Rules) -> None:
        self.rules = rules
        self.horizon = int(rules.adversary.horizon)
        self.requests = sorted(rules.adversary.allowed(NO_HISTORY))
        count = math.comb(len(self.requests) + self.horizon, self.horizon)
        rules.budget.require(min(count, 10**200), "multisets of requests", MULTISET_WEIGHT + self.horizon)
        sizes = range(self.horizon + 1)
        self.all: list[Word] = [each for size in sizes for each in combinations_with_replacement(self.requests, size)]

    @cached_property
    def states(self) -> dict[Word, list[State]]:
        """The states that some order and some answers lead to."""
        rules = self.rules
        found = {Word(): [self.rules.start]}
        for multiset in self.all[1:]:
            rules.budget.tick("multisets")
            ways = [(state, request) for before, request, _ in last_requests(multiset) for state in found[before]]
            found[multiset] = sorted({target for way in ways for target in rules.steps(*way)})
        return found

    @cached_property
    def opts(self) -> dict[Word, Exact]:
        """E[OPT] of each input, signed."""
        found = self.expected(Hindsight(self.rules))
        if self.rules.has_negative:
            Positions(self.rules).layers()  # refuses a negative OPT
        return found

    @cached_property
    def forecasts(self) -> Forecasts:
        """The priors of all multisets in one graph. Each forecast is reached with weight 1, as if it were the input."""
        forecasts = {multiset: Forecast(multiset, NO_HISTORY) for multiset in self.all}
        for multiset, forecast in forecasts.items():
            self.rules.budget.tick("multisets")
            for before, request, chance in last_requests(multiset):
                forecasts[before].onward[request] = chance, forecast
        return Forecasts(self.rules, list(forecasts.values()), "random order", STEP_WEIGHT, "in random order")

    def expected(self, process: Process[_Atom]) -> dict[Word, Exact]:
        """The expected total cost of each input, signed."""
        visits = self.forecasts.walk(process)
        return {visit.forecast.history: visit.total(process) for visit in visits if visit.forecast.history}
