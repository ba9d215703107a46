"""The paper's monotone norms, each with what its theorems say about it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise, permutations, product
from typing import cast

from minimax.games.errors import InputError, LimitError, unknown
from minimax.games.families.parts.set_functions import as_list, submodular
from minimax.games.model.expressions import Quantities, Quantity, function, lift, maximum, top, unknowns
from minimax.games.model.game import Permutation
from minimax.games.values.numbers import INF, Amount, Number, exact
from minimax.games.values.outside import table_of
from minimax.games.values.readers import count, list_of, non_negative, or_infinite, positive, read_fields, rows_of

Table = dict[str, object]
_NAMED = {"l1": 1, "l2": 2, "linf": INF}


@dataclass(frozen=True)
class Norm:
    size: int
    #: The norm of a vector of numbers or of unknowns.
    of: Callable[[Quantities], Quantity]
    #: C such that the norm is C-good, the same for its dual, and p such that it is p-supermodular; None if unknown.
    goodness: float | None
    dual_goodness: float | None
    supermodular: float | None = None

    @property
    def lovasz(self) -> bool:
        """Whether it is the Lovász extension of a submodular function. These are the norms known to be 1-good."""
        return self.goodness == 1

    @property
    def rational(self) -> bool:
        return not lift(self.of(unknowns(self.size))).smooth

    def value(self, vector: Sequence[Number]) -> Number:
        return cast(Number, self.of(vector))  # numbers in, a number out

    def symmetry_test(self) -> Callable[[Permutation], bool]:
        expression = lift(self.of(unknowns(self.size)))
        key = expression.key(range(self.size))
        return lambda permutation: expression.key(permutation) == key

    def on_axes(self) -> list[Number]:
        return [self.value([int(i == j) for j in range(self.size)]) for i in range(self.size)]

    def scaled(self, weights: Sequence[Amount]) -> "Norm":
        """The norm of (w_i x_i). Unequal weights keep an lp norm in its class, and no other."""
        known = len(set(weights)) == 1 or self.supermodular is not None
        return Norm(
            self.size,
            lambda x: self.of([w * entry for w, entry in zip(weights, x)]),
            self.goodness if known else None,
            None,
        )


def read_norm(given: object, size: int) -> tuple[Norm, object]:
    """The norm on vectors of a given length, and its description as plain data."""
    table = table_of(given)
    kind = table.get("kind")
    if not isinstance(kind, str) or kind not in (*_NAMED, *_KINDS):
        raise unknown("kind", kind, [*_NAMED, *_KINDS])
    if kind in _NAMED:
        read_fields(table, weights=(list_of(positive), None))
        norm = _lp(table | {"p": _NAMED[kind]}, size)
    else:
        norm = _KINDS[kind](table, size)
    return norm, kind if len(table) == 1 else table


def _symmetric_goodness(size: int) -> float:
    # The approximation by an ordered norm groups coordinates by powers of two.
    return 2 * (math.log2(size) + 1)


def _one_each(weights: Sequence[Amount] | None, size: int) -> Sequence[Amount]:
    if weights is not None and len(weights) != size:
        raise InputError(f"weights: needs {size} entries, not {len(weights)}")
    return weights or [1] * size


def _lp(table: Table, size: int) -> Norm:
    p, given = read_fields(table, p=or_infinite(positive), weights=(list_of(positive), None))
    weights = _one_each(given, size)
    if p < 1:
        raise InputError("p: must be at least 1")
    if p == INF:
        plain = 1 if len(set(weights)) == 1 else None
        return Norm(size, lambda x: maximum(w * entry for w, entry in zip(weights, x)), plain, plain)
    if p == 1:
        return Norm(size, lambda x: sum(w * entry for w, entry in zip(weights, x)), 1, 1, 1)
    return Norm(size, lambda x: function("lp", x, exact(p), weights), 2, 2, float(p))


def _top_k(table: Table, size: int) -> Norm:
    (k,) = read_fields(table, k=count)
    if k > size:
        raise InputError(f"k: must be at most the number of coordinates, {size}")
    return Norm(size, lambda x: top(k, x), 1, 1)


def _ranked(weights: Sequence[Amount], size: int, falling: bool = True) -> list[Amount]:
    if len(weights) > size or not any(weights):
        raise InputError(f"weights: needs 1 to {size} entries, not all 0")
    if falling and any(a < b for a, b in pairwise(weights)):
        raise InputError("weights: those of an ordered norm must not increase")
    return [*weights, 0]


def _ordered_value(weights: Sequence[Amount], x: Quantities) -> Quantity:
    return sum((a - b) * top(k, x) for k, (a, b) in enumerate(pairwise(weights), 1))


def _ordered(table: Table, size: int) -> Norm:
    weights = _ranked(read_fields(table, weights=list_of(non_negative))[0], size)
    return Norm(size, lambda x: _ordered_value(weights, x), 1, _symmetric_goodness(size))


def _max_top_k(table: Table, size: int) -> Norm:
    weights = _ranked(read_fields(table, weights=list_of(non_negative))[0], size, falling=False)
    return Norm(
        size, lambda x: maximum(w * top(k, x) for k, w in enumerate(weights, 1) if w), _symmetric_goodness(size), 1
    )


def _symmetric(table: Table, size: int) -> Norm:
    rows = [_ranked(row, size) for row in read_fields(table, weights=rows_of(non_negative))[0]]
    goodness = _symmetric_goodness(size)
    return Norm(size, lambda x: maximum(_ordered_value(row, x) for row in rows), goodness, goodness)


def _largest_of(vertices: Sequence[Sequence[Amount]]) -> Callable[[Quantities], Quantity]:
    return lambda x: maximum(sum(a * entry for a, entry in zip(vertex, x)) for vertex in vertices)


def _lovasz(table: Table, size: int) -> Norm:
    (f,) = read_fields(table, f=lambda given: submodular(given, size))
    table["f"] = as_list(f)
    if not all(f[frozenset({i})] for i in range(size)):
        raise InputError("f: must be positive on every non-empty set")
    # The extension is the largest of the greedy vertices of f's base polytope.
    vertices = {
        tuple(f[frozenset(order[: order.index(i) + 1])] - f[frozenset(order[: order.index(i)])] for i in range(size))
        for order in permutations(range(size))
    }
    symmetric = len({(len(subset), value) for subset, value in f.items()}) == size + 1
    return Norm(size, _largest_of(sorted(vertices)), 1, _symmetric_goodness(size) if symmetric else None)


def pieces(given: object, convex: bool) -> list[tuple[Fraction, Fraction]]:
    """(slope, intercept) of each piece of the function through (0, 0) and some points; the last piece goes on."""
    points = rows_of(non_negative)(given)
    if len(points[0]) != 2:
        raise InputError("must be a list of points [x, y]")
    lines = []
    for (x0, y0), (x1, y1) in pairwise(points if points[0] == (0, 0) else [(0, 0), *points]):
        if x1 <= x0:
            raise InputError("the points' x must increase from 0, where the value is 0")
        slope = Fraction(y1 - y0) / (x1 - x0)
        lines.append((slope, y0 - slope * x0))
    slopes = [slope for slope, _ in lines]
    if not any(slopes) or min(slopes) < 0 or slopes != sorted(slopes, reverse=not convex):
        raise InputError(f"the function must be non-decreasing, {'convex' if convex else 'concave'} and not all 0")
    return lines


def _orlicz(table: Table, size: int) -> Norm:
    psi, p, given = read_fields(
        table, psi=(lambda value: value, "power"), p=(positive, 2), weights=(list_of(positive), None)
    )
    weights = _one_each(given, size)
    if psi == "power":
        return _lp({"p": p, "weights": weights}, size)
    if "p" in table:
        raise InputError('p: goes with psi = "power" only')
    if psi == "exp":
        return Norm(size, lambda x: function("exp", x, 1, weights), 2, 2)
    (lines,) = read_fields({"psi": psi}, psi=lambda value: pieces(value, convex=True))
    if len(lines) ** size > 5000:
        raise LimitError(f"psi: {len(lines)} pieces on {size} coordinates give more than 5000 facets")
    # sum w (a x / t + b) <= 1 must hold for every choice of one piece per coordinate.
    facets = {
        tuple(w * a / (1 - sum(v * b for v, (_, b) in zip(weights, choice))) for w, (a, _) in zip(weights, choice))
        for choice in product(lines, repeat=size)
    }
    return Norm(size, _largest_of(sorted(facets)), 2, 2)


_KINDS: dict[str, Callable[[Table, int], Norm]] = {
    "lp": _lp,
    "top-k": _top_k,
    "max-top-k": _max_top_k,
    "ordered": _ordered,
    "symmetric": _symmetric,
    "lovasz": _lovasz,
    "orlicz": _orlicz,
}
