"""The engine's kernel, which runs any model to fixation.

It keeps every node's rate of change in a tree of sums, and draws the next flip from them, so that
idle steps cost nothing. After a flip it asks the rule again at each node that can see a difference.
The tree also sums the expected change of V, which is the drift of the estimator.

A model with state, or with synchronous steps, has no such rates. Its runs take every step, and are
only counted.
"""

from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from aspiration.compiled import called, inlined, kernel
from aspiration.methods.engine.building import population_of, with_memory
from aspiration.methods.engine.population import (
    Indices,
    Links,
    Population,
    Strategies,
    assign,
    change_probability,
    entries_of,
    record_of,
    target_weight,
    update,
)
from aspiration.methods.simulate.driver import Flag
from aspiration.methods.simulate.fixation.controls import (
    Controls,
    Flip,
    Sums,
    moved,
    no_sums,
    point_among_d,
    with_draw,
)
from aspiration.methods.simulate.fixation.runs import Job, Leg, Position, Tally, make_runs, split
from aspiration.methods.simulate.randomness import Bits, next_fraction, next_index
from aspiration.methods.simulate.steps import step, synchronous_step
from aspiration.model.problem import Problem
from aspiration.numba_extensions import by_reference
from aspiration.numbers import Floats

_LEAST_RATE = 1e-300  # of all flips together; below it the population counts as frozen


class Sum(IntEnum):
    """The columns of the tree."""

    RATE = 0  # the weight as a target, times the probability to change
    DRIFT = 1  # the rate, times the change of V
    PAIRS = 2  # the rate, times the change of Q
    WEIGHT = 3


class Walk(NamedTuple):
    """One thread's population. It knows the strategies by their true names."""

    population: Population
    mutant: int  # the strategy that invades
    mutants: int
    start: NDArray[np.int64]  # empty if the mutants fall uniformly
    values: Floats  # each node's share of V
    tree: Floats  # row r sums rows 2r and 2r + 1, and node i has row N + i
    affected: Indices  # scratch: the nodes that can see a flip
    is_listed: NDArray[np.bool_]
    residents: Strategies
    first_fields: Floats
    scratch: Strategies
    landmark: Strategies  # an earlier state, to see whether a run comes back to it
    period: NDArray[np.int64]  # one entry: if it did, after how many steps


def walk_of(problem: Problem, values: Floats) -> Walk:
    population, N, mutant = population_of(problem), problem.graph.size, int(not problem.is_swapped)
    return Walk(
        population=with_memory(population, problem),
        mutant=mutant,
        mutants=problem.mutants,
        start=np.array(problem.start.nodes if problem.start else (), dtype=np.int64),
        values=values,
        tree=np.zeros((2 * N, len(Sum))),
        affected=np.zeros(N + 1, dtype=np.uint32),
        is_listed=np.zeros(N, dtype=bool),
        residents=np.full(N, 1 - mutant, dtype=np.uint8),
        first_fields=population.fields.copy(),
        scratch=np.zeros(N, dtype=np.uint8),
        landmark=np.zeros(N, dtype=np.uint8),
        period=np.zeros(1, dtype=np.int64),
    )


@inlined
def _next_mutant(walk: Walk, strategies: Strategies, placed: int, state: Bits) -> tuple[Bits, Any]:
    if len(walk.start):
        return state, np.uint32(walk.start[placed])
    while True:
        state, node, _ = next_index(state, len(strategies))
        if strategies[node] != walk.mutant:
            return state, np.uint32(node)


# From flip to flip.


@inlined
def _flip_of(walk: Walk, i: Any) -> Flip:
    """What a flip of node i would mean to the controls. Q counts the C-D pairs that play a game."""
    record = record_of(walk.population, i)
    d_less_c = record.degree - 2 * record.c_neighbours
    change_of_Q = (1 - 2 * record.is_c) * d_less_c / len(walk.population.partners.neighbours)
    return Flip(int(np.int64(i)), int(record.is_c != walk.mutant), change_of_Q)


