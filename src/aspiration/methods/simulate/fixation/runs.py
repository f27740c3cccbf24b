"""Whole runs, and splitting, on top of any kernel, and the sums that are kept over them.

A kernel calls the mutants C. It brings its own *walk*, which holds its population, and functions:

- `begin(walk, controls, state, is_clean)` places the first mutants. If `is_clean`, the population
  is known to be all D. It returns the random state and the Position.
- `advance(walk, controls, state, position, goal, budget, stop)` goes on until the count of C is 0
  or `goal`, or the work is cut off. It returns the random state, the Position and the Leg.
- `save(walk, strategies)` and `load(walk, strategies)` serve splitting.

Most of a favoured mutant's run is spent on a fixation that is all but certain. So a run's first leg
ends at the count `controls.decided`. One in LATE_WEIGHT of the runs that get there goes on to the
very end, and that second leg counts LATE_WEIGHT times. The others count as fixed. Every sum keeps
its mean, however `decided` was chosen.
"""

import math
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from aspiration.compiled import inlined
from aspiration.methods.simulate.driver import Flag
from aspiration.methods.simulate.fixation.controls import (
    Controls,
    Point,
    Sums,
    completed,
    no_sums,
    point_among_d,
    weighted_sum,
)
from aspiration.methods.simulate.randomness import Bits, next_index
from aspiration.numbers import Floats

LATE_WEIGHT = 8


class Position(NamedTuple):
    """The totals that a run keeps up to date."""

    cooperators: int
    point: Point
    mean_fitness: float  # where a kernel's clock needs it; else 1


class Leg(NamedTuple):
    sums: Sums
    time: float  # the expected steps on this path
    events: int
    peak: int  # the highest count of mutants


class Job(NamedTuple):
    """One piece of work."""

    N: int
    controls: Controls
    state: Bits  # the random one
    amount: int  # of runs, or of particles in splitting
    budget: int  # the events of one run, or of one level
    stop: Flag


class Feature(IntEnum):
    ONE = 0
    FIXED = 1  # 1 or 0, less LATE_WEIGHT for a late loss
    START = 2  # V at the start
    DRIFT = 3  # this and the next six are the fields of `Sums`
    EVEN_CONTROL = 4
    ODD_CONTROL = 5
    GENTLE_CONTROL = 6
    FITTED_CONTROL = 7
    STEEP_CONTROL = 8
    PAIR_CONTROL = 9
    TIME = 10
    TIME_IF_FIXED = 11
    TIME_SQUARED = 12


_FEATURES = len(Feature)
_SHAPE = (2, _FEATURES, _FEATURES)


class Tally(NamedTuple):
    products: Floats  # [even or odd runs, feature, no later feature], summed over runs
    effort: Floats  # the events of all runs, and the highest peak of a run that was lost
    scratch: Floats = np.zeros(0)  # for a kernel, which writes one run's features there

    @classmethod
    def empty(cls) -> "Tally":
        return cls(np.zeros(_SHAPE), np.zeros(2), np.zeros(_FEATURES))

    @classmethod
    def from_row(cls, row: Floats) -> "Tally":
        return cls(row[:-2].reshape(_SHAPE), row[-2:])

    def as_row(self) -> Floats:
        return np.append(self.products, self.effort)

    def plus(self, other: "Tally") -> "Tally":
        effort = self.events + other.events, max(self.highest_loss, other.highest_loss)
        with np.errstate(over="ignore"):  # the powers of an endless time; it is then withheld
            return Tally(self.products + other.products, np.array(effort, dtype=float))

    def total(self, feature: Feature, factor: Feature = Feature.ONE) -> float:
        return sum(self.halves[:, factor, feature].tolist(), 0.0)

    @property
    def halves(self) -> Floats:
        """`products`, with both triangles."""
        return np.where(np.tri(_FEATURES, dtype=bool), self.products, self.products.swapaxes(1, 2))

    @property
    def runs(self) -> int:
        return round(self.total(Feature.ONE))

    @property
    def fixations(self) -> int:
        return round(self.total(Feature.FIXED))

    @property
    def rarer_outcomes(self) -> int:
        """The count of fixations or of losses, whichever is the smaller."""
        return min(self.fixations, self.runs - self.fixations)

    @property
    def events(self) -> int:
        return int(self.effort[0])

    @property
    def highest_loss(self) -> int:
        return int(self.effort[1])


