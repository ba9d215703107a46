"""`compare`: posterior matching beside the best that can be done, prior by prior."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from minimax import wording
from minimax.documents import Block, Heading, Lines, Presentable, Table, decimal, json_number
from minimax.files.games import GameLike
from minimax.files.games import game as load_game
from minimax.files.text import PathLike
from minimax.games.budget import MAX_SIZE, Budget
from minimax.games.errors import InputError, Interrupted, LimitError, OutOfTime
from minimax.games.model import Problem
from minimax.games.numbers import text
from minimax.games.prior import Prior
from minimax.models import budget_for, choose_model
from minimax.posterior.hindsight import TieBreak
from minimax.posterior.matcher import Matcher, Performance
from minimax.posterior.sources import PriorLike, find_prior
from minimax.result import Result
from minimax.solving import solve_within

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Optimum:
    """A game's minimax result, solved when first asked for; None, with a note, if the game is too large."""

    def __init__(self, game: Problem, model: str, budget: Budget, grid: int | None = None) -> None:
        self._task, self._budget, self.note = (game, model, grid), budget, ""

    @cached_property
    def result(self) -> Result | None:
        try:
            result = solve_within(*self._task, True, self._budget)
        except Interrupted:
            raise KeyboardInterrupt from None  # an interval for the optimum is not what was asked for
        except (LimitError, OutOfTime) as error:
            self.note = f"the {self._task[1]} optimum is left out: {error}"
            return None
        if result.status == "bounded":
            self.note = f"the {self._task[1]} optimum lies in [{decimal(result.lower)}, {decimal(result.upper)}]"
        return result

    @property
    def ratio(self) -> Fraction | float | None:
        return None if self.result is None or self.result.status == "bounded" else self.result.ratio

    def hardest(self) -> Prior:
        if self.result is None:
            raise LimitError(f"prior: the hardest needs the game solved; give another --prior ({self.note})")
        if self.result.prior is None:
            raise InputError("prior: no prior is hardest, as every algorithm has the easiest possible ratio")
        return self.result.prior


@dataclass(frozen=True)
class Row:
    prior: Prior
    bayes: Performance
    posterior_matching: Performance | None

    def to_json(self) -> dict[str, Any]:
        rule = self.posterior_matching
        values = {
            "expected_opt": self.bayes.expected_opt,
            "bayes": self.bayes.ratio,
            "posterior_matching": rule and rule.ratio,
        }
        return {
            "name": self.prior.name,
            "inputs": len(self.prior),
            **{key: json_number(value) for key, value in values.items()},
            "exact": {key: text(value) if isinstance(value, Fraction) else None for key, value in values.items()},
            "rule": rule and rule.name,
            "guarantee": rule and rule.guarantee,
            "guarantee_note": rule.reason if rule else "the paper has no rule for this game",
            "inequality": rule and rule.inequality and rule.inequality._asdict(),
        }


@dataclass(frozen=True, repr=False)
class Comparison(Presentable):
    game: Problem
    model: str
    minimax: Fraction | float | None
    priors: list[Row]
    notes: list[str]
    assumptions: list[str]
    _inequalities: bool = False

    def to_json(self) -> dict[str, Any]:
        return {
            "game": wording.game_json(self.game),
            "model": self.model,
            "sense": self.game.sense,
            "adversary": "oblivious",
            "minimax": json_number(self.minimax),
            "minimax_exact": text(self.minimax) if isinstance(self.minimax, Fraction) else None,
            "priors": [row.to_json() for row in self.priors],
            "notes": self.notes,
            **wording.assumed_json(self.assumptions),
        }

    def _blocks(self) -> list[Block]:
        def cell(value: Any) -> str:
            return "-" if value is None else decimal(value)

        rows, remarks, sides = [], dict[str, list[str]](), []
        for row in self.priors:
            rule, name = row.posterior_matching, row.prior.name
            bound = f"{decimal(rule.guarantee)} = {rule.reason}" if rule and rule.guarantee is not None else "-"
            numbers = row.bayes.expected_opt, rule and rule.ratio, row.bayes.ratio, self.minimax
            rows.append([name, *map(cell, numbers), bound])
            if bound == "-":
                remarks.setdefault(row.to_json()["guarantee_note"], []).append(name)
            if self._inequalities and rule and (found := rule.inequality):
                sides.append([name, found.name, found.statement, f"{found.left:.6g} <= {found.right:.6g}"])
        names = dict.fromkeys(row.posterior_matching.name for row in self.priors if row.posterior_matching)
        better = "lower" if self.game.sense == "min" else "higher"
        about = f"Model {self.model}; rule: {'; '.join(names) or 'none'}. "
        about += f"Ratios are {wording.expected_ratio(self.game)}; {better} is better."
        blocks: list[Block] = [
            Lines([wording.game_line(self.game), about]),
            Table(["prior", "E[OPT]", "posterior matching", "Bayes", "minimax", "paper's guarantee"], rows),
        ]
        below = [f"No guarantee for {', '.join(priors)}: {why}." for why, priors in remarks.items()]
        if self.game.horizon > 1 and any(row.prior.name == "uniform" for row in self.priors):
            below.append(
                f"The prior uniform gives the same weight to every input of every length, 1 to {self.game.horizon}."
            )
        if below := below + wording.assumed(self.assumptions):
            blocks.append(Lines(below))
        if self._inequalities:
            blocks += [Heading("Martingale inequalities"), Table((), sides) if sides else "  none drives this rule"]
        return blocks

    def figure(self, path: PathLike | None = None) -> "Figure":
        """Draw the comparison; save as .png, .svg or .pdf if a path is given."""
        from minimax.teaching import figures

        return figures.saved(figures.of_comparison(self), path)


