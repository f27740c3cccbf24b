"""The exact slope of rho at delta = 0, at finite N. On the largest graphs it is sampled."""

import math
from dataclasses import replace

from aspiration.errors import InputError
from aspiration.methods.options import Options
from aspiration.methods.results import Fixation, NodeFixation, Side, from_sides, probability
from aspiration.methods.simulate import threshold as sampled
from aspiration.methods.weak.moments import synergy_of
from aspiration.methods.weak.reach import COALESCENCE, check_pairs, check_triples, reaches_pairs
from aspiration.methods.weak.slopes import neutral_by_node, slopes_by_node, slopes_of
from aspiration.model.problem import Problem

MOST_NODES_BY_NODE = 10**6  # each has an answer of its own in memory
SMALL_EFFECT = 0.1  # relative to the neutral value; the second order is about a third of its square


def check(problem: Problem, options: Options) -> None:
    if options.times:
        raise InputError("the method weak gives no times; use exact or simulate")
    COALESCENCE.require(problem, "use exact or simulate")
    if options.by_node and problem.graph.size > MOST_NODES_BY_NODE:
        raise InputError(
            f"the method weak answers by node for at most {MOST_NODES_BY_NODE:,} nodes, and "
            f"{problem.graph.name} has {problem.graph.size:,}; choose one node as the start"
        )
    if synergy_of(problem.matrix):
        check_triples(problem, "use simulate")
    if is_sampled(problem, options):
        problem.graph.check_listable()
    else:
        check_pairs(problem, "use simulate", options.by_node)


def solve(problem: Problem, options: Options) -> Fixation:
    check(problem, options)
    if is_sampled(problem, options):
        slope, stderr, sample = sampled.sampled_slope(problem, options)
        answer = _first_order(problem, problem.mutants / problem.graph.size, slope, -slope)
        note = "The graph is too large for exact slopes, so they are sampled by random walks."
        return replace(
            answer,
            stderr_slope_c=stderr,
            stderr_slope_d=stderr,
            notes=(note,),
            seed=sample.seed,
            stderr_c=problem.delta * stderr,
            stderr_d=problem.delta * stderr,
            runs_c=sample.pairs,
            runs_d=sample.pairs,
        )
    if options.by_node:
        return _solve_by_node(problem, options)
    neutral = problem.mutants / problem.graph.size
    if problem.start:
        neutral = float(neutral_by_node(problem)[list(problem.start.nodes)].sum())
    return _first_order(problem, neutral, *slopes_of(problem, options))


def is_sampled(problem: Problem, options: Options) -> bool:
    if options.by_node or not sampled.SUPPORT.covers(problem):
        return False
    return not synergy_of(problem.matrix) and not reaches_pairs(problem)


def _solve_by_node(problem: Problem, options: Options) -> Fixation:
    slopes_c, slopes_d = slopes_by_node(problem, options)
    rows = zip(problem.graph.nodes, neutral_by_node(problem), slopes_c, slopes_d, strict=True)
    by_node = tuple(
        NodeFixation(**vars(_first_order(problem, *map(float, numbers))), node=node)
        for node, *numbers in rows
    )
    N = problem.graph.size
    uniform = _first_order(problem, 1 / N, float(slopes_c.mean()), float(slopes_d.mean()))
    notes = uniform.notes
    if not notes and (count := sum(bool(each.notes) for each in by_node)):
        notes = (
            f"The slopes are exact, but on {count:,} of the nodes delta is too large for the "
            "first-order rho to be close; it is left out where it is no probability.",
        )
    return replace(uniform, by_node=by_node, notes=notes)


def _first_order(problem: Problem, neutral: float, slope_c: float, slope_d: float) -> Fixation:
    def side(slope: float) -> Side:
        rho = neutral + problem.delta * slope
        return probability(rho if 0 <= rho <= 1 else math.nan) | {"slope": slope + 0.0}

    notes: tuple[str, ...] = ()
    if problem.delta * max(abs(slope_c), abs(slope_d)) > SMALL_EFFECT * min(neutral, 1 - neutral):
        base = "1/N" if neutral == 1 / problem.graph.size else f"{neutral:.3g}"
        notes = (
            f"The slopes are exact, but delta is too large for rho = {base} + delta * slope to be "
            "close; it is left out where it is no probability.",
        )
    return from_sides("weak", side(slope_c), side(slope_d), notes)
