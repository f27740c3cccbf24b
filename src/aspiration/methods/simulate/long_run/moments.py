"""The mean share of C at each step over runs, and its standard error (docs/long-run.md)."""

import numpy as np
from numpy.typing import NDArray

from aspiration.methods.simulate.long_run.uncertainty import UNSEEN, widening
from aspiration.numbers import Floats

_SAFE_DISTANCE = 8.0  # from both ends, in standard deviations of the count of C


class Moments:
    """Sums over runs of the count of C, and of its square, at each mark."""

    def __init__(self, size: int, first_count: int, marks: NDArray[np.int64]) -> None:
        self.size, self.first_count, self.marks = size, first_count, marks
        self.runs = 0
        # Python's integers are exact, so it does not matter how the runs were grouped.
        self.sums, self.squares = np.zeros((2, len(marks)), dtype=object)

    def add(self, counts: NDArray[np.int64]) -> None:
        """`counts` is [run, mark]."""
        self.runs += len(counts)
        self.sums += counts.sum(axis=0).astype(object)
        self.squares += np.square(counts).sum(axis=0).astype(object)

    @property
    def mean(self) -> Floats:
        return np.asarray(self.sums / (self.runs * self.size), dtype=float)

    @property
    def stderr(self) -> Floats:
        runs, N, count = self.runs, self.size, self.mean * self.size
        if runs == 1:
            return np.where(self.marks == 0, 0.0, np.nan)
        variance = ((runs * self.squares - self.sums**2) / (runs * (runs - 1))).astype(float)
        variance *= widening(runs) ** 2
        # A step changes the count by at most 1, which bounds an outcome that no run showed.
        lowest = np.maximum(self.first_count - self.marks, 0)
        highest = np.minimum(self.first_count + self.marks, N)
        unseen = UNSEEN * np.maximum(highest - count, count - lowest) / runs
        # Such outcomes come from a strategy that is rare, or from runs that are far apart.
        rarer = np.minimum(count, N - count)
        is_near_an_end = rarer <= _SAFE_DISTANCE * np.sqrt(np.maximum(variance, rarer))
        unseen *= np.logical_or.accumulate(is_near_an_end)
        return np.asarray(
            np.minimum(np.sqrt(variance / runs + unseen**2) / N, 0.5) * (self.marks > 0)
        )
