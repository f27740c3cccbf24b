"""The stationary share of C from runs that start from all C and from all D, if they vouch for it.

A run is cut into 64 blocks, of which the first 16 are its burn-in. The mean counts every later
step. The variance and the distribution come from samples of the count of C, about one a sweep.
"""

import math
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from aspiration.methods.simulate.long_run.errors import standard_error, sway, t_limit
from aspiration.methods.simulate.long_run.planning import steps_in_sweep
from aspiration.model.problem import Problem
from aspiration.numbers import Floats

BLOCKS, BURN_IN = 64, 16

_FEWEST_SAMPLES = 10.0  # independent ones in each run
_FEWEST_EXCURSIONS = 20.0  # in all runs together
_FALSE_ALARM = 1e-4  # of each test for a memory of the start
_PARTS, _LONE_FALSE_ALARM = 8, 1e-7  # for single runs, of which an ensemble makes thousands

Fault = Literal["not mixed", "few excursions"]


@dataclass(frozen=True)
class Estimate:
    mean: float
    from_c: float  # the means of the runs from all C, and from all D
    from_d: float
    fault: Fault | None = None
    stderr: float = math.nan
    variance: float = math.nan
    stderr_variance: float = math.nan
    caution: float = math.nan  # a factor on the variance between runs
    reach: float = math.nan  # how far an event that no run showed could move the mean of one


def estimate(problem: Problem, areas: Floats, lengths: Floats, samples: Floats) -> Estimate:
    """`areas[run, block]` sums the share of C over a block's steps. Even runs start from all C.

    `samples[run]` are shares along the whole run, the same count of them in each block.
    """
    means = _mean_over(slice(BURN_IN, BLOCKS), areas, lengths)
    found = Estimate(float(means.mean()), float(means[::2].mean()), float(means[1::2].mean()))
    blocks = areas[:, BURN_IN:] / lengths[BURN_IN:]
    squares = np.square(samples - found.mean).reshape(len(areas), BLOCKS, -1).mean(axis=2) * lengths
    variances = _mean_over(slice(BURN_IN, BLOCKS), squares, lengths)
    if len(areas) == 2:
        return _without_errors(found, blocks, float(variances.mean()))

    late_burn_in = _mean_over(slice(BURN_IN // 2, BURN_IN), areas, lengths)
    if _starts_differ(late_burn_in) or _starts_differ(means) or _drifts(late_burn_in - means):
        return replace(found, fault="not mixed")
    if (excursions := _excursions(blocks)) < _FEWEST_EXCURSIONS:
        return replace(found, fault="few excursions")
    if (memory := _FEWEST_SAMPLES * means.var() / blocks.var()) > 1:
        return replace(found, fault="not mixed")

    # Near those two limits, the runs that pass are those that happen to look better than they are.
    caution = 1 + memory**2 + (_FEWEST_EXCURSIONS / excursions) ** 2
    # A hub's change carries its sway for as long as the population remembers anything.
    between_starts = (areas[::2, :BURN_IN].mean(axis=0) - areas[1::2, :BURN_IN].mean(axis=0)).sum()
    runs, carried, lasts = len(areas), sway(problem), max(between_starts, steps_in_sweep(problem))
    reach = _reach(areas, lengths, carried * lasts)
    stderr = standard_error(caution * means.var(ddof=1), runs, reach)
    found = replace(found, stderr=float(stderr), caution=caution, reach=reach)
    if _excursions(_kept(samples)) < _FEWEST_EXCURSIONS:  # most of them fell between the samples
        return found
    reach = _reach(squares, lengths, carried**2 * lasts)
    stderr = standard_error(caution * variances.var(ddof=1), runs, reach)
    variance = variances.mean() + means.var(ddof=1) / runs  # as the mean is itself uncertain
    return replace(found, variance=float(variance), stderr_variance=float(stderr))


def _reach(sums: Floats, lengths: Floats, by_a_hub: float) -> float:
    """How far an unseen event could move a run's mean of what `sums[run, block]` adds up.

    Where runs take a random time to leave their start, a return to it would add as much. Where they
    all leave it at the same pace, they are pushed away from it, and a return counts for less.
    """
    usual = _mean_over(slice(BURN_IN, BLOCKS), sums, lengths).mean()
    added, most = sums[:, :BURN_IN].sum(axis=1) - usual * lengths[:BURN_IN].sum(), by_a_hub
    for by_start in (added[::2], added[1::2]):
        spread, half = by_start.std(ddof=1), abs(by_start.mean()) / 2
        most = max(most, spread if spread >= half else spread**2 / half)
    return float(most / lengths[BURN_IN:].sum())


def _kept(samples: NDArray[Any]) -> NDArray[Any]:
    return samples[:, samples.shape[1] // BLOCKS * BURN_IN :]


def _without_errors(found: Estimate, blocks: Floats, variance: float) -> Estimate:
    """For one run from each start. Its parts stand in for runs, to see whether the starts agree."""
    parts = blocks.reshape(2, _PARTS, -1).mean(axis=2).T.ravel()
    if _starts_differ(parts, _LONE_FALSE_ALARM):
        return replace(found, fault="not mixed")
    return replace(found, variance=float(variance + parts.var(ddof=1) / len(parts)))


def distribution_of(found: Estimate, counts: NDArray[Any], N: int) -> tuple[Floats, Floats]:
    """The probability of each count of C and its standard error, from `counts[run, sample]`."""
    (runs, samples), sums, squares = _kept(counts).shape, np.zeros(N + 1), np.zeros(N + 1)
    for row in _kept(counts):
        hits = np.bincount(row, minlength=N + 1)
        sums, squares = sums + hits, squares + hits**2
    mean, variance = sums / runs, (runs * squares - sums**2) / (runs * (runs - 1))
    # Samples of one count come in clumps, whose size is their variance over their mean.
    clump = max(variance.sum() / samples, 1.0)
    reach = max(clump, found.reach * samples)
    return mean / samples, standard_error(found.caution * variance, runs, reach) / samples


def _mean_over(blocks: slice, areas: Floats, lengths: Floats) -> Floats:
    """For each run."""
    return np.asarray(areas[:, blocks].sum(axis=1) / lengths[blocks].sum())


def _starts_differ(values: Floats, false_alarm: float = _FALSE_ALARM) -> bool:
    from_c, from_d = values[::2], values[1::2]
    stderr = math.sqrt(from_c.var(ddof=1) / len(from_c) + from_d.var(ddof=1) / len(from_d))
    return bool(abs(from_c.mean() - from_d.mean()) > t_limit(len(values) - 2, false_alarm) * stderr)


def _drifts(changes: Floats) -> bool:
    """Runs from both starts may approach the stationary share from the same side."""
    stderr = changes.std(ddof=1) / math.sqrt(len(changes))
    return bool(abs(changes.mean()) > t_limit(len(changes) - 1, _FALSE_ALARM) * stderr + 1e-15)


def _excursions(shares: Floats) -> float:
    """How many of them carry the variance: n if n of them stand out equally from the rest."""
    if np.ptp(shares) < 1e-15 * shares.max() or not shares.any():
        return 0.0
    squares = np.square(shares - shares.mean())
    return float(squares.sum() ** 2 / np.square(squares).sum())
