"""Priors: distributions over a game's inputs."""

import random
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any

from minimax.games.errors import InputError
from minimax.games.model.game import History
from minimax.games.values.labels import JsonTable, plain, spell
from minimax.games.values.numbers import MAX_PROOF_DIGITS, Exact, Number, draw, exact, fraction, text
from minimax.games.values.outside import frozen, native

#: A weight for each request, or for each input.
Weights = Mapping[Any, Number | Exact | str]


class Prior(Mapping[History, Fraction]):
    """A mapping from inputs (tuples of requests) to probabilities. Weights are normalised; repeats add up."""

    def __init__(
        self,
        weights: Weights | Iterable[tuple[object, Number | Exact | str]],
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

    @staticmethod
    def iid(weights: Weights, length: int) -> "Prior":
        """`length` requests, each drawn on its own; `weights` maps requests to numbers."""
        from minimax.games.model import chain_forms

        return chain_forms.independent([weights], "iid", length)

    @staticmethod
    def independent(rounds: Iterable[Weights]) -> "Prior":
        """One request per round, each drawn on its own by that round's weights."""
        from minimax.games.model import chain_forms

        return chain_forms.independent(rounds, "independent")

    @staticmethod
    def shuffled(requests: Iterable[Any]) -> "Prior":
        """These requests in a uniformly random order."""
        from minimax.games.model import chain_forms

        return chain_forms.shuffled(requests)

    @staticmethod
    def chain(start: Hashable, step: Callable[[Any], Iterable[tuple[Any, Any, Any]]]) -> "Prior":
        """A Markov chain: `step(memory)` yields (request, next memory, weight), and the request None stops."""
        from minimax.games.model import chain_forms

        return chain_forms.markov(start, step)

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
