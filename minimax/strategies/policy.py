"""The Bayes-optimal algorithm for a prior, by backward induction on forecasts and states."""

from collections import defaultdict
from itertools import product

from minimax.games.errors import GameError, InputError
from minimax.games.graph.finite_rules import Work
from minimax.games.graph.forecasts import STEP_WEIGHT, Forecast, Forecasts
from minimax.games.graph.numbering import Request, State
from minimax.games.values.numbers import Exact
from minimax.strategies.finite import Option, Strategy


class Policy(Strategy):
    """Its memory is the number of a forecast. It has no answer outside the prior's support."""

    start = 0

    def __init__(self, forecasts: Forecasts) -> None:
        super().__init__(forecasts.rules)
        number = {forecast: index for index, forecast in enumerate(forecasts.all)}
        #: Per forecast: a history that leads to it, and by request the next forecast.
        self.histories = [forecast.history for forecast in forecasts.all]
        self.onward = [{r: number[after] for r, (_, after) in each.onward.items()} for each in forecasts.all]
        self._choices: list[dict[tuple[Request, State], State]] = [{} for _ in forecasts.all]
        rules, values, states = self.rules, dict[Forecast, Work](), self._states(forecasts)
        for forecast in reversed(forecasts.all):
            rules.budget.tick("best reply")
            value = values[forecast] = {s: forecast.stop and forecast.stop * rules.final(s) for s in states[forecast]}
            for request, (chance, after) in forecast.onward.items():
                for state in value:
                    scores = {to: cost + values[after][to] for to, cost in rules.steps(state, request).items()}
                    best = self._choices[number[forecast]][request, state] = min(scores, key=scores.__getitem__)
                    value[state] += chance * scores[best]
        #: E[ALG], signed.
        self.cost: Exact = values[forecasts.root][rules.start]

    def _states(self, forecasts: Forecasts) -> dict[Forecast, set[State]]:
        rules, states, size = self.rules, {forecasts.root: {self.rules.start}}, 0
        for forecast in forecasts.all:
            rules.budget.tick("best reply")
            for request, (_, after) in forecast.onward.items():
                try:
                    steps = rules.all_steps(sorted(states[forecast]), request)
                except GameError as error:
                    raise error.at(rules.adversary.spell(after.history)) from error.__cause__
                states.setdefault(after, set()).update(*steps)
                rules.budget.require(size := size + sum(map(len, steps)), "moves against the prior", STEP_WEIGHT)
        return states

    def by_round(self, forecasts: Forecasts) -> list[Exact]:
        """What each round adds to E[ALG], signed. A change of the final cost counts in the round that makes it."""
        rules, added = self.rules, defaultdict[int, Exact](int, {0: self.rules.final(self.rules.start)})
        masses = defaultdict[Forecast, defaultdict[State, Exact]](lambda: defaultdict(int))
        masses[forecasts.root][rules.start] = 1
        for forecast, choices in zip(forecasts.all, self._choices):
            for (state, mass), (request, (chance, after)) in product(masses[forecast].items(), forecast.onward.items()):
                target = choices[request, state]
                step = rules.steps(state, request)[target] + rules.final(target) - rules.final(state)
                added[len(forecast.history)] += mass * chance * step
                masses[after][target] += mass * chance
        return list(added.values())

    def _astray(self, memory: int, request: Request) -> int:
        if request not in self.onward[memory]:
            name = self.rules.adversary.requests.label(request)
            raise InputError(
                f"with {name} in round {len(self.histories[memory]) + 1}, this begins no input in the prior's support"
            )
        return self.onward[memory][request]

    def _options(self, memory: int, request: Request, state: State) -> list[Option]:
        following, target = self._astray(memory, request), self._choices[memory].get((request, state))
        move = self._greedy(request, state) if target is None else self.rules.cheapest(state, request, target)
        return [Option(move, following, 1)]
