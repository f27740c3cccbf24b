"""From tallies to estimates of rho and of the mean times, with their errors.

A sample's variance says nothing of a kind of run that the sample has missed. So each standard error
has a second term: UNSEEN / n times the most by which one such run could differ from the others.
A time has no upper bound, and is withheld where unseen runs could carry its mean.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv, logsumexp, stdtrit

from aspiration.methods.results import Side, probability, probability_from_log
from aspiration.methods.simulate.fixation.runs import Feature, Tally
from aspiration.numbers import Floats

UNSEEN = 2.0
"""What n runs have all missed can still have the probability 3.7 / n, or two errors of 2 / n."""

ROUNDING = 1e-13  # no standard error is claimed below this share of the estimate
_TAIL = 0.025
_FEWEST_OUTCOMES = 25  # of fixations and of losses, so that the runs have crossed the whole way
_OUTCOMES_PER_FREEDOM = 4  # makes up for the skew of a mean that rests on few long runs
_MOST_SKEW = 0.2  # the squared skewness of the mean; 1 / m if m equal runs carry it
_MOST_UNSEEN = 0.1  # the share of the mean by which one unseen run may shift it

_TIMES = {  # which runs count, and their time
    "absorption_time": (Feature.ONE, Feature.TIME),
    "fixation_time": (Feature.FIXED, Feature.TIME_IF_FIXED),
}


@dataclass(frozen=True)
class Estimate:
    side: Side
    relative_error: float


def by_counting(tally: Tally) -> Estimate:
    runs, fixations = tally.runs, tally.fixations
    rho, losses = fixations / runs, runs - fixations
    stderr = min(math.sqrt(rho * (1 - rho) / runs + (UNSEEN / runs) ** 2), 0.5)
    # Clopper and Pearson's interval.
    low = float(betaincinv(fixations, losses + 1, _TAIL)) if fixations else 0.0
    high = float(betaincinv(fixations + 1, losses, 1 - _TAIL)) if losses else 1.0
    return _from_runs("count", tally, rho, stderr, low, high)


def by_drift(tally: Tally, start: float, surprise: float) -> Estimate:
    """`start`, the mean of V(start), plus the mean drift, less multiples of the controls.

    Each half of the runs takes the multiples that suit the other half, so fitting adds no bias.
    An unseen run may differ by `surprise`, or by a typical drift if that is more. With too few of
    either outcome, this counts.
    """
    if min(map(_rarer_outcomes, tally.halves)) < _FEWEST_OUTCOMES:
        return by_counting(tally)
    halves = [_drift_and_controls(half, start) for half in tally.halves]
    runs, rho, variance = tally.runs, start, 0.0
    for products, other_half in zip(halves, reversed(halves), strict=True):
        blend = np.append(1.0, -_best_multiples(other_half))
        covariance = _covariance(products)
        rho += float(products[0, 1:] @ blend) / runs
        variance += float(products[0, 0] * max(blend @ covariance @ blend, 0.0)) / runs**2
        surprise = max(surprise, math.sqrt(max(float(covariance[0, 0]), 0.0)))
    variance += (UNSEEN * surprise / runs) ** 2
    rho = min(max(rho, 0.0), 1.0)
    stderr = max(math.sqrt(variance), ROUNDING * rho)
    margin = -float(stdtrit(tally.rarer_outcomes / _OUTCOMES_PER_FREEDOM, _TAIL)) * stderr
    return _from_runs("drift", tally, rho, stderr, max(rho - margin, 0.0), min(rho + margin, 1.0))


def by_splitting(log_estimates: Floats, particles: int) -> Estimate:
    """The mean of independent, unbiased estimates."""
    count = len(log_estimates)
    log_rho = float(logsumexp(log_estimates)) - math.log(count)
    spread = float(np.std(np.exp(log_estimates - log_rho), ddof=1))
    relative = math.hypot(spread / math.sqrt(count), UNSEEN / (count * particles))
    rho = math.exp(log_rho)
    factor = math.exp(-stdtrit(count - 1, _TAIL) * relative)  # the estimates are nearly log-normal
    side: Side = {
        **probability_from_log(log_rho),
        **{"stderr": rho * relative, "low": rho / factor, "high": min(rho * factor, 1.0)},
        **{"runs": count, "estimator": "split"},
    }
    return Estimate(side, relative)


def _from_runs(
    estimator: str, tally: Tally, rho: float, stderr: float, low: float, high: float
) -> Estimate:
    side: Side = {
        **probability(rho),
        **{"stderr": stderr, "low": low, "high": high},
        **{"runs": tally.runs, "fixations": tally.fixations, "estimator": estimator},
    }
    return Estimate(side, stderr / rho if rho else math.inf)


def _rarer_outcomes(half: Floats) -> float:
    runs, fixations = half[Feature.ONE, [Feature.ONE, Feature.FIXED]]
    return float(min(fixations, runs - fixations))


def _drift_and_controls(half: Floats, start: float) -> Floats:
    """The sums of products of 1, the drift and every control.

    The first control is the outcome less the estimate, so plain counting is one of the blends.
    """
    one, fixed, V, drift, *others = np.eye(Feature.TIME)
    basis = np.array([one, drift, fixed - V - drift, V - start * one, *others])
    return np.asarray(basis @ half[: Feature.TIME, : Feature.TIME] @ basis.T)


def _covariance(products: Floats) -> Floats:
    runs, totals = products[0, 0], products[0, 1:]
    return np.asarray((products[1:, 1:] - np.outer(totals, totals) / runs) / (runs - 1))


def _best_multiples(products: Floats) -> Floats:
    """Least squares, passing over controls that are constant or repeat one another."""
    covariance = _covariance(products)
    return np.asarray(np.linalg.lstsq(covariance[1:, 1:], covariance[1:, 0], rcond=1e-9)[0])


@dataclass(frozen=True)
class _Mean:
    value: float = math.nan
    stderr: float = math.nan
    withheld_because: str = ""


def mean_times(tally: Tally, longest_wait: float, strategy: str) -> tuple[Side, list[str]]:
    """The times and the notes. `longest_wait` is that of a state which the runs may have missed."""
    side: dict[str, float] = {}
    withheld: dict[str, list[str]] = {}
    for name, (among, time) in _TIMES.items():
        mean = _mean_of(tally, among, time, longest_wait)
        side |= {name: mean.value, f"stderr_{name}": mean.stderr}
        if mean.withheld_because:
            withheld.setdefault(mean.withheld_because, []).append(name.removesuffix("_time"))
    notes = [
        f"The mean time to {' and to '.join(ends)} from {strategy} is withheld: {reason}. "
        "Use the method exact, or more runs."
        for reason, ends in withheld.items()
    ]
    return side, notes


def _mean_of(tally: Tally, among: Feature, time: Feature, longest_wait: float) -> _Mean:
    if tally.rarer_outcomes < _FEWEST_OUTCOMES:
        outcome = "fixed" if tally.fixations < _FEWEST_OUTCOMES else "were lost"
        return _Mean(
            withheld_because=f"{tally.rarer_outcomes} of {tally.runs:,} runs {outcome}, where "
            f"{_FEWEST_OUTCOMES} are needed to rule out rare long runs"
        )
    count = tally.total(among)
    mean, variance, third = _moments(tally, time, count)
    if not math.isfinite(third):
        return _Mean(withheld_because="the runs' times are too large for their error to be found")
    if longest_wait > _MOST_UNSEEN * mean * count:
        return _Mean(
            withheld_because=f"selection may hold a state for {longest_wait:.0e} steps, so one "
            "that no run met could decide the mean"
        )
    is_constant = variance <= 1e-8 * mean * mean  # the third moment is then mere rounding
    skew = 0.0 if is_constant else (third / variance) ** 2 / variance / count
    if skew > _MOST_SKEW:
        return _Mean(withheld_because="a few long runs carry it, and longer ones may be unseen")
    # Widened so that 1.96 standard errors hold 95%, by the Edgeworth expansion of Student's t.
    seen = math.sqrt(variance / (count - 1)) * (1 + 1.1 * skew + 1.25 / count)
    return _Mean(mean, max(math.hypot(seen, UNSEEN * longest_wait / count), ROUNDING * mean))


def _moments(tally: Tally, time: Feature, count: float) -> tuple[float, float, float]:
    """The mean, and the second and third moments about it."""
    mean = tally.total(time) / count
    square = tally.total(time, time) / count
    cube = tally.total(time, Feature.TIME_SQUARED) / count
    return mean, max(square - mean * mean, 0.0), cube - mean * (3 * square - 2 * mean * mean)
