"""`sweep`: a table of ratios over ranges of parameters."""

import hashlib
import json
import math
import os
import pickle
import re
import sys
import time
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import product
from pathlib import Path
from typing import Any, cast

import numpy as np

from minimax.commands.compare import compare
from minimax.commands.solve import solve
from minimax.core.models import MODELS
from minimax.core.questions import MEASURES, OPTIONS, ORDERS
from minimax.core.rows import COLUMNS, PRIOR_COLUMNS, Row, SweptRow
from minimax.core.workers import Tasks, run_locally, run_on_cluster
from minimax.files.games import GameLike
from minimax.files.games import game as load_game
from minimax.files.journal import Journal
from minimax.files.options import has_option
from minimax.files.pickles import portable
from minimax.files.text import PathLike, read_bytes, require_writable, write_text
from minimax.games.budget import MAX_SIZE, Budget
from minimax.games.errors import InputError, LimitError, MinimaxError, keeping, unknown
from minimax.games.families.registry import FAMILIES, spec_of
from minimax.games.model.family import Family
from minimax.games.model.game import Problem, title
from minimax.games.values.labels import Json, JsonTable, label, plain
from minimax.games.values.numbers import INF, Q, exact
from minimax.games.values.outside import items_of, native
from minimax.games.values.readers import count, named, positive
from minimax.results.sweep import FORMATS, Sweep
from minimax.text import wording

MAX_ROWS = 10_000
#: The options of `compare` that go with a prior.
_COMPARE = ("prior", "rule", "tie_break", "samples", "seed", "encoding")


def _values(key: str, value: object, family: type[Family] | None, problem: Problem | None) -> list[object] | None:
    """The values to sweep: of a range, or of a list given for a parameter that takes a single value."""
    if isinstance(value, str) and (found := re.fullmatch(r"([\d./]+?)\.\.([\d./]+?)(?:\.\.([\d./]+))?", value.strip())):
        first, last, step = (
            named(key, exact, found[1]),
            named(key, exact, found[2]),
            Q(named(key, positive, found[3] or 1)),
        )
        if not 0 <= (steps := math.floor((last - first) / step)) < MAX_ROWS:
            raise InputError(f"{key}: the range {value} is empty or has more than {MAX_ROWS} values")
        return [exact(first + number * step) for number in range(steps + 1)]
    if isinstance(value, range):
        return list(value[: MAX_ROWS + 1])
    items = named(key, items_of, value) if isinstance(value, str | list | tuple) else []
    # Several requests are one predicted input; only numbers of days can be listed.
    one_input = key == "predicted" and family is not FAMILIES["ski-rental"] and not hasattr(problem, key)
    if len(items) < 2 or one_input or (key == "prior" and isinstance(value, str) and os.path.exists(value)):
        return None
    declared = (family or Family).parameters()
    if key in declared:
        readings = []
        for item in items:
            with suppress(InputError):
                readings.append(declared[key].read(item))
        # Weights or a metric are one value even when they are mistyped.
        return items if readings and not any(isinstance(reading, tuple | list) for reading in readings) else None
    return None if isinstance(getattr(problem, key, None), Collection) else items


def _solve_row(pickled: bytes, settings: dict[str, Any]) -> Row:
    started, game = time.perf_counter(), pickle.loads(pickled)
    try:
        data = _compared(game, settings) if _compares(game, settings) else solve(game, **settings).to_json()
    except MinimaxError as error:
        data = {"status": "failed", "error": str(error)}
    data["seconds"] = round(time.perf_counter() - started, 3)
    keys = (*COLUMNS, *PRIOR_COLUMNS, "regret", "assumptions")
    return cast(Row, dict.fromkeys(COLUMNS) | {key: data[key] for key in keys if key in data})


def _compares(game: object, keys: Collection[str]) -> bool:
    return "prior" in keys and not (isinstance(game, Problem) and has_option(game, "prior", {}))


def _compared(game: GameLike, settings: dict[str, Any]) -> JsonTable:
    found = compare(game, **{key: value for key, value in settings.items() if key != "symmetry"})
    whole, row, rule = found.to_json(), found.priors[0].to_json(), found.priors[0].posterior_matching
    exact_ = all(not isinstance(value, float) or value == INF for value in found.priors[0]._numbers.values())
    return {
        "status": "estimate" if rule and rule.sampling else "exact" if exact_ else "numerical",
        "ratio": whole["minimax"],
        "exact": whole["minimax_exact"],
        **{key: row.get(key) for key in PRIOR_COLUMNS},
        "standard_error": rule.sampling.error if rule and rule.sampling else None,
        **wording.assumed_json(found.assumptions),
    }


def _file_hashes(values: Iterable[object]) -> str:
    """A rerun must not take up rows that were made with an earlier content of these files."""
    paths = [re.sub(r"(?<=\.py):\w*$", "", str(value)) for value in values]
    return "".join(hashlib.sha256(read_bytes(path)).hexdigest() for path in paths if os.path.isfile(path))


def _pickled(source: object, problem: Problem | None) -> tuple[bytes, str]:
    """The game for a worker that may not have the user's files, and a fingerprint that changes when its rules do."""
    if problem is None or (spec := spec_of(problem)) is not None:
        given = (
            source
            if problem is None
            else {"family": problem.name} | {k: spec[k] for k in getattr(problem, "given", ()) if spec}
        )
        return pickle.dumps(given), json.dumps(given, sort_keys=True)
    module = sys.modules.get(type(problem).__module__)
    pickled = portable(problem)
    code = getattr(module, "__file__", None)
    attributes = {key: label(value) for key, value in vars(problem).items() if not callable(value)}
    content = read_bytes(code) if code and os.path.isfile(code) and not isinstance(problem, Family) else pickled
    return pickled, f"{title(problem)} {attributes} {hashlib.sha256(content).hexdigest()}"


