"""A solved game: its bounds, and the strategy and the prior that prove them."""

from fractions import Fraction
from functools import cached_property
from typing import Any

from minimax.games.graph.finite_rules import Rules
from minimax.games.graph.fractional_rules import FractionalRules
from minimax.games.graph.positions import Positions
from minimax.games.model.game import Problem
from minimax.games.model.prior import Prior
from minimax.games.values.numbers import INF, Exact, Q, fraction, read_bound
from minimax.strategies.adversary import DeterministicAdversary
from minimax.strategies.finite import AutomatonStrategy, TreeStrategy
from minimax.strategies.fractional import FractionalStrategy


class Solved:
    """`arena` is what the proof is about: the game's positions, or for a fractional game its rules."""

    def __init__(
        self,
        game: Problem,
        model: str,
        grid: int | None,
        proof: dict[str, Any],
        arena: Positions | FractionalRules,
        *,
        numerical: bool = False,
        deterministic: Exact | None = None,
        note: str = "",
        source: FractionalRules | None = None,
    ) -> None:
        self.game, self.model, self.grid, self.note = game, model, grid, note
        self.proof, self.arena = proof, arena
        self.rules = arena.rules if isinstance(arena, Positions) else arena
        # For a grid, the fractional game from which it was cut.
        self.source = source
        #: What the result rests on without having checked it.
        self.assumptions = list(self.rules.budget.assumptions)
        self.numerical = numerical
        number = float if numerical else fraction
        self.lower: Fraction | float = number(read_bound(proof["lower"]))
        self.upper: Fraction | float = number(read_bound(proof["upper"]))
        self.ratio = self.upper if game.sense == "min" else self.lower
        self.deterministic: Fraction | float | None = None if deterministic is None else number(deterministic)
        met = "exact" if self.lower == self.upper else "bounded"
        self.status = "infinite" if self.lower == INF else "numerical" if numerical else met

    @cached_property
    def strategy(self) -> Any:
        """The optimal algorithm, ready to play; None if no algorithm has a finite ratio."""
        entries, arena = self.proof.get("strategy"), self.arena
        if entries is None or (self.ratio == INF and self.game.sense == "min"):
            return None
        if isinstance(arena, FractionalRules):
            answers = {arena.adversary.read(e["sequence"]): list(map(read_bound, e["answer"])) for e in entries}
            return FractionalStrategy(arena, answers, self.status != "numerical", "of the game")
        achieved = read_bound(self.proof["upper" if self.game.sense == "min" else "lower"])
        return (AutomatonStrategy if self.game.horizon == INF else TreeStrategy)(arena, entries, achieved)

    @cached_property
    def orbits(self) -> dict[tuple[int, ...], Exact]:
        adversary, orbits = self.rules.adversary, dict[tuple[int, ...], Exact]()
        for entry in self.proof.get("prior", ()):
            history = adversary.canonical(adversary.read(entry["sequence"]))[0]
            orbits[history] = orbits.get(history, 0) + read_bound(entry["probability"])
        return orbits

    @cached_property
    def prior(self) -> Prior | None:
        """The hardest prior, on concrete inputs. The deterministic model and an unbounded horizon have none."""
        adversary = self.rules.adversary
        orbits = [(adversary.orbit(history), mass) for history, mass in self.orbits.items()]
        weights = [(adversary.values(member), Q(mass) / len(orbit)) for orbit, mass in orbits for member in orbit]
        return Prior(weights, "hardest") if weights else None

    @property
    def adversary(self) -> DeterministicAdversary | None:
        """In the deterministic model, the adversary's strategy."""
        turns = self.proof.get("adversary")
        return DeterministicAdversary(self.rules, turns) if turns and isinstance(self.rules, Rules) else None

    @property
    def gap(self) -> float:
        return abs(float(self.upper) - float(self.lower))
