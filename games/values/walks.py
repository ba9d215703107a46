"""The one way to go through a graph that is found as it is walked."""

from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)


def breadth_first(start: Node, successors: Callable[[Node], Iterable[Node]]) -> Iterator[Node]:
    """Each node that can be reached, once, the nearest first. Its successors are asked for after it is handed out."""
    seen = {start}
    waiting = deque([start])
    while waiting:
        node = waiting.popleft()
        yield node
        for following in successors(node):
            if following not in seen:
                seen.add(following)
                waiting.append(following)
