"""A problem's game, rule and aspirations, in the form that kernels take."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from aspiration.compiled import inlined
from aspiration.methods.engine.building import aspiration_draws
from aspiration.methods.tuned.copying import form_of
from aspiration.model.payoffs import EXPONENTIAL
from aspiration.model.problem import Problem
from aspiration.numbers import Floats


class Parameters(NamedTuple):
    """Strategies are 0 for D and 1 for C."""

    delta: float
    gate: int
    contest: int
    own_weight: float
    is_exponential: bool
    mutants: int
    start: NDArray[np.int64]  # empty if the mutants fall uniformly
    payoffs: Floats  # [own strategy, partner's]
    levels: Floats  # [strategy, point, (level, weight)]: the aspirations' quadrature, padded with 0
    payoff_scales: Floats  # by node
    personal_levels: Floats  # [node, strategy]


def parameters_of(problem: Problem) -> Parameters:
    R, S, T, P = problem.matrix.payoffs
    rule = form_of(problem.rule)
    return Parameters(
        problem.delta,
        int(rule.gate),
        int(rule.contest),
        rule.own_weight,
        problem.fitness == EXPONENTIAL,
        problem.mutants,
        start_of(problem),
        np.array([[P, T], [S, R]]),
        _levels(problem),
        np.array(problem.payoff_scales, dtype=float),
        np.array(problem.personal_levels, order="C"),
    )


def _levels(problem: Problem) -> Floats:
    draws = aspiration_draws(problem)
    draws[:, :, 0] += np.array([[problem.alpha_d.mean], [problem.alpha_c.mean]])
    return draws


def start_of(problem: Problem) -> NDArray[np.int64]:
    return np.array(problem.start.nodes if problem.start else (), dtype=np.int64)


@inlined
def fitness_from(parameters: Parameters, payoff: float) -> float:
    if parameters.is_exponential:
        return math.exp(parameters.delta * payoff)
    return 1 + parameters.delta * payoff


@inlined
def update_probability(parameters: Parameters, node: int, strategy: int, payoff: float) -> float:
    """E[1 / (1 + exp(delta (payoff - alpha)))]."""
    levels, probability = parameters.levels, 0.0
    surplus = payoff - parameters.personal_levels[node, strategy]
    for point in range(levels.shape[1]):
        satisfaction = parameters.delta * (surplus - levels[strategy, point, 0])
        probability += levels[strategy, point, 1] / (1 + math.exp(satisfaction))
    return probability
