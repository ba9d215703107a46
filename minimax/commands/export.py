"""`export`: a game for other tools."""

from pathlib import Path

from minimax.core.engines import solve_within
from minimax.core.models import (
    begin,
    choose_model,
    fractional_rules,
    grid_rules,
    grid_source,
    integral_rules,
    require_horizon,
)
from minimax.drawing.graphviz import dot
from minimax.files.efg import ExtensiveForm
from minimax.files.games import GameLike, load_game
from minimax.files.text import PathLike, require_writable, write_text
from minimax.games.budget import MAX_SIZE, Budget
from minimax.games.errors import InputError, unknown
from minimax.games.graph.positions import Positions
from minimax.games.graph.prefixes import estimate_prefixes
from minimax.games.model.game import Problem, is_vouched
from minimax.results.result import Result
from minimax.results.written import Written
from minimax.solvers.finite.request_tree import RequestTree
from minimax.solvers.finite.sequence_form import SequenceForm
from minimax.solvers.fractional.online import OnlineProgram, admitted, all_optima
from minimax.solvers.lp import highs
from minimax.solvers.lp.program import LinearProgram
from minimax.text import wording

FORMATS = ("efg", "mps", "lp", "dot", "csv")


def export(
    game: GameLike,
    /,
    out: PathLike,
    *,
    model: str | None = None,
    grid: int | None = None,
    symmetry: bool = True,
    time_limit: float | None = None,
    max_size: float = MAX_SIZE,
    progress: bool = False,
    **parameters: object,
) -> Written:
    """Write the game as Gambit .efg, its linear program as .mps or .lp, its solution as Graphviz .dot, or the optimal
    strategy's rules as .csv.
    """
    budget = Budget(max_size, time_limit, progress)
    problem = load_game(game, parameters, budget)
    form = Path(out).suffix.lower().lstrip(".")
    model, grid = choose_model(problem, model, grid)
    if form not in FORMATS:
        raise unknown("file ending", form, FORMATS)
    require_writable(out)
    sign = "the ratio" if problem.sense == "min" else "minus the ratio"
    with begin(problem, budget):
        if form == "dot":
            result = Result(solve_within(problem, model, grid, symmetry, budget))
            write_text(out, dot(result._natural, result._headline()))
            return Written(
                str(out), "the hardest prior's inputs, with the strategy's rules along them", budget.assumptions
            )
        if form == "csv":
            result = Result(solve_within(problem, model, grid, symmetry, budget))
            result.save_rules(out)
            return Written(str(out), f"the strategy's rules. {result._headline()}", budget.assumptions)
        require_horizon(problem, f"the format .{form}")
        if model == "deterministic" or (form == "efg" and model == "fractional" and grid is None):
            raise InputError(
                f"model: .{form} holds the randomized model"
                + (" or a --grid" if form == "efg" else " or the fractional")
            )
        if form == "efg":
            tree = ExtensiveForm(_positions(problem, grid, False, budget))
            write_text(out, "\n".join(tree.lines(wording.game_line(problem))) + "\n")
            return Written(str(out), f"the extensive form; its value for the adversary is {sign}", budget.assumptions)
        program = _program(problem, model, grid, symmetry, budget)
        comment = "*" if form == "mps" else "\\"
        write_text(out, f"{comment} minimax export, version 1: the minimum is {sign}\n{highs.written(program, form)}")
        return Written(
            str(out),
            f"a linear program in {len(program.cost)} variables; the minimum is {sign}",
            budget.assumptions,
        )


def _positions(game: Problem, grid: int | None, symmetry: bool, budget: Budget) -> Positions:
    if grid is None:
        rules = integral_rules(game, symmetry, budget)
    else:
        source = grid_source(game, True, budget)
        rules = grid_rules(source, grid, all_optima(source)[0], symmetry)
    budget.require(estimate_prefixes(rules.adversary) / rules.group.order, "request prefixes")
    return Positions(rules)


def _program(game: Problem, model: str, grid: int | None, symmetry: bool, budget: Budget) -> LinearProgram:
    if model == "fractional" and grid is None:
        rules = fractional_rules(game, symmetry, budget)
        online = OnlineProgram(rules, inputs := admitted(rules, all_optima(rules)[0]))
        if online.lowering.cones:
            raise InputError("a smooth objective has no linear program")
        online.minimax_rows(inputs)
        return online.lowering.program
    # No proof follows an exported program, so it must not lean on the game's hints.
    tree = RequestTree(_positions(game, grid, symmetry, budget), hints=is_vouched(game))
    tree.expand_evenly(float("inf"))
    return SequenceForm(tree).ratio_rows().program
