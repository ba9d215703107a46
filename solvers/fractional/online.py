"""The optimal fractional ratio: one program over the request tree, with a continuous answer at each prefix."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from minimax.games.errors import GameError, InputError, LimitError
from minimax.games.graph.fractional_rules import FractionalRules, Round, Vector
from minimax.games.graph.numbering import NO_HISTORY, Word
from minimax.games.graph.prefixes import Prefix, PrefixTree
from minimax.games.model.expressions import Expression
from minimax.games.model.game import is_vouched
from minimax.games.values.numbers import INF, Bound, Exact, Q, near, ratio_of
from minimax.solvers.bounds import Bounds, written_prior
from minimax.solvers.checker.fractional import FractionalChecker
from minimax.solvers.fractional.lowering import Lowering, Step
from minimax.solvers.fractional.offline import answer_of, batches, multipliers_of, optimise
from minimax.solvers.lp.highs import NoOptimum
from minimax.solvers.lp.program import Solution
from minimax.solvers.proof import OfflineProof, Proof

Inputs = dict[Word, Exact]
Answers = dict[Word, list[Exact]]
#: What one prefix counts against the size limit: each needs an offline program of its own.
PREFIX_WEIGHT = 100
#: The same for a prefix that is only kept feasible, for every prior anew.
FEASIBILITY_WEIGHT = 1000
_NO_ALGORITHM = "no online algorithm can answer feasibly on every input, though each has a feasible play in hindsight"


def all_optima(rules: FractionalRules) -> tuple[Inputs, list[OfflineProof]]:
    """OPT of every prefix at which the game's own promise holds, one per orbit, and the proofs of these values."""
    adversary, histories = rules.adversary, []
    for _, node in PrefixTree.complete(adversary, PREFIX_WEIGHT).steps():
        rules.round_at(node)
        try:
            histories += [node.history] if adversary.ending(node.summary)[0] else []
        except GameError as error:
            raise error.at(adversary.spell(node.history)) from error.__cause__
    values, proofs = Inputs(), list[OfflineProof]()
    for batch in batches(rules, histories):
        values |= {optimum.history: optimum.value for optimum in batch.optima}
        proofs += [] if rules.smooth else map(batch.proof, batch.optima)
    return values, proofs


def admitted(rules: FractionalRules, optima: Inputs) -> Inputs:
    least, most = rules.adversary.opt_range
    inputs = {history: opt for history, opt in optima.items() if least <= opt <= most}
    if not inputs:
        raise InputError("the game has no input: no allowed sequence of requests keeps the promise")
    return inputs


class OnlineProgram:
    """An answer per prefix of some inputs, and for each input an affine bound on what the algorithm pays there.

    The `unpaid` inputs need feasible answers too, at whatever cost.
    """

    def __init__(self, rules: FractionalRules, inputs: Iterable[Word], unpaid: Iterable[Word] = ()) -> None:
        self.rules, self.lowering = rules, Lowering()
        self.costs: dict[Word, Expression] = dict.fromkeys(inputs, Expression())
        self.tree = PrefixTree(rules.adversary, [*self.costs, *unpaid])
        self.steps: dict[Prefix, Step] = {}
        lowering, paid = self.lowering, {self.tree.root: Expression()}
        initial, paying = [Expression(entry) for entry in rules.initial], PrefixTree(rules.adversary, self.costs).nodes
        for parent, node in self.tree.steps():
            rules.budget.tick("request tree")
            round_, state = rules.round_at(node), self.steps[parent].state if parent.history else initial
            round_ = round_ if node.history in paying else round_.costless
            step = self.steps[node] = lowering.step(round_, state, rules.tied(node, round_.size))
            paid[node] = lowering.shorten(paid[parent] + step.cost)
            if node.history in self.costs:
                self.costs[node.history] = paid[node] + lowering.bound(rules.objective, step.state, step.objective_rows)

    def minimax_rows(self, inputs: Inputs, ratio: bool = True) -> dict[Word, int]:
        """Ask for the best ratio, or else for the least overrun on the inputs with OPT = 0. Gives each input's row."""
        lowering, sign, additive = self.lowering, self.rules.sign, self.rules.adversary.additive
        level = lowering.variable()
        lowering.minimise(level, sign if ratio else 1)
        return {
            history: lowering.require(self.costs[history] - level * (sign * opt if ratio else 1) - additive)
            for history, opt in inputs.items()
            if ratio or not opt
        }

    def answers(self, solution: Solution[Exact]) -> dict[Word, list[Exact]]:
        return {node.history: answer_of(step, solution.values) for node, step in self.steps.items()}

    def played(self, answers: Mapping[Word, list[Exact]]) -> Inputs:
        """What these answers really cost on each input, unsigned."""
        rules = self.rules
        reached: dict[Prefix, tuple[Vector, Exact]] = {self.tree.root: (rules.initial, 0)}
        for parent, node in self.tree.steps():
            state, cost = rules.round_at(node).play(reached[parent][0], answers[node.history])
            reached[node] = state, reached[parent][1] + cost
        ends = {history: reached[self.tree.nodes[history]] for history in self.costs}
        return {history: rules.sign * (paid + rules.objective.value(state)) for history, (state, paid) in ends.items()}


