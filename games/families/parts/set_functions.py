"""Monotone submodular set functions, given by a table or as a Python function."""

from itertools import combinations

from minimax.games.errors import InputError, LimitError
from minimax.games.values.labels import label
from minimax.games.values.numbers import Amount
from minimax.games.values.outside import items_of
from minimax.games.values.readers import index, list_of, non_negative

MAX_GROUND = 6


def subsets(size: int, least: int = 0, most: int | None = None) -> list[frozenset[int]]:
    sizes = range(least, (size if most is None else most) + 1)
    return [frozenset(subset) for k in sizes for subset in combinations(range(size), k)]


def submodular(given: object, size: int) -> dict[frozenset[int], Amount]:
    """Read f from a function, a table {"0,1": value}, or a list in which entry k is f of the bits of k."""
    if size > MAX_GROUND:
        raise LimitError(f"a set function may have at most {MAX_GROUND} elements, not {size}")
    if callable(given):
        f = {subset: non_negative(given(subset)) for subset in subsets(size)}
    elif isinstance(given, dict):
        f = {frozenset(map(index, items_of(key))): non_negative(value) for key, value in given.items()}
        f.setdefault(frozenset(), 0)
    else:
        values = list_of(non_negative)(given)
        if len(values) != 2**size:
            raise InputError(f"needs one value for each of the {2**size} subsets, not {len(values)}")
        f = {subset: values[sum(1 << i for i in subset)] for subset in subsets(size)}
    for subset in f.keys() ^ set(subsets(size)):
        raise InputError(f"needs one value for each subset of 0..{size - 1}; see {label(subset)}")
    if f[frozenset()]:
        raise InputError("f of the empty set must be 0")
    for subset in f:
        outside = [i for i in range(size) if i not in subset]
        for i in outside:
            if f[subset | {i}] < f[subset]:
                raise InputError(f"f is not monotone: it falls when {i} joins {label(subset)}")
        for i, j in combinations(outside, 2):
            if f[subset | {i, j}] - f[subset | {j}] > f[subset | {i}] - f[subset]:
                raise InputError(f"f is not submodular: {i} adds more to {label(subset | {j})} than to {label(subset)}")
    return f


def as_list(f: dict[frozenset[int], Amount]) -> list[Amount]:
    return [f[subset] for subset in sorted(f, key=lambda subset: sum(1 << i for i in subset))]
