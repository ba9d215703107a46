"""Notes beside a comparison: why a figure is missing or says nothing, and what to type."""

from collections.abc import Collection

from minimax.core.optimum import Optimum
from minimax.games.model.family import Family
from minimax.games.model.game import Problem
from minimax.games.values.numbers import INF, Number


def notes(game: Problem, model: str, optimum: Optimum, ratios: Collection[Number]) -> list[str]:
    """`ratios` are those of posterior matching."""
    best = optimum.ratio
    found = [optimum.note] if optimum.note else []
    if best is not None and all(abs(float(ratio) - 1) < 1e-6 for ratio in [best, *ratios]):
        reason = f"every ratio is 1, as in the {model} model an online algorithm can match OPT on every input"
        found.append(f"{reason}; try {_harder(game, model)}")
    if game.sense == "min" and INF in ratios:
        reason = "the ratio is infinite, as posterior matching pays on an input that costs OPT nothing"
        found.append(f"{reason}; leave such inputs out with --opt-at-least 2, or allow for them with --additive 2")
    return found


def _harder(game: Problem, model: str) -> str:
    if model != "fractional":
        return "a longer --horizon"
    own = game.harder if isinstance(game, Family) else "a longer --horizon"
    return f"{own}, or --model randomized"
