"""Requests, answers and states as text and as JSON, and the way back from what users type."""

import dataclasses
import re
from collections.abc import Hashable, Iterable, Mapping
from enum import Enum
from numbers import Real
from typing import Any

from minimax.games.errors import InputError
from minimax.games.numbers import INF, MAX_PROOF_DIGITS, exact, text

MAX_NESTING = 20
_TOKEN = re.compile(r"""\s*("(?:[^"]|"")*"|'[^']*'|[][{}(),;=:]|[^][{}(),;=:\s]+)""")
_CLOSER = {"[": "]", "{": "}", "(": ")"}


def _members(value: Iterable[Any]) -> list[Any]:
    return sorted(value, key=lambda item: (0, item, "") if isinstance(item, Real) else (1, 0, label(item)))


def label(value: object) -> str:
    """The name of a value in certificates and reports; the same in every process."""
    if isinstance(value, str):
        return value
    if type(value) is int:
        return text(value)
    if value is None or isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Enum):
        return value.name
    if isinstance(value, float):
        return repr(float(value))
    if isinstance(value, Real):
        return text(exact(value))
    if isinstance(value, frozenset | set):
        return "{" + ",".join(map(label, _members(value))) + "}"
    if isinstance(value, tuple | list):
        return "[" + ",".join(map(label, value)) + "]"
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return type(value).__name__ + label([getattr(value, field.name) for field in dataclasses.fields(value)])
    return repr(value)


def spell(history: Iterable[object], most: int = 12) -> str:
    """A request sequence for a message, its middle left out if it is long."""
    words = list(history)
    if len(words) > most:
        words = [*words[: most - 4], f"... ({len(words)} requests) ...", *words[-3:]]
    return " ".join(map(label, words)) or "the start"


def plain(value: object) -> Any:
    """A value as strict JSON: sets and vectors as lists, fractions and infinity as text."""
    if value is None or isinstance(value, bool | str):
        return value
    if isinstance(value, float):
        return float(value) if abs(value) < INF else str(value)
    if isinstance(value, Real):
        number = exact(value)
        return number if isinstance(number, int) and abs(number) < 2**53 else text(number)
    if isinstance(value, frozenset | set):
        return [plain(item) for item in _members(value)]
    if isinstance(value, tuple | list):
        return [plain(item) for item in value]
    if isinstance(value, Mapping):
        return {label(key): plain(item) for key, item in value.items()}
    return label(value)


def match_key(value: object, as_set: bool = False) -> Hashable:
    """What a value has in common with its spellings: 0.5 and "1/2", {1, 0} and [0, 1]."""
    if isinstance(value, frozenset | set | tuple | list):
        keys = [match_key(item) for item in value]
        return tuple(sorted(keys, key=str) if as_set or isinstance(value, frozenset | set) else keys)
    name = label(value).strip()
    try:
        return text(exact(name, MAX_PROOF_DIGITS))
    except InputError:
        return name.casefold()


def parse_items(typed: str) -> list[Any]:
    """Split text such as `1,2`, `{0,1} {1}`, `1,0;0,1` or `{kind="lp", p=3}` into nested lists and tables of words."""
    stack: list[tuple[str, list[Any]]] = [("", [])]
    for token in _TOKEN.findall(typed):
        if token in _CLOSER:
            if len(stack) > MAX_NESTING:
                raise InputError(f"brackets are nested more than {MAX_NESTING} deep")
            stack.append((_CLOSER[token], []))
        elif token in _CLOSER.values():
            closer, items = stack.pop()
            if closer != token:
                raise InputError(f"unmatched {token!r} in {typed[:60]!r}")
            stack[-1][1].append(_group(items))
        elif token != ",":
            quoted = len(token) > 1 and token[0] == token[-1] and token[0] in "\"'"
            word = token[1:-1].replace('""', '"') if quoted else token
            stack[-1][1].append(_MARKS.get(token, word))
    if len(stack) > 1:
        raise InputError(f"missing {stack[-1][0]!r} in {typed[:60]!r}")
    whole = _group(stack[0][1])
    return whole if isinstance(whole, list) else [whole]


_PAIR, _ROW = object(), object()
_MARKS = {"=": _PAIR, ":": _PAIR, ";": _ROW}


def _group(items: list[Any]) -> Any:
    if _PAIR in items:
        keys, marks, values = items[::3], items[1::3], items[2::3]
        sound = all(isinstance(key, str) for key in keys) and _PAIR not in values and _ROW not in values
        if len(items) % 3 or not sound or any(mark is not _PAIR for mark in marks):
            raise InputError("write a table as {key = value, ...}")
        return dict(zip(keys, values))
    if _ROW not in items:
        return items
    rows: list[list[Any]] = [[]]
    for item in items:
        if item is _ROW:
            rows.append([])
        else:
            rows[-1].append(item)
    return [row for row in rows if row]
