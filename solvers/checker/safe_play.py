"""Safe play: the best deterministic play against an adversary that sees every answer."""

import math
from collections.abc import Mapping
from weakref import WeakKeyDictionary

import numpy as np

from minimax.games.graph.numbering import Request, State
from minimax.games.graph.positions import Position, Positions
from minimax.games.graph.transitions import Numbers
from minimax.games.values.numbers import Exact, Q, size_of


class Layer:
    """One depth's options, as flat arrays. An *option* is a state that meets a request, or the end of the input.

    Only positions from which an input can be reached are listed. Their slots are numbered through.
    """

    def __init__(
        self, positions: Positions, listed: list[Position], later: Mapping[Position, int], final_type: type
    ) -> None:
        #: Each position's first slot, and the first option of each of its requests (None: stop).
        self.slot: dict[Position, int] = {}
        self.option: dict[tuple[Position, Request | None], int] = {}
        # Per position and request: its states, first slot, growth, moves, the target's first slot, and their arrays.
        blocks: list[tuple[int, int, Exact, int, int]] = []
        arrays: list[tuple[Numbers, Numbers, Numbers]] = []
        slots = options = 0
        for position in listed:
            positions.rules.budget.tick("backward induction")
            size = len(position.states)
            before = options
            if position.opt is not None:
                self.option[position, None], options = options, options + size
                blocks.append((size, slots, position.opt, size, -1))  # the later values end in a 0
                finals: Numbers = np.array(positions.finals(position), final_type)
                arrays.append((np.arange(size), np.zeros(size, np.int32), finals))
            if later:
                for request, edge in positions.edges(position).items():
                    if edge.target in later:
                        self.option[position, request], options = options, options + size
                        blocks.append((size, slots, edge.growth, len(edge.transitions.cost), later[edge.target]))
                        arrays.append((edge.transitions.starts[:-1], edge.to, edge.transitions.cost))
            if options > before:
                self.slot[position], slots = slots, slots + size
        if not blocks:
            return
        sizes, firsts, growth, moves, ahead = (
            np.array(c, object if i == 2 else int) for i, c in enumerate(zip(*blocks))
        )
        starts, to, self.costs = (np.concatenate(column) for column in zip(*arrays))
        self.starts = starts + (moves.cumsum() - moves).repeat(sizes)
        self.targets = to + ahead.astype(np.int32).repeat(moves)
        self.growth, self.sizes = growth, sizes
        owners = np.arange(options) + (firsts - sizes.cumsum() + sizes).repeat(sizes)
        self.by_slot = owners.argsort(kind="stable").astype(np.int32)
        self.slot_starts = owners[self.by_slot].searchsorted(np.arange(slots))

    def scale(self, unit: int, small: bool) -> None:
        """Hold the numbers as whole multiples of 1/unit."""
        whole = np.frompyfunc(lambda number: int(number * unit), 1, 1)
        self.growth = whole(self.growth).astype(np.int64 if small else object)
        if unit > 1 or self.costs.dtype == object:
            self.costs = whole(self.costs).astype(np.int64 if small else object)


class Layers(list[Layer]):
    """A layer for each depth. Far from both ends of a long game they repeat, and are then the same object."""

    def __init__(self, positions: Positions) -> None:
        rules = positions.rules
        known = dict[tuple[tuple[Position, ...], ...], Layer]()
        rank = {position: 0 for layer in positions.layers() for position in layer}
        allowances = set[Exact]()
        if not rules.question.is_ratio:
            allowances = {positions.allowance(position) for position in rank if position.opt is not None}
        small = not allowances and all(
            type(final) is int and abs(final) < 2**31 for final in rules.known_finals.values()
        )
        rank = dict(zip(rank, range(len(rank))))
        for listed in reversed(positions.layers()):
            listed = sorted(listed, key=rank.__getitem__)
            later = self[-1].slot if self else {}
            if (key := (tuple(listed), tuple(later))) not in known:
                known[key] = Layer(positions, listed, later, np.int32 if small else object)
            self.append(known[key])
        self.reverse()
        used = [layer for layer in known.values() if layer.slot]
        numbers = {*allowances, *rules.known_finals.values(), *(growth for layer in used for growth in layer.growth)}
        self.unit = math.lcm(rules.denominator, *(int(number.denominator) for number in numbers))
        #: No sum of costs, or of growths, is larger than this many units.
        self.largest = int(max(rules.dearest, *map(size_of, numbers)) * self.unit + 1) * (len(self) + 2)
        for layer in used:
            layer.scale(self.unit, self.largest < 2**60)


