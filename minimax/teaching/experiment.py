"""The data behind the page's experiment: a prior's tree, small enough for the browser to reply to exactly."""

from minimax.core.solved import Solved
from minimax.drawing.tree_view import TreeView
from minimax.games.graph.adversary import ask
from minimax.games.graph.finite_rules import Rules, Work
from minimax.games.graph.numbering import Word
from minimax.games.graph.prefixes import PrefixTree
from minimax.games.model.game import History
from minimax.games.values.labels import JsonTable, plain
from minimax.games.values.numbers import INF, Exact, Q, exact, text
from minimax.teaching.matrix import inputs_of
from minimax.text import wording

SLIDERS = 12
MAX_SLIDERS = 24
MAX_ROUNDS = 6000


def experiment(solved: Solved, view: TreeView) -> JsonTable:
    """One slider per input; one per orbit where the hardest prior has too many inputs for that."""
    rules, adversary = solved.rules, solved.rules.adversary
    assert isinstance(rules, Rules)
    orbits = sorted(((adversary.orbit(h), mass) for h, mass in solved.orbits.items()), key=lambda pair: -pair[1])
    if sum(len(orbit) for orbit, _ in orbits) <= SLIDERS:
        orbits = [([member], Q(mass) / len(orbit)) for orbit, mass in orbits for member in orbit]
    groups: list[tuple[list[Word], Exact]] = []
    for orbit, mass in orbits[:MAX_SLIDERS]:
        if sum(len(members) * len(members[0]) for members, _ in [*groups, (orbit, mass)]) <= MAX_ROUNDS:
            groups.append((orbit, mass))
    whole, taken = len(groups) == len(orbits), {history for members, _ in groups for history in members}
    spare = [branch.history for branch in inputs_of(view, rules) if branch.history not in taken]
    extra = spare[:: max(1, len(spare) // SLIDERS)][: max(0, SLIDERS - len(groups))]
    groups = sorted(groups + [([history], 0) for history in extra], key=lambda group: (len(group[0][0]), group[0][0]))
    tree = PrefixTree(adversary, (history for members, _ in groups for history in members))
    index, works = (
        {node: number for number, node in enumerate(tree.nodes.values())},
        {tree.root: Work({rules.start: 0})},
    )
    opts = rules.opts(tree)
    nodes: list[JsonTable] = [{"parent": None}]
    for parent, node in tree.steps():
        request, history = node.history[-1], adversary.values(node.history)
        works[node] = rules.advance(works[parent], request)
        moves = {state: rules.moves(state, request) for state in works[parent]}
        nodes.append(
            {
                "parent": index[parent],
                "opt": text(rules.sign * opts.get(node.history, 0)),
                "final": {str(state): text(rules.final(state)) for state in works[node]},
                "moves": {
                    str(state): [
                        [move.target, text(move.cost), _words(rules, history, move.answer) if len(listed) > 1 else None]
                        for move in listed
                    ]
                    for state, listed in moves.items()
                },
            }
        )
    sliders: list[JsonTable] = [
        {
            "name": wording.input_words(solved.game, adversary.values(members[0])),
            "nodes": [index[tree.nodes[history]] for history in members],
            "sequences": [plain(adversary.values(history)) for history in members],
            "hardest": text(mass),
        }
        for members, mass in groups
    ]
    return {
        "sign": rules.sign,
        "additive": text(adversary.additive),
        "minimax": None if solved.ratio == INF else text(exact(solved.ratio)),
        "exact": solved.status != "numerical",
        "start": rules.start,
        "nodes": nodes,
        "sliders": sliders,
        "whole_prior": whole,
        "all_inputs": view.complete and len(extra) == len(spare) and whole,
    }


def _words(rules: Rules, history: History, answer: object) -> str | None:
    words = ask("describe_answer", rules.game.describe_answer, history, answer)
    return None if words is None else str(words)
