"""The steps of any model, one at a time, as they are defined."""

from typing import Any

import numpy as np

from aspiration.compiled import inlined
from aspiration.methods.engine.population import (
    Population,
    Strategies,
    assign,
    change_probability,
    most_change,
    record_of,
    update,
)
from aspiration.methods.simulate.randomness import Bits, next_fraction, next_index

_MOST_REJECTIONS = 64  # before a parent is found by adding up the fitnesses


@inlined
def step(population: Population, state: Bits) -> tuple[Bits, int]:
    """Make one asynchronous step, and return the random state and the change in the count of C."""
    if population.targets_offspring:
        state, parent = _draw_parent(population, state)
        state, target = _draw_follower(population, parent, state)
        state, fraction = next_fraction(state)
    else:
        state, index, fraction = next_index(state, len(population.strategies))
        target = np.uint32(index)
    if fraction >= most_change(population, target):
        return state, 0
    changes = fraction < change_probability(population, target)
    update(population, target, changes)
    return state, int(changes * (2 * np.int64(population.strategies[target]) - 1))


@inlined
def synchronous_step(population: Population, scratch: Strategies, state: Bits) -> tuple[Bits, int]:
    """The same for a step in which every node is a target. `scratch` has an entry for each."""
    change = 0
    for i in range(len(scratch)):
        probability = change_probability(population, np.uint32(i))
        changes = probability == 1
        if 0 < probability < 1:  # so a step that leaves nothing to chance keeps the random state
            state, fraction = next_fraction(state)
            changes = fraction < probability
        scratch[i] = population.strategies[i] ^ changes
        change += int(np.int64(scratch[i]) - np.int64(population.strategies[i]))
    assign(population, scratch, population.next_fields)
    return state, change


@inlined
def mutation_step(population: Population, state: Bits) -> tuple[Bits, int]:
    """The same for an asynchronous step of a model without state, given that its target mutates."""
    if population.targets_offspring:
        state, parent = _draw_parent(population, state)
        state, target = _draw_follower(population, parent, state)
    else:
        state, index, _ = next_index(state, len(population.strategies))
        target = np.uint32(index)
    state, fraction = next_fraction(state)
    changes = fraction < 0.5
    update(population, target, changes)
    return state, int(changes * (2 * np.int64(population.strategies[target]) - 1))


@inlined
def _draw_parent(population: Population, state: Bits) -> tuple[Bits, Any]:
    """A node, in proportion to fitness."""
    N = len(population.strategies)
    for _ in range(_MOST_REJECTIONS):
        state, parent, fraction = next_index(state, N)
        if fraction * population.top_fitness[0] < record_of(population, parent).fitness:
            return state, parent
    total = 0.0
    for i in range(N):
        total += record_of(population, i).fitness
    state, fraction = next_fraction(state)
    left = fraction * total
    for i in range(N - 1):
        left -= record_of(population, i).fitness
        if left < 0:
            return state, i
    return state, N - 1


@inlined
def _draw_follower(population: Population, i: int, state: Bits) -> tuple[Bits, Any]:
    """One of those who may copy node i, in proportion to the weight of their edge."""
    followers = population.followers
    state, fraction = next_fraction(state)
    entry, last = np.int64(followers.starts[i]), followers.starts[i + 1] - 1
    left = fraction * population.copying_strengths[i] - followers.weights[entry]
    while left >= 0 and entry < last:
        entry += 1
        left -= followers.weights[entry]
    return state, followers.neighbours[entry]
