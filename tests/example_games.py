"""The games in examples/, with options that make the largest of them quick to solve."""

from pathlib import Path

import minimax
from minimax.games.families.registry import FAMILIES

EXAMPLES = sorted(path for path in (Path(__file__).parents[1] / "examples").iterdir() if path.is_file())
SMALLER = {"edge_arrival_matching.py": " --vertices 5", "three_machines.py": " --free 0"}
#: Every family and every example, as words of a command line.
EVERY = [name for name in FAMILIES if "table" not in name]
EVERY += [str(path) + (SMALLER | {"prophet.py": " --horizon 4"}).get(path.name, "") for path in EXAMPLES]


def game(words):
    name, *rest = words.split()
    return minimax.game(name, **{key[2:]: value for key, value in zip(rest[::2], rest[1::2])})


def short_name(words):
    return words.split("/")[-1]


INTEGRAL = [words for words in EVERY if isinstance(game(words), minimax.Game)]
