"""Figures of comparisons, sweeps, trade-offs and mixtures."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.container import BarContainer
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from minimax.core.rows import SweptRow, answer_in, measured
from minimax.drawing.canvas import COLOURS, canvas, plain_text, tiny
from minimax.games.errors import InputError
from minimax.games.model.game import Problem
from minimax.games.values.labels import JsonTable, label
from minimax.games.values.numbers import INF, Number, exact, read_bound
from minimax.text import wording

_BARS = 12
#: In inches.
_WIDTH = 8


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


def _legend(panel: Axes, handles: Mapping[str, Artist | BarContainer]) -> None:
    # A leading space keeps a name that begins with an underscore in the legend.
    names = [" " + plain_text(name, 38) for name in handles]
    panel.legend(handles.values(), names, loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=11)


def of_comparison(comparison: Compared) -> Figure:
    rows = comparison.rows
    handles = {}
    figure, (panel,) = canvas(
        wording.game_line(comparison.game), f"{comparison.model} model", [_WIDTH], 2.6 + 0.45 * len(rows)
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
    panel.set_yticks(range(len(rows)), [plain_text(row.name, 26) for row in rows])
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
    figure, (panel,) = canvas(sweep.title, fixed, [_WIDTH], 4.6)
    names = list(dict.fromkeys(label(row["parameters"][first]) for row in sweep.rows))
    try:
        places = {name: float(exact(name)) for name in names}
        panel.xaxis.set_major_locator(MaxNLocator(integer=all(place.is_integer() for place in places.values())))
    except InputError:
        places = {name: number for number, name in enumerate(names)}
        panel.set_xticks(range(len(names)), [plain_text(name, 14) for name in names])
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
    panel.set_xlabel(plain_text(first), fontsize=11)
    panel.set_ylabel(
        "ratio" if any("bayes" in row for row in sweep.rows) else f"optimal {measured(sweep.rows)}", fontsize=11
    )
    _legend(panel, handles)
    return figure


def of_frontier(game: Problem, subtitle: str, points: Sequence[tuple[Number, Number]]) -> Figure:
    figure, (panel,) = canvas(wording.game_line(game), subtitle, [_WIDTH], 4.8)
    xs, ys = ([float(value) for value in column] for column in zip(*points))
    # Past the last vertex the consistency stays as it is.
    reach = (abs(xs[-1] - xs[0]) or 1) / 6
    beyond = xs[-1] + reach if game.sense == "min" else max(0, xs[-1] - reach)
    panel.plot([*xs, beyond], [*ys, ys[-1]], "-", color=COLOURS[0])
    panel.plot(xs, ys, "o", color=COLOURS[0])
    if len(points) <= _BARS:
        for x, y, point in zip(xs, ys, points):
            words = ", ".join(tiny(exact(value)) for value in point)
            panel.annotate(f"({words})", (x, y), (6, 6), textcoords="offset points")
    panel.margins(0.12)
    panel.set_xlabel("robustness: the ratio on all inputs", fontsize=11)
    panel.set_ylabel("consistency: the ratio if the prediction is right", fontsize=11)
    return figure


def of_rounds(
    game: Problem, subtitle: str, rounds: Sequence[tuple[float, float]], levels: Mapping[str, Number | None]
) -> Figure:
    """The two sides of a prior-free mixture as its rules grow in number, with a line at each level that is known."""
    figure, (panel,) = canvas(wording.game_line(game), subtitle, [_WIDTH], 4.8)
    counts = range(1, len(rounds) + 1)
    handles: dict[str, Artist] = {}
    names = "the mixture, on its worst input", "the next algorithm, on its prior"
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
