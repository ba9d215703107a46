"""Strategies and adversaries in the problem's own words."""

from collections.abc import Hashable, Iterator, Sequence
from itertools import islice

from minimax.games.errors import InputError
from minimax.games.graph.adversary import ask
from minimax.games.graph.numbering import NO_HISTORY, Summary, Word
from minimax.games.graph.symmetry import Elements
from minimax.games.values.labels import spell
from minimax.games.values.numbers import INF, Exact
from minimax.solvers.proof import Chain, Send, Turn
from minimax.strategies.finite import Belief, Strategy, spread, starting
from minimax.strategies.fractional import FractionalStrategy
from minimax.text.documents import Lines, short

#: How many prefixes a summary of a strategy looks at.
_LOOK = 400


def cut(lines: Iterator[str], most: int, more: str) -> Lines:
    listed = list(islice(lines, most + 1))
    return Lines([f"  {line}" for line in (listed if len(listed) <= most else [*listed[:most], f"... {more}"])])


def strategy_lines(strategy: Strategy) -> Iterator[str]:
    """Shortest histories first, one per orbit, where there is a choice: the chance of each answer over all runs."""
    rules, adversary = strategy.rules, strategy.rules.adversary
    stabiliser = rules.group.everything if adversary.horizon < INF else rules.group.everything[:1]
    queue: list[tuple[Word, Summary, Elements, Belief]] = [((), NO_HISTORY, stabiliser, starting(strategy))]
    seen = set()
    for history, summary, stabiliser, belief in queue:
        for request in adversary.allowed(summary) if len(history) < adversary.horizon else ():
            if request != adversary.requests.least(request, stabiliser):
                continue
            try:
                moves, following = spread(strategy, belief, request)
            except InputError:  # the request breaks a promise
                continue
            longer, chances = (*history, request), dict[Hashable, Exact]()
            for move, mass in moves.items():
                chances[move.answer] = chances.get(move.answer, 0) + mass
            if any(len(rules.moves(state, request)) > 1 for state, _ in belief):
                worded = [
                    (ask("describe_answer", rules.game.describe_answer, adversary.values(longer), a), p)
                    for a, p in chances.items()
                ]
                yield from _joined([(str(words), chance) for words, chance in worded if words is not None])
            key = frozenset(following.items())
            if key not in seen and (len(queue) < _LOOK or len(adversary.allowed(summary)) == 1):
                seen.add(key)
                smaller = adversary.requests.stabiliser(request, stabiliser)
                queue.append((longer, adversary.after(summary, request), smaller, following))


def _joined(answers: list[tuple[str, Exact]]) -> Iterator[str]:
    """Answers to one history share a line, and its beginning."""
    if len(answers) > 1:
        lead = answers[0][0].rpartition(": ")[0] + ": "
        if all(words.startswith(lead) for words, _ in answers):
            yield lead + ", ".join(f"{words.removeprefix(lead)} ({short(chance, 15)})" for words, chance in answers)
            return
    for words, chance in answers:
        yield words if chance == 1 else f"{words} with probability {short(chance)}"


def fractional_lines(strategy: FractionalStrategy) -> Iterator[str]:
    for history in sorted(strategy._answers, key=len):
        requests = strategy.rules.adversary.values(history)
        x = [short(round(v, 5) if isinstance(v, float) else v, 11) for v in strategy.answer(requests)]
        yield f"after {spell(requests, 8)}: x = ({', '.join(x)})"


def adversary_lines(turns: Sequence[Turn]) -> Iterator[str]:
    """The deterministic adversary, turn by turn."""
    for number, turn in enumerate(turns):
        if turn.request is not None:
            onward = {a: "stop" if turns[to].request is None else f"turn {to}" for a, to in turn.replies.items()}
            yield f"turn {number}: send {turn.request}; " + ", ".join(f"{a} -> {to}" for a, to in onward.items())


def chain_lines(chain: Chain) -> Iterator[str]:
    def with_chance(words: str, chance: Exact) -> str:
        return words if chance == 1 else f"{words} (chance {short(chance, 15)})"

    def worded(send: Send) -> str:
        forcing = ", then force" * (len(send.requests) > 1)
        onward = " or ".join(with_chance("stop" if not chain.nodes[to].sends else f"node {to}", p) for to, p in send.to)
        return f"{with_chance(f'send {send.requests[0]}{forcing}', send.chance)} -> {onward}"

    for number, node in enumerate(chain.nodes):
        if node.sends:
            options = [*map(worded, node.sends), *[with_chance("stop", node.stop)] * bool(node.stop)]
            yield f"node {number}: " + "; or ".join(options)
