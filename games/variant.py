"""A game with the same inputs as another, and other moves."""

from collections.abc import Callable
from typing import Any

from minimax.games.labels import label, spell
from minimax.games.model import Game, History, Moves

_SHARED = "name requests start horizon sense additive opt_at_least opt_at_most symmetries relabel_request relabel_state"


class Variant(Game):
    """Lets a lazy game's algorithm move early, which keeps every state within a bounded cost of the best one."""

    def __init__(self, game: Game, moves: Callable[[Any, Any], Moves], verb: str) -> None:
        for name in _SHARED.split():
            setattr(self, name, getattr(game, name))
        self._moves, self._verb = moves, verb

    def moves(self, state: Any, request: Any) -> Moves:
        return self._moves(state, request)

    def describe_answer(self, history: History, answer: Any) -> str:
        return f"after {spell(history)}: {self._verb} {label(answer)}"
