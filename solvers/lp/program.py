"""A linear program with rational data."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from minimax.games.model.expressions import Expression
from minimax.games.values.numbers import Exact

#: Floats in a solver's proposal, and rationals once it has been decided.
Scalar = TypeVar("Scalar", float, Exact)
Floats = NDArray[np.float64]


class LinearProgram:
    """Minimise cost . x subject to rows `a . x <= b` or `a . x = b`. A column is non-negative unless it is free."""

    def __init__(self) -> None:
        self.cost: list[Exact] = []
        self.free: list[bool] = []
        self.rows: list[Mapping[int, Exact]] = []
        self.bound: list[Exact] = []
        self.equal: list[bool] = []

    @property
    def entries(self) -> int:
        """The size of the matrix; at least 1."""
        return sum(map(len, self.rows)) + 1

    def head(self, columns: int, rows: int) -> "LinearProgram":
        """A program of the first columns and rows, which it shares with this one."""
        part = LinearProgram()
        part.cost = self.cost[:columns]
        part.free = self.free[:columns]
        part.rows = self.rows[:rows]
        part.bound = self.bound[:rows]
        part.equal = self.equal[:rows]
        return part

    def column(self, cost: Exact = 0, free: bool = False) -> int:
        self.cost.append(cost)
        self.free.append(free)
        return len(self.cost) - 1

    def columns(self, count: int, free: bool = False) -> range:
        first = len(self.cost)
        self.cost += [0] * count
        self.free += [free] * count
        return range(first, first + count)

    def row(self, terms: Mapping[int, Exact], bound: Exact = 0, equal: bool = False) -> int:
        self.rows.append(terms)
        self.bound.append(bound)
        self.equal.append(equal)
        return len(self.rows) - 1


@dataclass
class Basis:
    """The basic columns, and equally many rows that hold with equality."""

    columns: list[int]
    rows: list[int]


@dataclass
class Solution(Generic[Scalar]):
    """Column values, and row multipliers with the sign that makes those of inequalities non-negative."""

    values: list[Scalar]
    multipliers: list[Scalar]
    objective: Scalar
    basis: Basis | None = None


class Cone(NamedTuple):
    kind: str
    parameter: float
    entries: list[Expression]
