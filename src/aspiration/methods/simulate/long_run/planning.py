"""Which runs to make, and which kernel makes them. Nothing here loads the compiler.

The engine's kernel takes every model. The others were written for the built-in rules and games of
two players, and declare what they support.
"""

import math
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from aspiration.errors import InputError
from aspiration.methods import engine
from aspiration.methods.options import Options
from aspiration.methods.simulate.driver import next_amount
from aspiration.methods.support import ANY, Support
from aspiration.methods.tuned.copying import COPYING_RULES
from aspiration.model.payoffs import AVERAGE, EXPONENTIAL, LINEAR, SUM
from aspiration.model.problem import NO_GAME, Problem
from aspiration.model.rules import BIRTH_DEATH, PAIRWISE, PURE_ASPIRATION
from aspiration.numbers import Floats

Integers = NDArray[np.int64]
Kernel = Literal["engine", "well-mixed", "tables"]

_CHOICES: dict[str, Any] = {
    "rule": (*COPYING_RULES, PURE_ASPIRATION),
    "aggregation": (AVERAGE, SUM),
    "fitness": (LINEAR, EXPONENTIAL),
    "mutants": ANY,
    "start": ANY,
    "mutation": ANY,
}
WELL_MIXED = Support("the long run of a well-mixed population", _CHOICES)
TABLES = Support("the long run from tables", _CHOICES)
LANES = Support("the long run in vector lanes", _CHOICES)

_MOST_LANE_DEGREE = 8  # the work in lanes grows with its square
# Of the log claims: sums of claims, and their products with a random number, stay in range.
_WIDEST_SPAN, _WIDEST_LANE_SPAN = 1200.0, 140.0
_MOST_REJECTIONS = 64.0  # of parents, for each step


@dataclass(frozen=True)
class Plan:
    """Some runs of one problem."""

    problem: Problem
    kernel: Kernel
    purpose: str  # with the problem's stream and a run's number, it names the run's random numbers
    runs: range
    marks: Integers  # the ascending counts of steps, from 0, at which a run is recorded
    first_counts: tuple[int, ...] = ()  # of C, which the runs take in turn; or the problem's start
    needs_areas: bool = False
    frame_marks: tuple[int, ...] = ()  # those at which every node's strategy is wanted
    budget: int = 2**62  # the steps that a run may make one by one


def kernel_for(problem: Problem, *, follows_nodes: bool = False) -> Kernel:
    if problem.graph.is_complete and WELL_MIXED.covers(problem) and not follows_nodes:
        return "well-mixed"
    if TABLES.covers(problem) and not problem.graph.is_weighted and _span(problem) <= _WIDEST_SPAN:
        return "tables"
    return "engine"


def fits_lanes(problem: Problem) -> bool:
    """Whether a problem that has tables can share a vector with other games."""
    is_sparse = problem.graph.degree is not None and problem.graph.degree <= _MOST_LANE_DEGREE
    is_gentle = _span(problem) <= _WIDEST_LANE_SPAN and not has_steep_births(problem)
    return is_sparse and is_gentle and LANES.covers(problem)


def log_claims(problem: Problem, payoffs: Floats) -> Floats:
    """A node's claim is its fitness, or what stands for that in a pairwise comparison."""
    if problem.rule.uses_fitness:
        return np.asarray(problem.fitness.logarithm(problem.delta * payoffs))
    return problem.delta * payoffs if problem.rule == PAIRWISE else np.zeros_like(payoffs)


def _span(problem: Problem) -> float:
    return float(np.ptp(log_claims(problem, np.array(problem.payoff_range))))


def has_steep_births(problem: Problem) -> bool:
    """Whether the highest fitness may be too far above the mean to find parents by rejection."""
    if problem.rule != BIRTH_DEATH:
        return False
    lowest, highest = problem.payoff_range
    if degree := problem.graph.degree:  # the mean payoff is a mean over edges; fitness is convex
        R, S, T, P = problem.matrix.payoffs
        lowest = min(R, P, (S + T) / 2) * problem.aggregation.scale(degree)
    return bool(np.ptp(log_claims(problem, np.array([lowest, highest]))) > np.log(_MOST_REJECTIONS))


def can_absorb(problem: Problem) -> bool:
    """Whether it is known that a strategy which holds every node keeps them."""
    return problem.mutation == 0 and problem.rule.only_copies


def stream_of(problem: Problem) -> str:
    """Problems with the same text use the same random numbers, so that they can share lanes."""
    return (replace(problem, game=NO_GAME) if LANES.covers(problem) else problem).identity


def updates_in_step(problem: Problem) -> int:
    return problem.graph.size if problem.is_synchronous else 1


def steps_in_sweep(problem: Problem) -> int:
    return 1 if problem.is_synchronous else problem.graph.size


def most_steps(problem: Problem) -> int:
    """Kernels add up the count of C over the steps, in 64 bits."""
    return 2**62 // problem.graph.size


def steps_asked(problem: Problem, options: Options) -> int | None:
    """The length of each run, if it was given as steps or as sweeps."""
    if options.sweeps is None:
        return options.steps
    steps = round(min(options.sweeps, 2.0**63) * steps_in_sweep(problem))
    if steps < 1:
        raise InputError(f"{options.sweeps:g} sweeps of {problem.graph.name} are less than a step")
    return steps


def evenly_spaced(steps: int, intervals: int) -> Integers:
    """Distinct counts of steps, from 0 to `steps`."""
    places, (whole, rest) = np.arange(intervals + 1), divmod(steps, intervals)
    return np.unique(places * whole + places * rest // intervals)


def growth(excess_error: float) -> int:
    """The factor on the work that should remove it: a power of 2, so games keep sharing lanes."""
    return 1 << math.ceil(math.log2(next_amount(1, excess_error)))


def check_runs(problem: Problem, options: Options, kernel: Kernel) -> None:
    """Refuse runs that the kernel cannot make."""
    steps = steps_asked(problem, options) or 0
    if steps > most_steps(problem):
        raise InputError(f"on {problem.graph.name} steps can be at most {most_steps(problem):.2g}")
    if options.budget is not None and steps > options.budget:
        raise InputError(
            f"{steps:,} steps exceed the budget of {options.budget:,}; raise it or leave it out"
        )
    if kernel == "engine":
        engine.check(problem)
    elif kernel == "tables":
        problem.graph.check_listable()
