"""The stationary mean share of C, from independent runs that start from all C and from all D."""

import math
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace

import numpy as np

from aspiration.errors import InputError
from aspiration.methods.options import Options
from aspiration.methods.results import Abundance
from aspiration.methods.simulate.long_run.batches import (
    Kernel,
    batches_of,
    check_runs,
    evenly_spaced,
    kernel_for,
    most_steps,
)
from aspiration.methods.simulate.long_run.stationary import BLOCKS, Estimate, estimate
from aspiration.methods.simulate.long_run.uncertainty import Z_95
from aspiration.methods.tuned.copying import COPYING_RULES
from aspiration.model.problem import Problem

RUNS, FEWEST_RUNS, MOST_RUNS = 32, 8, 10_000
PRECISION = 0.01

_FIRST_UPDATES = 128  # of each node, in the first and shortest runs
_FIRST_MUTATIONS = 64  # in them too, if only a mutation can end the start
_RARE_MUTATION = 3e-3  # of N U: below it, most steps find one strategy alone
_EVENTS = {"tables": 2**27, "well-mixed": 2**26, "reference": 2**23}  # 32 runs take about as long
_MOST_GROWTH = 16  # part of an error may fall faster than the square root of the steps
_AIM = 0.8  # of the error that is asked for, so that the next runs are likely the last


def check(problem: Problem, options: Options) -> None:
    if options.runs is not None and not FEWEST_RUNS <= options.runs <= MOST_RUNS:
        raise InputError(
            f"an abundance takes {FEWEST_RUNS} to {MOST_RUNS:,} runs, half of them from all C and "
            f"half from all D, not {options.runs:,}; for a smaller error give precision or steps"
        )
    if options.steps is not None and options.precision is not None:
        raise InputError("give steps or precision, not both")
    for name in ("steps", "budget"):
        if (value := getattr(options, name)) is not None and value < BLOCKS:
            raise InputError(f"for an abundance, {name} must be at least {BLOCKS}, not {value}")
    check_runs(problem, options, _kernel_for(problem))


def solve(problem: Problem, options: Options) -> Abundance:
    return solve_many([problem], options)[0]


