"""The chance that one node copies another in a step, as a neutral chance times a bias.

The bias is 1 at delta = 0. Keeping it apart keeps weak selection clear of rounding.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from aspiration.model.graphs import Graph
from aspiration.model.laws import Floats, log_fermi
from aspiration.model.problem import Problem
from aspiration.model.rules import Contest, Gate, Rule


def neutral_chances(graph: Graph, rule: Rule) -> Floats:
    """The chance that i copies j at delta = 0, for each entry (i, j) of the adjacency matrix."""
    if rule.contest == Contest.POPULATION:
        total = graph.strengths[graph.adjacency.indices]
    else:
        total = graph.strengths[graph.rows] + rule.own_weight
    return rule.neutral_gate * graph.adjacency.data / total / graph.size


def reproductive_values(graph: Graph, rule: Rule) -> Floats:
    """Each node's chance to found the whole population at delta = 0.

    With these v, v_i * chance(i copies j) is symmetric in i and j: the neutral walk is reversible.
    """
    if rule.contest == Contest.POPULATION:
        values = 1 / graph.strengths
    else:
        values = graph.strengths + rule.own_weight
    return values / float(values.sum())


def log_bias_toward_c(
    problem: Problem,
    target_payoff: Floats,
    source_payoff: Floats,
    rival_payoff: Callable[[Contest], Floats],
) -> Floats:
    """The log bias with which a D copies a C.

    `rival_payoff` gives the weighted mean payoff of all who take part in the rule's contest.
    """
    rule, delta = problem.rule, problem.delta
    if rule.gate == Gate.ASPIRATION:
        bias = math.log(2) + problem.alpha_d.log_update_chance(delta, target_payoff)
    elif rule.gate == Gate.COMPARISON:
        bias = math.log(2) + log_fermi(delta * (source_payoff - target_payoff))
    else:
        bias = np.zeros_like(target_payoff)
    if rule.uses_fitness:
        bias += np.log1p(delta * source_payoff) - np.log1p(delta * rival_payoff(rule.contest))
    return bias


def flip_chances(problem: Problem, is_c: NDArray[np.bool_]) -> Floats:
    """The chance that each node (row) changes its strategy in one step, in each state (column)."""
    return _gain_chances(problem, is_c) + _gain_chances(problem.swapped(), ~is_c)


def _gain_chances(problem: Problem, is_c: NDArray[np.bool_]) -> Floats:
    graph, own_weight = problem.graph, problem.rule.own_weight
    R, S, T, P = problem.game.payoffs
    strengths = graph.strengths[:, None]
    share_c = graph.adjacency @ is_c.astype(float) / strengths
    payoffs = np.where(is_c, S + (R - S) * share_c, P + (T - P) * share_c)
    entry, state = np.nonzero(~is_c[graph.rows] & is_c[graph.adjacency.indices])
    target, source = graph.rows[entry], graph.adjacency.indices[entry]

    def rival_payoff(contest: Contest) -> Floats:
        if contest == Contest.POPULATION:
            return np.asarray(payoffs.mean(axis=0)[state])
        means = (graph.adjacency @ payoffs + own_weight * payoffs) / (strengths + own_weight)
        return np.asarray(means[target, state])

    bias = log_bias_toward_c(problem, payoffs[target, state], payoffs[source, state], rival_payoff)
    chances = neutral_chances(graph, problem.rule)[entry] * np.exp(bias)
    sums = np.bincount(target * is_c.shape[1] + state, weights=chances, minlength=is_c.size)
    return sums.astype(np.float64).reshape(is_c.shape)