def binding_inputs(rules: FractionalRules) -> list[Word]:
    """The inputs that an algorithm must stay able to answer, whatever its prior. None where any play can go on."""
    adversary, held = rules.adversary, len(rules.initial)

    def looks_back(rounds: Iterable[Round]) -> bool:
        return any(v < held for round_ in rounds for c in round_.constraints for v in c.expression.linear)

    if is_vouched(rules.game):
        return []
    if adversary.forgetful and not looks_back(rules.path([request])[0] for request in adversary.allowed(NO_HISTORY)):
        return []
    try:
        nodes = [node for _, node in PrefixTree.complete(adversary, FEASIBILITY_WEIGHT).steps()]
    except LimitError:
        rules.budget.assume(
            "answers that are feasible on the prior's inputs leave a feasible answer to every other input; "
            "a larger --max-size checks it"
        )
        return []
    if not looks_back(map(rules.round_at, nodes)):
        return []
    if adversary.opt_range != (0, INF):
        return list(admitted(rules, all_optima(rules)[0]))
    return [node.history for node in nodes if adversary.ending(node.summary)[0]]


def best_reply(rules: FractionalRules, prior: Mapping[Word, Exact], binding: Iterable[Word]) -> tuple[Answers, Exact]:
    """The Bayes-optimal answers and their E[ALG], among those that stay feasible on the `binding` inputs.

    Nothing links different first requests, so each is solved apart.
    """
    parts: dict[int, list[Word]] = {}
    for history in prior:
        parts.setdefault(history[0], []).append(history)
    others = [history for history in binding if history not in prior]
    answers, total = Answers(), Q(0)
    for first, histories in parts.items():
        online = OnlineProgram(rules, histories, [history for history in others if history[0] == first])
        largest = Q(max(prior[history] for history in histories))
        for history in histories:
            online.lowering.minimise(online.costs[history], prior[history] / largest)
        try:
            answers |= online.answers(optimise(online.lowering, rules.budget))
        except NoOptimum:
            raise InputError(_NO_ALGORITHM) from None
        total += sum(prior[history] * cost for history, cost in online.played(answers).items())
    return answers, total


class FractionalSolver:
    def __init__(self, rules: FractionalRules, bounds: Bounds) -> None:
        self.rules, self.bounds = rules, bounds
        self.checker = FractionalChecker(rules)

    def close(self) -> None:
        rules, bounds = self.rules, self.bounds
        values, bounds.optima = all_optima(rules)
        inputs = admitted(rules, values)
        if not rules.smooth:
            self.checker.check_optima(bounds.optima)
        gainless = rules.sign < 0 and not any(inputs.values())
        try:
            online, rows, solution = self._solve(inputs, ratio=not gainless)
        except NoOptimum:
            try:
                online, rows, solution = self._solve(inputs, ratio=False)
            except NoOptimum:
                raise InputError(_NO_ALGORITHM) from None
            if solution.objective <= (1e-7 if rules.smooth else 0):
                raise
            return self._force(online, rows, solution, inputs)
        answers = online.answers(solution)
        ratios = [self._ratio(cost, inputs[history]) for history, cost in online.played(answers).items()]
        strategy = Proof(answers={rules.adversary.labels(history): x for history, x in answers.items()})
        check = _unproved if rules.smooth else self.checker.check_strategy
        bounds.achieve(max(ratios) if rules.sign > 0 else min(ratios), strategy, check)
        return None if gainless else self._force(online, rows, solution, inputs)

    def _solve(self, inputs: Inputs, ratio: bool) -> tuple[OnlineProgram, dict[Word, int], Solution[Exact]]:
        online = OnlineProgram(self.rules, inputs)
        return online, online.minimax_rows(inputs, ratio), optimise(online.lowering, self.rules.budget)

    def _ratio(self, cost: Exact, opt: Exact) -> Bound:
        rules = self.rules
        if rules.smooth and not opt and cost <= rules.adversary.additive + 1e-7:
            cost = 0
        ratio = ratio_of(cost, opt, rules.adversary.additive, rules.sign)
        return float(ratio) if rules.smooth else ratio

    def _force(self, online: OnlineProgram, rows: dict[Word, int], solution: Solution[Exact], inputs: Inputs) -> None:
        rules = self.rules
        weights = {history: solution.multipliers[row] for history, row in rows.items()}
        if rules.smooth:
            largest = max(weights.values())
            weights = {h: near(float(w / largest), 1e-8) for h, w in weights.items() if w > 1e-7 * largest}
        if not (total := Q(sum(weights.values()))):
            return
        prior = {history: weight / total for history, weight in weights.items() if weight}
        proof = Proof(prior=written_prior(rules.adversary, prior))
        opt = sum(mass * inputs[history] for history, mass in prior.items())
        if rules.smooth:
            return self.bounds.force(
                self._ratio(best_reply(rules, prior, binding_inputs(rules))[1], opt), proof, _unproved
            )
        found = {node.history: multipliers_of(step, solution, 1 / total) for node, step in online.steps.items()}
        used = {
            history: each for history, each in found.items() if any([*each.constraints, *each.cost, *each.objective])
        }
        proof = replace(proof, multipliers={rules.adversary.labels(history): each for history, each in used.items()})
        return self.bounds.force(rules.sign * solution.objective if opt else INF, proof, self.checker.check_prior)


def _unproved(ratio: Bound, proof: Proof) -> None:
    """A smooth objective has no rational proof; its result is labelled numerical."""
