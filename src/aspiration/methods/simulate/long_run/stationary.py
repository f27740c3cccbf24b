"""The stationary mean from independent runs, if they can vouch for it (docs/long-run.md)."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from aspiration.methods.simulate.long_run.uncertainty import UNSEEN, t_limit, widening
from aspiration.numbers import Floats

BLOCKS = 64  # of each run
BURN_IN = 16  # blocks that are left out of the mean

_FEWEST_SAMPLES = 10.0  # independent ones in each run
_FEWEST_EXCURSIONS = 20.0  # in all runs together
_FALSE_ALARM = 1e-4  # of each test for a memory of the start


@dataclass(frozen=True)
class Estimate:
    mean: float
    stderr: float
    from_c: float  # the means of the runs from all C, and from all D
    from_d: float
    fault: Literal["not mixed", "few excursions"] | None


def estimate(areas: Floats, lengths: Floats) -> Estimate:
    """`areas[run, block]` sums the share of C over a block's steps. Even runs start from all C."""
    means = _mean_over(slice(BURN_IN, BLOCKS), areas, lengths)
    late_burn_in = _mean_over(slice(BURN_IN // 2, BURN_IN), areas, lengths)
    mean, from_c, from_d = float(means.mean()), float(means[::2].mean()), float(means[1::2].mean())
    blocks = areas[:, BURN_IN:] / lengths[BURN_IN:]

    if _starts_differ(late_burn_in) or _starts_differ(means) or _drifts(late_burn_in - means):
        return Estimate(mean, math.nan, from_c, from_d, "not mixed")
    excursions = _excursions(blocks)
    if excursions < _FEWEST_EXCURSIONS:
        return Estimate(mean, math.nan, from_c, from_d, "few excursions")
    memory = _FEWEST_SAMPLES * means.var() / blocks.var()
    if memory > 1:
        return Estimate(mean, math.nan, from_c, from_d, "not mixed")

    runs = len(areas)
    noise = means.var(ddof=1) / runs
    # Near those two limits, the runs that pass are those that happen to look better than they are.
    caution = 1 + memory**2 + (_FEWEST_EXCURSIONS / excursions) ** 2
    # Where runs differ in how long they cling to their start, a return there would last as long.
    burn_in = areas[:, :BURN_IN].sum(axis=1)
    clinging = max(burn_in[::2].std(ddof=1), burn_in[1::2].std(ddof=1))
    unseen = UNSEEN * clinging / (runs * lengths[BURN_IN:].sum())
    # The truth may lie nearer to either start, as far as the starts differ by more than noise.
    disagreement = max(((from_c - from_d) / 2) ** 2 - 4 * noise, 0.0)
    stderr = math.sqrt(noise * caution * widening(runs) ** 2 + unseen**2 + disagreement)
    return Estimate(mean, stderr, from_c, from_d, None)


def _mean_over(blocks: slice, areas: Floats, lengths: Floats) -> Floats:
    """For each run."""
    return np.asarray(areas[:, blocks].sum(axis=1) / lengths[blocks].sum())


def _starts_differ(values: Floats) -> bool:
    from_c, from_d = values[::2], values[1::2]
    stderr = math.sqrt(from_c.var(ddof=1) / len(from_c) + from_d.var(ddof=1) / len(from_d))
    return bool(
        abs(from_c.mean() - from_d.mean()) > t_limit(len(values) - 1, _FALSE_ALARM) * stderr
    )


def _drifts(changes: Floats) -> bool:
    """Runs from both starts may approach the stationary share from the same side."""
    stderr = changes.std(ddof=1) / math.sqrt(len(changes))
    return bool(abs(changes.mean()) > t_limit(len(changes), _FALSE_ALARM) * stderr + 1e-15)


def _excursions(blocks: Floats) -> float:
    """How many blocks carry the variance: n if n of them stand out equally from the rest."""
    if np.ptp(blocks) < 1e-15 * blocks.max() or not blocks.any():
        return 0.0
    squares = np.square(blocks - blocks.mean())
    return float(squares.sum() ** 2 / np.square(squares).sum())
