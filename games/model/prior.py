"""Priors: distributions over a game's inputs."""

import random
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any

from minimax.games.errors import InputError
from minimax.games.model.game import History
from minimax.games.values.labels import JsonTable, plain, spell
from minimax.games.values.numbers import MAX_PROOF_DIGITS, Exact, Number, draw, exact, fraction, text
from minimax.games.values.outside import frozen, native


class Prior(Mapping[History, Fraction]):
    """A mapping from inputs (tuples of requests) to probabilities. Weights are normalised; repeats add up."""

    def __init__(
        self,
        weights: Mapping[Any, Number | Exact | str] | Iterable[tuple[object, Number | Exact | str]],
        name: str = "prior",
    ) -> None:
        self.name = name
        #: For a prior from a file: where each input stands, and what reading had to assume.
        self.places: dict[History, str] = {}
        self.notes: list[str] = []
        totals: dict[History, Exact] = {}
        for sequence, weight in weights.items() if hasattr(weights, "items") else weights:
            if not isinstance(history := frozen(sequence), tuple) or not history:
                raise InputError(f"{name}: an input is a tuple of one or more requests, not {sequence!r}")
            mass = exact(weight, MAX_PROOF_DIGITS)
            if mass < 0:
                raise InputError(f"{name}: the input {spell(history)} has the negative weight {text(mass)}")
            if mass:
                totals[history] = totals.get(history, 0) + mass
        if not totals:
            raise InputError(f"{name}: no input has a positive weight")
        whole = fraction(sum(totals.values()))
        self._probabilities: dict[History, Fraction] = {h: fraction(mass) / whole for h, mass in totals.items()}

    def __getitem__(self, history: History) -> Fraction:
        return self._probabilities[history]

    def __iter__(self) -> Iterator[History]:
        return iter(self._probabilities)

    def __len__(self) -> int:
        return len(self._probabilities)

    def __repr__(self) -> str:
        return f"<Prior {self.name!r} on {len(self)} inputs>"

    def sample(self, seed: int | None = None) -> History:
        """One random input."""
        return list(self)[draw(random.Random(native(seed)), list(self.values()))]

    def to_json(self) -> list[JsonTable]:
        return [{"sequence": plain(history), "probability": text(mass)} for history, mass in self.items()]
