"""Safe play: the best deterministic play against an adversary that sees every answer."""

from minimax.games.numbers import Exact
from minimax.games.positions import Edge, Position, Positions


class SafePlay:
    """Backward induction on the excess ALG - ratio * OPT, counted from a position on.

    A position from which no input can be reached has no entry.
    """

    def __init__(self, positions: Positions, ratio: Exact) -> None:
        self.positions, self.ratio = positions, ratio
        rules, layers = positions.rules, positions.layers()
        self.values: list[dict[Position, list[Exact]]] = [{} for _ in range(len(layers) + 1)]
        self._answered: dict[tuple[int, Position, int], list[Exact] | None] = {}
        for depth in reversed(range(len(layers))):
            for position in layers[depth]:
                rules.budget.tick("backward induction")
                options = [self.answered(depth, position, request) for request in self.requests(depth, position)]
                present = [option for option in (self.stopped(position), *options) if option is not None]
                if present:
                    self.values[depth][position] = [max(column) for column in zip(*present)]

    def requests(self, depth: int, position: Position) -> dict[int, Edge]:
        return self.positions.edges(position) if depth < self.positions.adversary.horizon else {}

    def stopped(self, position: Position) -> list[Exact] | None:
        """The excess in each state if the input ends here."""
        if position.opt is None:
            return None
        allowance = self.ratio * position.opt
        return [self.positions.rules.final(state) - allowance for state in position.states]

    def answered(self, depth: int, position: Position, request: int) -> list[Exact] | None:
        """The excess in each state once this request has come."""
        key = depth, position, request
        if key not in self._answered:
            edge = self.positions.edges(position)[request]
            ahead, allowance = self.values[depth + 1].get(edge.target), self.ratio * edge.growth
            self._answered[key] = ahead and [
                min([cost + ahead[slot] for slot, cost in moves]) - allowance for moves in edge.moves
            ]
        return self._answered[key]

    def target(self, depth: int, position: Position, request: int, state: int) -> int:
        """The state to move to, in the position's own labels."""
        edge = self.positions.edges(position)[request]
        ahead = self.values[depth + 1][edge.target]
        moves, rules = edge.moves[position.slot[state]], self.positions.rules
        scores = [cost + ahead[slot] for slot, cost in moves]
        return list(rules.steps(state, request))[scores.index(min(scores))]

    @property
    def excess(self) -> Exact:
        return self.values[0][self.positions.root][0]
