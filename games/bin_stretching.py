"""Bin stretching."""

from collections.abc import Callable
from typing import Any

from minimax.games.labels import spell
from minimax.games.model import Game, History, Moves
from minimax.games.parameters import Family, count, parameter

Loads = tuple[int, ...]


class BinStretching(Family, Game):
    """Pack items that are known to fit the bins offline; the ratio is the fullest bin over the bin size."""

    name = "bin-stretching"
    shrink = "--bins, --granularity or --horizon"
    bins: Any = parameter(count, 2, "the number of bins")
    granularity: Any = parameter(count, 3, "the bin size; items have the sizes 1 to granularity")

    def prepare(self) -> None:
        self.start = (0,) * self.bins
        self.horizon = self.horizon or self.bins * self.granularity

    def remember(self, history: Loads, request: int) -> Loads:
        return tuple(sorted((*history, request)))

    def _pack(self, items: Loads) -> set[Loads]:
        packings = {self.start}
        for size in reversed(items):
            packings = {to for loads in packings for _, to, _ in self.moves(loads, size) if to[-1] <= self.granularity}
        return packings

    def requests(self, history: Loads) -> range:
        return range(1, self.granularity - min(loads[0] for loads in self._pack(history)) + 1)

    def moves(self, state: Loads, request: int) -> Moves:
        """The bins are alike, so the state is their sorted loads and an answer is the load of the bin to use."""
        for load in dict.fromkeys(state):
            i = state.index(load)
            yield load, tuple(sorted((*state[:i], load + request, *state[i + 1 :]))), 0

    def final(self, state: Loads) -> int:
        return state[-1]

    def benchmark(self, history: Loads) -> int:
        return int(self.granularity)

    def describe_answer(self, history: History, answer: Any) -> str:
        return f"after {spell(history)}: use a bin with load {answer}"

    def algorithms(self) -> dict[str, Callable[..., Any]]:
        return {"list-scheduling": lambda state: state[0]}
