"""Lower bounds for an unbounded horizon: an adversary that is a Markov chain, and its exact average-cost best reply."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import networkx as nx

from minimax.games.graph.finite_rules import Work
from minimax.games.graph.positions import Position, Positions
from minimax.games.values.numbers import INF, Exact, Q, text
from minimax.solvers.lp.exact_simplex import solve_exactly
from minimax.solvers.lp.program import LinearProgram


class Link(NamedTuple):
    """A request from one memory of the unfolded graph to another."""

    source: int
    request: int
    target: int


def forcing_word(positions: Positions, position: Position) -> list[int]:
    """Requests that cost OPT nothing and come back to the position, using every request that can.

    Repeating them leaves an algorithm the choice of paying without end or of standing where OPT does.
    """
    rules, adversary = positions.rules, positions.adversary
    home = position.summary, frozenset(position.work.items())
    graph, queue = nx.MultiDiGraph(), [home]
    graph.add_node(home)
    for summary, work in queue:
        rules.budget.tick("forcing requests")
        for request in adversary.allowed(summary):
            if not min((following := rules.advance(dict(work), request)).values()):
                node = adversary.after(summary, request), frozenset(following.items())
                queue += [] if node in graph else [node]
                graph.add_edge((summary, work), node, key=request)
    part = graph.subgraph(nx.ancestors(graph, home) | {home})

    def way(source: Any, target: Any) -> list[int]:
        return [min(part[a][b]) for a, b in nx.utils.pairwise(nx.shortest_path(part, source, target))]

    word, here = [], home
    for source, target, request in sorted(part.edges(keys=True), key=lambda edge: (queue.index(edge[0]), edge[2])):
        word += [*way(here, source), request]
        here = target
    return word + way(here, home)


def closed_classes(flow: Mapping[Link, Exact]) -> list[dict[Link, Exact]]:
    """A circulation falls apart into strongly connected ones."""
    graph = nx.DiGraph([(link.source, link.target) for link in flow])
    return [{k: v for k, v in flow.items() if k.source in nodes} for nodes in nx.strongly_connected_components(graph)]


def chain_bound(
    positions: Positions, where: list[Position], flow: Mapping[Link, Exact], forcing: Mapping[Position, list[int]]
) -> tuple[Exact, dict[str, Any]]:
    """The ratio that the chain with this stationary flow forces, with the algorithm's potentials as the proof."""
    rules, requests, group = positions.rules, positions.adversary.requests, positions.rules.group
    nodes = list(dict.fromkeys(link.source for link in flow))
    grows = any(positions.edges(where[link.source])[link.request].growth for link in flow)
    program = LinearProgram()
    # With no growth at all, the variable is the algorithm's cost per step instead.
    ratio = program.column(cost=-rules.sign)
    potential = {node: program.columns(len(where[node].states), free=True) for node in nodes}
    steps: dict[int, list[dict[str, Any]]] = {node: [] for node in nodes}
    for node in nodes:
        position, links = where[node], [link for link in flow if link.source == node]
        total = Q(sum(flow[link] for link in links))
        rows: list[dict[int, Exact]] = [{column: 1, ratio: 0 if grows else 1} for column in potential[node]]
        for link in links:
            edge, chance = positions.edges(position)[link.request], flow[link] / total
            word = [link.request, *requests.images(group.inverse(edge.element), forcing.get(edge.target, ()))]
            for state, row in zip(position.states, rows):
                rules.budget.tick("the adversary's chain")
                costs: Work = {state: 0}
                for request in word:
                    costs = rules.advance(costs, request)
                best = program.column(free=True)
                row[best], row[ratio] = -chance, row[ratio] + chance * edge.growth
                for target, cost in zip(rules.states.images(edge.element, costs), costs.values()):
                    program.row({best: 1, potential[link.target][edge.target.slot[target]]: -1}, cost)
            steps[node].append(
                {
                    "requests": [requests.label(request) for request in word],
                    "probability": text(chance),
                    "relabel": list(group.elements[edge.element]),
                    "to": nodes.index(link.target),
                }
            )
        for row in rows:
            program.row(row)
    values = solve_exactly(program, rules.budget, cyclic=True).values
    chain = [
        {
            "potential": {rules.states.label(s): text(values[j]) for s, j in zip(where[node].states, potential[node])},
            "steps": steps[node],
        }
        for node in nodes
    ]
    return values[ratio] if grows or not values[ratio] else INF, {
        "lead": _lead(positions, where[nodes[0]]),
        "chain": chain,
    }


def _lead(positions: Positions, goal: Position) -> dict[str, Any]:
    """The requests, and the relabelling after them, that take the start to a position."""
    requests, group = positions.adversary.requests, positions.rules.group
    ways: dict[Position, tuple[list[str], int]] = {positions.root: ([], 0)}
    for position in positions.closure():
        word, frame = ways[position]
        for request, edge in positions.edges(position).items():
            if edge.target not in ways:
                name = requests.label(requests.image(group.inverse(frame), request))
                ways[edge.target] = [*word, name], group.compose(edge.element, frame)
    return {"requests": ways[goal][0], "relabel": list(group.elements[ways[goal][1]])}
