"""What is asked about a game. A question says what the end of an input is worth.

The solvers only ever seek the best c >= 0 with E[ALG] <= c * weight + allowance + additive on every input, in signed
costs. For the competitive ratio the weight is OPT and the allowance is 0. Another question chooses them so that c,
less a *shift* that keeps it from being negative, is its answer.
"""

from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from minimax.games.errors import InputError
from minimax.games.values.numbers import INF, Bound, Exact, Q, finite, ratio_of, size_of


class Ending(NamedTuple):
    """The end of an input."""

    #: Signed, as costs are.
    opt: Exact
    #: Whether a prediction is right on this input.
    trusted: bool
    #: 1 for costs, and -1 for gains.
    sign: int


@dataclass(frozen=True)
class Question:
    """The competitive ratio, with the requests in the worst order."""

    #: What the answer is called, and what a refusal calls the question.
    noun: ClassVar[str] = "ratio"
    name: ClassVar[str] = ""
    #: Whether the answer is a competitive ratio, so that no input has an allowance.
    is_ratio: ClassVar[bool] = True
    regret: ClassVar[bool] = False
    random_order: ClassVar[bool] = False
    #: Whether inputs are told apart by a prediction.
    predicting: ClassVar[bool] = False

    #: The labels of the one trusted input; None leaves that to the game's `trusted`.
    predicted: tuple[str, ...] | None = None
    #: The ratio that has to be kept on the other inputs.
    robustness: Bound | None = None

    def sign(self, sense: str) -> int:
        """1 if the lower answer is the better one, and -1 if the higher is."""
        return 1 if sense == "min" else -1

    def weight(self, ending: Ending) -> Exact | None:
        """None if nothing is asked of this input."""
        return ending.opt

    def allowance(self, ending: Ending, shift: Exact) -> Exact:
        return 0

    def needs_shift(self, sign: int, can_beat_opt: bool) -> bool:
        return False

    def bound_from(self, ending: Ending, most: Exact) -> Exact:
        """The size of the best answer that this input leaves possible, if no total cost is larger than `most`."""
        return 0

    def as_ratio(self, answer: Bound, sign: int, shift: Exact) -> Bound:
        """An answer as the solvers' c. `as_answer` is the way back."""
        return answer

    def as_answer(self, ratio: Bound, sign: int, shift: Exact) -> Bound:
        return ratio

    def score(self, cost: Exact, opt: Exact, additive: Exact, sign: int) -> Bound:
        """How an algorithm does on one input, or on a prior, from unsigned totals."""
        if sign < 0 and cost + additive < 0:
            raise InputError("the algorithm loses on some input, so a ratio has no meaning; try --measure regret")
        return ratio_of(cost, opt, additive, sign)


class RandomOrder(Question):
    """The adversary picks a multiset, whose requests arrive in a uniformly random order."""

    name = "random order"
    random_order = True


class Regret(Question):
    """The least b with E[ALG] <= OPT + b."""

    noun = name = "regret"
    is_ratio = False
    regret = True

    def sign(self, sense: str) -> int:
        return 1

    def weight(self, ending: Ending) -> Exact:
        return 1

    def allowance(self, ending: Ending, shift: Exact) -> Exact:
        return ending.opt - shift

    def needs_shift(self, sign: int, can_beat_opt: bool) -> bool:
        return can_beat_opt

    def bound_from(self, ending: Ending, most: Exact) -> Exact:
        return most + size_of(ending.opt)

    def as_ratio(self, answer: Bound, sign: int, shift: Exact) -> Bound:
        return shift + answer

    def as_answer(self, ratio: Bound, sign: int, shift: Exact) -> Bound:
        return ratio - shift

    def score(self, cost: Exact, opt: Exact, additive: Exact, sign: int) -> Bound:
        return sign * (cost - opt)


class Prediction(Question):
    """The competitive ratio, with the trusted inputs marked."""

    name = "a prediction"
    predicting = True

    def with_robustness(self, robustness: Bound) -> "Consistency":
        return Consistency(self.predicted, robustness)


class Consistency(Prediction):
    """The best ratio on the trusted inputs, among algorithms that keep the robustness on the others."""

    noun = "consistency"
    is_ratio = False

    def weight(self, ending: Ending) -> Exact | None:
        if ending.trusted:
            return ending.sign * ending.opt
        if self.robustness == INF and ending.opt != 0:
            return None
        return 0

    def allowance(self, ending: Ending, shift: Exact) -> Exact:
        if ending.trusted:
            return -shift * ending.sign * ending.opt
        if ending.opt == 0 or self.robustness is None:
            return 0
        return finite(self.robustness) * ending.opt

    def needs_shift(self, sign: int, can_beat_opt: bool) -> bool:
        """For gains the solvers' c is minus the consistency."""
        return sign < 0

    def bound_from(self, ending: Ending, most: Exact) -> Exact:
        return Q(most) / size_of(ending.opt or 1)

    def as_ratio(self, answer: Bound, sign: int, shift: Exact) -> Bound:
        return shift + sign * answer

    def as_answer(self, ratio: Bound, sign: int, shift: Exact) -> Bound:
        return max(0, sign * (ratio - shift))


RATIO = Question()
