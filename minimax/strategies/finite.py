"""Strategies that can be played: the answer distribution at any history, and sampling from it."""

import random
from collections.abc import Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cache, cached_property
from math import lcm
from typing import TYPE_CHECKING, Any, NamedTuple

from minimax.games.errors import InputError
from minimax.games.graph.finite_rules import Move, Rules
from minimax.games.graph.positions import Positions
from minimax.games.values.labels import label
from minimax.games.values.numbers import INF, Exact, fraction, read_bound
from minimax.games.values.outside import native

if TYPE_CHECKING:
    from minimax.solvers.finite.safe_play import SafePlay

#: The moves that a strategy makes in one state, each with its probability.
Mix = dict[Move, Exact]


class Answers(dict[Any, Fraction]):
    """A distribution over answers. `on_path` is False if the strategy itself never reaches this history."""

    on_path = True


class Strategy:
    """A behavioural strategy of a finite game. A *cursor* is what it remembers of the requests so far."""

    start: Hashable = ()

    def __init__(self, rules: Rules) -> None:
        self.rules = rules

    def _advance(self, cursor: Any, request: int) -> Hashable:
        raise NotImplementedError

    def _mix(self, cursor: Any, request: int, state: int) -> Mix | None:
        """None in a state that the strategy does not reach here."""
        raise NotImplementedError

    def _fallback(self, cursor: Any, request: int, state: int) -> Move:
        return min(self.rules.moves(state, request), key=lambda move: move.cost + self.rules.final(move.target))

    def _carried(self, play: Mapping[str, Any], element: int, request: int, state: int) -> Mix | None:
        """Look up a table written for relabelled states and requests, and bring its moves back."""
        rules = self.rules
        theirs = rules.states.image(element, state), rules.adversary.requests.image(element, request)
        if (row := play.get(rules.states.label(theirs[0]))) is None:
            return None
        named, mix = rules.named_moves(*theirs), Mix()
        for answer, chance in row.items():
            if answer not in named:
                raise InputError(f"the saved answer {answer} is infeasible")
            move = named[answer]
            if element:
                wanted = rules.states.image(rules.group.inverse(element), move.target), move.cost
                move = next(own for own in rules.moves(state, request) if own[1:] == wanted)
            mix[move] = mix.get(move, 0) + read_bound(chance)
        return {move: chance for move, chance in mix.items() if chance}

    def player(self, seed: int | None = None) -> "Player":
        """Play request by request: `player.answer(request)`."""
        return Player(self, seed)

    def sample(self, requests: Iterable[Any], seed: int | None = None) -> list[Any]:
        """One run's answers to a whole sequence."""
        player = self.player(seed)
        return [player.answer(request) for request in requests]

    def distribution(self, requests: Sequence[Any], answers: Sequence[Any] = ()) -> Answers:
        """The distribution of the answer to the last request, given the answers to all the earlier ones."""
        if len(answers) != len(requests) - 1:
            raise InputError(f"give one answer fewer than requests, not {len(answers)} for {len(requests)}")
        player = self.player()
        for request, answer in zip(requests, answers):
            player._force(request, answer)
        mix = player._options(requests[-1])[1]
        found = Answers({move.answer: fraction(chance) for move, chance in mix.items()})
        found.on_path = player.on_path
        return found


