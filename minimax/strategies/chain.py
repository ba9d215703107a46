"""A proof's chain as a prior on the game's own requests."""

from collections.abc import Iterator
from typing import NamedTuple

from minimax.games.graph.adversary import Adversary
from minimax.games.graph.numbering import IDENTITY, NO_HISTORY, Element, Summary
from minimax.games.model.chain_forms import STOP, Draw
from minimax.games.model.prior import ChainPrior
from minimax.solvers.proof import Chain


class _Memory(NamedTuple):
    node: int
    #: Takes the game's labels to the node's.
    turn: Element
    summary: Summary
    #: Within a step of several requests: which step, and how many of them have been sent.
    step: int = 0
    sent: int = 0


def prior_of(adversary: Adversary, chain: Chain) -> ChainPrior:
    group = adversary.group

    def draws(memory: _Memory) -> Iterator[Draw]:
        node, turn, summary, step, sent = memory
        if chain.nodes[node].stop and not sent:
            yield STOP, None, chain.nodes[node].stop
        sends = list(enumerate(chain.nodes[node].sends))
        for number, send in [sends[step]] if sent else sends:
            theirs = adversary.find(adversary.summaries.image(turn, summary), send.requests[sent])
            request, chance = adversary.requests.image(group.inverse(turn), theirs), 1 if sent else send.chance
            value, after = adversary.requests.items[request], adversary.after(summary, request)
            if sent + 1 < len(send.requests):
                yield value, _Memory(node, turn, after, number, sent + 1), chance
            else:
                onward = group.compose(group.index[send.relabel] if send.relabel else IDENTITY, turn)
                yield from ((value, _Memory(link.node, onward, after), chance * link.chance) for link in send.to)

    return ChainPrior(_Memory(0, IDENTITY, NO_HISTORY), draws, "hardest")
