"""Mass that moves over a finite metric. An answer of n * n entries says how much goes from each point to each."""

from collections.abc import Sequence

from minimax.games.model.expressions import Conditions, Quantities, Quantity
from minimax.games.model.fractional_game import Item
from minimax.games.model.game import Permutation
from minimax.games.values.numbers import Amount


def leaves(state: Quantities, plan: Quantities) -> Conditions:
    """The plan moves, or keeps, exactly the mass that is there."""
    size = len(state)
    return (sum(plan[i * size : (i + 1) * size]) == mass for i, mass in enumerate(state))


def arrives(plan: Quantities, size: int) -> Quantities:
    return [sum(plan[j::size]) for j in range(size)]


def distance(plan: Quantities, metric: Sequence[Sequence[Amount]]) -> Quantity:
    return sum(length * mass for length, mass in zip((d for row in metric for d in row), plan))


def relabel_plan(permutation: Permutation, plan: tuple[Item, ...]) -> tuple[Item, ...]:
    size = len(permutation)
    source = sorted(range(size), key=permutation.__getitem__)
    return tuple(plan[i * size + j] for i in source for j in source)
