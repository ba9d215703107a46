"""`list`: the families and their parameters."""

from dataclasses import dataclass
from typing import Any

from minimax.documents import Block, Heading, Presentable, Table
from minimax.games.errors import unknown
from minimax.games.fractional import FractionalGame
from minimax.games.labels import label, plain
from minimax.games.registry import FAMILIES


@dataclass(frozen=True, repr=False)
class Catalogue(Presentable):
    families: list[dict[str, Any]]

    def to_json(self) -> dict[str, Any]:
        return {"families": self.families}

    def _blocks(self) -> list[Block]:
        if len(self.families) > 1:
            rows = [[family["name"], family["summary"]] for family in self.families]
            return [Table((), rows), "`minimax list FAMILY` shows a family's parameters."]
        (family,) = self.families
        rows = [
            [
                "--" + p["name"].replace("_", "-"),
                p["help"] + ("" if p["default"] is None else f" ({label(p['default'])})"),
            ]
            for p in family["parameters"]
        ]
        return [
            f"{family['name']}: {family['summary']}",
            Heading("Parameters (defaults in brackets)"),
            Table((), rows),
            f"Models: {', '.join(family['models'])}. Named algorithms: {', '.join(family['algorithms']) or 'none'}.",
        ]


def list_families(family: str | None = None, /) -> Catalogue:
    """Every family, or one, with its parameters, models and named algorithms."""
    if family is not None and family not in FAMILIES:
        raise unknown("family", family, FAMILIES)
    entries = []
    for name in FAMILIES if family is None else [family]:
        game = FAMILIES[name]()
        defaults = {key: entry.default for key, entry in game.parameters().items()} | {"horizon": game.horizon}
        entries.append(
            {
                "name": name,
                "summary": type(game).__doc__,
                "sense": game.sense,
                "models": ["randomized", "deterministic", *["fractional"] * isinstance(game, FractionalGame)],
                "parameters": [
                    {"name": key, "default": plain(defaults[key]), "help": entry.help}
                    for key, entry in game.parameters().items()
                ],
                "algorithms": list(game.algorithms()),
            }
        )
    return Catalogue(entries)
