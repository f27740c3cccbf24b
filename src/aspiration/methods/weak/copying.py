"""Weak selection under the built-in rules that copy, and under pure aspiration.

With z the spins (1 for C, -1 for D), selection moves the reproductive value of C by a polynomial in
z. Exchanging C and D in the start keeps the sum of its odd terms and turns that of its even terms
round. So the slope of rho_C is odd + advantage, and that of rho_D is odd - advantage. This file
says how far that reaches, and takes each part from `closed_forms` or else from `lineages`. The
latter loads scipy, so it is imported late.
"""

from typing import NamedTuple

import numpy as np

from aspiration.methods.options import Options
from aspiration.methods.support import ANY, Support
from aspiration.methods.tuned.chains import count_is_chain
from aspiration.methods.tuned.copying import COPYING_RULES, form_of, reproductive_values
from aspiration.methods.weak import closed_forms, states
from aspiration.methods.weak.linear_payoffs import (
    is_linear,
    linear_part,
    payoff_differences,
    synergy_of,
)
from aspiration.model.games import Game, GroupGame, OwnGame, PublicGoods
from aspiration.model.payoffs import AVERAGE, EXPONENTIAL, LINEAR, SUM
from aspiration.model.problem import Problem
from aspiration.model.rules import PURE_ASPIRATION
from aspiration.numbers import Floats

MOST_NODES_FOR_PAIRS = 6000
MOST_NODES_FOR_TRIPLES = 300

_PAYOFFS = {"aggregation": (AVERAGE, SUM), "fitness": (LINEAR, EXPONENTIAL), "aspirations": ANY}
_FIXATION = _PAYOFFS | {"rule": COPYING_RULES, "mutants": ANY, "start": ANY}
_MUTATION = _PAYOFFS | {"rule": (*COPYING_RULES, PURE_ASPIRATION), "mutation": ANY}
# `limit_passed` admits only an undirected replacement graph, and only a game that is linear.
_OPEN = dict.fromkeys(("replacement", "nodes", "parameters"), ANY)
_GAMES = Game, PublicGoods, GroupGame, OwnGame

CLOSED_FORMS = Support("the closed forms of weak selection", _FIXATION)
CLOSED_FORMS_WITH_MUTATION = Support("the closed forms of weak selection with mutation", _MUTATION)
LINEAGES = Support("weak selection from lineages", _FIXATION | _OPEN, _GAMES)
LINEAGES_WITH_MUTATION = Support(
    "weak selection from lineages that mutate", _MUTATION | _OPEN, _GAMES
)


class Advantage(NamedTuple):
    """The slope of (rho_C - rho_D) / 2, or that of the abundance."""

    from_payoffs: float
    from_aspirations: float
    uncertainty: float = 0.0  # of the first

    @property
    def total(self) -> float:
        return self.from_payoffs + self.from_aspirations


def limit_passed(problem: Problem, by_node: bool = False) -> states.Limit | None:
    """Why this file cannot answer, if it cannot."""
    N, is_long_run = problem.graph.size, _is_long_run(problem)
    lacking = (LINEAGES_WITH_MUTATION if is_long_run else LINEAGES).lacks(problem)
    if lacking or problem.copying_graph.is_directed:
        return 0, f"with {lacking or f'the directed graph {problem.copying_graph.name}'}"
    needs_triples = synergy_of(problem) and not is_long_run
    if needs_triples and N > MOST_NODES_FOR_TRIPLES and not triples_have_closed_form(problem):
        return MOST_NODES_FOR_TRIPLES, "for a game with R - S != T - P"
    if pairs_have_closed_form(problem, by_node):
        if closed_forms.lists_edges(problem):
            problem.graph.check_listable()
        return None
    if not isinstance(problem.game, Game) and count_is_chain(problem):
        return 0, f"with {problem.game.name}"  # where the chain is the quicker way
    if N > MOST_NODES_FOR_PAIRS:
        return MOST_NODES_FOR_PAIRS, _why_no_closed_form(problem)
    problem.graph.check_listable()
    problem.copying_graph.check_listable()
    if not is_linear(problem):
        return 0, f"with {problem.game.name}, which cannot be shown to be linear in the strategies"
    return None


def _is_long_run(problem: Problem) -> bool:
    return problem.mutation > 0 or problem.rule == PURE_ASPIRATION


def pairs_have_closed_form(problem: Problem, by_node: bool = False) -> bool:
    nodes_are_alike = problem.graph.is_complete or problem.graph.is_cycle
    if _is_long_run(problem):
        is_simple = nodes_are_alike or problem.rule == PURE_ASPIRATION
        return is_simple and CLOSED_FORMS_WITH_MUTATION.covers(problem)
    if _has_personal_gaps(problem) and (problem.start or by_node or not nodes_are_alike):
        return False
    return problem.graph.degree is not None and CLOSED_FORMS.covers(problem)


def triples_have_closed_form(problem: Problem) -> bool:
    is_simple = problem.graph.is_complete or problem.graph.is_cycle
    return is_simple and not closed_forms.lists_edges(problem) and CLOSED_FORMS.covers(problem)


