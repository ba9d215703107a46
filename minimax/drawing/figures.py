"""Figures of strategies, priors, comparisons and sweeps. No window opens, and no global setting changes."""

import io
import textwrap
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.container import BarContainer
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from minimax.core.rows import SweptRow, answer_in, measured
from minimax.core.solved import Solved
from minimax.drawing.tree_view import TreeView
from minimax.files.formats import FIGURES
from minimax.files.text import PathLike, replacing, require_writable
from minimax.games.errors import InputError, unknown
from minimax.games.model.game import Problem
from minimax.games.values.display import printable
from minimax.games.values.labels import JsonTable, label
from minimax.games.values.numbers import INF, Bound, Number, exact, read_bound
from minimax.text import wording
from minimax.text.documents import both, interval, short
from minimax.text.outline import Outline
from minimax.text.outlines import Told, outlined
from minimax.text.prior_text import orbit_note

# Okabe and Ito's palette, which stays distinct under colour blindness.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#999999", "#F0E442")
_BARS = 12
_RULES = 9


class Dots(NamedTuple):
    """One prior's line in a comparison."""

    name: str
    rule: Number | None
    bayes: Number | None
    guarantee: float | None


class Compared(NamedTuple):
    game: Problem
    model: str
    minimax: Number | None
    rows: list[Dots]
    #: The guarantee's name in the legend.
    whose: str


class Swept(NamedTuple):
    title: str
    fixed: JsonTable
    swept: list[str]
    rows: list[SweptRow]


class _Shown(Figure):
    """Displays in a notebook without pyplot."""

    def _repr_png_(self) -> bytes:
        buffer = io.BytesIO()
        self.savefig(buffer, format="png")
        return buffer.getvalue()


def _text(words: str, width: int = 44) -> str:
    words = printable(words)
    return (words if len(words) <= width else words[: width - 3] + "...").replace("$", r"\$")


def _tiny(value: Bound) -> str:
    return short(value) if len(short(value)) <= 7 else f"{float(value):.3f}"


def _canvas(title: str, subtitle: str, panels: int, height: float) -> tuple[Figure, list[Axes]]:
    figure = _Shown(figsize=(2 + 6 * panels, height), dpi=130, layout="constrained")
    figure.suptitle(
        "\n".join(_text(line, 200) for line in [*textwrap.wrap(title, 40 + 36 * panels), subtitle] if line), fontsize=13
    )
    axes = list(figure.subplots(1, panels, squeeze=False)[0])
    for panel in axes:
        panel.spines[["top", "right"]].set_visible(False)
        panel.tick_params(labelsize=11)
    return figure, axes


def _legend(panel: Axes, handles: Mapping[str, Artist | BarContainer]) -> None:
    # A leading space keeps a name that begins with an underscore in the legend.
    names = [" " + _text(name, 38) for name in handles]
    panel.legend(handles.values(), names, loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=11)


def require_figure(path: PathLike) -> None:
    if Path(path).suffix.lower() not in FIGURES:
        raise unknown("figure format", Path(path).suffix, FIGURES)
    require_writable(path)


def saved(figure: Figure, path: PathLike | None) -> Figure:
    if path is not None:
        require_figure(path)
        with replacing(path) as draft:
            figure.savefig(draft)
    return figure


class _Share(NamedTuple):
    """A part of a bar: an answer with its chance and perhaps a next memory, or an entry of a vector."""

    name: str
    size: Bound
    note: str = ""


def _shares(solved: Solved, told: Told | None) -> tuple[dict[str, list[_Share]], bool, str]:
    """The bars by situation, as many as there is room and colours for; whether those are all; and a note on them."""
    note = ""
    strategy = solved.strategy if told is None else told.strategy
    outline = (told and told.outline) or outlined(strategy, numbered=True)  # a bar has no room for a memory's name
    if isinstance(outline, Outline) and not outline.rules:
        outline = outlined(strategy, literal=True)
    if isinstance(outline, Outline):
        complete = outline.fits(_RULES)
        note = outline.star
        rows = dict[str, list[_Share]]()
        for situation, options, starred in outline.first(_RULES):
            shares = [_Share(answer, chance, onward.replace("go to", ",")) for answer, chance, onward in options]
            rows[f"{situation} (*)" if starred else situation] = shares
        if not any(name.endswith(" (*)") for name in rows):
            note = ""
        if complete:
            note = f"{note} {outline.otherwise}".strip()
    else:
        view = TreeView(solved, _RULES)
        branches = sorted(view.branches[1:], key=lambda branch: branch.history)
        complete = view.complete
        rows = {
            f"after {view.adversary.spell(b.history)}": [_Share(*each) for each in b.entries.items()] for b in branches
        }
    while len(rows) > _RULES or (len(rows) > 1 and len({s.name for row in rows.values() for s in row}) > len(COLOURS)):
        rows.popitem()
        complete = False
    return rows, complete, note


def _footnote(words: str) -> str:
    return "\n" + textwrap.fill(_text(words, 400), 44) if words else ""


