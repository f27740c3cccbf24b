"""Exact weak selection. Each figure is one solve, on every core."""

from collections.abc import Iterator
from functools import partial

import networkx as nx
import numpy as np
from scipy.spatial import Delaunay

from aspiration import Game, abundance, fixation, threshold
from aspiration.networks.specs import GraphLike, load_graph
from benchmarks.measures import Measure, timed

GAME = Game(4, -0.5, 3, 1)  # not additive, so that fixation needs triples


def coalescence() -> Iterator[Measure]:
    """weak selection on barabasi-albert:N,2"""
    threshold("regular:2500,6", mutation=0.5)  # compile
    small, large = (_pairs(f"barabasi-albert:{N},2") for N in (500, 5000))
    yield Measure("pairs, N = 5,000", large, "s", at_most=60)
    yield Measure("  over a tenth of the size", large / small)
    small, large = (_triples(f"barabasi-albert:{N},2") for N in (20, 200))
    yield Measure("triples, N = 200", large, "s")
    yield Measure("  over a tenth of the size", large / small)


def realistic_networks() -> Iterator[Measure]:
    """exact thresholds on graphs like a friendship network and a power grid"""
    threshold("karate")  # load scipy
    for name, build, N in (("clustered", _friendships, 4000), ("tree-like", _power_grid, 4900)):
        small, large = _pairs(build(N // 10)), _pairs(build(N))
        yield Measure(f"{name}, N = {N:,}", large, "s", at_most=60)
        yield Measure("  over a tenth of the size", large / small)


def slow_mixing() -> Iterator[Measure]:
    """weak selection where walks mix slowly"""
    for graph in ("ladder:2000", "barbell:300,400"):
        yield Measure(f"pairs, {graph}", _pairs(graph), "s")
    for graph in ("ladder:150", "barbell:60,30"):
        yield Measure(f"triples, {graph}", _triples(graph), "s")


def abundance_slope() -> Iterator[Measure]:
    """the exact slope of the abundance on barabasi-albert:N,2, at a mutation rate of 0.001"""
    threshold("regular:2500,6", mutation=0.5)  # compile
    small, large = (
        timed(lambda graph=graph: abundance(graph, GAME, 0, mutation=1e-3, method="weak"), 1)[0]
        for graph in map(load_graph, ("barabasi-albert:500,2", "barabasi-albert:5000,2"))
    )
    yield Measure("N = 5,000", large, "s", at_most=60)
    yield Measure("  over a tenth of the size", large / small)


def linear_payoffs() -> Iterator[Measure]:
    """slopes in linear games on barabasi-albert:3000,2, over the time of its threshold"""
    threshold("regular:2500,6", mutation=0.5)  # compile
    fixation("karate", _split_goods, 0, method="weak")
    graph = load_graph("barabasi-albert:3000,2")
    solve = _pairs(graph)
    for name, game in (("public goods", Game.public_goods(4, 1)), ("a user's game", _split_goods)):
        seconds, _ = timed(partial(fixation, graph, game, 0, method="weak"), 1)
        yield Measure(f"{name}, after that solve", seconds / solve)


def any_model() -> Iterator[Measure]:
    """slopes on all states, in a game of three players that is not linear"""
    game = Game.group((1, 2, 3.5), (1.5, 1, 4))
    for graph, schedule in (
        ("cycle:5", "asynchronous"),  # compiles
        ("regular:16,3", "asynchronous"),
        ("regular:18,3", "asynchronous"),
        ("complete:3000", "asynchronous"),
        ("complete:1000", "synchronous"),
        ("regular:12,3", "synchronous"),
    ):
        seconds, _ = timed(partial(fixation, graph, game, 0, method="weak", schedule=schedule), 1)
        yield Measure(f"{graph}, {schedule}", seconds, "s")


def _split_goods(node, neighbours):
    earned = -1.0 * node.is_c
    for other in neighbours:
        earned += 4 * other.is_c / other.degree
    return earned


def _pairs(graph: GraphLike) -> float:
    return timed(lambda: threshold(graph, method="weak"), 1)[0]


def _triples(graph: str) -> float:
    return timed(lambda: fixation(graph, GAME, 0, method="weak"), 1)[0]


def _friendships(size: int) -> nx.Graph:
    """Ten clustered communities of mean degree about 40, in a row, with five ties to the next."""
    members, rng = size // 10, np.random.default_rng(0)
    graph = nx.disjoint_union_all(
        nx.powerlaw_cluster_graph(members, 20, 0.8, seed=seed) for seed in range(10)
    )
    for first in range(0, size - members, members):
        ties = rng.integers(members, size=(5, 2)).tolist()
        graph.add_edges_from((first + i, first + members + j) for i, j in ties)
    return graph


def _power_grid(size: int) -> nx.Graph:
    """The shortest tree through points in a square, and short links up to a mean degree of 2.7."""
    rng = np.random.default_rng(0)
    points, nearby = rng.random((size, 2)), nx.Graph()
    for corners in Delaunay(points).simplices.tolist():
        nx.add_cycle(nearby, corners)
    for i, j, edge in nearby.edges(data=True):
        edge["length"] = np.linalg.norm(points[i] - points[j])
    graph = nx.Graph(list(nx.minimum_spanning_edges(nearby, weight="length", data=False)))
    graph.add_edges_from(rng.choice(list(nearby.edges), size // 2, replace=False).tolist())
    return graph


BENCHMARKS = (
    coalescence,
    realistic_networks,
    slow_mixing,
    abundance_slope,
    linear_payoffs,
    any_model,
)