def _why_no_closed_form(problem: Problem) -> str:
    if lacking := (CLOSED_FORMS_WITH_MUTATION if _is_long_run(problem) else CLOSED_FORMS).lacks(
        problem
    ):
        return f"with {lacking}"
    if problem.graph.degree is None:
        return "on an irregular or weighted graph"
    if problem.mutation:
        return "with mutation, except on a cycle or a complete graph"
    return "with personal aspirations that differ between C and D"


def advantage_of(problem: Problem, options: Options) -> Advantage:
    gaps = _aspiration_gaps(problem)
    if problem.rule == PURE_ASPIRATION:
        # At delta = 0 the nodes are independent, so only a node's own strategy counts.
        weight = (1 - problem.mutation) / 8
        return Advantage(weight * _mean_gain_from_being_c(problem), weight * float(np.mean(gaps)))
    if pairs_have_closed_form(problem):
        moments = closed_forms.pair_moments(problem)
        own, partner = payoff_differences(problem.matrix)
        return Advantage(
            own * moments.own + partner * moments.partner,
            float(np.mean(gaps)) * moments.per_gap,
            (abs(own) + abs(partner)) * moments.uncertainty,
        )
    from aspiration.methods.weak import lineages

    N, m = problem.graph.size, problem.mutants
    scale = 1.0 if problem.start else m * (N - m) / (N - 1)
    pairs = lineages.pair_sums(lineages.Process.of(problem, options))
    from_payoffs, uncertainty = pairs.effect_of(linear_part(problem).matrix)
    from_aspirations = float(np.sum(gaps * pairs.per_gap))
    return Advantage(scale * from_payoffs, scale * from_aspirations, scale * uncertainty)


def fixation(problem: Problem, options: Options) -> Floats:
    """rho_C and rho_D at delta = 0 and their slopes, in a row for the start or for each node."""
    N = problem.graph.size
    odd: Floats | float = 0.0
    if synergy := synergy_of(problem):
        odd = synergy * _synergy_moment(problem, options)
    neutral: Floats | float = problem.mutants / N
    if problem.start or options.by_node:
        graph = problem.copying_graph
        neutral = np.full(N, 1 / N) if graph.degree else reproductive_values(graph, problem.rule)
        worth = _worth_of_positions(problem)
        from_position = neutral * (worth - np.sum(neutral * worth))
        if problem.start:
            nodes = list(problem.start.nodes)
            neutral, from_position = neutral[nodes].sum(), from_position[nodes].sum()
        odd = odd + from_position
    advantage: Floats | float
    if options.by_node and not pairs_have_closed_form(problem, by_node=True):
        from aspiration.methods.weak import lineages

        process, payoffs = lineages.Process.of(problem, options), linear_part(problem).matrix
        advantage = lineages.advantage_by_node(process, payoffs, _aspiration_gaps(problem))
    else:
        advantage = advantage_of(problem, options).total
    return np.column_stack((neutral, neutral, odd + advantage, odd - advantage))


def _synergy_moment(problem: Problem, options: Options) -> Floats | float:
    """What multiplies R - S - T + P."""
    if triples_have_closed_form(problem):
        moment = closed_forms.synergy_moment(problem)
    else:
        from aspiration.methods.weak import lineages

        process = lineages.Process.of(problem, options)
        moments = lineages.synergy_moments(process, problem.graph, problem.aggregation)
        if problem.start or options.by_node:
            return moments
        moment = float(np.mean(moments))
    N, m = problem.graph.size, problem.mutants
    return moment if m == 1 else moment * m * (N - m) * (N - 2 * m) / ((N - 1) * (N - 2))


def _worth_of_positions(problem: Problem) -> Floats:
    """What a mutant of either strategy gains from its node's mean payoff and aspiration."""
    worth = -form_of(problem.rule).aspiration_weight * problem.personal_levels.mean(axis=1)
    is_even = problem.graph.degree or problem.aggregation == AVERAGE
    if not (is_even and isinstance(problem.game, Game)):
        from aspiration.methods.weak.lineages import payoff_effects

        worth += payoff_effects(problem.copying_graph, problem.rule, linear_part(problem).mean)
    return np.asarray(worth)


def _mean_gain_from_being_c(problem: Problem) -> float:
    if not isinstance(problem.game, Game):
        return float(linear_part(problem).matrix.diagonal().mean())
    scale = problem.aggregation.scale(problem.graph.degree or 1)
    if problem.graph.degree is None and "aggregation" in problem.choices:
        scale = problem.payoff_scales.mean()
    return float(scale * payoff_differences(problem.matrix)[0])


def _aspiration_gaps(problem: Problem) -> Floats:
    """Delta alpha at each node, or one value for all."""
    if "aspirations" not in problem.choices:
        return np.array([problem.aspiration_gap])
    return problem.aspiration_gap + (problem.personal_levels[:, 0] - problem.personal_levels[:, 1])


def _has_personal_gaps(problem: Problem) -> bool:
    return bool(np.any(_aspiration_gaps(problem) != problem.aspiration_gap))
