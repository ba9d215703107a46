"""Work functions as a graph: the offline side of a game, shared by all the histories that agree on it."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from minimax.games.errors import GameError, InputError, LimitError
from minimax.games.graph.cutoff import Cutoff
from minimax.games.graph.finite_rules import Rules, Work
from minimax.games.model.game import overrides
from minimax.games.values.numbers import INF, Exact

_MIX = np.uint64(0x9E3779B97F4A7C15)


class Edge(NamedTuple):
    """A request's effect on a position. The target's states are those reached here, relabelled by `element`."""

    target: "Position"
    element: int
    growth: Exact
    #: For each state of the source, in order: (index among the target's states, cost) of each move.
    moves: list[list[tuple[int, Exact]]]


@dataclass(eq=False)
class Position:
    """A summary and a work function less its offset, up to symmetry. OPT is `opt` plus the growth on the way here."""

    summary: int
    work: Work
    opt: Exact | None
    history: tuple[int, ...]
    states: list[int] = field(init=False)
    slot: dict[int, int] = field(init=False)
    edges: dict[int, Edge] | None = None

    def __post_init__(self) -> None:
        self.states = list(self.work)
        self.slot = {state: index for index, state in enumerate(self.states)}


class Positions:
    """The positions of a game, found as they are asked for."""

    def __init__(self, rules: Rules) -> None:
        self.rules, self.adversary = rules, rules.adversary
        self.root = Position(0, {rules.start: 0}, None, ())
        self.size, self.cutoff = 0, Cutoff(rules)
        self._known: dict[Any, tuple[Position, int]] = {}
        self._layers: list[list[Position]] = []

    def __reduce__(self) -> tuple[object, ...]:
        return Positions, (self.rules,)  # the graph is too deep to pickle, and grows again as it is asked for

    def edges(self, position: Position) -> dict[int, Edge]:
        if position.edges is None:
            edges, history = {}, position.history
            try:
                for request in self.adversary.allowed(position.summary):
                    history = (*position.history, request)
                    if edge := self._follow(position, request, history):
                        edges[request] = edge
            except GameError as error:
                raise error.at(self.adversary.spell(history)) from error.__cause__
            position.edges = edges
        return position.edges

    def _follow(self, position: Position, request: int, history: tuple[int, ...]) -> Edge | None:
        rules, adversary = self.rules, self.adversary
        rules.budget.tick("work functions")
        summary, work = adversary.after(position.summary, request), rules.advance(position.work, request)
        growth = 0
        if adversary.has_benchmark:
            work = dict.fromkeys(work, 0)
        elif adversary.opt_range == (0, INF):
            growth = min(work.values())
            work = {state: paid - growth for state, paid in work.items()} if growth else work
        if self.cutoff.excludes(summary, work):
            return None
        target, element = self._intern(summary, work, history)
        slot = target.slot
        if element:
            slot = dict(zip(work, map(slot.__getitem__, rules.states.images(element, work))))
        moves = [[(slot[to], cost) for to, cost in rules.steps(state, request).items()] for state in position.states]
        self.size += sum(map(len, moves)) + len(history) // 10
        rules.budget.require(self.size, "moves between work functions")
        return Edge(target, element, growth, moves)

    def _intern(self, summary: int, work: Work, history: tuple[int, ...]) -> tuple[Position, int]:
        key = summary, frozenset(work.items())
        if key not in self._known:
            element = self._least_image(summary, work) if self.rules.group.order > 1 else 0
            summary = self.adversary.summaries.image(element, summary)
            work = dict(sorted(zip(self.rules.states.images(element, work), work.values())))
            image = summary, frozenset(work.items())
            if image not in self._known:
                history = tuple(self.adversary.requests.images(element, history))
                self._known[image] = Position(summary, work, self.rules.opt(summary, work), history), 0
            position, further = self._known[image]
            self._known.setdefault(key, (position, self.rules.group.compose(further, element)))
        return self._known[key]

    def _least_image(self, summary: int, work: Work) -> int:
        """The element whose image hashes lowest. A collision only costs a missed merge."""
        self.size += len(work) * self.rules.group.order // 100
        rank = {value: index + 1 for index, value in enumerate(sorted(set(work.values())))}
        codes = np.array([0, *(rank[value] for value in work.values())], dtype=np.uint64)
        images = np.vstack([self.adversary.summaries.table[summary], self.rules.states.table[list(work)]])
        mixed = (images.astype(np.uint64) + (codes[:, None] << np.uint64(32)) + np.uint64(1)) * _MIX
        mixed ^= mixed >> np.uint64(29)
        mixed *= _MIX
        mixed ^= mixed >> np.uint64(32)
        return int(mixed.sum(axis=0).argmin())

    def layers(self) -> list[list[Position]]:
        """The positions after 0, 1, 2, ... requests, up to the horizon."""
        if not self._layers:
            layers, visited, expanded = [[self.root]], 0, 0
            while len(layers) <= self.adversary.horizon:
                # Refuse on the outlook for a layer, before it is built.
                fresh = [position for position in layers[-1] if position.edges is None]
                width = len(self.adversary.allowed(0))
                pairs = width * sum(len(position.states) for position in fresh)
                outlook, expanded = self.size + pairs * max(1, self.size / max(1, expanded)), expanded + pairs
                visited += width * sum(len(position.states) for position in layers[-1])
                self.rules.budget.require(max(outlook, visited / 4), "moves between work functions")
                layer = list({edge.target: 0 for position in layers[-1] for edge in self.edges(position).values()})
                if not layer:
                    break
                layers.append(layer)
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

    def stands_for(self, position: Position, harder: int, request: int, states: list[int]) -> bool:
        """Whether `request` does to the offline side what `harder` does, and allows its every move at the same cost."""
        edges, steps = self.edges(position), self.rules.steps
        return edges[harder][:3] == edges[request][:3] and all(
            steps(state, harder).items() <= steps(state, request).items() for state in states
        )

    def idle(self, position: Position, request: int, states: list[int]) -> bool:
        """Whether a request changes nothing, neither offline nor for an algorithm in one of these states."""
        edge = self.edges(position)[request]
        unmoved = edge.target is position and not edge.element and not edge.growth
        return unmoved and all(self.rules.steps(state, request) == {state: 0} for state in states)
