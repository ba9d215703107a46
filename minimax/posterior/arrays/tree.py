"""The prefixes of some inputs by number, and the posteriors at all of them."""

from collections.abc import Callable, Hashable, Mapping, Sequence

import numpy as np

from minimax.games.graph.adversary import Adversary
from minimax.games.graph.numbering import Word
from minimax.games.graph.prefixes import Prefix, PrefixTree
from minimax.games.values.numbers import Exact
from minimax.posterior.arrays.gradients import Affine, matrix_of, picking
from minimax.solvers.lp.program import Floats

#: Every input gets this much more mass. Off the prior, that leaves the uniform prior on the continuations.
TRACE = 1e-60


class InputTree:
    """The prefixes are in the order of their length, and number 0 is the empty one."""

    def __init__(self, adversary: Adversary, inputs: Sequence[Word]) -> None:
        self.adversary = adversary
        self.inputs = inputs
        tree = PrefixTree(adversary, inputs)
        self.nodes: list[Prefix] = sorted(tree.nodes.values(), key=lambda node: len(node.history))
        self.numbers = {node.history: number for number, node in enumerate(self.nodes)}
        self.parents = np.array([self.numbers[node.history[:-1]] for node in self.nodes])
        self.depths = np.array([len(node.history) for node in self.nodes])
        self.ends = np.array([self.numbers[history] for history in inputs])
        rows = []
        columns = []
        waiting = np.arange(len(inputs))
        reached = self.ends
        while len(waiting):
            rows.append(waiting)
            columns.append(reached)
            reached = self.parents[reached]
            waiting = waiting[reached > 0]
            reached = reached[reached > 0]
        #: For each input, a 1 at each of its prefixes but the empty one.
        self.paths = matrix_of(np.concatenate(rows), np.concatenate(columns), 1, (len(inputs), len(self.nodes)))


class Posteriors:
    """Each prefix has some variables, which are numbered through. `levels` gives an input's X*, round by round."""

    def __init__(
        self,
        tree: InputTree,
        keys: Sequence[Sequence[Hashable]],
        levels: Callable[[Word], Sequence[Mapping[Hashable, Exact]]],
    ) -> None:
        sizes = [len(each) for each in keys]
        #: The number of each prefix's first variable, and after them the count of all.
        self.starts = np.cumsum([0, *sizes])
        self.count = int(self.starts[-1])
        #: The prefix of each variable.
        self.owners = np.repeat(np.arange(len(keys)), sizes)
        starts = self.starts.tolist()
        rows = []
        columns = []
        entries = []
        for column, history in enumerate(tree.inputs):
            tree.adversary.budget.tick("posteriors")
            for length, known in enumerate(levels(history), 1):
                node = tree.numbers[history[:length]]
                for row, key in enumerate(keys[node], starts[node]):
                    if level := known.get(key):
                        rows.append(row)
                        columns.append(column)
                        entries.append(float(level))
        self._sums = Affine(matrix_of(rows, columns, entries, (self.count, len(tree.inputs))))
        self._reach = Affine(tree.paths.T[1:])
        self._of_owners = Affine(picking(self.owners - 1, len(tree.nodes) - 1))

    def __call__(self, priors: Floats) -> Floats:
        masses = priors + TRACE
        return self._sums(masses) * self._of_owners(1 / self._reach(masses))