def sweep(
    game: GameLike,
    /,
    *,
    over: Mapping[str, Iterable[object]] | None = None,
    out: PathLike | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    symmetry: bool = True,
    time_limit: float | None = None,
    max_size: float = MAX_SIZE,
    progress: bool = False,
    **parameters: object,
) -> Sweep:
    """Solve every combination of the swept parameters, `model`, `grid` and the question's options among them.

    Limits apply to each row. With `prior`, a row is a `compare`, and takes its options.
    A parameter is swept if it is a range, text like "2..10", a list where one value belongs, or a key of `over`.
    With `out`, finished rows are kept in `out` + ".journal", and a second run solves only those that are missing.
    """
    Budget(max_size, time_limit)
    family = FAMILIES.get(game) if isinstance(game, str) else None
    problem = None if family else load_game(game)
    family = family or (type(problem) if isinstance(problem, Family) else None)
    if _compares(problem, parameters):
        if not isinstance(prior := parameters["prior"], str | os.PathLike | list | tuple):
            raise InputError("prior: a sweep takes a name or a file, which every row can read for its own game")
        parameters["prior"] = os.fspath(prior) if isinstance(prior, os.PathLike) else prior
    axes, fixed = {key: native(list(values)) for key, values in (over or {}).items()}, {}
    for key, given in parameters.items():
        value = given if isinstance(getattr(problem, key, None), np.ndarray) else native(given)
        if (values := _values(key, value, family, problem)) is not None:
            axes[key] = values
        elif value is not None:
            fixed[key] = value
    comparing = _compares(problem, axes | fixed)
    known = [
        *(family.parameters() if family else dir(problem)),
        "model",
        *(_COMPARE if comparing else ("grid", *OPTIONS)),
    ]
    for key in (axes | fixed).keys() - set(known):
        raise unknown("parameter", key, [name for name in known if name[0] != "_"])
    # A mistake that every row would share is bad input, not a table of failures.
    for key, declared in (family or Family).parameters().items():
        if key in fixed:
            named(key, declared.read, fixed[key])
    for model in axes.get("model", [fixed.get("model", MODELS[0])]):
        if model not in MODELS:
            raise unknown("model", model, MODELS)
    for key, allowed in (("measure", MEASURES), ("order", ORDERS)):
        if key in fixed and fixed[key] not in allowed and not hasattr(problem, key):
            raise unknown(key, fixed[key], allowed)
    if not axes or not all(axes.values()):
        raise InputError("nothing to sweep: give a parameter a range such as 2..10, or several values")
    if math.prod(map(len, axes.values())) > MAX_ROWS:
        raise LimitError(f"too large: a sweep has at most {MAX_ROWS} rows")
    journal, form = None, "text"
    if out is not None:
        if Path(out).suffix.lower() not in FORMATS:
            raise unknown("file ending", Path(out).suffix, FORMATS)
        require_writable(out)
        journal, form = Journal(f"{out}.journal"), FORMATS[Path(out).suffix.lower()]
    pickled, fingerprint = _pickled(game, problem)
    for key in ("prior", "tie_break") if comparing else ():
        fingerprint += _file_hashes(axes.get(key, [fixed.get(key)]))
    points = {}
    for values in map(list, product(*axes.values())):
        point = dict(zip(axes, values))
        identity = json.dumps([fingerprint, {key: label(v) for key, v in (fixed | point).items()}], sort_keys=True)
        points[hashlib.sha256(identity.encode()).hexdigest()[:24]] = point
    # Rows that failed or ran out of time are tried again.
    rows = {
        k: row
        for k, row in (journal.rows if journal else {}).items()
        if k in points and row["status"] not in ("failed", "bounded")
    }
    resumed, limits = len(rows), {"symmetry": symmetry, "time_limit": time_limit, "max_size": max_size}
    tasks = {key: (pickled, fixed | point | limits) for key, point in points.items() if key not in rows}
    unsaved = None
    for key, outcome in _run(tasks, None if workers is None else named("workers", count, workers), scheduler, progress):
        rows[key] = outcome
        try:
            if journal and not unsaved:
                journal.add(key, plain(fixed | points[key]), outcome)
        except InputError as error:  # the rows are still worth having
            unsaved = error
    table: list[SweptRow] = [
        {"parameters": {k: _shown(v) for k, v in point.items()}, **rows[key]} for key, point in points.items()
    ]
    defaults = {} if "model" in axes or "grid" in axes | fixed or problem or comparing else {"model": "randomized"}
    result = Sweep(
        title(problem) if problem else str(game),
        {key: plain(value) for key, value in (defaults | fixed).items()},
        list(axes),
        table,
        resumed,
    )
    if out is not None:
        with keeping(result):
            write_text(out, result.render(form))
            if unsaved:
                raise unsaved
    return result


def _shown(value: object) -> Json:
    return int(value) if isinstance(value, str) and re.fullmatch(r"[0-9]{1,15}", value) else plain(value)


def _run(tasks: Tasks, jobs: int | None, scheduler: str | None, progress: bool) -> Iterator[tuple[str, Row]]:
    from tqdm import tqdm

    if not tasks:
        return
    outcomes = run_on_cluster(_solve_row, tasks, scheduler) if scheduler else run_locally(_solve_row, tasks, jobs)
    for key, outcome in tqdm(
        outcomes, "sweep", len(tasks), leave=False, unit=" rows", disable=None if progress else True
    ):
        if isinstance(outcome, BaseException):
            reason = f"{type(outcome).__name__}: {str(outcome).strip().partition(chr(10))[0][:120]}"
            outcome = cast(Row, dict.fromkeys(COLUMNS) | {"status": "failed", "error": reason})
        yield key, outcome
