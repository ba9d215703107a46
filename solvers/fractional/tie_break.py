"""Among the optima in hindsight, the one of least Euclidean norm."""

import math
from collections.abc import Mapping, Sequence

from minimax.games.model.expressions import Expression, lift
from minimax.games.values.numbers import Exact, Q
from minimax.solvers.fractional.offline import Batch
from minimax.solvers.lp.conic import least_norm
from minimax.solvers.lp.program import LinearProgram

_HAIR = 1e-9


def least_norm_values(batch: Batch, quantities: Sequence[Expression]) -> list[float]:
    """The values of some affine quantities at the optimum that makes their norm least."""
    source = batch.lowering.program
    face = source.head(len(source.cost), len(source.rows))
    face.cost = [0] * len(face.cost)
    measured = face.columns(len(quantities), free=True)
    for column, quantity in zip(measured, map(lift, quantities)):
        face.row(quantity.linear | {column: -1}, -quantity.constant, equal=True)
    (_fix_cones if batch.lowering.cones else _fix_by_slackness)(batch, face)
    values = least_norm(face, measured, batch.rules.budget, noise=1e-4 if batch.lowering.cones else 0)
    return [values[column] for column in measured]


def _fix_by_slackness(batch: Batch, face: LinearProgram) -> None:
    """The optima are the feasible points that are complementary to one exact dual optimum."""
    reduced = list(batch.lowering.program.cost)
    for row, multiplier in enumerate(batch.solution.multipliers):
        if multiplier:
            face.equal[row] = True
            for column, entry in face.rows[row].items():
                reduced[column] += multiplier * entry
    zero = {column for column, cost in enumerate(reduced) if cost}
    face.rows = [{column: entry for column, entry in row.items() if column not in zero} for row in face.rows]


def _fix_cones(batch: Batch, face: LinearProgram) -> None:
    """The smooth functions are strictly curved, so all optima agree on their arguments.

    The solver's point misses the rows by a hair. Every row is moved to meet it exactly, so the face is never empty.
    """
    source = batch.lowering.program
    point = [0.0 if abs(value) < _HAIR else value for value in map(float, batch.solution.values)]
    point = [value if free else max(0.0, value) for value, free in zip(point, source.free)]

    def reached(terms: Mapping[int, Exact]) -> Exact:
        return Q(math.fsum(float(entry) * point[column] for column, entry in terms.items()))

    for row, terms in enumerate(source.rows):
        if face.equal[row] or reached(terms) > face.bound[row] - _HAIR:
            face.bound[row] = reached(terms)
    for entry in (entry for cone in batch.lowering.cones for entry in cone.entries if entry.linear):
        face.row(entry.linear, reached(entry.linear), equal=True)
    for optimum in batch.optima:
        face.row(optimum.cost.linear, reached(optimum.cost.linear))
