"""The exact slope of rho at delta = 0, at finite N, and the thresholds that follow from it."""

import math

from aspiration.errors import InputError
from aspiration.methods.options import Options
from aspiration.methods.results import Fixation, Side, Threshold, from_sides, probability
from aspiration.methods.weak.closed_forms import has_closed_form, regular_moments
from aspiration.methods.weak.moments import Moments, is_additive
from aspiration.model.graphs import Graph
from aspiration.model.laws import Law
from aspiration.model.numbers import real
from aspiration.model.problem import Problem
from aspiration.model.rules import Rule

MOST_NODES_FOR_PAIRS = 6000
MOST_NODES_FOR_TRIPLES = 300
_SMALL_EFFECT = 0.1  # N delta slope; the second order is about a third of its square


def check(problem: Problem, options: Options) -> None:
    if options.times:
        raise InputError("the method weak gives no times; use exact or simulate")
    if problem.mutants != 1:
        raise InputError("the method weak starts from one mutant; use exact, pair or simulate")
    _check_size(problem.graph, triples=not is_additive(problem.game))


def check_threshold(graph: Graph) -> None:
    _check_size(graph, triples=False)


def solve(problem: Problem, options: Options) -> Fixation:
    check(problem, options)
    N = problem.graph.size
    moments = _moments(problem.graph, problem.rule, triples=not is_additive(problem.game))
    slopes = [
        moments.slope(side.game, side.aspiration_gap) for side in (problem, problem.swapped())
    ]

    def first_order(slope: float) -> Side:
        rho = 1 / N + problem.delta * slope
        return probability(rho if 0 <= rho <= 1 else math.nan) | {"slope": slope + 0.0}

    notes: tuple[str, ...] = ()
    if N * problem.delta * max(map(abs, slopes)) > _SMALL_EFFECT:
        notes = (
            "The slopes are exact, but delta is too large for rho = 1/N + delta * slope to be "
            "close; it is left out where it is no probability.",
        )
    return from_sides("weak", first_order(slopes[0]), first_order(slopes[1]), notes)


def threshold(graph: Graph, rule: Rule, alpha_c: Law, alpha_d: Law, cost: float) -> Threshold:
    """In the donation game the slope of rho_C is b * neighbours - c * own + gap * unrest."""
    if not real(cost, "the cost") > 0:
        raise InputError(f"the cost must be positive, not {cost:g}")
    check_threshold(graph)
    moments = _moments(graph, rule, triples=False)
    own, neighbours = moments.own, moments.neighbours
    zero = moments.uncertainty
    if abs(neighbours) <= zero:
        neighbours = 0.0
    sigma = (own + neighbours) / (own - neighbours) if abs(own - neighbours) > zero else None
    burden = own - (alpha_d.mean - alpha_c.mean) * moments.unrest / cost
    if neighbours == 0:
        return Threshold(sigma, None, "always" if burden < -zero - 1e-15 * abs(own) else "never")
    return Threshold(sigma, burden / neighbours + 0.0, "above" if neighbours > 0 else "below")


def _check_size(graph: Graph, triples: bool) -> None:
    if has_closed_form(graph, triples):
        return
    limit = MOST_NODES_FOR_TRIPLES if triples else MOST_NODES_FOR_PAIRS
    if graph.size > limit:
        case = "for a game with R - S != T - P" if triples else "on an irregular or weighted graph"
        raise InputError(
            f"the method weak takes at most {limit} nodes {case}, and {graph.name} has "
            f"{graph.size}; use simulate"
        )


def _moments(graph: Graph, rule: Rule, triples: bool) -> Moments:
    if has_closed_form(graph, triples):
        return regular_moments(graph, rule)
    from threadpoolctl import threadpool_limits

    from aspiration.methods.weak.walks import walk_moments  # closed forms need no scipy

    # With one BLAS thread, sums have one order and results the same digits on any count of cores.
    with threadpool_limits(1, user_api="blas"):
        return walk_moments(graph, rule, triples)
