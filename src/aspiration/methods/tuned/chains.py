"""Cycles and complete graphs, where the count of C is a birth-death chain (Appendices B and C).

The engine gives any model's rates on a complete graph, in a time that grows as N^2. This file
restates the built-in rules for games of two players, in logarithms, which reaches 10^7 nodes and
any strength of selection. Each probability is written for a D that turns C. The swapped problem
gives the opposite move.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce

import numpy as np

from aspiration.methods.support import ANY, Support
from aspiration.methods.tuned.copying import COPYING_RULES, Contest, Gate, form_of
from aspiration.model.distributions import log_fermi
from aspiration.model.payoffs import AVERAGE, EXPONENTIAL, LINEAR, SUM
from aspiration.model.problem import Problem
from aspiration.model.rules import PURE_ASPIRATION
from aspiration.networks.graphs import MOST_EDGES
from aspiration.numbers import Floats

_PAYOFFS = {"aggregation": (AVERAGE, SUM), "fitness": (LINEAR, EXPONENTIAL)}
SUPPORT = Support(
    "the birth-death chain", {"rule": COPYING_RULES, **_PAYOFFS, "mutants": ANY, "start": ANY}
)
RECURRENT = Support(
    "the birth-death chain with mutation",
    {"rule": (*COPYING_RULES, PURE_ASPIRATION), **_PAYOFFS, "mutation": ANY},
)

MOST_NODES_BY_COUNT = 10_000  # for the engine's rates

Rivals = list[tuple[Floats | float, Floats | float]]
"""Those who take part in a contest, as groups with a weight and a payoff."""


@dataclass(frozen=True)
class Chain:
    """T_i^+ = neutral * exp(log_up) and T_i^- = neutral * exp(log_down), for i = 1 .. N - 1."""

    neutral: Floats
    log_up: Floats
    log_down: Floats

    def swapped(self) -> "Chain":
        """The chain that counts D."""
        return Chain(self.neutral[::-1], self.log_down[::-1], self.log_up[::-1])


@dataclass(frozen=True)
class _Encounter:
    """A D next to a C, at each count of C."""

    payoff_d: Floats
    payoff_c: Floats
    rivals: Callable[[Contest], Rivals]


def count_is_chain(problem: Problem) -> bool:
    """Whether all nodes are alike and see one another, so that only the count of C matters.

    A user's function could still heed the order of the neighbours, which `engine.counts` checks.
    """
    names = problem.rule.reading.names | problem.game_call.reading.names
    if problem.nodes and names & problem.nodes.columns.keys():
        return False
    if problem.has_state or problem.choices.keys() & {"aspirations", "replacement"}:
        return False
    return problem.graph.is_complete


def has_chain(problem: Problem) -> bool:
    """Whether this file has the count's birth-death chain, which ends at 0 or N."""
    if not SUPPORT.covers(problem):
        return False
    return problem.graph.is_complete or (problem.graph.is_cycle and _starts_as_one_arc(problem))


def has_recurrent_chain(problem: Problem) -> bool:
    """Whether it is one that never ends. On a cycle, mutation would break up the cluster."""
    is_recurrent = problem.mutation > 0 or problem.rule == PURE_ASPIRATION
    return is_recurrent and problem.graph.is_complete and RECURRENT.covers(problem)


def _starts_as_one_arc(problem: Problem) -> bool:
    if problem.mutants == 1:
        return True
    if problem.start is None or problem.graph.edge_count > MOST_EDGES:
        return False
    nodes = np.array(problem.start.nodes)
    edges_within = problem.graph.adjacency[nodes][:, nodes].nnz // 2
    return bool(edges_within == len(nodes) - 1)


def chain_of(problem: Problem) -> Chain:
    N, form = problem.graph.size, form_of(problem.rule)
    i = np.arange(1.0, N)
    if problem.graph.is_complete:
        encounter, degree, mixed_edges = _well_mixed, N - 1, i * i[::-1]
    else:
        encounter, degree, mixed_edges = _cycle, 2, np.full(N - 1, 2.0)
    neutral = mixed_edges * (form.neutral_gate / (degree + form.own_weight) / N)
    log_up, log_down = (
        _log_bias(side, encounter(side, i)) for side in (problem, problem.swapped())
    )
    return Chain(neutral, log_up, log_down[::-1])


