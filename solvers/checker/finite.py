"""Checks the two sides of a finite game's ratio."""

from collections.abc import Container
from typing import Any

from minimax.games.errors import CertificateError
from minimax.games.graph.positions import Position, Positions
from minimax.games.graph.prefixes import PrefixTree
from minimax.games.graph.symmetry import Elements
from minimax.games.values.numbers import INF, Exact, Q, brief
from minimax.solvers.checker.claims import entry_at, play_round, read_prior, require, require_forced


class FiniteChecker:
    def __init__(self, positions: Positions) -> None:
        self.positions, self.rules, self.adversary = positions, positions.rules, positions.adversary

    def _worst_cases(self, ratio: Exact) -> list[dict[tuple[Position, int | None], list[Exact]]]:
        """By depth, position and next request (None: stop), the least q ALG - p OPT each state can guarantee."""
        p, q = int(ratio.numerator), int(ratio.denominator)
        positions, layers = self.positions, self.positions.layers()
        tables: list[dict[tuple[Position, int | None], list[Exact]]] = []
        later: dict[Position, list[Exact]] = {}
        for layer in reversed(layers):
            table: dict[tuple[Position, int | None], list[Exact]] = {}
            now: dict[Position, list[Exact]] = {}
            for position in layer:
                self.rules.budget.tick("checking the strategy")
                if position.opt is not None:
                    table[position, None] = [q * self.rules.final(s) - p * position.opt for s in position.states]
                    now[position] = table[position, None]
                for request, edge in positions.edges(position).items() if later else ():
                    if edge.target in later:
                        rest, allowance, best = later[edge.target], p * edge.growth, []
                        for moves in edge.moves:
                            least: Exact = None
                            for to, cost in moves:
                                value = q * cost + rest[to]
                                if least is None or value < least:
                                    least = value
                            best.append(least - allowance)
                        table[position, request] = best
                        now[position] = list(map(max, best, now.get(position, best)))
            tables.append(table)
            later = now
        return tables[::-1]

    def _require_no_gain(self) -> None:
        """A maximisation ratio is infinite only if OPT is 0 on every input."""
        most: dict[Position, Exact] = {self.positions.root: 0}
        for _ in self.positions.layers()[1:]:
            earlier, most = most, {}
            for position, gain in earlier.items():
                for edge in self.positions.edges(position).values():
                    most[edge.target] = max(most.get(edge.target, 0), gain - edge.growth)
            require(all(p.opt is None or gain == p.opt for p, gain in most.items()), "some input has OPT above 0")

    def check_strategy(self, ratio: Exact, proof: dict[str, Any]) -> None:
        """The strategy keeps the ratio on every input. Where its tree ends it plays by backward induction."""
        rules, adversary, group = self.rules, self.adversary, self.rules.group
        if ratio == INF:
            return self._require_no_gain() if rules.sign < 0 else None
        worst, nodes = self._worst_cases(ratio), proof["strategy"]
        root = self.positions.root
        nodes = nodes or [{"next": {adversary.requests.label(r): None for r in self.positions.edges(root)}}]
        history: tuple[int, ...] = ()
        # `frame` takes the game's labels to the position's; `excess` is what ALG - ratio * OPT has come to so far.
        stack = [(0, history, root, 0, group.everything, {rules.start: Q(1)}, Q(0))]
        seen = {0}
        while stack:
            rules.budget.tick("checking the strategy")
            index, history, position, frame, stabiliser, masses, excess = stack.pop()
            states = rules.states.images(frame, masses)
            weighted = [(position.slot[state], mass) for state, mass in zip(states, masses.values())]
            listed = self._listed(nodes[index], history, position, frame, stabiliser, worst[len(history)])
            for request, child in [(None, None), *listed.items()]:
                own = None if request is None else adversary.requests.image(frame, request)
                values = worst[len(history)].get((position, own))
                # An input with an idle request costs what it costs without it, and that input is checked.
                if values is None or (own is not None and child is None and self.positions.idle(position, own, states)):
                    continue
                longer = history if request is None else (*history, request)
                if request is None or own is None or child is None:
                    ahead = sum([mass * values[slot] for slot, mass in weighted]) / ratio.denominator
                    over = excess + ahead - adversary.additive
                    if over > 0:
                        where = "on the input" if request is None else "on an input that begins"
                        raise CertificateError(
                            f"{where} {adversary.spell(longer)} the strategy misses the ratio {brief(ratio)} "
                            f"by {brief(over)} in cost"
                        )
                    continue
                what = f"the strategy for the history {adversary.spell(longer)}"
                if isinstance(child, str):
                    # The request is answered as if it were another, whose own inputs are checked.
                    harder = adversary.find(adversary.summaries.image(group.inverse(frame), position.summary), child)
                    played = any(
                        not isinstance(listed.get(r, ""), str) for r in adversary.requests.orbit(harder, stabiliser)
                    )
                    stands = self.positions.stands_for(position, adversary.requests.image(frame, harder), own, states)
                    require(played and stands, f"{what} cannot be that for the request {child}")
                    continue
                play = entry_at(nodes, child, what)["play"]
                require(child not in seen, f"{what} is missing: its entry belongs to another history")
                seen.add(child)
                following, cost = play_round(rules, play, masses, request, what)
                smaller = adversary.requests.stabiliser(request, stabiliser)
                for state, mass in following.items() if len(smaller) > 1 else ():
                    even = all(following.get(image) == mass for image in rules.states.orbit(state, smaller))
                    require(even, f"{what} is not symmetric")
                edge = self.positions.edges(position)[own]
                onward = group.compose(edge.element, frame)
                stack.append(
                    (child, longer, edge.target, onward, smaller, following, excess + cost - ratio * edge.growth)
                )
        return None

    def _listed(
        self,
        node: dict[str, Any],
        history: tuple[int, ...],
        position: Position,
        frame: int,
        stabiliser: Elements,
        alive: Container[tuple[Position, int | None]],
    ) -> dict[int, Any]:
        """The node's requests, which must meet every orbit of the requests that lead to an input."""
        requests = self.adversary.requests
        possible = self.adversary.allowed(position.summary) if len(history) < self.adversary.horizon else {}
        allowed = {requests.label(r): r for r in requests.images(self.rules.group.inverse(frame), possible)}
        for name in node["next"].keys() - allowed.keys():
            raise CertificateError(f"the request {name} cannot follow {self.adversary.spell(history)} in this game")
        listed = {allowed[name]: child for name, child in node["next"].items()}
        for request in allowed.values():
            needed = (position, requests.image(frame, request)) in alive
            if needed and request not in listed and not listed.keys() & requests.orbit(request, stabiliser):
                raise CertificateError(f"the history {self.adversary.spell((*history, request))} is missing")
        return listed

    def check_prior(self, ratio: Exact, proof: dict[str, Any]) -> None:
        """No deterministic algorithm beats the ratio on the prior, even knowing it."""
        rules, adversary = self.rules, self.adversary
        prior = read_prior(adversary, proof["prior"])
        tree = PrefixTree(adversary, prior)
        works = {tree.root: {rules.start: 0}}
        for parent, node in tree.steps():
            works[node] = rules.advance(works[parent], node.history[-1])
        to_go = {node: dict.fromkeys(work, Q(0)) for node, work in works.items()}
        through = dict.fromkeys(works, 0)
        expected_opt = 0
        for parent, node in reversed(list(tree.steps())):
            rules.budget.tick("checking the prior")
            if mass := prior.get(node.history, 0):
                opt = rules.opt(node.summary, works[node])
                require(opt is not None, f"the prior's input {adversary.spell(node.history)} breaks the promise")
                expected_opt += mass * opt
                through[node] += mass
                for state in works[node]:
                    to_go[node][state] += mass * rules.final(state)
            through[parent] += through[node]
            for state in works[parent]:
                steps = rules.steps(state, node.history[-1])
                best = min(through[node] * cost + to_go[node][to] for to, cost in steps.items())
                # The request stands for its orbit, so the state meets it in each of its own relabellings.
                orbit = rules.states.orbit(state, parent.stabiliser)
                for image in orbit:
                    to_go[parent][image] += best / len(orbit)
        require_forced(adversary, ratio, to_go[tree.root][rules.start], expected_opt)

    def check_adversary(self, ratio: Exact, proof: dict[str, Any]) -> None:
        """Whatever a deterministic algorithm answers, the adversary ends with an input that forces the ratio."""
        rules, adversary, turns = self.rules, self.adversary, proof["adversary"]
        start: tuple[int, ...] = ()
        # Plays that agree on the turn, the state and the offline side differ only in cost: keep the cheapest.
        layer = {(0, rules.start, 0, frozenset({(rules.start, 0)})): (0, start)}
        while layer:
            plays, layer = layer, {}
            for (index, state, summary, work), (paid, history) in plays.items():
                rules.budget.tick("checking the adversary")
                turn = entry_at(turns, index, f"the adversary's turn after {adversary.spell(history)}")
                if turn["request"] is None:
                    opt = rules.opt(summary, dict(work)) if history else None
                    require(opt is not None, f"the adversary stops after {adversary.spell(history)}, which is no input")
                    try:
                        require_forced(adversary, ratio, paid + rules.final(state), opt)
                    except CertificateError:
                        reason = f"on {adversary.spell(history)} an algorithm beats the ratio {brief(ratio)}"
                        raise CertificateError(reason) from None
                    continue
                require(len(history) < adversary.horizon, "the adversary plays past the horizon")
                request = adversary.find(summary, turn["request"])
                offline = adversary.after(summary, request), frozenset(rules.advance(dict(work), request).items())
                for name, move in rules.named_moves(state, request).items():
                    require(name in turn["replies"], f"the adversary's reply to the answer {name} is missing")
                    key = (turn["replies"][name], move.target, *offline)
                    if key not in layer or paid + move.cost < layer[key][0]:
                        layer[key] = paid + move.cost, (*history, request)
