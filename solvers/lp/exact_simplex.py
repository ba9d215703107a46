"""Exact optima of linear programs: HiGHS proposes a basis, rational arithmetic decides and, if need be, pivots."""

from collections.abc import Mapping

from minimax.games.budget import Budget
from minimax.games.errors import OutOfTime, SolverError
from minimax.games.values.numbers import Exact, Q, size_of
from minimax.solvers.lp import highs
from minimax.solvers.lp.elimination import Factors, Singular
from minimax.solvers.lp.highs import NoOptimum
from minimax.solvers.lp.program import Basis, LinearProgram, Solution

#: Matrix entries that exact pivoting may visit before it gives up; about half a minute.
PIVOT_WORK = 40_000_000
#: Rounds of iterative refinement (Gleixner, Steffy and Wolter) before exact pivoting takes over.
REFINEMENTS = 8


def solve_exactly(
    program: LinearProgram, budget: Budget, proposal: Solution[float] | None = None, cyclic: bool = False
) -> Solution[Exact]:
    """An exactly optimal primal and dual solution. NoOptimum from here is proved, not HiGHS's opinion."""
    start, failure = Basis([], []), ""
    # On a tree the simplex method is fastest; on a large graph with cycles it stalls.
    method = "ipx" if cyclic and len(program.rows) > 5000 else "simplex"
    for careful in (False, True):
        try:
            if careful or proposal is None:
                proposal = highs.propose(program, budget, method, careful)
            if proposal.basis is not None:
                basis: Basis | None = proposal.basis
                for attempt in range(REFINEMENTS):
                    if basis is None:
                        break
                    vertex, start = _Vertex(program, basis, budget, repairing=False), basis
                    if not vertex.violated and vertex.entering(first=True) is None:
                        return vertex.solution()
                    basis = highs.refine(
                        program, basis, vertex.values, vertex.reduced, 0.001 ** min(attempt, 2), budget
                    )
        except OutOfTime:
            raise
        except (Singular, OverflowError):
            continue
        except SolverError as error:
            failure = f" ({error})"
    size, stalled = sum(map(len, program.rows)) + 1, 0
    for _ in range(PIVOT_WORK // size):
        vertex = _Vertex(program, start, budget)
        # Bland's rule, which cannot cycle, takes over when the steepest choice stops making progress.
        entering = vertex.entering(first=stalled > 20)
        if entering is None:
            if vertex.violated:
                raise NoOptimum("the linear program is infeasible")
            return vertex.solution()
        start, moved = vertex.pivot(*entering)
        stalled = 0 if moved else stalled + 1
    raise SolverError(f"no exactly optimal basis was found{failure}")


class _Vertex:
    """A basis, solved exactly. Variable j is column j; variable ~i is the slack of row i.

    If `repairing`, then while some variable is out of bounds, the objective is the sum of the violations.
    """

    def __init__(self, program: LinearProgram, basis: Basis, budget: Budget, repairing: bool = True) -> None:
        self.program, self.basis = program, basis
        self.basic, self.tight = set(basis.columns), set(basis.rows)
        matrix = {i: {j: a for j, a in program.rows[i].items() if a and j in self.basic} for i in basis.rows}
        if len(self.basic) != len(self.tight):
            raise Singular
        self.factors = Factors(matrix, budget)
        self.values = self._complete(self.factors.solve({i: program.bound[i] for i in basis.rows}), program.bound)
        self.violated = {
            name: 1 if value > 0 else -1
            for name, value in self.values.items()
            if (value < 0 and (name < 0 or not program.free[name])) or (name < 0 and program.equal[~name])
        }
        cost: dict[int, Exact] = {} if repairing and self.violated else {j: c for j, c in enumerate(program.cost) if c}
        for name, side in self.violated.items() if repairing else ():
            for j, entry in program.rows[~name].items() if name < 0 else [(name, -1)]:
                cost[j] = cost.get(j, 0) - side * entry
        self.duals = self.factors.solve_transposed({j: c for j, c in cost.items() if j in self.basic})
        for i, dual in self.duals.items():
            for j, entry in program.rows[i].items():
                cost[j] = cost.get(j, 0) - dual * entry
        self.reduced = cost | {~i: -dual for i, dual in self.duals.items() if not program.equal[i]}

    def _complete(self, columns: dict[int, Exact], bound: list[Exact]) -> dict[int, Exact]:
        """The columns' non-zero values together with the slacks that they leave in the loose rows."""
        values = dict(columns)
        for i, row in enumerate(self.program.rows):
            if i not in self.tight and (slack := bound[i] - _dot(row, columns)):
                values[~i] = slack
        return values

    def entering(self, first: bool) -> tuple[int, int] | None:
        """A variable whose move improves the objective, and the direction of the move."""
        free = self.program.free
        improving = [name for name, cost in self.reduced.items() if cost < 0 or (cost and name >= 0 and free[name])]
        if not improving:
            return None
        name = min(improving) if first else max(improving, key=lambda candidate: size_of(self.reduced[candidate]))
        return name, 1 if self.reduced[name] < 0 else -1

    def pivot(self, entering: int, direction: int) -> tuple[Basis, bool]:
        program = self.program
        if entering < 0:
            change = self.factors.solve({~entering: -1})
        else:
            change = self.factors.solve({i: -direction * program.rows[i].get(entering, 0) for i in self.tight})
            change[entering] = direction
        limits = []
        for name, rate in self._complete(change, [0] * len(program.rows)).items():
            if name == entering or (name >= 0 and program.free[name]):
                continue
            value = self.values.get(name, 0)
            if value * rate < 0 or (not value and (rate < 0 or (name < 0 and program.equal[~name]))):
                limits.append((-Q(value) / rate, name))
        if not limits:
            raise NoOptimum("the linear program is unbounded")
        step, leaving = min(limits)
        columns = (self.basic | {entering}) - {leaving}
        rows = (self.tight | {~leaving}) - {~entering}
        return Basis(sorted(j for j in columns if j >= 0), sorted(i for i in rows if i >= 0)), step > 0

    def solution(self) -> Solution[Exact]:
        program = self.program
        values = [self.values.get(j, 0) for j in range(len(program.cost))]
        multipliers = [-self.duals.get(i, 0) for i in range(len(program.rows))]
        return Solution(values, multipliers, sum(c * x for c, x in zip(program.cost, values) if c), self.basis)


def _dot(row: Mapping[int, Exact], values: Mapping[int, Exact]) -> Exact:
    return sum([entry * values[j] for j, entry in row.items() if j in values])
