"""A complete graph's flip probabilities at each count of C, without a list of its edges.

There all D are alike, and so are all C. So two nodes stand for the whole population: node 0 for
the D and node 1 for the C. Each has N - 1 links, which lead to those two nodes as often as it has
neighbours of each kind. The engine's own functions do the rest, for any rule and any game.
"""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from aspiration.compiled import inlined, kernel
from aspiration.methods.engine.building import population_of, raise_any_fault
from aspiration.methods.engine.population import (
    Population,
    change_probability,
    record_of,
    refresh_all,
    target_weight,
)
from aspiration.model.problem import Problem
from aspiration.networks.graphs import Graph
from aspiration.numba_extensions import by_reference
from aspiration.numbers import Floats

Integers = NDArray[np.int64]

_COUNTS_AT_ONCE = 256  # between two looks at Ctrl-C
_ROUNDING = 1e-10  # by which the order of a sum may change it


def flips_by_count(problem: Problem, counts: Integers | None = None) -> Floats | None:
    """[count of C, (a given D, a given C)]: the probability that such a node changes in a step.

    The problem must pass `chains.count_is_chain`. The result is None if a user's function is seen
    to depend on the order of the neighbours, for then the count is no chain after all.
    """
    N = problem.graph.size
    counts = np.arange(N + 1) if counts is None else counts
    if problem.is_swapped:
        flips = flips_by_count(problem.swapped(), N - counts)
        return None if flips is None else flips[:, ::-1]
    population, ranks = _two_nodes(problem), np.arange(N - 1)
    flips, payoffs = _in_order(population, problem, counts, ranks)
    if not (problem.rule.is_built_in and problem.game_call.is_built_in):
        for order in (ranks[::-1].copy(), np.random.default_rng(0).permutation(ranks)):
            other_flips, other_payoffs = _in_order(population, problem, counts, order)
            has_same_flips = np.allclose(flips, other_flips, rtol=_ROUNDING, atol=0)
            gaps = np.abs(payoffs - other_payoffs)
            if not has_same_flips or gaps.max() > _ROUNDING * np.abs(payoffs).max():
                return None
    return flips


def _two_nodes(problem: Problem) -> Population:
    """It has a table of records, with a row for each count of C neighbours and each strategy."""
    k = problem.graph.size - 1
    links = csr_array((np.ones(2 * k), np.repeat([1, 0], k), [0, k, 2 * k]), shape=(2, 2))
    pair = Graph(problem.graph.name, f"two nodes of degree {k}", 2, k, k, build=links.copy)
    population = population_of(replace(problem, graph=pair, mutants=1, start=None, nodes=None))
    records = np.repeat(population.records[:1], 2 * (k + 1))
    records["c_neighbours"], records["is_c"] = np.divmod(np.arange(len(records)), 2)
    errors = population.payoff_errors
    if len(errors):
        errors = np.full(len(records), errors.max())
    return population._replace(records=records, payoff_errors=errors, is_tabled=True)


def _in_order(
    population: Population, problem: Problem, counts: Integers, ranks: Integers
) -> tuple[Floats, Floats]:
    """The flip probabilities and all payoffs, if the neighbours of the lowest ranks are the C."""
    # A rule may ask what a node would earn by switching, which is a payoff at the next count.
    nearby = np.unique(np.clip([counts - 1, counts, counts + 1], 0, len(ranks) + 1))
    for given, asks_rule in ((nearby, False), (counts, True)):
        parts = np.array_split(given, 1 + len(given) // _COUNTS_AT_ONCE)
        flips = np.concatenate([_visit(population, part, ranks, asks_rule) for part in parts])
        raise_any_fault(population, problem)
    return flips, population.records["payoff"].copy()


@kernel
def _visit(given: Population, counts: Integers, ranks: Integers, asks_rule: bool) -> Floats:
    """Compute the records at each count or, once they are known, the flip probabilities."""
    population, N = by_reference(given), len(ranks) + 1
    flips = np.zeros((len(counts), 2))
    for row, count in enumerate(counts):
        _arrange(population, count, ranks)
        if not asks_rule:
            refresh_all(population)
            continue
        total = 0.0
        for node in range(2):
            members = count if node else N - count
            if members:
                weight = target_weight(population, np.uint32(node))
                flips[row, node] = weight * change_probability(population, np.uint32(node))
                total += members * weight
        for node in range(0 if population.is_synchronous else 2):
            flips[row, node] /= total
    return flips


@inlined
def _arrange(population: Population, count: Any, ranks: Integers) -> None:
    """Give both nodes their rows and links. If a strategy is absent, both play the other."""
    k = len(ranks)
    for node in range(2):
        strategy = np.int64(count > 0 if node else count > k)
        population.strategies[node] = strategy
        population.rows[node] = 2 * (count - strategy) + strategy
        c_neighbours = record_of(population, node).c_neighbours
        for place in range(k):
            population.partners.neighbours[node * k + place] = ranks[place] < c_neighbours
