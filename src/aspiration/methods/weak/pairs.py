"""The moments on any graph, from how much each pair of nodes differs at delta = 0."""

from functools import lru_cache

import numpy as np

from aspiration.methods.weak.coalescence import solve_pairs
from aspiration.methods.weak.moments import (
    Moments,
    aspiration_weight,
    payoff_differences,
    personal_gaps,
)
from aspiration.methods.weak.process import Process
from aspiration.methods.weak.work import working
from aspiration.model.problem import Problem
from aspiration.numbers import Floats


@lru_cache(maxsize=64)
def pair_moments(process: Process) -> Moments:
    """With mutation, or else from the chosen start or one uniformly placed mutant."""
    with working(process.options) as work:
        differences, error = solve_pairs(process.walk(), _source(process), work)
        values = process.values()
        own = process.influence(values, work)
        neighbours = work.product("payoffs", process.steps().T.tocsr(), own)
    own *= differences
    neighbours *= differences
    crossings = np.einsum("ij,ij->i", process.flows(values).toarray(), differences)
    per_node_gap = aspiration_weight(process.rule) * crossings / 2
    in_unison = _in_unison(process, values)
    return Moments(
        own=in_unison - float(own.sum()) / 2,
        neighbours=in_unison - float(neighbours.sum()) / 2,
        per_gap=float(per_node_gap.sum()),
        per_node_gap=per_node_gap,
        uncertainty=error * float(np.abs(own).sum() + np.abs(neighbours).sum()) / 2,
    )


def advantage_by_node(process: Process, problem: Problem) -> Floats:
    """The slope of (rho_C - rho_D) / 2 for one mutant on each node, from one adjoint solve."""
    walk = process.walk()
    values = walk.stationary
    from_own, from_neighbours = payoff_differences(problem.matrix)
    gaps = aspiration_weight(process.rule) * (problem.aspiration_gap + personal_gaps(problem))
    with working(process.options) as work:
        own = process.influence(values, work)
        weights = work.product("payoffs", process.steps().T.tocsr(), -from_neighbours * own)
        weights -= from_own * own
        del own
        weights += gaps[:, None] * process.flows(values).toarray()
        weights = (weights + weights.T) / (2 * np.outer(values, values))
        adjoint, _ = solve_pairs(walk, weights, work, is_adjoint=True)
        return np.asarray(values * (adjoint @ values))


def _source(process: Process) -> Floats:
    """The probability that two nodes differ at the start, or come to by mutation, over u."""
    N = process.graph.size
    if process.mutation:
        return np.add.outer(process.targets(), process.targets()) / 2
    if process.start is None:
        return np.broadcast_to(2 / N, (N, N))
    is_mutant = np.isin(np.arange(N), process.start.nodes)
    return np.not_equal.outer(is_mutant, is_mutant).astype(float)


def _in_unison(process: Process, values: Floats) -> float:
    """What payoffs do while all nodes play alike: if summed, they shift where mutations land."""
    if not (process.mutation and process.targets_offspring):
        return 0.0
    scales = process.scales()
    return float(np.sum(values * (process.copies() @ (scales.mean() - scales)))) / 4
