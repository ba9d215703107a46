"""The requests that a strategy needs no rule of its own for."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from minimax.games.graph.numbering import Request, State
from minimax.games.graph.positions import Position, Positions
from minimax.games.graph.symmetry import Elements


def find_aliases(
    positions: Positions,
    position: Position,
    requests: Iterable[Request],
    states: Sequence[State],
    symmetries: Elements | None = None,
) -> dict[Request, Request | None]:
    """Each of these requests that can be answered as if a harder one had come, with that one; None if it is idle.

    With `symmetries`, a request that keeps its rule keeps it for its whole orbit.
    """
    edges = positions.edges(position)

    def options(request: Request) -> int:
        if len(states) == len(position.states):
            return len(edges[request].transitions.cost)
        return sum(len(positions.rules.steps(state, request)) for state in states)

    found: dict[Request, Request | None] = {}
    staying = defaultdict[object, list[Request]](list)
    for request in sorted(requests, key=options):
        alike = staying[edges[request].effect]
        harder = next((other for other in alike if positions.stands_for(position, other, request, states)), None)
        if harder is not None or positions.idle(position, request, states):
            found[request] = harder
        elif symmetries is None:
            alike.append(request)
        else:
            for image in positions.adversary.requests.orbit(request, symmetries):
                staying[edges[image].effect].append(image)
    return found
