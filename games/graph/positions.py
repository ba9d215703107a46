"""Work functions as a graph: the offline side of a game, shared by all the histories that agree on it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from minimax.games.errors import GameError, InputError, LimitError
from minimax.games.graph.cutoff import Cutoff
from minimax.games.graph.finite_rules import Rules, Work
from minimax.games.graph.numbering import IDENTITY, NO_HISTORY, Element, Request, State, Summary, Word
from minimax.games.graph.symmetry import Elements
from minimax.games.model.game import overrides
from minimax.games.values.numbers import INF, Exact

# What the parts of the graph count against the size limit, in proportion to the time that they take.
EDGE_WEIGHT, MOVE_WEIGHT, FAN_WEIGHT, FAN_MOVE_WEIGHT, ARRIVAL_WEIGHT, IMAGE_WEIGHT = 3, 0.02, 6, 0.04, 8, 0.002
_UNIT = "steps in the graph of work functions"
_MIX = np.uint64(0x9E3779B97F4A7C15)


Indices = NDArray[np.int32]
#: Exact numbers in an array: machine integers where they fit, and otherwise Python's own objects.
Numbers = NDArray[np.int64 | np.int32 | np.object_]


class Fan:
    """The moves of some states on one request, state by state. Positions with the same states share it."""

    def __init__(self, rules: Rules, states: Sequence[State], request: Request) -> None:
        rows = rules.all_steps(states, request)
        counts = np.fromiter(map(len, rows), np.int32, len(rows))
        #: The moves of state i are those from starts[i] up to starts[i + 1].
        self.starts: Indices = np.zeros(len(rows) + 1, np.int32)
        np.add.accumulate(counts, out=self.starts[1:])
        small, size = rules.denominator == 1 and rules.dearest < 2**31, int(self.starts[-1])
        self.cost: Numbers = np.fromiter(chain(*map(dict.values, rows)), np.int32 if small else object, size)
        targets = np.fromiter(chain(*rows), np.int32, size)
        by_target = targets.argsort()
        ordered, is_first = targets[by_target], np.ones(size, bool)
        np.not_equal(ordered[1:], ordered[:-1], out=is_first[1:])
        #: The states that the moves reach, and for each move its place among them.
        self.reached: tuple[State, ...] = tuple(ordered[is_first].tolist())
        self.arrives: Indices = np.empty(size, np.int32)
        self.arrives[by_target] = is_first.cumsum() - 1
        self._firsts = is_first.nonzero()[0]
        self._sources, self._costs = (
            np.arange(len(rows), dtype=np.int32).repeat(counts)[by_target],
            self.cost[by_target],
        )

    def advance(self, work: Numbers) -> list[Exact]:
        """One round of the dynamic program behind OPT."""
        least: list[Exact] = np.minimum.reduceat(np.add(work[self._sources], self._costs), self._firsts).tolist()
        return least


@dataclass(eq=False)
class Edge:
    """A request's effect on a position. The target's states are those reached here, relabelled by `element`."""

    target: "Position"
    element: Element
    growth: Exact
    fan: Fan
    #: The slot in the target of each state that the fan reaches.
    landing: Indices

    @property
    def effect(self) -> tuple["Position", Element, Exact]:
        return self.target, self.element, self.growth

    @property
    def to(self) -> Indices:
        """The slot in the target of each move."""
        return self.landing[self.fan.arrives]

    @cached_property
    def moves(self) -> list[list[tuple[int, Exact]]]:
        """For each state of the source, in order: (slot in the target, cost) of each move."""
        flat = list(zip(self.to.tolist(), self.fan.cost.tolist()))
        return [flat[first:end] for first, end in pairwise(self.fan.starts.tolist())]


@dataclass(eq=False)
class Position:
    """A summary and a work function less its offset, up to symmetry. OPT is `opt` plus the growth on the way here."""

    summary: Summary
    #: The states that some play can be in. A state's *slot* is its place in this list, and in `values`.
    states: tuple[State, ...]
    values: tuple[Exact, ...]
    opt: Exact | None
    history: Word
    edges: dict[Request, Edge] | None = None

    @cached_property
    def slot(self) -> dict[State, int]:
        return dict(zip(self.states, range(len(self.states))))

    @property
    def work(self) -> Work:
        return dict(zip(self.states, self.values))


def _outlook(news: list[int], layers_left: int) -> float:
    """The new states of the layer about to be built and of up to three more, if their growth keeps its trend.

    This is what lets a game be refused before the work is done.
    """
    if len(news) < 4 or not (news[-3] and news[-2]):
        return news[-1]
    rate = news[-1] / news[-2]
    slowing, coming = min(1, rate / (news[-2] / news[-3])), [float(news[-1])]
    for _ in range(min(3, layers_left)):
        rate *= slowing**2
        coming.append(coming[-1] * rate)
    return sum(coming)


class _Arrival(NamedTuple):
    position: Position
    element: Element
    landing: Indices


class Positions:
    """The positions of a game, found as they are asked for."""

    def __init__(self, rules: Rules) -> None:
        self.rules, self.adversary = rules, rules.adversary
        self.root = Position(NO_HISTORY, (rules.start,), (0,), None, ())
        self.size, self.cutoff = 0.0, Cutoff(rules)
        self._arrivals: dict[tuple[Summary, tuple[State, ...], tuple[Exact, ...]], _Arrival] = {}
        self._fans: dict[tuple[State, ...], dict[Request, Fan]] = {}
        self._symmetries: dict[Position, Elements] = {}
        self._layers: list[list[Position]] = []

    def __reduce__(self) -> tuple[object, ...]:
        return Positions, (self.rules,)  # the graph is too deep to pickle, and grows again as it is asked for

    def edges(self, position: Position) -> dict[Request, Edge]:
        if position.edges is None:
            edges, history = {}, position.history
            fans, values = self._fans.setdefault(position.states, {}), position.values
            whole = self.rules.denominator == 1 and self.rules.dearest < 2**31
            work = np.array(values, np.int64 if whole else object)
            try:
                for request in self.adversary.allowed(position.summary):
                    history = (*position.history, request)
                    if request not in fans:
                        fans[request] = Fan(self.rules, position.states, request)
                        self.size += FAN_WEIGHT + len(fans[request].cost) * FAN_MOVE_WEIGHT
                    if edge := self._follow(position, work, fans[request], history):
                        edges[request] = edge
            except GameError as error:
                raise error.at(self.adversary.spell(history)) from error.__cause__
            self.rules.budget.require(self.size, _UNIT)
            position.edges = edges
        return position.edges

    def _follow(self, position: Position, work: Numbers, fan: Fan, history: Word) -> Edge | None:
        adversary = self.adversary
        self.rules.budget.tick("work functions")
        self.size += EDGE_WEIGHT + len(fan.cost) * MOVE_WEIGHT + len(history) / 100
        summary = adversary.after(position.summary, history[-1])
        values: list[Exact] = [0] * len(fan.reached) if adversary.has_benchmark else fan.advance(work)
        growth: Exact = 0
        if adversary.opt_range == (0, INF):
            if growth := min(values):
                values = [value - growth for value in values]
        elif self.cutoff.excludes(summary, dict(zip(fan.reached, values))):
            return None
        key = summary, fan.reached, tuple(values)
        if (arrival := self._arrivals.get(key)) is None:
            arrival = self._arrivals[key] = self._arrive(*key, history)
        return Edge(arrival.position, arrival.element, growth, fan, arrival.landing)

    def _arrive(
        self, summary: Summary, states: tuple[State, ...], values: tuple[Exact, ...], history: Word
    ) -> _Arrival:
        """The position that stands for a work function's orbit."""
        rules, adversary = self.rules, self.adversary
        self.size += ARRIVAL_WEIGHT + len(states) * (rules.group.order + 30) * IMAGE_WEIGHT
        element = Element(int(self._hashes(summary, states, values).argmin())) if rules.group.order > 1 else IDENTITY
        landing = np.arange(len(states), dtype=np.int32)
        if element:
            images = rules.states.table[states, element]
            order = images.argsort()
            landing[order] = landing.copy()
            summary, history = (
                adversary.summaries.image(element, summary),
                tuple(adversary.requests.images(element, history)),
            )
            states, values = tuple(images[order].tolist()), tuple([values[slot] for slot in order.tolist()])
        if (known := self._arrivals.get((summary, states, values))) is None:
            position = Position(summary, states, values, rules.opt(summary, dict(zip(states, values))), history)
            known = _Arrival(position, IDENTITY, np.arange(len(states), dtype=np.int32))
            self._arrivals[summary, states, values] = known
        return _Arrival(known.position, rules.group.compose(known.element, element), known.landing[landing])

    def _hashes(self, summary: Summary, states: Sequence[State], values: Sequence[Exact]) -> NDArray[np.uint64]:
        """A hash of the image under each element. The least picks the orbit's member; a collision costs a merge."""
        rank = {value: index << 32 for index, value in enumerate(sorted(set(values)), 1)}
        mixed = np.empty((len(states) + 1, self.rules.group.order), np.uint64)
        mixed[0], mixed[1:] = self.adversary.summaries.table[summary], self.rules.states.table[list(states)]
        mixed += np.array([1, *map(rank.__getitem__, values)], np.uint64)[:, None]
        mixed *= _MIX
        mixed ^= mixed >> np.uint64(29)
        mixed *= _MIX
        mixed ^= mixed >> np.uint64(32)
        hashes: NDArray[np.uint64] = mixed.sum(axis=0)
        return hashes

    def symmetries(self, position: Position) -> Elements:
        """The elements that leave a position as it is."""
        if position not in self._symmetries:
            group = self.rules.group
            fixing = group.everything[self.adversary.summaries.table[position.summary] == position.summary]
            self._symmetries[position] = self.rules.states.keeping(position.work, group.subgroup(fixing))
        return self._symmetries[position]

    def layers(self) -> list[list[Position]]:
        """The positions after 0, 1, 2, ... requests, up to the horizon."""
        if not self._layers:
            budget, horizon, layers = self.rules.budget, int(self.adversary.horizon), [[self.root]]
            # Per layer, the states of the positions that were new in it; and what the last one's took, per state.
            news, price, visited = list[int](), 0.0, 0.0
            while len(layers) <= horizon:
                news.append(sum(len(p.states) + 10 for p in layers[-1] if p.edges is None))
                before = self.size
                budget.require(before + visited + price * _outlook(news, horizon - len(layers)), _UNIT)
                if not (edges := [edge for position in layers[-1] for edge in self.edges(position).values()]):
                    break
                price = (self.size - before) / max(1, news[-1])
                visited += sum(1 + len(edge.fan.cost) * MOVE_WEIGHT for edge in edges) / 10
                layers.append(list({edge.target: 0 for edge in edges}))
            if all(position.opt is None for layer in layers for position in layer):
                raise InputError("the game has no input: no allowed sequence of requests keeps the promise")
            self._layers = layers
        return self._layers

    def closure(self) -> list[Position]:
        """Every position that an input of any length reaches; refuses a game where that has no meaning or no end."""
        adversary, budget = self.adversary, self.rules.budget
        if adversary.has_promise or adversary.has_benchmark:
            raise InputError("horizon inf: a promise or a benchmark needs a finite horizon")
        if not adversary.forgetful and not overrides(self.rules.game, "remember"):
            raise InputError(
                "horizon inf: the rules look at the history, which never stops growing; give the game a method "
                "remember(history, request) that keeps only what they need"
            )
        found, known = [self.root], {self.root}
        for position in found:
            if len(found) > budget.max_size / 500 or len(position.history) > budget.max_size / 2000:
                raise LimitError(
                    f"horizon inf: {len(found)} offset work functions and no end in sight. There are infinitely many "
                    "if the states or the remembered history keep growing, or if a state can fall ever further behind "
                    "the best one; otherwise raise --max-size"
                )
            for edge in self.edges(position).values():
                if edge.target not in known:
                    known.add(edge.target)
                    found.append(edge.target)
        return found

    def final_margin(self, ratio: Exact) -> Exact:
        """The most that final costs add to ALG - ratio * OPT. They are bounded, so they move only the constant."""
        everything, states = self.rules.group.everything, self.rules.states
        reached = {image for p in self.closure() for state in p.states for image in states.orbit(state, everything)}
        finals = [self.rules.final(state) for state in reached]
        return max(0, max(finals) - ratio * min(finals))

    def stands_for(self, position: Position, harder: Request, request: Request, states: Iterable[State]) -> bool:
        """Whether `request` does to the offline side what `harder` does, and allows its every move at the same cost."""
        edges, steps = self.edges(position), self.rules.steps
        return edges[harder].effect == edges[request].effect and all(
            steps(state, harder).items() <= steps(state, request).items() for state in states
        )

    def idle(self, position: Position, request: Request, states: Iterable[State]) -> bool:
        """Whether a request changes nothing offline, and an algorithm in one of these states can stay put for free."""
        edge = self.edges(position)[request]
        unmoved = edge.target is position and not edge.element and not edge.growth
        return unmoved and all(self.rules.steps(state, request).get(state) == 0 for state in states)