def _strategy(panel: Axes, solved: Solved, told: Told | None) -> None:
    rows, complete, footnote = _shares(solved, told)
    handles = dict[str, BarContainer]()
    names = list(dict.fromkeys(share.name for shares in rows.values() for share in shares))
    for row, shares in enumerate(rows.values()):
        left = 0.0
        for name, size, note in shares:
            width = float(size)
            colour = COLOURS[names.index(name) % len(COLOURS)]
            handles[name] = panel.barh(row, width, left=left, color=colour, edgecolor="white")
            words = _tiny(size) + note
            if width > 0.03 * len(words):
                ink = "white" if colour == COLOURS[0] else "black"
                panel.text(left + width / 2, row, words, ha="center", va="center", color=ink)
            left += width
    panel.set_yticks(range(len(rows)), [textwrap.fill(_text(name, 140), 36) for name in rows], fontsize=9)
    panel.invert_yaxis()
    title = "Strategy" if told is None else _text(told.title, 60)
    panel.set_title(title + ("" if complete else " (some of its rules)"))
    meaning = "the answer's entries" if solved.kind.has_vectors else "chance of each answer"
    if any(share.note for shares in rows.values() for share in shares):
        meaning += ", and the memory that it leads to"
    panel.set_xlabel(meaning + _footnote(footnote), fontsize=10)
    _legend(panel, dict(list(handles.items())[: len(COLOURS)]))


def _prior(panel: Axes, solved: Solved) -> None:
    adversary = solved.rules.adversary
    orbits = solved.multisets or solved.orbits
    one_each = bool(solved.multisets) or sum(len(adversary.orbit(history)) for history in orbits) <= _BARS
    if one_each and not solved.multisets:
        orbits = adversary.concrete(orbits)
    shown = sorted(sorted(orbits, key=lambda history: -orbits[history])[:_BARS], key=len)
    sizes = [1 if one_each else len(adversary.orbit(history)) for history in shown]
    names = [_text(solved.kind.input_words(h), 34) + (f" (x{n})" if n > 1 else "") for h, n in zip(shown, sizes)]
    bars = panel.barh(range(len(shown)), [float(orbits[history]) for history in shown], height=0.6, color=COLOURS[5])
    panel.bar_label(bars, [short(orbits[history], 9) for history in shown], padding=3)
    panel.set_yticks(range(len(shown)), names)
    panel.set_ylim(max(len(shown), 4) - 0.5, -0.5)
    panel.margins(x=0.25)
    panel.set_title("Hardest prior" + (" (heaviest inputs)" if len(orbits) > _BARS else ""))
    panel.set_xlabel("probability" + (_footnote(orbit_note(adversary)) if max(sizes) > 1 else ""), fontsize=11)


def of_solved(solved: Solved, show: str, told: Told | None) -> Figure:
    """With `told`, that algorithm is drawn in place of the proof's strategy."""
    if show not in ("strategy", "prior", "both"):
        raise unknown("figure", show, ("strategy", "prior", "both"))
    drawn: list[Callable[[Axes, Solved], None]] = []
    if show != "prior" and solved.strategy is not None:
        drawn.append(partial(_strategy, told=told))
    if show != "strategy" and (solved.orbits or solved.multisets):
        drawn.append(_prior)
    if not drawn:
        raise InputError(f"figure: this result has no {'strategy or prior' if show == 'both' else show} to draw")
    value = interval(solved.lower, solved.upper) if solved.status == "bounded" else both(solved.ratio, 24)
    name = wording.optimum_name(solved.game, solved.model, solved.question.noun)
    figure, panels = _canvas(wording.game_line(solved.game), f"{name}: {value}", len(drawn), 4.8)
    for draw, panel in zip(drawn, panels):
        draw(panel, solved)
    return figure


def of_comparison(comparison: Compared) -> Figure:
    rows = comparison.rows
    handles = {}
    figure, (panel,) = _canvas(
        wording.game_line(comparison.game), f"{comparison.model} model", 1, 2.6 + 0.45 * len(rows)
    )
    series: dict[str, tuple[str, int, list[Number | None]]] = {
        "posterior matching": ("o", 12, [row.rule for row in rows]),
        "Bayes-optimal": ("D", 6, [row.bayes for row in rows]),
        comparison.whose: ("s", 8, [row.guarantee for row in rows]),
    }
    for colour, (name, (marker, size, values)) in zip(COLOURS, series.items()):
        if points := [(float(value), row) for row, value in enumerate(values) if value is not None and value < INF]:
            (handles[name],) = panel.plot(*zip(*points), marker, markersize=size, color=colour)
    if comparison.minimax is not None and comparison.minimax < INF:
        handles["minimax"] = panel.axvline(float(comparison.minimax), color="black", linestyle="--", zorder=0)
    panel.set_yticks(range(len(rows)), [_text(row.name, 26) for row in rows])
    panel.set_ylim(len(rows) - 0.5, -0.5)
    panel.grid(axis="y", alpha=0.3)
    better = "lower" if comparison.game.sense == "min" else "higher"
    panel.set_xlabel(
        f"{wording.expected_ratio(comparison.game)} ({better} is better)",
        fontsize=11,
    )
    _legend(panel, handles)
    return figure


