"""Bin stretching."""

from collections.abc import Iterable
from functools import cache

from minimax.games.model.family import Family, parameter
from minimax.games.model.game import Algorithms, Game, History, Moves
from minimax.games.model.words import Words
from minimax.games.values.labels import spell
from minimax.games.values.readers import count

Loads = tuple[int, ...]


class BinStretching(Family, Game):
    """Pack items that are known to fit the bins offline; the ratio is the fullest bin over the bin size."""

    name = "bin-stretching"
    shrink = "--bins, --granularity or --horizon"
    words = Words("loads {}", "item of size {}", "use a bin with load {}", picture="machines")
    bins = parameter(count, 2, "the number of bins")
    granularity = parameter(count, 3, "the bin size; items have the sizes 1 to granularity")

    def prepare(self) -> None:
        self.start = (0,) * self.bins
        self._next = cache(
            lambda loads, size: [to for _, to, _ in self.moves(loads, size) if to[-1] <= self.granularity]
        )
        self.horizon = self.horizon or self.bins * self.granularity

    def remember(self, history: Iterable[Loads], request: int) -> frozenset[Loads]:
        """The ways in which the items so far fit the bins. Many lists of items have the same ones."""
        return frozenset([to for loads in history or [self.start] for to in self._next(loads, request)])

    def requests(self, history: Iterable[Loads]) -> range:
        return range(1, 1 + self.granularity - min(loads[0] for loads in history or [self.start]))

    def moves(self, state: Loads, request: int) -> Moves:
        """The bins are alike, so the state is their sorted loads and an answer is the load of the bin to use."""
        for load in dict.fromkeys(state):
            i = state.index(load)
            yield load, tuple(sorted((*state[:i], load + request, *state[i + 1 :]))), 0

    def final(self, state: Loads) -> int:
        return state[-1]

    def benchmark(self, history: Iterable[Loads]) -> int:
        return int(self.granularity)

    def describe_answer(self, history: History, answer: object) -> str:
        return f"after {spell(history)}: use a bin with load {answer}"

    def algorithms(self) -> Algorithms:
        return {"list-scheduling": lambda state: state[0]}
