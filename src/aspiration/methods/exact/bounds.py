"""Numbers that come with a bound on their error, and the accuracy that `exact` promises."""

from typing import NamedTuple

import numpy as np

from aspiration.numbers import Floats

ACCURACY = (
    1e-9  # relative for a rho, a time or an abundance; absolute for what describes its spread
)
SMALLEST = 1e-280  # below this, products of entries and probabilities lose digits


class Bounded(NamedTuple):
    value: float
    error: float


class LongRun(NamedTuple):
    """The stationary share of C."""

    mean: Bounded
    variance: float
    distribution: Floats  # of the count of C
    spread_error: float  # of the variance, and of each entry of the distribution
    is_frozen: bool = False  # the population ends in one state, which it never leaves

    @classmethod
    def of(cls, distribution: Floats, error: float, spread_error: float) -> "LongRun":
        shares = np.linspace(0, 1, len(distribution))
        mean = min(float(np.sum(distribution * shares)), 1.0)
        variance = float(np.sum(distribution * (shares - mean) ** 2))
        return cls(Bounded(mean, error), variance, distribution, spread_error)

    @property
    def is_accurate(self) -> bool:
        return self.mean.error <= ACCURACY * self.mean.value and self.spread_error <= ACCURACY
