"""An adversary in the game's own labels, whole, to be played as printed."""

from collections.abc import Iterator, Sequence

from minimax.games.graph.adversary import Adversary
from minimax.games.graph.numbering import Word
from minimax.games.values.labels import as_word, spell_out
from minimax.games.values.numbers import Exact, text
from minimax.strategies.adversary import PlainTurn
from minimax.strategies.chain import PlainNode, PlainSend


def _ways(kind: str, goes_on: Sequence[bool]) -> tuple[dict[int, str], list[str]]:
    """The name of each turn or node that sends something, and for every one the words that lead there."""
    sending = [number for number, sends in enumerate(goes_on) if sends]
    names = {number: f"{kind} {place}" for place, number in enumerate(sending)}
    return names, [f"go to {names[number]}" if sends else "stop" for number, sends in enumerate(goes_on)]


def turn_lines(adversary: Adversary, turns: Sequence[PlainTurn]) -> Iterator[str]:
    names, ways = _ways("turn", [turn.request is not None for turn in turns])
    for number, (request, onward) in enumerate(turns):
        if request is None:
            continue
        sent = f"{names[number]}: send {spell_out(adversary.values([request]))}"
        if isinstance(onward, int):
            yield f"{sent}, and {ways[onward]}"
        else:
            yield "; ".join([sent, *(f"on the answer {as_word(answer)}, {ways[to]}" for answer, to in onward)])


def chain_lines(adversary: Adversary, lead: Word, nodes: Sequence[PlainNode]) -> Iterator[str]:
    names, ways = _ways("node", [bool(node.sends) for node in nodes])

    def with_chance(words: str, chance: Exact) -> str:
        return words if chance == 1 else f"with chance {text(chance)} {words}"

    def worded(send: PlainSend) -> str:
        onward = " or ".join(with_chance(ways[link.node], link.chance) for link in send.to)
        return with_chance(f"send {spell_out(adversary.values(send.requests))}, and {onward}", send.chance)

    if lead:
        yield f"first: send {spell_out(adversary.values(lead))}, and {ways[0]}"
    for number, name in names.items():
        options = [worded(send) for send in nodes[number].sends]
        if nodes[number].stop:
            options.append(with_chance("stop", nodes[number].stop))
        yield f"{name}: {'; or '.join(options)}"
