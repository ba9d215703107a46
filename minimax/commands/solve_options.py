"""The options of `solve`, read and checked before any work."""

from typing import NamedTuple

from minimax.core.models import choose_model
from minimax.core.questions import read_question
from minimax.games.errors import InputError, unknown
from minimax.games.graph.question import RATIO, Question
from minimax.games.model.game import Problem
from minimax.games.values.numbers import Exact, exact
from minimax.games.values.outside import flag
from minimax.games.values.readers import named, non_negative, signed

BACKENDS = ("highs", "pulp")


class Typed(NamedTuple):
    """As they were given. A user's game may have attributes of these names, and then takes the values itself."""

    gap: object
    target: object
    all_rules: object
    with_rules: object
    measure: object
    order: object
    predicted: object
    robustness: object
    inputs: object
    prior: object
    encoding: object


class Task(NamedTuple):
    model: str
    grid: int | None
    question: Question
    gap: float
    target: Exact | None
    all_rules: bool
    with_rules: bool
    inputs: object
    prior: object
    encoding: str | None


def read_task(game: Problem, typed: Typed, model: str | None, grid: int | None, backend: str, saves: bool) -> Task:
    question = read_question(game, typed.measure, typed.order, typed.predicted, typed.robustness)
    if question.predicting and question.robustness is None:
        raise InputError("predicted: give --robustness R too, or see every R at once with `minimax frontier`")
    if backend not in BACKENDS:
        raise unknown("backend", backend, BACKENDS)
    if backend == "pulp" and question != RATIO:
        raise InputError("backend: pulp solves for the ordinary ratio only")
    gap = 0 if typed.gap is None else float(named("gap", non_negative, typed.gap))
    target = _target(typed.target, question)
    if backend == "pulp" and target is not None:
        raise InputError("target: only a proof settles it, and the backend pulp gives none")
    all_rules = _switch("all_rules", typed.all_rules)
    with_rules = _switch("with_rules", typed.with_rules)
    if with_rules and not saves:
        raise InputError("with_rules: the rules go into the certificate, so give --out FILE too")
    model, grid = choose_model(game, model, grid)
    encoding = None if typed.encoding is None else str(typed.encoding)
    return Task(model, grid, question, gap, target, all_rules, with_rules, typed.inputs, typed.prior, encoding)


def _target(typed: object, question: Question) -> Exact | None:
    if typed is None:
        return None
    return exact(named("target", signed if question.can_be_negative else non_negative, typed))


def _switch(name: str, typed: object) -> bool:
    return typed is not None and named(name, flag, typed)
