"""A given algorithm's score."""

from dataclasses import dataclass, field
from fractions import Fraction

from minimax.games.model.game import History, Problem
from minimax.games.values.labels import JsonTable, plain, spell
from minimax.games.values.numbers import INF, text
from minimax.results.presentable import Presentable
from minimax.text import wording
from minimax.text.documents import Block, Lines, both, json_number, short

Value = Fraction | float | None


@dataclass(repr=False)
class Evaluation(Presentable):
    """For an unbounded horizon the worst input is `worst_input` followed by `cycle`, again and again."""

    game: Problem
    algorithm: str
    model: str
    grid: int | None
    ratio: Value = None
    worst_input: History | None = None
    cost: Value = None
    opt: Value = None
    cycle: History | None = None
    additive: Value = None
    optimum: Value = None
    #: With a prior: its name, E[ALG]/E[OPT] on it, and its Bayes ratio.
    prior: str | None = None
    expected_ratio: Value = None
    bayes: Value = None
    notes: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)

    @property
    def gap(self) -> Value:
        """How much worse than the optimum the ratio is."""
        if self.ratio is None or self.optimum is None:
            return None
        return Fraction(0) if self.ratio == self.optimum else max(self.ratio - self.optimum, self.optimum - self.ratio)

    def to_json(self) -> JsonTable:
        def fraction_of(value: Value) -> str | None:
            return text(value) if isinstance(value, Fraction) else None

        data: JsonTable = {
            "game": wording.game_json(self.game),
            "algorithm": self.algorithm,
            "model": self.model,
            "grid": self.grid,
            "sense": self.game.sense,
            "adversary": "oblivious",
            "ratio": json_number(self.ratio),
            "exact": fraction_of(self.ratio),
            "worst_input": plain(self.worst_input),
            "cycle": plain(self.cycle),
            "additive_constant": fraction_of(self.additive),
            "prior": self.prior,
        }
        for key in ("optimum", "gap", "expected_ratio", "bayes"):
            data |= {key: json_number(getattr(self, key)), f"{key}_exact": fraction_of(getattr(self, key))}
        return data | {"notes": self.notes} | wording.assumed_json(self.assumptions)

    def _blocks(self) -> list[Block]:
        lines = [wording.game_line(self.game)]
        if self.ratio is not None and self.worst_input is not None:
            kind = "exact" if isinstance(self.ratio, Fraction) or self.ratio == INF else "numerical"
            lines += [f"Ratio of {self.algorithm}: {both(self.ratio)} ({kind})"]
            lines += [f"  {wording.definition(self.game, self.model, self.grid)}"]
            if self.cycle is None:
                costs = f"ALG {short(self.cost or 0)}, OPT {short(self.opt or 0)}"
                lines += [f"Worst input: {wording.input_words(self.game, self.worst_input)} ({costs})"]
            else:
                lines += [f"Worst input: {spell(self.worst_input, 30)}, then {spell(self.cycle, 30)} for ever"]
                lines += [] if self.additive is None else [f"Additive constant: {short(self.additive)}"]
        if self.optimum is not None:
            gap = f"this algorithm is {both(self.gap, 24)} away" if self.gap else "this algorithm is optimal"
            lines += [f"Optimal {self.model} ratio: {both(self.optimum)}" + (f"; {gap}" * (self.gap is not None))]
        if self.prior is not None:
            formula = wording.expected_ratio(self.game)
            lines += [f"On the prior {self.prior}: {formula} is {both(self.expected_ratio or 0, 24)}"]
            lines += [f"  the best possible there is {both(self.bayes or 0, 24)}"]
        return [Lines(lines + wording.assumed(self.assumptions))]
