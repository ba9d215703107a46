"""A game's minimax ratio, as other commands show it beside their own numbers."""

from fractions import Fraction
from functools import cached_property

from minimax.core.engines import solve_within
from minimax.core.solved import Solved
from minimax.games.budget import Budget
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


class Optimum:
    """A game's minimax ratio, solved when first asked for; None, with a note, if the game is too large."""

    def __init__(
        self, game: Problem, model: str, budget: Budget, grid: int | None = None, question: Question = RATIO
    ) -> None:
        self._task = (game, model, grid)
        self._budget = budget
        self._question = question
        self.note = ""
        self.needed = False

    @cached_property
    def solved(self) -> Solved | None:
        game, model, _ = self._task
        budget = self._budget
        size = self._budget.max_size
        try:
            if (
                not self.needed
                and model == "randomized"
                and game.horizon < INF
                and not in_tree_reach(Adversary(game, True, budget))
            ):
                budget.max_size = size / SIDE_SOLVE_DIVISOR
            solved = solve_within(*self._task, True, budget, 0, self._question)
        except (LimitError, OutOfTime) as error:
            self.note = f"the {self._task[1]} optimum is left out: {error}"
            return None
        finally:
            budget.max_size = size
        if solved.status == "bounded":
            self.note = f"the {self._task[1]} optimum lies {interval(solved.lower, solved.upper)}"
        return solved

    @property
    def ratio(self) -> Fraction | float | None:
        return None if self.solved is None or self.solved.status == "bounded" else self.solved.ratio

    def hardest(self) -> Prior:
        self.needed = True
        if self.solved is None:
            raise LimitError(f"prior: the hardest needs the game solved; give another --prior ({self.note})")
        if self.solved.prior is None:
            raise InputError("prior: no prior is hardest, as every algorithm has the easiest possible ratio")
        return self.solved.prior