@inlined
def _add_up(tree: Floats, row: Any) -> None:
    """Each sum is made anew from its parts, so that rounding never builds up."""
    left, right = row + row, row + row + np.uint64(1)
    for column in range(4):
        tree[row, column] = tree[left, column] + tree[right, column]


@called
def _set_rate(walk: Walk, i: Any) -> None:
    tree, row = walk.tree, np.uint64(len(walk.values) + i)
    weight = target_weight(walk.population, i)
    rate = weight * change_probability(walk.population, i)
    if rate == 0 and tree[row, Sum.RATE.value] == 0 and tree[row, Sum.WEIGHT.value] == weight:
        return
    flip = _flip_of(walk, i)
    tree[row, Sum.RATE.value], tree[row, Sum.WEIGHT.value] = rate, weight
    tree[row, Sum.DRIFT.value] = rate * (2 * flip.new_strategy - 1) * walk.values[i]
    tree[row, Sum.PAIRS.value] = rate * flip.change_of_Q
    while row > 1:
        row >>= np.uint64(1)
        _add_up(tree, row)


@called
def _list_neighbours(walk: Walk, links: Links, first: int, last: int, count: int) -> int:
    """Add the neighbours of affected[first:last] to that list of `count` nodes, each once."""
    for place in range(first, last):
        for entry in entries_of(links, walk.affected[np.uint64(place)]):
            other = links.neighbours[entry]
            walk.affected[np.uint64(count)] = other
            count += not walk.is_listed[other]
            walk.is_listed[other] = True
    return count


@called
def _flip(walk: Walk, i: Any) -> int:
    """Flip node i, and return the count of nodes at which the rule was asked again."""
    population = walk.population
    update(population, i, True)
    # First list the nodes that look different now, and then add those who look at them.
    walk.affected[0], walk.is_listed[i] = i, True
    count = _list_neighbours(walk, population.partners, 0, 1, 1)
    if population.game_reaches_far:
        count = _list_neighbours(walk, population.partners, 1, count, count)
    if population.adds_replacement:
        count = _list_neighbours(walk, population.followers, 0, 1, count)
    count = _list_neighbours(walk, population.followers, 0, count, count)
    for place in range(count):
        node = walk.affected[place]
        walk.is_listed[node] = False
        _set_rate(walk, node)
    return count


@called
def _load(walk: Walk, strategies: Strategies) -> None:
    assign(walk.population, strategies, walk.first_fields)
    for i in range(len(strategies)):
        _set_rate(walk, np.uint32(i))


@inlined
def _save(walk: Walk, strategies: Strategies) -> None:
    for i in range(len(strategies)):
        strategies[i] = walk.population.strategies[i]


@inlined
def _draw(tree: Floats, fraction: float) -> Any:
    """A node, in proportion to its rate."""
    N, row, left = len(tree) // 2, 1, fraction * tree[1, Sum.RATE.value]
    while row < N:
        first, second = tree[2 * row, Sum.RATE.value], tree[2 * row + 1, Sum.RATE.value]
        goes_right = (left >= first) & (second > 0)
        row, left = 2 * row + goes_right, left - first * goes_right
    return np.uint32(row - N)


@inlined
def _begin(walk: Walk, controls: Controls, state: Bits, is_clean: bool) -> tuple[Bits, Position]:
    if not is_clean:
        _load(walk, walk.residents)
    point = point_among_d(controls)
    for placed in range(walk.mutants):
        state, node = _next_mutant(walk, walk.population.strategies, placed, state)
        point = moved(point, controls, _flip_of(walk, node))
        _flip(walk, node)
    return state, Position(walk.mutants, point, 1.0)


