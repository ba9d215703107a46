"""The exact competitive ratio of a given algorithm, by walking every input."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

from minimax.evaluation.algorithms import Algorithm, as_meant, require_distribution
from minimax.games.errors import GameError, InputError
from minimax.games.graph.finite_rules import Move, Rules
from minimax.games.graph.fractional_rules import FractionalRules, Vector
from minimax.games.graph.multisets import Multisets
from minimax.games.graph.numbering import Request, State, Word
from minimax.games.graph.positions import Position, Positions
from minimax.games.graph.prefixes import Prefix, PrefixTree
from minimax.games.graph.question import RATIO
from minimax.games.values.labels import essence, label
from minimax.games.values.numbers import INF, Bound, Exact, Q, finite, fraction
from minimax.solvers.checker import safe_play

#: A state and a memory; and the probability of each.
Atom = tuple[State, tuple[Hashable, Hashable]]
FrozenBelief = frozenset[tuple[Atom, Exact]]


class Total(NamedTuple):
    """An input with the algorithm's cost and OPT on it, unsigned."""

    history: Word
    cost: Exact
    opt: Exact
    trusted: bool


class Score(NamedTuple):
    """A total with its ratio."""

    ratio: Bound
    history: Word
    cost: Exact
    opt: Exact
    trusted: bool = False


def worst(scores: Iterable[Score], sign: int) -> Score:
    return max(scores, key=lambda score: (sign * score.ratio, -len(score.history)))


class Runner:
    """Pushes the distribution over (state, memory) through one request at a time."""

    def __init__(self, rules: Rules, algorithm: Algorithm, knows_history: bool = True) -> None:
        """Unless it `knows_history`, it is given only the last request, and its caller says where a mistake showed."""
        self.rules = rules
        self.algorithm = algorithm
        self.work = 0
        self._knows_history = knows_history
        self.start: FrozenBelief = frozenset({((rules.start, self._kept(algorithm.memory)), 1)})
        self._known: dict[Hashable, tuple[FrozenBelief, Exact]] = {}
        self._acted: dict[tuple[Atom, Request], list[tuple[Move, Atom, Exact]]] = {}

    def advance(self, belief: FrozenBelief, history: Word) -> tuple[FrozenBelief, Exact]:
        """The distribution after the last request of a history, and that round's expected signed cost."""
        rules = self.rules
        key = (belief, history if self.algorithm.sees_history else history[-1])
        rules.budget.tick("running the algorithm")
        self.work += 1 if key in self._known else len(belief)
        rules.budget.require(self.work, "steps of the algorithm", 5)
        if key not in self._known:
            masses = defaultdict[Atom, Exact](int)
            paid = Q(0)
            for move, atom, mass in self.outcomes(belief, history):
                masses[atom] += mass
                paid += mass * move.cost
            self._known[key] = frozenset(masses.items()), paid
        return self._known[key]

    def outcomes(self, belief: FrozenBelief, history: Word) -> list[tuple[Move, Atom, Exact]]:
        """Each move that it makes on the last request of a history, with where that leaves it and its probability."""
        return [(move, to, mass * chance) for atom, mass in belief for move, to, chance in self._acts(atom, history)]

    def _acts(self, atom: Atom, history: Word) -> list[tuple[Move, Atom, Exact]]:
        if (known := self._acted.get((atom, history[-1]))) is not None:
            return known
        rules, (state, (memory, _)), found = self.rules, atom, []
        seen = rules.adversary.values(history if self.algorithm.sees_history else history[-1:])
        try:
            outcomes = self.algorithm.act(memory, seen, rules.states.items[state])
            require_distribution(outcomes)
            for answer, following, chance in (outcome for outcome in outcomes if outcome[2]):
                if (move := rules.find(state, history[-1], answer)) is None:
                    named = rules.named_moves(state, history[-1])
                    where = f"in state {rules.states.label(state)}; feasible: {', '.join([*named][:8])}"
                    raise GameError(f"the answer {label(answer)[:60]} is infeasible {where}")
                found.append((move, (move.target, self._kept(following)), chance))
        except GameError as error:
            if not self._knows_history:
                raise
            raise error.at(rules.adversary.spell(history)) from error.__cause__
        if not self.algorithm.sees_history:
            self._acted[atom, history[-1]] = found
        return found

    def _kept(self, memory: Hashable) -> tuple[Hashable, Hashable]:
        """A memory with the mark of its types, since True and 1 are equal but need not act alike."""
        return memory, essence(memory) if self.algorithm.is_users else None

    def total(self, belief: FrozenBelief, paid: Exact) -> Exact:
        return self.rules.sign * (paid + sum(mass * self.rules.final(state) for (state, _), mass in belief))


class Running:
    """A given algorithm as a process. Its atom holds the history too, if it looks at that."""

    def __init__(self, rules: Rules, algorithm: Algorithm) -> None:
        self._runner = Runner(rules, algorithm, knows_history=algorithm.sees_history)
        self.start: tuple[Atom, Word] = next(iter(self._runner.start))[0], ()

    def step(self, atom: tuple[Atom, Word], request: Request) -> tuple[list[tuple[tuple[Atom, Word], Exact]], Exact]:
        history = (*atom[1], request)
        belief, cost = self._runner.advance(frozenset({(atom[0], 1)}), history)
        kept = history if self._runner.algorithm.sees_history else ()
        return [((following, kept), mass) for following, mass in belief], cost

    def final(self, atom: tuple[Atom, Word]) -> Exact:
        return self._runner.rules.final(atom[0][0])


def rated(rules: Rules | FractionalRules, cost: Exact, opt: Exact) -> Bound:
    """The ratio or the regret, from unsigned totals."""
    question = rules.question if isinstance(rules, Rules) else RATIO
    return question.score(cost, opt, rules.adversary.additive, rules.sign)


