"""The HTML page about a solved game."""

import json
from collections.abc import Mapping
from html import escape
from importlib.resources import files

from minimax.core.optimum import Optimum
from minimax.core.solved import Solved
from minimax.games.budget import Budget
from minimax.games.errors import InputError
from minimax.games.forms.table import Data
from minimax.games.graph.numbering import Word
from minimax.games.model.fractional_game import FractionalGame
from minimax.games.model.game import comparator_of
from minimax.games.values.numbers import INF, Exact, Number
from minimax.posterior.matcher import Matcher
from minimax.posterior.performance import performance
from minimax.posterior.prior_game import PriorGame
from minimax.posterior.variants import read_variant
from minimax.results.result import Result
from minimax.strategies.finite import Strategy
from minimax.strategies.rule_table import RuleTable
from minimax.teaching.experiment import Experiment
from minimax.teaching.rule_data import rule_data
from minimax.teaching.tunable import tunable_data
from minimax.text import wording
from minimax.text.documents import both, printable, render
from minimax.text.prior_text import orbit_note
from minimax.text.rule_text import rule_blocks

#: The rules that are printed, and the most that the sliders can work on.
RULES = 16
HELD_RULES = 12_000
_SCRIPTS = ("fractions", "scoring", "algorithm", "posterior", "adversary", "pictures", "play")


def _safe(words: str) -> str:
    return escape(printable(words))


def _scale(values: dict[str, Number | None], notes: list[str], least: bool) -> str:
    known = {name: value for name, value in values.items() if value is not None}
    widest = max([1.0, *(float(value) for value in known.values() if value < INF)])
    rows = [
        f'<div class="scale"><span>{_safe(name)}</span><div class="track"><i '
        f'style="width:{min(1.0, float(value) / widest):.1%}"></i>'
        f"</div><output>{both(value, 9)}</output></div>"
        for name, value in known.items()
    ]
    remarks = " ".join([f"Bars start at 0; {'shorter' if least else 'longer'} is better.", *notes])
    return "".join(rows) + f'<p class="quiet">{_safe(remarks)}</p>'


def _beside(solved: Solved, budget: Budget) -> str:
    """The section that sets the optimum beside the other models and posterior matching."""
    game = solved.game
    notes = []
    values: dict[str, Number | None] = {
        "Optimal deterministic": solved.deterministic,
        "Optimal randomized": solved.ratio,
    }
    model = "randomized"
    prior = solved.prior
    if isinstance(game, FractionalGame) and not comparator_of(game):
        fractional = Optimum(game, "fractional", budget)
        values["Optimal fractional (against the fractional OPT)"] = fractional.ratio
        if fractional.note:
            notes.append(f"Note: {fractional.note}.")
        if game.rule() is not None and fractional.solved is not None:
            model = "fractional"
            prior = fractional.solved.prior
    try:
        known = PriorGame(game, model, budget)
        if prior is not None:
            rule = performance(Matcher(known, read_variant(game, model)), known.weights(prior), details=False)
            values[f"Posterior matching on the hardest {model} prior"] = rule.ratio
            whose = "Our bound" if rule.guarantee_source == "ours" else "The paper's bound"
            if rule.guarantee_additive:
                notes.append(f"{whose} is {rule._bound}.")
            else:
                values[f"{whose}, {rule.reason}"] = rule.guarantee
            if rule.guarantee is None:
                notes.append(f"No bound of the paper applies: {rule.reason}.")
    except InputError as error:
        notes.append(f"Posterior matching is left out: {error}.")
    return _scale(values, notes, game.sense == "min")


def _statement(solved: Solved) -> str:
    """The first paragraph of the game's own description, if it has one."""
    game = solved.game
    own = "" if isinstance(game, Data) else vars(type(game)).get("__doc__") or ""
    fallback = "Requests come one by one, and each must be answered before the next is seen."
    return " ".join(own.split("\n\n")[0].split()) or fallback


def _limits(experiment: Experiment) -> str:
    """What a reader has to know about the inputs that have a weight."""
    sentences = []
    if not experiment.all_inputs:
        sentences.append("The game has more inputs than fit here, so only some have a weight.")
    if not experiment.whole_prior:
        sentences.append("They hold only part of the hardest prior, so it may stop short of the line.")
    if any(len(slider.inputs) > 1 for slider in experiment.sliders):
        sentences.append(orbit_note(experiment.rules.adversary))
    return " ".join(sentences)


def page(result: Result, budget: Budget, prior: Mapping[Word, Exact]) -> str:
    """With a `prior`, the adversary's experiment opens on it."""
    solved = result._natural
    experiment = Experiment(solved, prior)
    least = solved.game.sense == "min"
    strategy = solved.strategy
    table = RuleTable(strategy, HELD_RULES) if isinstance(strategy, Strategy) else None
    hard_inputs = [history for slider in experiment.sliders if slider.hardest for history in slider.inputs]
    tunable = tunable_data(table, hard_inputs, budget) if table else None
    data = experiment.data() | {"rule": rule_data(experiment, budget), "tunable": tunable}
    scale = _beside(solved, budget)
    assumed = [line.removesuffix(".") for line in wording.assumed(budget.assumptions)]
    assets = files("minimax.teaching")
    return (
        assets.joinpath("page.html")
        .read_text(encoding="utf-8")
        .format(
            title=_safe(wording.game_line(solved.game)),
            statement=_safe(_statement(solved)),
            noun="cost" if least else "gain",
            better="lower" if least else "higher",
            claim=_safe(result._headline().replace("; --json has all", "; its fraction has")),
            definition=_safe(". ".join([wording.definition(solved.game, "randomized", None), *assumed])),
            formula=wording.expected_ratio(solved.game),
            limits=_safe(_limits(experiment)),
            no_sliders=" hidden" if tunable is None else "",
            has_sliders=" hidden" if tunable is not None else "",
            no_gauge=" hidden" if data["minimax"] is None else "",
            no_strategy=" hidden" if strategy is None else "",
            no_rule=" hidden" if data["rule"] is None else "",
            scale=scale,
            rules=render(rule_blocks(table, RULES), "html") if table else "",
            data=json.dumps(data).replace("<", "\\u003c"),
            style=assets.joinpath("page.css").read_text(encoding="utf-8"),
            script="".join(assets.joinpath(f"page_{name}.js").read_text(encoding="utf-8") for name in _SCRIPTS),
        )
    )
