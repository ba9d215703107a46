"""The sequence-form LP on a request tree, and the strategy and prior that its solutions stand for."""

from collections.abc import Callable, Iterator
from typing import Any

from minimax.games.labels import label
from minimax.games.numbers import Exact, Q, text
from minimax.solvers.program import LinearProgram, Solution
from minimax.solvers.request_tree import Ending, Node, RequestTree
from minimax.solvers.safe_play import SafePlay


class SequenceForm:
    """The realisation plan: per prefix, a mass per orbit of states, a flow per move, and the cost paid so far.

    One of the three `..._rows` methods then says what is asked of the plan. Costs enter divided by the largest
    one, so that a game and its multiples give HiGHS the very same numbers.
    """

    def __init__(self, tree: RequestTree) -> None:
        self.tree, self.rules, self.program = tree, tree.rules, LinearProgram()
        costs = [move.cost for moves in self.rules.known_moves.values() for move in moves]
        largest = max(map(abs, [*costs, *self.rules.known_finals.values()])) or 1
        self.scale = 1 if largest == 1 else 1 / Q(largest)
        self.additive = tree.positions.adversary.additive * self.scale
        self.mass: dict[Node, range] = {}
        self.flows: dict[Node, range] = {}
        self.paid: dict[Node, int | None] = {}
        self.inputs: dict[int, tuple[Node, int | None]] = {}
        self.shortfalls: dict[int, tuple[Node, int]] = {}
        for node in tree.nodes:
            self.rules.budget.tick("linear program")
            self._conserve(node)

    def _conserve(self, node: Node) -> None:
        program, parent = self.program, node.parent
        mass = self.mass[node] = program.columns(len(node.shape.orbits))
        if parent is None:
            program.row({mass[0]: 1}, 1, equal=True)
            self.paid[node] = None
            return
        sources, _ = parent.shape.branch(node.request)
        self.flows[node] = program.columns(sum(len(source.flows) for source in sources))
        columns = iter(self.flows[node])
        arriving: list[dict[int, Exact]] = [{column: -1} for column in mass]
        spent = {}
        for source in sources:
            leaving = {self.mass[parent][source.orbit]: -source.share}
            for flow, column in zip(source.flows, columns):
                leaving[column] = arriving[flow.arrives][column] = 1
                if flow.cost:
                    spent[column] = flow.cost * self.scale
            program.row(leaving, equal=True)
        for row in arriving:
            program.row(row, equal=True)
        self.paid[node] = self.paid[parent]
        if spent:
            self.paid[node] = total = program.column(free=True)
            program.row(spent | self._paid(parent) | {total: -1}, equal=True)

    def _paid(self, node: Node) -> dict[int, Exact]:
        column = self.paid[node]
        return {} if column is None else {column: 1}

    def _cost(self, node: Node, remaining: list[Exact]) -> dict[int, Exact]:
        scale = self.scale
        return self._paid(node) | {column: cost * scale for column, cost in zip(self.mass[node], remaining) if cost}

    def _endings(self) -> Iterator[tuple[Node, Ending, Exact]]:
        for node in self.tree.nodes:
            self.rules.budget.tick("linear program")
            for ending in node.shape.endings(node.last):
                if ending.request is not None or not self.tree.outlasted(node):
                    yield node, ending, (node.offset + ending.opt) * self.scale

    def ratio_rows(self) -> "SequenceForm":
        """The best ratio on the inputs in the tree. The objective is the ratio, negated when maximising."""
        ratio = self.program.column(cost=self.rules.sign)
        for node, ending, opt in self._endings():
            row = self._cost(node, ending.costs) | ({ratio: -opt} if opt else {})
            self.inputs[self.program.row(row, self.additive)] = node, ending.request
        return self

    def zero_opt_rows(self) -> "SequenceForm":
        """The least overrun of the additive constant on the inputs with OPT = 0. If positive, no ratio works."""
        overrun = self.program.column(cost=1)
        for node, ending, opt in self._endings():
            if not opt:
                row = self._cost(node, ending.costs) | {overrun: -1}
                self.inputs[self.program.row(row, self.additive)] = node, ending.request
        return self

    def sandwich_rows(self, play: SafePlay) -> "SequenceForm":
        """Keep a given ratio in the tree, and come as close as possible with safe play wherever the tree ends."""
        program, ratio = self.program, play.ratio
        for node, ending, opt in self._endings():
            program.row(self._cost(node, ending.costs), self.additive + ratio * opt)
        for node in self.tree.nodes:
            self.rules.budget.tick("linear program")
            bound = self.additive + ratio * node.offset * self.scale
            for request in node.open:
                excess = node.shape.average(play.answered(node.depth, node.shape.position, request) or [])
                if self.paid[node] is None and max(excess) * self.scale <= bound:
                    continue
                shortfall = program.column(cost=1)
                self.shortfalls[shortfall] = node, request
                program.row(self._cost(node, excess) | {shortfall: -1}, bound)
        return self

    def prior(self, solution: Solution, rational: Callable[[Any], Exact] = Q) -> dict[tuple[int, ...], Exact]:
        """The multipliers of the inputs' rows, one input per orbit."""
        weights = {
            self.tree.history(*end): mass
            for row, end in self.inputs.items()
            if (mass := rational(solution.multipliers[row])) > 0
        }
        total = sum(weights.values())
        return {history: Q(mass) / total for history, mass in weights.items()}

    def strategy(self, solution: Solution, rational: Callable[[Any], Exact] = Q) -> list[dict[str, Any]]:
        """The behavioural strategy as a certificate holds it, in the game's own labels."""
        tree, requests = self.tree, self.rules.adversary.requests
        index = {node: number for number, node in enumerate(tree.nodes)}
        entries = []
        for node in tree.nodes:
            self.rules.budget.tick("writing the strategy")
            listed = [
                r for r in tree.positions.edges(node.shape.position) if r == requests.orbit(r, node.shape.stabiliser)[0]
            ]
            following = {
                requests.label(image): index[node.children[r]] if r in node.children else None
                for r, image in zip(listed, requests.images(node.frame, listed))
            }
            play = {}
            if node.parent is not None:
                play = self._play(node.parent, node.request, [rational(solution.values[j]) for j in self.flows[node]])
            entries.append({"play": play, "next": following})
        return entries

    def _play(self, parent: Node, request: int, values: list[Exact]) -> dict[str, dict[str, str]]:
        """Spread each flow evenly over its orbit of (state, next state) pairs."""
        rules, states = self.rules, self.rules.states
        stabiliser = rules.adversary.requests.stabiliser(request, parent.shape.stabiliser)
        weights: dict[int, dict[int, Exact]] = {}
        remaining = iter(values)
        for source in parent.shape.branch(request)[0]:
            shares = [max(0, next(remaining)) for _ in source.flows]
            for flow, share in zip(source.flows, shares):
                if share:
                    pairs = {(flow.state, flow.target)}
                    if len(stabiliser) > 1:
                        pairs = set(zip(*states.table[[flow.state, flow.target]][:, stabiliser].tolist()))
                    for pair in sorted(pairs):
                        state, target = states.images(parent.frame, pair)
                        weights.setdefault(state, {})[target] = Q(share) / len(pairs)
        request = rules.adversary.requests.image(parent.frame, request)
        return {
            states.label(state): {
                label(rules.answer(state, request, target)): text(weight / sum(targets.values()))
                for target, weight in targets.items()
            }
            for state, targets in weights.items()
        }
