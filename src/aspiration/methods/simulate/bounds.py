"""How much likelier, or less likely, selection can make a copy: bounds on its bias in any state."""

import numpy as np
from numpy.typing import NDArray

from aspiration.errors import InputError
from aspiration.methods.tuned.copying import Contest, Gate, form_of
from aspiration.model.distributions import log_fermi
from aspiration.model.problem import Problem
from aspiration.numbers import Floats

_LEAST_BIAS = 1e-100


def gate_biases(problem: Problem, surpluses: Floats) -> Floats:
    """Twice the probability to update, or 1 if nobody aspires.

    `surpluses` is [any, strategy], with D first: a payoff less the personal level.
    """
    biases = np.ones(surpluses.shape)
    for strategy, distribution in enumerate(reversed(problem.distributions)):
        logs = distribution.log_update_probability(problem.delta, surpluses[:, strategy])
        biases[:, strategy] = 2 * np.exp(logs)
    return biases


def fitness_of(problem: Problem, payoffs: Floats) -> Floats:
    if not problem.rule.uses_fitness:
        return np.ones(payoffs.shape)
    return np.asarray(problem.fitness.function(problem.delta * payoffs))


def payoff_bounds(problem: Problem) -> tuple[Floats, Floats]:
    """The lowest and the highest payoffs, each as [node, strategy]."""
    R, S, T, P = problem.matrix.payoffs
    scales = problem.payoff_scales
    return np.outer(scales, [min(T, P), min(R, S)]), np.outer(scales, [max(T, P), max(R, S)])


def top_biases(problem: Problem) -> Floats:
    """For each entry (i, j), a bound on the bias with which i copies j.

    As in the edge kernel, birth-death's division by the mean fitness is left out.
    """
    graph, form = problem.graph, form_of(problem.rule)
    targets, sources = graph.rows, graph.adjacency.indices
    lowest, highest = payoff_bounds(problem)
    gates = gate_biases(problem, lowest - problem.personal_levels).max(axis=1)[targets]
    if gates.max() < _LEAST_BIAS:
        raise InputError(
            "every payoff is so far above its aspiration that nobody ever updates; "
            "raise the aspirations or lower delta"
        )
    lowest, highest = lowest.min(axis=1), highest.max(axis=1)
    if form.gate == Gate.COMPARISON:
        gates = _comparison_biases(problem, highest[sources] - lowest[targets])
    weakest, fittest = fitness_of(problem, lowest), fitness_of(problem, highest)
    top = gates * fittest[sources]
    if form.contest == Contest.NEIGHBOURS:
        shares = graph.adjacency.data / (graph.strengths[targets] + form.own_weight)
        top /= _mean_of_rivals(problem, weakest)[targets] + shares * (fittest - weakest)[sources]
    return np.asarray(np.maximum(top, _LEAST_BIAS * top.max()) * (1 + 1e-12))


def longest_wait(problem: Problem) -> float:
    """About how many steps selection can hold a state, in the worst case.

    To hold it, the spread of C and the spread of D must both be slow.
    """
    graph = problem.graph
    bias = max(float(_least_biases(problem, strategy).min()) for strategy in (0, 1))
    neutral_wait = graph.size * graph.mean_degree / form_of(problem.rule).neutral_gate
    return neutral_wait / bias if bias else np.inf


def _least_biases(problem: Problem, strategy: int) -> Floats:
    """For each entry (i, j), the least bias with which i takes this strategy from j."""
    graph, form = problem.graph, form_of(problem.rule)
    targets, sources = graph.rows, graph.adjacency.indices
    _, S, T, _ = problem.matrix.payoffs
    lowest, highest = payoff_bounds(problem)

    def payoff_with_rival(bound: Floats, nodes: NDArray[np.integer], own: int) -> Floats:
        """The bound, given that the game along this edge is against the other strategy."""
        share = graph.adjacency.data / graph.strengths[nodes]
        against_other = (T, S)[own] * problem.payoff_scales[nodes]
        return np.asarray(share * against_other + (1 - share) * bound[nodes, own])

    of_source = payoff_with_rival(lowest, sources, strategy)
    of_target = payoff_with_rival(highest, targets, 1 - strategy)
    if form.gate == Gate.COMPARISON:
        least = _comparison_biases(problem, of_source - of_target)
    else:
        surpluses = of_target[:, None] - problem.personal_levels[targets]
        least = gate_biases(problem, surpluses)[:, 1 - strategy]
    least = least * fitness_of(problem, of_source)
    fittest = fitness_of(problem, highest.max(axis=1))
    if form.contest == Contest.NEIGHBOURS:
        return np.asarray(least / _mean_of_rivals(problem, fittest)[targets])
    return np.asarray(least / fittest.mean())


def _comparison_biases(problem: Problem, leads: Floats) -> Floats:
    return 2 * np.exp(log_fermi(problem.delta * leads))


def _mean_of_rivals(problem: Problem, fitnesses: Floats) -> Floats:
    """For each node, the weighted mean over those who compete for its site."""
    graph, own_weight = problem.graph, form_of(problem.rule).own_weight
    total = graph.adjacency @ fitnesses + own_weight * fitnesses
    return np.asarray(total / (graph.strengths + own_weight))
