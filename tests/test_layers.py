"""The import rule: games know nothing else of ours, solvers know games, and the checker knows no solver."""

import ast

import pytest

from minimax.games.registry import FAMILIES


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize(
    ("folder", "allowed"),
    [
        ("games", ("minimax.games.",)),
        ("solvers", ("minimax.games.", "minimax.solvers.")),
        ("solvers/checker", ("minimax.games.", "minimax.solvers.checker.")),
    ],
)
def test_layers(root, folder, allowed):
    ours = {name for path in (root / folder).rglob("*.py") for name in imports(path) if name.startswith("minimax")}
    assert ours and all(name.startswith(allowed) for name in ours)


def test_no_solver_knows_a_family(root):
    families = (*(family.__module__ + "." for family in FAMILIES.values()), "minimax.games.registry")
    assert not [
        name for path in (root / "solvers").rglob("*.py") for name in imports(path) if name.startswith(families)
    ]


@pytest.mark.parametrize(
    ("library", "module"), [("highspy", "highs.py"), ("clarabel", "conic.py"), ("pulp", "textbook.py")]
)
def test_one_module_talks_to_each_solver(root, library, module):
    sources = [path for folder in ("games", "solvers", "minimax") for path in (root / folder).rglob("*.py")]
    assert {path.name for path in sources if library in imports(path)} == {module}
