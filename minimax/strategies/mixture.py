"""A strategy that draws one of several at the start, and follows it."""

from collections.abc import Hashable, Sequence

from minimax.games.graph.numbering import Request, State
from minimax.games.values.numbers import Exact
from minimax.strategies.finite import Option, Strategy

#: Which strategy has been drawn, and its memory; None before the first request.
_Memory = tuple[int, Hashable] | None


class Mixture(Strategy):
    _aims_at_best = False
    start = None

    def __init__(self, parts: Sequence[tuple[Exact, Strategy]]) -> None:
        super().__init__(parts[0][1].rules)
        self._parts = parts

    def _options(self, memory: _Memory, request: Request, state: State) -> list[Option]:
        if memory is not None:
            return self._of_part(*memory, request, state)
        return [
            option._replace(chance=weight * option.chance)
            for number, (weight, part) in enumerate(self._parts)
            for option in self._of_part(number, part.start, request, state)
        ]

    def _of_part(self, number: int, memory: Hashable, request: Request, state: State) -> list[Option]:
        options = self._parts[number][1]._options(memory, request, state)
        return [option._replace(memory=(number, option.memory)) for option in options]

    def _astray(self, memory: _Memory, request: Request) -> _Memory:
        number, own = memory or (0, self._parts[0][1].start)
        return number, self._parts[number][1]._astray(own, request)
