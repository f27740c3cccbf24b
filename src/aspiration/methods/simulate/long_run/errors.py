"""The standard error of a mean over runs: the noise that they show, and what they may have missed.

All of n runs can have missed an event whose probability is about 2 / n. Its *reach* is the most
that it would move the value of one run. So 2 / n times the reach is a second part of the error.
Such an event begins with the change of one node, whose *sway* is small unless it is a hub.
"""

from typing import Any

import numpy as np

from aspiration.model.problem import Problem
from aspiration.networks.graphs import Graph

Z_95 = 1.959963984540054
_UNSEEN = 2.0  # events among all the runs


def standard_error(variance: Any, runs: int, reach: Any) -> Any:
    """From the variance between runs. By Student's t, 1.96 of it cover 95% also with few runs."""
    noise = np.sqrt(variance / runs) * t_limit(runs - 1, 0.05) / Z_95
    return np.hypot(noise, _UNSEEN / runs * reach)


def t_limit(freedom: int, probability: float) -> float:
    """What the size of Student's t exceeds with this probability."""
    from scipy.special import stdtrit

    return float(-stdtrit(freedom, probability / 2))


def sway(problem: Problem) -> float:
    """The largest share of the population that one node's change can carry with it."""
    most = max(_most_followers(problem.graph), _most_followers(problem.copying_graph))
    return min((1 + most) / problem.graph.size, 1.0)


def _most_followers(graph: Graph) -> float:
    """Each node divides its attention among its neighbours by weight. The most that one gets."""
    if graph.degree:
        return 1.0
    attention = graph.adjacency.data / graph.strengths[graph.rows]
    return float(np.bincount(graph.adjacency.indices, attention).max())
