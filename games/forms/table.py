"""Games given as data: users' tables, and the form in which a certificate holds a game written in Python."""

from collections.abc import Iterator, Sequence
from typing import Any

from minimax.games.errors import InputError
from minimax.games.model.expressions import Constraint, lift, top
from minimax.games.model.family import Family, parameter
from minimax.games.model.fractional_game import FractionalGame
from minimax.games.model.game import Game, Moves, Permutation, vouch
from minimax.games.values.labels import label
from minimax.games.values.numbers import INF, MAX_PROOF_DIGITS, exact
from minimax.games.values.outside import flag
from minimax.games.values.readers import (
    Reader,
    count,
    index,
    list_of,
    named,
    non_negative,
    one_of,
    or_infinite,
    read_fields,
    require,
)

_MOVE = ("state", "request", "answer", "next", "cost")


def _kind(kind: type, what: str) -> Reader:
    def read(value: Any) -> Any:
        if not isinstance(value, kind):
            raise InputError(f"must be {what}, not {label(value)[:40]}")
        return value

    return read


_list, _table = _kind(list, "a list"), _kind(dict, "a table")


def _name(value: Any) -> str:
    if isinstance(value, dict):
        raise InputError("a name must be text, a number or a list, not a table")
    return label(value)


def _mapping(read: Reader) -> Reader:
    return lambda value: {str(key): named(str(key), read, entry) for key, entry in _table(value).items()}


def _rows(read: Reader) -> Reader:
    return lambda value: [named(f"entry {number}", read, row) for number, row in enumerate(_list(value), 1)]


def _records(**fields: Any) -> Reader:
    def read(row: Any) -> dict[str, Any]:
        values = zip(fields, read_fields(_table(row), **fields))
        return {key: value for key, value in values if value is not None}

    return _rows(read)


def _move(row: Any) -> list[Any]:
    if isinstance(row, list):
        require("a move", len(row) == len(_MOVE), f"is a table or a list [{', '.join(_MOVE)}]")
        row = dict(zip(_MOVE, row))
    return read_fields(_table(row), state=_name, request=_name, answer=_name, next=_name, cost=(non_negative, 0))


def _recorded(value: Any) -> dict[str, Any]:
    (limits,) = _records(horizon=or_infinite(index), opt_at_most=(non_negative, None))([value])
    return dict(limits)


class Data(Family):
    """The adversary's side of a table. Without `histories`, any request may come at any time."""

    title: Any = parameter(_name, None, "the game's name")
    sense: Any = parameter(one_of("min", "max"), "min", "min for costs, max for gains")
    requests: Any = parameter(_rows(_name), None, "the requests (those that the rules name)")
    histories: Any = parameter(
        _records(next=(_mapping(index), {}), input=(flag, True), benchmark=(non_negative, None)),
        None,
        "an automaton for the adversary, from entry 0",
    )
    relabellings: Any = parameter(
        _records(
            permutation=list_of(index),
            requests=(_mapping(_name), {}),
            states=(_mapping(_name), {}),
            holdings=(_rows(index), []),
            answers=(_rows(_rows(index)), []),
        ),
        None,
        "symmetries: per generator, the images of the requests and states that it moves",
    )
    monotone: Any = parameter(flag, None, "whether OPT never falls as an input grows")
    rational: Any = parameter(flag, True, "false if the costs are rounded irrational numbers")

    recorded: Any = parameter(_recorded, None, "for the copy of a Python game: the settings that it is complete for")

    def _prepare_adversary(self, named_requests: Sequence[str], endless: bool) -> None:
        """`endless` says whether the rules have an answer to whatever comes, however long the input."""
        vouch(self, False)
        require("horizon", self.horizon, "a table must give it")
        if self.recorded:
            self._require_recorded(endless)
        self.listed = self.requests = self.requests or list(dict.fromkeys(named_requests))
        for request in set(named_requests) - set(self.listed):
            raise InputError(f"requests: {request!r} has rules but is not listed")
        self._maps = {entry["permutation"]: entry for entry in self.relabellings or ()}
        if self.histories:
            turns = self.histories
            sound = all(to < len(turns) for turn in turns for to in turn["next"].values())
            require("histories", sound, "`next` leads to an entry that does not exist")
            overriding: dict[str, Any] = {
                "requests": lambda at: list(turns[at or 0]["next"]),
                "remember": lambda at, request: turns[at or 0]["next"][request] or (),
            }
            if not all(turn["input"] for turn in turns):
                overriding["promise"] = lambda at: turns[at or 0]["input"]
            if any("benchmark" in turn for turn in turns):
                overriding["benchmark"] = lambda at: turns[at or 0].get("benchmark")
            vars(self).update(overriding)

    def _require_recorded(self, endless: bool) -> None:
        horizon, most = self.recorded["horizon"], self.recorded.get("opt_at_most", INF)
        cut = "this table was copied from a game in Python and cut at {}; solve that game itself to go further"
        closed = endless and all(turn["next"] and turn["input"] for turn in self.histories or ())
        require("horizon", closed or self.horizon <= horizon, cut.format(f"horizon {label(horizon)}"))
        within = most == INF or (self.opt_at_most is not None and self.opt_at_most <= most)
        require("opt_at_most", within, cut.format(f"OPT <= {label(most)}"))

    def spec(self) -> dict[str, Any]:
        return super().spec() | {"requests": self.listed}

    def symmetries(self) -> Sequence[Permutation]:
        return list(self._maps)

    def relabel_request(self, permutation: Permutation, request: str) -> Any:
        return self._maps[permutation]["requests"].get(request, request)


