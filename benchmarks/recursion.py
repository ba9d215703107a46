"""A yardstick: deterministic bin stretching by a plain memoised recursion, with no proof.

`python -m benchmarks.recursion BINS SIZE LOAD` says whether the adversary can force a bin up to LOAD.
"""

import json
import sys
import time
from functools import cache

Loads = tuple[int, ...]


def added(loads: Loads, index: int, item: int) -> Loads:
    return tuple(sorted([*loads[:index], loads[index] + item, *loads[index + 1 :]]))


def can_force(bins: int, size: int, goal: int) -> bool:
    @cache
    def packed(packings: frozenset[Loads], item: int) -> frozenset[Loads]:
        """The ways in which OPT can hold one more item."""
        return frozenset(added(way, i, item) for way in packings for i in range(bins) if way[i] + item <= size)

    @cache
    def wins(loads: Loads, packings: frozenset[Loads]) -> bool:
        volume_left = bins * size - sum(loads)
        if loads[0] + volume_left < goal:
            return False
        largest = size - min(way[0] for way in packings)
        for item in range(largest, 0, -1):
            safe = {added(loads, i, item) for i in range(bins) if loads[i] + item < goal}
            if all(wins(answer, packed(packings, item)) for answer in safe):
                return True
        return False

    empty = (0,) * bins
    return wins(empty, frozenset([empty]))


if __name__ == "__main__":
    started = time.perf_counter()
    forced = can_force(*map(int, sys.argv[1:]))
    print(json.dumps({"forced": forced, "seconds": time.perf_counter() - started}))
