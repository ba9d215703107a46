"""Among the optima in hindsight, the one of least Euclidean norm."""

from collections.abc import Sequence

from minimax.games.expressions import Expression, lift
from minimax.solvers.conic import least_norm
from minimax.solvers.offline import Batch
from minimax.solvers.program import LinearProgram


def least_norm_values(batch: Batch, quantities: Sequence[Expression]) -> list[float]:
    """The values of some affine quantities at the optimum that makes their norm least."""
    source = batch.lowering.program
    face = source.head(len(source.cost), len(source.rows))
    face.cost = [0] * len(face.cost)
    measured = face.columns(len(quantities), free=True)
    for column, quantity in zip(measured, map(lift, quantities)):
        face.row(quantity.linear | {column: -1}, -quantity.constant, equal=True)
    (_fix_cones if batch.lowering.cones else _fix_by_slackness)(batch, face)
    values = least_norm(face, measured, batch.rules.budget)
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
    """The smooth functions are strictly curved, so all optima agree on their arguments, up to the solver's accuracy."""
    values = batch.solution.values

    def cap(affine: Expression, size: float) -> None:
        if affine.linear:
            face.row(affine.linear, affine.value(values) - affine.constant + 2e-8 * size)

    for cone in batch.lowering.cones:
        size = max(abs(float(entry.value(values))) for entry in cone.entries)
        for entry in cone.entries:
            cap(entry, size)
            cap(-entry, size)
    for optimum in batch.optima:
        cap(optimum.cost, 10 * float(optimum.value))
