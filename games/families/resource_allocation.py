"""Online resource allocation with a concave, DR-submodular objective."""

import random
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any

from minimax.games.errors import unknown
from minimax.games.families.parts.classical import independent
from minimax.games.families.parts.set_functions import as_list, submodular
from minimax.games.families.parts.shares import share_words
from minimax.games.graph.adversary import ask
from minimax.games.model.expressions import Conditions, Expression, Quantities, Quantity, lift, minimum, unknowns
from minimax.games.model.family import Family, parameter
from minimax.games.model.fractional_game import FractionalGame, Item
from minimax.games.model.game import Classical, Permutation, relabel
from minimax.games.model.posterior_rule import Allocation, Guarantee, Rule, Setting
from minimax.games.model.words import Words
from minimax.games.values.labels import label
from minimax.games.values.numbers import Amount, Exact, Number, Q
from minimax.games.values.outside import items_of, table_of
from minimax.games.values.readers import list_of, named, non_negative, positive, read_fields, require, rows_of

_KINDS = ("free-disposal", "whole-page", "polymatroid")


def _objective(given: object) -> Any:
    """The user's own function, or a table."""
    return given if callable(given) else table_of(given)


class ResourceAllocation(Family, FractionalGame):
    """Split each item among its options to maximise a concave, DR-submodular function of the whole allocation."""

    name = "resource-allocation"
    sense = "max"
    shrink = "--items or --horizon"
    items: Sequence[Any] = parameter(
        items_of, None, "each item's weight per agent; for whole-page, one such vector per configuration"
    )
    given_objective = parameter(
        _objective,
        "free-disposal",
        "free-disposal or whole-page (with capacities), or '{kind=polymatroid, rank=[0,1,1,1]}'",
    )

    def prepare(self) -> None:
        table = {"kind": "function"} if callable(self.given_objective) else self.given_objective
        self.kind = table.get("kind")
        if self.kind not in _KINDS and not callable(self.given_objective):
            raise unknown("objective", self.kind, _KINDS)
        if self.kind == "whole-page":
            default = [[[1, 1], [2, 0]], [[1, 0]], [[0, 2]]]
            self.items = named("items", list_of(rows_of(non_negative)), default if self.items is None else self.items)
            require("items", len({len(item[0]) for item in self.items}) == 1, "all need the same number of agents")
            self.agents = len(self.items[0][0])
        else:
            self.items = named("items", rows_of(non_negative), "1,1;2,0;0,2" if self.items is None else self.items)
            self.agents = len(self.items[0])
        self.requests = tuple(dict.fromkeys(self.items))
        # The state holds how much of each kind of item went to each of its options.
        self.slots = [(item, option) for item in self.requests for option in range(len(item))]
        self.initial = (0,) * len(self.slots)
        self.horizon = self.horizon or self.agents
        named("objective", lambda _: self._read_objective(table), table)

    @property
    def words(self) -> Words:
        taker = "configuration" if self.kind == "whole-page" else "agent"

        def holdings(state: Sequence[Number]) -> str:
            held = [(option, item, amount) for (item, option), amount in zip(self.slots, state) if amount]
            parts = [
                f"{taker} {option} has {'' if amount == 1 else f'{label(amount)} of '}{label(item)}"
                for option, item, amount in held
            ]
            return " and ".join(parts) or "nothing given out"

        return Words(holdings, "an item worth {}", lambda shares: share_words(shares, taker), indices="agents")

    def _read_objective(self, table: dict[str, object]) -> None:
        if self.kind == "function":
            self._check_function()
        elif self.kind == "polymatroid":
            (rank,) = read_fields(table, rank=(lambda given: submodular(given, self.agents), None))
            self.rank = rank or submodular(len, self.agents)
            table["rank"] = as_list(self.rank)
        else:
            (self.capacities,) = read_fields(table, capacities=(list_of(positive), (1,) * self.agents))
            require("capacities", len(self.capacities) == self.agents, f"needs {self.agents} entries")

    def _check_function(self) -> None:
        """Concavity follows from how f is written. A function that fails on small masses is refused outright."""
        f = self._function()
        require("f", (-f).convex, "is not concave")
        require("f", f.value([0] * len(self.slots)) == 0, "must be 0 when nothing is allocated")
        flaw = _flaw(f, _small_points(len(self.slots)))
        require("f", flaw is None, f"{flaw}")

    def _function(self) -> Expression:
        return lift(ask("objective", self.objective, unknowns(len(self.slots))))

    def variables(self, request: Sequence[object]) -> int:
        return len(request)

    def constraints(self, state: Quantities, request: Sequence[object], x: Quantities) -> Conditions:
        yield sum(x) <= 1
        if self.kind != "function":
            yield from (share == 0 for share, weight in zip(x, request) if not weight)

    def step(self, state: Quantities, request: Sequence[object], x: Quantities) -> tuple[Quantities, Quantity]:
        return [held + x[option] if item == request else held for (item, option), held in zip(self.slots, state)], 0

    def objective(self, state: Quantities) -> Quantity:
        held = dict(zip(self.slots, state))
        if self.kind == "function":
            return lift(
                self.given_objective({item: [held[item, i] for i in range(len(item))] for item in self.requests})
            )
        offers: list[list[tuple[Amount, Quantity]]] = [[] for _ in range(self.agents)]
        for (item, option), mass in held.items():
            for agent, weight in enumerate(item[option]) if self.kind == "whole-page" else [(option, item[option])]:
                offers[agent].append((weight, mass))
        if self.kind == "polymatroid":
            loads = [sum(weight * mass for weight, mass in offer) for offer in offers]
            return minimum(r + sum(v for i, v in enumerate(loads) if i not in full) for full, r in self.rank.items())
        # With free disposal an agent keeps its heaviest mass, up to its capacity: sum over the weight levels.
        return sum(
            (level - below) * minimum(capacity, sum(mass for weight, mass in offer if weight >= level))
            for offer, capacity in zip(offers, self.capacities)
            for below, level in pairwise(sorted({0, *(weight for weight, _ in offer)}))
        )

    def relabel_request(self, permutation: Permutation, request: Any) -> Any:
        if self.kind == "whole-page":
            return tuple(relabel(permutation, configuration) for configuration in request)
        return relabel(permutation, request)

    def relabel_answer(self, permutation: Permutation, x: tuple[Item, ...]) -> tuple[Item, ...]:
        return x if self.kind == "whole-page" else tuple(relabel(permutation, x))

    def relabel_holdings(self, permutation: Permutation, state: tuple[Item, ...]) -> tuple[Item, ...]:
        moved = {
            (
                self.relabel_request(permutation, item),
                option if self.kind == "whole-page" else permutation[option],
            ): held
            for (item, option), held in zip(self.slots, state)
        }
        return tuple(moved[slot] for slot in self.slots)

    def symmetries(self) -> Sequence[Permutation]:
        names = range(len(self.slots))
        state = unknowns(len(names))
        alphabet = set(self.requests)
        key = lift(self.objective(state)).key(names)

        def keeps_objective(p: Permutation) -> bool:
            closed = all(self.relabel_request(p, item) in alphabet for item in alphabet)
            return closed and lift(self.objective(self.relabel_holdings(p, state))).key(names) == key

        return self.symmetries_keeping(self.agents, keeps_objective)

    def rule(self) -> Rule:
        if self.kind != "function":
            return Allocation(len)
        return _TestedAllocation(_flaw(self._function(), _reachable_points(len(self.slots), self.horizon)))

    def classical_prior(self) -> Classical:
        return independent(self.requests, self.horizon)


