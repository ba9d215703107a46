"""The best bounds proved so far. Nothing gets in without passing the checker."""

from collections.abc import Callable, Mapping
from typing import Any

from minimax.games.graph.adversary import Adversary
from minimax.games.values.numbers import INF, Exact, text


def written_prior(adversary: Adversary, prior: Mapping[tuple[int, ...], Exact]) -> list[dict[str, Any]]:
    """A prior as a certificate holds it."""
    return [{"sequence": adversary.labels(history), "probability": text(mass)} for history, mass in prior.items()]


class Bounds:
    """`achieved` is a ratio that some algorithm keeps; `forced` is one that no algorithm beats."""

    def __init__(self, sign: int) -> None:
        self.sign = sign
        self.achieved: Exact = INF if sign > 0 else 0
        self.forced: Exact = 0 if sign > 0 else INF
        self._strategy: dict[str, Any] = {}
        self._prior: dict[str, Any] = {}
        #: Why the bounds do not meet, if they do not.
        self.note = ""

    def achieve(self, ratio: Exact, proof: dict[str, Any], check: Callable[[Exact, dict[str, Any]], None]) -> None:
        if self.sign * ratio <= self.sign * self.achieved:
            check(ratio, proof)
            self.achieved, self._strategy = ratio, proof

    def force(self, ratio: Exact, proof: dict[str, Any], check: Callable[[Exact, dict[str, Any]], None]) -> None:
        if self.sign * ratio >= self.sign * self.forced:
            check(ratio, proof)
            self.forced, self._prior = ratio, proof

    @property
    def met(self) -> bool:
        return bool(self.achieved == self.forced)

    @property
    def empty(self) -> bool:
        return not self._strategy and not self._prior

    @property
    def two_sided(self) -> bool:
        return bool(self._strategy and self._prior)

    def proof(self) -> dict[str, Any]:
        lower, upper = (self.forced, self.achieved)[:: self.sign]
        return {"lower": text(lower), "upper": text(upper), **self._strategy, **self._prior}
