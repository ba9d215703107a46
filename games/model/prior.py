"""Priors: distributions over a game's inputs, as a list or as a Markov chain that draws them."""

import pickle
import random
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeAlias

from minimax.games.budget import MAX_HORIZON
from minimax.games.errors import InputError, LimitError
from minimax.games.model import chain_forms
from minimax.games.model.chain_forms import STOP, Draw, Weights
from minimax.games.model.game import History
from minimax.games.values.labels import JsonTable, plain, spell
from minimax.games.values.numbers import MAX_PROOF_DIGITS, Exact, Number, Q, draw, exact, fraction, text
from minimax.games.values.outside import frozen, native

Odds: TypeAlias = dict[Hashable, Exact]
#: The most prefixes that listing a chain's inputs goes through.
MAX_LISTED = 100_000


class Prior(Mapping[History, Fraction]):
    """A mapping from inputs (tuples of requests) to probabilities. Weights are normalised; repeats add up."""

    def __init__(
        self,
        weights: Weights | Iterable[tuple[object, Number | Exact | str]],
        name: str = "prior",
    ) -> None:
        self.name = name
        #: For a prior from a file: where each input stands, and what reading had to assume.
        self.places: dict[History, str] = {}
        self.notes: list[str] = []
        totals: dict[History, Exact] = {}
        for sequence, weight in weights.items() if hasattr(weights, "items") else weights:
            if not isinstance(history := frozen(sequence), tuple) or not history:
                raise InputError(f"{name}: an input is a tuple of one or more requests, not {sequence!r}")
            mass = exact(weight, MAX_PROOF_DIGITS)
            if mass < 0:
                raise InputError(f"{name}: the input {spell(history)} has the negative weight {text(mass)}")
            if mass:
                totals[history] = totals.get(history, 0) + mass
        if not totals:
            raise InputError(f"{name}: no input has a positive weight")
        whole = fraction(sum(totals.values()))
        self._probabilities: dict[History, Fraction] = {h: fraction(mass) / whole for h, mass in totals.items()}

    @staticmethod
    def iid(weights: Weights, length: int) -> "Prior":
        """`length` requests, each drawn on its own; `weights` maps requests to numbers."""
        return ChainPrior(*chain_forms.independent([weights], "iid", length))

    @staticmethod
    def independent(rounds: Iterable[Weights]) -> "Prior":
        """One request per round, each drawn on its own by that round's weights."""
        return ChainPrior(*chain_forms.independent(rounds, "independent"))

    @staticmethod
    def shuffled(requests: Iterable[Any]) -> "Prior":
        """These requests in a uniformly random order."""
        return ChainPrior(*chain_forms.shuffled(requests))

    @staticmethod
    def chain(start: Hashable, step: Callable[[Any], Iterable[tuple[Any, Any, Any]]]) -> "Prior":
        """A Markov chain: `step(memory)` yields (request, next memory, weight), and the request None stops."""
        return ChainPrior(*chain_forms.markov(start, step))

    def __getitem__(self, history: History) -> Fraction:
        return self._probabilities[history]

    def __iter__(self) -> Iterator[History]:
        return iter(self._probabilities)

    def __len__(self) -> int:
        return len(self._probabilities)

    def __repr__(self) -> str:
        return f"<Prior {self.name!r} on {len(self)} inputs>"

    def sample(self, seed: int | None = None) -> History:
        """One random input."""
        return list(self)[draw(random.Random(native(seed)), list(self.values()))]

    def to_json(self) -> list[JsonTable]:
        return [{"sequence": plain(history), "probability": text(mass)} for history, mass in self.items()]


class ChainPrior(Prior):
    """It can be sampled and asked for an input's mass at any size. Going through its inputs has a limit."""

    def __init__(self, start: Hashable, draws: Callable[[Any], Iterable[Draw]], name: str) -> None:
        self.name = name
        self.places = {}
        self.notes = []
        self.start = start
        self._draw = draws
        self._known = dict[Hashable, list[Draw]]()

    def draws(self, memory: Hashable) -> list[Draw]:
        if memory not in self._known:
            self._known[memory] = list(self._draw(memory))
        return self._known[memory]

    def onward(self, odds: Odds) -> dict[Any, Odds]:
        """The mass of each memory after each next request."""
        following: dict[Any, Odds] = {}
        for memory, mass in odds.items():
            for request, after, chance in self.draws(memory):
                masses = following.setdefault(request, {})
                masses[after] = masses.get(after, 0) + mass * chance
        return following

    def __getitem__(self, history: History) -> Fraction:
        odds: Odds = {self.start: 1}
        for request in (*frozen(history), STOP):
            odds = self.onward(odds).get(request, {})
        if not odds:
            raise KeyError(history)
        return fraction(sum(odds.values()))

    def sample(self, seed: int | None = None) -> History:
        return self.continuation(self.start, random.Random(native(seed)))

    def continuation(self, memory: Hashable, rng: random.Random) -> History:
        """The requests that come from this memory on."""
        history: list[Hashable] = []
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
        found = {}
        stack = [(History(), Odds({self.start: 1}))]
        visited = 0
        while stack:
            history, odds = stack.pop()
            if (visited := visited + 1) > most or len(history) > MAX_HORIZON:
                return None
            for request, following in self.onward(odds).items():
                if request is STOP:
                    found[history] = fraction(sum(following.values()))
                else:
                    stack.append(((*history, request), following))
        return dict(sorted(found.items(), key=lambda entry: len(entry[0])))

    @cached_property
    def _probabilities(self) -> dict[History, Fraction]:  # type: ignore[override]
        if (found := self.listed(MAX_LISTED)) is None:
            raise LimitError(
                f"the prior {self.name} has too many inputs to list; sample it, as `compare --samples N` does"
            )
        return found

    def __getstate__(self) -> dict[str, object]:
        import cloudpickle  # a chain's rule is often a local function

        return vars(self) | {"_draw": cloudpickle.dumps(self._draw), "_known": {}}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _draw=pickle.loads(state["_draw"]))

    def table(self) -> dict[Hashable, list[Draw]]:
        """The draws of every memory that can be reached, from the start on."""
        found = {self.start: self.draws(self.start)}
        queue = [self.start]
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


def as_chain(prior: Prior) -> ChainPrior:
    """A listed prior has its prefixes as memories."""
    if isinstance(prior, ChainPrior):
        return prior
    onward = defaultdict[History, defaultdict[Hashable, Exact]](lambda: defaultdict(int))
    for history, mass in prior.items():
        for length, request in enumerate((*history, STOP)):
            onward[history[:length]][request] += Q(mass)

    def draws(prefix: History) -> Iterator[Draw]:
        total = sum(onward[prefix].values())
        return ((request, (*prefix, request), Q(mass) / total) for request, mass in onward[prefix].items())

    return ChainPrior((), draws, prior.name)
