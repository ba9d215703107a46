"""Pieces that several families' textbook priors and algorithms share."""

from collections.abc import Callable, Hashable, Iterable
from itertools import permutations, product
from typing import TypeVar

from minimax.games.model.game import History
from minimax.games.values.numbers import Number

_Function = TypeVar("_Function", bound=Callable[..., object])
MAX_INPUTS = 5040


def fractional(algorithm: _Function) -> _Function:
    """Mark an algorithm whose answers are fractional vectors."""
    algorithm.model = "fractional"  # type: ignore[attr-defined]
    return algorithm


def nested(size: int, request: Callable[[frozenset[int]], Hashable], repeat: int = 1) -> dict[History, Number] | None:
    """Start from all of 0..size-1 and drop a uniformly random index after each round."""
    if size > 7:
        return None
    orders = permutations(range(size))
    return {tuple(request(frozenset(order[t:])) for t in range(size) for _ in range(repeat)): 1 for order in orders}


def independent(requests: Iterable[Hashable], length: int, start: History = ()) -> dict[History, Number] | None:
    """Independent uniform requests after a fixed beginning."""
    alphabet, rest = list(requests), length - len(start)
    if not 0 <= rest < 100 or len(alphabet) ** rest > MAX_INPUTS:
        return None
    return {(*start, *tail): 1 for tail in product(alphabet, repeat=rest)}