_LAYERS: WeakKeyDictionary[Positions, Layers] = WeakKeyDictionary()


def layers_of(positions: Positions) -> Layers:
    if positions not in _LAYERS:
        _LAYERS[positions] = Layers(positions)
    return _LAYERS[positions]


def alive(positions: Positions, depth: int, position: Position) -> bool:
    """Whether an input ends at this position, or goes on from it."""
    layers = layers_of(positions)
    return depth < len(layers) and position in layers[depth].slot


def induct(positions: Positions, per_cost: float, per_growth: float, kind: type) -> tuple[list[Numbers], list[Numbers]]:
    """By depth, the least per_cost * ALG - per_growth * OPT that can be guaranteed: per option, and per slot."""
    end: Numbers = np.zeros(1, kind)
    options = list[Numbers]()
    values = [end]
    for layer in reversed(layers_of(positions)):
        positions.rules.budget.tick("backward induction")
        best = worst = end[:0]
        if layer.slot:
            through = values[-1][layer.targets]
            if layer.costs.any():
                through += layer.costs.astype(kind) * per_cost
            best = np.minimum.reduceat(through, layer.starts)
            np.subtract(best, (layer.growth.astype(kind) * per_growth).repeat(layer.sizes), out=best)
            worst = np.maximum.reduceat(best[layer.by_slot], layer.slot_starts)
        options.append(best)
        values.append(np.concatenate([worst, end]))
    return options[::-1], values[::-1]


class SafePlay:
    """Backward induction on the *excess* ALG - ratio * OPT, counted from a position on, in whole numbers."""

    def __init__(self, positions: Positions, ratio: Exact) -> None:
        self.positions = positions
        self.ratio = ratio
        self._layers = layers_of(positions)
        p = int(ratio.numerator)
        q = int(ratio.denominator)
        self._denominator = q * self._layers.unit
        kind = np.int64 if self._layers.largest * (abs(p) + q) < 2**62 else object
        self._options, self._values = induct(positions, q, p, kind)
        self.excess = Q(int(self._values[0][0]), self._denominator)

    def answered(self, depth: int, position: Position, request: Request) -> list[Exact]:
        """The excess in each state once this request has come."""
        first = self._layers[depth].option[position, request]
        return [Q(v, self._denominator) for v in self._options[depth][first : first + len(position.states)].tolist()]

    def on_request(self, depth: int, position: Position, request: Request | None, masses: Mapping[int, Exact]) -> Exact:
        """The expected excess, for a distribution over slots, once a request has come or (None) the input has ended."""
        return self._mean(self._options[depth][self._layers[depth].option[position, request] :], masses)

    def from_here(self, depth: int, position: Position, masses: Mapping[int, Exact]) -> Exact:
        return self._mean(self._values[depth][self._layers[depth].slot[position] :], masses)

    def _mean(self, values: Numbers, masses: Mapping[int, Exact]) -> Exact:
        total: Exact = sum([mass * values.item(slot) for slot, mass in masses.items()])
        return Q(total) / self._denominator

    def hardest(self, depth: int, position: Position, state: State) -> Request | None:
        """The adversary's best request when it sees this state; None if stopping is as good."""
        layer = self._layers[depth]
        slot = position.slot[state]
        value = self._values[depth][layer.slot[position] + slot]
        firsts = ((request, layer.option.get((position, request))) for request in (None, *(position.edges or ())))
        return next(
            request for request, first in firsts if first is not None and self._options[depth][first + slot] == value
        )

    def target(self, depth: int, position: Position, request: Request, state: State) -> State:
        """The state to move to, in the position's own labels."""
        rules = self.positions.rules
        edge = self.positions.edges(position)[request]
        ahead = self._values[depth + 1][self._layers[depth + 1].slot[edge.target] :]
        steps = rules.steps(state, request)
        slots = {to: edge.target.slot[rules.states.image(edge.element, to)] for to in steps}
        return min(steps, key=lambda to: steps[to] * self._denominator + int(ahead[slots[to]]))