def random_order_scores(rules: Rules, algorithm: Algorithm) -> Iterator[Score]:
    multisets = Multisets(rules)
    for multiset, signed in multisets.expected(Running(rules, algorithm)).items():
        cost = rules.sign * signed
        opt = rules.sign * multisets.opts[multiset]
        yield Score(rated(rules, cost, opt), multiset, cost, opt)


def finite_scores(rules: Rules, algorithm: Algorithm) -> Iterator[Score]:
    for total in finite_totals(Positions(rules), algorithm):
        yield Score(rated(rules, total.cost, total.opt), *total)


def finite_totals(positions: Positions, algorithm: Algorithm) -> Iterator[Total]:
    """Histories that agree on the offline side and on the algorithm's distribution merge into the dearest."""
    rules = positions.rules
    runner = Runner(rules, algorithm)
    alive = partial(safe_play.alive, positions)
    start: Word = ()
    layer: dict[tuple[Position, Exact, FrozenBelief, Word | None], tuple[Exact, Word]] = {
        (positions.root, 0, runner.start, None): (0, start)
    }
    for depth in range(1, len(positions.layers())):
        earlier = layer
        layer = {}
        for (position, offset, belief, _), (paid, history) in earlier.items():
            for request, edge in positions.edges(position).items():
                if alive(depth, edge.target):
                    longer = (*history, request)
                    following, cost = runner.advance(belief, longer)
                    key = edge.target, offset + edge.growth, following, longer if algorithm.sees_history else None
                    if key not in layer or paid + cost > layer[key][0]:
                        layer[key] = paid + cost, longer
        for (position, offset, belief, _), (paid, history) in layer.items():
            if position.best is not None:
                cost = runner.total(belief, paid)
                opt = rules.sign * (offset + position.best)
                yield Total(history, cost, opt, position.trusted)


def fractional_costs(rules: FractionalRules, algorithm: Algorithm, inputs: Iterable[Word]) -> dict[Word, Exact]:
    tree = PrefixTree(rules.adversary, listed := list(inputs))
    reached: dict[Prefix, tuple[Vector, Hashable, Exact]] = {tree.root: (rules.initial, algorithm.memory, 0)}
    for parent, node in tree.steps():
        rules.budget.tick("running the algorithm")
        round_, (state, memory, paid) = rules.round_at(node), reached[parent]
        try:
            outcomes = algorithm.act(memory, rules.adversary.values(node.history), tuple(map(fraction, state)))
            if len(outcomes) != 1 or isinstance(outcomes[0][0], str) or not isinstance(outcomes[0][0], Iterable):
                raise GameError("a fractional algorithm returns one vector; coins cannot help it")
            x = [as_meant(entry) for entry in outcomes[0][0]]
            if violation := round_.violation(state, x, 1e-6 * rules.smooth):
                raise GameError(f"the answer {label(x)[:80]} is infeasible: {violation}")
        except GameError as error:
            raise error.at(rules.adversary.spell(node.history)) from error.__cause__
        state, cost = round_.play(state, x)
        reached[node] = state, outcomes[0][1], paid + cost
    ends = {history: reached[tree.nodes[history]] for history in listed}
    return {history: rules.sign * (paid + rules.objective.value(state)) for history, (state, _, paid) in ends.items()}


def unbounded_score(
    positions: Positions, online: Rules, algorithm: Algorithm
) -> tuple[Bound, Word, Word, Exact | None]:
    """The long-run ratio, a beginning and a cycle of requests that attain it, and the least additive constant."""
    import networkx as nx

    from minimax.solvers.unbounded.cycles import BOUNDED_OPT, Arc, extreme_cycle, longest_walks

    algorithm.require_finite_memory()
    offline = positions.rules
    runner = Runner(online, algorithm)
    budget = positions.rules.budget
    positions.closure()
    nodes = [(positions.root, runner.start)]
    ways = [Word()]
    index = {nodes[0]: 0}
    requests = dict[Arc[int], Request]()
    for number, (position, belief) in enumerate(nodes):
        size = max(len(nodes), 20 * len(ways[number]), 200 * max(len(str(mass)) for _, mass in belief))
        budget.require(size, "situations, with no end in sight: are the memory and its distribution finite?", 100)
        for request, edge in positions.edges(position).items():
            history = (*ways[number], online.adversary.requests.number(offline.adversary.requests.items[request]))
            following, cost = runner.advance(belief, history)
            if (node := (edge.target, following)) not in index:
                index[node] = len(nodes)
                nodes.append(node)
                ways.append(history)
            requests[Arc(number, index[node], cost, edge.growth)] = history[-1]
    ratio, tight = extreme_cycle(list(requests), offline.sign, True, budget)
    if not tight:
        raise InputError(BOUNDED_OPT)
    first = next(arc for arc in tight if arc.growth or ratio == INF)
    graph = nx.DiGraph([(arc.source, arc.target, {"request": requests[arc]}) for arc in tight])
    back = nx.utils.pairwise(nx.shortest_path(graph, first.target, first.source))
    cycle = (requests[first], *(graph[a][b]["request"] for a, b in back))
    if ratio == INF:
        return ratio, ways[first.source], cycle, None
    ratio = finite(ratio)
    # An input may end anywhere, with the final costs of both sides.
    ends = {
        number: online.sign * runner.total(belief, 0) - ratio * (position.opt or 0)
        for number, (position, belief) in enumerate(nodes)
        if number
    }
    return ratio, ways[first.source], cycle, longest_walks(list(requests), ratio, budget, ends=ends)[0]