def log_turning_rates(problem: Problem) -> Floats:
    """On a complete graph, log(N * the probability that a given D turns C), at 0 .. N - 1 C."""
    N, u = problem.graph.size, problem.mutation
    i = np.arange(float(N))
    encounter = _well_mixed(problem, i)
    log_targeted: Floats | float = 0.0  # N times the probability that this D is the target
    with np.errstate(divide="ignore"):  # log 0 stands for a move that cannot happen
        if problem.rule == PURE_ASPIRATION:
            by_rule = problem.alpha_d.log_update_probability(problem.delta, encounter.payoff_d)
        else:
            form = form_of(problem.rule)
            neutral = i * (form.neutral_gate / (N - 1 + form.own_weight))
            by_rule = np.log(neutral) + _log_bias(problem, encounter)
            if form.contest == Contest.POPULATION:
                log_targeted = _log_mean_fitness(problem, encounter.rivals(Contest.NEIGHBOURS))
                log_targeted -= _log_mean_fitness(problem, encounter.rivals(Contest.POPULATION))
        return np.asarray(np.logaddexp(np.log1p(-u) + by_rule, np.log(u / 2) + log_targeted))


def _well_mixed(problem: Problem, i: Floats) -> _Encounter:
    """For Eq. (95)."""
    N = problem.graph.size
    R, S, T, P = problem.aggregation.scale(N - 1.0) * np.array(problem.matrix.payoffs)
    payoff_c = S + np.maximum(i - 1, 0) * ((R - S) / (N - 1))  # Eq. (94)
    payoff_d = P + i * ((T - P) / (N - 1))

    def rivals(contest: Contest) -> Rivals:
        own = 1.0 if contest == Contest.POPULATION else form_of(problem.rule).own_weight
        return [(i, payoff_c), (N - 1 + own - i, payoff_d)]

    return _Encounter(payoff_d, payoff_c, rivals)


def _cycle(problem: Problem, i: Floats) -> _Encounter:
    """For Eqs. (78) and (86): the D is at the edge of a cluster of i C, and N >= 4."""
    N = problem.graph.size
    R, S, T, P = problem.aggregation.scale(2.0) * np.array(problem.matrix.payoffs)
    edge_c = np.where(i == 1, S, (R + S) / 2)  # Eq. (77)
    edge_d = np.where(i == N - 1, T, (T + P) / 2)

    def rivals(contest: Contest) -> Rivals:
        if contest == Contest.POPULATION:
            outer_c, outer_d = np.minimum(i, 2), np.minimum(N - i, 2)
            return [(outer_c, edge_c), (i - outer_c, R), (outer_d, edge_d), (N - i - outer_d, P)]
        far_neighbour = np.select([i == N - 1, i == N - 2], [edge_c, edge_d], P)
        return [(1.0, edge_c), (1.0, far_neighbour), (form_of(problem.rule).own_weight, edge_d)]

    return _Encounter(edge_d, edge_c, rivals)


def _log_bias(problem: Problem, encounter: _Encounter) -> Floats:
    """The log of the probability that the D copies the C, over that probability at delta = 0."""
    form, delta = form_of(problem.rule), problem.delta
    bias = np.zeros_like(encounter.payoff_d)
    if form.gate == Gate.ASPIRATION:
        bias = math.log(2) + problem.alpha_d.log_update_probability(delta, encounter.payoff_d)
    elif form.gate == Gate.COMPARISON:
        bias = math.log(2) + log_fermi(delta * (encounter.payoff_c - encounter.payoff_d))
    if form.uses_fitness:
        log_fitness_c = problem.fitness.logarithm(delta * encounter.payoff_c)
        bias += log_fitness_c - _log_mean_fitness(problem, encounter.rivals(form.contest))
    return bias


def _log_mean_fitness(problem: Problem, rivals: Rivals) -> Floats:
    def mean(values: list[Floats | float]) -> Floats:
        weighted = (weight * value for (weight, _), value in zip(rivals, values, strict=True))
        return np.asarray(reduce(np.add, weighted) / reduce(np.add, (w for w, _ in rivals)))

    if problem.fitness == LINEAR:  # the mean fitness is that of the mean payoff
        return np.log1p(problem.delta * mean([payoff for _, payoff in rivals]))
    logs = [
        np.where(weight > 0, problem.fitness.logarithm(problem.delta * payoff), -np.inf)
        for weight, payoff in rivals
    ]
    top = reduce(np.maximum, logs)  # fitness relative to the fittest cannot overflow
    relative = mean([np.exp(each - top) for each in logs])
    less_one = mean([np.expm1(each - top) for each in logs])  # keeps the digits of weak selection
    return np.asarray(top + np.where(relative > 0.5, np.log1p(less_one), np.log(relative)))