class Player:
    """One run of a strategy. It keeps only the strategy's memory, so it can play for ever."""

    def __init__(self, strategy: Strategy, seed: int | None) -> None:
        self._strategy, self._rules, self._random = strategy, strategy.rules, random.Random(native(seed))
        self._cursor, self._state, self._summary, self._rounds = strategy.start, strategy.rules.start, 0, 0
        self._paid: Exact = 0
        self.on_path = True

    @property
    def state(self) -> Any:
        return self._rules.states.items[self._state]

    @property
    def cost(self) -> Fraction:
        """The cost, or the gain, if the input ends now."""
        total: Fraction = fraction(self._rules.sign * (self._paid + self._rules.final(self._state)))
        return total

    def _options(self, typed: Any) -> tuple[int, Mix]:
        adversary, strategy = self._rules.adversary, self._strategy
        if self._rounds >= adversary.horizon:
            raise InputError(f"the input is longer than the horizon of {adversary.horizon}")
        request = adversary.find(self._summary, typed)
        mix = strategy._mix(self._cursor, request, self._state)
        return request, mix or {strategy._fallback(self._cursor, request, self._state): 1}

    def _take(self, request: int, move: Move) -> None:
        self._cursor = self._strategy._advance(self._cursor, request)
        self._summary = self._rules.adversary.after(self._summary, request)
        self._state, self._paid, self._rounds = move.target, self._paid + move.cost, self._rounds + 1

    def _force(self, typed: Any, answer: Any) -> None:
        request, mix = self._options(typed)
        move = self._rules.find(self._state, request, answer)
        if move is None:
            raise InputError(f"{label(answer)} is not a feasible answer in round {self._rounds + 1}")
        self.on_path &= move in mix
        self._take(request, move)

    def answer(self, request: Any) -> Any:
        number, mix = self._options(request)
        whole = lcm(*(int(chance.denominator) for chance in mix.values()))
        ticket = self._random.randrange(whole)
        for move, chance in mix.items():
            if (ticket := ticket - chance * whole) < 0:
                self._take(number, move)
                return move.answer
        raise InputError("the strategy's probabilities do not sum to 1")


class _Route(NamedTuple):
    """How a request is answered: as if `request` had come, by a table or (None) by safe play; and the next cursor."""

    request: int
    play: Any
    cursor: Any


class TreeStrategy(Strategy):
    """A certificate's strategy for a finite horizon: tables on a tree of prefixes, and safe play beyond it.

    The cursor is (entry or None, the relabelling into the entry's labels, position, that into the position's, depth).
    """

    def __init__(self, positions: Positions, entries: list[dict[str, Any]], ratio: Exact) -> None:
        super().__init__(positions.rules)
        self._positions, self._entries, self._ratio = positions, entries, 0 if ratio == INF else ratio
        self.start = (0 if entries else None, 0, positions.root, 0, 0)
        self._reached = {0: (self.rules.group.everything, [self.rules.start])}
        self._route = cache(self._find_route)

    def __reduce__(self) -> tuple[object, ...]:
        return TreeStrategy, (self._positions, self._entries, self._ratio)

    @cached_property
    def _safe(self) -> "SafePlay":
        from minimax.solvers.finite.safe_play import SafePlay  # not at the top: `verify` loads no solver

        return SafePlay(self._positions, self._ratio)

    def _find_route(self, cursor: Any, request: int) -> _Route:
        index, element, position, frame, depth = cursor
        rules, requests, group = self.rules, self.rules.adversary.requests, self.rules.group
        own = requests.image(frame, request)
        if (edge := self._positions.edges(position).get(own)) is None:
            raise InputError(f"the request {requests.label(request)} breaks the game's promise")
        beyond = edge.target, group.compose(edge.element, frame), depth + 1
        if index is None:
            return _Route(request, None, (None, 0, *beyond))
        (stabiliser, states), following = self._reached[index], self._entries[index]["next"]
        theirs = requests.image(element, request)
        listed = [image for image in requests.orbit(theirs, stabiliser) if requests.label(image) in following]
        if (turn := requests.carry(theirs, stabiliser, listed)) is None:
            raise InputError("the strategy has no entry for this history")
        theirs, turned = requests.image(turn, theirs), group.compose(turn, element)
        child, to_position = following[requests.label(theirs)], group.compose(frame, group.inverse(element))
        if child is None:
            idle = self._positions.idle(position, own, rules.states.images(to_position, states))
            return _Route(request, None, cursor if idle else (None, 0, *beyond))
        if isinstance(child, str):
            harder = rules.adversary.find(
                rules.adversary.summaries.image(group.inverse(to_position), position.summary), child
            )
            return self._route(cursor, requests.image(group.inverse(turned), harder))
        play = self._entries[child]["play"]
        if child not in self._reached:
            targets = {move.target for state in states for move in self._carried(play, 0, theirs, state) or ()}
            self._reached[child] = requests.stabiliser(theirs, stabiliser), sorted(targets)
        return _Route(request, play, (child, turned, *beyond))

    def _advance(self, cursor: Any, request: int) -> Any:
        return self._route(cursor, request).cursor

    def _mix(self, cursor: Any, request: int, state: int) -> Mix | None:
        route = self._route(cursor, request)
        if route.play is None:
            return {self._fallback(cursor, request, state): 1}
        mix = self._carried(route.play, route.cursor[1], route.request, state)
        if mix is None or route.request == request:
            return mix
        return {self.rules.cheapest(state, request, move.target): chance for move, chance in mix.items()}

    def _fallback(self, cursor: Any, request: int, state: int) -> Move:
        rules, (position, frame, depth) = self.rules, cursor[2:]
        own = rules.adversary.requests.image(frame, request)
        if not self._safe.alive(depth + 1, self._positions.edges(position)[own].target):
            return super()._fallback(cursor, request, state)
        target = self._safe.target(depth, position, own, rules.states.image(frame, state))
        return rules.cheapest(state, request, rules.states.image(rules.group.inverse(frame), target))


