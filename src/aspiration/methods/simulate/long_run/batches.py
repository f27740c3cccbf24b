"""Choose a kernel for each problem, and group the problems that can share vector lanes."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import NDArray

from aspiration.errors import InputError
from aspiration.methods import engine
from aspiration.methods.options import Options
from aspiration.methods.simulate.long_run.seeds import stream_of
from aspiration.methods.simulate.long_run.tables import (
    CHOICES,
    LANE_COUNT,
    can_absorb,
    fits_lanes,
    has_tables,
)
from aspiration.methods.support import Support
from aspiration.model.payoffs import LINEAR
from aspiration.model.problem import PARAMETERS, Problem

if TYPE_CHECKING:
    from aspiration.methods.simulate.long_run.ensemble import Simulator

Kernel = Literal["well-mixed", "tables", "lanes", "reference"]

WELL_MIXED = Support("the long run of a well-mixed population", CHOICES)

_FEWEST_IN_LANES = 6  # fewer games are quicker one by one
_MOST_WORDS, _MOST_NODE_WORDS = 16, 2**20  # in a batch; they bound its memory


@dataclass(frozen=True)
class Batch:
    """Problems that one kernel runs at once."""

    kernel: Kernel
    problems: tuple[Problem, ...]
    places: tuple[int, ...]  # of the problems, in the caller's list
    stream: str

    def simulator(self) -> "Simulator":
        """This loads numba."""
        from aspiration.methods.simulate.long_run.lanes import LaneSimulator
        from aspiration.methods.simulate.long_run.reference_kernel import ReferenceSimulator
        from aspiration.methods.simulate.long_run.table_kernel import TableSimulator
        from aspiration.methods.simulate.long_run.well_mixed import WellMixedSimulator

        if self.kernel == "lanes":
            return LaneSimulator(self.problems)
        if self.kernel == "tables":
            return TableSimulator(self.problems[0])
        if self.kernel == "well-mixed":
            return WellMixedSimulator(self.problems[0])
        return ReferenceSimulator(self.problems[0])


def kernel_for(problem: Problem) -> Kernel:
    """The kernel for this problem alone."""
    if problem.graph.is_complete and WELL_MIXED.covers(problem):
        return "well-mixed"
    return node_kernel_for(problem)


def node_kernel_for(problem: Problem) -> Kernel:
    """Of the kernels that follow each node."""
    return "tables" if has_tables(problem) else "reference"


def batches_of(
    problems: dict[int, Problem], kernels: Sequence[Kernel], workers: int
) -> list[Batch]:
    """`problems` and `kernels` are indexed by place. Lanes give the digits that tables give."""
    batches = []
    sharing: defaultdict[tuple[object, ...], list[int]] = defaultdict(list)
    for place, problem in problems.items():
        if kernels[place] == "tables" and fits_lanes(problem):
            setting = (getattr(problem, name) for name in PARAMETERS)
            sharing[problem.graph.identity, *setting].append(place)
        else:
            batches.append(Batch(kernels[place], (problem,), (place,), stream_of(problem)))
    for places in sharing.values():
        stream = stream_of(problems[places[0]])
        if len(places) < _FEWEST_IN_LANES:
            batches += [Batch("tables", (problems[i],), (i,), stream) for i in places]
            continue
        for group in _deal(places, problems[places[0]], workers):
            batches.append(Batch("lanes", tuple(problems[i] for i in group), group, stream))
    return batches


def _deal(places: list[int], problem: Problem, workers: int) -> list[tuple[int, ...]]:
    """Deal out the games, a word of lanes at a time, so that the batches take about as long.

    A batch of several words can pack its games into fewer as they are absorbed.
    """
    words = [places[first : first + LANE_COUNT] for first in range(0, len(places), LANE_COUNT)]
    most_words = min(max(_MOST_NODE_WORDS // problem.graph.size, 1), _MOST_WORDS)
    if not can_absorb(problem):
        most_words = 1
    count = min(workers * math.ceil(len(words) / (workers * most_words)), len(words))
    return [tuple(chain.from_iterable(words[first::count])) for first in range(count)]


@lru_cache(maxsize=8)
def evenly_spaced(steps: int, intervals: int) -> NDArray[np.int64]:
    """Distinct counts of steps, from 0 to `steps`."""
    marks = np.unique([steps * i // intervals for i in range(intervals + 1)])
    marks.flags.writeable = False  # as callers share it
    return marks


def most_steps(problem: Problem) -> int:
    """Kernels add up the count of C over the steps, in 64 bits."""
    return 2**62 // problem.graph.size


def check_runs(problem: Problem, options: Options, kernel: Kernel) -> None:
    """Refuse runs that the kernel cannot make."""
    if (steps := options.steps) is not None:
        if steps > most_steps(problem):
            raise InputError(
                f"on {problem.graph.name} steps can be at most {most_steps(problem):.2g}"
            )
        if options.budget is not None and steps > options.budget:
            raise InputError(
                f"{steps:,} steps exceed the budget of {options.budget:,}; raise it or leave it out"
            )
    if kernel != "well-mixed":
        problem.graph.check_listable()
    if kernel == "reference" and problem.fitness != LINEAR:  # a linear one is never too steep
        engine.check(problem)