#: A lower and a higher allocation, and a step to take from both: its slot and its size.
Probe = tuple[Sequence[Exact], Sequence[Exact], int, Exact]


def _small_points(size: int) -> Iterator[Probe]:
    rng = random.Random(0)
    for _ in range(300):
        low = [Q(rng.randrange(9), 4) * rng.randrange(2) for _ in range(size)]
        high = [entry + Q(rng.randrange(5), 4) * rng.randrange(2) for entry in low]
        yield low, high, rng.randrange(size), Q(1, 4)


def _reachable_points(size: int, horizon: int) -> Iterator[Probe]:
    """Allocations of every scale up to the most that can arrive, on few slots or on many."""
    rng = random.Random(0)
    for _ in range(2000):
        total = horizon * rng.choice(
            [Q(1), Q(rng.randint(1, 64), 64), Q(1, 2 ** rng.randint(0, 4 + horizon.bit_length()))]
        )
        density = rng.choice([1, 0.5, 1.5 / size])
        shares = [rng.randint(1, 16) * (rng.random() < density) for _ in range(size)]
        step = total / Q(2 ** rng.randint(1, 10))
        high = [(total - step) * share / (sum(shares) or 1) for share in shares]
        low = [entry * rng.choice([Q(0), Q(1), Q(rng.randint(1, 7), 8)]) for entry in high]
        yield low, high, rng.randrange(size), step


def _rise(f: Expression, point: Sequence[Exact], slot: int, step: Exact) -> Exact:
    moved = list(point)
    moved[slot] += step
    return f.value(moved) - f.value(point)


def _flaw(f: Expression, probes: Iterable[Probe]) -> str | None:
    for low, high, slot, step in probes:
        first = _rise(f, low, slot, step)
        later = _rise(f, high, slot, step)
        noise = 1e-9 * (f.value(high) + later) if f.smooth else 0
        if later < -noise:
            return "is not monotone"
        if first < later - noise:
            return "is not DR-submodular: an item gains value as more is allocated"
    return None


class _TestedAllocation(Allocation):
    tested = "the objective is monotone and DR-submodular"

    def __init__(self, flaw: str | None) -> None:
        super().__init__(len)
        self.flaw = flaw

    def guarantee(self, setting: Setting) -> Guarantee:
        if self.flaw:
            return Guarantee(None, f"on masses that can occur, the objective {self.flaw}")
        return super().guarantee(setting)
