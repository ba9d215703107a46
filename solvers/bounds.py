"""The best bounds proved so far. Nothing gets in without passing the checker."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from minimax.games.budget import Budget
from minimax.games.graph.adversary import Adversary
from minimax.games.graph.numbering import Word
from minimax.games.graph.positions import Positions
from minimax.games.values.numbers import INF, Bound, Exact, Q, is_beyond, swapped_for_gains
from minimax.solvers.proof import Labels, OfflineProof, Proof

Check = Callable[[Bound, Proof], None]


def written_prior(adversary: Adversary, prior: Mapping[Word, Exact]) -> list[tuple[Labels, Exact]]:
    return [(adversary.labels(history), mass) for history, mass in prior.items()]


class Bounds:
    """`achieved` is a ratio that some algorithm keeps; `forced` is one that no algorithm beats.

    A solver may stop once they are at most `gap` apart, or show on which side of `target` the ratio lies.
    """

    def __init__(self, sign: int, budget: Budget, gap: float = 0) -> None:
        self.sign = sign
        self.gap = gap
        self._budget = budget
        self.target: Exact | None = None
        self.achieved: Bound = INF if sign > 0 else 0
        self.forced: Bound = 0 if sign > 0 else INF
        self._strategy: Proof | None = None
        self._prior: Proof | None = None
        #: The deterministic ratio, where it has been proved from both sides on the way.
        self.deterministic: Bound | None = None
        #: The graph that the proofs were checked on, where engines do not share one.
        self.positions: Positions | None = None
        self.optima: Sequence[OfflineProof] | None = None
        #: Why the bounds do not meet, if they do not.
        self.note = ""

    def doubt_zero(self) -> None:
        """Where gains can be negative, even the ratio 0 takes a strategy. Until there is one, nothing is achieved."""
        self.achieved = -INF

    def achieve(self, ratio: Bound, proof: Proof, check: Check) -> None:
        if self.sign * ratio <= self.sign * self.achieved:
            check(ratio, proof)
            self.achieved = ratio
            self._strategy = proof
            self._show()

    def force(self, ratio: Bound, proof: Proof, check: Check) -> None:
        if self.sign * ratio >= self.sign * self.forced:
            check(ratio, proof)
            self.forced = ratio
            self._prior = proof
            self._show()

    def _show(self) -> None:
        lower, upper = swapped_for_gains(self.sign, self.forced, self.achieved)
        self._budget.show(f"proved: {float(lower):.9g} to {float(upper):.9g}")

    @property
    def settled(self) -> bool:
        """Whether the bounds meet, or say as much as was asked for."""
        if self.achieved == -INF:
            return False
        return self.met or self.within_gap or is_beyond(self.sign, self.achieved, self.forced, self.target) is not None

    @property
    def within_gap(self) -> bool:
        finite = INF not in (self.achieved, self.forced)
        return bool(self.gap) and finite and self.sign * (self.achieved - self.forced) <= Q(self.gap)

    def worth_keeping(self, ratio: Exact) -> Exact:
        """The ratio that a strategy should try for, if this one is forced. The target is easier, and enough."""
        return ratio if self.target is None or self.sign * ratio > self.sign * self.target else self.target

    @property
    def met(self) -> bool:
        return self.achieved == self.forced

    @property
    def empty(self) -> bool:
        """Whether there is nothing to report: no proof, or none that any ratio can be kept."""
        return (not self._strategy and not self._prior) or self.achieved == -INF

    @property
    def has_prior(self) -> bool:
        return self._prior is not None

    def proof(self) -> Proof:
        lower, upper = swapped_for_gains(self.sign, self.forced, self.achieved)
        ours = self._strategy or Proof()
        if self.sign < 0 and not ours.has_strategy and self.positions and self.positions.rules.has_negative:
            lower = -INF  # not even that an algorithm can avoid a loss is proved
        return replace(
            self._prior or Proof(),
            lower=lower,
            upper=upper,
            strategy=ours.strategy,
            memories=ours.memories,
            answers=ours.answers,
            optima=self.optima,
        )
