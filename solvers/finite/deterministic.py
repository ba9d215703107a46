"""The optimal deterministic ratio, and the adversary's strategy that forces it."""

from dataclasses import dataclass, field

from minimax.games.errors import losing
from minimax.games.graph.numbering import Request, State
from minimax.games.graph.positions import Position, Positions
from minimax.games.values.numbers import INF, Bound, Exact, Q, finite, ratio_of
from minimax.solvers.checker.safe_play import SafePlay
from minimax.solvers.proof import Turn


@dataclass(eq=False)
class Spot:
    """The adversary's move when it sees the algorithm in a state: a request, or None to stop."""

    position: Position
    state: State
    request: Request | None = None
    replies: list[tuple[Exact, "Spot"]] = field(default_factory=list)


def deterministic_ratio(positions: Positions) -> tuple[Bound, list[Turn]]:
    """The ratio, and an adversary that forces it (none where the ratio is the easiest possible).

    While safe play misses the ratio, the adversary that shows it forces a harder one: take that and repeat.
    """
    adversary = positions.adversary
    ratio: Bound = 0 if positions.sign > 0 else _above_every_ratio(positions)
    spots: list[Spot] = []
    while ratio != INF:
        play = SafePlay(positions, finite(ratio))
        if play.excess <= adversary.additive:
            break
        spots = _spots(play)
        ratio = _forced(positions, spots)
    return ratio, _written(positions, spots)


def safe_play_loses(positions: Positions) -> bool:
    """Whether, with gains, every deterministic algorithm can be made to end below minus the additive constant."""
    if positions.sign > 0:
        return False
    positions.layers()  # this walk meets every gain
    return positions.rules.has_negative and SafePlay(positions, 0).excess > positions.adversary.additive


def _above_every_ratio(positions: Positions) -> Bound:
    """A ratio that no maximising algorithm reaches, or infinity if OPT is always 0."""
    adversary = positions.adversary
    most = positions.extremes[1]
    if safe_play_loses(positions):
        raise losing("every deterministic algorithm")
    if not most:
        return INF
    ratio = 2
    while SafePlay(positions, ratio).excess <= adversary.additive:
        ratio *= ratio
    return ratio


def _spots(play: SafePlay) -> list[Spot]:
    """The adversary's best replies to every deterministic algorithm, each spot before those it leads to."""
    positions = play.positions
    layer = [Spot(positions.root, positions.rules.start)]
    spots = list(layer)
    depth = 0
    while layer:
        following: dict[tuple[Position, State], Spot] = {}
        for spot in layer:
            spot.request = play.hardest(depth, spot.position, spot.state)
            if spot.request is not None:
                edge = positions.edges(spot.position)[spot.request]
                for target, cost in positions.rules.steps(spot.state, spot.request).items():
                    key = edge.target, positions.rules.states.image(edge.element, target)
                    spot.replies.append((cost, following.setdefault(key, Spot(*key))))
        layer = list(following.values())
        depth += 1
        spots += layer
    return spots


def _forced(positions: Positions, spots: list[Spot]) -> Bound:
    """The best ratio that an algorithm gets against this adversary, by Dinkelbach's iteration."""
    sign = positions.sign
    additive = positions.adversary.additive

    def best_play(cost_weight: Exact, opt_weight: Exact) -> tuple[Exact, Exact]:
        totals: dict[Spot, tuple[Exact, Exact]] = {}
        for spot in reversed(spots):
            if spot.request is None:
                totals[spot] = positions.finals(spot.position)[spot.position.slot[spot.state]], spot.position.opt or 0
            else:
                growth = positions.edges(spot.position)[spot.request].growth
                plays = [(cost + totals[reply][0], growth + totals[reply][1]) for cost, reply in spot.replies]
                totals[spot] = min(plays, key=lambda play: cost_weight * play[0] - opt_weight * play[1])
        return totals[spots[0]]

    cost, opt = best_play(0, Q(sign))
    ratio = ratio_of(sign * cost, sign * opt, additive, sign)
    while ratio != INF:
        cost, opt = best_play(1, finite(ratio))
        if cost - ratio * opt >= additive:
            break
        ratio = ratio_of(sign * cost, sign * opt, additive, sign)
    return ratio


def _written(positions: Positions, spots: list[Spot]) -> list[Turn]:
    rules = positions.rules
    numbers = {spot: number for number, spot in enumerate(spots)}
    turns = []
    for spot in spots:
        rules.budget.tick("the adversary's strategy")
        if spot.request is None:
            turns.append(Turn(None))
            continue
        element = positions.edges(spot.position)[spot.request].element
        ahead = {reply.state: numbers[reply] for _, reply in spot.replies}
        moves = rules.named_moves(spot.state, spot.request)
        replies = {name: ahead[rules.states.image(element, move.target)] for name, move in moves.items()}
        turns.append(Turn(rules.adversary.requests.label(spot.request), replies, rules.group.written(element)))
    return turns