def solve_many(problems: Sequence[Problem], options: Options) -> list[Abundance]:
    """What `solve` gives for each, with games in vector lanes where they can share them."""
    for problem in problems:
        check(problem, options)
    problems = [replace(problem, mutants=1, start=None) for problem in problems]
    kernels = [_kernel_for(problem) for problem in problems]
    budgets = [_budget(*pair, options) for pair in zip(problems, kernels, strict=True)]
    lengths = {  # of the next runs of each problem that needs more
        place: options.steps or _first_length(problem, kernels[place], budgets[place])
        for place, problem in enumerate(problems)
    }
    answers: dict[int, Abundance] = {}
    while lengths:
        steps = min(lengths.values())
        due = {place: problems[place] for place, length in lengths.items() if length == steps}
        for place, found, events in _estimates(due, kernels, budgets, steps, options):
            del lengths[place]
            if events > budgets[place]:  # they were cut short, so any earlier answer stands
                answers.setdefault(place, _cut_short(budgets[place], options))
                continue
            answers[place] = _answer(found, steps, budgets[place], options)
            room = min(budgets[place] // max(events, 1), most_steps(problems[place]) // steps)
            if (factor := _growth(found, room, options)) > 1:
                lengths[place] = steps * factor
    return [answers[place] for place in range(len(problems))]


def _kernel_for(problem: Problem) -> Kernel:
    kernel = kernel_for(problem)
    if kernel == "tables" and _has_rare_mutation(problem) and problem.rule in COPYING_RULES:
        return "reference"  # it skips the wait for a mutant
    return kernel


def _has_rare_mutation(problem: Problem) -> bool:
    return problem.mutation * problem.graph.size < _RARE_MUTATION


def _budget(problem: Problem, kernel: Kernel, options: Options) -> int:
    """The events that a run may take: its steps, less any that the kernel skips."""
    if given := options.steps or options.budget:
        return given
    cost = 1.0 if kernel == "well-mixed" else max(problem.graph.mean_degree / 8, 1.0)
    return max(int(_EVENTS[kernel] / cost), 8 * _FIRST_UPDATES * problem.graph.size)


def _first_length(problem: Problem, kernel: Kernel, budget: int) -> int:
    steps = _FIRST_UPDATES * problem.graph.size
    if problem.rule not in COPYING_RULES or not problem.mutation:
        return min(steps, budget)
    steps = max(steps, math.ceil(min(_FIRST_MUTATIONS / problem.mutation, most_steps(problem))))
    skips = kernel != "tables" and _has_rare_mutation(problem)
    return steps if skips else min(steps, budget)


def _estimates(
    problems: dict[int, Problem],
    kernels: Sequence[Kernel],
    budgets: Sequence[int],
    steps: int,
    options: Options,
) -> Iterator[tuple[int, Estimate, int]]:
    """For each place, the estimate from new runs of this length, and the most events of a run."""
    from aspiration.methods.simulate.long_run.runs import Plan, records_of  # loads numba

    runs, marks = range(options.runs or RUNS), evenly_spaced(steps, BLOCKS)
    plans = []
    for batch in batches_of(problems, kernels, options.workers):
        starts, budget = (batch.problems[0].graph.size, 0), budgets[batch.places[0]]
        plans.append(
            Plan(batch, f"abundance {steps}", runs, marks, starts, budget, needs_areas=True)
        )
    gathered = []
    with closing(records_of(plans, options, f"runs of {steps:,} steps")) as records:
        for record in records:
            gathered.append(record)
            if not record.is_last:
                continue
            events = max(int(each.events.max()) for each in gathered)
            for game, place in enumerate(record.plan.batch.places):
                areas = np.diff(np.concatenate([each.areas[game] for each in gathered]))
                shares = areas / problems[place].graph.size
                yield place, estimate(shares, np.diff(marks).astype(float)), events
            gathered.clear()


def _shortfall(found: Estimate, options: Options) -> float:
    """The standard error over the one that is asked for."""
    return 0.0 if options.steps else found.stderr / ((options.precision or PRECISION) * found.mean)


def _growth(found: Estimate, room: int, options: Options) -> int:
    """By what the runs should be longer: a power of 2, so that games keep sharing lanes."""
    if options.steps or room < 2:
        return 1
    if found.fault:
        wanted = 4
    elif (shortfall := _shortfall(found, options)) > 1:
        wanted = min(2 ** math.ceil(2 * math.log2(shortfall / _AIM)), _MOST_GROWTH)
    else:
        return 1
    return min(wanted, 1 << room.bit_length() - 1)


def _answer(found: Estimate, steps: int, budget: int, options: Options) -> Abundance:
    remedy = "more steps" if options.steps else f"a budget above {budget:,}"
    otherwise = f"Try {remedy}, a higher mutation rate, or the method exact or weak."
    mean, stderr, notes = math.nan, math.nan, []
    if found.fault == "not mixed":
        notes.append(
            f"The runs did not mix: in {steps:,} steps they had not forgotten their start (the "
            f"share of C averaged {found.from_c:.3g} from all C and {found.from_d:.3g} from all "
            f"D), so there is no estimate. {otherwise}"
        )
    elif found.fault == "few excursions":
        notes.append(
            f"The runs did not mix: in {steps:,} steps they left their usual share of C, near "
            f"{found.mean:.2g}, too seldom to vouch for a mean, so there is no estimate. "
            + otherwise
        )
    else:
        mean, stderr = found.mean, found.stderr
        if _shortfall(found, options) > 1:
            notes.append(
                f"The precision is {stderr / mean:.2g}, short of the "
                f"{options.precision or PRECISION:g} that was asked for. Try {remedy}."
            )
    low, high = np.clip([mean - Z_95 * stderr, mean + Z_95 * stderr], 0, 1).tolist()
    return Abundance(
        "simulate",
        mean,
        stderr=stderr,
        low=low,
        high=high,
        runs=options.runs or RUNS,
        steps=steps,
        seed=options.seed,
        notes=tuple(notes),
    )


def _cut_short(budget: int, options: Options) -> Abundance:
    note = (
        f"The runs did not mix: they spent their budget of {budget:,} steps on the first few "
        "mutants, so there is no estimate. Try a larger budget, a higher mutation rate, or the "
        "method exact or weak."
    )
    nan, runs = math.nan, options.runs or RUNS
    return Abundance(
        "simulate", nan, stderr=nan, low=nan, high=nan, runs=runs, seed=options.seed, notes=(note,)
    )