@inlined
def record(tally: Tally, number: int, fixed: float, V: float, run: Leg) -> None:
    values, time = tally.scratch, run.time
    values[Feature.ONE.value], values[Feature.FIXED.value] = 1.0, fixed
    values[Feature.START.value] = V
    for place in range(len(run.sums)):
        values[Feature.DRIFT.value + place] = run.sums[place]
    values[Feature.TIME.value], values[Feature.TIME_SQUARED.value] = time, time * time
    values[Feature.TIME_IF_FIXED.value] = time if fixed == 1 else 0.0
    for i in range(_FEATURES):
        factor = values[i]
        for j in range(i + 1):
            tally.products[number & 1, i, j] += factor * values[j]
    tally.effort[0] += run.events
    if fixed < 1:
        tally.effort[1] = max(tally.effort[1], run.peak)


@inlined
def make_runs(walk: Any, begin: Any, advance: Any, job: Job, tally: Tally) -> bool:
    """Fill the tally, and say whether every run ended."""
    controls, state, is_clean = job.controls, job.state, False
    for number in range(job.amount):
        state, now = begin(walk, controls, state, is_clean)
        start, fixed, sums, time, events, peak = now.point, 1.0, no_sums(), 0.0, 0, 0
        goal, weight = controls.decided, 1.0
        while True:
            left = job.budget - events
            state, now, leg = advance(walk, controls, state, now, goal, left, job.stop)
            if 0 < now.cooperators < goal:
                return False
            is_clean = now.cooperators == 0
            fixed, sums = fixed - weight * is_clean, weighted_sum(sums, leg.sums, weight)
            time, events, peak = time + leg.time, events + leg.events, max(peak, leg.peak)
            if now.cooperators == 0 or now.cooperators == job.N:
                break
            state, lot, _ = next_index(state, LATE_WEIGHT)
            if lot:
                break
            goal, weight = job.N, float(LATE_WEIGHT)
        run = Leg(completed(sums, controls, start), time, events, peak)
        record(tally, number, fixed, start.V, run)
    return True


@inlined
def split(
    walk: Any, begin: Any, advance: Any, save: Any, load: Any, job: Job, states: NDArray[np.uint8]
) -> float:
    """The log of one estimate of rho by multilevel splitting, or NaN if a level was cut off.

    From each count of C, trials restart at states that reached it, until one more than `particles`
    of them gain a C. The last is dropped, which makes particles / (trials - 1) an unbiased factor
    of rho: the alive particle filter of Del Moral, Jasra, Lee, Yau and Zhang (2015). `states` is
    [even or odd level, particle, node].
    """
    controls, particles, log_rho = job.controls, job.amount, 0.0
    state, now = begin(walk, controls, job.state, False)
    first_level = now.cooperators
    for level in range(first_level, job.N):
        arrived, trials, left = 0, 0, job.budget
        while arrived <= particles:
            if level == first_level:
                state, _ = begin(walk, controls, state, now.cooperators == 0)
            else:
                state, parent, _ = next_index(state, particles)
                load(walk, states[level & 1, parent])
            now = Position(level, point_among_d(controls), 1.0)  # only the count matters here
            state, now, leg = advance(walk, controls, state, now, level + 1, left, job.stop)
            trials, left = trials + 1, left - leg.events
            if now.cooperators > level:
                save(walk, states[(level + 1) & 1, arrived])
                arrived += 1
            elif now.cooperators > 0:
                return math.nan
        log_rho += math.log(particles / (trials - 1))
    return log_rho
