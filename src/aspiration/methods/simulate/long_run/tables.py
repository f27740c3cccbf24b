"""The built-in rules on an unweighted graph, as tables.

All that such a rule sees of a node follows from its degree, its strategy s (1 for C) and its count
n of C neighbours. A node's code, the first code of its degree + 2 n + s, indexes the tables.
"""

from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from aspiration.methods.support import ANY, Support
from aspiration.model import rules
from aspiration.model.payoffs import AVERAGE, EXPONENTIAL, LINEAR, SUM
from aspiration.model.problem import Problem
from aspiration.networks.graphs import Graph
from aspiration.numbers import Floats


class Update(IntEnum):
    """How a step goes."""

    GATED_CONTEST = 0  # if the target is dissatisfied, its neighbours compete for it
    CONTEST = 1  # they always do
    OWN_CONTEST = 2  # and it competes too
    COMPARISON = 3  # it competes with one neighbour, by exp(delta * payoff)
    SWITCH = 4  # if it is dissatisfied, it switches
    BIRTH = 5  # a parent is found by rejection, and replaces a neighbour
    STEEP_BIRTH = 6  # the parent is found in a sum tree, where too many would be rejected


UPDATES = {
    rules.ASPIRATION: Update.GATED_CONTEST,
    rules.DEATH_BIRTH: Update.CONTEST,
    rules.IMITATION: Update.OWN_CONTEST,
    rules.PAIRWISE: Update.COMPARISON,
    rules.PURE_ASPIRATION: Update.SWITCH,
    rules.BIRTH_DEATH: Update.BIRTH,
}
CHOICES: dict[str, Any] = {
    "rule": tuple(UPDATES),
    "aggregation": (AVERAGE, SUM),
    "fitness": (LINEAR, EXPONENTIAL),
    "mutants": ANY,
    "start": ANY,
    "mutation": ANY,
}
TABLES = Support("the long run from tables", CHOICES)
LANES = Support("the long run in vector lanes", CHOICES)

LANE_COUNT = 64
MOST_LANE_DEGREE = 8  # the work in lanes grows with its square
BLOCK = 2**15 - 1  # steps from one random key; lanes count them in 16 bits

# Of the log claims: sums of claims, and their products with a random number, stay in range.
_WIDEST_SPAN, _WIDEST_LANE_SPAN = 1200.0, 140.0
_MOST_REJECTIONS = 64.0  # of parents, for each step


class Tables(NamedTuple):
    update: int
    mutation: float
    can_absorb: bool
    claims: NDArray[Any]  # by code: the fitness, or what stands for it in a comparison
    gates: NDArray[
        Any
    ]  # by code: the probability that a target reconsiders, or a parent is accepted


def has_tables(problem: Problem) -> bool:
    is_covered = TABLES.covers(problem) and not problem.graph.is_weighted
    return is_covered and _span(problem) <= _WIDEST_SPAN


def update_of(problem: Problem) -> Update:
    update = UPDATES[problem.rule]
    is_steep = update == Update.BIRTH and _log_rejections(problem) > np.log(_MOST_REJECTIONS)
    return Update.STEEP_BIRTH if is_steep else update


def fits_lanes(problem: Problem) -> bool:
    """Whether a problem that has tables can take a lane."""
    is_sparse = problem.graph.degree is not None and problem.graph.degree <= MOST_LANE_DEGREE
    is_gentle = _span(problem) <= _WIDEST_LANE_SPAN and update_of(problem) != Update.STEEP_BIRTH
    return is_sparse and is_gentle and LANES.covers(problem)


def can_absorb(problem: Problem) -> bool:
    """Whether a strategy that holds every node keeps them."""
    return problem.mutation == 0 and problem.rule != rules.PURE_ASPIRATION


def first_codes(graph: Graph) -> NDArray[np.int32]:
    """For each node, the code that it has as a D among D."""
    degrees, kinds = np.unique(np.diff(graph.adjacency.indptr), return_inverse=True)
    sizes = 2 * (degrees + 1)
    return np.asarray(np.cumsum(sizes) - sizes, dtype=np.int32)[kinds]


def tables_of(problem: Problem) -> Tables:
    """In single precision if the problem fits a lane, so that it has the same digits alone."""
    graph, update = problem.graph, update_of(problem)
    degrees = [graph.degree] if graph.degree else np.unique(np.diff(graph.adjacency.indptr))
    k = np.repeat(degrees, 2 * (np.array(degrees) + 1)).astype(float)
    n, is_c = np.divmod(np.concatenate([np.arange(2 * degree + 2) for degree in degrees]), 2)
    R, S, T, P = problem.matrix.payoffs
    payoffs = np.where(is_c, n * R + (k - n) * S, n * T + (k - n) * P) / k
    lowest, highest = problem.payoff_range  # rounding must not take a fitness to 0
    payoffs = np.clip(payoffs * problem.aggregation.scale(k), lowest, highest)

    log_claims = _log_claims(problem, payoffs)
    gates = np.ones(len(k))
    for strategy, distribution in zip((1, 0), problem.distributions, strict=False):
        own = is_c == strategy
        gates[own] = np.exp(distribution.log_update_probability(problem.delta, payoffs[own]))
    if update == Update.BIRTH:
        gates = np.exp(log_claims - log_claims.max())
    elif update != Update.SWITCH:
        gates[n == is_c * k] = 0  # there is no other strategy to copy
    dtype = np.float32 if fits_lanes(problem) else np.float64
    claims = np.exp(log_claims - (log_claims.max() + log_claims.min()) / 2).astype(dtype)
    return Tables(int(update), problem.mutation, can_absorb(problem), claims, gates.astype(dtype))


def _log_claims(problem: Problem, payoffs: Floats) -> Floats:
    if problem.rule.uses_fitness:
        return np.asarray(problem.fitness.logarithm(problem.delta * payoffs))
    return problem.delta * payoffs if problem.rule == rules.PAIRWISE else np.zeros_like(payoffs)


def _span(problem: Problem) -> float:
    return float(np.ptp(_log_claims(problem, np.array(problem.payoff_range))))


def _log_rejections(problem: Problem) -> float:
    """A bound on the highest fitness over the mean one."""
    lowest, highest = problem.payoff_range
    if degree := problem.graph.degree:  # the mean payoff is a mean over edges; fitness is convex
        R, S, T, P = problem.matrix.payoffs
        lowest = min(R, P, (S + T) / 2) * problem.aggregation.scale(degree)
    return float(np.ptp(_log_claims(problem, np.array([lowest, highest]))))
