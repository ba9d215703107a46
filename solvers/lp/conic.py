"""The one module that talks to Clarabel: programs with cones, and least-norm points. Results are numerical."""

import threading
from collections.abc import Sequence
from functools import partial

import clarabel
import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import splu

from minimax.games.background import in_background
from minimax.games.budget import Budget
from minimax.games.errors import SolverError
from minimax.solvers.lp.floats import FloatProgram
from minimax.solvers.lp.highs import NoOptimum
from minimax.solvers.lp.program import Cone, Floats, LinearProgram, Solution


def _clarabel(
    hessian: sparse.sparray, cost: Floats, matrix: sparse.sparray, bound: Floats, cones: list[object], budget: Budget
) -> clarabel.DefaultSolution:
    status = ""
    cancelled = threading.Event()

    def solve(settings: clarabel.DefaultSettings) -> clarabel.DefaultSolution:
        solver = clarabel.DefaultSolver(hessian, cost, matrix.tocsc(), bound, cones, settings)
        solver.set_termination_callback(lambda _: cancelled.is_set())
        return solver.solve()

    # The tightest tolerance can stall on a degenerate program; a looser one with shorter steps then gets through.
    # With exponential cones, it may be Clarabel's own rescaling that stalls it.
    for tolerance, step, rescale in ((1e-12, 0.99, True), (1e-10, 0.9, True), (1e-8, 0.7, True), (1e-8, 0.8, False)):
        settings = clarabel.DefaultSettings()
        settings.equilibrate_enable = rescale
        settings.verbose = False
        settings.max_step_fraction = step
        settings.max_iter = 400
        settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = tolerance
        settings.reduced_tol_gap_abs = settings.reduced_tol_gap_rel = settings.reduced_tol_feas = 100 * tolerance
        solution = in_background(partial(solve, settings), cancelled.set, budget, "conic program")
        status = str(solution.status)
        if status in ("Solved", "AlmostSolved"):
            return solution
    if "Infeasible" in status:
        raise NoOptimum(f"Clarabel found no optimum: {status}")
    raise SolverError(f"Clarabel gave up: {status}")


def _arrays(
    program: LinearProgram, cones: Sequence[Cone], noise: float = 0
) -> tuple[FloatProgram, sparse.sparray, Floats, NDArray[np.intp], list[object]]:
    """Clarabel's form A x + s = b: equalities, inequalities, signs of the columns, then the cones."""
    full = LinearProgram()
    full.cost = program.cost
    full.free = program.free
    order = sorted(range(len(program.rows)), key=lambda row: not program.equal[row])
    for row in order:
        full.row(program.rows[row], program.bound[row])
    for column in np.flatnonzero(np.logical_not(program.free)).tolist():
        full.row({column: -1})
    equalities = sum(program.equal)
    groups = list(range(len(full.rows)))
    kinds = [clarabel.ZeroConeT(equalities), clarabel.NonnegativeConeT(len(full.rows) - equalities)]
    for kind, parameter, entries in cones:
        groups += [len(full.rows)] * len(entries)
        for entry in entries:
            full.row((-entry).linear, entry.constant)
        if kind == "second":
            kinds.append(clarabel.SecondOrderConeT(len(entries)))
        else:
            kinds.append(clarabel.PowerConeT(parameter) if kind == "power" else clarabel.ExponentialConeT())
    data = FloatProgram(full, True, np.array(groups, dtype=int), noise)
    matrix = sparse.csr_array((data.values, data.columns, data.starts), shape=(len(full.rows), len(full.cost)))
    return data, matrix, data.bound, np.argsort(order), kinds


def solve_conic(program: LinearProgram, cones: Sequence[Cone], budget: Budget) -> Solution[float]:
    data, matrix, bound, places, kinds = _arrays(program, cones)
    found = _clarabel(sparse.csc_array((len(data.cost),) * 2), data.cost, matrix, bound, kinds, budget)
    solution = data.solution(np.array(found.x), np.array(found.z))
    solution.multipliers = [solution.multipliers[place] for place in places]
    return solution


def least_norm(program: LinearProgram, measured: Sequence[int], budget: Budget, noise: float) -> list[float]:
    """The feasible point whose measured columns have the least Euclidean norm."""
    data, matrix, bound, _, kinds = _arrays(program, [], noise)
    units = np.array(data.solution(np.ones(matrix.shape[1]), 0 * bound).values)
    weights = np.zeros(matrix.shape[1])
    weights[list(measured)] = units[list(measured)] ** 2
    weights /= weights.max(initial=0) or 1
    # The slight weight on the other columns keeps the unbounded ones from running off, which would mask residuals.
    found = _clarabel(sparse.diags_array(weights + 1e-9, format="csc"), 0 * weights, matrix, bound, kinds, budget)
    rough = np.array(found.x)
    equalities = sum(program.equal)
    active = np.array(found.z) > np.array(found.s)
    active[:equalities] = True

    def violation(point: Floats) -> float:
        excess = matrix @ point - bound
        return float(max(excess.max(initial=0), -excess[:equalities].min(initial=0)))

    # An interior point is only good to the square root of its tolerance; the rows it makes tight pin the rest down.
    for _ in range(5):
        point = _on_face(matrix[active], bound[active], weights, rough)
        if violation(point) < 1e-10:
            rough = point if weights @ point**2 <= weights @ rough**2 * (1 + 1e-9) + 1e-9 else rough
            break
        active |= matrix @ point - bound > 1e-10
    if violation(rough) > 1e-6:
        raise SolverError("Clarabel's least-norm optimum is infeasible; --tie-break vertex avoids it")
    return [float(value) for value in rough * units]


def _on_face(matrix: sparse.sparray, bound: Floats, weights: Floats, start: Floats) -> Floats:
    """Minimise the weighted norm subject to matrix x = bound, by refining a regularised solve from `start`."""
    exact = sparse.block_array([[sparse.diags_array(weights), matrix.T], [matrix, None]], format="csc")
    shift = sparse.diags_array(np.concatenate([np.full(len(start), 1e-7), np.full(len(bound), -1e-7)]))
    factors = splu(sparse.csc_array(exact + shift))
    point = np.concatenate([start, 0 * bound])
    right = np.concatenate([0 * start, bound])
    for _ in range(8):
        point += factors.solve(right - exact @ point)
    return np.asarray(point[: len(start)])
