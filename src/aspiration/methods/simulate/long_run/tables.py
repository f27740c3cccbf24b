"""Runs of the built-in rules on an unweighted graph, from tables.

All that such a rule sees of a node follows from its degree, its strategy s (1 for C) and its count
n of C neighbours. A node's code is its row of the engine's tabled records: the first row of its
degree + 2 n + s. A step then looks up a few numbers and decides one inequality.

lanes.py uses the same random numbers and the same arithmetic, in the same order, so that a game has
the same digits in both. Change them together.
"""

from enum import IntEnum
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from aspiration.compiled import inlined, kernel
from aspiration.methods.engine.building import links_of, population_of
from aspiration.methods.engine.population import Indices, Links, entries_of
from aspiration.methods.simulate.driver import Flag
from aspiration.methods.simulate.long_run import planning
from aspiration.methods.simulate.long_run.kernels import Runs, first_strategies, note
from aspiration.methods.simulate.randomness import Bits, next_bits, next_fraction, next_index
from aspiration.model import rules
from aspiration.model.problem import Problem
from aspiration.networks.graphs import Graph
from aspiration.networks.specs import load_graph
from aspiration.numbers import Floats

BLOCK = 2**15 - 1  # steps from one random key; lanes count them in 16 bits


class Update(IntEnum):
    """How a step goes."""

    GATED_CONTEST = 0  # if the target is dissatisfied, its neighbours compete for it
    CONTEST = 1  # they always do
    OWN_CONTEST = 2  # and it competes too
    COMPARISON = 3  # it competes with one neighbour, by exp(delta * payoff)
    SWITCH = 4  # if it is dissatisfied, it switches
    BIRTH = 5  # a parent is found by rejection, and replaces a neighbour
    STEEP_BIRTH = 6  # the parent is found in a sum tree, where too many would be rejected


_UPDATES = {
    rules.ASPIRATION: Update.GATED_CONTEST,
    rules.DEATH_BIRTH: Update.CONTEST,
    rules.IMITATION: Update.OWN_CONTEST,
    rules.PAIRWISE: Update.COMPARISON,
    rules.PURE_ASPIRATION: Update.SWITCH,
    rules.BIRTH_DEATH: Update.BIRTH,
}


class Tables(NamedTuple):
    update: int
    mutation: float
    can_absorb: bool
    claims: NDArray[Any]  # by code: the fitness, or what stands for it in a comparison
    gates: NDArray[Any]  # by code: the probability to reconsider, or to be accepted as a parent
    first_codes: Indices  # each node's code as a D among D; one entry if all nodes are alike


def tables_of(problem: Problem) -> Tables:
    """In single precision if the problem fits a lane, so that it has the same digits alone."""
    update = Update.STEEP_BIRTH if planning.has_steep_births(problem) else _UPDATES[problem.rule]
    records, first_codes = _records_of(problem)
    lowest, highest = problem.payoff_range
    payoffs = np.clip(records["payoff"], lowest, highest)  # rounding must not take a fitness to 0
    log_claims = planning.log_claims(problem, payoffs)
    gates = np.array(records["dissatisfaction"] if problem.distributions else np.ones(len(payoffs)))
    if update == Update.BIRTH:
        gates = np.exp(log_claims - log_claims.max())
    elif update != Update.SWITCH:  # among its own kind, a node has no other strategy to copy
        gates[records["c_neighbours"] == records["is_c"] * records["degree"]] = 0
    claims = np.exp(log_claims - (log_claims.max() + log_claims.min()) / 2)
    numbers = np.array([claims, gates], np.float32 if planning.fits_lanes(problem) else float)
    can_absorb = planning.can_absorb(problem)
    return Tables(int(update), problem.mutation, can_absorb, numbers[0], numbers[1], first_codes)


def _records_of(problem: Problem) -> tuple[Any, Indices]:
    """The engine's payoffs and dissatisfactions, and `first_codes`.

    The engine is given a rule that needs no fitness, since claims have a wider range than it has.
    """
    degree = problem.graph.degree
    graph = _smallest_regular_graph(degree) if degree else problem.graph
    rule = rules.PURE_ASPIRATION if problem.distributions else rules.PAIRWISE
    model = (problem.game, problem.delta, problem.alpha_c, problem.alpha_d, rule)
    population = population_of(Problem(graph, *model, aggregation=problem.aggregation))
    return population.records, population.rows[:1] if degree else population.rows


@cache
def _smallest_regular_graph(degree: int) -> Graph:
    return load_graph(f"complete:{degree + 1}")


def starting_codes(problem: Problem, tables: Tables, runs: Runs) -> Indices:
    """[run, node]."""
    strategies = first_strategies(problem, runs)
    c_neighbours = (problem.graph.adjacency @ strategies.T).T
    codes = tables.first_codes + 2 * c_neighbours + strategies
    return np.ascontiguousarray(codes, dtype=np.uint32)


def run_from_tables(problem: Problem, tables: Tables, runs: Runs) -> None:
    tree = np.empty(2 * problem.graph.size if tables.update == Update.STEEP_BIRTH else 0)
    codes = starting_codes(problem, tables, runs)
    _table_runs(tables, links_of(problem.graph.adjacency), codes, tree, runs)
    runs.events[:] = runs.marks[-1]


@kernel
def _table_runs(tables: Tables, edges: Links, starts: Indices, tree: Floats, runs: Runs) -> None:
    N = starts.shape[1]
    for run in range(len(starts)):
        codes, count, area, taken = starts[run], runs.counts[0, run, 0], 0, 0
        _plant(tree, tables, codes)
        for mark in range(len(runs.marks)):
            while taken < runs.marks[mark]:
                steps, change, gain = runs.marks[mark] - taken, 0, 0
                if not (runs.stop[0] or (tables.can_absorb and (count == 0 or count == N))):
                    steps, key = min(steps, BLOCK), block_key(runs.seeds[run], taken)
                    change, gain = _block(tables, edges, codes, tree, key, steps, runs.stop)
                taken, area, count = taken + steps, area + steps * count + gain, count + change
            note(runs, run, mark, count, area, codes)


