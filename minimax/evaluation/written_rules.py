"""An algorithm that plays a file of rules."""

import re
from collections.abc import Hashable, Iterable

from minimax.files.rules import Entry, Written
from minimax.games.errors import GameError, InputError
from minimax.games.graph.finite_rules import Rules
from minimax.games.model.game import History
from minimax.games.values.labels import label
from minimax.games.values.numbers import Exact


def _loose(written: str) -> str:
    """What is left of a label once a person or a spreadsheet has had it."""
    return re.sub(r"\s+|(?<=\d)\.0+$", "", written).casefold()


class WrittenRules:
    """Play begins in memory 1, or else in the first row's. A forced move needs no rule, and keeps the memory."""

    def __init__(self, written: Written, name: str) -> None:
        self._written, self._name = written, name
        self._loosely: dict[tuple[str, ...], list[list[Entry]]] = {}
        for case, entries in written.items():
            self._loosely.setdefault(tuple(map(_loose, case)), []).append(entries)
        memories = [case[0] for case in written]
        self.start = "1" if "1" in map(_loose, memories) else memories[0]

    def fits(self, rules: Rules) -> bool:
        """Whether the first answers are answers of this game, and not of its form for an unbounded horizon."""
        state, requests = rules.states.label(rules.start), rules.adversary.requests
        for request in rules.adversary.allowed(rules.adversary.summaries.number(())):
            feasible = {*map(_loose, rules.named_moves(rules.start, request))}
            if any(_loose(e.answer) not in feasible for e in self._entries(self.start, state, requests.label(request))):
                return False
        return True

    def _entries(self, *case: str) -> list[Entry]:
        alike = self._loosely.get(tuple(map(_loose, case)), [])
        if len(alike) > 1 and case not in self._written:
            raise InputError(
                f"{self._name}: lines {alike[0][0].line} and {alike[1][0].line} spell one rule in two ways"
            )
        return self._written.get((case[0], case[1], case[2])) or (alike[0] if alike else [])

    def act(self, rules: Rules, memory: str, history: History, state: Hashable) -> list[tuple[object, Hashable, Exact]]:
        moves = rules.named_moves(rules.states.number(state), rules.adversary.requests.number(history[-1]))
        if entries := self._entries(memory, label(state), label(history[-1])):
            return [(self._answer(entry, moves), entry.memory, entry.chance) for entry in entries if entry.chance]
        if len(moves) > 1:
            raise GameError(
                f"{self._name} has no rule for memory {memory}, state {label(state)}, request {label(history[-1])}"
            )
        return [(next(iter(moves)), memory, 1)]

    def _answer(self, entry: Entry, feasible: Iterable[str]) -> str:
        names = list(feasible)
        alike = (
            [entry.answer]
            if entry.answer in names
            else [n for n in names if _loose(n) == _loose(entry.answer or "None")]
        )
        if len(alike) != 1:
            listed = ", ".join(names[:8])
            raise GameError(
                f"{self._name}: line {entry.line}: the answer {entry.answer!r} is infeasible; feasible: {listed}"
            )
        return alike[0]
