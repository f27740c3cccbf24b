"""The population that the edge kernel works on: its payoffs, and its list of C-D edges.

`regular` is a constant at each call, so that the compiler makes a lean copy for regular graphs.
"""

import math
from typing import NamedTuple

import numpy as np

from aspiration.compiled import inlined
from aspiration.methods.simulate.controls import Controls, Flip, Point, moved, point_among_d
from aspiration.methods.simulate.edge_layout import WHOLE_SHARE, Layout, Workspace
from aspiration.methods.simulate.parameters import fitness_from, update_probability
from aspiration.methods.simulate.randomness import Bits, next_index
from aspiration.methods.tuned.copying import Contest, Gate

unsigned = np.uint64  # such an index spares numba's check for a negative one


class Position(NamedTuple):
    """The totals that a run keeps up to date."""

    cooperators: int
    point: Point
    mean_fitness: float  # where the rule's clock needs it; else 1


@inlined
def strategy_at(work: Workspace, node: int) -> int:
    return int(work.codes[node] & 1)


@inlined
def _payoff(layout: Layout, work: Workspace, node: int, regular: bool) -> float:
    code = work.codes[node]
    if regular or not layout.is_weighted:
        return float(layout.payoffs[unsigned(code)])
    against = layout.parameters.payoffs[code & 1]
    share_c = (code >> 1) * (1 / WHOLE_SHARE)
    mean = against[0] + (against[1] - against[0]) * share_c
    return float(mean * layout.parameters.payoff_scales[node])


@inlined
def fitness_at(layout: Layout, work: Workspace, node: int, regular: bool) -> float:
    if regular or not layout.is_weighted:
        return float(layout.fitnesses[unsigned(work.codes[node])])
    return fitness_from(layout.parameters, _payoff(layout, work, node, regular))


@inlined
def _gate_bias(layout: Layout, work: Workspace, target: int, source: int, regular: bool) -> float:
    """The target's willingness to copy, over that at delta = 0."""
    parameters = layout.parameters
    if parameters.gate == Gate.COMPARISON:
        lead = _payoff(layout, work, target, regular) - _payoff(layout, work, source, regular)
        return 2 / (1 + math.exp(parameters.delta * lead))
    if regular or not layout.is_weighted:
        return float(layout.gate_biases[unsigned(work.codes[target])])
    if parameters.gate == Gate.ASPIRATION:
        payoff = _payoff(layout, work, target, regular)
        return 2 * update_probability(parameters, target, strategy_at(work, target), payoff)
    return 1.0


@inlined
def _rival_fitness(layout: Layout, work: Workspace, target: int, regular: bool) -> float:
    """The weighted sum of the fitness of all who compete for the target's site."""
    total = layout.parameters.own_weight * fitness_at(layout, work, target, regular)
    for entry in range(layout.starts[target], layout.starts[target + 1]):
        fitness = fitness_at(layout, work, layout.neighbours[entry], regular)
        total += fitness if regular else layout.weights[entry] * fitness
    return total


@inlined
def bias_of(layout: Layout, work: Workspace, target: int, source: int, regular: bool) -> float:
    """The probability of this copy over that at delta = 0.

    Birth-death also divides by the population's mean fitness. That is the same for every edge, so
    it only changes the clock, and is left out here.
    """
    bias = _gate_bias(layout, work, target, source, regular)
    if layout.parameters.contest != Contest.NONE:
        bias *= fitness_at(layout, work, source, regular)
    if layout.parameters.contest == Contest.NEIGHBOURS:
        neutral_rivals = layout.contest_weights[0 if regular else target]
        bias *= neutral_rivals / _rival_fitness(layout, work, target, regular)
    return bias


@inlined
def _select(condition: int, if_one: int, if_zero: int) -> int:
    """A choice without a branch, for a condition that the processor could not predict."""
    return if_zero ^ ((if_zero ^ if_one) & -condition)


@inlined
def _toggle(work: Workspace, edge: int, leaves: int, top: int) -> int:
    """Add an edge to a list that ends at `top`, or take it out. Return the new end.

    An entering edge takes a new slot, and a leaving edge gives its slot to the last one.
    """
    slot = _select(leaves, int(np.int64(work.slots[edge])), top)
    placed = _select(leaves, int(np.int64(work.listed[unsigned(top - 1)])), edge)
    work.listed[unsigned(slot)] = placed
    work.slots[unsigned(placed)] = slot
    return top + 1 - 2 * leaves


