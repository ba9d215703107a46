"""Typed text, such as `1,0;0,1` or `{kind=lp, p=3}`, as nested lists and tables of words."""

import re

from minimax.games.errors import InputError
from minimax.games.values.labels import label

MAX_NESTING = 20

_TOKEN = re.compile(r"""(\s*)("(?:[^"]|"")*"|'[^']*'|[][{}(),;=:]|[^][{}(),;=:\s]+)""")
_CLOSER = {"[": "]", "{": "}", "(": ")"}
# How Python, NumPy and pandas print a set, an array or a number.
_CONSTRUCTOR = re.compile(r"frozenset|set|array|list|tuple|Fraction|(np|numpy)\.\w+")
_PAIR = object()
_ROW = object()
_COMMA = object()
_MARKS = {"=": _PAIR, ":": _PAIR, ";": _ROW, ",": _COMMA}


def parse_items(typed: str, commas_bind: bool = False) -> list[object]:
    """Commas and spaces both separate items. With `commas_bind`, `0,1 1,2` is two lists, not four words."""
    # Per open bracket: the constructor before it, its closer, and the items so far.
    stack: list[tuple[str, str, list[object]]] = [("", "", [])]
    previous = ""
    for space, token in _TOKEN.findall(typed):
        items = stack[-1][2]
        if token in _CLOSER:
            if len(stack) > MAX_NESTING:
                raise InputError(f"brackets are nested more than {MAX_NESTING} deep")
            called = token == "(" and not space and _CONSTRUCTOR.fullmatch(previous)
            stack.append((str(items.pop()) if called else "", _CLOSER[token], []))
        elif token in _CLOSER.values():
            constructor, closer, _ = stack.pop()
            if closer != token:
                raise InputError(f"unmatched {token!r} in {typed[:60]!r}")
            stack[-1][2].append(_constructed(constructor, items) if constructor else _group(items, commas_bind))
        else:
            quoted = len(token) > 1 and token[0] == token[-1] and token[0] in "\"'"
            items.append(_MARKS.get(token, token[1:-1].replace('""', '"') if quoted else token))
        previous = token
    if len(stack) > 1:
        raise InputError(f"missing {stack[-1][1]!r} in {typed[:60]!r}")
    whole = _group(stack[0][2], commas_bind)
    return whole if isinstance(whole, list) else [whole]


def parse_unambiguous(typed: str) -> list[object]:
    """The items of a parameter. Text with two readings is refused with both."""
    items = parse_items(typed)
    bound = parse_items(typed, commas_bind=True)
    if items != bound:
        raise two_readings(typed, items, bound)
    if grouped := re.search(r"(?<![\w./])([1-9]\d{0,2}),(0\d\d)(?![\w/])", typed):
        raise two_readings(grouped[0], [grouped[1], int(float(grouped[2]))], grouped[1] + grouped[2])
    return items


def two_readings(typed: str, first: object, second: object) -> InputError:
    return InputError(f"{typed[:60]!r} has two readings; write {_written(first)[:80]} or {_written(second)[:80]}")


def _written(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}={_written(entry)}" for key, entry in value.items()) + "}"
    return "[" + ",".join(map(_written, value)) + "]" if isinstance(value, list) else label(value)


def _constructed(constructor: str, items: list[object]) -> object:
    arguments = [item for item in items if item is not _COMMA]
    if constructor == "Fraction" and all(isinstance(argument, str) for argument in arguments):
        return "/".join(map(str, arguments))
    # What follows the first argument, such as an array's dtype, does not change the value.
    if arguments and (arguments[0] in (_PAIR, _ROW) or (len(arguments) > 1 and constructor != "array")):
        raise InputError(f"{constructor}(...) takes one value")
    return arguments[0] if arguments else []


def _group(items: list[object], commas_bind: bool) -> object:
    if _PAIR in items:
        items = [item for item in items if item is not _COMMA]
        keys = items[::3]
        marks = items[1::3]
        values = items[2::3]
        sound = all(isinstance(key, str) for key in keys) and _PAIR not in values and _ROW not in values
        if len(items) % 3 or not sound or any(mark is not _PAIR for mark in marks):
            raise InputError("write a table as {key = value, ...}")
        if len(set(keys)) < len(keys):
            raise InputError(f"the key {max(keys, key=keys.count)!r} appears twice")
        return dict(zip(keys, values))
    rows: list[list[object]] = [[]]
    for item in items:
        if item is _ROW:
            rows.append([])
        else:
            rows[-1].append(item)
    read = [_row(row, commas_bind) for row in rows]
    return [row for row in read if row] if len(rows) > 1 else read[0]


def _row(items: list[object], commas_bind: bool) -> list[object]:
    runs: list[list[object]] = []
    for before, item in zip([None, *items], items):
        if item is _COMMA:
            continue
        if before is _COMMA and runs:
            runs[-1].append(item)
        else:
            runs.append([item])
    # Items in brackets are complete as they stand, so only runs of bare words can be meant as lists.
    if commas_bind and len(runs) > 1 and any(len(run) > 1 and isinstance(run[0], str) for run in runs):
        return [run[0] if len(run) == 1 and not isinstance(run[0], str) else run for run in runs]
    return [item for run in runs for item in run]
