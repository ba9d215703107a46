"""What is asked about a game, if not its ratio against the worst order."""

from dataclasses import dataclass

from minimax.games.values.numbers import Bound


@dataclass(frozen=True)
class Question:
    #: The least b with E[ALG] <= OPT + b, in place of a ratio.
    regret: bool = False
    #: The adversary picks a multiset, whose requests arrive in a uniformly random order.
    random_order: bool = False
    #: If given, the best ratio on the trusted inputs among algorithms that keep this one on all.
    robustness: Bound | None = None
    #: The labels of the one trusted input; None leaves that to the game's `trusted`.
    predicted: tuple[str, ...] | None = None
    #: Whether inputs are told apart by trust, as they are with a robustness.
    predicting: bool = False

    @property
    def bends(self) -> bool:
        """Whether what an input allows the algorithm is anything but one multiple of its OPT."""
        return self.regret or self.robustness is not None

    @property
    def noun(self) -> str:
        return "regret" if self.regret else "consistency" if self.bends else "ratio"

    def sign(self, sense: str) -> int:
        """1 if the lower answer is the better one, and -1 if the higher is."""
        return 1 if self.regret or sense == "min" else -1


RATIO = Question()
