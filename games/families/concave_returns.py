"""Online matching with concave returns; with budgets, AdWords."""

from collections.abc import Sequence

from minimax.games.families.parts.classical import nested
from minimax.games.families.parts.norms import pieces
from minimax.games.model.expressions import Conditions, Quantities, Quantity, log1p, minimum, sqrt
from minimax.games.model.family import Family, parameter
from minimax.games.model.fractional_game import FractionalGame
from minimax.games.model.game import History, Permutation, relabel
from minimax.games.model.posterior_rule import Allocation, Rule
from minimax.games.values.numbers import Amount, Number
from minimax.games.values.outside import table_of
from minimax.games.values.readers import list_of, non_negative, one_of, positive, read_fields, require, rows_of


def _utility(given: object) -> str | tuple[tuple[Amount, ...], ...]:
    """A name, or the points of a piecewise-linear function."""
    if isinstance(given, dict) or (isinstance(given, str) and "points" in given):
        (given,) = read_fields(table_of(given), points=lambda points: points)
    elif isinstance(given, str) and given[:1].isalpha():
        return one_of("budget", "sqrt", "log1p")(given)
    pieces(given, convex=False)
    return rows_of(non_negative)(given)


class ConcaveReturns(Family, FractionalGame):
    """Each item arrives with a bid from every agent; an agent's value is a concave function of the bids it won."""

    name = "concave-returns"
    sense = "max"
    shrink = "--bids or --horizon"
    bids = parameter(rows_of(non_negative), "1,1;1,0;0,1", "the possible bid vectors")
    utility = parameter(_utility, "budget", "budget, sqrt, log1p, or the points of a function: '1,1;3,2'")
    budgets = parameter(list_of(positive), None, "each agent's budget, for the utility budget (all 1)")

    def prepare(self) -> None:
        self.variables = agents = len(self.bids[0])
        require("budgets", self.budgets is None or self.utility == "budget", "go with the utility budget only")
        self.budgets = self.budgets or (1,) * agents
        require("budgets", len(self.budgets) == agents, f"needs one for each of the {agents} agents")
        self.requests, self.initial = self.bids, (0,) * agents
        self.horizon = self.horizon or agents

    def constraints(self, state: Quantities, request: Sequence[Number], x: Quantities) -> Conditions:
        yield sum(x) <= 1
        yield from (share == 0 for share, bid in zip(x, request) if not bid)

    def step(self, state: Quantities, request: Sequence[Number], x: Quantities) -> tuple[Quantities, Quantity]:
        return [won + bid * share for won, bid, share in zip(state, request, x)], 0

    def objective(self, state: Quantities) -> Quantity:
        if self.utility == "budget":
            return sum(minimum(budget, won) for budget, won in zip(self.budgets, state))
        if isinstance(self.utility, str):
            return sum(map(sqrt if self.utility == "sqrt" else log1p, state))
        lines = pieces(self.utility, convex=False)
        return sum(minimum(slope * won + intercept for slope, intercept in lines) for won in state)

    def symmetries(self) -> Sequence[Permutation]:
        return self.symmetries_keeping(self.variables, lambda p: relabel(p, self.budgets) == self.budgets)

    def rule(self) -> Rule:
        return Allocation()

    def classical_prior(self) -> dict[History, Number] | None:
        agents = self.variables
        return nested(agents, lambda bidders: tuple(int(i in bidders) for i in range(agents)), self.horizon // agents)
