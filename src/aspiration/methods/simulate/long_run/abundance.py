"""The stationary share of C, from ever longer runs until they are precise enough.

Half of the runs start from all C and half from all D, and `stationary` judges them. Runs that were
too short are thrown away, so that the burn-in always grows with the length.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np

from aspiration.errors import InputError
from aspiration.methods.options import Options
from aspiration.methods.results import Abundance
from aspiration.methods.simulate.long_run import planning, stationary
from aspiration.methods.simulate.long_run.errors import Z_95
from aspiration.methods.simulate.long_run.planning import Integers, Kernel, Plan
from aspiration.methods.simulate.long_run.stationary import BLOCKS, BURN_IN, Estimate
from aspiration.model.problem import Problem

if TYPE_CHECKING:  # it loads numba, which a check never needs
    from aspiration.methods.simulate.long_run.runs import Record

RUNS, FEWEST_RUNS, MOST_RUNS = 32, 8, 10_000
PRECISION = 0.01

_FIRST_SWEEPS = 128  # of the first and shortest runs
_FIRST_MUTATIONS = 64  # in them too, if only a mutation can end the start
_SETTLING = 5  # over the habituation: the sweeps in which an aspiration forgets its first value
_RARE_MUTATION = 3e-3  # of N U: below it, most steps find one strategy alone
_UPDATES = {"tables": 2**27, "well-mixed": 2**26, "engine": 2**23}  # 32 runs take about as long
_MOST_SAMPLES = 2**18  # over all runs
_CLOSEST_SAMPLES = 64  # updates apart, so that they cost little


def check(problem: Problem, options: Options) -> None:
    steps = planning.steps_asked(problem, options)
    if options.runs not in (None, 1) and not FEWEST_RUNS <= (options.runs or 0) <= MOST_RUNS:
        raise InputError(
            f"an abundance takes {FEWEST_RUNS} to {MOST_RUNS:,} runs, half of them from all C and "
            f"half from all D, or a single one, not {options.runs:,}; for a smaller error give "
            "precision or steps"
        )
    if options.runs == 1 and steps is None:
        raise InputError("a single run has no standard error to aim at; give steps or sweeps")
    if steps is not None and options.precision is not None:
        raise InputError("give the length of the runs or a precision, not both")
    least = BLOCKS * _halves(options)
    for name, value in (("steps", steps), ("budget", options.budget)):
        if value is not None and value < least:
            raise InputError(f"for an abundance, {name} must be at least {least}, not {value}")
    planning.check_runs(problem, options, _kernel_for(problem))


def solve(problem: Problem, options: Options) -> Abundance:
    return solve_many([problem], options)[0]


def solve_many(problems: Sequence[Problem], options: Options) -> list[Abundance]:
    """What `solve` gives for each. They share the threads, and vector lanes where they can."""
    for problem in problems:
        check(problem, options)
    plans = {place: _first_plan(problem, options) for place, problem in enumerate(problems)}
    answers: dict[int, Abundance] = {}
    while plans:
        shortest = min(int(plan.marks[-1]) for plan in plans.values())
        due = {place: plan for place, plan in plans.items() if plan.marks[-1] == shortest}
        for place, areas, counts, events in _made(due, options):
            plan = plans.pop(place)
            if events > plan.budget:  # they were cut short, so any earlier answer stands
                answers.setdefault(place, _cut_short(plan, options))
                continue
            N, lengths = plan.problem.graph.size, np.diff(_block_edges(plan.marks)).astype(float)
            found = stationary.estimate(plan.problem, areas / N, lengths, counts / N)
            answers[place] = _answer(plan, found, counts, options)
            room = min(plan.budget // max(events, 1), planning.most_steps(plan.problem) // shortest)
            if (factor := _growth(answers[place], room, options)) > 1:
                plans[place] = _lasting(plan, shortest * factor)
    return [answers[place] for place in range(len(problems))]


def _halves(options: Options) -> int:
    """A single run spends half of its steps from all C, and then starts afresh from all D."""
    return 2 if options.runs == 1 else 1


def _can_skip(problem: Problem) -> bool:
    """Whether most steps are a wait for a mutant, which all kernels but the tables skip."""
    is_simple = problem.rule.only_copies and not (problem.has_state or problem.is_synchronous)
    return is_simple and problem.mutation * problem.graph.size < _RARE_MUTATION


def _kernel_for(problem: Problem) -> Kernel:
    kernel = planning.kernel_for(problem)
    return "engine" if kernel == "tables" and _can_skip(problem) else kernel


def _settling_steps(problem: Problem) -> int:
    """The shortest run in whose burn-in aspirations that adapt forget their first values."""
    burn_in = _SETTLING / problem.choices.get("habituation", math.inf)
    return math.ceil(min(burn_in, 2**62) * planning.steps_in_sweep(problem) * BLOCKS / BURN_IN)


def _first_plan(problem: Problem, options: Options) -> Plan:
    if not problem.choices.keys().isdisjoint({"mutants", "start"}):
        problem = replace(problem, mutants=1, start=None)
    kernel, sweep = _kernel_for(problem), planning.steps_in_sweep(problem)
    asked, updates = planning.steps_asked(problem, options), planning.updates_in_step(problem)
    cost = updates * (1.0 if kernel == "well-mixed" else max(problem.graph.mean_degree / 8, 1.0))
    budget = asked or options.budget or max(int(_UPDATES[kernel] / cost), 8 * _FIRST_SWEEPS * sweep)
    steps = max(_FIRST_SWEEPS * sweep, _settling_steps(problem))
    if problem.rule.only_copies and problem.mutation:
        wait = _FIRST_MUTATIONS / (problem.mutation * updates)
        steps = max(steps, math.ceil(min(wait, planning.most_steps(problem))))
    if not _can_skip(problem):
        steps = min(steps, budget)
    runs, starts = range((options.runs or RUNS) * _halves(options)), (problem.graph.size, 0)
    plan = Plan(problem, kernel, "", runs, np.arange(1), starts, needs_areas=True, budget=budget)
    return _lasting(plan, asked // _halves(options) if asked else steps)


def _lasting(plan: Plan, steps: int) -> Plan:
    """The plan with new runs of this length."""
    closest = _CLOSEST_SAMPLES // planning.updates_in_step(plan.problem)
    samples = steps // max(closest, planning.steps_in_sweep(plan.problem))
    in_block = max(min(samples, _MOST_SAMPLES // max(len(plan.runs), 16)) // BLOCKS, 1)
    return replace(plan, purpose=f"abundance {steps}", marks=_marks(steps, in_block * BLOCKS))


@lru_cache(maxsize=8)
def _marks(steps: int, count: int) -> Integers:
    """They are even and odd by turns, lest they keep time with a population that blinks."""
    marks = planning.evenly_spaced(steps, count)
    if steps >= 2 * count:
        marks[:-1] -= (marks[:-1] - np.arange(count)) % 2
    return marks


def _block_edges(by_mark: Integers) -> Integers:
    return by_mark[..., :: by_mark.shape[-1] // BLOCKS]


def _made(plans: dict[int, Plan], options: Options) -> Iterator[tuple[int, Any, Any, int]]:
    """For each plan its place, areas [run, block], counts [run, sample] and most events."""
    from aspiration.methods.simulate.long_run.runs import make_runs

    def summarise(plan: Plan, record: "Record") -> tuple[Any, ...]:
        samples = record.counts[:, 1:].astype(np.int32)
        return np.diff(_block_edges(record.areas)), samples, record.events

    gathered, done = defaultdict(list), defaultdict[int, int](int)
    title = f"runs of {next(iter(plans.values())).marks[-1]:,} steps"
    with closing(make_runs(plans, summarise, options, title)) as pieces:
        for place, piece in pieces:
            gathered[place].append(piece)
            done[place] += len(piece[0])
            if done[place] == len(plans[place].runs):
                areas, counts, events = map(np.concatenate, zip(*gathered.pop(place), strict=True))
                yield place, areas, counts, int(events.max())


def _excess_error(answer: Abundance, options: Options) -> float:
    """The standard error over the one that is asked for."""
    if options.steps or options.sweeps or answer.stderr is None:
        return 0.0
    return answer.stderr / ((options.precision or PRECISION) * answer.abundance_c)


def _growth(answer: Abundance, room: int, options: Options) -> int:
    """The factor by which the runs should be longer, a power of 2 that is at most `room`."""
    excess = _excess_error(answer, options)
    if room < 2 or excess <= 1:
        return 1
    wanted = 4 if math.isnan(excess) else planning.growth(excess)
    return int(min(wanted, 2 ** math.floor(math.log2(room))))


def _answer(plan: Plan, found: Estimate, counts: Any, options: Options) -> Abundance:
    steps, is_given = int(plan.marks[-1]), options.steps or options.sweeps
    remedy = "more steps" if is_given else f"a budget above {plan.budget:,}"
    if why := _objection(plan.problem, found, steps):
        note = (
            f"The runs did not mix: in {steps:,} steps {why}, so there is no estimate. Try "
            f"{remedy}{_other_remedies(plan.problem)}."
        )
        return _withheld(plan.problem, note, steps * _halves(options), options)
    low, high = np.clip(found.mean + np.array([-Z_95, Z_95]) * found.stderr, 0, 1).tolist()
    answer = Abundance(
        "simulate",
        found.mean,
        stderr=found.stderr,
        low=low,
        high=high,
        runs=options.runs or RUNS,
        steps=steps * _halves(options),
        seed=options.seed,
        variance=found.variance,
        stderr_variance=found.stderr_variance,
    )
    if options.distribution:
        shares, stderr = stationary.distribution_of(found, counts, plan.problem.graph.size)
        answer = replace(
            answer, distribution=tuple(shares.tolist()), stderr_distribution=tuple(stderr.tolist())
        )
    notes = []
    if options.runs == 1:
        notes.append("These are the values of a single run, which has no standard error.")
    if math.isnan(found.variance):
        notes.append("The share left its usual value too seldom to vouch for a variance.")
    if _excess_error(answer, options) > 1:
        notes.append(
            f"The precision is {found.stderr / found.mean:.2g}, short of the "
            f"{options.precision or PRECISION:g} that was asked for. Try {remedy}."
        )
    return replace(answer, notes=tuple(notes))


def _objection(problem: Problem, found: Estimate, steps: int) -> str | None:
    if found.fault == "not mixed":
        return (
            f"they had not forgotten their start (the share of C averaged {found.from_c:.3g} from "
            f"all C and {found.from_d:.3g} from all D)"
        )
    if found.fault == "few excursions":
        return f"they left their usual share of C, near {found.mean:.2g}, too seldom for a mean"
    if steps < _settling_steps(problem):
        return f"their aspirations had not settled, which takes {_settling_steps(problem):,}"
    return None


def _other_remedies(problem: Problem) -> str:
    methods = "" if problem.has_state else ", or the method exact or weak"
    return f", or a higher mutation rate{methods}"


def _cut_short(plan: Plan, options: Options) -> Abundance:
    note = (
        f"The runs did not mix: they spent their budget of {plan.budget:,} steps on the first few "
        f"mutants, so there is no estimate. Try a larger budget{_other_remedies(plan.problem)}."
    )
    return _withheld(plan.problem, note, None, options)


def _withheld(problem: Problem, note: str, steps: int | None, options: Options) -> Abundance:
    numbers = ("abundance_c", "stderr", "low", "high", "variance", "stderr_variance")
    unknown: dict[str, Any] = dict.fromkeys(numbers, math.nan)
    if options.distribution:
        by_count = (math.nan,) * (problem.graph.size + 1)
        unknown |= {"distribution": by_count, "stderr_distribution": by_count}
    runs = options.runs or RUNS
    return Abundance(
        "simulate", runs=runs, steps=steps, seed=options.seed, notes=(note,), **unknown
    )
