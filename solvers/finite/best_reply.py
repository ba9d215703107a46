"""The Bayes-optimal algorithm: the exact best reply to a prior."""

from collections.abc import Mapping

from minimax.games.graph.finite_rules import Rules, Work
from minimax.games.graph.numbering import State, Word
from minimax.games.graph.prefixes import Prefix, PrefixTree
from minimax.games.values.numbers import Exact, Q


class BestReply:
    """Backward induction on the prior's own tree. Under symmetry each input stands for its orbit, evenly."""

    def __init__(self, rules: Rules, prior: Mapping[Word, Exact]) -> None:
        self.rules, adversary = rules, rules.adversary
        self.prior: dict[Word, Exact] = {}
        for history, mass in prior.items():
            least = adversary.canonical(history)[0]
            self.prior[least] = self.prior.get(least, 0) + mass
        self.tree = PrefixTree(adversary, self.prior)
        self.work: dict[Prefix, Work] = {self.tree.root: Work({rules.start: 0})}
        for parent, node in self.tree.steps():
            self.work[node] = rules.advance(self.work[parent], node.history[-1])
        #: OPT of each input, unsigned.
        self.opts = {history: opt for history, opt in rules.opts(self.tree).items() if history in self.prior}
        #: The next state, by prefix and by the state in which its last request finds the algorithm.
        self.choice: dict[Prefix, dict[State, State]] = {}
        self.expected_cost = rules.sign * self._induct()

    def _induct(self) -> Exact:
        rules = self.rules
        values: dict[Prefix, Work] = {}
        reach: dict[Prefix, Exact] = {}
        for node in reversed(self.tree.nodes.values()):
            rules.budget.tick("best reply")
            stop = self.prior.get(node.history, 0)
            reach[node] = stop + sum(reach[child] for child in node.children.values())
            value = {state: stop and stop * rules.final(state) for state in self.work[node]}
            for request, child in node.children.items():
                ahead, self.choice[child] = values.pop(child), {}
                for state in value:
                    scores = {to: reach[child] * cost + ahead[to] for to, cost in rules.steps(state, request).items()}
                    self.choice[child][state] = best = min(scores, key=scores.__getitem__)
                    value[state] += scores[best]
            if len(node.stabiliser) > 1:
                orbits = {state: rules.states.orbit(state, node.stabiliser) for state in value}
                value = {state: Q(sum(value[s] for s in orbit)) / len(orbit) for state, orbit in orbits.items()}
            values[node] = value
        return values[self.tree.root][rules.start]
