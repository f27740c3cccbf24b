"""The baseline for fixation: the loop that one would write by hand for the five copying rules.

It takes every step, remembers nothing between steps, and counts fixations. Payoffs are averaged,
fitness is linear, and every aspiration is 0.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import njit

from aspiration.compiled import inlined
from aspiration.methods.simulate.randomness import next_fraction, next_index
from aspiration.model.problem import Problem

RULES = ("aspiration", "death-birth", "imitation", "birth-death", "pairwise")
ASPIRATION, DEATH_BIRTH, IMITATION, BIRTH_DEATH, PAIRWISE = range(5)


class Model(NamedTuple):
    rule: int
    delta: float
    top_fitness: float
    game: np.ndarray  # [own strategy, partner's]
    starts: np.ndarray
    neighbours: np.ndarray
    weights: np.ndarray
    strengths: np.ndarray
    strategies: np.ndarray
    claims: np.ndarray  # scratch, for one node's neighbours


def count_fixations(problem: Problem, runs: int) -> int:
    graph, (R, S, T, P) = problem.graph, problem.matrix.payoffs
    model = Model(
        RULES.index(problem.rule.name),
        problem.delta,
        1 + problem.delta * problem.payoff_range[1],
        np.array([[P, T], [S, R]]),
        graph.adjacency.indptr.astype(np.uint32),
        graph.adjacency.indices.astype(np.uint32),
        graph.adjacency.data,
        graph.strengths,
        np.zeros(graph.size, dtype=np.uint8),
        np.empty(graph.adjacency.nnz),
    )
    return _count_fixations(model, np.uint64(1), runs)


@inlined
def _payoff(model, i):
    against, total = model.game[model.strategies[i]], 0.0
    for entry in range(model.starts[i], model.starts[i + 1]):
        total += model.weights[entry] * against[model.strategies[model.neighbours[entry]]]
    return total / model.strengths[i]


@inlined
def _fitness(model, i):
    return 1 + model.delta * _payoff(model, i)


@inlined
def _pick_neighbour(model, i, claims, position):
    """The neighbour at `position` when their claims lie end to end, or i past the last."""
    for entry in range(model.starts[i], model.starts[i + 1]):
        position -= claims[entry]
        if position < 0:
            return np.int64(model.neighbours[entry])
    return i


@inlined
def _step(model, state):
    strategies, rule = model.strategies, model.rule
    state, i, fraction = next_index(state, len(strategies))
    if rule == BIRTH_DEATH:
        while fraction * model.top_fitness >= _fitness(model, i):
            state, i, fraction = next_index(state, len(strategies))
    elif rule == ASPIRATION and fraction >= 1 / (1 + math.exp(model.delta * _payoff(model, i))):
        return state, 0
    state, place = next_fraction(state)
    if rule in (BIRTH_DEATH, PAIRWISE):
        j = _pick_neighbour(model, i, model.weights, place * model.strengths[i])
    else:
        total = _fitness(model, i) if rule == IMITATION else 0.0
        for entry in range(model.starts[i], model.starts[i + 1]):
            model.claims[entry] = model.weights[entry] * _fitness(model, model.neighbours[entry])
            total += model.claims[entry]
        j = _pick_neighbour(model, i, model.claims, place * total)
    if rule == PAIRWISE:
        lead = model.delta * (_payoff(model, i) - _payoff(model, j))
        if fraction >= 1 / (1 + math.exp(lead)):
            return state, 0
    target, source = (j, i) if rule == BIRTH_DEATH else (i, j)
    change = np.int64(strategies[source]) - np.int64(strategies[target])
    strategies[target] = strategies[source]
    return state, change


@njit(error_model="numpy", fastmath={"contract"})
def _count_fixations(model, state, runs):
    N, fixations = len(model.strategies), 0
    for _ in range(runs):
        state, mutant, _ = next_index(state, N)
        model.strategies[mutant], count = 1, 1
        while 0 < count < N:
            state, change = _step(model, state)
            count += change
        if count == N:
            fixations += 1
            model.strategies[:] = 0
    return fixations
