"""What solving a game gives."""

from typing import TYPE_CHECKING

from minimax.core.solved import Solved
from minimax.files import certificates
from minimax.files.proofs import chain_json
from minimax.files.text import PathLike
from minimax.games.model.prior import ChainPrior, Prior
from minimax.games.values.labels import JsonTable
from minimax.games.values.numbers import INF, text
from minimax.results import strategy_text
from minimax.results.presentable import Presentable
from minimax.strategies.adversary import DeterministicAdversary
from minimax.strategies.finite import Strategy
from minimax.strategies.fractional import FractionalStrategy
from minimax.strategies.graph import EndlessStrategy
from minimax.text import wording
from minimax.text.documents import Block, Heading, Lines, both, decimal, interval, json_number, short

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SCREEN = 8


class Result(Presentable):
    """A game's optimal ratio in one model, with the strategy and the hardest prior that prove it.

    `status` is "exact", "bounded" (a proved interval), "numerical" or "infinite". Unless it is exact, `ratio` is the
    end of the interval that the strategy achieves. With a robustness it is the consistency; if the measure is the
    regret, it is None and `regret` takes its place.
    """

    def __init__(self, solved: Solved) -> None:
        self._solved = solved
        self.game, self.model, self.grid = solved.game, solved.model, solved.grid
        self.lower, self.upper = solved.lower, solved.upper
        self.ratio = None if solved.question.regret else solved.ratio
        self.regret = solved.ratio if solved.question.regret else None
        self.status, self.deterministic = solved.status, solved.deterministic
        self.note, self.assumptions = solved.note, solved.assumptions

    @property
    def strategy(self) -> Strategy | FractionalStrategy | None:
        """The optimal algorithm, ready to play; None if no algorithm has a finite ratio."""
        return self._solved.strategy

    @property
    def prior(self) -> Prior | None:
        """The hardest prior, on concrete inputs. The deterministic model and an unbounded horizon have none."""
        return self._solved.prior

    @property
    def adversary(self) -> DeterministicAdversary | None:
        """In the deterministic model, the adversary's strategy."""
        return self._solved.adversary

    def save(self, path: PathLike) -> None:
        """Write the certificate, which `verify` checks and `load` reads."""
        certificates.write_certificate(certificates.certificate_of(self._solved), path)

    def figure(self, path: PathLike | None = None, *, show: str = "both") -> "Figure":
        """Draw the "strategy", the hardest "prior" or "both"; save as .png, .svg or .pdf if a path is given."""
        from minimax.drawing import figures

        return figures.saved(figures.of_solved(self._solved, show), path)

    def to_json(self) -> JsonTable:
        data: JsonTable = {
            "format": "minimax-result",
            "version": 1,
            "game": wording.game_json(self.game),
            "model": self.model,
            "grid": self.grid,
            "sense": self.game.sense,
            "adversary": "oblivious",
            "status": self.status,
            "ratio": json_number(self.ratio),
            "exact": text(self._solved.ratio) if self.status == "exact" else None,
            "lower": text(self.lower),
            "upper": text(self.upper),
            "deterministic": None if self.deterministic is None else text(self.deterministic),
            "note": self.note or None,
        }
        data |= wording.question_json(self._solved.question)
        if self.regret is not None:
            data["regret"] = json_number(self.regret)
        if self.status == "numerical":
            data["gap"] = json_number(self._solved.gap)
        if isinstance(self.strategy, EndlessStrategy):
            data["additive_constant"] = text(self.strategy.additive)
        data |= wording.assumed_json(self.assumptions)
        if self._solved.multisets:
            values = self._solved.rules.adversary.values
            multisets = Prior({values(each): mass for each, mass in self._solved.multisets.items()})
            return data | {"prior": None, "multisets": multisets.to_json()}
        if isinstance(self.prior, ChainPrior) and (chain := self._solved.proof.chain):
            return data | {"prior": None, "chain": chain_json(chain)}
        return data | {"prior": self.prior.to_json() if self.prior else []}

    def _headline(self) -> str:
        value = self._solved.ratio
        name = f"Optimal {self.model} {self._solved.question.noun}" + (
            f" on the grid 1/{self.grid}" if self.grid else ""
        )
        if self.status == "infinite":
            zero = (
                "OPT is 0 on every input"
                if self.game.sense == "max"
                else "every algorithm overpays where OPT gains nothing"
            )
            return f"{name}: infinite ({zero})"
        if self.status == "numerical" and not self._solved.proof.has_strategy:
            return f"{name}: {decimal(value)} (numerical, not proved)"
        if self.status == "numerical":
            apart = f"strategy and prior differ by {self._solved.gap:.1g}"
            return f"{name}: {decimal(value)} (numerical, not proved; {apart})"
        if self.status == "bounded":
            return f"{name}: {interval(self.lower, self.upper)} (bounded: both ends are proved)"
        long = f"; --json has all {len(text(value))} characters" * (len(text(value)) > 72)
        return f"{name}: {both(value)} (exact: proved from both sides{long})"

    def _summary(self) -> Lines:
        lines = [
            wording.game_line(self.game),
            self._headline(),
            f"  {wording.definition(self.game, self.model, self.grid, self._solved.question)}",
        ]
        if self.deterministic is not None and self.model != "deterministic":
            noun = self._solved.question.noun
            lines.append(f"Optimal deterministic {noun}{' on this grid' * bool(self.grid)}: {both(self.deterministic)}")
        return Lines(lines + wording.assumed(self.assumptions) + [f"Note: {self.note}"] * bool(self.note))

    def _strategy_blocks(self, most: int) -> list[Block]:
        strategy = self.strategy
        if strategy is None:
            return []
        if isinstance(strategy, FractionalStrategy):
            lines = strategy_text.fractional_lines(strategy)
        else:
            lines = strategy_text.strategy_lines(strategy)
        listed = strategy_text.cut(lines, most, "and so on; result.strategy answers at any history")
        name = "Strategy" if self.status == "bounded" else "Optimal strategy"
        if isinstance(strategy, EndlessStrategy):
            name += f" ({strategy.memories} memories, additive constant {short(strategy.additive)})"
        return [Heading(name), listed if listed.lines else Lines(["  no choice matters on the first requests"])]

    def _adversary_blocks(self, most: int) -> list[Block]:
        more = "the certificate holds the rest"
        renamed = ", up to relabelling" * (self._solved.rules.group.order > 1)
        if turns := self._solved.proof.adversary:
            heading = Heading(f"Adversary's strategy (answer -> what it does next{renamed})")
            return [heading, strategy_text.cut(strategy_text.adversary_lines(turns), most, more)]
        if (chain := self._solved.proof.chain) and not self._solved.orbits:
            forcing = "; to force is to repeat requests that are free for OPT" * (self.game.horizon == INF)
            title = "Hardest adversary" + " found" * (self.status == "bounded")
            heading = Heading(f"{title} (a Markov chain of {len(chain.nodes)} nodes{renamed}{forcing})")
            return [heading, strategy_text.cut(strategy_text.chain_lines(chain), most, more)]
        if self._solved.multisets:
            table = wording.multiset_table(self._solved.rules.adversary, self._solved.multisets, most)
            return [Heading("Hardest prior (each line comes in a random order)"), *table]
        if not self._solved.orbits:
            return []
        name = {"infinite": "Witness: a prior with E[OPT] = 0", "bounded": "Hardest prior found"}.get(self.status)
        table = wording.prior_table(self._solved.rules.adversary, self._solved.orbits, self.status != "numerical", most)
        return [Heading(name or "Hardest prior"), *table]

    def _blocks(self) -> list[Block]:
        return [self._summary(), *self._strategy_blocks(_SCREEN), *self._adversary_blocks(_SCREEN)]
