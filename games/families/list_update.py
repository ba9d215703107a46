"""List update."""

from collections.abc import Sequence
from itertools import combinations, permutations

from minimax.games.families.parts.classical import independent
from minimax.games.model.family import Family, parameter
from minimax.games.model.game import Algorithms, Classical, Game, Moves, Permutation
from minimax.games.model.words import Words
from minimax.games.values.numbers import INF
from minimax.games.values.readers import count, one_of, require

Order = tuple[int, ...]


def _forward(order: Order, item: int, place: int) -> Order:
    rest = [other for other in order if other != item]
    return (*rest[:place], item, *rest[place:])


def _swaps(order: Sequence[int], target: Order) -> int:
    return sum(target.index(a) > target.index(b) for a, b in combinations(order, 2))


class ListUpdate(Family, Game):
    """Pay an item's position to access it; then move it forward for free, and swap any neighbours for 1 each."""

    name = "list-update"
    shrink = "--items or --horizon"
    words = Words("list {}", "access to item {}", "end with the order {}", indices="items")
    picture = ("list", "")
    items = parameter(count, 2, "the length of the list, at most 5")
    cost = parameter(one_of("full", "partial"), "full", "full: position i costs i; partial: it costs i - 1")

    def prepare(self) -> None:
        require("items", self.items <= 5, "at most 5, as every order of the list is an answer")
        self.requests = self.start = tuple(range(self.items))
        self.horizon = self.horizon or 4

    def moves(self, state: Order, request: int) -> Moves:
        place = state.index(request)
        free = [_forward(state, request, to) for to in range(place + 1)]
        access = place + 1 if self.cost == "full" else place
        for order in permutations(state):
            yield order, order, access + min(_swaps(moved, order) for moved in free)

    def symmetries(self) -> Sequence[Permutation]:
        """The first order tells the items apart, which matters only for a finite horizon."""
        return self.symmetries_keeping(self.items) if self.horizon == INF else ()

    def relabel_state(self, permutation: Permutation, state: Order) -> Order:
        return tuple(permutation[item] for item in state)

    def classical_prior(self) -> Classical:
        return independent(self.requests, self.horizon)

    def algorithms(self) -> Algorithms:
        def move_to_front(state: Order, request: int) -> Order:
            """Move the accessed item to the front."""
            return _forward(state, request, 0)

        def transpose(state: Order, request: int) -> Order:
            """Move the accessed item one place forward, unless it is the first."""
            return _forward(state, request, max(0, state.index(request) - 1))

        return {"move-to-front": move_to_front, "transpose": transpose}
