"""`list`: the families and their parameters."""

from minimax.games.errors import unknown
from minimax.games.families.registry import FAMILIES
from minimax.games.model.fractional_game import FractionalGame
from minimax.games.values.labels import plain
from minimax.results.catalogue import Catalogue, FamilyEntry


def list_families(family: str | None = None, /) -> Catalogue:
    """Every family, or one, with its parameters, models and named algorithms."""
    if family is not None and family not in FAMILIES:
        raise unknown("family", family, FAMILIES)
    entries: list[FamilyEntry] = []
    for name in FAMILIES if family is None else [family]:
        game = FAMILIES[name]()
        defaults = {key: entry.default for key, entry in game.parameters().items()} | {"horizon": game.horizon}
        entries.append(
            {
                "name": name,
                "summary": str(type(game).__doc__),
                "sense": game.sense,
                "models": [
                    "randomized",
                    "deterministic",
                    *(["fractional"] if isinstance(game, FractionalGame) else []),
                ],
                "parameters": [
                    {"name": key, "default": plain(defaults[key]), "help": entry.help}
                    for key, entry in game.parameters().items()
                ],
                "algorithms": list(game.algorithms()),
            }
        )
    return Catalogue(entries)
