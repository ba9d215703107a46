"""The adversary of the deterministic model, ready to play."""

from collections.abc import Sequence
from typing import Any

from minimax.games.errors import InputError
from minimax.games.graph.finite_rules import Rules
from minimax.games.graph.numbering import IDENTITY, NO_HISTORY
from minimax.games.values.labels import label
from minimax.solvers.proof import Turn


class DeterministicAdversary:
    """An adversary that sees every answer, and forces the deterministic ratio."""

    def __init__(self, rules: Rules, turns: Sequence[Turn]) -> None:
        self._rules, self._turns = rules, turns

    def request(self, answers: Sequence[object] = ()) -> Any:
        """The next request after these answers to its earlier ones, or None if it stops."""
        rules, adversary, group = self._rules, self._rules.adversary, self._rules.group
        turn, summary, state, frame = self._turns[0], NO_HISTORY, rules.start, IDENTITY
        for number, answer in enumerate([*answers, None], 1):
            if turn.request is None:
                break
            theirs = adversary.find(adversary.summaries.image(frame, summary), turn.request)
            request = adversary.requests.image(group.inverse(frame), theirs)
            if number > len(answers):
                return adversary.requests.items[request]
            if (move := rules.find(state, request, answer)) is None:
                raise InputError(f"{label(answer)} is not a feasible answer in round {number}")
            outcome = rules.states.image(frame, move.target), move.cost
            named = rules.named_moves(rules.states.image(frame, state), theirs)
            name = next(name for name, other in named.items() if other[1:] == outcome)
            frame = group.compose(group.index[turn.relabel] if turn.relabel else IDENTITY, frame)
            turn, summary, state = self._turns[turn.replies[name]], adversary.after(summary, request), move.target
        return None
