"""The five copying rules step by step, with nothing remembered between steps.

This is the loop that one would write by hand, and the baseline of the benchmarks.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from aspiration.compiled import inlined, kernel
from aspiration.methods.simulate import bounds
from aspiration.methods.simulate.kernels import STEPWISE
from aspiration.methods.simulate.parameters import (
    Parameters,
    fitness_from,
    parameters_of,
    update_probability,
)
from aspiration.methods.simulate.randomness import Bits, next_fraction, next_index
from aspiration.methods.simulate.tallies import Tally, counted, record
from aspiration.methods.tuned.copying import Contest, Gate
from aspiration.model.problem import Problem
from aspiration.numbers import Floats


class Population(NamedTuple):
    parameters: Parameters
    starts: NDArray[np.uint32]  # of each node's entries in `neighbours` and `weights`
    neighbours: NDArray[np.uint32]
    weights: Floats
    strengths: Floats
    top_fitness: float
    typical_fitness: float
    strategies: NDArray[np.uint8]
    claims: Floats  # scratch, for one node's neighbours


def population_of(problem: Problem) -> Population:
    """A population of D."""
    STEPWISE.require(problem, "use the reference simulator")
    graph = problem.graph
    typical_payoff = np.mean(problem.matrix.payoffs) * np.median(problem.payoff_scales)
    top, typical = bounds.fitness_of(problem, np.array([problem.payoff_range[1], typical_payoff]))
    return Population(
        parameters_of(problem),
        graph.adjacency.indptr.astype(np.uint32),
        graph.adjacency.indices.astype(np.uint32),
        graph.adjacency.data,
        graph.strengths,
        float(top),
        float(typical),
        np.zeros(graph.size, dtype=np.uint8),
        np.empty(graph.adjacency.nnz),
    )


@inlined
def payoff_of(population: Population, i: int) -> float:
    strategies, total = population.strategies, 0.0
    against = population.parameters.payoffs[strategies[i]]
    for entry in range(population.starts[i], population.starts[i + 1]):
        total += population.weights[entry] * against[strategies[population.neighbours[entry]]]
    return float(total / population.strengths[i] * population.parameters.payoff_scales[i])


@inlined
def fitness_of(population: Population, i: int) -> float:
    return fitness_from(population.parameters, payoff_of(population, i))


@inlined
def pick_neighbour(population: Population, i: int, claims: Floats, position: float) -> int:
    """The neighbour at `position` when their claims lie end to end, or i past the last."""
    for entry in range(population.starts[i], population.starts[i + 1]):
        position -= claims[entry]
        if position < 0:
            return int(np.int64(population.neighbours[entry]))
    return i


@inlined
def step(population: Population, state: Bits) -> tuple[Bits, int]:
    """Make one step, and return the random state and the change in the count of C."""
    parameters, strategies = population.parameters, population.strategies
    state, i, fraction = next_index(state, len(strategies))
    if parameters.contest == Contest.POPULATION:
        while fraction * population.top_fitness >= fitness_of(population, i):
            state, i, fraction = next_index(state, len(strategies))
    elif parameters.gate == Gate.ASPIRATION and fraction >= update_probability(
        parameters, i, strategies[i], payoff_of(population, i)
    ):
        return state, 0

    state, place = next_fraction(state)
    if parameters.contest == Contest.NEIGHBOURS:
        total = parameters.own_weight * fitness_of(population, i) if parameters.own_weight else 0.0
        for entry in range(population.starts[i], population.starts[i + 1]):
            claim = population.weights[entry] * fitness_of(population, population.neighbours[entry])
            population.claims[entry] = claim
            total += claim
        j = pick_neighbour(population, i, population.claims, place * total)
    else:
        j = pick_neighbour(population, i, population.weights, place * population.strengths[i])

    if parameters.gate == Gate.COMPARISON:
        lead = parameters.delta * (payoff_of(population, i) - payoff_of(population, j))
        if fraction >= 1 / (1 + math.exp(lead)):
            return state, 0
    target, source = (j, i) if parameters.contest == Contest.POPULATION else (i, j)
    change = np.int64(strategies[source]) - np.int64(strategies[target])
    strategies[target] = strategies[source]
    return state, int(change)


@inlined
def place_mutants(population: Population, state: Bits) -> Bits:
    start = population.parameters.start
    for place in range(len(start)):
        population.strategies[start[place]] = 1
    placed = len(start)
    while placed < population.parameters.mutants:
        state, i, _ = next_index(state, len(population.strategies))
        placed += population.strategies[i] == 0
        population.strategies[i] = 1
    return state


@kernel
def run_stepwise(population: Population, state: Bits, runs: int, tally: Tally) -> None:
    N = len(population.strategies)
    for run in range(runs):
        state = place_mutants(population, state)
        count, steps = population.parameters.mutants, 0
        while 0 < count < N:
            state, change = step(population, state)
            count += change
            steps += 1
        record(tally, run, counted(count == N, 0.0, 0.0, float(steps), steps))
        if count == N:
            population.strategies[:] = 0
