"""A problem's game, rule and laws, in the form that kernels take."""

import math
from typing import NamedTuple

import numpy as np

from aspiration.methods.compiled import inlined
from aspiration.model.laws import Floats
from aspiration.model.problem import Problem


class Parameters(NamedTuple):
    """Arrays are indexed first by strategy: 0 for D and 1 for C."""

    delta: float
    gate: int
    contest: int
    own_weight: float
    mutants: int
    payoffs: Floats  # [own strategy, partner's]
    levels: Floats  # [strategy, point, (level, weight)]: each law's quadrature, padded with zeros


def parameters_of(problem: Problem) -> Parameters:
    R, S, T, P = problem.game.payoffs
    laws = [np.column_stack(law.quadrature(problem.delta)) for law in reversed(problem.laws)]
    levels = np.zeros((2, max(map(len, laws), default=0), 2))
    for strategy, points in enumerate(laws):
        levels[strategy, : len(points)] = points
    rule = problem.rule
    return Parameters(
        problem.delta,
        int(rule.gate),
        int(rule.contest),
        rule.own_weight,
        problem.mutants,
        np.array([[P, T], [S, R]]),
        levels,
    )


@inlined
def update_chance(parameters: Parameters, strategy: int, payoff: float) -> float:
    """E[1 / (1 + exp(delta (payoff - alpha)))]."""
    levels, chance = parameters.levels, 0.0
    for point in range(levels.shape[1]):
        satisfaction = parameters.delta * (payoff - levels[strategy, point, 0])
        chance += levels[strategy, point, 1] / (1 + math.exp(satisfaction))
    return chance
