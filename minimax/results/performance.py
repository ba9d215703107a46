"""How an algorithm does on a prior that it knows."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from minimax.games.errors import InputError
from minimax.games.values.labels import JsonTable
from minimax.games.values.numbers import Number, fraction, text
from minimax.results.presentable import Presentable
from minimax.strategies.finite import Strategy
from minimax.strategies.fractional import FractionalStrategy
from minimax.strategies.martingale import Martingale
from minimax.text import wording
from minimax.text.documents import Block, Lines, both, json_number


class Inequality(NamedTuple):
    """The paper proves left <= right."""

    name: str
    statement: str
    left: float
    right: float


@dataclass(repr=False)
class Performance(Presentable):
    """An algorithm that knows a prior: E[ALG] / E[OPT] on it, as Fractions where they are exact."""

    name: str
    ratio: Fraction | float
    expected_cost: Fraction | float
    expected_opt: Fraction | float
    strategy: Strategy | FractionalStrategy
    #: What the ratio is the ratio of, and what it rests on without a check.
    _formula: str
    assumptions: list[str]
    #: For posterior matching: the paper's bound, or None, and its formula or why it does not apply.
    guarantee: float | None = None
    reason: str = ""
    inequality: Inequality | None = None
    _posterior: Martingale | None = None

    def posterior(self, requests: Sequence[object] = ()) -> dict[Hashable, Number]:
        """E[X* | these requests], by the paper's variables."""
        if self._posterior is None:
            raise InputError(f"{self.name} follows no posterior in this game")
        history = self._posterior.tree.adversary.read(requests)
        if history not in self._posterior.tree.nodes:
            raise InputError(f"{self._posterior.tree.adversary.spell(history)} begins no input in the prior's support")
        return {
            k: fraction(v) if self._posterior.exact else float(v) for k, v in self._posterior.given(history).items()
        }

    def _blocks(self) -> list[Block]:
        costs = f"E[ALG] = {both(self.expected_cost)}, E[OPT] = {both(self.expected_opt)}"
        costs += f"; the ratio is {self._formula}" * self._formula.startswith("(")
        return [Lines([f"{self.name}: ratio {both(self.ratio)}", f"  {costs}", *wording.assumed(self.assumptions)])]

    def to_json(self) -> JsonTable:
        exact = None if isinstance(self.ratio, float) else text(self.ratio)
        expectations = {"expected_cost": float(self.expected_cost), "expected_opt": float(self.expected_opt)}
        return {
            "name": self.name,
            "ratio": json_number(self.ratio),
            "exact": exact,
            **expectations,
        } | wording.assumed_json(self.assumptions)
