"""The mean share of C over time, from independent runs, and snapshots of one of them."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from aspiration.errors import InputError
from aspiration.methods.options import Options
from aspiration.methods.results import Trajectory
from aspiration.methods.simulate.long_run.batches import (
    Batch,
    batches_of,
    check_runs,
    evenly_spaced,
    kernel_for,
    node_kernel_for,
)
from aspiration.methods.simulate.long_run.moments import Moments
from aspiration.methods.simulate.long_run.seeds import stream_of
from aspiration.model.problem import Problem
from aspiration.numbers import whole

INTERVALS = 100  # between the steps of an answer
FEWEST_RUNS, MOST_RUNS = 16, 4096  # unless told
FINEST_PRECISION = 1e-5

_WORK = 2**28  # steps and nodes, over all runs, unless told
_MOST_SNAPSHOT_BYTES = 2**31


def check(problem: Problem, options: Options) -> None:
    if options.precision is not None and options.precision < FINEST_PRECISION:
        raise InputError(
            f"a trajectory's precision is a standard error of at least {FINEST_PRECISION:g}, "
            f"not {options.precision:g}"
        )
    _steps_of(options)
    check_runs(problem, options, kernel_for(problem))


def solve(problem: Problem, options: Options) -> Trajectory:
    return solve_many([problem], options)[0]


def solve_many(problems: Sequence[Problem], options: Options) -> list[Trajectory]:
    """What `solve` gives for each, with games in vector lanes where they can share them."""
    for problem in problems:
        check(problem, options)
    from aspiration.methods.simulate.long_run.runs import Plan, records_of  # loads numba

    kernels = [kernel_for(problem) for problem in problems]
    moments = [Moments(each.graph.size, each.mutants, _marks(each, options)) for each in problems]
    due = dict(enumerate(problems))
    while due:
        plans = []
        for batch in batches_of(due, kernels, options.workers):
            problem, so_far = batch.problems[0], moments[batch.places[0]]
            runs = range(so_far.runs, _next_count(problem, so_far.runs, options))
            plans.append(Plan(batch, "trajectory", runs, so_far.marks, (problem.mutants,)))
        with closing(records_of(plans, options, "runs")) as records:
            for record in records:
                for place, counts in zip(record.plan.batch.places, record.counts, strict=True):
                    moments[place].add(counts)
        due = {place: due[place] for place in due if _needs_more(moments[place], options)}
    return [_answer(each, options) for each in moments]


def snapshots(
    problem: Problem, options: Options, count: int
) -> tuple[NDArray[np.int64], NDArray[np.uint8]]:
    """Up to `count` evenly spaced steps, and the strategies [frame, node] there, with 1 for C.

    They show the first run of `solve`, except on a complete graph or for over 101 frames.
    """
    count, kernel = whole(count, "the count of frames", least=1), node_kernel_for(problem)
    count = min(count, _steps_of(options) + 1)
    check_runs(problem, options, kernel)
    if count * problem.graph.size > _MOST_SNAPSHOT_BYTES:
        raise InputError(f"{count:,} frames of {problem.graph.name} are too large; ask for fewer")
    from aspiration.methods.simulate.long_run.runs import Plan, records_of  # loads numba

    shown = evenly_spaced(_steps_of(options), max(INTERVALS, count - 1))
    shown = shown[np.linspace(len(shown) - 1, 0, count).round().astype(int)[::-1]]
    frames = np.empty((count, problem.graph.size), dtype=np.uint8)

    def keep(step: int, strategies: NDArray[np.uint8]) -> None:
        frames[shown == step] = strategies[0]

    batch = Batch(kernel, (problem,), (0,), stream_of(problem))
    marks = np.union1d(_marks(problem, options), shown)
    plan = Plan(batch, "trajectory", range(1), marks, (problem.mutants,))
    list(records_of([plan], replace(options, threads=1), "snapshots", keep))
    return shown, frames


def _steps_of(options: Options) -> int:
    if options.steps is None:
        raise InputError("a trajectory needs steps: how many single updates each run makes")
    return options.steps


def _marks(problem: Problem, options: Options) -> NDArray[np.int64]:
    """The steps of the answer, and earlier ones that show whether the runs came near an end."""
    shown, N = evenly_spaced(_steps_of(options), INTERVALS), problem.graph.size
    early = [N << doubling for doubling in range((int(shown[1]) // N).bit_length())]
    return np.union1d(shown, np.array(early, dtype=np.int64))


def _next_count(problem: Problem, runs: int, options: Options) -> int:
    """Of runs in all, after the next round."""
    if options.precision is not None:
        return max(2 * runs, 2 * FEWEST_RUNS)
    affordable = _WORK // (_steps_of(options) + problem.graph.size)
    return options.runs or min(max(affordable, FEWEST_RUNS), MOST_RUNS)


def _needs_more(moments: Moments, options: Options) -> bool:
    return options.precision is not None and moments.stderr.max() > options.precision


def _answer(moments: Moments, options: Options) -> Trajectory:
    is_shown = np.isin(moments.marks, evenly_spaced(_steps_of(options), INTERVALS))
    note = "These are the shares of a single run, which has no standard error; give more runs."
    return Trajectory(
        "simulate",
        steps=tuple(moments.marks[is_shown].tolist()),
        share_c=tuple(moments.mean[is_shown].tolist()),
        stderr=tuple(moments.stderr[is_shown].tolist()),
        runs=moments.runs,
        seed=options.seed,
        notes=(note,) if moments.runs == 1 else (),
    )
