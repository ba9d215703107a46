"""Bin stretching."""

from minimax.games.model.family import Family, parameter
from minimax.games.model.game import Algorithms, Game, History, Moves
from minimax.games.values.labels import spell
from minimax.games.values.readers import count

Loads = tuple[int, ...]


class BinStretching(Family, Game):
    """Pack items that are known to fit the bins offline; the ratio is the fullest bin over the bin size."""

    name = "bin-stretching"
    shrink = "--bins, --granularity or --horizon"
    bins = parameter(count, 2, "the number of bins")
    granularity = parameter(count, 3, "the bin size; items have the sizes 1 to granularity")

    def prepare(self) -> None:
        self.start = (0,) * self.bins
        self.horizon = self.horizon or self.bins * self.granularity

    def remember(self, history: Loads, request: int) -> Loads:
        return tuple(sorted((*history, request)))

    def _fit(self, items: Loads) -> bool:
        """Whether sorted items fit the bins: depth first, the largest item first."""
        stack, seen = [(len(items), self.start)], set()
        while stack and stack[-1][0]:
            left, loads = stack.pop()
            for _, to, _ in self.moves(loads, items[left - 1]):
                if to[-1] <= self.granularity and to not in seen:
                    seen.add(to)
                    stack.append((left - 1, to))
        return bool(stack)

    def requests(self, history: Loads) -> range:
        most = min(self.granularity, self.bins * self.granularity - sum(history))
        return range(1, 1 + next((size for size in range(most, 0, -1) if self._fit(self.remember(history, size))), 0))

    def moves(self, state: Loads, request: int) -> Moves:
        """The bins are alike, so the state is their sorted loads and an answer is the load of the bin to use."""
        for load in dict.fromkeys(state):
            i = state.index(load)
            yield load, tuple(sorted((*state[:i], load + request, *state[i + 1 :]))), 0

    def final(self, state: Loads) -> int:
        return state[-1]

    def benchmark(self, history: Loads) -> int:
        return int(self.granularity)

    def describe_answer(self, history: History, answer: object) -> str:
        return f"after {spell(history)}: use a bin with load {answer}"

    def algorithms(self) -> Algorithms:
        return {"list-scheduling": lambda state: state[0]}
