"""Make the runs of many plans on the driver's threads.

Plans that differ only in the game form a batch, which runs in vector lanes. The runs of a batch are
cut into pieces for the threads. A run's random numbers depend on its problem and its number alone,
and lanes give the digits that tables give, so neither grouping shows in the answers.
"""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Generator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import accumulate, chain
from typing import NamedTuple, TypeVar

import numpy as np

from aspiration.methods.engine.population import Strategies
from aspiration.methods.options import Options
from aspiration.methods.simulate.driver import Flag, in_order, stream
from aspiration.methods.simulate.long_run import kernels, lanes, tables
from aspiration.methods.simulate.long_run.planning import (
    Integers,
    Plan,
    can_absorb,
    fits_lanes,
    stream_of,
    updates_in_step,
)

Summary = TypeVar("Summary")

_FEWEST_IN_LANES = 6  # fewer games are quicker one by one
_MOST_WORDS, _MOST_NODE_WORDS = 16, 2**20  # in a batch; they bound its memory
_PIECE_WORK = 2**21  # updates and nodes, over the runs of a piece
_MOST_PIECE_ENTRIES = 2**18  # a piece records one for each game, run and mark


class Record(NamedTuple):
    """What some runs of one plan showed. `kernels.Runs` explains the fields."""

    counts: Integers  # [run, mark]
    areas: Integers  # [run, mark]
    events: Integers
    frames: Strategies


@dataclass(frozen=True, eq=False)
class Batch:
    plans: dict[int, Plan]  # by their places in the caller's list
    stream: str

    @property
    def first(self) -> Plan:
        return next(iter(self.plans.values()))

    @property
    def piece_starts(self) -> range:
        """The first of each group of runs that a thread takes at a time."""
        plan = self.first
        updates = min(int(plan.marks[-1]), plan.budget) * updates_in_step(plan.problem)
        by_work = _PIECE_WORK // (updates + plan.problem.graph.size)
        by_memory = _MOST_PIECE_ENTRIES // (len(self.plans) * len(plan.marks))
        return plan.runs[:: max(min(by_work, by_memory), 1)]


def make_runs(
    plans: Mapping[int, Plan],
    summarise: Callable[[Plan, Record], Summary],
    options: Options,
    title: str,
) -> Generator[tuple[int, Summary], None, None]:
    """A plan's place and the summary of a piece of its runs, with each plan's runs in order."""
    batches = batches_of(plans, options.workers)
    firsts = list(accumulate((len(batch.piece_starts) for batch in batches), initial=0))
    kernel_of = lru_cache(options.workers)(_kernel_of)  # the pieces of a batch share its tables

    def piece(index: int, stop: Flag) -> list[tuple[int, Summary]]:
        number = bisect_right(firsts, index) - 1
        batch = batches[number]
        runs = _blank_runs(batch, index - firsts[number], options.seed, stop)
        kernel_of(batch)(runs)
        games = zip(batch.plans.items(), runs.counts, runs.areas, strict=True)
        return [
            (place, summarise(plan, Record(counts, areas, runs.events, runs.frames)))
            for (place, plan), counts, areas in games
        ]

    label = title if options.progress else None
    for summaries in in_order(piece, range(firsts[-1]), options.workers, label):
        yield from summaries


def batches_of(plans: Mapping[int, Plan], workers: int) -> list[Batch]:
    alike: defaultdict[tuple[str, object], list[int]] = defaultdict(list)
    for place, plan in plans.items():
        can_share = plan.kernel == "tables" and fits_lanes(plan.problem) and not plan.frame_marks
        key = (plan.runs, plan.marks[-1], plan.budget) if can_share else place
        alike[stream_of(plan.problem), key].append(place)
    return [
        Batch({place: plans[place] for place in group}, name)
        for (name, _), places in alike.items()
        for group in _deal(places, plans[places[0]], workers)
    ]


def _deal(places: list[int], plan: Plan, workers: int) -> Sequence[list[int]]:
    """Deal out the games, a word of lanes at a time, so that the batches take about as long.

    A batch of several words can pack its games into fewer as they are absorbed.
    """
    if len(places) < _FEWEST_IN_LANES:
        return [[place] for place in places]
    words = [places[i : i + lanes.LANE_COUNT] for i in range(0, len(places), lanes.LANE_COUNT)]
    most_words = min(max(_MOST_NODE_WORDS // plan.problem.graph.size, 1), _MOST_WORDS)
    if not can_absorb(plan.problem):
        most_words = 1
    count = min(workers * math.ceil(len(words) / (workers * most_words)), len(words))
    return [list(chain.from_iterable(words[first::count])) for first in range(count)]


def _kernel_of(batch: Batch) -> Callable[[kernels.Runs], None]:
    problem = batch.first.problem
    if batch.first.kernel == "engine":
        return partial(kernels.run_on_engine, problem)
    if batch.first.kernel == "well-mixed":
        return partial(kernels.run_well_mixed, kernels.well_mixed_rates(problem))
    games = [tables.tables_of(plan.problem) for plan in batch.plans.values()]
    if len(games) == 1:
        return partial(tables.run_from_tables, problem, games[0])
    return partial(lanes.run_in_lanes, problem, games)


def _blank_runs(batch: Batch, piece: int, seed: int, stop: Flag) -> kernels.Runs:
    plan, starts = batch.first, batch.piece_starts
    numbers = np.arange(starts[piece], min(starts[piece] + starts.step, starts.stop))
    # Run n gets the nth number of a stream that numpy promises to keep the same.
    generator = np.random.PCG64(int(stream(seed, f"{plan.purpose}|{batch.stream}", 0)))
    seeds = generator.advance(starts[piece]).random_raw(len(numbers))
    counts, areas = np.zeros((2, len(batch.plans), len(numbers), len(plan.marks)), np.int64)
    first_counts = np.array(plan.first_counts or [plan.problem.mutants])
    counts[:, :, 0] = first_counts[numbers % len(first_counts)]
    frame_at = np.full(len(plan.marks), -1)
    frame_at[np.searchsorted(plan.marks, plan.frame_marks)] = range(len(plan.frame_marks))
    frames = np.empty((len(numbers), len(plan.frame_marks), plan.problem.graph.size), np.uint8)
    events = np.zeros_like(numbers)
    given = (seeds, plan.marks, plan.budget, plan.needs_areas, frame_at, stop)
    return kernels.Runs(*given, counts, areas, events, frames)
