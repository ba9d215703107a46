"""A row of a sweep, as the journal, the table and the figure hold it."""

from typing import NotRequired, TypedDict

from minimax.games.values.labels import JsonTable

COLUMNS = ("status", "ratio", "exact", "lower", "upper", "deterministic", "seconds", "error")


class Row(TypedDict):
    status: str
    ratio: float | str | None
    exact: str | None
    lower: str | None
    upper: str | None
    deterministic: str | None
    seconds: float | None
    error: str | None
    assumptions: NotRequired[list[str]]


class SweptRow(Row):
    parameters: JsonTable
