"""The tables from which the edge kernel draws.

A copy's *bias* is its probability over that at delta = 0. Each edge gets a bound on the probability
of a copy along it, in any state. Edges whose bounds lie within a factor of two share a bucket and
its largest bound, so that a draw inside a bucket is uniform.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from aspiration.errors import InputError
from aspiration.methods.engine.building import aspiration_draws
from aspiration.methods.tuned.copying import Contest, Gate, form_of, neutral_probabilities
from aspiration.model.distributions import log_fermi
from aspiration.model.payoffs import EXPONENTIAL
from aspiration.model.problem import Problem
from aspiration.numbers import Floats

Indices = NDArray[np.uint32]

# A node's code is its strategy in the lowest bit, above which stand its C neighbours: their count,
# offset to its rows of the tables, or on a weighted graph their share in units of
# 1 / WHOLE_SHARE. Integers add and subtract exactly, so no run leaves a trace on the next.
WHOLE_SHARE = 2**60

_LEAST_BIAS = 1e-100


class Edges(NamedTuple):
    """Strategies are 0 for D and 1 for C."""

    delta: float
    gate: int
    contest: int
    own_weight: float
    is_exponential: bool
    mutants: int
    start: NDArray[np.int64]  # empty if the mutants fall uniformly
    game: Floats  # [own strategy, partner's]
    draws: Floats  # [strategy, point, (distance from the mean, weight)] of the aspirations
    is_regular: bool  # unweighted, with no personal aspirations: all edges are alike
    is_weighted: bool
    needs_mean_fitness: bool
    has_wide_fitness: bool  # so that a running total of it would lose its digits
    typical_bias: float  # subtracted in the drift, where its own mean is 0, to cut the noise
    top_fitness: float
    # By node.
    aspirations: Floats  # [node, strategy]: their means
    payoff_scales: Floats
    starts: Indices
    codes_of_all_d: NDArray[np.int64]
    contest_weights: Floats
    pair_weights: Floats  # [node, (of all its edges, of one unit of its code)], as parts of Q
    # By entry of the adjacency matrix.
    neighbours: Indices
    edge_of: Indices
    weights: Floats
    increments: NDArray[np.int64]  # of the neighbour's code when the node turns C
    # By edge.
    ends: Indices  # flat: two an edge
    shares: Floats  # [edge, direction]: how the proposals on an edge divide
    scales: Floats  # from the bias to the probability of acceptance
    buckets: Indices
    # By bucket.
    bucket_starts: NDArray[np.int64]
    bounds: Floats
    # By code, on an unweighted graph.
    payoffs: Floats
    fitnesses: Floats
    gate_biases: Floats
    # One thread's population.
    codes: NDArray[np.int64]
    listed: Indices  # the C-D edges, bucket by bucket
    slots: Indices  # each listed edge's place
    tops: NDArray[np.int64]  # where each bucket's list ends


def with_own_population(edges: Edges) -> Edges:
    """For another thread."""
    names = ("codes", "listed", "slots", "tops")
    return edges._replace(**{name: getattr(edges, name).copy() for name in names})


def edges_of(problem: Problem, times: bool) -> Edges:
    graph, rule, form = problem.graph, problem.rule, form_of(problem.rule)
    R, S, T, P = problem.matrix.payoffs
    rows, neighbours, weights = graph.rows, graph.adjacency.indices, graph.adjacency.data
    reverse = np.argsort(neighbours, kind="stable")  # from the entry (i, j) to (j, i)
    forward = np.flatnonzero(rows < neighbours)
    backward = reverse[forward]
    edge_of = np.empty(len(rows), dtype=np.uint32)
    edge_of[forward] = edge_of[backward] = np.arange(len(forward))

    probabilities, tops = neutral_probabilities(graph, rule), _top_biases(problem)
    either_way = probabilities[forward] + probabilities[backward]
    edge_bounds = either_way * np.maximum(tops[forward], tops[backward])
    halvings = np.floor(np.log2(edge_bounds.max() / edge_bounds))
    _, buckets, sizes = np.unique(halvings, return_inverse=True, return_counts=True)
    bounds = np.zeros(len(sizes))
    np.maximum.at(bounds, buckets, edge_bounds)

    if graph.is_weighted:
        codes = np.zeros(graph.size, dtype=np.int64)
        payoffs = levels = np.zeros((0, 2))
        shares = np.rint(weights / graph.strengths[neighbours] * WHOLE_SHARE)
        increments, units = 2 * shares.astype(np.int64), graph.strengths / WHOLE_SHARE
    else:
        codes, payoffs, levels = _payoff_table(problem)
        increments, units = np.full(len(rows), 2, dtype=np.int64), np.ones(graph.size)
    weakest, fittest = _fitness_of(problem, np.array(problem.payoff_range))
    bucket_starts = np.cumsum(sizes) - sizes + 1  # slot 0 is spare: an empty list reads it
    return Edges(
        delta=problem.delta,
        gate=int(form.gate),
        contest=int(form.contest),
        own_weight=form.own_weight,
        is_exponential=problem.fitness == EXPONENTIAL,
        mutants=problem.mutants,
        start=np.array(problem.start.nodes if problem.start else (), dtype=np.int64),
        game=np.array([[P, T], [S, R]]),
        draws=aspiration_draws(problem),
        is_regular=graph.degree is not None and not problem.personal_levels.any(),
        is_weighted=graph.is_weighted,
        needs_mean_fitness=times and form.contest == Contest.POPULATION,
        has_wide_fitness=bool(fittest > 1e6 * weakest),
        typical_bias=_typical_bias(problem),
        top_fitness=float(fittest),
        aspirations=problem.personal_levels
        + np.array([problem.alpha_d.mean, problem.alpha_c.mean]),
        payoff_scales=np.array(problem.payoff_scales, dtype=float),
        starts=graph.adjacency.indptr.astype(np.uint32),
        codes_of_all_d=codes,
        contest_weights=graph.strengths + form.own_weight,
        pair_weights=np.column_stack((graph.strengths, units)) / graph.strengths.sum(),
        neighbours=neighbours.astype(np.uint32),
        edge_of=edge_of,
        weights=weights,
        increments=increments,
        ends=np.column_stack((rows[forward], neighbours[forward])).astype(np.uint32).ravel(),
        shares=np.column_stack((probabilities[forward], probabilities[backward]))
        / either_way[:, None],
        scales=either_way / bounds[buckets],
        buckets=buckets.astype(np.uint32),
        bucket_starts=bucket_starts,
        bounds=bounds,
        payoffs=payoffs.ravel(),
        fitnesses=_fitness_of(problem, payoffs).ravel(),
        gate_biases=_gate_biases(problem, payoffs - levels).ravel(),
        codes=codes.copy(),
        listed=np.zeros(len(forward) + 1, dtype=np.uint32),
        slots=np.zeros(len(forward), dtype=np.uint32),
        tops=bucket_starts.copy(),
    )


def _payoff_table(problem: Problem) -> tuple[NDArray[np.int64], Floats, Floats]:
    """Each node's code among D; then the payoff and the personal level, as [row, strategy].

    There is a row for each count of C neighbours. Nodes with equal degrees and levels share theirs.
    """
    R, S, T, P = problem.matrix.payoffs
    degrees = np.diff(problem.graph.adjacency.indptr).astype(np.int64)
    labels = np.arange(len(degrees)) if problem.personal_levels.any() else degrees
    _, examples, kinds = np.unique(labels, return_index=True, return_inverse=True)
    row_counts = degrees[examples] + 1
    first_rows = np.cumsum(row_counts) - row_counts
    nodes = np.repeat(examples, row_counts)
    share_c = (np.arange(len(nodes)) - np.repeat(first_rows, row_counts)) / degrees[nodes]
    means = np.column_stack((P + (T - P) * share_c, S + (R - S) * share_c))
    payoffs = means * problem.payoff_scales[nodes, None]
    return 2 * first_rows[kinds], payoffs, problem.personal_levels[nodes]


def _typical_bias(problem: Problem) -> float:
    payoff = np.mean(problem.matrix.payoffs) * np.median(problem.payoff_scales)
    if form_of(problem.rule).contest == Contest.POPULATION:
        return float(_fitness_of(problem, np.array(payoff)))
    surpluses = payoff - problem.personal_levels.mean(axis=0, keepdims=True)
    return float(_gate_biases(problem, surpluses).mean())


def _gate_biases(problem: Problem, surpluses: Floats) -> Floats:
    """Twice the probability to update, or 1 if nobody aspires.

    `surpluses` is [any, strategy], with D first: a payoff less the personal level.
    """
    biases = np.ones(surpluses.shape)
    for strategy, distribution in enumerate(reversed(problem.distributions)):
        logs = distribution.log_update_probability(problem.delta, surpluses[:, strategy])
        biases[:, strategy] = 2 * np.exp(logs)
    return biases


def _fitness_of(problem: Problem, payoffs: Floats) -> Floats:
    if not problem.rule.uses_fitness:
        return np.ones(payoffs.shape)
    return np.asarray(problem.fitness.function(problem.delta * payoffs))


def _payoff_bounds(problem: Problem) -> tuple[Floats, Floats]:
    """The lowest and the highest payoffs, each as [node, strategy]."""
    R, S, T, P = problem.matrix.payoffs
    scales = problem.payoff_scales
    return np.outer(scales, [min(T, P), min(R, S)]), np.outer(scales, [max(T, P), max(R, S)])


def _top_biases(problem: Problem) -> Floats:
    """For each entry (i, j), a bound on the bias with which i copies j.

    As in the edge kernel, birth-death's division by the mean fitness is left out.
    """
    graph, form = problem.graph, form_of(problem.rule)
    targets, sources = graph.rows, graph.adjacency.indices
    lowest, highest = _payoff_bounds(problem)
    gates = _gate_biases(problem, lowest - problem.personal_levels).max(axis=1)[targets]
    if gates.max() < _LEAST_BIAS:
        raise InputError(
            "every payoff is so far above its aspiration that nobody ever updates; "
            "raise the aspirations or lower delta"
        )
    lowest, highest = lowest.min(axis=1), highest.max(axis=1)
    if form.gate == Gate.COMPARISON:
        gates = _comparison_biases(problem, highest[sources] - lowest[targets])
    weakest, fittest = _fitness_of(problem, lowest), _fitness_of(problem, highest)
    top = gates * fittest[sources]
    if form.contest == Contest.NEIGHBOURS:
        shares = graph.adjacency.data / (graph.strengths[targets] + form.own_weight)
        top /= _mean_of_rivals(problem, weakest)[targets] + shares * (fittest - weakest)[sources]
    return np.asarray(np.maximum(top, _LEAST_BIAS * top.max()) * (1 + 1e-12))


def longest_wait(problem: Problem) -> float:
    """About how many steps selection can hold a state, in the worst case.

    A state lasts only while neither strategy spreads, so the quicker of the two sets the wait.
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
    lowest, highest = _payoff_bounds(problem)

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
        least = _gate_biases(problem, surpluses)[:, 1 - strategy]
    least = least * _fitness_of(problem, of_source)
    fittest = _fitness_of(problem, highest.max(axis=1))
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
