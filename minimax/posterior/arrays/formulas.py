"""A fractional game's expressions, for many prefixes at once."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import sparse

from minimax.games.model.expressions import Atom, Expression
from minimax.posterior.arrays.gradients import Affine, picking, plain, with_slopes
from minimax.solvers.lp.program import Floats

#: Keeps a slope finite at 0.
_TINY = 1e-12
_NEWTON_STEPS = 25


class Formula:
    """A vector that depends on x: an affine part, whose last column is the constant, and some multiples of atoms."""

    def __init__(self, linear: sparse.sparray, atoms: Sequence[tuple[sparse.sparray, "_Atoms"]] = ()) -> None:
        self.linear = linear
        self.atoms = atoms

    def __add__(self, other: "Formula") -> "Formula":
        return Formula(self.linear + other.linear, [*self.atoms, *other.atoms])

    def mapped(self, matrix: sparse.sparray) -> "Formula":
        return Formula(matrix @ self.linear, [(matrix @ factors, atoms) for factors, atoms in self.atoms])

    @cached_property
    def _maps(self) -> list[Affine]:
        return [Affine.of_augmented(self.linear), *(Affine(factors) for factors, _ in self.atoms)]

    def __call__(self, x: Floats) -> Floats:
        total = self._maps[0](x)
        for factors, (_, atoms) in zip(self._maps[1:], self.atoms):
            total = total + factors(atoms(x))
        return total


def formula_of(expression: Expression, variables: Sequence[sparse.sparray], ones: sparse.sparray) -> Formula:
    """Each variable is a matrix with a row for each prefix, and so is the constant 1."""
    linear = float(expression.constant) * ones
    for variable, coefficient in expression.linear.items():
        linear = linear + float(coefficient) * variables[variable]
    same = sparse.eye_array(ones.shape[0], format="csr")
    atoms = [(float(factor) * same, _Atoms(atom, variables, ones)) for factor, atom in expression.atoms]
    return Formula(linear, atoms)


class _Atoms:
    def __init__(self, atom: Atom, variables: Sequence[sparse.sparray], ones: sparse.sparray) -> None:
        self._atom = atom
        self._count = count = ones.shape[0]
        rows = count * len(atom.terms)
        stacked = [
            formula_of(term, variables, ones).mapped(picking(first + np.arange(count), rows).T)
            for first, term in zip(range(0, rows, count), atom.terms)
        ]
        self._terms = sum(stacked[1:], stacked[0])

    def __call__(self, x: Floats) -> Floats:
        terms = self._terms(x).reshape(len(self._atom.terms), self._count, -1)
        return with_slopes(terms, *_values_and_slopes(self._atom, plain(terms)))


def _values_and_slopes(atom: Atom, terms: Floats) -> tuple[Floats, Floats]:
    """The terms lie along the first axis."""
    parameter = float(atom.parameter)
    if atom.kind == "top":
        return _largest(terms, int(parameter))
    sizes = np.maximum(terms, _TINY)
    if atom.kind == "log1p":
        return np.log1p(sizes[0]), 1 / (1 + sizes)
    if atom.kind == "power":
        return sizes[0] ** parameter, parameter * sizes ** (parameter - 1)
    weights = np.array([*map(float, atom.weights)]).reshape(-1, 1, 1)
    largest = sizes.max(axis=0)
    if atom.kind == "lp":
        norm = largest * (weights * (sizes / largest) ** parameter).sum(axis=0) ** (1 / parameter)
        return norm, weights * (sizes / norm) ** (parameter - 1)
    # The Orlicz norm is 1/rate, where the sum of w (exp(rate * size) - 1) is 1. Newton's method falls towards that.
    rate = (np.log1p(1 / weights) / sizes).min(axis=0)
    for _ in range(_NEWTON_STEPS):
        grown = weights * np.exp(rate * sizes)
        rate = rate - ((grown - weights).sum(axis=0) - 1) / (grown * sizes).sum(axis=0)
    return 1 / rate, grown / (rate * grown * sizes).sum(axis=0)


def _largest(terms: Floats, count: int) -> tuple[Floats, Floats]:
    """The sum of so many largest terms. Those that tie for the last places share them."""
    last = terms.max(axis=0) if count == 1 else np.sort(terms, axis=0)[-count]
    tied = terms == last
    if count == 1:
        return last, tied / tied.sum(axis=0)
    above = terms > last
    shares = above + tied * ((count - above.sum(axis=0)) / tied.sum(axis=0))
    return (shares * terms).sum(axis=0), shares
