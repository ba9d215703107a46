"""The parameters of a family: how each is read, checked, and written back."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

from minimax.games.errors import InputError, LimitError, unknown
from minimax.games.labels import label, parse_items, plain
from minimax.games.model import Permutation, Problem
from minimax.games.numbers import INF, exact, fraction, moderate
from minimax.games.symmetry import symmetries_of

Reader = Callable[[Any], Any]
MAX_COUNT = 1000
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
    number = moderate(value)
    if number < 0:
        raise InputError(f"must not be negative, but is {label(number)}")
    return number if isinstance(number, int) else fraction(number)


def positive(value: Any) -> Any:
    if moderate(value) <= 0:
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


def or_infinite(read: Reader) -> Reader:
    return lambda value: INF if label(value).strip().lower() in ("inf", "infinity", "∞") else read(value)


def items_of(value: Any) -> list[Any]:
    """A list as given, or as typed on a command line, where outer brackets are optional."""
    if isinstance(value, str):
        items = parse_items(value)
        return items[0] if len(items) == 1 and isinstance(items[0], list) else items
    if hasattr(value, "tolist"):
        value = value.tolist()
    return list(value) if isinstance(value, list | tuple | set | frozenset | range) else [value]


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
        flat = not any(isinstance(item, list | tuple) for item in items)
        rows: tuple[tuple[Any, ...], ...] = list_of(list_of(read))([items] if flat else items)
        if len(set(map(len, rows))) > 1:
            raise InputError("the vectors must all have the same length")
        return rows

    return read_rows


def index_sets(value: Any) -> tuple[frozenset[int], ...]:
    typed = parse_items(value) if isinstance(value, str) else items_of(value)
    if isinstance(value, str) and len(typed) == 1 and isinstance(typed[0], list):
        typed = typed[0] if any(isinstance(item, list) for item in typed[0]) else typed
    sets = tuple(dict.fromkeys(frozenset(map(index, items_of(item))) for item in typed))
    if not sets:
        raise InputError("must not be empty")
    return sets


def one_of(*names: str) -> Reader:
    def read_name(value: Any) -> str:
        if not isinstance(value, str) or value not in names:
            raise unknown("choice", value, names)
        return value

    return read_name


def table_of(value: Any) -> dict[str, Any]:
    """A table as given or as typed; a bare name is its `kind`."""
    if isinstance(value, str):
        items = parse_items(value)
        value = items[0] if len(items) == 1 else value
    if isinstance(value, str):
        return {"kind": value}
    if not isinstance(value, dict):
        raise InputError("must be a name or a table such as {kind = ..., ...}")
    return dict(value)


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
    d: tuple[tuple[Any, ...], ...] = rows_of(non_negative)(value)
    points = range(len(d))
    if len(d) != len(d[0]) or len(d) > 64:
        raise InputError("must be a square table of distances between at most 64 points")
    for i, j in product(points, points):
        if d[i][j] != d[j][i] or (i == j) != (d[i][j] == 0):
            raise InputError(f"is no metric: d({i},{j}) must equal d({j},{i}), and be 0 just when the points are one")
        for k in points:
            if d[i][j] > d[i][k] + d[k][j]:
                raise InputError(f"breaks the triangle inequality: d({i},{j}) > d({i},{k}) + d({k},{j})")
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
        self.given = {key: value for key, value in given.items() if value is not None}
        for key, entry in declared.items():
            value = given[key] if key in self.given else entry.default
            setattr(self, self.attribute(key), None if value is None else named(key, entry.read, value))
        self.prepare()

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

    def symmetries_keeping(self, size: int, *tests: Callable[[Permutation], Hashable]) -> list[Permutation]:
        """The permutations that pass the tests and map the alphabet onto itself."""
        alphabet = set(self.requests)
        return symmetries_of(
            size,
            lambda p: all(test(p) for test in tests) and all(self.relabel_request(p, r) in alphabet for r in alphabet),
        )