class Table(Data, Game):
    """A finite game as a list of its moves."""

    name = "table"
    given_start: Any = parameter(_name, None, "the first state")
    given_moves: Any = parameter(_rows(_move), None, "rows of state, request, answer, next, cost")
    given_final: Any = parameter(_mapping(non_negative), None, "the final cost of each state (0)")

    def prepare(self) -> None:
        require("moves", self.given_moves, "a table needs at least one")
        self._moves: dict[tuple[str, str], list[Any]] = {}
        for state, request, *move in self.given_moves:
            self._moves.setdefault((state, request), []).append(move)
        self.start, self._final = self.given_start, self.given_final or {}
        states = {name for row in self.given_moves for name in (row[0], row[3])}
        require("start", self.start in states, "must name a state that the moves mention")
        for state in self._final.keys() - states:
            raise InputError(f"final: no move mentions the state {state!r}")
        requests = [request for _, request in self._moves]
        self._prepare_adversary(requests, len(self._moves) == len(states) * len(set(requests)))

    def moves(self, state: str, request: str) -> Moves:
        return self._moves.get((state, request), [])

    def final(self, state: str) -> Any:
        return self._final.get(state, 0)

    def relabel_state(self, permutation: Permutation, state: str) -> Any:
        return self._maps[permutation]["states"].get(state, state)


def _expression(data: Any, values: Sequence[Any]) -> Any:
    """{constant, linear: {variable: coefficient}, top: [{coefficient, k, terms}]} at these values.

    Every maximum is kept, and in its place, since a certificate lists its multipliers in that order.
    """
    total = lift(exact(data.get("constant", 0), MAX_PROOF_DIGITS))
    for variable, coefficient in data.get("linear", {}).items():
        total += values[index(variable)] * exact(coefficient, MAX_PROOF_DIGITS)
    for atom in data.get("top", ()):
        terms = [_expression(term, values) for term in atom["terms"]]
        total += top(count(atom["k"]), terms) * exact(atom["coefficient"], MAX_PROOF_DIGITS)
    return total


class FractionalTable(Data, FractionalGame):
    """A piecewise-linear fractional game as the expressions of its rounds."""

    name = "fractional-table"
    initial: Any = parameter(_rows(lambda entry: exact(entry, MAX_PROOF_DIGITS)), [], "the first state")
    given_objective: Any = parameter(_table, {}, "the final cost")
    rounds: Any = parameter(
        _records(
            history=(index, 0), request=_name, variables=index, constraints=_rows(_table), next=_list, cost=_table
        ),
        [],
        "the rules of each request, per entry of `histories`",
    )

    def prepare(self) -> None:
        self._rounds = {(entry["history"], entry["request"]): entry for entry in self.rounds}
        require("rounds", all(entry["variables"] <= 10_000 for entry in self.rounds), "an answer is too long")
        self._prepare_adversary([request for _, request in self._rounds], True)
        if any(at for at, _ in self._rounds):
            vars(self)["situation"] = lambda at, request: (at or 0, request)

    def _round(self, request: Any) -> dict[str, Any]:
        entry: dict[str, Any] = self._rounds[request if isinstance(request, tuple) else (0, request)]
        return entry

    def variables(self, request: Any) -> Any:
        return self._round(request)["variables"]

    def constraints(self, state: Any, request: Any, x: Any) -> Iterator[Any]:
        for entry in self._round(request)["constraints"]:
            yield Constraint(_expression(entry, [*state, *x]), bool(entry.get("equal")))

    def step(self, state: Any, request: Any, x: Any) -> tuple[Any, Any]:
        entry, values = self._round(request), [*state, *x]
        return [_expression(part, values) for part in entry["next"]], _expression(entry["cost"], values)

    def objective(self, state: Any) -> Any:
        return _expression(self.given_objective, state)

    def relabel_holdings(self, permutation: Permutation, state: tuple[Any, ...]) -> tuple[Any, ...]:
        return tuple(state[source] for source in self._maps[permutation]["holdings"])

    def relabel_answer(self, permutation: Permutation, x: tuple[Any, ...]) -> tuple[Any, ...]:
        return tuple(x[source] for source in next(m for m in self._maps[permutation]["answers"] if len(m) == len(x)))
