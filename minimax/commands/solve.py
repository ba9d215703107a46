"""`solve`: choose the solver for a model, and keep what it has proved when time runs out."""

from functools import partial

from minimax.core.engines import Stopped, solve_by_textbook, solve_within
from minimax.core.models import (
    begin,
    choose_model,
)
from minimax.core.questions import read_question
from minimax.evaluation.named import optimal_algorithms
from minimax.files.certificates import require_certificate_path
from minimax.files.games import GameLike, load_with_options
from minimax.files.text import PathLike
from minimax.games.budget import MAX_SIZE, Budget
from minimax.games.errors import InputError, Interrupted, keeping, unknown
from minimax.games.graph.question import RATIO
from minimax.games.values.numbers import exact
from minimax.games.values.outside import flag
from minimax.games.values.readers import named, non_negative, signed
from minimax.results.result import Result, polished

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
    gap: object = None,
    target: object = None,
    measure: object = None,
    order: object = None,
    predicted: object = None,
    robustness: object = None,
    all_rules: object = None,
    with_rules: object = None,
    time_limit: float | None = None,
    max_size: float = MAX_SIZE,
    progress: bool = False,
    **parameters: object,
) -> Result:
    """The optimal competitive ratio of a game, with its proof.

    `model` is "randomized", "deterministic" or "fractional"; `grid` discretises the last. `out` saves the certificate.
    With `gap`, solving stops once the proved bounds are at most that far apart. With `target`, it stops once they
    show whether the ratio is strictly worse than that.
    `measure="regret"` and `order="random"` ask other questions. With `robustness`, the answer is the best ratio on the
    `predicted` input, or on those that the game trusts, among algorithms that keep that ratio on all inputs.
    With `all_rules`, the result prints both sides in full. `with_rules` puts the game's rules into the
    certificate as a table, which is what the one-file checker reads.
    Other keywords are the game's parameters. On Ctrl-C, the KeyboardInterrupt has the interval so far as `.result`.
    """
    budget = Budget(max_size, time_limit, progress)
    problem, (gap, target, all_rules, with_rules, *asked) = load_with_options(
        game,
        parameters,
        budget,
        gap=gap,
        target=target,
        all_rules=all_rules,
        with_rules=with_rules,
        measure=measure,
        order=order,
        predicted=predicted,
        robustness=robustness,
    )
    question = read_question(problem, *asked)
    if question.predicting and question.robustness is None:
        raise InputError("predicted: give --robustness R too, or see every R at once with `minimax frontier`")
    if backend == "pulp" and question != RATIO:
        raise InputError("backend: pulp solves for the ordinary ratio only")
    width = 0 if gap is None else float(named("gap", non_negative, gap))
    aim = None if target is None else exact(named("target", signed if question.regret else non_negative, target))
    if backend == "pulp" and aim is not None:
        raise InputError("target: only a proof settles it, and the backend pulp gives none")
    every_rule = all_rules is not None and named("all_rules", flag, all_rules)
    embedded = with_rules is not None and named("with_rules", flag, with_rules)
    if embedded and out is None:
        raise InputError("with_rules: the rules go into the certificate, so give --out FILE too")
    model, grid = choose_model(problem, model, grid)
    if backend not in BACKENDS:
        raise unknown("backend", backend, BACKENDS)
    if out is not None:
        require_certificate_path(out, game, problem)
    stopped = False
    with begin(problem, budget):
        try:
            if backend == "pulp":
                result = Result(solve_by_textbook(problem, model, grid, budget))
            else:
                solved = solve_within(problem, model, grid, symmetry, budget, width, question, aim)
                result = Result(solved, partial(optimal_algorithms, solved))
        except Stopped as stop:
            result, stopped = Result(stop.solved), True
    result._all_rules = every_rule
    if out is not None and not stopped:
        stopped = not polished(result)
    if out is not None and not (stopped and result.status == "numerical"):
        with keeping(result):
            result.save(out, with_rules=embedded)
    if stopped:
        raise Interrupted(result)
    return result
