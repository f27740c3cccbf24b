"""Runs of one game on an unweighted graph, from the tables of tables.py.

lane_kernel.py uses the same random numbers and the same arithmetic, in the same order, so that a
game has the same digits in both. Change them together.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from aspiration.compiled import inlined, kernel
from aspiration.methods.simulate.driver import Flag
from aspiration.methods.simulate.long_run.ensemble import Ensemble, first_strategies
from aspiration.methods.simulate.long_run.sum_tree import add_up, node_at, set_weight
from aspiration.methods.simulate.long_run.tables import (
    BLOCK,
    Tables,
    Update,
    first_codes,
    tables_of,
)
from aspiration.methods.simulate.randomness import Bits, next_bits, next_fraction, next_index
from aspiration.model.problem import Problem
from aspiration.networks.graphs import Graph
from aspiration.numbers import Floats

Codes = NDArray[np.uint32]


class Edges(NamedTuple):
    """Unsigned, which spares numba a test for a negative index."""

    starts: NDArray[np.uint32]
    neighbours: NDArray[np.uint32]

    @classmethod
    def of(cls, graph: Graph) -> "Edges":
        adjacency = graph.adjacency
        return cls(adjacency.indptr.astype(np.uint32), adjacency.indices.astype(np.uint32))


class TableSimulator:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.tables, self.edges = problem, tables_of(problem), Edges.of(problem.graph)

    def begin(self, ensemble: Ensemble) -> Codes:
        return starting_codes(self.problem, ensemble)

    def advance(self, populations: Codes, ensemble: Ensemble, steps: int) -> None:
        has_tree = self.tables.update == Update.STEEP_BIRTH
        tree = np.empty(2 * self.problem.graph.size if has_tree else 0)
        _advance(self.tables, self.edges, populations, tree, ensemble, steps)

    def strategies(self, populations: Codes) -> NDArray[np.uint8]:
        return (populations & 1).astype(np.uint8)


def starting_codes(problem: Problem, ensemble: Ensemble) -> Codes:
    """[run, node]."""
    strategies = first_strategies(problem, ensemble)
    c_neighbours = (problem.graph.adjacency @ strategies.T).T
    codes = first_codes(problem.graph) + 2 * c_neighbours + strategies
    return np.ascontiguousarray(codes, dtype=np.uint32)


@kernel
def _advance(
    tables: Tables, edges: Edges, codes: Codes, tree: Floats, ensemble: Ensemble, steps: int
) -> None:
    runs, N = codes.shape
    for run in range(runs):
        if len(tree):
            for node in range(N):
                tree[N + node] = tables.claims[codes[run, node]]
            add_up(tree)
        for done in range(0, steps, BLOCK):
            count = ensemble.counts[run, 0]
            if ensemble.stop[0] or (tables.can_absorb and (count == 0 or count == N)):
                ensemble.areas[run, 0] += (steps - done) * count
                break
            ensemble.states[run], key = next_bits(ensemble.states[run])
            length = min(BLOCK, steps - done)
            change, area = _block(tables, edges, codes[run], tree, key, length, ensemble.stop)
            ensemble.areas[run, 0] += length * count + area
            ensemble.counts[run, 0] += change
        ensemble.allowances[run] -= steps


@inlined
def _block(
    tables: Tables, edges: Edges, codes: Codes, tree: Floats, state: Bits, steps: int, stop: Flag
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
            for entry in range(edges.starts[target], edges.starts[target + np.uint64(1)]):
                codes[edges.neighbours[entry]] += 2 * change
            if len(tree):
                _reweigh(tables, edges, codes, tree, target)
            total_change += change
            area += change * left
            if stop[0]:  # a hub can make a block long
                break
    return total_change, area


@inlined
def _revision(tables: Tables, edges: Edges, codes: Codes, state: Bits) -> tuple[Bits, Any, bool]:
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
    for entry in range(edges.starts[target], edges.starts[target + np.uint64(1)]):
        other = codes[edges.neighbours[entry]]
        claim = claims[other]
        total += claim
        opposed += claim if (code ^ other) & 1 else zero
    return state, target, u * total < tables.gates[code] * opposed


@inlined
def _birth(
    tables: Tables, edges: Edges, codes: Codes, tree: Floats, state: Bits
) -> tuple[Bits, Any, bool]:
    """The target of a parent that is drawn by fitness, and whether it changes."""
    is_accepted = False
    while not is_accepted:
        if len(tree):
            state, u = next_fraction(state)
            index, is_accepted = node_at(tree, u), True
        else:
            state, index, u = next_index(state, len(codes))
            is_accepted = tables.gates.dtype.type(u) < tables.gates[codes[np.uint64(index)]]
        parent = np.uint64(index)
        state, target, fraction = _next_neighbour(edges, parent, state)
    if fraction < tables.mutation:
        return state, target, (fraction < tables.mutation / 2) != (codes[target] & 1)
    return state, target, (codes[parent] ^ codes[target]) & 1 == 1


@inlined
def _reweigh(tables: Tables, edges: Edges, codes: Codes, tree: Floats, changed: Any) -> None:
    set_weight(tree, int(np.int64(changed)), tables.claims[codes[changed]])
    for entry in range(edges.starts[changed], edges.starts[changed + np.uint64(1)]):
        neighbour = edges.neighbours[entry]
        set_weight(tree, int(np.int64(neighbour)), tables.claims[codes[neighbour]])


@inlined
def _next_neighbour(edges: Edges, node: Any, state: Bits) -> tuple[Bits, Any, float]:
    first = edges.starts[node]
    state, place, fraction = next_index(state, edges.starts[node + np.uint64(1)] - first)
    return state, np.uint64(edges.neighbours[first + np.uint64(place)]), fraction


@inlined
def without_mutation(fraction: float, mutation: float) -> float:
    """A uniform fraction, from one that is known to be at least the mutation rate."""
    return (fraction - mutation) * (1 / (1 - mutation))
