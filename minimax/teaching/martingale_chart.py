"""The posterior martingale along one input, as inline SVG."""

from collections.abc import Hashable
from html import escape

from minimax.games.graph.numbering import Word
from minimax.games.values.labels import label
from minimax.games.values.numbers import Bound, Exact
from minimax.posterior.engine import Posterior
from minimax.strategies.martingale import Martingale

COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#555555")
MAX_ROUNDS = 40
_WIDTH, _HEIGHT, _LEFT, _TOP, _BOTTOM = 680, 300, 56, 18, 64


def chart(martingale: Martingale, history: Word) -> str:
    """A line per variable; rings mark what the rule takes from it: the running maximum, or the diagonal."""
    rounds = min(len(history), MAX_ROUNDS)
    path = [martingale.given(history[:t]) for t in range(rounds + 1)]
    taken: list[dict[Hashable, Exact]] = [{}]
    for t in range(1, rounds + 1):
        if isinstance(martingale, Posterior):
            taken.append(martingale.peaks[martingale.tree.nodes[history[:t]]])
        else:
            taken.append({key: value for key, value in path[t].items() if isinstance(key, tuple) and key[0] == t})
    series = {key: [float(means.get(key, 0)) for means in path] for rings in taken for key in rings}
    liveliest = sorted(series, key=lambda key: (min(series[key]) - max(series[key]), -max(series[key])))[: len(COLOURS)]
    keys = [key for key in series if key in liveliest and max(series[key]) > 1e-6] or liveliest[:1]

    def point(t: int, value: Bound, nudge: float = 0) -> tuple[str, str]:
        x = _LEFT + 14 + (_WIDTH - _LEFT - 40) * t / rounds
        return f"{x:.1f}", f"{_TOP + (_HEIGHT - _TOP - _BOTTOM) * (1 - float(value)) + nudge:.1f}"

    parts = []
    for level in (0, 0.5, 1):
        y = point(0, level)[1]
        parts += [
            f'<path d="M{_LEFT} {y}H{_WIDTH}" stroke="#d5d9de"/><text x="{_LEFT - 8}" y="{y}" dy="6" '
            f'text-anchor="end">{level}</text>'
        ]
    for t in range(0, rounds + 1, 1 + rounds // 14):
        parts += [f'<text x="{point(t, 0)[0]}" y="{_HEIGHT - 34}" text-anchor="middle">{t}</text>']
    parts += [f'<text x="{(_WIDTH + _LEFT) // 2}" y="{_HEIGHT - 6}" text-anchor="middle">requests seen</text>']
    for number, (key, colour) in enumerate(zip(keys, COLOURS)):
        # Equal lines are set slightly apart, so that none hides another.
        nudge = 2.5 * (number - (len(keys) - 1) / 2)
        line = " ".join(",".join(point(t, value, nudge)) for t, value in enumerate(series[key]))
        parts += [f'<polyline points="{line}" fill="none" stroke="{colour}" stroke-width="2.5"/>']
        for x, y in (point(t, rings[key], nudge) for t, rings in enumerate(taken) if key in rings):
            parts += [f'<circle cx="{x}" cy="{y}" r="7" fill="none" stroke="{colour}" stroke-width="3"/>']
    names = [f"X*{label(key) if isinstance(key, tuple) else f'[{label(key)}]'}" for key in keys]
    legend = "".join(
        f'<span class="key" style="border-color:{c}">{escape(name)}</span>' for name, c in zip(names, COLOURS)
    )
    more = f" The {len(keys)} variables that move most are drawn." * (len(series) > len(COLOURS))
    more += f" The first {MAX_ROUNDS} rounds are drawn." * (len(history) > MAX_ROUNDS)
    picture = f'<svg viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" aria-label="Posterior">{"".join(parts)}</svg>'
    return f'{picture}<p>{legend}<span class="quiet">{more}</span></p>'
