"""What kernels record: sums over runs, kept apart for even and odd runs."""

from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from aspiration.methods.compiled import inlined
from aspiration.model.laws import Floats

Flag = NDArray[np.uint8]  # its one entry turns 1 to stop the work
POLL = 2**16  # events between two looks at the stop flag and the budget


class Sum(IntEnum):
    RUNS = 0
    FIXATIONS = 1
    DRIFT = 2
    DRIFT_SQUARED = 3
    DRIFT_IF_FIXED = 4
    TIME = 5
    TIME_SQUARED = 6
    TIME_IF_FIXED = 7
    TIME_SQUARED_IF_FIXED = 8
    EVENTS = 9


SHAPE = (2, len(Sum))


@inlined
def record(tally: Floats, run: int, fixed: bool, drift: float, time: float, events: int) -> None:
    sums = tally[run & 1]
    sums[Sum.RUNS.value] += 1
    sums[Sum.DRIFT.value] += drift
    sums[Sum.DRIFT_SQUARED.value] += drift * drift
    sums[Sum.TIME.value] += time
    sums[Sum.TIME_SQUARED.value] += time * time
    sums[Sum.EVENTS.value] += events
    if fixed:
        sums[Sum.FIXATIONS.value] += 1
        sums[Sum.DRIFT_IF_FIXED.value] += drift
        sums[Sum.TIME_IF_FIXED.value] += time
        sums[Sum.TIME_SQUARED_IF_FIXED.value] += time * time
