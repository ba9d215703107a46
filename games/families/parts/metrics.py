"""Finite metrics, as parameters."""

from collections.abc import Sequence, Sized
from itertools import product

from minimax.games.errors import InputError, LimitError
from minimax.games.model.game import Permutation
from minimax.games.values.numbers import Amount
from minimax.games.values.outside import graph_distances, is_graph
from minimax.games.values.readers import non_negative, rows_of

MAX_POINTS = 64


def metric(value: object) -> tuple[tuple[Amount, ...], ...]:
    if is_graph(value) and isinstance(value, Sized) and len(value) > MAX_POINTS:
        raise LimitError(f"the graph has more than {MAX_POINTS} points")
    d = rows_of(non_negative)(graph_distances(value) if is_graph(value) else value)
    points = range(len(d))
    if len(d) != len(d[0]) or len(d) > MAX_POINTS:
        raise InputError(f"must be a square table of distances between at most {MAX_POINTS} points")

    def rounding(excess: Amount) -> str:
        if not 0 < excess < 1e-6 * max(map(max, d)):
            return ""
        return f". It is off by only {float(excess):.1g}, so rounding is the cause: give fractions or whole numbers"

    for i, j in product(points, points):
        if d[i][j] != d[j][i] or (i == j) != (d[i][j] == 0):
            rule = f"d({i},{j}) must equal d({j},{i}), and be 0 just when the points are one"
            raise InputError(f"is no metric: {rule}{rounding(max(d[i][j], d[j][i]) - min(d[i][j], d[j][i]))}")
        for k in points:
            excess = d[i][j] - d[i][k] - d[k][j]
            if excess > 0:
                broken = f"d({i},{j}) > d({i},{k}) + d({k},{j})"
                raise InputError(f"breaks the triangle inequality: {broken}{rounding(excess)}")
    return d


def isometry(distances: Sequence[Sequence[Amount]], permutation: Permutation) -> bool:
    return all(distances[a][b] == distances[i][j] for i, a in enumerate(permutation) for j, b in enumerate(permutation))
