"""The sums over pairs and triples of lineages on regular graphs, with no solve.

On a regular graph they need only how much nodes differ at the ends of walks of up to three steps,
and a recurrence gives that. The symbols are those of "Regular graphs" in
docs/theory/weak-selection.md.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from aspiration.methods.tuned.copying import Contest, form_of
from aspiration.model.problem import Problem


class Moments(NamedTuple):
    """The advantage of C for a unit of each of three things."""

    own: float  # a payoff for being C
    partner: float  # a payoff for having a C partner
    per_gap: float  # Delta alpha
    uncertainty: float  # of the first two


class Meeting(NamedTuple):
    """All that the moments on a regular graph need to know of pairs of nodes."""

    d1: Fraction  # how much neighbours differ, summed over time
    f1: Fraction  # the source of the pair equations, averaged over walks of one step
    f2: Fraction  # and of two


def pair_moments(problem: Problem) -> Moments:
    """K is proportional to (I - p)(near I + far p). Fractions keep a moment of 0 exact."""
    N, k = problem.graph.size, _degree(problem)
    near, far = _near_and_far(problem)
    d1, f1, f2 = _with_mutation(problem) if problem.mutation else _from_the_start(problem)
    d2 = d1 - f1 / 2
    d3 = d2 - f2 / 2 + d1 / k
    own = (near * d1 + far * (d2 - d1)) / 2
    partner = (near * (d2 - d1) + far * (d3 - d2)) / 2
    if problem.mutation and form_of(problem.rule).contest == Contest.POPULATION:
        mean_correlation = (1 + 2 * d1) / N  # fitness also decides where a mutation lands
        own += (mean_correlation - f1) / 4
        partner += (mean_correlation - f2 - 1 / k) / 4
    scale = problem.aggregation.scale(k)
    return Moments(
        own=float(scale * own),
        partner=float(scale * partner),
        per_gap=form_of(problem.rule).aspiration_weight * float(d1) / 2,
        uncertainty=1e-15 * float(scale * d1) if problem.mutation else 0.0,
    )


def synergy_moment(problem: Problem) -> float:
    """The moment Y of one mutant, on a complete graph or a cycle."""
    N, k = problem.graph.size, _degree(problem)
    near, far = _near_and_far(problem)
    if problem.graph.is_complete:
        # Three lineages first meet in a third of the time that two take.
        synergy = -(N - 2) * (near - far / k) / (12 * N)
    else:
        # Of the triples that K p reaches, only runs of three nodes and (0, 1, 3) are distinct.
        run, gapped = _first_meeting(N, 1, 1), _first_meeting(N, 1, 2)
        synergy = ((far / 4 - near / 2) * run - far / 4 * gapped) / (4 * N)
    return float(problem.aggregation.scale(k) * synergy)


def _first_meeting(N: int, arc: int, next_arc: int) -> Fraction:
    """The time until two of three lineages on a cycle meet, where neighbours take N - 1."""
    return Fraction(2 * arc * next_arc * (N - arc - next_arc), N)


def _degree(problem: Problem) -> Fraction:
    assert problem.graph.degree is not None
    return Fraction(problem.graph.degree)


def _near_and_far(problem: Problem) -> tuple[Fraction, Fraction]:
    form, k = form_of(problem.rule), _degree(problem)
    near = Fraction(form.source_weight + form.target_weight)
    if form.contest != Contest.NEIGHBOURS:
        return near, Fraction(0)
    far = k / (k + Fraction(form.own_weight))
    return near + 1 - far, far


def _from_the_start(problem: Problem) -> Meeting:
    """The source is the probability that two nodes differ at the start."""
    graph, m, k = problem.graph, problem.mutants, _degree(problem)
    N = graph.size
    d1 = Fraction(m * (N - m), N)
    if not lists_edges(problem):
        differ = 2 * d1 / (N - 1)
        return Meeting(d1, differ, differ * (1 - 1 / k))
    assert problem.start is not None
    is_mutant = np.zeros(N, dtype=np.int64)
    is_mutant[list(problem.start.nodes)] = 1
    seen = (graph.adjacency @ is_mutant).astype(np.int64)  # the mutants next to each node
    one_step, two_steps = int(seen @ is_mutant), int(seen @ seen)  # walks from mutant to mutant
    return Meeting(d1, 2 * (m - one_step / k) / N, 2 * (m - two_steps / k**2) / N)


def lists_edges(problem: Problem) -> bool:
    """Only where it matters which of several chosen nodes are close to each other."""
    return problem.start is not None and problem.mutants > 1 and not problem.graph.is_complete


def _with_mutation(problem: Problem) -> Meeting:
    """The source is the correlation of two different nodes, on a complete graph or a cycle."""
    N, k, u = problem.graph.size, _degree(problem), Fraction(problem.mutation)
    form = form_of(problem.rule)
    copying = (1 - u) * Fraction(form.neutral_gate) * k / (k + Fraction(form.own_weight))
    if problem.graph.is_complete or copying == 0:
        correlation = copying / (copying + u * k)
        return Meeting(k * correlation / 2, correlation, correlation * (1 - 1 / k))
    root = math.sqrt(u)
    theta = 2 * math.asinh(root / math.sqrt(2 * copying))  # correlations fall as exp(-theta d)
    around = 1 + math.exp(-theta * N)
    first, second = ((math.exp(-theta * d) + math.exp(-theta * (N - d))) / around for d in (1, 2))
    # This is (1 - first) / (2 u), in a form that keeps its digits when mutation is rare.
    differ = (math.expm1(-theta) / root) * (math.expm1(-theta * (N - 1)) / root) / (2 * around)
    return Meeting(copying * Fraction(differ), Fraction(first), Fraction(second) / 2)
