"""`export`: a game, or its optimal strategy, for other tools."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from minimax.commands.call import Call
from minimax.commands.options import InputLike, InputsLike, NumberLike
from minimax.commands.solve import require_solvable, solved
from minimax.core.models import Model
from minimax.core.questions import Measure, Order
from minimax.core.support import require_supported
from minimax.drawing.graphviz import dot
from minimax.files.formats import EXPORTS
from minimax.files.games import GameLike
from minimax.files.outputs import require_output
from minimax.files.programs import extensive_form, linear_program
from minimax.files.text import PathLike, ending_of, write_text
from minimax.games.budget import MAX_SIZE, Budget
from minimax.games.errors import Interrupted, keeping, unknown
from minimax.games.model.prior import PriorLike
from minimax.games.progress import PROGRESS
from minimax.results.result import Result, polished
from minimax.results.written import Written
from minimax.text.documents import both


def export(
    game: GameLike | Result,
    /,
    out: PathLike,
    *,
    model: Model | None = None,
    grid: int | None = None,
    measure: Measure | None = None,
    order: Order | None = None,
    predicted: InputLike | None = None,
    robustness: NumberLike | None = None,
    inputs: InputsLike | None = None,
    prior: PriorLike | Iterable[PriorLike] | None = None,
    symmetry: bool = True,
    time_limit: float | None = None,
    max_size: float = MAX_SIZE,
    progress: bool = False,
    **parameters: Any,
) -> Written:
    """Write a game, or its optimal strategy, for another tool. A solve that is stopped gives the strategy so far.

    Args:
        game: As in `solve`; or a result or a certificate, which gives its own strategy unless options change its task.
        out: Gambit's extensive form (.efg), the linear program (.mps, .lp), the solution for Graphviz (.dot), or the
            strategy's rules (.csv, .tsv, .xlsx).
        model, grid, measure, order, predicted, robustness, inputs, prior: As in `solve`.
        symmetry, time_limit, max_size, progress, parameters: As in `solve`.

    >>> minimax.export(minimax.solve("ski-rental", measure="regret"), "rules.csv").path
    'rules.csv'
    """
    call = Call("export", locals())
    ending = ending_of(out)
    if ending not in EXPORTS:
        raise unknown("file ending", ending.lstrip("."), [each.lstrip(".") for each in EXPORTS])
    use = EXPORTS[ending]
    require_output(out, "the export", [ending], call.files_read)
    if use in ("efg", "lp"):
        with call.begun(use) as task:
            require_solvable(task)
            content, what = extensive_form(task) if use == "efg" else linear_program(task, ending.lstrip("."))
            write_text(out, content)
        return Written(str(out), what, call.budget.assumptions, call.notes)
    result = call.saved()
    stopped = False
    if result is None:
        # The time limit is for the solve. What that has found by then is written whole.
        result, stopped = solved(call, use)
        stopped = stopped or not polished(result)
    require_supported(result._solved.task, use)
    written = _strategy(result, out, call.budget)
    if stopped:
        raise Interrupted(written)
    return written


def _strategy(result: Result, out: PathLike, budget: Budget) -> Written:
    with keeping(result), PROGRESS.shown(budget.progress):
        if ending_of(out) == ".dot":
            write_text(out, dot(result._shown, result._headline()))
            what = "the hardest prior's inputs, with the strategy's rules along them"
        elif result.status == "bounded":
            result.save_rules(out)
            kept = f"{result._solved.question.noun} {both(result._solved.ratio, 24)}"
            what = f"the rules of the best strategy so far, which keeps the {kept}. {result._headline()}"
        else:
            result.save_rules(out)
            what = f"the strategy's rules. {result._headline()}"
    return Written(str(out), what, result.assumptions, result.notes)
