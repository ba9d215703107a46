"""The parameters of a family: how each is read, checked, and written back."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any

from minimax.games.errors import InputError, LimitError, unknown
from minimax.games.labels import label, plain
from minimax.games.model import Permutation, Problem, vouch
from minimax.games.numbers import INF, exact, fraction, moderate
from minimax.games.outside import graph_distances, graph_neighbourhoods, is_graph, is_infinite, items_of, native
from minimax.games.symmetry import symmetries_of
from minimax.games.syntax import parse_items, two_readings

Reader = Callable[[Any], Any]
MAX_COUNT = 1000
MAX_POINTS = 64
MAX_ALPHABET = 100_000


@dataclass(frozen=True)
class Parameter:
    read: Reader
    default: Any
    help: str


def parameter(read: Reader, default: Any, help: str) -> Any:
    """Declare a parameter. With a default of None the family works it out, as `help` says."""
    return Parameter(read, default, help)


def non_negative(value: Any) -> Any:
    number = moderate(native(value))
    if number < 0:
        raise InputError(f"must not be negative, but is {label(number)}")
    return number if isinstance(number, int) else fraction(number)


def positive(value: Any) -> Any:
    if moderate(native(value)) <= 0:
        raise InputError(f"must be positive, but is {label(exact(value))}")
    return non_negative(value)


def index(value: Any) -> int:
    number = non_negative(value)
    if not isinstance(number, int):
        raise InputError(f"must be a whole number, but is {label(number)}")
    return number


def count(value: Any) -> int:
    if index(positive(value)) > MAX_COUNT:
        raise LimitError(f"{label(value)} is past the limit of {MAX_COUNT}")
    return index(value)


def read_seed(value: Any) -> int:
    number = named("seed", exact, native(value))
    require("seed", isinstance(number, int), f"must be a whole number, not {label(value)[:40]}")
    return int(number)


def or_infinite(read: Reader) -> Reader:
    return lambda value: INF if is_infinite(value) else read(value)


def list_of(read: Reader) -> Reader:
    def read_list(value: Any) -> tuple[Any, ...]:
        if not (items := items_of(value)):
            raise InputError("must not be empty")
        return tuple(map(read, items))

    return read_list


def rows_of(read: Reader) -> Reader:
    """Vectors of one length. A flat list is a single vector."""

    def read_rows(value: Any) -> tuple[tuple[Any, ...], ...]:
        items = items_of(value)
        flat = not any(isinstance(item, list | tuple | range) for item in items)
        rows: tuple[tuple[Any, ...], ...] = list_of(list_of(read))([items] if flat else items)
        if len(set(map(len, rows))) > 1:
            raise InputError("the vectors must all have the same length")
        return rows

    return read_rows


def index_sets(value: Any) -> tuple[frozenset[int], ...]:
    """Sets of indices. Anything that could also be meant as one set, or as a 0/1 matrix, is refused."""
    typed = graph_neighbourhoods(value) if is_graph(value) else items_of(value)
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


def one_of(*names: str) -> Reader:
    def read_name(value: Any) -> str:
        if not isinstance(value, str) or value not in names:
            raise unknown("choice", value, names)
        return value

    return read_name


def read_fields(table: dict[str, Any], **readers: Reader | tuple[Reader, Any]) -> list[Any]:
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


def named(name: str, read: Reader, value: Any) -> Any:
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


def metric(value: Any) -> tuple[tuple[Any, ...], ...]:
    if is_graph(value) and len(value) > MAX_POINTS:
        raise LimitError(f"the graph has more than {MAX_POINTS} points")
    d: tuple[tuple[Any, ...], ...] = rows_of(non_negative)(graph_distances(value) if is_graph(value) else value)
    points = range(len(d))
    if len(d) != len(d[0]) or len(d) > MAX_POINTS:
        raise InputError(f"must be a square table of distances between at most {MAX_POINTS} points")

    def rounding(excess: Any) -> str:
        if not 0 < excess < 1e-6 * max(map(max, d)):
            return ""
        return f". It is off by only {float(excess):.1g}, so rounding is the cause: give fractions or whole numbers"

    for i, j in product(points, points):
        if d[i][j] != d[j][i] or (i == j) != (d[i][j] == 0):
            rule = f"d({i},{j}) must equal d({j},{i}), and be 0 just when the points are one"
            raise InputError(f"is no metric: {rule}{rounding(abs(d[i][j] - d[j][i]))}")
        for k in points:
            if (excess := d[i][j] - d[i][k] - d[k][j]) > 0:
                broken = f"d({i},{j}) > d({i},{k}) + d({k},{j})"
                raise InputError(f"breaks the triangle inequality: {broken}{rounding(excess)}")
    return d


def isometry(distances: Sequence[Sequence[Any]], permutation: Permutation) -> bool:
    return all(distances[a][b] == distances[i][j] for i, a in enumerate(permutation) for j, b in enumerate(permutation))


class Family(Problem):
    """A game built from named parameters."""

    horizon: Any = parameter(or_infinite(lambda value: index(positive(value))), None, "the most requests, or inf")
    additive: Any = parameter(non_negative, 0, "the additive constant")
    opt_at_least: Any = parameter(non_negative, None, "a promise: only inputs with at least this OPT")
    opt_at_most: Any = parameter(non_negative, None, "a promise: only inputs with at most this OPT")
    monotone = True
    #: What to make smaller when the game is too large.
    shrink = "--horizon"

    def __init__(self, /, **given: Any) -> None:
        declared = self.parameters()
        for key in given.keys() - declared.keys():
            raise unknown(f"parameter of {self.name}", key, declared)
        self.given = {key: named(key, native, value) for key, value in given.items() if value is not None}
        for key, entry in declared.items():
            value = self.given.get(key, entry.default)
            setattr(self, self.attribute(key), None if value is None else named(key, entry.read, value))
        own_code = type(self).__module__.startswith("minimax.")
        vouch(self, own_code and not callable(getattr(self, "given_objective", None)))
        self.prepare()

    def __reduce__(self) -> tuple[object, ...]:
        return partial(type(self), **self.given), ()

    @staticmethod
    def attribute(key: str) -> str:
        # These names are also parts of the game's interface.
        return f"given_{key}" if key in ("start", "objective", "moves", "final") else key

    @classmethod
    def parameters(cls) -> dict[str, Parameter]:
        owners = [owner for owner in cls.__mro__ if owner is not Family] + [Family]
        found: dict[str, Parameter] = {}
        for owner in owners:
            for key, entry in vars(owner).items():
                if isinstance(entry, Parameter):
                    found.setdefault(key.removeprefix("given_"), entry)
        return found

    def prepare(self) -> None:
        """Check the parameters against each other, fill in the rest, and set `requests` and the start."""

    def spec(self) -> dict[str, Any]:
        """The JSON from which the registry builds this game again."""
        values = {key: getattr(self, self.attribute(key)) for key in self.parameters()}
        implied = {key for key in ("weights", "budgets") if set(values.get(key) or ()) == {1}} - self.given.keys()
        return {"family": self.name} | {k: plain(v) for k, v in values.items() if v is not None and k not in implied}

    def symmetries_keeping(
        self, size: int, *tests: Callable[[Permutation], Hashable], closed: bool = False
    ) -> list[Permutation]:
        """The permutations that pass the tests and map the alphabet onto itself, as all do if it is `closed`."""
        alphabet = set() if closed else set(self.requests)
        return symmetries_of(
            size,
            lambda p: all(test(p) for test in tests) and all(self.relabel_request(p, r) in alphabet for r in alphabet),
        )
