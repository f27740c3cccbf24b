"""Graphs from networkx, igraph, numpy or scipy.sparse. Their nodes keep their order."""

from __future__ import annotations

import sys
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np

from aspiration.errors import InputError
from aspiration.networks import vocabulary
from aspiration.networks.cleaning import Edges, counted, first, to_graph, without_zeros
from aspiration.networks.graphs import Graph, check_size, without_weights
from aspiration.networks.reading import Reading

if TYPE_CHECKING:
    import networkx as nx

    from aspiration.numbers import Floats

_ABSENT = object()  # in place of an attribute that a networkx edge lacks


def from_object(source: Any, reading: Reading) -> Graph:
    if reading.columns is not None:
        raise InputError("columns names the columns of a file, and this graph is not one")
    if reading.format is not None:
        raise InputError("format says how to read a file, and this graph is not one")
    if isinstance(source, Graph):
        return _reweighted(source, reading)
    if _is_instance(source, "networkx", "Graph"):
        name = repr(source.name) if source.name else "given"
        check_size(name, len(source))
        edges = _from_networkx(source, reading)
    elif _is_instance(source, "igraph", "Graph"):
        name, edges = "given", _from_igraph(source, reading)
    elif isinstance(source, np.ndarray) or any(
        _is_instance(source, "scipy.sparse", kind) for kind in ("sparray", "spmatrix")
    ):
        name, edges = "given", _from_matrix(source, reading)
    else:
        raise InputError(
            "a graph is a text such as 'cycle:10', a path, a networkx or igraph graph, a numpy "
            f"array or a scipy.sparse matrix, not {type(source).__name__}"
        )
    return to_graph(name, edges, reading, is_file=False)


def _is_instance(source: object, module: str, kind: str) -> bool:
    """Without a slow import: whoever made such an object has imported its module."""
    return module in sys.modules and isinstance(source, getattr(sys.modules[module], kind))


def _reweighted(graph: Graph, reading: Reading) -> Graph:
    if reading.weight is not None and not (graph.is_weighted and reading.weight == "weight"):
        raise InputError(f"the graph {graph.name} has no edge attribute {reading.weight!r}")
    return without_weights(graph) if reading.unweighted and graph.is_weighted else graph


def _from_networkx(network: nx.Graph[Any], reading: Reading) -> Edges:
    position = {node: index for index, node in enumerate(network)}
    ends: list[int] = []
    data: list[Mapping[Any, Any]] = []
    for source, target, attributes in network.edges(data=True):
        ends += position[source], position[target]
        data.append(attributes)
    keys = dict.fromkeys(key for attributes in data for key in attributes)
    columns = {key: [attributes.get(key, _ABSENT) for attributes in data] for key in keys}
    edges = _listed(tuple(network), ends, network.is_directed(), reading)
    return _weighted(edges, columns, reading)


def _from_igraph(network: Any, reading: Reading) -> Edges:
    names: Sequence[Hashable] = range(network.vcount())
    given = network.vs["name"] if "name" in network.vs.attributes() else []
    if len(set(given) - {None}) == len(names):
        names = tuple(given)
    edges = _listed(names, network.get_edgelist(), network.is_directed(), reading)
    if given and isinstance(names, range):
        edges = edges.with_note(
            "Numbered the nodes from 0, since their names repeat or are missing."
        )
    return _weighted(edges, {key: network.es[key] for key in network.es.attributes()}, reading)


def _listed(
    names: Sequence[Hashable], ends: Sequence[Any], is_directed: bool, reading: Reading
) -> Edges:
    pairs = np.array(ends, dtype=np.int64).reshape(-1, 2)
    edges = Edges(names, pairs, None, np.full(len(pairs), is_directed))
    forward, backward = (np.sort(pairs @ key) for key in ([len(names), 1], [1, len(names)]))
    # One-way edges are found in cleaning.
    if is_directed and not reading.directed and np.array_equal(forward, backward):
        return edges.with_fault(
            None,
            "is directed, though every edge has its reverse; --clean makes it undirected",
            "Took each edge and its reverse as one undirected edge.",
        )
    return edges


def _from_matrix(matrix: Any, reading: Reading) -> Edges:
    from scipy.sparse import coo_array

    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or matrix.dtype.kind not in "biuf":
        raise InputError(
            f"an adjacency matrix must be square and real, not {matrix.shape} of {matrix.dtype}"
        )
    if reading.weight is not None:
        raise InputError("weight names an attribute, but a matrix has only its entries")
    check_size("given", matrix.shape[0])
    if isinstance(matrix, np.ndarray):
        matrix = np.ma.filled(matrix, 0).astype(float, copy=False)
    entries = coo_array(matrix, copy=True)
    entries.sum_duplicates()
    entries.data[np.isnan(entries.data) & (entries.row == entries.col)] = 0  # an empty diagonal
    entries.eliminate_zeros()
    ends = np.column_stack(entries.coords).astype(np.int64)
    edges = Edges(range(matrix.shape[0]), ends, None, np.ones(len(ends), bool), is_matrix=True)
    if np.all(entries.data == 1):
        return edges
    return _weighted(edges, {"weight": entries.data.tolist()}, reading)


def _weighted(edges: Edges, columns: Mapping[Any, Sequence[Any]], reading: Reading) -> Edges:
    """The weights are the attribute 'weight', unless the user names another."""
    key = reading.weight or "weight"
    if key not in columns:
        if reading.weight is not None:
            known = ", ".join(map(repr, columns)) or "none"
            return edges.with_fault(None, f"has no edge attribute {key!r}; it has {known}")
        return edges if reading.unweighted else _with_ignored_noted(edges, columns)
    values = columns[key]
    weights = _floats(values)
    if reading.unweighted:
        return without_zeros(edges, weights == 0) if weights.any() else edges
    absent = [entry for entry, value in enumerate(values) if value is _ABSENT]
    if absent and key == "weight":  # as networkx itself does
        weights[absent] = 1
        edges = edges.with_note(f"Gave the weight 1 to {counted(len(absent), 'edge')} with none.")
    if not (is_unfit := np.isnan(weights)).any():
        return replace(edges, weights=weights)
    entry = first(is_unfit)
    value = "none" if values[entry] is _ABSENT else repr(values[entry])
    return edges.with_fault(
        None,
        f"the weight must be a finite number, and is not on {counted(is_unfit.sum(), 'edge')}: "
        f"{edges.describe(entry)} has {value}; give each a number, or let --unweighted ignore them",
    )


def _floats(values: Sequence[Any]) -> Floats:
    """NaN for whatever is no number."""

    def number(value: Any) -> float:
        try:
            return float(value)
        except (TypeError, ValueError, OverflowError):
            return np.nan

    return np.fromiter(map(number, values), float, len(values))


def _with_ignored_noted(edges: Edges, columns: Mapping[Any, Sequence[Any]]) -> Edges:
    numeric = [
        str(key)
        for key, values in columns.items()
        if not vocabulary.is_no_weight(str(key))
        and any(isinstance(value, Real) and not isinstance(value, bool) for value in values)
    ]
    ignored = vocabulary.weight_names([str(key) for key in columns]) or numeric
    if not ignored:
        return edges
    return edges.with_note(
        f"The graph was taken as unweighted, ignoring {', '.join(map(repr, ignored))} on its "
        f"edges. Pass weight={ignored[0]!r} to use that attribute, or unweighted=True to drop "
        "this note."
    )
