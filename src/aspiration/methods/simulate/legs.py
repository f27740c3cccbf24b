"""A run in one or two legs, which stops most runs early once they have all but fixed.

The first leg ends when the mutants are lost, or reach the count `controls.decided`. One in
LATE_WEIGHT of those that reach it gets a second leg, to the very end, which counts LATE_WEIGHT
times. The others count as fixed. So every sum keeps its mean, however `decided` was chosen.
"""

from typing import NamedTuple

from aspiration.compiled import inlined
from aspiration.methods.simulate.controls import (
    Controls,
    Point,
    Sums,
    completed,
    no_sums,
    weighted_sum,
)
from aspiration.methods.simulate.randomness import Bits, next_index
from aspiration.methods.simulate.tallies import Run

LATE_WEIGHT = 8


class Leg(NamedTuple):
    sums: Sums
    time: float  # the expected steps on this path
    events: int
    peak: int  # the highest count of mutants


@inlined
def new_run(start: Point) -> Run:
    """It counts as fixed until a leg is lost."""
    return Run(1.0, start, no_sums(), 0.0, 0, 0)


@inlined
def joined(run: Run, leg: Leg, is_lost: bool, is_late: bool) -> Run:
    weight = LATE_WEIGHT if is_late else 1
    return Run(
        run.fixed - weight * is_lost,
        run.start,
        weighted_sum(run.sums, leg.sums, weight),
        run.time + leg.time,
        run.events + leg.events,
        max(run.peak, leg.peak),
    )


@inlined
def next_goal(state: Bits, count: int, N: int) -> tuple[Bits, int]:
    """After a leg that ended at this count: N for a second leg, or 0 for none."""
    if count == 0 or count == N:
        return state, 0
    state, lot, _ = next_index(state, LATE_WEIGHT)
    return state, N if lot == 0 else 0


@inlined
def finished(run: Run, controls: Controls) -> Run:
    sums = completed(run.sums, controls, run.start)
    return Run(run.fixed, run.start, sums, run.time, run.events, run.peak)
