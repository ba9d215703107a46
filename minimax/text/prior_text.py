"""A listed prior in the problem's own words, to be drawn from as printed."""

from collections.abc import Mapping, Sequence

from minimax.games.graph.adversary import Adversary
from minimax.games.graph.numbering import Word
from minimax.games.graph.priors.lots import Lot, spread
from minimax.games.values.labels import spell_out
from minimax.games.values.numbers import INF, Exact
from minimax.text import renamings, wording
from minimax.text.documents import Table, about, decimal
from minimax.text.elsewhere import ON_THE_COMMAND_LINE, Elsewhere

#: A longer fraction is rounded, except in the whole list.
CHANCE_WIDTH = 22


def orbit_note(adversary: Adversary) -> str:
    return f"A line's renamings share its chance equally. To get them, {renamings.of_inputs(adversary)}."


def prior_table(
    adversary: Adversary,
    lots: Sequence[Lot],
    is_exact: bool,
    most: int | None,
    elsewhere: Elsewhere = ON_THE_COMMAND_LINE,
) -> Table:
    """A line per input if there is room, and else per orbit; the shortest first. With None, every input."""
    lots = spread(lots, INF if most is None else most)
    shown = sorted(lots, key=lambda lot: len(lot.first))[:most]
    rows = []
    for history, inputs, mass in shown:
        chance = _chance(mass, most) if is_exact else decimal(float(mass))
        words = wording.input_name(adversary.game, adversary.values(history))
        if len(inputs) > 1:
            words += f", or a renaming ({len(inputs)} inputs in all)"
        rows.append([f"chance {chance}:", words])
    rows += _rest(len(lots) - len(shown), elsewhere)
    if any(len(lot.inputs) > 1 for lot in shown):
        rows.append(["note:", orbit_note(adversary)])
    return Table((), rows)


def multiset_table(
    adversary: Adversary, multisets: Mapping[Word, Exact], most: int | None, elsewhere: Elsewhere
) -> Table:
    shown = sorted(multisets, key=len)[:most]
    rows = [[f"chance {_chance(multisets[each], most)}:", spell_out(adversary.values(each))] for each in shown]
    return Table((), rows + _rest(len(multisets) - len(shown), elsewhere))


def world_table(worlds: Sequence[tuple[str, Exact]], most: int | None, elsewhere: Elsewhere) -> Table:
    rows = [[f"chance {_chance(mass, most)}:", words] for words, mass in worlds[:most]]
    return Table((), rows + _rest(len(worlds) - len(rows), elsewhere))


def _chance(chance: Exact, most: int | None) -> str:
    return about(chance, None if most is None else CHANCE_WIDTH)


def _rest(count: int, elsewhere: Elsewhere) -> list[list[str]]:
    return [["...", f"{count} more; {elsewhere.inputs}"]] if count else []
