"""The tables from which the edge kernel draws.

Each edge has a bound on the probability of a copy along it. Edges whose bounds lie within a factor
of two share a bucket and its largest bound, so that a draw inside a bucket is uniform.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from aspiration.methods.simulate.bounds import fitness_of, gate_biases, top_biases
from aspiration.methods.simulate.parameters import Parameters, parameters_of
from aspiration.methods.tuned.copying import (
    Contest,
    form_of,
    neutral_probabilities,
)
from aspiration.model.problem import Problem
from aspiration.numbers import Floats

Indices = NDArray[np.uint32]

# A node's code is its strategy in the lowest bit, above which stand its C neighbours: their count,
# offset to its rows of the tables, or on a weighted graph their share in units of
# 1 / WHOLE_SHARE. Integers add and subtract exactly, so no run leaves a trace on the next.
WHOLE_SHARE = 2**60


class Layout(NamedTuple):
    parameters: Parameters
    is_regular: bool  # unweighted, with no personal aspirations: all edges are alike
    is_weighted: bool
    needs_mean_fitness: bool
    has_wide_fitness: bool  # so that a running total of it would lose its digits
    typical_bias: float  # subtracted in the drift, where its own mean is 0, to cut the noise
    # By node.
    starts: Indices
    codes_of_all_d: NDArray[np.int64]
    contest_weights: Floats
    pair_weights: Floats  # [node, (of all its edges, of one unit of its code)], as parts of Q
    # By entry of the adjacency matrix.
    neighbours: Indices
    edges: Indices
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


class Workspace(NamedTuple):
    """One thread's population. It is all D, with no edge listed, between runs."""

    codes: NDArray[np.int64]
    listed: Indices  # the C-D edges, bucket by bucket
    slots: Indices  # each listed edge's place
    tops: NDArray[np.int64]  # where each bucket's list ends


def workspace_for(layout: Layout) -> Workspace:
    edge_count = len(layout.scales)
    return Workspace(
        layout.codes_of_all_d.copy(),
        np.zeros(edge_count + 1, dtype=np.uint32),
        np.zeros(edge_count, dtype=np.uint32),
        layout.bucket_starts.copy(),
    )


def layout_of(problem: Problem, times: bool) -> Layout:
    graph, rule = problem.graph, problem.rule
    rows, neighbours, weights = graph.rows, graph.adjacency.indices, graph.adjacency.data
    reverse = np.argsort(neighbours, kind="stable")  # from the entry (i, j) to (j, i)
    forward = np.flatnonzero(rows < neighbours)
    backward = reverse[forward]
    edges = np.empty(len(rows), dtype=np.uint32)
    edges[forward] = edges[backward] = np.arange(len(forward))

    probabilities, tops = neutral_probabilities(graph, rule), top_biases(problem)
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
    weakest, fittest = fitness_of(problem, np.array(problem.payoff_range))
    return Layout(
        parameters=parameters_of(problem),
        is_regular=graph.degree is not None and not problem.personal_levels.any(),
        is_weighted=graph.is_weighted,
        needs_mean_fitness=times and form_of(rule).contest == Contest.POPULATION,
        has_wide_fitness=bool(fittest > 1e6 * weakest),
        typical_bias=_typical_bias(problem),
        starts=graph.adjacency.indptr.astype(np.uint32),
        codes_of_all_d=codes,
        contest_weights=graph.strengths + form_of(rule).own_weight,
        pair_weights=np.column_stack((graph.strengths, units)) / graph.strengths.sum(),
        neighbours=neighbours.astype(np.uint32),
        edges=edges,
        weights=weights,
        increments=increments,
        ends=np.column_stack((rows[forward], neighbours[forward])).astype(np.uint32).ravel(),
        shares=np.column_stack((probabilities[forward], probabilities[backward]))
        / either_way[:, None],
        scales=either_way / bounds[buckets],
        buckets=buckets.astype(np.uint32),
        bucket_starts=np.cumsum(sizes) - sizes + 1,  # slot 0 is spare: an empty list reads it
        bounds=bounds,
        payoffs=payoffs.ravel(),
        fitnesses=fitness_of(problem, payoffs).ravel(),
        gate_biases=gate_biases(problem, payoffs - levels).ravel(),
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
    surpluses = payoff - problem.personal_levels.mean(axis=0, keepdims=True)
    return float(gate_biases(problem, surpluses).mean())
