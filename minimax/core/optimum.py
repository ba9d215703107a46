"""A game's minimax ratio, as other commands show it beside their own numbers."""

from fractions import Fraction
from functools import cached_property

from minimax.core.engines import solve_within
from minimax.core.solved import Solved
from minimax.games.budget import MAX_SIZE, Budget
from minimax.games.errors import InputError, LimitError, OutOfTime
from minimax.games.graph.adversary import Adversary
from minimax.games.graph.question import RATIO, Question
from minimax.games.model.game import Problem
from minimax.games.model.prior import Prior
from minimax.games.values.numbers import INF
from minimax.solvers.finite.randomized import in_tree_reach
from minimax.text.documents import interval

#: A figure on the side gets this much less room than a solve, if the game is unlikely to end exactly.
SIDE_SOLVE_DIVISOR = 10
#: Beside posterior matching, it gets so many seconds for each unit of the size limit; 10 s by default.
SECONDS_PER_SIZE = 2e-6


class Optimum:
    """A game's minimax ratio, solved when first asked for; None, with a note, if the game is too large.

    A `hurried` one is also left out if it is slow, unless its hardest prior is needed.
    """

    def __init__(
        self,
        game: Problem,
        model: str,
        budget: Budget,
        grid: int | None = None,
        question: Question = RATIO,
        hurried: bool = False,
    ) -> None:
        self._task = (game, model, grid)
        self._budget = budget
        self._question = question
        self._hurried = hurried
        self._needed = False
        self.note = ""

    @cached_property
    def solved(self) -> Solved | None:
        model = self._task[1]
        budget = self._budget
        is_hurried = self._hurried and not self._needed
        seconds = SECONDS_PER_SIZE * max(budget.max_size, MAX_SIZE) if is_hurried else INF
        try:
            with budget.within(budget.max_size / self._divisor(), seconds):
                solved = solve_within(*self._task, True, budget, 0, self._question)
        except (LimitError, OutOfTime) as error:
            cause = "it is too large to solve on the side; try `minimax solve`" if is_hurried else error
            self.note = f"the {model} optimum is left out: {cause}"
            return None
        if solved.status == "bounded":
            self.note = f"the {model} optimum lies {interval(solved.lower, solved.upper)}"
        return solved

    def _divisor(self) -> int:
        game, model, _ = self._task
        if self._needed or game.horizon == INF:
            return 1
        if model == "randomized":
            return 1 if in_tree_reach(Adversary(game, True, self._budget)) else SIDE_SOLVE_DIVISOR
        return SIDE_SOLVE_DIVISOR if self._hurried and self._budget.max_size >= MAX_SIZE else 1

    @property
    def ratio(self) -> Fraction | float | None:
        return None if self.solved is None or self.solved.status == "bounded" else self.solved.ratio

    def hardest(self, needed: bool = True) -> Prior:
        self._needed = needed
        if self.solved is None:
            raise LimitError(f"prior: the hardest needs the game solved; give another --prior ({self.note})")
        if self.solved.prior is None:
            raise InputError("prior: no prior is hardest, as every algorithm has the easiest possible ratio")
        return self.solved.prior
