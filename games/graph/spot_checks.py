"""Mistakes in a user's game that the solver's caches would hide, looked for on a few seeded random plays."""

import random
import time
from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from typing import Any

from minimax.games.budget import Budget
from minimax.games.errors import InputError
from minimax.games.model.expressions import Constraint, lift, unknowns
from minimax.games.model.fractional_game import FractionalGame
from minimax.games.model.game import Game, History, Problem, overrides
from minimax.games.values.labels import essence, label, spell
from minimax.games.values.outside import frozen

CALLS = 400
SECONDS = 0.5
# The longest play, the most states that follow one, and the most items taken from one call.
_ROUNDS = 30
_STATES = 4
_ITEMS = 300
_OF_HISTORY = ("requests", "promise", "benchmark")


class _Mistake(InputError):
    """What a spot check has found. Every other error is left for the solver, which knows the history."""


def spot_check(game: Problem, budget: Budget) -> None:
    plays = _Plays(game)
    rng = random.Random(0)
    deadline = time.monotonic() + min(SECONDS, budget.remaining() / 10)
    for _ in range(CALLS // 2):
        rounds = plays.play(rng)
        with _skipping_errors():
            while plays.calls < CALLS and time.monotonic() < deadline:
                next(rounds)
    if overrides(game, "remember") and all(_is_part(*pair) for pair in plays.summaries):
        for name in _OF_HISTORY:
            with _skipping_errors():
                _compare_with_whole_history(plays, name, budget)


@contextmanager
def _skipping_errors() -> Iterator[None]:
    try:
        yield
    except _Mistake:
        raise
    except Exception:  # the end of a play too
        return


class _Plays:
    def __init__(self, game: Problem) -> None:
        self.game = game
        self.calls = 0
        #: Each history played, after the summary that `remember` made of it.
        self.summaries: list[tuple[Hashable, History]] = []
        self._seen: dict[Hashable, tuple[tuple[object, ...], Hashable]] = {}

    def call(self, name: str, method: Callable[..., object], *arguments: object) -> Any:
        """Call a method, and compare with what it gave for equal arguments before."""
        self.calls += 1
        result = _listed(method(*arguments))
        # The order of requests or moves is of no account.
        outcome = essence(result, roughly=True)
        outcome = frozenset(outcome) if name in ("moves", "requests") and isinstance(outcome, tuple) else outcome
        earlier, expected = self._seen.setdefault((name, arguments), (arguments, outcome))
        if outcome != expected:
            now, before = (f"{name}({', '.join(repr(a)[:40] for a in each)})" for each in (arguments, earlier))
            if essence(arguments) != essence(earlier):
                raise _Mistake(
                    f"{before} and {now} differ, but Python takes their arguments for equal, so they would be "
                    "merged; use values that are not equal, such as text for a marker"
                )
            raise _Mistake(
                f"{now} gave two different results. It may depend on nothing but its arguments: keep a counter in "
                "the state, and draw no random numbers"
            )
        return result

    def play(self, rng: random.Random) -> Iterator[None]:
        """One random input, with a few of the states that it can reach. Yields after each round."""
        game = self.game
        history = History()
        summary: Hashable = ()
        states = [game.start] if isinstance(game, Game) else []
        while len(history) < min(game.horizon, _ROUNDS):
            allowed = self.call("requests", game.requests, summary) if callable(game.requests) else game.requests
            request = rng.choice(list(islice(allowed, _ITEMS)))
            request = request if isinstance(request, Hashable) else frozen(request)
            if isinstance(game, FractionalGame):
                self.call("step", self._round, self.call("situation", game.situation, summary, request))
            if isinstance(game, Game):
                reached = [move[1] for state in states for move in self.call("moves", game.moves, state, request)]
                states = list({(state, essence(state)): state for state in reached}.values())
                states = rng.sample(states, min(_STATES, len(states)))
            summary = self.call("remember", game.remember, summary, request)
            history = (*history, request)
            self.summaries.append((summary, history))
            if not overrides(game, "promise") or self.call("promise", game.promise, summary):
                if overrides(game, "benchmark"):
                    self.call("benchmark", game.benchmark, summary)
                if isinstance(game, Game) and overrides(game, "final", Game):
                    for state in states:
                        self.call("final", game.final, state)
            yield

    def _round(self, situation: object) -> Hashable:
        """A fractional game's rules for one request, as something to compare."""
        game = self.game
        assert isinstance(game, FractionalGame)
        size = game.variables(situation) if callable(game.variables) else game.variables
        state = unknowns(len(game.initial))
        x = unknowns(size, len(game.initial))
        following, cost = game.step(state, situation, x)
        sides = [c.expression if isinstance(c, Constraint) else c for c in game.constraints(state, situation, x)]
        return tuple(tuple(lift(part).numbers()) + tuple(lift(part).linear) for part in (*following, cost, *sides))


def _listed(result: Any) -> Any:
    lazy = isinstance(result, Iterator | range) or hasattr(result, "keys")
    return list(islice(result, _ITEMS)) if lazy or isinstance(result, set) else result


def _is_part(summary: object, history: History) -> bool:
    """Whether a summary is some of the history's requests, so that a method could be given either."""
    with suppress(TypeError):
        return isinstance(summary, tuple) and Counter(summary) <= Counter(history)
    return False


def _compare_with_whole_history(plays: _Plays, name: str, budget: Budget) -> None:
    game = plays.game
    method = getattr(plays.game, name)
    if not callable(method) or (name != "requests" and not overrides(game, name)):
        return

    def outcome(history: object) -> Hashable:
        result = _listed(method(history))
        if name == "promise":
            result = bool(result)
        if name == "requests":
            result = set(result)
        return essence(result, roughly=True)

    # No request follows the last round.
    pairs = [(s, h) for s, h in plays.summaries[: CALLS // 4] if name != "requests" or len(h) < game.horizon]
    if (differing := next(((s, h) for s, h in pairs if outcome(s) != outcome(h)), None)) is None:
        return
    summary, history = differing
    finding = f"after {spell(history)} it keeps {label(summary)[:60]}, on which {name}() differs"
    owner: Any = next((owner for owner in type(game).__mro__ if name in vars(owner)), type(game))
    inherited = name not in vars(game) and "remember" not in vars(game) and owner.remember is Problem.remember
    counts_rounds = False
    with suppress(Exception):
        blind = all(outcome(tuple(object() for _ in h)) == outcome(h) for _, h in pairs)
        counts_rounds = blind and len({outcome(s) for s, _ in pairs}) == 1
    if inherited or counts_rounds:
        raise _Mistake(f"remember() forgets too much: {finding} from {name}() on the whole history; keep more")
    budget.assume(f"{name}() is meant to see only what remember() keeps: {finding} from the whole history's")
