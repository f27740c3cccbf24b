"""The mean share of C over time, from independent runs, and pictures of one of them.

Each run is recorded at about a hundred marks. The sums over runs are kept as exact integers, so it
does not matter how the runs were grouped.
"""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from aspiration.errors import InputError
from aspiration.methods.options import Options
from aspiration.methods.results import Trajectory
from aspiration.methods.simulate.long_run import planning
from aspiration.methods.simulate.long_run.errors import standard_error, sway
from aspiration.methods.simulate.long_run.planning import Integers, Plan, evenly_spaced, kernel_for
from aspiration.model.problem import Problem
from aspiration.numbers import Floats, whole

if TYPE_CHECKING:  # it loads numba, which a check never needs
    from aspiration.methods.simulate.long_run.runs import Record

INTERVALS = 100  # between the steps of an answer
FEWEST_RUNS, MOST_RUNS = 16, 4096  # unless told
FINEST_PRECISION = 1e-5

_WORK = 2**28  # updates and nodes, over all runs, unless told
# A strategy whose count stays z standard deviations above 0 dies out with a probability of about
# exp(-2 z^2) or less, as a branching process does. Here that is 4e-6.
_SAFE_DISTANCE = 2.5
_MOST_SNAPSHOT_BYTES = 2**31


def check(problem: Problem, options: Options) -> None:
    if options.precision is not None and options.precision < FINEST_PRECISION:
        raise InputError(
            f"a trajectory's precision is a standard error of at least {FINEST_PRECISION:g}, "
            f"not {options.precision:g}"
        )
    steps = _steps(problem, options)
    if options.window and not _window(steps, options):
        raise InputError(f"a window of {options.window:g} of {steps:,} steps holds no step")
    planning.check_runs(problem, options, kernel_for(problem))


def solve(problem: Problem, options: Options) -> Trajectory:
    return solve_many([problem], options)[0]


def solve_many(problems: Sequence[Problem], options: Options) -> list[Trajectory]:
    """What `solve` gives for each. They share the threads, and vector lanes where they can."""
    for problem in problems:
        check(problem, options)
    from aspiration.methods.simulate.long_run.runs import make_runs

    def power_sums(plan: Plan, record: "Record") -> NDArray[Any]:
        """[power, mark] of the count of C. A last column is for its sum over the window."""
        steps, counts = int(plan.marks[-1]), record.counts
        opening = np.searchsorted(plan.marks, steps - _window(steps, options))
        area = (record.areas[:, -1] - record.areas[:, opening]).astype(object)
        rows = [[*(counts**n).sum(axis=0).tolist(), (area**n).sum()] for n in (1, 2)]
        return np.array(rows, dtype=object)

    plans = {place: _first_plan(problem, options) for place, problem in enumerate(problems)}
    sums: list[Any] = [0] * len(problems)
    answers: dict[int, Trajectory] = {}
    while plans:
        with closing(make_runs(plans, power_sums, options, "runs")) as pieces:
            for place, more in pieces:
                sums[place] += more
        for place, plan in list(plans.items()):
            answers[place], runs = _answer(plan, sums[place], options), plan.runs.stop
            excess = max(answers[place].stderr) / options.precision if options.precision else 0
            if excess > 1:
                plans[place] = replace(plan, runs=range(runs, runs * planning.growth(excess)))
            else:
                del plans[place]
    return [answers[place] for place in range(len(problems))]


def _steps(problem: Problem, options: Options) -> int:
    if (steps := planning.steps_asked(problem, options)) is None:
        raise InputError("a trajectory needs steps or sweeps: the length of each run")
    return steps


def _window(steps: int, options: Options) -> int:
    return round((options.window or 0) * steps)


