"""The best reply to a prior: the Bayes-optimal algorithm, by backward induction on forecasts and states."""

from minimax.games.errors import GameError, InputError
from minimax.games.graph.finite_rules import Move, Work
from minimax.games.graph.forecasts import Forecast, Forecasts
from minimax.games.graph.numbering import Request, State, Word
from minimax.games.graph.symmetry import Elements
from minimax.games.values.numbers import Exact, Q
from minimax.strategies.finite import Option, Strategy


class Policy(Strategy):
    """Its memory is the number of a forecast. It has no answer outside the prior's support."""

    start = 0

    def __init__(self, forecasts: Forecasts) -> None:
        super().__init__(forecasts.rules)
        numbers = {forecast: number for number, forecast in enumerate(forecasts.all)}
        #: Per forecast: a history that leads to it, and by request the next forecast.
        self.histories = [forecast.history for forecast in forecasts.all]
        self.onward = [{r: numbers[after] for r, (_, after) in each.onward.items()} for each in forecasts.all]
        self._choices: list[dict[tuple[Request, State], State]] = [{} for _ in forecasts.all]
        states = self._states(forecasts)
        values: dict[Forecast, Work] = {}
        for forecast in reversed(forecasts.all):
            values[forecast] = self._choose(forecast, states.pop(forecast), values, self._choices[numbers[forecast]])
        #: E[ALG], signed.
        self.cost: Exact = values[forecasts.root][self.rules.start]

    def _states(self, forecasts: Forecasts) -> dict[Forecast, set[State]]:
        """Where some algorithm can be."""
        rules = self.rules
        states = {forecasts.root: {rules.start}}
        size = 0
        for forecast in forecasts.all:
            rules.budget.tick("best reply")
            for request, (_, after) in forecast.onward.items():
                try:
                    steps = rules.all_steps(sorted(states[forecast]), request)
                except GameError as error:
                    raise error.at(rules.adversary.spell(after.history)) from error.__cause__
                states.setdefault(after, set()).update(*steps)
                size += sum(map(len, steps))
                rules.budget.require(size, "moves against the prior", forecasts.step_weight)
        return states

    def _choose(
        self,
        forecast: Forecast,
        states: set[State],
        values: dict[Forecast, Work],
        choices: dict[tuple[Request, State], State],
    ) -> Work:
        """Fill in a forecast's choices, and give the expected cost to come in each state."""
        rules = self.rules
        rules.budget.tick("best reply")
        value: Work = {state: forecast.stop * rules.final(state) if forecast.stop else 0 for state in states}
        for request, (chance, after) in forecast.onward.items():
            ahead = values[after]
            for state in states:
                totals = {target: cost + ahead[target] for target, cost in rules.steps(state, request).items()}
                best = min(totals, key=totals.__getitem__)
                choices[request, state] = best
                value[state] += chance * totals[best]
        if forecast.stabiliser is None:
            return value
        return {state: self._orbit_mean(value, state, forecast.stabiliser) for state in states}

    def _orbit_mean(self, value: Work, state: State, symmetries: Elements) -> Exact:
        """A state meets each request in every one of its own relabellings."""
        orbit = self.rules.states.orbit(state, symmetries)
        return Q(sum(value[image] for image in orbit)) / len(orbit)

    def moves_on(self, history: Word) -> list[Move]:
        moves = []
        memory, state = self.start, self.rules.start
        for request in history:
            move = self._options(memory, request, state)[0].move
            moves.append(move)
            memory = self.onward[memory][request]
            state = move.target
        return moves

    def _astray(self, memory: int, request: Request) -> int:
        if request not in self.onward[memory]:
            name = self.rules.adversary.requests.label(request)
            raise InputError(
                f"with {name} in round {len(self.histories[memory]) + 1}, this begins no input in the prior's support"
            )
        return self.onward[memory][request]

    def _options(self, memory: int, request: Request, state: State) -> list[Option]:
        following = self._astray(memory, request)
        target = self._choices[memory].get((request, state))
        move = self._greedy(request, state) if target is None else self.rules.cheapest(state, request, target)
        return [Option(move, following, 1)]
