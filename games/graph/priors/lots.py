"""A listed prior as it is shown: a *lot* is some inputs that share a chance evenly, such as those of an orbit."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from minimax.games.graph.adversary import Adversary
from minimax.games.graph.numbering import Word
from minimax.games.values.numbers import Exact, Q


class Lot(NamedTuple):
    #: The one that stands for them all.
    first: Word
    inputs: Sequence[Word]
    chance: Exact


def of_orbits(adversary: Adversary, orbits: Mapping[Word, Exact]) -> list[Lot]:
    return [Lot(history, adversary.orbit(history), chance) for history, chance in orbits.items()]


def of_inputs(inputs: Mapping[Word, Exact]) -> list[Lot]:
    return [Lot(history, [history], chance) for history, chance in inputs.items()]


def input_by_input(lots: Sequence[Lot]) -> dict[Word, Exact]:
    return {history: Q(lot.chance) / len(lot.inputs) for lot in lots for history in lot.inputs}


def spread(lots: Sequence[Lot], most: float) -> list[Lot]:
    """A lot for each input, if those are at most so many."""
    fits = sum(len(lot.inputs) for lot in lots) <= most
    return of_inputs(input_by_input(lots)) if fits else list(lots)
