"""Weak selection: the exact slope of rho at delta = 0, at finite N.

A slope is a sum, over the neutral process, of what selection changes in one step. There are two
ways to it. `copying` serves the built-in rules on large graphs, by following two or three lineages
back in time. `states` serves any model on small graphs. `abundance` and `thresholds` use the same
two, and docs/theory/weak-selection.md derives them.
"""

import math
from dataclasses import replace

from aspiration.errors import InputError
from aspiration.methods.options import Options
from aspiration.methods.results import Fixation, NodeFixation, Side, from_sides, probability
from aspiration.methods.simulate import threshold as sampled
from aspiration.methods.weak import copying, states
from aspiration.methods.weak.linear_payoffs import synergy_of
from aspiration.model.problem import Problem

MOST_NODES_BY_NODE = 10**6  # each has an answer of its own in memory
SMALL_EFFECT = 0.1  # relative to the neutral value; the second order is about a third of its square


def check(problem: Problem, options: Options) -> None:
    if options.times:
        raise InputError("the method weak gives no times; use exact or simulate")
    if options.by_node and problem.graph.size > MOST_NODES_BY_NODE:
        raise InputError(
            f"the method weak answers by node for at most {MOST_NODES_BY_NODE:,} nodes, and "
            f"{problem.graph.name} has {problem.graph.size:,}; choose one node as the start"
        )
    if is_sampled(problem, options):
        problem.graph.check_listable()
    elif limit := copying.limit_passed(problem, by_node=options.by_node):
        states.check(problem, limit, "use simulate")


def is_sampled(problem: Problem, options: Options) -> bool:
    if options.by_node or not sampled.SUPPORT.covers(problem) or synergy_of(problem):
        return False
    return copying.limit_passed(problem) is not None


def solve(problem: Problem, options: Options) -> Fixation:
    check(problem, options)
    if is_sampled(problem, options):
        return _solve_by_sampling(problem, options)
    route = states if copying.limit_passed(problem, by_node=options.by_node) else copying
    rows = route.fixation(problem, options)
    whole = _first_order(problem, *rows.mean(axis=0).tolist())
    if not options.by_node:
        return whole
    by_node = tuple(
        NodeFixation(**vars(_first_order(problem, *row)), node=node)
        for node, row in zip(problem.graph.nodes, rows.tolist(), strict=True)
    )
    notes = whole.notes
    if not notes and (count := sum(bool(each.notes) for each in by_node)):
        notes = (
            f"The slopes are exact, but on {count:,} of the nodes delta is too large for the "
            "first-order rho to be close; it is left out where it is no probability.",
        )
    return replace(whole, by_node=by_node, notes=notes)


def _solve_by_sampling(problem: Problem, options: Options) -> Fixation:
    slope, stderr, sample = sampled.sampled_slope(problem, options)
    neutral = problem.mutants / problem.graph.size
    errors = {"stderr_slope": stderr, "stderr": problem.delta * stderr, "runs": sample.pairs}
    notes = ["The graph is too large for exact slopes, so they are sampled by random walks."]
    if is_large_effect(problem, neutral, slope):
        notes.append(
            "Delta is too large for the first-order rho to be close, and its error is that of the "
            "slope alone; it is left out where it is no probability."
        )
    # In an additive game what one strategy gains, the other loses.
    c, d = ({**_side(problem, neutral, each), **errors} for each in (slope, -slope))
    return from_sides("weak", c, d, tuple(notes), sample.seed)


def _first_order(
    problem: Problem, neutral_c: float, neutral_d: float, slope_c: float, slope_d: float
) -> Fixation:
    c, d = (problem, neutral_c, slope_c), (problem, neutral_d, slope_d)
    notes: tuple[str, ...] = ()
    if is_large_effect(*c) or is_large_effect(*d):
        base = f"{neutral_c:.3g}" if math.isclose(neutral_c, neutral_d) else "its neutral value"
        notes = (
            "The slopes are exact, but delta is too large for rho = "
            f"{'1/N' if math.isclose(neutral_c * problem.graph.size, 1) else base} + delta * slope "
            "to be close; it is left out where it is no probability.",
        )
    return from_sides("weak", _side(*c), _side(*d), notes)


def _side(problem: Problem, neutral: float, slope: float) -> Side:
    return probability(to_first_order(problem, neutral, slope)) | {"slope": slope + 0.0}


def to_first_order(problem: Problem, neutral: float, slope: float) -> float:
    value = neutral + problem.delta * slope
    return value if 0 <= value <= 1 else math.nan


def is_large_effect(problem: Problem, neutral: float, slope: float) -> bool:
    return problem.delta * abs(slope) > SMALL_EFFECT * min(neutral, 1 - neutral)
