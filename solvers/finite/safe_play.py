"""Safe play: the best deterministic play against an adversary that sees every answer."""

from math import lcm
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from minimax.games.graph.positions import Position, Positions
from minimax.games.values.numbers import Exact, Q


class _Layer:
    """One depth's options, as flat arrays. An *option* is a state that meets a request, or the end of the input.

    Only positions from which an input can be reached are listed. Their states are numbered through, as *slots*.
    """

    def __init__(self, positions: Positions, layer: list[Position], later: "_Layer | None") -> None:
        rules = positions.rules
        #: Each position's first slot, and the first option of each of its requests (None: stop).
        self.slot: dict[Position, int] = {}
        self.option: dict[tuple[Position, int | None], int] = {}
        owners: list[int] = []
        growth: list[Exact] = []
        counts: list[int] = []
        targets: list[int] = []
        costs: list[Exact] = []
        slots = 0
        for position in layer:
            rules.budget.tick("backward induction")
            own, before = range(slots, slots + len(position.states)), len(owners)
            if position.opt is not None:
                self.option[position, None] = len(owners)
                owners += own
                growth += [position.opt] * len(own)
                counts += [1] * len(own)
                targets += [-1] * len(own)  # the later values end in a 0
                costs += map(rules.final, position.states)
            for request, edge in positions.edges(position).items() if later and later.slot else ():
                if later and (first := later.slot.get(edge.target)) is not None:
                    self.option[position, request] = len(owners)
                    owners += own
                    growth += [edge.growth] * len(own)
                    counts += map(len, edge.moves)
                    targets += [first + slot for moves in edge.moves for slot, _ in moves]
                    costs += [cost for moves in edge.moves for _, cost in moves]
            if len(owners) > before:
                self.slot[position], slots = slots, slots + len(own)
        self.numbers = {*costs, *growth}
        self._exact = costs, growth
        self.targets, self.starts = np.array(targets, dtype=int), np.cumsum([0, *counts])[:-1]
        self.by_slot = np.argsort(np.array(owners, dtype=int), kind="stable")
        self.slot_starts = np.searchsorted(np.array(owners, dtype=int)[self.by_slot], np.arange(slots))

    def scale(self, unit: int, kind: Any) -> None:
        """Hold the numbers as whole multiples of 1/unit."""
        whole = {number: int(number * unit) for number in self.numbers}
        self.costs, self.growth = (
            np.array([*map(whole.get, part)] if unit > 1 or kind is object else part, dtype=kind)
            for part in self._exact
        )
        del self._exact


class _Layers(list[_Layer]):
    def __init__(self, positions: Positions) -> None:
        for layer in reversed(positions.layers()):
            self.append(_Layer(positions, layer, self[-1] if self else None))
        self.reverse()
        numbers = {number for layer in self for number in layer.numbers}
        self.unit = lcm(*(int(number.denominator) for number in numbers))
        #: No sum of costs, or of growths, is larger than this many units.
        self.largest = int(max(map(abs, numbers)) * self.unit + 1) * (len(self) + 1)
        for each in self:
            each.scale(self.unit, np.int64 if self.largest < 2**60 else object)


_ARRAYS: WeakKeyDictionary[Positions, _Layers] = WeakKeyDictionary()


class SafePlay:
    """Backward induction on the excess ALG - ratio * OPT, counted from a position on, in whole numbers."""

    def __init__(self, positions: Positions, ratio: Exact) -> None:
        self.positions, self.ratio = positions, ratio
        self._layers = _ARRAYS[positions] = _ARRAYS.get(positions) or _Layers(positions)
        p, q = int(ratio.numerator), int(ratio.denominator)
        kind = np.int64 if self._layers.largest * (abs(p) + q) < 2**62 else object
        self._denominator = q * self._layers.unit
        self._options: list[Any] = []
        self._values: list[Any] = [np.zeros(1, dtype=kind)]
        for layer in reversed(self._layers):
            positions.rules.budget.tick("backward induction")
            options = values = self._values[0][:0]
            if layer.slot:
                through = layer.costs.astype(kind) * q + self._values[-1][layer.targets]
                options = np.minimum.reduceat(through, layer.starts) - layer.growth.astype(kind) * p
                values = np.maximum.reduceat(options[layer.by_slot], layer.slot_starts)
            self._options.append(options)
            self._values.append(np.concatenate([values, self._values[0]]))
        self._options.reverse()
        self._values.reverse()
        self.excess = Q(int(self._values[0][0]), self._denominator)

    def alive(self, depth: int, position: Position) -> bool:
        """Whether an input ends at this position or goes on from it."""
        return depth < len(self._layers) and position in self._layers[depth].slot

    def answered(self, depth: int, position: Position, request: int) -> list[Exact]:
        """The excess in each state once this request has come."""
        first = self._layers[depth].option[position, request]
        return [
            Q(value, self._denominator) for value in self._options[depth][first : first + len(position.states)].tolist()
        ]

    def hardest(self, depth: int, position: Position, state: int) -> int | None:
        """The adversary's best request when it sees this state; None if stopping is as good."""
        layer, slot = self._layers[depth], position.slot[state]
        value = self._values[depth][layer.slot[position] + slot]
        firsts = ((request, layer.option.get((position, request))) for request in (None, *(position.edges or ())))
        return next(
            request for request, first in firsts if first is not None and self._options[depth][first + slot] == value
        )

    def target(self, depth: int, position: Position, request: int, state: int) -> int:
        """The state to move to, in the position's own labels."""
        edge = self.positions.edges(position)[request]
        ahead = self._values[depth + 1][self._layers[depth + 1].slot[edge.target] :]
        scores = [cost * self._denominator + int(ahead[slot]) for slot, cost in edge.moves[position.slot[state]]]
        return list(self.positions.rules.steps(state, request))[scores.index(min(scores))]