@inlined
def block_key(seed: Bits, taken: int) -> Bits:
    """The first random state of the block that begins after so many steps."""
    return next_bits(next_bits(seed)[1] ^ next_bits(np.uint64(taken))[1])[1]


@inlined
def _block(
    tables: Tables, edges: Links, codes: Indices, tree: Floats, state: Bits, steps: int, stop: Flag
) -> tuple[int, int]:
    """What these steps add to the count of C, and to its sum over them."""
    total_change = area = 0
    for left in range(steps, 0, -1):
        if tables.update == Update.BIRTH or tables.update == Update.STEEP_BIRTH:
            state, target, changes = _birth(tables, edges, codes, tree, state)
        else:
            state, target, changes = _revision(tables, edges, codes, state)
        if changes:
            change = -1 if codes[target] & 1 else 1
            codes[target] += change
            for entry in entries_of(edges, target):
                codes[edges.neighbours[entry]] += 2 * change
            if len(tree):
                _reweigh(tables, edges, codes, tree, target)
            total_change += change
            area += change * left
            if stop[0]:  # a hub can make a block long
                break
    return total_change, area


@inlined
def _revision(tables: Tables, edges: Links, codes: Indices, state: Bits) -> tuple[Bits, Any, bool]:
    """A uniform target, and whether it changes."""
    state, index, fraction = next_index(state, len(codes))
    target = np.uint64(index)
    code, claims, partner = codes[target], tables.claims, target
    if tables.update == Update.COMPARISON:
        state, partner, _ = _next_neighbour(edges, target, state)
    if fraction < tables.mutation:
        return state, target, (fraction < tables.mutation / 2) != (code & 1)
    u = claims.dtype.type(without_mutation(fraction, tables.mutation))
    if tables.update == Update.COMPARISON:
        other = codes[partner]
        wins = u * (claims[code] + claims[other]) < claims[other]
        return state, target, wins & ((code ^ other) & 1 == 1)
    if u >= tables.gates[code]:
        return state, target, False
    if tables.update == Update.SWITCH:
        return state, target, True
    opposed = total = zero = claims.dtype.type(0)
    if tables.update == Update.OWN_CONTEST:
        total = claims[code]
    for entry in entries_of(edges, target):
        other = codes[edges.neighbours[entry]]
        claim = claims[other]
        total += claim
        opposed += claim if (code ^ other) & 1 else zero
    return state, target, u * total < tables.gates[code] * opposed


@inlined
def _birth(
    tables: Tables, edges: Links, codes: Indices, tree: Floats, state: Bits
) -> tuple[Bits, Any, bool]:
    """The target of a parent that is drawn by fitness, and whether it changes."""
    is_accepted = False
    while not is_accepted:
        if len(tree):
            state, u = next_fraction(state)
            index, is_accepted = _node_at(tree, u), True
        else:
            state, index, u = next_index(state, len(codes))
            is_accepted = tables.gates.dtype.type(u) < tables.gates[codes[np.uint64(index)]]
        parent = np.uint64(index)
        state, target, fraction = _next_neighbour(edges, parent, state)
    if fraction < tables.mutation:
        return state, target, (fraction < tables.mutation / 2) != (codes[target] & 1)
    return state, target, (codes[parent] ^ codes[target]) & 1 == 1


@inlined
def _next_neighbour(edges: Links, node: Any, state: Bits) -> tuple[Bits, Any, float]:
    first = edges.starts[node]
    state, place, fraction = next_index(state, edges.starts[node + np.uint64(1)] - first)
    return state, np.uint64(edges.neighbours[first + np.uint64(place)]), fraction


@inlined
def without_mutation(fraction: float, mutation: float) -> float:
    """A uniform fraction, from one that is known to be at least the mutation rate."""
    return (fraction - mutation) * (1 / (1 - mutation))


# A sum tree draws a parent in log N steps, however uneven the claims. Entry N + i is the claim of
# node i, and entry j from 1 to N - 1 is the sum of the entries 2 j and 2 j + 1.


@inlined
def _plant(tree: Floats, tables: Tables, codes: Indices) -> None:
    N = len(tree) // 2
    for node in range(N):
        tree[N + node] = tables.claims[codes[node]]
    for entry in range(N - 1, 0, -1):
        tree[entry] = tree[2 * entry] + tree[2 * entry + 1]


@inlined
def _reweigh(tables: Tables, edges: Links, codes: Indices, tree: Floats, changed: Any) -> None:
    _set_claim(tree, changed, tables.claims[codes[changed]])
    for entry in entries_of(edges, changed):
        _set_claim(tree, edges.neighbours[entry], tables.claims[codes[edges.neighbours[entry]]])


@inlined
def _set_claim(tree: Floats, node: Any, claim: float) -> None:
    """Sums are always made afresh, so no rounding builds up."""
    entry = len(tree) // 2 + np.int64(node)
    tree[entry] = claim
    while entry > 1:
        claim += tree[entry ^ 1]
        entry >>= 1
        tree[entry] = claim


@inlined
def _node_at(tree: Floats, fraction: float) -> int:
    """The node that a uniform fraction picks."""
    N, entry, point, passed = len(tree) // 2, 1, fraction * tree[1], 0.0
    while entry < N:
        end_of_left = passed + tree[2 * entry]
        goes_right = point >= end_of_left
        passed = end_of_left if goes_right else passed
        entry = 2 * entry + goes_right
    return entry - N