class AutomatonStrategy(Strategy):
    """A certificate's strategy for an unbounded horizon. The cursor is a memory and a relabelling."""

    start = (0, 0)

    def __init__(self, positions: Positions, entries: list[dict[str, Any]], ratio: Exact) -> None:
        super().__init__(positions.rules)
        self._entries = entries
        #: On every input, E[ALG] is at most ratio * OPT plus this (or at least, less this).
        self.additive: Fraction = fraction(read_bound(entries[0]["potential"]) + positions.final_margin(ratio))
        self.memories = len(entries)

    def _step(self, cursor: tuple[int, int], request: int) -> Any:
        requests = self.rules.adversary.requests
        step = self._entries[cursor[0]]["next"].get(requests.label(requests.image(cursor[1], request)))
        if step is None:
            raise InputError("the strategy has no entry for this history")
        return step

    def _advance(self, cursor: Any, request: int) -> Hashable:
        step, group = self._step(cursor, request), self.rules.group
        return step["to"], group.compose(group.index[tuple(step["relabel"])] if step["relabel"] else 0, cursor[1])

    def _mix(self, cursor: Any, request: int, state: int) -> Mix | None:
        return self._carried(self._step(cursor, request)["play"], cursor[1], request, state)


class PriorStrategy(Strategy):
    """A strategy that knows a prior, given as a table per prefix. It has no answer outside the prior's support."""

    def __init__(self, rules: Rules, tables: Mapping[tuple[int, ...], Mapping[int, Mix]]) -> None:
        super().__init__(rules)
        self._tables = tables

    def _advance(self, cursor: Any, request: int) -> tuple[int, ...]:
        if (history := (*cursor, request)) not in self._tables:
            raise InputError(f"{self.rules.adversary.spell(history)} begins no input in the prior's support")
        return history

    def _mix(self, cursor: Any, request: int, state: int) -> Mix | None:
        return self._tables[self._advance(cursor, request)].get(state)


def spread(strategy: Strategy, cursor: Any, request: int, masses: Mapping[int, Exact]) -> dict[Move, Exact]:
    """The probability of each move when a request finds the strategy in this distribution over states."""
    moves: dict[Move, Exact] = {}
    for state, mass in masses.items():
        for move, chance in (strategy._mix(cursor, request, state) or {}).items():
            moves[move] = moves.get(move, 0) + mass * chance
    return moves


def arrivals(moves: Mapping[Move, Exact]) -> dict[int, Exact]:
    masses: dict[int, Exact] = {}
    for move, mass in moves.items():
        masses[move.target] = masses.get(move.target, 0) + mass
    return masses


def expected_cost(strategy: Strategy, history: Sequence[int]) -> Exact:
    """E[ALG] on one input, unsigned."""
    rules, cursor, masses, paid = strategy.rules, strategy.start, {strategy.rules.start: 1}, 0
    for request in history:
        moves = spread(strategy, cursor, request, masses)
        paid += sum(mass * move.cost for move, mass in moves.items())
        cursor, masses = strategy._advance(cursor, request), arrivals(moves)
    return rules.sign * (paid + sum(mass * rules.final(state) for state, mass in masses.items()))
