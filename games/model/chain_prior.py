"""Priors that are too large to list: a Markov chain draws the input."""

import random
from collections.abc import Callable, Hashable, Iterable
from enum import Enum
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeAlias

from minimax.games.budget import MAX_HORIZON
from minimax.games.errors import LimitError
from minimax.games.model.game import History
from minimax.games.model.prior import Prior
from minimax.games.values.numbers import Exact, draw, fraction
from minimax.games.values.outside import frozen, native


class _End(Enum):
    STOP = "stop"


#: Not None, which a game may have as a request.
STOP = _End.STOP
#: A request or STOP, the next memory, and the probability.
Draw: TypeAlias = tuple[Any, Hashable, Exact]
Belief: TypeAlias = dict[Hashable, Exact]
#: The most prefixes that listing a chain's inputs goes through.
MAX_LISTED = 100_000


class ChainPrior(Prior):
    """It can be sampled and asked for an input's mass at any size. Going through its inputs has a limit."""

    def __init__(self, start: Hashable, draws: Callable[[Any], Iterable[Draw]], name: str) -> None:
        self.name, self.places, self.notes = name, {}, []
        self.start, self._draw, self._known = start, draws, dict[Hashable, list[Draw]]()

    def draws(self, memory: Hashable) -> list[Draw]:
        if memory not in self._known:
            self._known[memory] = list(self._draw(memory))
        return self._known[memory]

    def onward(self, belief: Belief) -> dict[Any, Belief]:
        """The mass of each memory after each next request."""
        following: dict[Any, Belief] = {}
        for memory, mass in belief.items():
            for request, after, chance in self.draws(memory):
                masses = following.setdefault(request, {})
                masses[after] = masses.get(after, 0) + mass * chance
        return following

    def __getitem__(self, history: History) -> Fraction:
        belief: Belief = {self.start: 1}
        for request in (*frozen(history), STOP):
            belief = self.onward(belief).get(request, {})
        if not belief:
            raise KeyError(history)
        return fraction(sum(belief.values()))

    def sample(self, seed: int | None = None) -> History:
        rng, memory, history = random.Random(native(seed)), self.start, list[Hashable]()
        while True:
            options = self.draws(memory)
            request, memory, _ = options[draw(rng, [chance for *_, chance in options])]
            if request is STOP:
                return tuple(history)
            history.append(request)
            if len(history) > MAX_HORIZON:
                raise LimitError(f"the prior {self.name} has not stopped after {MAX_HORIZON} requests")

    def listed(self, most: int) -> dict[History, Fraction] | None:
        """Every input with its probability; None if there are more than `most` prefixes."""
        found, stack, visited = {}, [(History(), Belief({self.start: 1}))], 0
        while stack:
            history, belief = stack.pop()
            if (visited := visited + 1) > most or len(history) > MAX_HORIZON:
                return None
            for request, following in self.onward(belief).items():
                if request is STOP:
                    found[history] = fraction(sum(following.values()))
                else:
                    stack.append(((*history, request), following))
        return dict(sorted(found.items(), key=lambda entry: len(entry[0])))

    @cached_property
    def _probabilities(self) -> dict[History, Fraction]:  # type: ignore[override]
        if (found := self.listed(MAX_LISTED)) is None:
            raise LimitError(
                f"the prior {self.name} has too many inputs to list; sample it, or ask for an input's mass"
            )
        return found

    def __reduce__(self) -> tuple[object, ...]:
        # A chain's rule is often a local function, so what travels is its table.
        return ChainPrior, (self.start, self.table().__getitem__, self.name)

    def table(self) -> dict[Hashable, list[Draw]]:
        """The draws of every memory that can be reached, from the start on."""
        found, queue = {self.start: self.draws(self.start)}, [self.start]
        for memory in queue:
            for request, after, _ in found[memory]:
                if request is not STOP and after not in found:
                    found[after] = self.draws(after)
                    queue.append(after)
            if len(found) > MAX_LISTED:
                raise LimitError(f"the prior {self.name} has more than {MAX_LISTED} memories, too many to write down")
        return found

    def __bool__(self) -> bool:
        return True

    def __repr__(self) -> str:
        return f"<Prior {self.name!r}, a chain>"
