"""Options on a game written in Python: setting an attribute, and whatever the game has worked out from it."""

import ast
import copy
import dis
import inspect
import os
import textwrap
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from types import CodeType
from typing import Any

from minimax.games.errors import InputError, MinimaxError, unknown
from minimax.games.model.family import Family
from minimax.games.model.game import Problem
from minimax.games.values.labels import essence
from minimax.games.values.outside import frozen, like, native
from minimax.games.values.readers import named
from minimax.games.values.worklist import Worklist

_COMMON = Family.parameters()


def configured(source: object, options: dict[str, object]) -> Problem:
    """A game, its class or a function that makes it, with options applied. The user's own object is left alone."""
    if isinstance(source, type) and issubclass(source, Family):
        return source(**options)
    if isinstance(source, Family):
        return type(source)(**(source.given | options)) if options else source
    if callable(source) and not isinstance(source, Problem):
        defaults = _defaults(source)
        arguments = {key: _read(key, defaults[key], value) for key, value in options.items() if key in defaults}
        game = _made(partial(source, **arguments))
        return configured(game, {key: value for key, value in options.items() if key not in arguments})
    if not isinstance(source, Problem):
        raise InputError(f"{source!r:.60} is not a game: subclass minimax.Game, FractionalGame or HiddenGame")
    _keep_iterators(source)
    if not options:
        return source
    values = {key: _read(key, _current(source, key), value) for key, value in options.items()}
    changed = [key for key, value in values.items() if essence(value) != essence(_current(source, key))]
    for key in values:
        held = getattr(type(source), key, None)
        if isinstance(held, property) and held.fset is None:
            raise InputError(f"{key}: the game works it out from its other attributes, so set those")
    for key in changed:
        _require_no_dependant(type(source), key, values)
    used = [key for key in changed if _used_by_init(source, key)]
    game = _rebuilt(source, values, used[0]) if used else copy.copy(source)
    for key in values.keys() - _defaults(type(source)).keys() if used else values:
        object.__setattr__(game, key, values[key])
    return game


def has_option(source: object, key: str, others: Mapping[str, object]) -> bool:
    """Whether a game that a user has written in Python takes this option."""
    if isinstance(source, str | os.PathLike | Mapping):
        return False
    if callable(source) and not isinstance(source, Problem) and key in _defaults(source):
        return True
    game = source if isinstance(source, Problem) else configured(source, dict(others))
    return (hasattr(game, key) and not callable(getattr(game, key))) or key in _defaults(type(game))


def _made(make: Callable[[], object]) -> Problem:
    try:
        game = make()
    except MinimaxError:
        raise
    except Exception as error:
        raise InputError(f"making the game raised {type(error).__name__}: {error}") from error
    if not isinstance(game, Problem):
        raise InputError(f"{game!r:.60} is not a game: subclass minimax.Game, FractionalGame or HiddenGame")
    return game


def _keep_iterators(game: Problem) -> None:
    """An iterator can be read only once, so it gives way to its items, in the class if that is where it stands."""
    if isinstance(game.requests, Iterator):
        owner = next(holder for holder in (game, *type(game).__mro__) if "requests" in vars(holder))
        setattr(owner, "requests", frozen(game.requests))  # noqa: B010


def _defaults(make: Callable[..., object]) -> dict[str, object]:
    """The arguments that a constructor takes by name, with their defaults; None where there is none."""
    try:
        parameters = inspect.signature(make).parameters.values()
    except ValueError:
        return {}
    named_ones = [p for p in parameters if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)]
    return {p.name: None if p.default is p.empty else p.default for p in named_ones}


def _current(game: Problem, key: str) -> object:
    defaults = _defaults(type(game))
    if hasattr(game, key) and not callable(getattr(game, key)):
        return getattr(game, key)
    if key in defaults:
        return defaults[key]
    settable = [name for name in dir(game) if name[0] != "_" and not callable(getattr(game, name))]
    raise unknown("parameter", key, [*settable, *defaults])


def _read(key: str, example: object, value: object) -> object:
    if key in _COMMON:
        return None if value is None else named(key, _COMMON[key].read, native(value))
    return named(key, partial(like, example), value)


def _own_classes(kind: type) -> list[type]:
    return [owner for owner in kind.__mro__ if owner.__module__.partition(".")[0] not in ("minimax", "builtins")]


def _require_no_dependant(kind: type, key: str, values: dict[str, object]) -> None:
    """A class body runs once, so what it works out from an attribute cannot follow an option."""
    owner = next((owner for owner in _own_classes(kind) if key in vars(owner)), None)
    try:
        definition = ast.parse(textwrap.dedent(inspect.getsource(owner))).body[0] if owner else None
    except (OSError, TypeError, SyntaxError):  # no source to read, as in a shell
        return
    for statement in getattr(definition, "body", ()):
        if isinstance(statement, ast.Assign | ast.AnnAssign):
            names = [node for node in ast.walk(statement) if isinstance(node, ast.Name)]
            # The common settings are printed with every result, so a stale one is plain to see.
            stale = [n.id for n in names if isinstance(n.ctx, ast.Store) and n.id not in values | _COMMON]
            if stale and any(name.id == key and isinstance(name.ctx, ast.Load) for name in names):
                raise InputError(
                    f"{key}: the class has already worked out `{stale[0]}` from it, which would keep its old value; "
                    f"set both, or work out `{stale[0]}` in __init__"
                )


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)


def _used_by_init(game: Problem, key: str) -> bool:
    """Whether __init__, or a method that it names, does more with a value than store it under its own name."""
    if key in _defaults(type(game)) and key not in vars(game):
        return True
    methods = Worklist("__init__", "__post_init__")
    for name in methods:
        for owner in _own_classes(type(game)):
            member: Any = vars(owner).get(name)
            code = getattr(inspect.unwrap(getattr(member, "fget", member)), "__code__", None)
            loads = [i for i in _instructions(code) if "LOAD" in i.opname] if code else []
            attributes = [i.argval for i in loads if i.opname in ("LOAD_ATTR", "LOAD_METHOD")]
            # Newer Pythons load two variables in one instruction.
            variables = [i.argval for i in loads if "FAST" in i.opname or "DEREF" in i.opname]
            reads = sum(v.count(key) if isinstance(v, tuple) else v == key for v in variables)
            if key in attributes or (code and (reads > 1 or key in code.co_cellvars)):
                return True
            methods.extend(attributes)
    return False


def _rebuilt(game: Problem, values: dict[str, object], used: str) -> Problem:
    """Run __init__ again with the new values, once running it with the old ones has given the same game."""
    kind = type(game)
    defaults = _defaults(type(game))

    def build(settings: dict[str, object]) -> Problem:
        fresh = object.__new__(kind)
        for key in settings.keys() - defaults.keys():
            object.__setattr__(fresh, key, settings[key])
        kind.__init__(fresh, **{key: value for key, value in settings.items() if key in defaults})
        return fresh

    def data(instance: Problem) -> dict[str, object]:
        present = {key: getattr(instance, key, None) for key in vars(game)}
        return {key: callable(value) or essence(value) for key, value in present.items()}

    old = {key: getattr(game, key) for key in [*defaults, *values] if hasattr(game, key)}
    try:
        same = data(build(old)) == data(game)
    except Exception:  # __init__ needs something that the game has not kept
        same = False
    if not same:
        raise InputError(
            f"{used}: {kind.__name__}.__init__ has already used it, so setting it now would not change the game; "
            f"give the class {kind.__name__} itself, or make the game with this value"
        )
    return _made(partial(build, old | values))
