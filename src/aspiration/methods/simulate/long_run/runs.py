"""Make the runs of many batches on a thread pool, and record each at a list of steps."""

from bisect import bisect_right
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from threading import Lock
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray
from tqdm import tqdm

from aspiration.methods.options import Options
from aspiration.methods.simulate.driver import Flag, in_order
from aspiration.methods.simulate.long_run.batches import Batch
from aspiration.methods.simulate.long_run.ensemble import (
    Ensemble,
    Integers,
    NodeSimulator,
    Simulator,
)
from aspiration.methods.simulate.long_run.seeds import run_seeds

UNLIMITED = 2**62

_PIECE_WORK = 2**21  # steps and nodes, over the runs of a piece
_MOST_PIECE_ROWS = 1024  # a record has a row for each game and run


@dataclass(frozen=True, eq=False)
class Plan:
    """The runs to make of one batch."""

    batch: Batch
    purpose: str  # with the batch's stream and a run's number, it names the run's random numbers
    runs: range
    marks: Integers  # the ascending counts of steps at which a run is recorded
    first_counts: tuple[int, ...]  # of C; runs take them in turn
    budget: int = UNLIMITED  # events for each run
    needs_areas: bool = False

    @cached_property
    def piece_starts(self) -> range:
        """The first of each group of runs that a thread takes at a time."""
        work = min(int(self.marks[-1]), self.budget) + self.batch.problems[0].graph.size
        size = min(_PIECE_WORK // work, _MOST_PIECE_ROWS // len(self.batch.problems))
        return self.runs[:: max(size, 1)]

    def piece(self, index: int) -> range:
        first = self.piece_starts[index]
        return range(first, min(first + self.piece_starts.step, self.runs.stop))


@dataclass(frozen=True)
class Record:
    """Of some runs of a plan."""

    plan: Plan
    runs: range
    counts: Integers  # [game, run, mark]: of C
    areas: (
        Integers  # [game, run, mark]: the sum of the counts after each step, if the plan needs it
    )
    events: Integers  # [run]: above the budget if the run was cut short

    @property
    def is_last(self) -> bool:
        return self.runs.stop == self.plan.runs.stop


Observer = Callable[[int, NDArray[np.uint8]], None]
"""It is shown each mark's step, and the strategies [run, node] there."""


def records_of(
    plans: Sequence[Plan], options: Options, title: str, observe: Observer | None = None
) -> Generator[Record, None, None]:
    """The records of each plan in turn, with its runs in order."""
    simulators: dict[Plan, Simulator] = {}  # of the plans in hand
    bar = tqdm(
        total=float(sum(len(plan.runs) * int(plan.marks[-1]) for plan in plans)),
        desc=title,
        disable=None if options.progress else True,  # None: shown on a terminal only
        delay=1,
        leave=False,
        bar_format="{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}",
    )
    firsts = list(accumulate((len(plan.piece_starts) for plan in plans), initial=0))
    lock = Lock()

    def make(index: int, stop: Flag) -> Any:
        number = bisect_right(firsts, index) - 1
        plan = plans[number]
        runs = plan.piece(index - firsts[number])
        with lock:
            if plan not in simulators:
                simulators[plan] = plan.batch.simulator()
        seeds = run_seeds(options.seed, f"{plan.purpose}|{plan.batch.stream}", runs)
        ensemble = _ensemble(plan, runs, seeds, stop)
        return _record(plan, runs, simulators[plan], ensemble, bar, observe)

    records: Any = in_order(make, range(firsts[-1]), options.workers)
    with bar, closing(records):
        for record in records:
            if record.is_last:
                del simulators[record.plan]
            yield record


def _ensemble(plan: Plan, runs: range, seeds: NDArray[np.uint64], stop: Flag) -> Ensemble:
    first_counts = np.array(plan.first_counts)[np.array(runs) % len(plan.first_counts)]
    counts = np.repeat(first_counts[:, None], len(plan.batch.problems), axis=1)
    allowances = np.full(len(runs), plan.budget)
    return Ensemble(seeds, counts, np.zeros_like(counts), plan.needs_areas, allowances, stop)


def _record(
    plan: Plan,
    runs: range,
    simulator: Simulator,
    ensemble: Ensemble,
    bar: Any,
    observe: Observer | None,
) -> Record:
    counts, areas = np.zeros((2, len(plan.batch.problems), len(runs), len(plan.marks)), np.int64)
    populations = simulator.begin(ensemble)
    for mark, steps in enumerate(np.diff(plan.marks, prepend=0).tolist()):
        if ensemble.stop[0]:
            break
        simulator.advance(populations, ensemble, steps)
        counts[:, :, mark], areas[:, :, mark] = ensemble.counts.T, ensemble.areas.T
        if observe:
            observe(int(plan.marks[mark]), cast(NodeSimulator, simulator).strategies(populations))
        bar.update(len(runs) * steps)
    return Record(plan, runs, counts, areas, plan.budget - ensemble.allowances)
