"""The optimal randomized ratio, by closing a sandwich.

The LP on the inputs of a partial tree gives a prior, hence a bound from the adversary's side. A second LP asks for a
strategy that keeps this very ratio and switches to safe play where the tree ends. The tree grows wherever that fails.
"""

import time
from contextlib import suppress
from typing import Any

from minimax.games.errors import CertificateError, OutOfTime, SolverError
from minimax.games.numbers import INF, Exact, Q, near, text
from minimax.games.positions import Positions
from minimax.games.prefixes import estimate_prefixes
from minimax.solvers import highs
from minimax.solvers.bayes import BestReply
from minimax.solvers.bounds import Bounds
from minimax.solvers.checker.finite import FiniteChecker
from minimax.solvers.deterministic import deterministic_ratio
from minimax.solvers.exact import solve_exactly
from minimax.solvers.highs import NoOptimum
from minimax.solvers.program import Solution
from minimax.solvers.request_tree import RequestTree
from minimax.solvers.safe_play import SafePlay
from minimax.solvers.sequence_form import SequenceForm

#: A tree up to this many LP entries is solved whole.
FIRST_TREE = 3000
#: Lazy growth and symmetry leave most prefixes unbuilt, so one counts for little against the size limit.
PREFIX_WEIGHT = 0.01


class Sandwich:
    def __init__(self, positions: Positions, bounds: Bounds) -> None:
        self.positions, self.bounds = positions, bounds
        self.rules, self.budget = positions.rules, positions.rules.budget
        self.checker = FiniteChecker(positions)
        self.deterministic: Exact | None = None
        #: Seconds spent on rational solutions and on checking them.
        self.proof_seconds = 0.0

    def close(self) -> None:
        """Tighten the bounds until they meet, or until the solver can do no more."""
        adversary, bounds = self.positions.adversary, self.bounds
        self.budget.require(estimate_prefixes(adversary) / self.rules.group.order, "request prefixes", PREFIX_WEIGHT)
        self.deterministic = deterministic_ratio(self.positions)[0]
        if self.deterministic != bounds.achieved or self.rules.sign < 0:
            self._achieve(self.deterministic, [])
        if bounds.met and self.rules.sign < 0 and bounds.achieved == INF:
            return
        tree = RequestTree(self.positions)
        tree.expand_evenly(FIRST_TREE)
        while not self._round(tree):
            pass

    def _round(self, tree: RequestTree) -> bool:
        bounds, sign = self.bounds, self.rules.sign
        form = SequenceForm(tree).ratio_rows()
        if sign < 0 and not any(len(form.program.cost) - 1 in form.program.rows[row] for row in form.inputs):
            tree.expand_evenly(2 * tree.size)  # no input with a gain yet, so no bound
            return False
        proposal = None
        try:
            proposal = highs.propose(form.program, self.budget)
        except OutOfTime:
            raise
        except SolverError:
            if self._infinite(tree):
                return True
        try:
            solution = self._exactly(form, proposal)
        except OutOfTime:
            raise
        except SolverError as error:
            if not (isinstance(error, NoOptimum) and self._infinite(tree)):
                self._settle(form, proposal, error)
            return True
        ratio = sign * solution.objective
        self._force(form.prior(solution))
        if tree.complete:
            self._achieve(ratio, form.strategy(solution))
        elif not bounds.met and self._extend(tree, ratio):
            return False
        if not bounds.met:
            bounds.note = "the game's `useful` method leaves out an answer that helps"
        return True

    def _extend(self, tree: RequestTree, ratio: Exact) -> bool:
        """Look for a strategy with this ratio, growing the tree. True if the ratio turns out to be out of reach."""
        play, grown = SafePlay(self.positions, ratio), False
        while True:
            form = SequenceForm(tree).sandwich_rows(play)
            try:
                solution = highs.propose(form.program, self.budget)
            except NoOptimum:
                if grown:
                    return True
                solution = self._exactly(form, None)
            short = [end for column, end in form.shortfalls.items() if solution.values[column] > 1e-7]
            if not short:
                try:
                    solution = self._exactly(form, solution)
                except NoOptimum:
                    return True
                short = [end for column, end in form.shortfalls.items() if solution.values[column]]
            if not short:
                self._achieve(ratio, form.strategy(solution))
                return False
            for node, request in short:
                tree.expand(node, request)
            grown = True

    def _exactly(self, form: SequenceForm, proposal: Solution | None) -> Solution:
        started = time.perf_counter()
        solution = solve_exactly(form.program, self.budget, proposal)
        self.proof_seconds += time.perf_counter() - started
        return solution

    def _infinite(self, tree: RequestTree) -> bool:
        """Whether the inputs with OPT = 0 already cost every algorithm too much."""
        form = SequenceForm(tree).zero_opt_rows()
        solution = self._exactly(form, None)
        if solution.objective > 0:
            self._force(form.prior(solution))
        return bool(solution.objective > 0)

    def _settle(self, form: SequenceForm, proposal: Solution | None, error: SolverError) -> None:
        """Without an exact basis, round the proposal: any prior and any strategy still prove something."""
        if proposal is None:
            raise error
        self.bounds.note = str(error)

        def rounded(value: float) -> Exact:
            return near(value, 1e-9) if value > 1e-9 else 0

        self._force(form.prior(proposal, rounded))
        strategy = form.strategy(proposal, rounded)
        for margin in (0, Q(1, 10**8), Q(1, 10**5), Q(1, 10**2)):
            with suppress(CertificateError):
                return self._achieve(self.bounds.forced * (1 + self.rules.sign * margin), strategy)

    def _force(self, prior: dict[tuple[int, ...], Exact]) -> None:
        if prior:
            started, name = time.perf_counter(), self.rules.adversary.requests.label
            entries = [{"sequence": [name(r) for r in history], "probability": text(p)} for history, p in prior.items()]
            self.bounds.force(BestReply(self.rules, prior).ratio, {"prior": entries}, self.checker.check_prior)
            self.proof_seconds += time.perf_counter() - started

    def _achieve(self, ratio: Exact, strategy: list[dict[str, Any]]) -> None:
        started = time.perf_counter()
        self.bounds.achieve(ratio, {"strategy": strategy}, self.checker.check_strategy)
        self.proof_seconds += time.perf_counter() - started
