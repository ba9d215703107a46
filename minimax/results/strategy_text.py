"""Strategies and adversaries in the problem's own words."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice

from minimax.games.errors import InputError
from minimax.games.graph.adversary import ask
from minimax.games.graph.numbering import NO_HISTORY
from minimax.games.model.game import overrides
from minimax.games.values.labels import spell
from minimax.games.values.numbers import INF, Exact
from minimax.solvers.proof import Chain, Send, Turn
from minimax.strategies.finite import Strategy, spread, starting
from minimax.strategies.fractional import FractionalStrategy
from minimax.text.documents import Lines, short


def cut(lines: Iterator[str], most: int, more: str) -> Lines:
    listed = list(islice(lines, most + 1))
    return Lines([f"  {line}" for line in (listed if len(listed) <= most else [*listed[:most], f"... {more}"])])


def overall_lines(strategy: Strategy) -> Iterator[str]:
    """In a game with a single request, as ski rental is, the chance of each step that the game has words for."""
    rules, adversary, belief = strategy.rules, strategy.rules.adversary, starting(strategy)
    only = adversary.allowed(NO_HISTORY)
    if (
        len(only) > 1
        or not adversary.forgetful
        or adversary.horizon == INF
        or not overrides(rules.game, "describe_answer")
    ):
        return
    for rounds in range(1, int(adversary.horizon) + 1):
        try:
            moves, belief = spread(strategy, belief, only[0])
        except InputError:  # the promise ends the input
            return
        history, chances = adversary.values(only) * rounds, defaultdict[object, Exact](int)
        for move, mass in moves.items():
            chances[ask("describe_answer", rules.game.describe_answer, history, move.answer)] += mass
        yield from (f"{words} with probability {short(p)}" for words, p in chances.items() if words is not None)


def fractional_lines(strategy: FractionalStrategy) -> Iterator[str]:
    for history in sorted(strategy._answers, key=len):
        requests = strategy.rules.adversary.values(history)
        x = [short(round(v, 5) if isinstance(v, float) else v, 11) for v in strategy.answer(requests)]
        yield f"after {spell(requests, 8)}: x = ({', '.join(x)})"


def adversary_lines(turns: Sequence[Turn]) -> Iterator[str]:
    """The deterministic adversary, turn by turn."""
    for number, turn in enumerate(turns):
        if turn.request is not None:
            onward = {a: "stop" if turns[to].request is None else f"go to turn {to}" for a, to in turn.replies.items()}
            replies = "; ".join(f"on the answer {answer}, {step}" for answer, step in onward.items())
            yield f"turn {number}: send {turn.request}; {replies}"


def chain_lines(chain: Chain) -> Iterator[str]:
    def with_chance(words: str, chance: Exact) -> str:
        return words if chance == 1 else f"with chance {short(chance, 15)} {words}"

    def worded(send: Send) -> str:
        free = f" and then {spell(send.requests[1:], 8)}, which cost OPT nothing" * (len(send.requests) > 1)
        steps = (with_chance(f"go to node {to}" if chain.nodes[to].sends else "stop", p) for to, p in send.to)
        return with_chance(f"send {send.requests[0]}{free}, and {' or '.join(steps)}", send.chance)

    for number, node in enumerate(chain.nodes):
        if node.sends:
            options = [*map(worded, node.sends), *[with_chance("stop", node.stop)] * bool(node.stop)]
            yield f"node {number}: " + "; or ".join(options)
