"""Paging's posteriors for many sampled futures at once. X* is the mean of all optimal integral plays."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from minimax.games.budget import Budget
from minimax.games.families.parts.set_functions import subsets
from minimax.games.values.numbers import Exact

Floats = NDArray[np.float64]


class Evictions:
    """The futures are whole inputs of one length. What each has after round t continues any first t rounds."""

    def __init__(self, weights: Sequence[Exact], cache: int, futures: Sequence[Sequence[int]], budget: Budget) -> None:
        pages = len(weights)
        requests = np.array(futures)
        count = sum(math.comb(pages, size) for size in range(min(cache, pages) + 1))
        budget.require(min(count, 10**100) * pages * requests.size, "entries for the sampled futures", 1 / 10)
        caches = subsets(pages, 0, min(cache, pages))
        unit = math.lcm(*(int(w.denominator) for w in weights))
        number = {held: place for place, held in enumerate(caches)}
        self._budget = budget
        # By request, cache and answer: the next cache, and the cost in whole numbers, so that ties are seen.
        self._to = np.zeros((pages, count, cache), int)
        self._cost = np.full((pages, count, cache), np.inf)
        for request in range(pages):
            for held, place in number.items():
                evicted = [None] if request in held or len(held) < cache else sorted(held)
                for answer, page in enumerate(evicted):
                    self._to[request, place, answer] = number[held - {page} | {request}]
                    self._cost[request, place, answer] = 0 if page is None else int(weights[page] * unit)
        self._absent = np.array([[page not in held for page in range(pages)] for held in caches])
        self._ahead = self._look_ahead(requests)

    def _look_ahead(self, requests: NDArray[np.int64]) -> list[tuple[Floats, Floats, Floats]]:
        """After each round, by future and cache: the least cost to come, how many plays have it, and for each page the
        share of these in which it is missing before its next request.
        """
        rows = np.arange(len(requests))[:, None, None]
        shape = (len(requests), len(self._absent))
        ahead = [
            (np.zeros(shape), np.ones(shape), np.broadcast_to(self._absent, (*shape, self._absent.shape[1])) * 1.0)
        ]
        for sent in requests.T[:0:-1]:
            self._budget.tick("sampled futures")
            value, plays, missing = ahead[-1]
            to = self._to[sent]
            through = self._cost[sent] + value[rows, to]
            value = through.min(axis=2)
            ways = (through == value[..., None]) * plays[rows, to]
            plays = ways.sum(axis=2)
            missing = np.einsum("fca,fcap->fcp", ways / plays[..., None], missing[rows, to])
            missing[rows[:, 0, 0], :, sent] = 0
            ahead.append((value, _scaled(plays), np.maximum(missing, self._absent)))
        return ahead[::-1]

    def __call__(self, history: Sequence[int]) -> list[list[float]]:
        """After each round of an input, the posterior of the evicted part of each page."""
        count, pages = self._absent.shape
        work = np.array([0, *[np.inf] * (count - 1)])
        ways = np.ones(count)
        seen = np.zeros(pages)
        found = []
        for request, (value, plays, missing) in zip(history, self._ahead):
            self._budget.tick("sampled posteriors")
            through = work[:, None] + self._cost[request]
            to = self._to[request]
            seen[request] = 1
            work = np.full(count, np.inf)
            np.minimum.at(work, to, through)
            ways = _scaled(
                np.bincount(to.ravel(), ((through == work[to]) * (through < np.inf) * ways[:, None]).ravel(), count)
            )
            live = np.flatnonzero(work < np.inf)
            total = work[live] + value[:, live]
            shares = (total == total.min(axis=1, keepdims=True)) * ways[live] * plays[:, live]
            shares /= shares.sum(axis=1, keepdims=True) * len(shares)
            levels = np.einsum("fc,fcp->p", shares, missing[:, live]) * seen
            found.append(levels.clip(0, 1).tolist())
        return found


def _scaled(counts: NDArray[np.float64] | NDArray[np.intp]) -> Floats:
    """Only the proportions of the numbers of plays matter; this keeps them within the range of floats."""
    scaled: Floats = np.maximum(counts / counts.max(axis=-1, keepdims=True), 1e-150)
    return scaled
