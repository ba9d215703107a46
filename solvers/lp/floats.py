"""A rational program as floating-point arrays, rescaled so that solvers with absolute tolerances can take it."""

from itertools import chain

import numpy as np
from numpy.typing import NDArray

from minimax.games.errors import SolverError
from minimax.solvers.lp.program import Floats, LinearProgram, Solution

#: A gap between the sizes of two numbers, in powers of ten: when it is too wide, and what it is then shrunk to.
_WIDE = 5
_NARROW = 2.5


class FloatProgram:
    """Compressed sparse rows. Rows with one entry in `groups`, such as those of a cone, share their scale.

    Bounds below `noise` times the largest are rounding errors of an earlier solve, and have no say in the scales.
    """

    def __init__(
        self, program: LinearProgram, rescale: bool = True, groups: NDArray[np.intp] | None = None, noise: float = 0
    ) -> None:
        rows = program.rows
        self.starts = np.zeros(len(rows) + 1, dtype=np.int32)
        np.cumsum([len(row) for row in rows], out=self.starts[1:])
        self.columns = np.fromiter(chain.from_iterable(rows), np.int32, self.starts[-1])
        try:
            self.values = np.fromiter(chain.from_iterable([row.values() for row in rows]), float, self.starts[-1])
            self.bound = np.array(program.bound, dtype=float)
            self.cost = np.array(program.cost, dtype=float)
        except OverflowError:
            raise SolverError("a coefficient is too large for floating point") from None
        self._cost = self.cost
        # The cost is one more row and the bounds are one more column.
        self._row_scale = np.ones(len(rows) + 1)
        self._column_scale = np.ones(len(self.cost) + 1)
        bounds = np.abs(self.bound) * (np.abs(self.bound) >= noise * np.abs(self.bound).max(initial=0))
        sizes = np.abs(np.concatenate([self.values, self.cost, bounds]))
        if rescale and sizes.any() and not 1e-5 < sizes[sizes > 0].min() <= sizes.max() < 1e5:
            self._equilibrate(sizes, np.arange(len(rows)) if groups is None else groups)

    def _equilibrate(self, sizes: Floats, groups: NDArray[np.intp]) -> None:
        """Bring the geometric mean of each row and column near 1, by powers of two."""
        height = len(self.bound)
        width = len(self.cost)
        entry_rows = np.repeat(groups, np.diff(self.starts))
        present = sizes > 0
        rows = np.concatenate([entry_rows, np.full(width, height), groups])[present]
        columns = np.concatenate([self.columns, np.arange(width), np.full(height, width)])[present]
        logs = np.log2(sizes[present])
        down = np.zeros(height + 1)
        across = np.zeros(width + 1)
        per_row = np.bincount(rows, None, height + 1)
        per_column = np.bincount(columns, None, width + 1)
        for _ in range(200):
            down = -np.bincount(rows, logs + across[columns], height + 1) / np.maximum(per_row, 1)
            earlier = across
            across = -np.bincount(columns, logs + down[rows], width + 1) / np.maximum(per_column, 1)
            if np.abs(across - earlier).max() < 0.01:
                break
        self._row_scale = np.exp2(down.round())[[*groups, height]]
        self._column_scale = np.exp2(across.round())
        self.values = self.values * self._row_scale[entry_rows] * self._column_scale[self.columns]
        self.bound = self.bound * self._row_scale[:-1] * self._column_scale[-1]
        self.cost = self.cost * self._column_scale[:-1] * self._row_scale[-1]

    def solution(self, values: Floats, multipliers: Floats) -> Solution[float]:
        """A solution of the rescaled program, in the units of the original."""
        values = values * self._column_scale[:-1] / self._column_scale[-1]
        multipliers = multipliers * self._row_scale[:-1] / self._row_scale[-1]
        return Solution(values.tolist(), multipliers.tolist(), float(self._cost @ values))


def narrowed(program: LinearProgram) -> FloatProgram | None:
    """The program with each wide gap between the sizes of its numbers shrunk; None if there is no such gap.

    Where some costs dwarf the others, it seldom matters by how much. So the narrowed program, which floats can solve,
    has nearly the same optimal basis. Its values are only a rough guide.
    """
    data = FloatProgram(program, rescale=False)
    parts = data.values, data.bound, data.cost
    sizes = np.unique(np.abs(np.concatenate([*parts, [0, 1]])))[1:]
    gaps = np.diff(np.log10(sizes))
    if not (gaps > _WIDE).any():
        return None
    logs = np.concatenate([[0], np.where(gaps > _WIDE, _NARROW, gaps).cumsum()])
    new_sizes = 10 ** (logs - logs[sizes.searchsorted(1)])
    data.values, data.bound, data.cost = (np.sign(part) * new_sizes[sizes.searchsorted(np.abs(part))] for part in parts)
    return data
