"""Mass that moves over a finite metric. An answer of n * n entries says how much goes from each point to each."""

from collections.abc import Iterator, Sequence
from typing import Any

from minimax.games.model.game import Permutation


def leaves(state: Sequence[Any], plan: Sequence[Any]) -> Iterator[Any]:
    """The plan moves, or keeps, exactly the mass that is there."""
    size = len(state)
    return (sum(plan[i * size : (i + 1) * size]) == mass for i, mass in enumerate(state))


def arrives(plan: Sequence[Any], size: int) -> list[Any]:
    return [sum(plan[j::size]) for j in range(size)]


def distance(plan: Sequence[Any], metric: Sequence[Sequence[Any]]) -> Any:
    return sum(length * mass for length, mass in zip((d for row in metric for d in row), plan))


def relabel_plan(permutation: Permutation, plan: tuple[Any, ...]) -> tuple[Any, ...]:
    size = len(permutation)
    source = sorted(range(size), key=permutation.__getitem__)
    return tuple(plan[i * size + j] for i in source for j in source)