@inlined
def _advance(
    walk: Walk, controls: Controls, state: Bits, now: Position, goal: int, budget: int, stop: Flag
) -> tuple[Bits, Position, Leg]:
    count, point, tree = now.cooperators, now.point, walk.tree
    sums, time, events, peak = no_sums(), 0.0, 0, count
    while 0 < count < goal and events < budget and not (stop[0] or walk.population.fault[0]):
        if tree[1, Sum.RATE.value] < _LEAST_RATE:
            walk.period[0] = 1
            break
        state, fraction = next_fraction(state)
        node, per_rate = _draw(tree, fraction), 1 / tree[1, Sum.RATE.value]
        flip = _flip_of(walk, node)
        # The first order of each control comes from the exact means, and the rest from this flip.
        change = (2 * flip.new_strategy - 1) * walk.values[node]
        excess = tree[1, Sum.DRIFT.value] * per_rate / change
        sums = with_draw(sums, controls, point, flip, 1.0, excess)
        pairs = sums.pairs + point.u**2 * (tree[1, Sum.PAIRS.value] * per_rate - flip.change_of_Q)
        sums = Sums(sums.drift, sums.even, sums.odd, sums.gentle, sums.fitted, sums.steep, pairs)
        time += tree[1, Sum.WEIGHT.value] * per_rate
        events += _flip(walk, node)
        count, point = count + 2 * flip.new_strategy - 1, moved(point, controls, flip)
        peak = max(peak, count)
    return state, Position(count, point, 1.0), Leg(sums, time, events, peak)


@kernel
def run_by_flips(walk: Walk, job: Job, tally: Tally) -> bool:
    return make_runs(by_reference(walk), _begin, _advance, job, tally)


@kernel
def split_by_flips(walk: Walk, job: Job, states: NDArray[np.uint8]) -> float:
    return split(by_reference(walk), _begin, _advance, _save, _load, job, states)


# Step by step.


@inlined
def _begin_steps(
    walk: Walk, controls: Controls, state: Bits, is_clean: bool
) -> tuple[Bits, Position]:
    first = walk.scratch
    for i in range(len(first)):
        first[i] = walk.residents[i]
    for placed in range(walk.mutants):
        state, node = _next_mutant(walk, first, placed, state)
        first[node] = walk.mutant
    assign(walk.population, first, walk.first_fields)
    return state, Position(walk.mutants, point_among_d(controls), 1.0)


@inlined
def _has_come_back(walk: Walk, certain_steps: int) -> bool:
    """Brent's search for a cycle, over steps in a row that left nothing to chance."""
    strategies, is_back = walk.population.strategies, certain_steps > 1
    for i in range(len(strategies) if is_back else 0):
        is_back &= strategies[i] == walk.landmark[i]
    if is_back:
        walk.period[0] = certain_steps - 2 ** int(np.log2(certain_steps - 1))
    elif certain_steps and certain_steps & (certain_steps - 1) == 0:  # a power of two
        _save(walk, walk.landmark)
    return is_back


@inlined
def _advance_steps(
    walk: Walk, controls: Controls, state: Bits, now: Position, goal: int, budget: int, stop: Flag
) -> tuple[Bits, Position, Leg]:
    population, count, steps, events, certain_steps = walk.population, now.cooperators, 0, 0, 0
    while 0 < count < goal and events < budget and not (stop[0] or population.fault[0]):
        if population.is_synchronous:
            before = state
            state, change = synchronous_step(population, walk.scratch, state)
            events += len(walk.scratch)
            certain_steps = certain_steps + 1 if state == before else 0
        else:
            state, change = step(population, state)
            events += 1
        count, steps = count + change * (2 * walk.mutant - 1), steps + 1
        if certain_steps and not population.has_state and _has_come_back(walk, certain_steps):
            break
    return state, Position(count, now.point, 1.0), Leg(no_sums(), float(steps), events, 0)


@kernel
def run_by_steps(walk: Walk, job: Job, tally: Tally) -> bool:
    return make_runs(by_reference(walk), _begin_steps, _advance_steps, job, tally)
