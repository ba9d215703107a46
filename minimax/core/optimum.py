"""A game's minimax ratio, as other commands show it beside their own numbers."""

from fractions import Fraction
from functools import cached_property

from minimax.core.engines import solve_within
from minimax.core.solved import Solved
from minimax.games.budget import Budget
from minimax.games.errors import InputError, LimitError, OutOfTime
from minimax.games.graph.question import RATIO, Question
from minimax.games.model.game import Problem
from minimax.games.model.prior import Prior
from minimax.text.documents import interval


class Optimum:
    """A game's minimax ratio, solved when first asked for; None, with a note, if the game is too large."""

    def __init__(
        self, game: Problem, model: str, budget: Budget, grid: int | None = None, question: Question = RATIO
    ) -> None:
        self._task, self._budget, self._question, self.note = (game, model, grid), budget, question, ""

    @cached_property
    def solved(self) -> Solved | None:
        try:
            solved = solve_within(*self._task, True, self._budget, 0, self._question)
        except (LimitError, OutOfTime) as error:
            self.note = f"the {self._task[1]} optimum is left out: {error}"
            return None
        if solved.status == "bounded":
            self.note = f"the {self._task[1]} optimum lies {interval(solved.lower, solved.upper)}"
        return solved

    @property
    def ratio(self) -> Fraction | float | None:
        return None if self.solved is None or self.solved.status == "bounded" else self.solved.ratio

    def hardest(self) -> Prior:
        if self.solved is None:
            raise LimitError(f"prior: the hardest needs the game solved; give another --prior ({self.note})")
        if self.solved.prior is None:
            raise InputError("prior: no prior is hardest, as every algorithm has the easiest possible ratio")
        return self.solved.prior
