"""Connected graphs with positive weights. Only a graph for copying has directions or loops."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from aspiration.errors import InputError
from aspiration.networks.names import plain_name
from aspiration.networks.reading import Source

if TYPE_CHECKING:  # both take longer to import than an exact answer on a cycle takes
    import networkx as nx
    from numpy.typing import NDArray
    from scipy.sparse import csr_array

MOST_NODES = 10**7
MOST_EDGES = 5 * 10**6  # for a graph whose edges are listed in memory
WIDEST_WEIGHT = 1e30  # and its reciprocal: products of a few weights and rates stay in range


@dataclass(frozen=True)
class Graph:
    """A population's structure. Its edges are listed only when a method asks for them."""

    name: str
    identity: str  # equal for equal graphs, wherever a file lies
    size: int
    known_edge_count: int | None  # None: only drawing the graph will tell
    degree: int | None  # k, if the graph is regular, unweighted, undirected and without loops
    build: Callable[[], csr_array[np.float64]] = field(repr=False, compare=False)
    is_weighted: bool = False
    node_names: Sequence[Hashable] | None = field(default=None, repr=False, compare=False)
    notes: tuple[str, ...] = field(default=(), compare=False)  # on how it was read, for the answer
    lattice_shape: tuple[int, int] | None = None  # rows and columns; nodes go row by row
    is_directed: bool = False  # `adjacency` is not symmetric
    has_loops: bool = False
    cleaned: Graph | None = field(default=None, repr=False, compare=False)  # see `undirected`
    source: Source | None = field(default=None, repr=False, compare=False)  # if read from a file
    # A second name for a node, where a file gives one beside its id.
    aliases: Mapping[Any, str] = field(default_factory=dict, repr=False, compare=False)

    def undirected(self) -> Graph:
        """What cleaning would make of this graph: the same nodes, with no directions or loops."""
        return self if self.cleaned is None else _read_like(self.cleaned, self)

    @property
    def nodes(self) -> Sequence[Hashable]:
        """The nodes' names, in the order of `adjacency`. A family numbers them from 0."""
        return range(self.size) if self.node_names is None else self.node_names

    def has_node(self, name: Hashable) -> bool:
        return self._position(name) is not None

    def position_of(self, name: Hashable, named_by: str) -> int:
        position = self._position(name) if isinstance(name, Hashable) else None
        if position is None:
            examples = ", ".join(map(str, self.nodes[:3]))
            raise InputError(
                f"{named_by} names the node {name!r}, which the graph {self.name} does not have; "
                f"its nodes have names such as {examples}"
            )
        return position

    def _position(self, name: Hashable) -> int | None:
        """A node is found by its name, by that name as text, or as a table would spell it."""
        if self.node_names is None:
            text = plain_name(name)
            is_number = text.isdecimal() and len(text) < 20
            return int(text) if is_number and int(text) < self.size else None
        position = self._positions.get(name, self._positions.get(str(name)))
        return self._plain_positions.get(plain_name(name)) if position is None else position

    @cached_property
    def _positions(self) -> dict[Hashable, int]:
        as_given = {name: position for position, name in enumerate(self.nodes)}
        return {str(name): position for name, position in as_given.items()} | as_given

    @cached_property
    def _plain_positions(self) -> dict[str, int | None]:
        """None for a spelling that several nodes share."""
        positions: dict[str, int | None] = {}
        for position, name in enumerate(map(plain_name, self.nodes)):
            positions[name] = None if name in positions else position
        for position, node in enumerate(self.nodes):
            if node in self.aliases:
                positions.setdefault(plain_name(self.aliases[node]), position)
        return positions

    @property
    def is_complete(self) -> bool:
        return self.degree == self.size - 1

    @property
    def is_cycle(self) -> bool:
        return self.degree == 2

    @property
    def edge_count(self) -> int:
        return self.known_edge_count or self.adjacency.nnz // 2

    @property
    def mean_degree(self) -> float:
        if self.is_directed or self.has_loops:
            return self.adjacency.nnz / self.size
        return 2 * self.edge_count / self.size

    def check_listable(self) -> None:
        check_size(self.name, self.size, self.known_edge_count or 0)

    @cached_property
    def adjacency(self) -> csr_array[np.float64]:
        """The weights w_ij, with sorted indices. If directed, w_ij is that of the edge j -> i."""
        self.check_listable()
        return self.build()

    @cached_property
    def strengths(self) -> NDArray[np.float64]:
        """sum_j w_ij."""
        return np.asarray(self.adjacency.sum(axis=1))

    @cached_property
    def rows(self) -> NDArray[np.intp]:
        """The node i of each entry w_ij of `adjacency`."""
        return np.repeat(np.arange(self.size), np.diff(self.adjacency.indptr))

    def with_entries(self, values: NDArray[np.float64]) -> csr_array[np.float64]:
        """A matrix like `adjacency` with other values."""
        matrix = self.adjacency.copy()
        matrix.data = values
        return matrix

    def to_networkx(self) -> nx.Graph[int]:
        import networkx as nx

        empty: nx.Graph[int] = nx.DiGraph() if self.is_directed else nx.Graph()
        network: nx.Graph[int] = nx.from_scipy_sparse_array(
            self.adjacency.T.tocsr(), create_using=empty
        )
        return network


