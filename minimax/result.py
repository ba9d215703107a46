"""What solving a game gives."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from minimax import wording
from minimax.documents import Block, Heading, Lines, Presentable, both, decimal, json_number, short
from minimax.files import certificates
from minimax.files.text import PathLike
from minimax.fractional_strategy import FractionalStrategy
from minimax.games.errors import InputError
from minimax.games.labels import label
from minimax.games.model import Problem, overrides
from minimax.games.numbers import INF, Exact, Q, fraction, read_bound, text
from minimax.games.positions import Positions
from minimax.games.prior import Prior
from minimax.games.registry import spec_of
from minimax.games.rounds import FractionalRules
from minimax.games.rules import Rules
from minimax.games.tabulate import tabulate, tabulate_fractional
from minimax.strategy import AutomatonStrategy, TreeStrategy

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SCREEN = 8


class DeterministicAdversary:
    """An adversary that sees every answer, and forces the deterministic ratio."""

    def __init__(self, rules: Rules, turns: list[dict[str, Any]]) -> None:
        self._rules, self._turns = rules, turns

    def request(self, answers: Sequence[Any] = ()) -> Any:
        """The next request after these answers to its earlier ones, or None if it stops."""
        rules, adversary, group = self._rules, self._rules.adversary, self._rules.group
        turn, summary, state, frame = self._turns[0], 0, rules.start, 0
        for number, answer in enumerate([*answers, None], 1):
            if turn["request"] is None:
                break
            theirs = adversary.find(adversary.summaries.image(frame, summary), turn["request"])
            request = adversary.requests.image(group.inverse(frame), theirs)
            if number > len(answers):
                return adversary.requests.items[request]
            if (move := rules.find(state, request, answer)) is None:
                raise InputError(f"{label(answer)} is not a feasible answer in round {number}")
            outcome = rules.states.image(frame, move.target), move.cost
            named = rules.named_moves(rules.states.image(frame, state), theirs)
            name = next(name for name, other in named.items() if other[1:] == outcome)
            frame = group.compose(group.index[tuple(turn["relabel"])] if turn.get("relabel") else 0, frame)
            turn, summary, state = self._turns[turn["replies"][name]], adversary.after(summary, request), move.target
        return None


class Result(Presentable):
    """A game's optimal ratio in one model, with the strategy and the hardest prior that prove it.

    `status` is "exact", "bounded" (a proved interval), "numerical" or "infinite". Unless it is exact, `ratio` is the
    end of the interval that the strategy achieves.
    """

    def __init__(
        self,
        game: Problem,
        model: str,
        grid: int | None,
        proof: dict[str, Any],
        arena: Positions | FractionalRules,
        *,
        numerical: bool = False,
        deterministic: Exact | None = None,
        note: str = "",
        source: FractionalRules | None = None,
    ) -> None:
        self.game, self.model, self.grid, self.note = game, model, grid, note
        self._proof, self._arena = proof, arena
        self._rules = arena.rules if isinstance(arena, Positions) else arena
        # For a grid, the fractional game from which it was cut.
        self._source = source
        #: What the result rests on without having checked it.
        self.assumptions = list(self._rules.budget.assumptions)
        self._numerical = numerical
        number = float if numerical else fraction
        self.lower: Fraction | float = number(read_bound(proof["lower"]))
        self.upper: Fraction | float = number(read_bound(proof["upper"]))
        self.ratio = self.upper if game.sense == "min" else self.lower
        self.deterministic: Fraction | float | None = None if deterministic is None else number(deterministic)
        met = "exact" if self.lower == self.upper else "bounded"
        self.status = "infinite" if self.lower == INF else "numerical" if numerical else met

    @cached_property
    def strategy(self) -> Any:
        """The optimal algorithm, ready to play; None if no algorithm has a finite ratio."""
        entries, arena = self._proof.get("strategy"), self._arena
        if entries is None or (self.ratio == INF and self.game.sense == "min"):
            return None
        if isinstance(arena, FractionalRules):
            answers = {arena.adversary.read(e["sequence"]): list(map(read_bound, e["answer"])) for e in entries}
            return FractionalStrategy(arena, answers, self.status != "numerical", "of the game")
        achieved = read_bound(self._proof["upper" if self.game.sense == "min" else "lower"])
        return (AutomatonStrategy if self.game.horizon == INF else TreeStrategy)(arena, entries, achieved)

    @cached_property
    def _orbits(self) -> dict[tuple[int, ...], Exact]:
        adversary, orbits = self._rules.adversary, dict[tuple[int, ...], Exact]()
        for entry in self._proof.get("prior", ()):
            history = adversary.canonical(adversary.read(entry["sequence"]))[0]
            orbits[history] = orbits.get(history, 0) + read_bound(entry["probability"])
        return orbits

    @cached_property
    def prior(self) -> Prior | None:
        """The hardest prior, on concrete inputs. The deterministic model and an unbounded horizon have none."""
        adversary = self._rules.adversary
        orbits = [(adversary.orbit(history), mass) for history, mass in self._orbits.items()]
        weights = [(adversary.values(member), Q(mass) / len(orbit)) for orbit, mass in orbits for member in orbit]
        return Prior(weights, "hardest") if weights else None

    @property
    def adversary(self) -> DeterministicAdversary | None:
        """In the deterministic model, the adversary's strategy."""
        turns = self._proof.get("adversary")
        return DeterministicAdversary(self._rules, turns) if turns and isinstance(self._rules, Rules) else None

    def _certificate(self) -> dict[str, Any]:
        if self._numerical:
            raise InputError("a numerical result has no certificate: only rational arithmetic proves a ratio")
        rules, spec, model, grid = self._rules, spec_of(self.game), self.model, self.grid
        proof = self._proof
        if spec is None and self._source is not None and not overrides(self.game, "situation"):
            spec = tabulate_fractional(self._source)
        elif spec is None and isinstance(rules, FractionalRules):
            spec = tabulate_fractional(rules)
        elif spec is None and isinstance(rules, Rules):
            spec, grid, model = tabulate(rules), None, "randomized" if grid else model
            proof = {key: part for key, part in proof.items() if key != "optima"}
        head = {"format": certificates.FORMAT, "version": certificates.VERSION, "game": spec, "model": model}
        head |= wording.assumed_json(self.assumptions)
        return head | {"grid": grid, "symmetries": [list(generator) for generator in rules.group.generators]} | proof

    def save(self, path: PathLike) -> None:
        """Write the certificate, which `verify` checks and `load` reads."""
        certificates.write_certificate(self._certificate(), path)

    def figure(self, path: PathLike | None = None, *, show: str = "both") -> "Figure":
        """Draw the "strategy", the hardest "prior" or "both"; save as .png, .svg or .pdf if a path is given."""
        from minimax.teaching import figures

        return figures.saved(figures.of_result(self, show), path)

    def to_json(self) -> dict[str, Any]:
        data = {
            "format": "minimax-result",
            "version": 1,
            "game": wording.game_json(self.game),
            "model": self.model,
            "grid": self.grid,
            "sense": self.game.sense,
            "adversary": "oblivious",
            "status": self.status,
            "ratio": json_number(self.ratio),
            "exact": text(self.ratio) if self.status == "exact" else None,
            "lower": text(self.lower),
            "upper": text(self.upper),
            "deterministic": None if self.deterministic is None else text(self.deterministic),
            "note": self.note or None,
        }
        if self.status == "numerical":
            data["gap"] = json_number(self._gap())
        if isinstance(self.strategy, AutomatonStrategy):
            data["additive_constant"] = text(self.strategy.additive)
        return data | wording.assumed_json(self.assumptions) | {"prior": self.prior.to_json() if self.prior else []}

    def _gap(self) -> float:
        return abs(float(self.upper) - float(self.lower))

    def _headline(self) -> str:
        name = f"Optimal {self.model} ratio" + (f" on the grid 1/{self.grid}" if self.grid else "")
        if self.status == "infinite":
            zero = (
                "OPT is 0 on every input"
                if self.game.sense == "max"
                else "every algorithm overpays where OPT gains nothing"
            )
            return f"{name}: infinite ({zero})"
        if self.status == "numerical" and "strategy" not in self._proof:
            return f"{name}: {decimal(self.ratio)} (numerical, not proved)"
        if self.status == "numerical":
            return (
                f"{name}: {decimal(self.ratio)} (numerical, not proved; strategy and prior differ by {self._gap():.1g})"
            )
        if self.status == "bounded":
            return f"{name}: between {both(self.lower, 24)} and {both(self.upper, 24)} (bounded: both ends are proved)"
        long = f"; --json has all {len(text(self.ratio))} characters" * (len(text(self.ratio)) > 72)
        return f"{name}: {both(self.ratio)} (exact: proved from both sides{long})"

    def _summary(self) -> Lines:
        lines = [
            wording.game_line(self.game),
            self._headline(),
            f"  {wording.definition(self.game, self.model, self.grid)}",
        ]
        if self.deterministic is not None and self.model != "deterministic":
            lines.append(f"Optimal deterministic ratio{' on this grid' * bool(self.grid)}: {both(self.deterministic)}")
        return Lines(lines + wording.assumed(self.assumptions) + [f"Note: {self.note}"] * bool(self.note))

    def _strategy_blocks(self, most: int) -> list[Block]:
        strategy = self.strategy
        if strategy is None:
            return []
        lines = (wording.fractional_lines if isinstance(strategy, FractionalStrategy) else wording.strategy_lines)(
            strategy
        )
        listed = wording.cut(lines, most, "and so on; result.strategy answers at any history")
        name = "Strategy" if self.status == "bounded" else "Optimal strategy"
        if isinstance(strategy, AutomatonStrategy):
            name += f" ({strategy.memories} memories, additive constant {short(strategy.additive)})"
        return [Heading(name), listed if listed.lines else Lines(["  no choice matters on the first requests"])]

    def _adversary_blocks(self, most: int) -> list[Block]:
        more = "the certificate holds the rest"
        renamed = ", up to relabelling" * (self.game.horizon == INF and self._rules.group.order > 1)
        if turns := self._proof.get("adversary"):
            heading = Heading(f"Adversary's strategy (answer -> what it does next{renamed})")
            return [heading, wording.cut(wording.adversary_lines(turns), most, more)]
        if chain := self._proof.get("chain"):
            heading = Heading(
                f"Hardest adversary (a Markov chain{renamed}; to force is to repeat requests free for OPT)"
            )
            return [heading, wording.cut(wording.chain_lines(chain), most, more)]
        if not self._orbits:
            return []
        name = {"infinite": "Witness: a prior with E[OPT] = 0", "bounded": "Hardest prior found"}.get(self.status)
        table = wording.prior_table(self._rules.adversary, self._orbits, self.status != "numerical", most)
        return [Heading(name or "Hardest prior"), *table]

    def _blocks(self) -> list[Block]:
        return [self._summary(), *self._strategy_blocks(_SCREEN), *self._adversary_blocks(_SCREEN)]
