"""The parameters of a family: how each is read, checked, and written back."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias, TypeVar

from minimax.games.errors import InputError, LimitError, unknown
from minimax.games.values.labels import label
from minimax.games.values.numbers import INF, Amount, Q, exact, fraction, moderate
from minimax.games.values.outside import graph_neighbourhoods, is_graph, is_infinite, items_of, native
from minimax.games.values.syntax import parse_items, two_readings

Value = TypeVar("Value")
Reader: TypeAlias = Callable[[object], Value]
MAX_COUNT = 1000
MAX_ALPHABET = 100_000


def signed(value: object) -> Amount:
    number = moderate(native(value))
    return number if isinstance(number, int) else fraction(number)


def non_negative(value: object) -> Amount:
    number = signed(value)
    if number < 0:
        raise InputError(f"must not be negative, but is {label(number)}")
    return number


def positive(value: object) -> Amount:
    if moderate(native(value)) <= 0:
        raise InputError(f"must be positive, but is {label(exact(value))}")
    return non_negative(value)


def index(value: object) -> int:
    number = non_negative(value)
    if not isinstance(number, int):
        raise InputError(f"must be a whole number, but is {label(number)}")
    return number


def count(value: object) -> int:
    if index(positive(value)) > MAX_COUNT:
        raise LimitError(f"{label(value)} is past the limit of {MAX_COUNT}")
    return index(value)


def share(value: object) -> Amount:
    """A part of a whole: "5%" or 0.05. A bare 5 could mean either, and is refused."""
    if isinstance(value, str) and value.strip().endswith("%"):
        return non_negative(Q(exact(value.strip().removesuffix("%"))) / 100)
    number = non_negative(value)
    if number >= 1:
        raise InputError(f"write {label(number)}% for so many in a hundred, or give a part below 1")
    return number


def read_seed(value: object) -> int:
    number = named("seed", exact, native(value))
    require("seed", isinstance(number, int), f"must be a whole number, not {label(value)[:40]}")
    return int(number)


def or_infinite(read: Reader[Value]) -> Reader[Value | float]:
    return lambda value: INF if is_infinite(value) else read(value)


def list_of(read: Reader[Value]) -> Reader[tuple[Value, ...]]:
    def read_list(value: object) -> tuple[Value, ...]:
        if not (items := items_of(value)):
            raise InputError("must not be empty")
        return tuple(map(read, items))

    return read_list


def rows_of(read: Reader[Value]) -> Reader[tuple[tuple[Value, ...], ...]]:
    """Vectors of one length. A flat list is a single vector."""

    def read_rows(value: object) -> tuple[tuple[Value, ...], ...]:
        items = items_of(value)
        flat = not any(isinstance(item, list | tuple | range) for item in items)
        rows = list_of(list_of(read))([items] if flat else items)
        if len(set(map(len, rows))) > 1:
            raise InputError("the vectors must all have the same length")
        return rows

    return read_rows


def index_sets(value: object) -> tuple[frozenset[int], ...]:
    """Sets of indices. Whatever could also be meant as one set, or as a 0/1 matrix, is refused."""
    typed: Sequence[object] = graph_neighbourhoods(value) if is_graph(value) else items_of(value)
    if not typed:
        raise InputError("must not be empty")
    if isinstance(value, str | set | frozenset) and not any(isinstance(i, list | tuple | frozenset) for i in typed):
        if isinstance(value, str) and parse_items(value) == [typed]:
            typed = [typed]
        elif len(typed) > 1:
            raise two_readings(label(value), [typed], [[item] for item in typed])
    rows = [items_of(item) for item in typed]
    listed = not any(isinstance(item, set | frozenset) for item in typed)
    bits = all(label(entry) in ("0", "1", "0.0", "1.0", "true", "false") for row in rows for entry in row)
    if listed and bits and len(set(map(len, rows))) == 1 and len(rows[0]) > 1 and sum(map(len, rows)) > 2:
        marked = [{i for i, entry in enumerate(row) if label(entry) in ("1", "1.0", "true")} for row in rows]
        members = [{int(label(entry) in ("1", "1.0", "true")) for entry in row} for row in rows]
        raise two_readings(label(typed), members, marked)
    sets = [frozenset(map(index, row)) for row in rows]
    for row, found in zip(rows, sets):
        if len(found) < len(row):
            raise InputError(f"{label(row)[:60]} names an index twice, so it is no set")
    return tuple(dict.fromkeys(sets))


def one_of(*names: str) -> Reader[str]:
    def read_name(value: object) -> str:
        if not isinstance(value, str) or value not in names:
            raise unknown("choice", value, names)
        return value

    return read_name


def read_fields(table: Mapping[str, object], **readers: Reader[object] | tuple[Reader[object], object]) -> list[Any]:
    """The values of a table's keys, besides `kind`; a reader paired with a default makes its key optional."""
    for key in table.keys() - {"kind", *readers}:
        raise unknown("key", key, ["kind", *readers])
    values = []
    for key, reader in readers.items():
        if key not in table and not isinstance(reader, tuple):
            raise InputError(f"the key {key!r} is missing")
        read, default = reader if isinstance(reader, tuple) else (reader, None)
        values.append(named(key, read, table[key]) if key in table else default)
    return values


def named(name: str, read: Reader[Value], value: object) -> Value:
    try:
        return read(value)
    except InputError as error:
        raise type(error)(f"{name}: {error}") from None


def require(name: str, holds: object, reason: str) -> None:
    if not holds:
        raise InputError(f"{name}: {reason}")


def require_alphabet(name: str, size: int) -> None:
    if size > MAX_ALPHABET:
        raise LimitError(f"{name}: too large: about {size:.2g} requests per round, and the limit is {MAX_ALPHABET}")