def check_size(name: str, size: int, edge_count: float = 0) -> None:
    if size > MOST_NODES:
        raise InputError(f"the graph {name} has {size:,} nodes; the limit is {MOST_NODES:,}")
    if edge_count > MOST_EDGES:
        raise InputError(
            f"the graph {name} has {edge_count:,.0f} edges; at most {MOST_EDGES:,} can be listed"
        )


def adjacency_of(
    size: int, ends: NDArray[np.int64], weights: NDArray[np.float64] | None = None
) -> csr_array[np.float64]:
    """The symmetric matrix of edges that are each given once, as the rows of `ends`."""
    from scipy.sparse import csr_array

    values = np.ones(len(ends)) if weights is None else weights
    matrix = csr_array((np.tile(values, 2), (ends.T.ravel(), ends.T[::-1].ravel())), (size, size))
    matrix.sort_indices()
    return matrix


def graph_of(
    name: str,
    matrix: csr_array[np.float64],
    node_names: Sequence[Hashable] | None = None,
    cleaned: Graph | None = None,
) -> Graph:
    """The graph of a matrix with sorted indices, known by its content.

    A matrix that may have directions or loops comes with the graph that cleaning makes of it.
    """
    degrees, loop_count = np.diff(matrix.indptr), int(np.count_nonzero(matrix.diagonal()))
    is_directed = cleaned is not None and bool((matrix - matrix.T).count_nonzero())
    is_plain = not (is_directed or loop_count)
    is_weighted = bool(np.any(matrix.data != 1))
    is_regular = is_plain and not is_weighted and np.all(degrees == degrees[0])
    digest = hashlib.sha256(degrees.astype("<i8").tobytes())
    digest.update(matrix.indices.astype("<i8").tobytes())
    digest.update(matrix.data.astype("<f8").tobytes())
    if cleaned is not None and not is_plain:
        # Cleaning adds opposite weights of 1, but not opposite edges that have no weights.
        digest.update(cleaned.identity.encode())
    return Graph(
        name,
        f"sha256:{digest.hexdigest()}",
        size=len(degrees),
        known_edge_count=matrix.nnz if is_directed else (matrix.nnz + loop_count) // 2,
        degree=int(degrees[0]) if is_regular else None,
        build=lambda: matrix,
        is_weighted=is_weighted,
        node_names=node_names,
        is_directed=is_directed,
        has_loops=loop_count > 0,
        cleaned=None if is_plain else cleaned,
    )


def _read_like(graph: Graph, original: Graph) -> Graph:
    """A graph that was made from another keeps what is known of its file."""
    return replace(graph, notes=original.notes, source=original.source, aliases=original.aliases)


def without_weights(graph: Graph) -> Graph:
    matrix = graph.with_entries(np.ones(graph.adjacency.nnz))
    cleaned = graph.cleaned and without_weights(graph.cleaned)
    plain = _read_like(graph_of(graph.name, matrix, graph.node_names, cleaned), graph)
    return replace(plain, source=graph.source and replace(graph.source, weights=None))


def aligned(other: Graph, graph: Graph) -> Graph:
    """`other` with its nodes in the order of those of `graph`, matched by name."""
    names = other.nodes
    # igraph numbers the ids in each file anew, so that only the second names can be matched.
    if other.aliases and (graph.aliases or any(map(graph.has_node, other.aliases.values()))):
        names = [other.aliases.get(node, node) for node in names]
    if names == graph.nodes:
        return other
    named_by = f"the graph {other.name}"
    order = np.full(graph.size, -1)
    for index, node in enumerate(names):
        position = graph.position_of(node, named_by)
        if order[position] >= 0:
            raise InputError(
                f"{named_by} has the nodes {names[order[position]]!r} and {node!r}, which "
                f"are one node of the graph {graph.name}"
            )
        order[position] = index
    if other.size < graph.size:
        raise InputError(
            f"{named_by} lacks the node {graph.nodes[int(np.argmin(order))]!r} of the graph "
            f"{graph.name}; the two must have the same nodes"
        )
    return other if np.array_equal(order, np.arange(graph.size)) else _reordered(other, order)


def _reordered(graph: Graph, order: NDArray[np.int64]) -> Graph:
    matrix = graph.adjacency[order][:, order]
    matrix.sort_indices()
    names = [graph.nodes[index] for index in order.tolist()]
    cleaned = graph.cleaned and _reordered(graph.cleaned, order)
    return _read_like(graph_of(graph.name, matrix, names, cleaned), graph)
