"""Trees of request prefixes: a prior's own, or a whole game's up to symmetry."""

import random
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from minimax.games.errors import GameError
from minimax.games.graph.adversary import Adversary
from minimax.games.graph.numbering import NO_HISTORY, Request, Summary, Word
from minimax.games.graph.symmetry import Elements
from minimax.games.values.worklist import Worklist


@dataclass(eq=False)
class Prefix:
    history: Word
    summary: Summary
    stabiliser: Elements
    parent: "Prefix | None" = None
    children: dict[Request, "Prefix"] = field(default_factory=dict)

    def __reduce__(self) -> tuple[object, ...]:
        # Following the children would recurse as deep as the tree is; the tree links them up again.
        return Prefix, (self.history, self.summary, self.stabiliser, self.parent)


class PrefixTree:
    """Prefixes by history, each after its parent; the root is the empty history."""

    def __init__(self, adversary: Adversary, histories: Iterable[Word] = ()) -> None:
        self.adversary = adversary
        self.root = Prefix((), NO_HISTORY, adversary.group.everything)
        self.nodes: dict[Word, Prefix] = {(): self.root}
        for history in histories:
            adversary.budget.tick("request prefixes")
            node = self.root
            for request in history:
                node = node.children.get(request) or self.grow(node, request)

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(state)
        for parent, node in self.steps():
            parent.children[node.history[-1]] = node

    def grow(self, node: Prefix, request: Request) -> Prefix:
        adversary = self.adversary
        stabiliser = adversary.requests.stabiliser(request, node.stabiliser)
        child = Prefix((*node.history, request), adversary.after(node.summary, request), stabiliser, node)
        node.children[request] = self.nodes[child.history] = child
        return child

    def steps(self) -> Iterator[tuple[Prefix, Prefix]]:
        """(parent, child) for every prefix but the root, parents first."""
        return ((node.parent, node) for node in self.nodes.values() if node.parent is not None)

    @classmethod
    def complete(cls, adversary: Adversary, weight: float, stem: Word = ()) -> "PrefixTree":
        """Every allowed prefix that goes on from a stem, one per orbit. Each counts `weight` against the size limit."""
        tree = cls(adversary, [stem])
        estimate = estimate_prefixes(adversary, tree.nodes[stem])
        adversary.budget.require(estimate / adversary.group.order, "request prefixes", weight)
        waiting = Worklist(tree.nodes[stem])
        for node in waiting:
            adversary.budget.tick("request prefixes")
            adversary.budget.require(len(waiting), "request prefixes", weight)
            if len(node.history) < adversary.horizon:
                try:
                    for request in adversary.allowed(node.summary):
                        if request == adversary.requests.least(request, node.stabiliser):
                            waiting.add(tree.grow(node, request))
                except GameError as error:
                    raise error.at(adversary.spell(node.history)) from error.__cause__
        return tree


def estimate_prefixes(adversary: Adversary, stem: Prefix | None = None, probes: int = 8) -> float:
    """Knuth's estimate of the number of request prefixes; exact when the alphabet is fixed."""
    rng = random.Random(0)
    total = 0.0
    # Rules that look at the history may be slow on long ones, and any limit is passed well before.
    enough = 1e200 if adversary.forgetful else max(1e16, 1e6 * adversary.budget.max_size)
    for _ in range(probes):
        summary = NO_HISTORY if stem is None else stem.summary
        width = 1.0
        history = [] if stem is None else list(stem.history)
        try:
            while len(history) < adversary.horizon and width < enough and adversary.allowed(summary):
                allowed = adversary.allowed(summary)
                adversary.budget.tick("estimating the size")
                width *= len(allowed)
                total += width
                history.append(rng.choice(allowed))
                summary = adversary.after(summary, history[-1])
        except GameError as error:
            raise error.at(adversary.spell(history)) from error.__cause__
    return total / probes
