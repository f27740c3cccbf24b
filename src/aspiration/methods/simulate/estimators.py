"""From tallies to estimates, standard errors and 95% intervals."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv, logsumexp, ndtri, stdtrit

from aspiration.methods.results import Side, probability, probability_from_log
from aspiration.methods.simulate.tallies import Sum
from aspiration.model.laws import Floats

_TAIL = 0.025
_FEWEST_OUTCOMES = 25  # fixations, and losses, before a sample shows the drift's variance
_ROUNDING = 1e-13  # no standard error is claimed below this share of rho


@dataclass(frozen=True)
class Estimate:
    side: Side
    relative_error: float


def from_tally(tally: Floats, start: float, use_drift: bool) -> Estimate:
    """Blend two unbiased estimates: the share of runs that fix, and `start` plus the mean drift.

    Each half of the runs is blended with the weight that suits the other half, so that fitting the
    weight adds no bias.
    """
    total = tally.sum(axis=0)
    runs, fixations = int(total[Sum.RUNS]), int(total[Sum.FIXATIONS])
    weights = [_weight_of_counting(other) if use_drift else 1.0 for other in tally[::-1]]
    if weights == [1.0, 1.0]:
        estimator, rho = "count", fixations / runs
        share = rho if 0 < fixations < runs else (fixations + 0.5) / (runs + 1)
        stderr = math.sqrt(share * (1 - share) / runs)
        low, high = _clopper_pearson(fixations, runs)
    else:
        estimator, rho, variance = "drift", 0.0, 0.0
        for sums, weight in zip(tally, weights, strict=True):
            drifted = start * sums[Sum.RUNS] + sums[Sum.DRIFT]
            rho += float(weight * sums[Sum.FIXATIONS] + (1 - weight) * drifted) / runs
            blend = np.array([weight, 1 - weight])
            variance += float(sums[Sum.RUNS] * (blend @ _covariance(sums) @ blend)) / runs**2
        stderr = max(math.sqrt(max(variance, 0.0)), _ROUNDING * rho)
        margin = -float(ndtri(_TAIL)) * stderr
        low, high = max(rho - margin, 0.0), min(rho + margin, 1.0)
    side: Side = {
        **probability(rho),
        **{"stderr": stderr, "low": low, "high": high},
        **{"runs": runs, "fixations": fixations, "estimator": estimator},
    }
    return Estimate(side, stderr / rho if rho else math.inf)


def from_replicates(log_estimates: Floats) -> Estimate:
    """The mean of independent, unbiased estimates by splitting."""
    count = len(log_estimates)
    log_rho = float(logsumexp(log_estimates)) - math.log(count)
    relative = max(float(np.std(np.exp(log_estimates - log_rho), ddof=1)) / count**0.5, _ROUNDING)
    rho = math.exp(log_rho)
    factor = math.exp(-stdtrit(count - 1, _TAIL) * relative)  # the estimates are nearly log-normal
    side: Side = {
        **probability_from_log(log_rho),
        **{"stderr": rho * relative, "low": rho / factor, "high": min(rho * factor, 1.0)},
        **{"runs": count, "estimator": "split"},
    }
    return Estimate(side, relative)


def mean_times(tally: Floats) -> Side:
    total = tally.sum(axis=0)
    side = {}
    for name, columns in (
        ("absorption_time", [Sum.RUNS, Sum.TIME, Sum.TIME_SQUARED]),
        ("fixation_time", [Sum.FIXATIONS, Sum.TIME_IF_FIXED, Sum.TIME_SQUARED_IF_FIXED]),
    ):
        count, sum_, squares = map(float, total[columns])
        mean = sum_ / count if count else math.nan
        variance = (squares - sum_ * mean) / (count - 1) / count if count > 1 else math.nan
        stderr = math.sqrt(max(variance, (_ROUNDING * mean) * (_ROUNDING * mean)))
        side |= {name: mean, f"stderr_{name}": stderr}
    return side


def _covariance(sums: Floats) -> Floats:
    """Of a run's outcome (1 if it fixes) and its drift."""
    runs = sums[Sum.RUNS]
    means = sums[[Sum.FIXATIONS, Sum.DRIFT]] / runs
    products = sums[[[Sum.FIXATIONS, Sum.DRIFT_IF_FIXED], [Sum.DRIFT_IF_FIXED, Sum.DRIFT_SQUARED]],]
    return np.asarray((products - runs * np.outer(means, means)) / (runs - 1))


def _weight_of_counting(sums: Floats) -> float:
    if min(sums[Sum.FIXATIONS], sums[Sum.RUNS] - sums[Sum.FIXATIONS]) < _FEWEST_OUTCOMES:
        return 1.0
    (outcome, both), (_, drift) = _covariance(sums)
    return float((drift - both) / (outcome - 2 * both + drift))


def _clopper_pearson(fixations: int, runs: int) -> tuple[float, float]:
    losses = runs - fixations
    return (
        float(betaincinv(fixations, losses + 1, _TAIL)) if fixations else 0.0,
        float(betaincinv(fixations + 1, losses, 1 - _TAIL)) if losses else 1.0,
    )