def _first_plan(problem: Problem, options: Options) -> Plan:
    steps, sweep = _steps(problem, options), planning.steps_in_sweep(problem)
    shown = evenly_spaced(steps, INTERVALS)
    # Further early marks show whether the runs came near an end soon after their start.
    early = [sweep << doubling for doubling in range((int(shown[1]) // sweep).bit_length())]
    marks = np.union1d(shown, [*early, steps - _window(steps, options)])
    affordable = _WORK // (steps * planning.updates_in_step(problem) + problem.graph.size)
    runs = options.runs or min(max(affordable, FEWEST_RUNS), MOST_RUNS)
    if options.precision:
        runs = 2 * FEWEST_RUNS
    kernel, needs_areas = kernel_for(problem), bool(options.window)
    return Plan(problem, kernel, "trajectory", range(runs), marks, needs_areas=needs_areas)


def _answer(plan: Plan, sums: NDArray[Any], options: Options) -> Trajectory:
    N, runs, steps = plan.problem.graph.size, plan.runs.stop, int(plan.marks[-1])
    units = np.array([*[N] * len(plan.marks), N * max(_window(steps, options), 1)], dtype=object)
    means, stderr = (sums[0] / (runs * units)).astype(float), np.full(len(units), np.nan)
    if runs > 1:
        variances = ((runs * sums[1] - sums[0] ** 2) / (runs * (runs - 1) * units**2)).astype(float)
        reach = _reach(plan, means[:-1], variances[:-1])
        in_window = plan.marks >= steps - _window(steps, options)
        reach = np.append(reach, reach[in_window].max())
        stderr = np.minimum(standard_error(variances, runs, reach), 0.5)
    stderr[0] = 0.0
    shown = np.searchsorted(plan.marks, evenly_spaced(steps, INTERVALS))
    note = "These are the shares of a single run, which has no standard error; give more runs."
    return Trajectory(
        "simulate",
        steps=tuple(plan.marks[shown].tolist()),
        share_c=tuple(means[shown].tolist()),
        stderr=tuple(stderr[shown].tolist()),
        runs=runs,
        seed=options.seed,
        notes=(note,) if runs == 1 else (),
        mean_share_c=float(means[-1]) if options.window else None,
        stderr_mean_share=float(stderr[-1]) if options.window else None,
    )


def _reach(plan: Plan, shares: Floats, variances: Floats) -> Floats:
    """At each mark, how far from the mean share one node's change could have taken a run."""
    N, sweeps = plan.problem.graph.size, plan.marks / planning.steps_in_sweep(plan.problem)
    # One node can decide everything once a strategy is near extinction, or if no run moves.
    rarer, spread = N * np.minimum(shares, 1 - shares), N * np.sqrt(variances)
    is_near_an_end = rarer <= _SAFE_DISTANCE * np.maximum(spread, np.sqrt(rarer))
    stands_still = spread.max() < 1 <= sweeps[-1]
    hangs_on_one_node = np.logical_or.accumulate(is_near_an_end | stands_still)
    carried = np.where(hangs_on_one_node, 1.0, sway(plan.problem) * np.minimum(sweeps, 1))
    # An update changes one node, which bounds where any run can be.
    lowest, highest = np.maximum(shares[0] - sweeps, 0), np.minimum(shares[0] + sweeps, 1)
    return np.asarray(np.minimum(carried, np.maximum(highest - shares, shares - lowest)))


def snapshots(problem: Problem, options: Options, count: int) -> tuple[Integers, NDArray[np.uint8]]:
    """Up to `count` evenly spaced steps, and the strategies [frame, node] there, with 1 for C.

    They show the first run of `solve`, except on a complete graph or for over 101 frames.
    """
    steps, kernel = _steps(problem, options), kernel_for(problem, follows_nodes=True)
    count = min(whole(count, "the count of frames", least=1), steps + 1)
    planning.check_runs(problem, options, kernel)
    if count * problem.graph.size > _MOST_SNAPSHOT_BYTES:
        raise InputError(f"{count:,} frames of {problem.graph.name} are too large; ask for fewer")
    from aspiration.methods.simulate.long_run.runs import make_runs

    shown = evenly_spaced(steps, max(INTERVALS, count - 1))
    shown = shown[np.linspace(len(shown) - 1, 0, count).round().astype(int)[::-1]]
    plan = _first_plan(problem, options)
    marks = np.union1d(plan.marks, shown)
    plan = replace(plan, kernel=kernel, runs=range(1), marks=marks, frame_marks=tuple(shown))
    ((_, frames),) = make_runs({0: plan}, lambda _, record: record.frames[0], options, "snapshots")
    return shown, frames


def pair_paths(problem: Problem, steps: Sequence[int], runs: int, seed: int) -> dict[str, Floats]:
    """The pair approximation's p_C and q_C|C after these steps, with their standard errors.

    The means are over all runs, absorbed ones too, and q_C|C is mean p_CC over mean p_C.
    """
    if runs < 2:
        raise InputError("a trajectory needs at least 2 runs for its standard error")
    if any(later < earlier for earlier, later in pairwise((0, *steps))):
        raise InputError("a trajectory's steps must ascend from 0 or more")
    from aspiration.methods.simulate.long_run.runs import make_runs

    marks, edges = np.union1d([0], steps), problem.graph.adjacency

    def pairs(_: Plan, record: "Record") -> list[tuple[Floats, Floats]]:
        frames = record.frames[:, np.searchsorted(marks, steps)]
        return [(is_c.mean(axis=1), (is_c @ edges * is_c).sum(1) / edges.nnz) for is_c in frames]

    kernel = kernel_for(problem, follows_nodes=True)
    plan = Plan(problem, kernel, "pairs", range(runs), marks, frame_marks=tuple(marks))
    pieces = make_runs({0: plan}, pairs, Options(seed=seed, threads=1), "runs")
    p_c, p_cc = np.concatenate([piece for _, piece in pieces]).transpose(1, 0, 2)
    with np.errstate(invalid="ignore"):  # q_C|C is undefined once C has died in every run
        q_cc = p_cc.mean(axis=0) / p_c.mean(axis=0)
        spread_q = np.std(p_cc - q_cc * p_c, axis=0, ddof=1) / p_c.mean(axis=0)
    errors = {"stderr_p_c": p_c.std(axis=0, ddof=1), "stderr_q_cc": spread_q}
    return {"p_c": p_c.mean(axis=0), "q_cc": q_cc} | {k: v / runs**0.5 for k, v in errors.items()}
