"""Checks the two sides of a ratio for an unbounded horizon, by potentials on finite graphs."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import networkx as nx

from minimax.games.errors import CertificateError
from minimax.games.graph.finite_rules import Rules, Work
from minimax.games.values.numbers import INF, Exact, Q, brief
from minimax.solvers.checker.claims import distribution, entry_at, number, play_round, require

#: The game's summary of the history, and the work function less its minimum.
Offline = tuple[int, Work]


class UnboundedChecker:
    """Each entry of a proof stands for one situation. It is worked out on first arrival; later arrivals must agree.

    A proof meets finitely many states, so their final costs are bounded and the additive constant absorbs them.
    """

    def __init__(self, rules: Rules) -> None:
        self.rules, self.adversary = rules, rules.adversary
        self.start: Offline = 0, {rules.start: 0}

    def _follow(self, offline: Offline, word: Iterable[str], relabel: Any) -> tuple[Offline, Exact, list[int], int]:
        """After some requests and a relabelling: the offline side, OPT's growth, the requests and the element."""
        rules, adversary, (summary, work), requests = self.rules, self.adversary, offline, []
        require(not adversary.has_benchmark and not adversary.has_promise, "a promise or benchmark needs a horizon")
        for name in word:
            rules.budget.tick("checking the proof")
            requests.append(adversary.find(summary, name))
            summary, work = adversary.after(summary, requests[-1]), rules.advance(work, requests[-1])
        require(not relabel or tuple(relabel) in rules.group.index, f"{relabel} is no symmetry of the game")
        element, growth = rules.group.index[tuple(relabel)] if relabel else 0, min(work.values())
        moved = self._moved(element, {state: paid - growth for state, paid in work.items()})
        return (adversary.summaries.image(element, summary), moved), growth, requests, element

    def _moved(self, element: int, values: Work) -> Work:
        return dict(zip(self.rules.states.images(element, values), values.values()))

    @staticmethod
    def _arrive(seen: dict[int, Any], queue: list[int], entries: list[Any], index: Any, situation: Any) -> Any:
        entry = entry_at(entries, index, f"entry {index} of the proof")
        queue += [] if index in seen else [index]
        require(seen.setdefault(index, situation) == situation, f"entry {index} is reached in two different situations")
        return entry

    def check_strategy(self, ratio: Exact, proof: dict[str, Any]) -> None:
        """Each request costs at most ratio * growth plus the fall of a potential that is never negative."""
        require(ratio != INF, "an infinite gain ratio has no proof for an unbounded horizon")
        nodes, seen, queue = proof["strategy"], {0: (self.start, {self.rules.start: 1})}, [0]
        for index in queue:
            (offline, masses), node = seen[index], entry_at(nodes, index, "the strategy")
            require(number(node["potential"]) >= 0, f"the potential of memory {index} is negative")
            for name in map(self.adversary.requests.label, self.adversary.allowed(offline[0])):
                what = f"the strategy for request {name} in memory {index}"
                require(name in node["next"], f"{what} is missing")
                step = node["next"][name]
                following, growth, (request,), element = self._follow(offline, [name], step["relabel"])
                arrived, cost = play_round(self.rules, step["play"], masses, request, what)
                target = self._arrive(seen, queue, nodes, step["to"], (following, self._moved(element, arrived)))
                over = cost - ratio * growth + number(target["potential"]) - number(node["potential"])
                require(over <= 0, f"{what} misses the ratio {brief(ratio)} by {brief(over)} in cost")

    def check_chain(self, ratio: Exact, proof: dict[str, Any]) -> None:
        """From every state, the chain's next step costs at least ratio * growth less the rise of a potential."""
        rules, nodes = self.rules, proof["chain"]
        seen, queue = {0: self._follow(self.start, proof["lead"]["requests"], proof["lead"]["relabel"])[0]}, [0]
        graph, growing, margins = nx.DiGraph(), set(), []
        for index in queue:
            offline, node = seen[index], entry_at(nodes, index, "the chain")
            margin: Work = defaultdict(Q)
            chances = distribution((step["probability"] for step in node["steps"]), f"node {index} of the chain")
            for step, chance in zip(node["steps"], chances):
                require(chance, f"node {index} of the chain has a step of probability 0")
                following, growth, word, element = self._follow(offline, step["requests"], step["relabel"])
                ahead = self._arrive(seen, queue, nodes, step["to"], following)["potential"]
                graph.add_edge(index, step["to"])
                growing |= {index} if growth else set()
                for state in offline[1]:
                    costs: Work = {state: 0}
                    for request in word:
                        costs = rules.advance(costs, request)
                    best = min(c + number(ahead[rules.states.label(s)]) for s, c in self._moved(element, costs).items())
                    margin[state] += chance * (best - (0 if ratio == INF else ratio * growth))
            margins += [value - number(node["potential"][rules.states.label(s)]) for s, value in margin.items()]
        if ratio == INF:
            require(
                not growing and min(margins) > 0, "the chain does not make the algorithm pay while OPT stands still"
            )
        else:
            require(growing and nx.is_strongly_connected(graph), "OPT does not grow without bound on the chain")
            require(min(margins) >= 0, f"the chain does not force the ratio {brief(ratio)}")

    def check_adversary(self, ratio: Exact, proof: dict[str, Any]) -> None:
        """On every cycle that a deterministic algorithm can choose, something is paid and the ratio is forced."""
        rules, turns = self.rules, proof["adversary"]
        seen, queue = {0: (self.start, rules.start)}, [0]
        graph, free, growing = nx.DiGraph(), nx.DiGraph(), []
        for index in queue:
            (offline, state), turn = seen[index], entry_at(turns, index, "the adversary")
            following, growth, (request,), element = self._follow(offline, [turn["request"]], turn["relabel"])
            for name, move in rules.named_moves(state, request).items():
                require(name in turn["replies"], f"the adversary's reply to the answer {name} is missing")
                to = turn["replies"][name]
                target = self._arrive(seen, queue, turns, to, (following, rules.states.image(element, move.target)))
                graph.add_edge(index, to)
                growing += [(index, to)] if growth else []
                if not growth and not move.cost:
                    free.add_edge(index, to)
                rise = number(target["potential"]) - number(turn["potential"])
                if ratio != INF and move.cost - ratio * growth + rise < 0:
                    raise CertificateError(f"the answer {name} at turn {index} beats the ratio {brief(ratio)}")
        require(nx.is_directed_acyclic_graph(free), "an algorithm can stall the adversary at no cost")
        if ratio == INF:
            require(not any(nx.has_path(graph, b, a) for a, b in growing), "OPT can grow without bound")
