"""What an algorithm that knows a prior expects, as the requests come."""

from collections.abc import Callable, Hashable, Mapping, Sequence

from minimax.games.errors import InputError
from minimax.games.graph.numbering import Word
from minimax.games.graph.prefixes import PrefixTree
from minimax.games.values.numbers import Exact, Q

Weights = Mapping[Word, Exact]


class Martingale:
    """The posterior of some variables that each input of a prior fixes."""

    exact = True

    def __init__(self, tree: PrefixTree, prior: Weights, levels: Callable[[Word], Mapping[Hashable, Exact]]) -> None:
        self.tree = tree
        self.prior = prior
        self.levels = levels

    def seen_from(self, history: Word, member: Word) -> Word:
        """The part of an input whose variables count after this prefix of it."""
        return member

    def given(self, requests: Sequence[object]) -> dict[Hashable, Exact]:
        """The whole posterior after any prefix, the empty one too. A variable that an input never sets counts as 0."""
        history = self.tree.adversary.read(requests)
        if history not in self.tree.nodes:
            raise InputError(f"{self.tree.adversary.spell(history)} begins no input in the prior's support")
        inputs = {h: mass for h, mass in self.prior.items() if h[: len(history)] == history}
        total = Q(sum(inputs.values()))
        means = dict[Hashable, Exact]()
        for member, mass in inputs.items():
            for key, level in self.levels(self.seen_from(history, member)).items():
                means[key] = means.get(key, 0) + mass * level / total
        return means
