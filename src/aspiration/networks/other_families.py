"""Named graphs and irregular families. A large one lists its edges only on demand.

Each has the nodes and edges of its namesake in networkx, which is slow to import and to build.
"""

from __future__ import annotations

import random
from collections.abc import Callable
from dataclasses import replace
from itertools import chain
from typing import TYPE_CHECKING

import numpy as np

from aspiration.errors import InputError
from aspiration.networks.graphs import Graph, adjacency_of, check_size, graph_of
from aspiration.networks.objects import from_object
from aspiration.networks.reading import Reading
from aspiration.networks.regular_families import require, ring

if TYPE_CHECKING:
    from aspiration.networks.regular_families import Ends

MOST_DRAWS = 100
_SMALL = 5000  # nodes; a graph up to this size may happen to be regular, so it is built at once


def _family(
    name: str,
    size: int,
    edge_count: int | None,
    list_edges: Callable[[], Ends],
    may_be_regular: bool = False,
) -> Graph:
    require(size >= 2, name, "N must be at least 2")
    check_size(name, size)
    graph = Graph(name, name, size, edge_count, None, lambda: adjacency_of(size, list_edges()))
    return graph_of(name, graph.adjacency) if may_be_regular or size <= 4 else graph


def _chain(nodes: Ends) -> Ends:
    return np.column_stack((nodes[:-1], nodes[1:]))


def star(name: str, size: int) -> Graph:
    return _family(name, size, size - 1, lambda: np.outer(np.arange(1, size), [0, 1]))


def path(name: str, size: int) -> Graph:
    return _family(name, size, size - 1, lambda: _chain(np.arange(size)))


def ladder(name: str, size: int) -> Graph:
    require(size % 2 == 0, name, "N must be even")

    def list_edges() -> Ends:
        rails = np.arange(size).reshape(2, -1)
        return np.concatenate([_chain(rails[0]), _chain(rails[1]), rails.T])

    return _family(name, size, 3 * size // 2 - 2, list_edges)


def capped_ladder(name: str, size: int) -> Graph:
    """A cubic graph: a node caps each end of a ladder of N - 2 nodes, and the caps are joined."""
    require(size % 2 == 0 and size >= 6, name, "N must be even, and at least 6")

    def list_edges() -> Ends:
        first, last = 0, size - 1
        left, right = np.arange(1, last, 2), np.arange(2, last, 2)
        rails = [_chain(np.r_[first, rail, last]) for rail in (left, right)]
        return np.concatenate([*rails, np.column_stack([left, right]), [[first, last]]])

    return _family(name, size, 3 * size // 2, list_edges, may_be_regular=True)


def barbell(name: str, clique: int, bridge: int) -> Graph:
    require(clique >= 2, name, "each clique needs at least 2 nodes")
    size = 2 * clique + bridge
    check_size(name, size)
    # networkx puts a bridge of one node last, and seeded runs depend on the order.
    names = [*range(clique), *range(clique + 1, size), clique] if bridge == 1 else None

    def list_edges() -> Ends:
        left = np.column_stack(np.triu_indices(clique, 1))
        joining = _chain(np.arange(clique - 1, clique + bridge + 1))
        ends = np.concatenate([left, joining, left + clique + bridge])
        return ends if names is None else np.argsort(names)[ends]

    graph = _family(name, size, clique * (clique - 1) + bridge + 1, list_edges)
    return replace(graph, node_names=names)


def barabasi_albert(name: str, size: int, links: int, seed: int = 0) -> Graph:
    require(0 < links < size, name, "M must lie between 1 and N - 1")

    def list_edges() -> Ends:
        """From a star, each new node joins M others, drawn in proportion to their degrees."""
        draw = random.Random(seed).choice
        stubs = [0] * links + list(range(1, links + 1))  # each node, once for each of its edges
        for node in range(links + 1, size):
            targets: set[int] = set()
            while len(targets) < links:
                targets.add(draw(stubs))
            stubs += targets
            stubs += [node] * links
        return np.array(stubs).reshape(-1, 2, links).transpose(0, 2, 1).reshape(-1, 2)

    # The last node has M neighbours, which is the mean degree only if N = 2M.
    return _family(name, size, links * (size - links), list_edges, size == 2 * links)


def erdos_renyi(name: str, size: int, probability: float, seed: int = 0) -> Graph:
    require(0 < probability <= 1, name, "P must be above 0 and at most 1")
    check_size(name, size)
    expected = probability * size**2 / 2
    check_size(name, size, expected)
    draw = _first_connected(name, "fast_gnp_random_graph", (size, probability), expected, seed)
    return _family(name, size, None, draw, size <= _SMALL)


def watts_strogatz(name: str, size: int, degree: int, probability: float, seed: int = 0) -> Graph:
    require(degree % 2 == 0 and 2 <= degree < size, name, "K must be even, with 2 <= K < N")
    require(0 <= probability <= 1, name, "P must lie between 0 and 1")
    check_size(name, size)
    edge_count = size * degree // 2
    arguments = size, degree, probability
    if probability == 0:
        return ring(name, size, degree)
    draw = _first_connected(name, "watts_strogatz_graph", arguments, edge_count, seed)
    is_hardly_rewired = probability * edge_count < 50
    return _family(name, size, edge_count, draw, size <= _SMALL or is_hardly_rewired)


def _first_connected(
    name: str, generator: str, arguments: tuple[float, ...], edge_count: float, seed: int
) -> Callable[[], Ends]:
    """Lists the first connected graph that a generator of networkx draws from the seed."""

    def list_edges() -> Ends:
        import networkx as nx

        stream = random.Random(seed)
        draws = max(1, min(MOST_DRAWS, int(10**6 / (arguments[0] + edge_count))))
        for _ in range(draws):
            if nx.is_connected(network := getattr(nx, generator)(*arguments, stream)):
                return np.fromiter(chain.from_iterable(network.edges), np.int64).reshape(-1, 2)
        raise InputError(f"the graph {name} was disconnected in {draws} draws; make it denser")

    return list_edges


def named(generator: str, name: str, *, unweighted: bool = False) -> Graph:
    """A graph that networkx ships."""
    import networkx as nx

    graph = from_object(getattr(nx, generator)(), Reading(unweighted=unweighted))
    return replace(graph, name=name)
