"""Choosing the solver for a model, and keeping what it has proved when time runs out."""

from collections.abc import Callable
from typing import Any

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
from minimax.solvers.checker.finite import FiniteChecker
from minimax.solvers.checker.fractional import FractionalChecker
from minimax.solvers.finite.deterministic import deterministic_ratio, has_positive_opt, write_adversary
from minimax.solvers.finite.sandwich import Sandwich
from minimax.solvers.fractional.online import FractionalSolver, all_optima


class Stopped(KeyboardInterrupt):
    """Ctrl-C, with the bounds so far."""

    def __init__(self, solved: Solved) -> None:
        super().__init__()
        self.solved = solved


def solve_within(game: Problem, model: str, grid: int | None, symmetry: bool, budget: Budget) -> Solved:
    source, optima = None, {}
    arena: Positions | FractionalRules
    if model != "fractional":
        arena = Positions(integral_rules(game, symmetry, budget))
    elif grid is None:
        arena = fractional_rules(game, symmetry, budget)
    else:
        source = grid_source(game, symmetry, budget)
        values, optima["optima"] = all_optima(source)
        if not source.smooth:
            FractionalChecker(source).check_optima(optima["optima"])
        arena = Positions(grid_rules(source, grid, values, symmetry))
    bounds = Bounds(arena.adversary.sign)
    solver, run = _solver(arena, model, bounds)

    def solved() -> Solved:
        proof = bounds.proof() | ({"optima": solver.optima} if isinstance(solver, FractionalSolver) else optima)
        numerical = (arena.rules if isinstance(arena, Positions) else arena).smooth
        deterministic = getattr(solver, "deterministic", None)
        if model == "deterministic" and game.horizon == INF and bounds.met:
            deterministic = bounds.achieved
        return Solved(
            game,
            model,
            grid,
            proof,
            arena,
            numerical=numerical,
            deterministic=deterministic,
            note=bounds.note,
            source=source,
        )

    try:
        run()
    except (OutOfTime, KeyboardInterrupt) as stop:
        if bounds.empty:
            raise
        if isinstance(stop, KeyboardInterrupt):
            bounds.note = "interrupted"
            raise Stopped(solved()) from None
        bounds.note = "the time limit passed"
    except (LimitError, SolverError) as error:
        if not bounds.two_sided:
            raise
        bounds.note = str(error)
    if bounds.met and bounds.achieved == 0 and game.sense == "min" and not bounds.note:
        bounds.note = _why_zero(arena, solver)
    return solved()


def _why_zero(arena: Positions | FractionalRules, solver: Any) -> str:
    if isinstance(arena, Positions):
        trivial = arena.adversary.horizon < INF and not has_positive_opt(arena)
    else:
        trivial = not any(solver.inputs.values())
    if trivial:
        return "OPT is 0 on every input, so every ratio holds; a longer horizon may give OPT something to pay"
    return "an algorithm can stay within the additive constant on every input, so every ratio holds"


def _solver(arena: Positions | FractionalRules, model: str, bounds: Bounds) -> tuple[Any, Callable[[], None]]:
    if isinstance(arena, FractionalRules):
        fractional = FractionalSolver(arena, bounds)
        return fractional, fractional.close
    if arena.adversary.horizon == INF:
        from minimax.solvers.unbounded.memory_program import UnboundedSolver

        unbounded = UnboundedSolver(arena, bounds)
        return unbounded, unbounded.close_deterministic if model == "deterministic" else unbounded.close
    if model == "deterministic":
        return None, lambda: _deterministic(arena, bounds)
    sandwich = Sandwich(arena, bounds)
    return sandwich, sandwich.close


def _deterministic(positions: Positions, bounds: Bounds) -> None:
    (ratio, turns), checker = deterministic_ratio(positions), FiniteChecker(positions)
    bounds.achieve(ratio, {"strategy": []}, checker.check_strategy)
    if turns:
        bounds.force(ratio, {"adversary": write_adversary(positions, turns)}, checker.check_adversary)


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
    proof = {"lower": repr(ratio), "upper": repr(ratio), "prior": prior}
    note = "the textbook program is solved in floating point; the default backend proves its result"
    return Solved(game, model, grid, proof, Positions(rules), numerical=True, note=note)
