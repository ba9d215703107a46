"""Choosing the solver for a model, and keeping what it has proved when time runs out."""

from minimax.core.models import (
    fractional_rules,
    grid_rules,
    grid_source,
    integral_rules,
    require_horizon,
)
from minimax.core.solved import Solved
from minimax.games.budget import Budget
from minimax.games.errors import InputError, LimitError, OutOfTime, SolverError
from minimax.games.graph.fractional_rules import FractionalRules
from minimax.games.graph.positions import Positions
from minimax.games.model.game import Problem
from minimax.games.values.numbers import INF, near
from minimax.solvers.bounds import Bounds, written_prior
from minimax.solvers.checker.fractional import FractionalChecker
from minimax.solvers.checker.integral import Checker
from minimax.solvers.finite.deterministic import deterministic_ratio, has_positive_opt
from minimax.solvers.finite.randomized import solve_randomized
from minimax.solvers.fractional.minimax_ratio import FractionalSolver
from minimax.solvers.fractional.online import all_optima
from minimax.solvers.proof import Proof


class Stopped(KeyboardInterrupt):
    """Ctrl-C, with the bounds so far."""

    def __init__(self, solved: Solved) -> None:
        super().__init__()
        self.solved = solved


def solve_within(game: Problem, model: str, grid: int | None, symmetry: bool, budget: Budget, gap: float = 0) -> Solved:
    source, bounds = None, Bounds(1 if game.sense == "min" else -1, budget, gap)
    arena: Positions | FractionalRules
    if model != "fractional":
        arena = Positions(integral_rules(game, symmetry, budget))
    elif grid is None:
        arena = fractional_rules(game, symmetry, budget)
    else:
        source = grid_source(game, symmetry, budget)
        values, bounds.optima = all_optima(source)
        if not source.smooth:
            FractionalChecker(source).check_optima(bounds.optima)
        arena = Positions(grid_rules(source, grid, values, symmetry))

    def solved() -> Solved:
        smooth = (arena.rules if isinstance(arena, Positions) else arena).smooth
        return Solved(
            game, model, grid, bounds.proof(), arena,
            numerical=smooth, deterministic=bounds.deterministic, note=bounds.note, source=source,
        )  # fmt: skip

    try:
        _run(arena, model == "deterministic", bounds)
    except (OutOfTime, KeyboardInterrupt) as stop:
        if bounds.empty:
            raise
        if isinstance(stop, KeyboardInterrupt):
            bounds.note = "interrupted"
            raise Stopped(solved()) from None
        bounds.note = "the time limit passed"
    except (LimitError, SolverError) as error:
        if not bounds.has_prior:
            raise
        bounds.note = str(error)
    if bounds.settled:
        bounds.note = "" if bounds.met else "the bounds are within the gap that was asked for"
    if bounds.met and bounds.achieved == 0 and game.sense == "min" and not bounds.note:
        bounds.note = _why_zero(arena)
    return solved()


def _why_zero(arena: Positions | FractionalRules) -> str:
    # Against OPT itself, no algorithm pays less: only the constant, or a benchmark, lets it off.
    excused = arena.adversary.additive or arena.adversary.has_benchmark
    if excused and (not isinstance(arena, Positions) or has_positive_opt(arena)):
        return "an algorithm can stay within the additive constant on every input, so every ratio holds"
    return "OPT is 0 on every input, so every ratio holds; a longer horizon may give OPT something to pay"


def _run(arena: Positions | FractionalRules, deterministic: bool, bounds: Bounds) -> None:
    if isinstance(arena, FractionalRules):
        FractionalSolver(arena, bounds).close()
    elif arena.adversary.horizon == INF:
        from minimax.solvers.unbounded.memory_program import UnboundedSolver

        solver = UnboundedSolver(arena, bounds)
        solver.close_deterministic() if deterministic else solver.close()
    elif deterministic:
        (ratio, turns), checker = deterministic_ratio(arena), Checker(arena)
        bounds.achieve(ratio, Proof(strategy=[]), checker.check_strategy)
        if turns:
            bounds.force(ratio, Proof(adversary=turns), checker.check_adversary)
    else:
        solve_randomized(arena, bounds)


def solve_by_textbook(game: Problem, model: str, grid: int | None, budget: Budget) -> Solved:
    from minimax.solvers.finite.textbook import textbook_ratio

    require_horizon(game, "the textbook program")
    if model == "randomized":
        rules = integral_rules(game, False, budget)
    elif grid is not None:
        source = fractional_rules(game, False, budget)
        rules = grid_rules(source, grid, all_optima(source)[0], False)
    else:
        raise InputError("backend: pulp solves the randomized model and grids only")
    ratio, weights = textbook_ratio(rules)
    total = sum(weights.values())
    prior = written_prior(rules.adversary, {history: near(w / total, 1e-9) for history, w in weights.items()})
    proof = Proof(ratio, ratio, prior=prior)
    note = "the textbook program is solved in floating point; the default backend proves its result"
    return Solved(game, model, grid, proof, Positions(rules), numerical=True, note=note)
