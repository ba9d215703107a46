"""A file that a command has written."""

from collections.abc import Sequence
from dataclasses import dataclass

from minimax.games.values.labels import JsonTable
from minimax.results.presentable import Presentable
from minimax.text import wording
from minimax.text.documents import Block


@dataclass(frozen=True, repr=False)
class Written(Presentable):
    path: str
    what: str
    assumptions: Sequence[str] = ()

    def to_json(self) -> JsonTable:
        return {"path": self.path, "what": self.what} | wording.assumed_json(self.assumptions)

    def _blocks(self) -> list[Block]:
        return [f"Wrote {self.path}: {self.what}.", *wording.assumed(self.assumptions)]
