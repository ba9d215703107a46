"""The optimal deterministic ratio, and the adversary's strategy that forces it."""

from dataclasses import dataclass, field
from typing import Any

from minimax.games.graph.positions import Position, Positions
from minimax.games.values.numbers import INF, Exact, Q, ratio_of
from minimax.solvers.finite.safe_play import SafePlay


@dataclass(eq=False)
class Turn:
    """The adversary's move when it sees the algorithm in a state: a request, or None to stop."""

    position: Position
    state: int
    request: int | None = None
    replies: list[tuple[Exact, "Turn"]] = field(default_factory=list)


def deterministic_ratio(positions: Positions) -> tuple[Exact, list[Turn]]:
    """The ratio, and an adversary that forces it (none where the ratio is the easiest possible).

    While safe play misses the ratio, the adversary that shows it forces a harder one: take that and repeat.
    """
    adversary = positions.adversary
    ratio: Exact = 0 if adversary.sign > 0 else _above_every_ratio(positions)
    turns: list[Turn] = []
    while ratio != INF and (play := SafePlay(positions, ratio)).excess > adversary.additive:
        turns = _turns(play)
        ratio = _forced(positions, turns)
    return ratio, turns


def _above_every_ratio(positions: Positions) -> Exact:
    """A ratio that no maximising algorithm reaches, or infinity if OPT is always 0."""
    adversary = positions.adversary
    if not has_positive_opt(positions):
        return INF
    ratio = 2
    while SafePlay(positions, ratio).excess <= adversary.additive:
        ratio *= ratio
    return ratio


def has_positive_opt(positions: Positions) -> bool:
    reached = {(positions.root, False)}
    for _ in positions.layers()[1:]:
        reached = {(e.target, grown or e.growth != 0) for p, grown in reached for e in positions.edges(p).values()}
        if any(position.opt is not None and (grown or position.opt) for position, grown in reached):
            return True
    return False


def _turns(play: SafePlay) -> list[Turn]:
    """The adversary's best replies to every deterministic algorithm, each turn before those it leads to."""
    positions = play.positions
    layer = [Turn(positions.root, positions.rules.start)]
    turns, depth = list(layer), 0
    while layer:
        following: dict[tuple[Position, int], Turn] = {}
        for turn in layer:
            turn.request = play.hardest(depth, turn.position, turn.state)
            if turn.request is not None:
                edge = positions.edges(turn.position)[turn.request]
                for target, cost in edge.moves[turn.position.slot[turn.state]]:
                    key = edge.target, edge.target.states[target]
                    turn.replies.append((cost, following.setdefault(key, Turn(*key))))
        layer, depth = list(following.values()), depth + 1
        turns += layer
    return turns


def _forced(positions: Positions, turns: list[Turn]) -> Exact:
    """The best ratio that an algorithm gets against this adversary, by Dinkelbach's iteration."""
    rules, sign, additive = positions.rules, positions.adversary.sign, positions.adversary.additive

    def best_play(cost_weight: Exact, opt_weight: Exact) -> tuple[Exact, Exact]:
        totals: dict[Turn, tuple[Exact, Exact]] = {}
        for turn in reversed(turns):
            if turn.request is None:
                totals[turn] = rules.final(turn.state), turn.position.opt
            else:
                growth = positions.edges(turn.position)[turn.request].growth
                plays = [(cost + totals[reply][0], growth + totals[reply][1]) for cost, reply in turn.replies]
                totals[turn] = min(plays, key=lambda play: cost_weight * play[0] - opt_weight * play[1])
        return totals[turns[0]]

    cost, opt = best_play(0, Q(sign))
    ratio = ratio_of(sign * cost, sign * opt, additive, sign)
    while ratio != INF:
        cost, opt = best_play(1, ratio)
        if cost - ratio * opt >= additive:
            break
        ratio = ratio_of(sign * cost, sign * opt, additive, sign)
    return ratio


def write_adversary(positions: Positions, turns: list[Turn]) -> list[dict[str, Any]]:
    """The adversary in the game's own labels: each entry sends a request and says where every answer leads."""
    rules, group, requests = positions.rules, positions.rules.group, positions.adversary.requests
    order = [(turn, 0) for turn in turns[:1]]
    index, entries = dict.fromkeys(order, 0), []
    for turn, frame in order:
        rules.budget.tick("the adversary's strategy")
        entry: dict[str, Any] = {"request": None, "replies": {}}
        if turn.request is not None:
            edge = positions.edges(turn.position)[turn.request]
            onward = group.compose(frame, group.inverse(edge.element))
            request = requests.image(frame, turn.request)
            replies = {rules.states.image(onward, reply.state): (reply, onward) for _, reply in turn.replies}
            entry["request"] = requests.label(request)
            for name, move in rules.named_moves(rules.states.image(frame, turn.state), request).items():
                if (key := replies[move.target]) not in index:
                    index[key] = len(order)
                    order.append(key)
                entry["replies"][name] = index[key]
        entries.append(entry)
    return entries
