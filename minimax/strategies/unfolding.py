"""A proof's adversary relabels the game as it goes. Unfolding it gives a plan in the game's own labels."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import TypeVar

from minimax.games.values.worklist import Worklist

Node = TypeVar("Node", bound=Hashable)
Plan = TypeVar("Plan", bound=Hashable)
#: Merging takes a pass over all nodes for each step that tells two apart, so a larger graph is left as it is.
MAX_MERGED = 1500


def unfold(
    start: Node,
    successors: Callable[[Node], Iterable[Node]],
    plan: Callable[[Node, Mapping[Node, int]], Plan],
    most: int,
) -> list[Plan] | None:
    """The plans of all nodes that can be reached, the start's first; None if there are more than `most`.

    `plan` says what a node does, given the numbers of the others. Nodes that act alike for ever share one.
    """
    found = Worklist(start)
    for node in found:
        found.extend(successors(node))
        if len(found) > max(most, MAX_MERGED):
            return None
    nodes = found.nodes
    numbers = _merged(nodes, plan, most) if len(nodes) <= MAX_MERGED else found.numbers
    leaders = {numbers[node]: node for node in reversed(nodes)}
    if len(leaders) > most:
        return None
    return [plan(leaders[number], numbers) for number in range(len(leaders))]


def _merged(nodes: list[Node], plan: Callable[[Node, Mapping[Node, int]], Plan], most: int) -> dict[Node, int]:
    """Begin with all nodes alike, and split those whose plans differ until none do, or there are too many kinds."""
    numbers = dict.fromkeys(nodes, 0)
    while True:
        kinds: dict[tuple[int, Plan], int] = {}
        finer = {node: kinds.setdefault((numbers[node], plan(node, numbers)), len(kinds)) for node in nodes}
        if finer == numbers or len(kinds) > most:
            return finer
        numbers = finer