def of_sweep(sweep: Swept, reference: float | None) -> Figure:
    first, *others = sorted(sweep.swept, key=lambda key: key == "model")
    fixed = ", ".join(f"{key} {label(value)}" for key, value in sweep.fixed.items() if key != "model")
    figure, (panel,) = _canvas(sweep.title, fixed, 1, 4.6)
    names = list(dict.fromkeys(label(row["parameters"][first]) for row in sweep.rows))
    try:
        places = {name: float(exact(name)) for name in names}
        panel.xaxis.set_major_locator(MaxNLocator(integer=all(place.is_integer() for place in places.values())))
    except InputError:
        places = {name: number for number, name in enumerate(names)}
        panel.set_xticks(range(len(names)), [_text(name, 14) for name in names])
    lines: dict[str, list[tuple[float, float]]] = {}
    for row in sweep.rows:
        name = ", ".join(f"{key} {label(row['parameters'][key])}".removeprefix("model ") for key in others)
        place = places[label(row["parameters"][first])]
        if "bayes" in row:
            bound = None if row.get("guarantee_additive") else row.get("guarantee")
            values = row.get("posterior_matching"), row.get("bayes"), row["ratio"], bound
            whose = "our guarantee" if row.get("guarantee_source") == "ours" else "guarantee"
            rule = "posterior matching, worst found" if row["status"] == "worst found" else "posterior matching"
            for series, value in zip((rule, "Bayes", "minimax", whose), values):
                if value is not None and float(value) < INF:
                    lines.setdefault(", ".join(filter(None, (series, name))), []).append((place, float(value)))
        elif row["status"] in ("exact", "numerical"):
            lines.setdefault(name or str(sweep.fixed.get("model", "optimal")), []).append(
                (place, float(answer_in(row) or 0))
            )
            if not others and row["deterministic"] not in (None, "inf") and sweep.fixed.get("model") != "deterministic":
                lines.setdefault("deterministic", []).append((place, float(read_bound(row["deterministic"]))))
    if not lines:
        raise InputError("figure: no row has a finite, settled ratio")
    # The rule's dots are larger, so that they show where another series has the same values.
    sizes = {name: 10 if name.startswith("posterior matching") else 4 for name in lines}
    handles = {
        name: panel.plot(*zip(*points), "o-", markersize=sizes[name], color=COLOURS[number % len(COLOURS)])[0]
        for number, (name, points) in enumerate(lines.items())
    }
    if reference is not None:
        handles[f"{reference:.5g}"] = panel.axhline(reference, color="black", linestyle="--", zorder=0)
    panel.set_xlabel(_text(first), fontsize=11)
    panel.set_ylabel(
        "ratio" if any("bayes" in row for row in sweep.rows) else f"optimal {measured(sweep.rows)}", fontsize=11
    )
    _legend(panel, handles)
    return figure


def of_frontier(game: Problem, subtitle: str, points: Sequence[tuple[Number, Number]]) -> Figure:
    figure, (panel,) = _canvas(wording.game_line(game), subtitle, 1, 4.8)
    xs, ys = ([float(value) for value in column] for column in zip(*points))
    # Past the last vertex the consistency stays as it is.
    reach = (abs(xs[-1] - xs[0]) or 1) / 6
    beyond = xs[-1] + reach if game.sense == "min" else max(0, xs[-1] - reach)
    panel.plot([*xs, beyond], [*ys, ys[-1]], "-", color=COLOURS[0])
    panel.plot(xs, ys, "o", color=COLOURS[0])
    if len(points) <= _BARS:
        for x, y, point in zip(xs, ys, points):
            words = ", ".join(_tiny(exact(value)) for value in point)
            panel.annotate(f"({words})", (x, y), (6, 6), textcoords="offset points")
    panel.margins(0.12)
    panel.set_xlabel("robustness: the ratio on all inputs", fontsize=11)
    panel.set_ylabel("consistency: the ratio if the prediction is right", fontsize=11)
    return figure


def of_rounds(
    game: Problem, subtitle: str, rounds: Sequence[tuple[float, float]], levels: Mapping[str, Number | None]
) -> Figure:
    """The two sides of a prior-free mixture as its rules grow in number, with a line at each level that is known."""
    figure, (panel,) = _canvas(wording.game_line(game), subtitle, 1, 4.8)
    counts = range(1, len(rounds) + 1)
    handles: dict[str, Artist] = {}
    names = "the mixture, on its worst input", "the next rule, on its prior"
    for name, colour, ratios in zip(names, COLOURS, zip(*rounds)):
        (handles[name],) = panel.plot(counts, ratios, "o-", markersize=4 if len(rounds) < 60 else 0, color=colour)
    for (name, level), style in zip(levels.items(), ("--", ":")):
        if level is not None and level < INF:
            handles[name] = panel.axhline(float(level), color="black", linestyle=style, zorder=0)
    panel.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    panel.set_xlabel("round", fontsize=11)
    panel.set_ylabel("ratio", fontsize=11)
    _legend(panel, handles)
    return figure
