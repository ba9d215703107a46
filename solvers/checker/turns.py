"""The adversary of the deterministic model, played against every possible answer."""

from collections.abc import Iterator, Sequence

from minimax.games.errors import CertificateError
from minimax.games.graph.numbering import State
from minimax.games.graph.positions import Positions
from minimax.games.values.numbers import INF, Bound, Exact, brief, finite, ratio_of
from minimax.games.values.worklist import Worklist
from minimax.solvers.checker.claims import entry_at, present, require
from minimax.solvers.checker.places import Place, Places
from minimax.solvers.proof import Turn


def _replies(
    places: Places, turn: Turn, place: Place, state: State
) -> Iterator[tuple[int, Place, State, Exact, Exact]]:
    """For each answer: the next turn, its place and state, the cost, and the growth of OPT."""
    request = places.request(place, present(turn.request, "request"))
    relabel = places.element(turn.relabel)
    following, growth = places.follow(place, [request], relabel)
    for name, move in places.rules.named_moves(state, request).items():
        if name not in turn.replies:
            raise CertificateError(f"the adversary's reply to the answer {name} is missing")
        yield turn.replies[name], following, places.rules.states.image(relabel, move.target), move.cost, growth


def check_finite(positions: Positions, ratio: Bound, turns: Sequence[Turn]) -> None:
    """Whatever the algorithm answers, the adversary ends with an input that forces the ratio."""
    places = Places(positions)
    rules = positions.rules
    sign = positions.sign
    # Plays that agree on the turn, the place, the state and the growth of OPT differ only in cost: keep the cheapest.
    layer: dict[tuple[int, Place, State], dict[Exact, Exact]] = {(0, places.start, rules.start): {0: 0}}
    depth = 0
    while layer:
        plays = layer
        layer = {}
        for (number, place, state), cheapest in plays.items():
            turn = entry_at(turns, number, f"the adversary's turn {number}")
            if turn.request is None:
                opt = place.position.opt
                require(opt is not None, f"at turn {number} the adversary stops at a sequence that is no input")
                final = positions.finals(place.position)[place.position.slot[rules.states.image(place.frame, state)]]
                for grown, paid in cheapest.items():
                    whole = sign * (grown + (opt or 0))
                    require(whole >= 0, f"at turn {number} OPT is negative")
                    ended = ratio_of(sign * (paid + final), whole, rules.adversary.additive, sign)
                    if sign * ended < sign * ratio:
                        raise CertificateError(f"at turn {number} an algorithm has beaten the ratio {brief(ratio)}")
                continue
            require(depth < rules.adversary.horizon, "the adversary plays past the horizon")
            for to, following, target, cost, growth in _replies(places, turn, place, state):
                ahead = layer.setdefault((to, following, target), {})
                for grown, paid in cheapest.items():
                    ahead[grown + growth] = min(paid + cost, ahead.get(grown + growth, paid + cost))
        depth += 1


def check_endless(positions: Positions, ratio: Bound, turns: Sequence[Turn]) -> None:
    """On every cycle that the algorithm can choose, something is paid and the ratio is forced."""
    import networkx as nx

    places = Places(positions)
    seen = {0: (places.start, positions.rules.start)}
    reached = Worklist(0)
    graph = nx.DiGraph()
    free = nx.DiGraph()
    growing = []
    for number in reached:
        turn = entry_at(turns, number, f"the adversary's turn {number}")
        for to, place, state, cost, growth in _replies(places, turn, *seen[number]):
            reached.add(to)
            first, first_state = seen.setdefault(to, (place, state))
            places.require_same(first, place, f"turn {to}")
            require(first_state == state, f"turn {to} is reached in two different states")
            graph.add_edge(number, to)
            if growth:
                growing.append((number, to))
            if not growth and not cost:
                free.add_edge(number, to)
            if ratio != INF:
                after = entry_at(turns, to, f"the adversary's turn {to}").potential
                rise = present(after, "potential") - present(turn.potential, "potential")
                require(
                    cost - finite(ratio) * growth + rise >= 0,
                    f"an answer at turn {number} beats the ratio {brief(ratio)}",
                )
    require(nx.is_directed_acyclic_graph(free), "an algorithm can stall the adversary at no cost")
    if ratio == INF:
        require(not any(nx.has_path(graph, b, a) for a, b in growing), "OPT can grow without bound")