@inlined
def flip(layout: Layout, work: Workspace, node: int, regular: bool) -> None:
    """Change a node's strategy. Its C-D edges leave the list, and its other edges enter it."""
    old_strategy = strategy_at(work, node)
    work.codes[node] ^= 1
    gain, top = 1 - 2 * old_strategy, work.tops[0]
    for entry in range(layout.starts[node], layout.starts[node + 1]):
        neighbour, edge = layout.neighbours[entry], int(np.int64(layout.edges[entry]))
        was_mixed = strategy_at(work, neighbour) ^ old_strategy
        work.codes[neighbour] += gain * (2 if regular else layout.increments[entry])
        if regular:  # one bucket, whose end stays in a register
            top = _toggle(work, edge, was_mixed, top)
        else:
            bucket = layout.buckets[edge]
            work.tops[bucket] = _toggle(work, edge, was_mixed, work.tops[bucket])
    if regular:
        work.tops[0] = top


@inlined
def _fitness_around(layout: Layout, work: Workspace, node: int) -> float:
    """The part of the total fitness that a flip of this node changes."""
    total = fitness_at(layout, work, node, False)
    for entry in range(layout.starts[node], layout.starts[node + 1]):
        total += fitness_at(layout, work, layout.neighbours[entry], False)
    return total


@inlined
def _mean_fitness(layout: Layout, work: Workspace) -> float:
    total = 0.0
    for node in range(len(work.codes)):
        total += fitness_at(layout, work, node, False)
    return total / len(work.codes)


@inlined
def flip_of(layout: Layout, work: Workspace, node: int, regular: bool) -> Flip:
    """What a flip of this node would mean to the controls."""
    row = 0 if regular else int(np.int64(node))  # the first node stands for all, and is cached
    units_of_c = (work.codes[node] - layout.codes_of_all_d[row]) >> 1
    d_less_c = layout.pair_weights[row, 0] - 2 * units_of_c * layout.pair_weights[row, 1]
    new_strategy = 1 - strategy_at(work, node)
    return Flip(row, new_strategy, (2 * new_strategy - 1) * d_less_c)


@inlined
def flip_from(
    position: Position,
    layout: Layout,
    work: Workspace,
    controls: Controls,
    node: int,
    regular: bool,
) -> Position:
    """Flip a node, and return the new totals."""
    change, mean_fitness = flip_of(layout, work, node, regular), position.mean_fitness
    if layout.needs_mean_fitness:
        mean_fitness -= _fitness_around(layout, work, node) / len(work.codes)
    flip(layout, work, node, regular)
    if layout.needs_mean_fitness and layout.has_wide_fitness:
        mean_fitness = _mean_fitness(layout, work)
    elif layout.needs_mean_fitness:
        mean_fitness += _fitness_around(layout, work, node) / len(work.codes)
    count = position.cooperators + 2 * change.new_strategy - 1
    return Position(count, moved(position.point, controls, change), mean_fitness)


@inlined
def position_among_d(layout: Layout, work: Workspace, controls: Controls) -> Position:
    mean_fitness = _mean_fitness(layout, work) if layout.needs_mean_fitness else 1.0
    return Position(0, point_among_d(controls), mean_fitness)


@inlined
def place_mutants(
    position: Position, layout: Layout, work: Workspace, controls: Controls, state: Bits
) -> tuple[Bits, Position]:
    """Put the mutants into a population of D."""
    start = layout.parameters.start
    while position.cooperators < layout.parameters.mutants:
        if len(start):
            node = start[position.cooperators]
        else:
            state, node, _ = next_index(state, len(work.codes))
        if not strategy_at(work, node):
            position = flip_from(position, layout, work, controls, node, False)
    return state, position


@inlined
def reset(layout: Layout, work: Workspace) -> None:
    """Back to a population of D."""
    for node in range(len(work.codes)):
        work.codes[node] = layout.codes_of_all_d[node]
    for bucket in range(len(work.tops)):
        work.tops[bucket] = layout.bucket_starts[bucket]
