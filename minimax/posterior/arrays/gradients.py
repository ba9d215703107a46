"""The one module that talks to autograd: the few operations that a gradient passes through, besides + - * /."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from autograd import make_vjp
from autograd.extend import defvjp, primitive
from autograd.tracer import getval
from numpy.typing import ArrayLike
from scipy import sparse

from minimax.solvers.lp.program import Floats

Pullback = Callable[[Floats], Floats]


def with_pullback(function: Callable[[Floats], Floats], point: Floats) -> tuple[Floats, Pullback]:
    """A function's values, and the map from weights on them to the gradient of their weighted sum."""
    pullback, values = make_vjp(function)(point)
    return values, pullback


def plain(traced: Floats) -> Floats:
    """The numbers themselves, for work that the gradient does not follow."""
    return getval(traced)


@primitive
def derived(argument: Floats, values: Floats, pullback: Pullback) -> Floats:
    """`values`, as a function of the argument whose derivative has been worked out by hand."""
    return values


defvjp(derived, lambda result, argument, values, pullback: pullback)


def with_slopes(argument: Floats, values: Floats, slopes: Floats) -> Floats:
    return derived(argument, values, lambda weights: weights * slopes)


def clipped(argument: Floats, least: float, most: float) -> Floats:
    numbers = plain(argument)
    values = numbers.clip(least, most)
    return with_slopes(argument, values, values == numbers)


def matrix_of(rows: ArrayLike, columns: ArrayLike, entries: ArrayLike, shape: tuple[int, int]) -> sparse.csr_array:
    """Entries in the same place add up. One number may stand for all of them."""
    places = np.asarray(rows, dtype=np.intp), np.asarray(columns, dtype=np.intp)
    numbers = np.broadcast_to(np.asarray(entries, dtype=float), places[0].shape)
    return sparse.csr_array((numbers, places), shape=shape)


def picking(rows: ArrayLike, count: int) -> sparse.csr_array:
    """The matrix that takes these rows out of so many."""
    picked = np.asarray(rows, dtype=np.intp)
    return matrix_of(np.arange(len(picked)), picked, 1, (len(picked), count))


class Affine:
    """x -> matrix x + offset, with a sparse matrix."""

    def __init__(self, matrix: sparse.sparray, offset: Floats | None = None) -> None:
        self.matrix = sparse.csr_array(matrix)
        self._offset = offset.reshape(-1, 1) if offset is not None and offset.any() else None

    @classmethod
    def of_augmented(cls, matrix: sparse.sparray) -> "Affine":
        """The last column is the offset."""
        columns = sparse.csc_array(matrix)
        return cls(columns[:, :-1], columns[:, -1:].toarray())

    @cached_property
    def _transposed(self) -> sparse.csr_array:
        return sparse.csr_array(self.matrix.T)

    def __call__(self, x: Floats) -> Floats:
        values = self.matrix @ plain(x)
        if self._offset is not None:
            values += self._offset
        return derived(x, values, lambda weights: self._transposed @ weights)
