"""Tables of rules as CSV: a row for each answer of each rule."""

import re
from collections import defaultdict
from typing import NamedTuple

from minimax.files.sheets import Stored, find_table, heading, plain_number, workbook_or_text
from minimax.files.text import PathLike, located, read_bytes, require_version
from minimax.games.errors import InputError
from minimax.games.values.labels import label
from minimax.games.values.numbers import MAX_PROOF_DIGITS, Exact, Q, brief, exact, near, text
from minimax.games.values.readers import named
from minimax.strategies.rule_table import RuleTable
from minimax.text.documents import Table, to_csv

FORMAT, VERSION = "minimax-rules", 1
COLUMNS = ("memory", "state", "request", "answer", "probability", "next memory")


class Entry(NamedTuple):
    line: int
    answer: str
    chance: Exact
    memory: str


#: By memory, state and request, as they are written.
Written = dict[tuple[str, str, str], list[Entry]]


def rules_csv(table: RuleTable) -> str:
    rules, rows = table.rules, []
    for memory, (state, request), choices in table:
        case = [str(memory + 1), rules.states.label(state), rules.adversary.requests.label(request)]
        rows += [[*case, label(move.answer), text(chance), str(following + 1)] for move, chance, following in choices]
    return f"# {FORMAT} version {VERSION}\n" + to_csv(Table(COLUMNS, rows))


def read_rules(path: PathLike, encoding: str | None = None) -> Written:
    """Only `state`, `request` and `answer` are needed. An empty probability is 1, and an empty next memory stays."""
    data, written = read_bytes(path), defaultdict[tuple[str, str, str], list[Entry]](list)
    with located(path):
        content = workbook_or_text(data, encoding)
        if stamp := re.match(rf'"?# {FORMAT} version (\w+)', content) if isinstance(content, str) else None:
            require_version({"version": stamp[1]}, "rules", VERSION)
        if (sheet := find_table(content, lambda cells: {*COLUMNS[1:4]} <= {*map(_name, cells)})) is None:
            raise InputError(f"no header with the columns {', '.join(COLUMNS)}")
        (_, header), *body = sheet.rows
        names = [*map(_name, header)]
        if twice := [name for name in COLUMNS if names.count(name) > 1]:
            raise InputError(f"the column {twice[0]!r} appears twice")
        for line, cells in body:
            row = {name: _unguarded(cell) for name, cell in zip(names, cells)}
            comment = cells[0].startswith(("#", "```")) and not any(cells[1:])
            if comment or cells == header:
                continue
            with located(f"line {line}"):
                if any(cells[len(header) :]):
                    raise InputError(
                        "more cells than the header has; a decimal comma needs semicolons between the cells"
                    )
                memory, state, request, answer, chance, following = (row.get(name, "") for name in COLUMNS)
                written[memory or "1", state, request].append(
                    Entry(line, answer, _chance(chance), following or memory or "1")
                )
        for entries in written.values():
            if (total := sum(entry.chance for entry in entries)) != 1:
                lines = ", ".join(str(entry.line) for entry in entries[:6])
                raise InputError(f"line {lines}: the probabilities of this rule sum to {brief(total)}, not 1")
        if not written:
            raise InputError("there is no rule below the header")
    return dict(written)


def _name(cell: str) -> str:
    return re.sub(r"[\s_-]+", " ", heading(cell))


def _unguarded(cell: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from running it."""
    return cell[1:] if re.match(r"'\s*[=+@-]", cell) else cell


def _chance(cell: str) -> Exact:
    if isinstance(cell, Stored):  # a workbook holds 1/3 as a float
        return near(float(cell))
    typed = plain_number(cell.removesuffix("%").strip() or "1", "," if "," in cell else ".")
    if re.search(r"[A-Za-z]{3}|\d[-/]\d+[-/]\d", typed):
        raise InputError(
            f"probability: {cell!r} is no number; if a spreadsheet made a date of it, import the column as text"
        )
    chance = Q(named("probability", lambda value: exact(value, MAX_PROOF_DIGITS), typed)) / (
        100 if cell.endswith("%") else 1
    )
    if chance < 0:
        raise InputError(f"the probability {cell} is negative")
    return chance
