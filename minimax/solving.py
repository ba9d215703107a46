"""`solve`: choose the solver for a model, and keep what it has proved when time runs out."""

from collections.abc import Callable
from typing import Any

from minimax.files.games import GameLike
from minimax.files.games import game as load_game
from minimax.files.text import PathLike, require_writable
from minimax.games.budget import MAX_SIZE, Budget
from minimax.games.errors import InputError, Interrupted, LimitError, OutOfTime, SolverError, keeping, unknown
from minimax.games.model import Problem
from minimax.games.numbers import INF, near
from minimax.games.positions import Positions
from minimax.games.rounds import FractionalRules
from minimax.models import (
    budget_for,
    choose_model,
    fractional_rules,
    grid_rules,
    grid_source,
    integral_rules,
    require_horizon,
)
from minimax.result import Result
from minimax.solvers.bounds import Bounds, written_prior
from minimax.solvers.checker.finite import FiniteChecker
from minimax.solvers.checker.fractional import FractionalChecker
from minimax.solvers.deterministic import deterministic_ratio, has_positive_opt, write_adversary
from minimax.solvers.fractional import FractionalSolver, all_optima
from minimax.solvers.randomized import Sandwich

BACKENDS = ("highs", "pulp")


def solve(
    game: GameLike,
    /,
    *,
    model: str | None = None,
    grid: int | None = None,
    symmetry: bool = True,
    backend: str = "highs",
    out: PathLike | None = None,
    time_limit: float | None = None,
    max_size: float = MAX_SIZE,
    progress: bool = False,
    **parameters: Any,
) -> Result:
    """The optimal competitive ratio of a game, with its proof.

    `model` is "randomized", "deterministic" or "fractional"; `grid` discretises the last. `out` saves the certificate.
    Other keywords are the game's parameters. On Ctrl-C, the KeyboardInterrupt has the interval so far as `.result`.
    """
    problem = load_game(game, **parameters)
    model, grid = choose_model(problem, model, grid)
    if backend not in BACKENDS:
        raise unknown("backend", backend, BACKENDS)
    if out is not None:
        require_writable(out)
    with budget_for(problem, max_size, time_limit, progress) as budget:
        try:
            if backend == "pulp":
                result = _textbook(problem, model, grid, budget)
            else:
                result = solve_within(problem, model, grid, symmetry, budget)
        except Interrupted as stop:
            budget.release()
            if out is not None and stop.result.status != "numerical":
                with keeping(stop.result):
                    stop.result.save(out)
            raise
    if out is not None:
        with keeping(result):
            result.save(out)
    return result


def solve_within(game: Problem, model: str, grid: int | None, symmetry: bool, budget: Budget) -> Result:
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

    def result() -> Result:
        proof = bounds.proof() | ({"optima": solver.optima} if isinstance(solver, FractionalSolver) else optima)
        numerical = (arena.rules if isinstance(arena, Positions) else arena).smooth
        deterministic = getattr(solver, "deterministic", None)
        if model == "deterministic" and game.horizon == INF and bounds.met:
            deterministic = bounds.achieved
        return Result(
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
            raise Interrupted(result()) from None
        bounds.note = "the time limit passed"
    except (LimitError, SolverError) as error:
        if not bounds.two_sided:
            raise
        bounds.note = str(error)
    if bounds.met and bounds.achieved == 0 and game.sense == "min" and not bounds.note:
        bounds.note = _why_zero(arena, solver)
    return result()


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
        from minimax.solvers.unbounded import UnboundedSolver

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


def _textbook(game: Problem, model: str, grid: int | None, budget: Budget) -> Result:
    from minimax.solvers.textbook import textbook_ratio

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
    return Result(game, model, grid, proof, Positions(rules), numerical=True, note=note)
