"""The HTML page about a solved game."""

import json
from collections.abc import Callable
from html import escape
from importlib.resources import files

from minimax.core.optimum import Optimum
from minimax.core.solved import Solved
from minimax.drawing.tree_view import Branch, TreeView
from minimax.games.budget import Budget
from minimax.games.errors import InputError
from minimax.games.graph.numbering import NO_HISTORY
from minimax.games.model.fractional_game import FractionalGame
from minimax.games.model.game import comparator_of
from minimax.games.model.posterior_rule import RunningMaximum
from minimax.games.values.numbers import INF, Bound, Number
from minimax.posterior.matcher import Matcher
from minimax.results.performance import Performance
from minimax.results.result import Result
from minimax.teaching.experiment import experiment
from minimax.teaching.martingale_chart import chart
from minimax.text import wording
from minimax.text.documents import both, printable, short

TREE_NODES = 40
PATHS = 12


def _safe(words: str) -> str:
    return escape(printable(words))


def _tree(view: TreeView, branch: Branch, number: Callable[[Bound], str]) -> str:
    """Nested lists. A prefix with a single continuation does not indent it."""
    items = ""
    for request, child in branch.children.items():
        parts = [f'<span class="request">{_safe(view.adversary.requests.label(request))}</span>']
        for answer, chance in sorted(child.answers.items()):
            words = f"<b>{_safe(answer)}</b> ({number(chance)})"
            parts += [f'<span class="answer" style="--share:{float(chance):.0%}">{words}</span>']
        parts += [f'<span class="mass">prior {number(child.mass)}</span>'] * bool(child.mass)
        below, chain = _tree(view, child, number), len(view.adversary.allowed(NO_HISTORY)) == len(child.children) == 1
        parts = [f'<span class="round">{len(child.history)}</span>', *parts]
        node = f'<div class="node">{"".join(parts)}</div>'
        items += f"<li>{node}</li>{below}" if chain or not below else f"<li>{node}<ul>{below}</ul></li>"
    return items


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


def _martingale(matcher: Matcher, rule: Performance) -> str:
    if (martingale := rule._posterior) is None:
        return ""
    inputs = sorted(martingale.prior, key=lambda history: (-len(history), -martingale.prior[history]))[:PATHS]
    names = [_safe(wording.input_words(matcher.game, matcher.adversary.values(history))) for history in inputs]
    maximum = isinstance(matcher.rule, RunningMaximum)
    taken = (
        "its running maximum, which the rule follows"
        if maximum
        else "the diagonal: X*[t, i] as seen in round t, which the rule plays"
    )
    return (
        "<h2>Posterior matching along an input</h2><p>Each line is the expected value of a variable of the optimum "
        "in hindsight, "
        f"X*, given the requests so far, under the hardest {matcher.model} prior. Rings mark {taken}.</p>"
        f'<label>Input <select id="along">{"".join(f"<option>{name}</option>" for name in names)}</select></label>'
        + "".join(f'<div class="path"{" hidden" * bool(i)}>{chart(martingale, h)}</div>' for i, h in enumerate(inputs))
    )


def _beside(solved: Solved, budget: Budget) -> tuple[str, str]:
    """The sections that set the optimum beside the other models and posterior matching."""
    game, notes = solved.game, []
    values: dict[str, Number | None] = {
        "Optimal deterministic": solved.deterministic,
        "Optimal randomized": solved.ratio,
    }
    model, prior, section = "randomized", solved.prior, ""
    if isinstance(game, FractionalGame) and not comparator_of(game):
        fractional = Optimum(game, "fractional", budget)
        values["Optimal fractional (against the fractional OPT)"] = fractional.ratio
        notes += [f"Note: {fractional.note}."] * bool(fractional.note)
        if game.rule() is not None and fractional.solved is not None:
            model, prior = "fractional", fractional.solved.prior
    try:
        matcher = Matcher(game, model, budget)
        if prior is not None:
            rule = matcher.match(matcher.weights(prior), details=False)
            values[f"Posterior matching on the hardest {model} prior"] = rule.ratio
            if rule.guarantee_additive:
                notes.append(f"The paper's bound is {rule._bound}.")
            else:
                values[f"The paper's bound, {rule.reason}"] = rule.guarantee
            notes += [f"No bound of the paper applies: {rule.reason}."] * (rule.guarantee is None)
            section = _martingale(matcher, rule)
    except InputError as error:
        notes.append(f"Posterior matching is left out: {error}.")
    return _scale(values, notes, game.sense == "min"), section


def page(solved: Solved, budget: Budget) -> str:
    view = TreeView(solved, TREE_NODES)
    data, (scale, martingale) = experiment(solved, view), _beside(solved, budget)
    limits = (
        ""
        if data["all_inputs"]
        else "The game has more inputs than fit here, so the experiment is limited to a subtree. "
    )
    limits += (
        ""
        if data["whole_prior"]
        else "It holds only part of the hardest prior, so the button may stop short of the line."
    )
    assumed = [line.removesuffix(".") for line in wording.assumed(budget.assumptions)]
    assets = files("minimax.teaching")
    return (
        assets.joinpath("page.html")
        .read_text(encoding="utf-8")
        .format(
            title=_safe(wording.game_line(solved.game)),
            claim=_safe(Result(solved)._headline().replace("; --json has all", "; its fraction has")),
            definition=_safe(". ".join([wording.definition(solved.game, "randomized", None), *assumed])),
            formula=wording.expected_ratio(solved.game),
            limits=limits,
            no_gauge=" hidden" * (data["minimax"] is None),
            scale=scale,
            part=""
            if view.complete
            else f"The tree is large, so only a subtree of {TREE_NODES} prefixes is shown, the prior's first.",
            tree=f'<ul class="tree">{_tree(view, view.root, lambda value: short(value, 11))}</ul>',
            martingale=martingale,
            data=json.dumps(data).replace("<", "\\u003c"),
            style=assets.joinpath("page.css").read_text(encoding="utf-8"),
            script=assets.joinpath("page.js").read_text(encoding="utf-8"),
        )
    )
