"""The slopes at delta = 0, each from a closed form or else from a solve.

Exchanging C and D in the start turns a slope's even part round and keeps its odd part. So the slope
of rho_C is odd + advantage, and that of rho_D is odd - advantage. The solves load scipy, which
closed forms do without, so they are imported late.
"""

import numpy as np

from aspiration.methods.options import Options
from aspiration.methods.tuned.copying import reproductive_values
from aspiration.methods.weak import closed_forms
from aspiration.methods.weak.moments import Moments, aspiration_weight, synergy_of
from aspiration.methods.weak.reach import pairs_have_closed_form, triples_have_closed_form
from aspiration.model.problem import Problem
from aspiration.model.rules import PURE_ASPIRATION
from aspiration.numbers import Floats


def moments_of(problem: Problem, options: Options) -> Moments:
    if pairs_have_closed_form(problem):
        if problem.rule == PURE_ASPIRATION:
            return closed_forms.pure_aspiration_moments(problem)
        return closed_forms.regular_moments(problem)
    from aspiration.methods.weak.pairs import pair_moments
    from aspiration.methods.weak.process import Process

    moments = pair_moments(Process.of(problem, options))
    N, m = problem.graph.size, problem.mutants
    return moments if problem.start else moments.scaled(m * (N - m) / (N - 1))


def slopes_of(problem: Problem, options: Options) -> tuple[float, float]:
    """Those of rho_C and rho_D."""
    odd = 0.0
    if synergy := synergy_of(problem.matrix):
        odd += synergy * _synergy_moment(problem, options)
    if problem.start:
        odd += float(_from_position(problem)[list(problem.start.nodes)].sum())
    advantage = moments_of(problem, options).advantage(problem)
    return odd + advantage, odd - advantage


def slopes_by_node(problem: Problem, options: Options) -> tuple[Floats, Floats]:
    """Those of rho_C and rho_D, for one mutant on each node in turn."""
    from aspiration.methods.weak.pairs import advantage_by_node
    from aspiration.methods.weak.process import Process
    from aspiration.methods.weak.triples import synergy_moments

    process, odd = Process.of(problem, options), _from_position(problem)
    if synergy := synergy_of(problem.matrix):
        if triples_have_closed_form(problem):
            odd += synergy * closed_forms.regular_synergy(problem)
        else:
            odd += synergy * synergy_moments(process).by_node
    if pairs_have_closed_form(problem, by_node=True):
        advantage = np.full(len(odd), closed_forms.regular_moments(problem).advantage(problem))
    else:
        advantage = advantage_by_node(process, problem)
    return odd + advantage, odd - advantage


def neutral_by_node(problem: Problem) -> Floats:
    """rho at delta = 0, for one mutant on each node."""
    graph = problem.graph
    if graph.degree is not None:
        return np.full(graph.size, 1 / graph.size)
    return reproductive_values(graph, problem.rule)


def _synergy_moment(problem: Problem, options: Options) -> float:
    if triples_have_closed_form(problem):
        moment = closed_forms.regular_synergy(problem)
    else:
        from aspiration.methods.weak.process import Process
        from aspiration.methods.weak.triples import synergy_moments

        moments = synergy_moments(Process.of(problem, options))
        if moments.from_the_start is not None:
            return moments.from_the_start
        moment = float(moments.by_node.mean())
    N, m = problem.graph.size, problem.mutants
    return moment if m == 1 else moment * m * (N - m) * (N - 2 * m) / ((N - 1) * (N - 2))


def _from_position(problem: Problem) -> Floats:
    """What a mutant of either strategy gains from its node's mean payoff and aspiration."""
    worth = -aspiration_weight(problem.rule) * problem.personal_levels.mean(axis=1)
    if problem.graph.degree is None and "aggregation" in problem.choices:
        from aspiration.methods.weak.process import payoff_effects

        mean_payoffs = np.mean(problem.matrix.payoffs) * problem.payoff_scales
        worth += payoff_effects(problem.graph, problem.rule, mean_payoffs)
    values = neutral_by_node(problem)
    return np.asarray(values * (worth - np.sum(values * worth)))
