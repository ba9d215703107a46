"""A solved game's tree, for Graphviz."""

from minimax.core.solved import Solved
from minimax.drawing.tree_view import TreeView
from minimax.text import wording
from minimax.text.documents import printable, short

DOT_NODES = 150


def dot(solved: Solved, headline: str) -> str:
    def quoted(*lines: str) -> str:
        escaped = (printable(line).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") for line in lines)
        return '"' + "\\n".join(escaped) + '"'

    view = TreeView(solved, DOT_NODES)
    caption = [wording.game_line(solved.game), headline] + ["Only a part of the tree is shown."] * (not view.complete)
    lines = ["// minimax export, version 1", "digraph game {", f"  label={quoted(*caption)}; labelloc=t; rankdir=LR;"]
    lines += ["  node [shape=box, style=rounded];"]
    number = {branch: index for index, branch in enumerate(view.branches)}
    for branch, index in number.items():
        words = [f"{answer}: {short(chance, 15)}" for answer, chance in branch.answers.items()] if index else ["start"]
        style = ', style="rounded,filled", fillcolor="#ffe2b8"' * bool(branch.mass)
        lines.append(
            f"  n{index} [label={quoted(*words, *[f'prior {short(branch.mass, 15)}'] * bool(branch.mass))}{style}];"
        )
        for request, child in branch.children.items():
            lines.append(f"  n{index} -> n{number[child]} [label={quoted(view.adversary.requests.label(request))}];")
    return "\n".join([*lines, "}", ""])
