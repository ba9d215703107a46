"""Exact optimal competitive ratios of small online problems, proved from both sides.

>>> import minimax
>>> minimax.solve("ski-rental", buy=4).ratio
Fraction(256, 175)
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

if TYPE_CHECKING:
    from minimax.catalogue import list_families as list  # noqa: F401
    from minimax.comparing import bayes, compare, posterior_matching
    from minimax.evaluating import evaluate
    from minimax.exporting import export
    from minimax.files.games import game
    from minimax.files.priors import load_prior, save_prior
    from minimax.games.errors import InputError, LimitError, MinimaxError, SolverError
    from minimax.games.expressions import log1p, maximum, minimum, power, sqrt
    from minimax.games.fractional import FractionalGame
    from minimax.games.model import Game
    from minimax.games.prior import Prior
    from minimax.games.rule import RunningMaximum
    from minimax.posterior.search import worst_prior
    from minimax.solving import solve
    from minimax.sweeping import sweep
    from minimax.teaching.explaining import explain
    from minimax.teaching.reporting import report
    from minimax.verifying import load, verify

# Modules load on first use: start-up stays short, and `verify` never loads a solver.
_HOMES = {
    "comparing": "bayes compare posterior_matching",
    "evaluating": "evaluate",
    "exporting": "export",
    "files.games": "game",
    "files.priors": "load_prior save_prior",
    "games.errors": "InputError LimitError MinimaxError SolverError",
    "games.expressions": "log1p maximum minimum power sqrt",
    "games.fractional": "FractionalGame",
    "games.model": "Game",
    "games.prior": "Prior",
    "games.rule": "RunningMaximum",
    "posterior.search": "worst_prior",
    "solving": "solve",
    "sweeping": "sweep",
    "teaching.explaining": "explain",
    "teaching.reporting": "report",
    "verifying": "load verify",
}

# `list` is public too, but left out here so that `import *` does not hide the built-in.
__all__ = [
    "FractionalGame", "Game", "InputError", "LimitError", "MinimaxError", "Prior", "RunningMaximum", "SolverError",
    "bayes", "compare", "evaluate", "explain", "export", "game", "load", "load_prior", "log1p", "maximum", "minimum",
    "posterior_matching", "power", "report", "save_prior", "solve", "sqrt", "sweep", "verify", "worst_prior",
]  # fmt: skip


def __getattr__(name: str) -> Any:
    if name == "list":
        return import_module("minimax.catalogue").list_families
    for module, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(f"minimax.{module}"), name)
    raise AttributeError(f"module 'minimax' has no attribute {name!r}")


def __dir__() -> Any:
    return [*__all__, "list"]