def compare(
    game: GameLike,
    /,
    *,
    prior: PriorLike | Iterable[PriorLike] = "hardest",
    model: str | None = None,
    rule: str = "capped",
    tie_break: TieBreak = "least-norm",
    seed: int = 0,
    encoding: str | None = None,
    inequalities: bool = False,
    time_limit: float | None = None,
    max_size: float = MAX_SIZE,
    progress: bool = False,
    **parameters: Any,
) -> Comparison:
    """For each prior: E[OPT], posterior matching, the Bayes ratio, the minimax ratio and the paper's guarantee.

    A prior is "hardest", "uniform", "classical", "random", "random:SEED", a file, or a mapping from inputs to weights.
    `tie_break` is "least-norm", "vertex", or a function from an input to the answers of an optimum.
    """
    problem = load_game(game, **parameters)
    several = isinstance(prior, Iterable) and not isinstance(prior, str) and not hasattr(prior, "items")
    sources: list[Any] = list(prior) if several else [prior]  # type: ignore[arg-type]
    with budget_for(problem, max_size, time_limit, progress) as budget:
        matcher = Matcher(problem, model, budget, rule, tie_break)
        optimum, rows = Optimum(problem, matcher.model, budget), []
        for found in [find_prior(matcher, source, optimum.hardest, seed, encoding) for source in sources]:
            weights = matcher.weights(found)
            rows.append(Row(found, matcher.bayes(weights), matcher.match(weights) if matcher.has_rule else None))
        ratio = optimum.ratio
    notes = [note for row in rows for note in row.prior.notes] + [optimum.note] * bool(optimum.note)
    return Comparison(problem, matcher.model, ratio, rows, notes, budget.assumptions, inequalities)


def posterior_matching(
    game: GameLike,
    prior: PriorLike = "hardest",
    /,
    *,
    model: str | None = None,
    rule: str = "capped",
    tie_break: TieBreak = "least-norm",
    max_size: float = MAX_SIZE,
    **parameters: Any,
) -> Performance:
    """Posterior matching on one prior: its ratio, its posterior, and a strategy to play."""
    problem = load_game(game, **parameters)
    matcher = Matcher(problem, model, budget_for(problem, max_size), rule, tie_break)
    return matcher.match(_weights(matcher, prior))


def bayes(
    game: GameLike,
    prior: PriorLike = "hardest",
    /,
    *,
    model: str | None = None,
    max_size: float = MAX_SIZE,
    **parameters: Any,
) -> Performance:
    """The best algorithm that knows the prior, and its ratio. The model defaults as in `solve`."""
    problem = load_game(game, **parameters)
    model = choose_model(problem, model, None)[0]
    matcher = Matcher(
        problem, "randomized" if model == "deterministic" else model, budget_for(problem, max_size), tie_break="vertex"
    )
    return matcher.bayes(_weights(matcher, prior))


def _weights(matcher: Matcher, prior: PriorLike) -> Any:
    return matcher.weights(find_prior(matcher, prior, Optimum(matcher.game, matcher.model, matcher.budget).hardest))
