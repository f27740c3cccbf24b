"""Sigma and the critical b/c on a graph of any size, with standard errors.

Each is a ratio of the mean scores of pairs of random walkers, which `walkers` samples without bias.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np

from aspiration.methods.options import Options
from aspiration.methods.results import Threshold
from aspiration.methods.support import ANY, Support
from aspiration.methods.tuned.copying import COPYING_RULES
from aspiration.model.payoffs import AVERAGE, EXPONENTIAL, LINEAR, SUM
from aspiration.model.problem import Problem
from aspiration.numbers import Floats

if TYPE_CHECKING:
    from aspiration.methods.simulate.walkers import Sample

SUPPORT = Support(
    "sampling by random walks",
    {
        "rule": COPYING_RULES,
        "aggregation": (AVERAGE, SUM),
        "fitness": (LINEAR, EXPONENTIAL),
        "aspirations": ANY,
        "mutants": ANY,
    },
)
DEFAULT_PRECISION = 0.01
OWN, PARTNER, ASPIRATION = np.eye(3)  # each picks one of a pair's three scores

# A denominator must lie this many standard errors from 0. Nearer, a ratio's error is lopsided.
_CLEAR_OF_ZERO = 10
_MOST_PAIRS = 400  # times the patience, which is 1 / precision^2
_MOST_MOVES_IN_DOUBT = 10**5  # likewise, on a denominator that may well be 0


@dataclass(frozen=True)
class Ratio:
    value: float | None = None  # None: the denominator cannot be told from 0
    stderr: float | None = None

    @property
    def relative_error(self) -> float:
        """Below 1 a ratio's error counts as it is, since the ratio may be 0."""
        if self.value is None or self.stderr is None:
            return math.inf
        return self.stderr / max(abs(self.value), 1)


def check(problem: Problem, options: Options) -> None:
    SUPPORT.require(problem, "that needs the method weak, on a graph within its reach")
    problem.graph.check_listable()


def solve(problem: Problem, options: Options) -> Threshold:
    check(problem, options)
    from aspiration.methods.simulate.walkers import Sample  # loads numba

    sample, precision = Sample(problem, options), options.precision or DEFAULT_PRECISION
    patience = min(precision, DEFAULT_PRECISION) ** -2

    def ratios() -> tuple[Ratio, Ratio]:
        return (
            _ratio(sample, OWN + PARTNER, OWN - PARTNER),
            _ratio(sample, OWN - ASPIRATION / options.cost, PARTNER),
        )

    def excess_error() -> float:
        in_doubt = 2.0 if sample.moves < _MOST_MOVES_IN_DOUBT * patience else 0.0
        return max(
            in_doubt if ratio.value is None else ratio.relative_error / precision
            for ratio in ratios()
        )

    sample.grow_until(excess_error, _MOST_PAIRS * patience)
    sigma, critical = ratios()
    notes = []
    for name, ratio, cause in (
        ("sigma", sigma, "the effect of S - T"),
        ("the critical b/c", critical, "the effect of the benefit"),
    ):
        if ratio.value is None:
            notes.append(
                f"In {sample.pairs:,} samples {cause}, the denominator of {name}, cannot be told "
                "from zero, so no ratio is given: it is very large, of either sign, or infinite. "
                "A finer precision samples for longer."
            )
        elif ratio.relative_error > precision:
            notes.append(
                f"Sampling stopped before {name} reached the precision asked for; its standard "
                "error holds."
            )
    side: Literal["above", "below"] = "above" if sample.mean(PARTNER) > 0 else "below"
    return Threshold(
        sigma=sigma.value,
        critical_ratio=critical.value,
        favoured="unknown" if critical.value is None else side,
        method="simulate",
        stderr_sigma=sigma.stderr,
        stderr_critical_ratio=critical.stderr,
        runs=sample.pairs,
        seed=sample.seed,
        notes=tuple(notes),
    )


def sampled_slope(problem: Problem, options: Options) -> tuple[float, float, Sample]:
    """The slope of rho_C at delta = 0 in an additive game, and its standard error.

    The precision is relative to the slope's three terms, since their sum may be 0.
    """
    from aspiration.methods.simulate.walkers import Sample

    N, m, game = problem.graph.size, problem.mutants, problem.matrix
    weights = np.array([game.S - game.P, game.T - game.P, 1]) * (m * (N - m) / (N - 1) / (2 * N))
    sample, precision = Sample(problem, options), options.precision or DEFAULT_PRECISION

    def excess_error() -> float:
        size = sum(abs(sample.mean(term)) for term in np.diag(weights))
        return sample.stderr(weights) / (precision * size) if size else 0.0

    sample.grow_until(excess_error, _MOST_PAIRS / precision**2)
    return sample.mean(weights), sample.stderr(weights), sample


def _ratio(sample: Sample, numerator: Floats, denominator: Floats) -> Ratio:
    """The ratio of two means, with its error by the delta method."""
    below = sample.mean(denominator)
    if abs(below) <= _CLEAR_OF_ZERO * sample.stderr(denominator):
        return Ratio()
    value = sample.mean(numerator) / below
    return Ratio(value, sample.stderr(numerator - value * denominator) / abs(below))
