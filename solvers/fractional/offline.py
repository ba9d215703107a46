"""Fractional optima in hindsight, many inputs to one program."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from minimax.games.budget import Budget
from minimax.games.errors import InputError
from minimax.games.graph.fractional_rules import FractionalRules, Round
from minimax.games.model.expressions import Expression
from minimax.games.values.numbers import Exact, Q, near, text
from minimax.solvers.fractional.lowering import Lowering, Step
from minimax.solvers.lp.exact_simplex import solve_exactly
from minimax.solvers.lp.highs import NoOptimum
from minimax.solvers.lp.program import Solution

#: Rounds per program: enough to spread the solver's set-up, few enough to keep its work linear.
BATCH = 600


def optimise(lowering: Lowering, budget: Budget) -> Solution:
    """Exactly if the program is linear, numerically if it has cones."""
    if not lowering.cones:
        return solve_exactly(lowering.program, budget)
    from minimax.solvers.lp.conic import solve_conic

    return solve_conic(lowering.program, lowering.cones, budget)


def written(step: Step, solution: Solution, scale: Exact = 1) -> dict[str, list[str]]:
    """A round's multipliers as a certificate holds them."""
    groups: dict[str, Sequence[int | None]] = {
        "constraints": step.constraint_rows,
        "cost": step.cost_rows,
        "objective": step.objective_rows,
    }
    return {
        name: ["0" if row is None else text(solution.multipliers[row] * scale) for row in rows]
        for name, rows in groups.items()
        if rows
    }


def answer_of(step: Step, values: Sequence[Any]) -> list[Exact]:
    """A round's answer in a solution; a numerical one is cut back to [0, 1]."""
    entries = [entry.value(values) for entry in step.answer]
    return [Q(min(1.0, max(0.0, entry))) if isinstance(entry, float) else entry for entry in entries]


@dataclass
class Optimum:
    history: tuple[int, ...]
    rounds: list[Round]
    steps: list[Step]
    cost: Expression
    #: OPT, unsigned.
    value: Exact = 0


class Batch:
    """The offline programs of some inputs, side by side in one program, and its solution."""

    def __init__(self, rules: FractionalRules, histories: Sequence[tuple[int, ...]]) -> None:
        self.rules, self.lowering = rules, Lowering()
        self.optima = [self._add(history) for history in histories]
        try:
            self.solution = optimise(self.lowering, rules.budget)
        except NoOptimum:
            if len(histories) > 1:
                for history in sorted(histories, key=len):
                    Batch(rules, [history])
                raise
            raise InputError(
                f"no feasible answer, even in hindsight (history: {rules.adversary.spell(histories[0])})"
            ) from None
        for optimum in self.optima:
            total = rules.total(optimum.rounds, self.answers(optimum), 1e-6 if self.lowering.cones else 0)
            if total is None:
                raise NoOptimum(f"the solver's optimum for {rules.adversary.spell(optimum.history)} is infeasible")
            optimum.value = near(float(rules.sign * total), 1e-9) if self.lowering.cones else rules.sign * total
            if optimum.value < 0:
                raise InputError(f"OPT is negative (history: {rules.adversary.spell(optimum.history)})")

    def _add(self, history: tuple[int, ...]) -> Optimum:
        self.rules.budget.tick("optima in hindsight")
        lowering, rounds = self.lowering, self.rules.path(history)
        state, steps = [Expression(entry) for entry in self.rules.initial], []
        for round_ in rounds:
            steps.append(lowering.step(round_, state))
            state = steps[-1].state
        parts = [lowering.bound(self.rules.objective, state, steps[-1].objective_rows), *(step.cost for step in steps)]
        cost = lowering.bound(Expression(0, dict.fromkeys(range(len(parts)), 1)), parts, [])
        lowering.minimise(cost)
        return Optimum(history, rounds, steps, cost)

    def answers(self, optimum: Optimum) -> list[list[Exact]]:
        return [answer_of(step, self.solution.values) for step in optimum.steps]

    def proof(self, optimum: Optimum) -> dict[str, Any]:
        """Answers that attain the optimum, and multipliers that show none does better."""
        return {
            "sequence": self.rules.adversary.labels(optimum.history),
            "answers": [list(map(text, answer)) for answer in self.answers(optimum)],
            "multipliers": [written(step, self.solution) for step in optimum.steps],
        }


def batches(rules: FractionalRules, histories: Sequence[tuple[int, ...]]) -> Iterator[Batch]:
    rules.budget.require(sum(map(len, histories)), "rounds of offline optima", 10)
    pending: list[tuple[int, ...]] = []
    for number, history in enumerate(histories, 1):
        pending.append(history)
        if number == len(histories) or sum(map(len, pending)) >= BATCH:
            yield Batch(rules, pending)
            pending = []
