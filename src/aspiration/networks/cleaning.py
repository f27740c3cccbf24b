"""From edges as a file or an object lists them to a Graph: clean them, or list every fault."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from aspiration.errors import InputError
from aspiration.networks.graphs import WIDEST_WEIGHT, Graph, adjacency_of, check_size, graph_of
from aspiration.networks.reading import Reading
from aspiration.numbers import Floats

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Integers = NDArray[np.int64]
Mask = NDArray[np.bool_]

_SAME_WEIGHT = 1e-12  # the two halves of a computed matrix may differ by rounding


class Fault(NamedTuple):
    """One kind of thing that is wrong: what it is, how often, and what settles it."""

    line: int | None
    cause: str
    cleaned: str = ""  # if cleaning settles it, the note that says what was done


@dataclass(frozen=True)
class Edges:
    """A network as it was listed, with any loops, repeats and directions."""

    names: Sequence[Hashable]
    ends: Integers  # [entry, 2], positions in `names`
    weights: Floats | None
    directed: Mask  # whether each entry is declared to run one way
    lines: Integers | None = None  # of each entry, in a file
    node_lines: Integers | None = None
    is_matrix: bool = False
    faults: tuple[Fault, ...] = ()
    notes: tuple[str, ...] = ()
    unlisted: int = 0  # further isolated nodes; a few lines can declare millions
    weight_origin: str | None = None
    doubt: str = ""  # if the file's format was assumed, what else it may be

    def where(self, kept: Mask | Integers) -> Edges:
        return replace(
            self,
            ends=self.ends[kept],
            weights=None if self.weights is None else self.weights[kept],
            directed=self.directed[kept],
            lines=None if self.lines is None else self.lines[kept],
        )

    def among(self, is_kept: Mask) -> Edges:
        """Only these nodes, and the edges between them."""
        kept = self.where(is_kept[self.ends[:, 0]] & is_kept[self.ends[:, 1]])
        names = [self.names[node] for node in np.flatnonzero(is_kept).tolist()]
        return replace(kept, names=names, ends=(np.cumsum(is_kept) - 1)[kept.ends], node_lines=None)

    @property
    def is_loop(self) -> Mask:
        return np.equal(self.ends[:, 0], self.ends[:, 1])

    def line(self, entry: int) -> int | None:
        return None if self.lines is None else int(self.lines[entry])

    def describe(self, entry: int) -> str:
        source, target = (self.names[end] for end in self.ends[entry])
        return f"the edge from {source!r} to {target!r}"

    def with_fault(self, line: int | None, cause: str, cleaned: str = "") -> Edges:
        return replace(self, faults=(*self.faults, Fault(line, cause, cleaned)))

    def with_note(self, note: str) -> Edges:
        return replace(self, notes=(*self.notes, note))


def counted(count: int | np.integer, noun: str) -> str:
    return f"{count:,} {noun}" + "s" * int(count != 1)


def first(mask: Mask) -> int:
    return int(np.argmax(mask))


def is_mirrored(ends: NDArray[np.integer[Any]]) -> bool:
    """Whether each pair is listed once in each direction."""
    size = int(ends.max(initial=0)) + 1
    forward, backward = (np.sort(ends @ np.array(key)) for key in ([size, 1], [1, size]))
    return np.array_equal(forward, backward) and not np.any(forward[1:] == forward[:-1])


def to_graph(name: str, edges: Edges, reading: Reading, *, is_file: bool) -> Graph:
    """Each step repairs one kind of fault and records it, so that a refusal can list them all."""
    check_size(name, len(edges.names) + edges.unlisted)
    listed = _with_positive_weights(edges)
    if not reading.loops:
        listed = _without_loops(listed)
    is_directed = reading.directed and bool(listed.directed.any())
    edges = _arcs(listed) if is_directed else _undirected(listed)
    check_size(name, len(edges.names), len(edges.ends))
    is_kept = np.ones(len(edges.names), bool)
    if edges.is_loop.all():
        edges = edges.with_fault(None, "holds no edges between two nodes; at least 2 are needed")
    else:
        edges, is_kept = _largest_component(edges, is_directed)
    if faults := [fault for fault in edges.faults if not (reading.clean and fault.cleaned)]:
        if edges.doubt:
            faults.insert(0, Fault(None, f"{edges.doubt}. Only if that reading is right:"))
        raise InputError("\n".join(_message(name, fault, is_file) for fault in faults))
    if is_directed or edges.is_loop.any():
        cleaned = _plain_graph(name, _merged(_without_loops(listed.among(is_kept))))
        graph = graph_of(name, _matrix_of(edges, is_directed), edges.names, cleaned)
    else:
        graph = _plain_graph(name, edges)
    notes = (*edges.notes, *(fault.cleaned for fault in edges.faults))
    if edges.doubt and edges.faults:
        notes = (f"The file {edges.doubt}.", *notes)
    if reading.directed and not graph.is_directed:
        notes += ("Every edge runs both ways with one weight, so the graph is undirected.",)
    return replace(graph, notes=notes)


def _plain_graph(name: str, edges: Edges) -> Graph:
    return graph_of(name, adjacency_of(len(edges.names), edges.ends, edges.weights), edges.names)


def _matrix_of(edges: Edges, is_directed: bool) -> csr_array[np.float64]:
    """Row v holds the edges that end at v."""
    from scipy.sparse import csr_array

    arcs, size = edges if is_directed else _both_ways(edges, ~edges.is_loop), len(edges.names)
    weights = np.ones(len(arcs.ends)) if arcs.weights is None else arcs.weights
    matrix = csr_array((weights, (arcs.ends[:, 1], arcs.ends[:, 0])), (size, size))
    matrix.sort_indices()
    return matrix


def _message(name: str, fault: Fault, is_file: bool) -> str:
    place = name if is_file else f"the graph {name}"
    cause = fault.cause if is_file else fault.cause.replace("; --clean ", "; clean=True ")
    cause = cause if is_file else cause.replace(" --unweighted ", " unweighted=True ")
    return f"{place}, line {fault.line}: {cause}" if fault.line else f"{place}: {cause}"


def without_zeros(edges: Edges, is_zero: Mask) -> Edges:
    if not is_zero.any():
        return edges
    dropped = counted(is_zero.sum(), "edge")
    return edges.where(~is_zero).with_note(f"Dropped {dropped} of weight zero.")


def _with_positive_weights(edges: Edges) -> Edges:
    if edges.weights is None:
        return edges
    weights, known = edges.weights, len(edges.faults)
    for kind, is_unfit in {
        "negative": weights < 0,
        "too large": weights > WIDEST_WEIGHT,
        "too small": (weights > 0) & (weights < 1 / WIDEST_WEIGHT),
    }.items():
        if is_unfit.any():
            entry = first(is_unfit)
            edges = edges.with_fault(
                edges.line(entry),
                f"the weight is {kind} on {counted(is_unfit.sum(), 'edge')}, such as "
                f"{weights[entry]:g} on {edges.describe(entry)}; weights must be positive and "
                f"finite ({1 / WIDEST_WEIGHT:g} to {WIDEST_WEIGHT:g}), and --unweighted ignores "
                "them",
            )
    edges = without_zeros(edges, weights == 0)
    return replace(edges, weights=None) if len(edges.faults) > known else edges


def _without_loops(edges: Edges) -> Edges:
    is_loop = edges.is_loop
    if not is_loop.any():
        return edges
    entry, loops = first(is_loop), counted(is_loop.sum(), "self-loop")
    return edges.where(~is_loop).with_fault(
        edges.line(entry),
        f"has {loops}, the first at {edges.names[edges.ends[entry, 0]]!r}; --clean drops them",
        f"Dropped {loops}.",
    )


class _Pairs(NamedTuple):
    """The entries, grouped by the two nodes that they join and by their direction."""

    of_entry: Integers
    is_backward: Integers  # of each entry: 1 if it runs from the later node to the earlier
    first_entries: Integers
    counts: Integers  # [pair, direction]
    weights: Floats  # [pair, direction], summed; without weights, 1 wherever there is an entry


def _pairs(edges: Edges) -> _Pairs:
    source, target = edges.ends.T
    keys = np.minimum(source, target) * len(edges.names) + np.maximum(source, target)
    _, first_entries, of_entry = np.unique(keys, return_index=True, return_inverse=True)
    is_backward = (source > target).astype(np.int64)
    slots, size = 2 * of_entry + is_backward, 2 * len(first_entries)
    counts = np.bincount(slots, minlength=size).reshape(-1, 2)
    if edges.weights is None:
        weights = (counts > 0).astype(float)
    else:
        order = np.argsort(edges.weights)  # so that rounding does not depend on the rows' order
        weights = np.bincount(slots[order], edges.weights[order], size).reshape(-1, 2)
    return _Pairs(of_entry, is_backward, first_entries, counts, weights)


def _both_ways(edges: Edges, is_two_way: Mask) -> Edges:
    """With the reverse of each of these entries added."""
    count = len(edges.ends)
    edges = edges.where(np.concatenate((np.arange(count), np.flatnonzero(is_two_way))))
    return replace(edges, ends=np.concatenate((edges.ends[:count], edges.ends[count:, ::-1])))


def _arcs(edges: Edges) -> Edges:
    """One entry for each direction in which two nodes are joined."""
    edges = _both_ways(edges, ~edges.directed & ~edges.is_loop)
    pairs = _pairs(edges)
    _, entries = np.unique(2 * pairs.of_entry + pairs.is_backward, return_index=True)
    arcs = _with_repeats_recorded(edges, pairs).where(entries)
    return arcs if edges.weights is None else replace(arcs, weights=pairs.weights[pairs.counts > 0])


def _undirected(edges: Edges) -> Edges:
    """One entry for each pair of neighbours, and one for each self-loop."""
    if not edges.is_loop.any():
        return _merged(edges)
    links = _merged(edges.where(~edges.is_loop))
    loops = _arcs(replace(edges.where(edges.is_loop), faults=links.faults))
    ends = np.concatenate((links.ends, loops.ends))
    edges = replace(loops, ends=ends, directed=np.zeros(len(ends), bool), lines=None)
    if links.weights is None or loops.weights is None:
        return edges
    return replace(edges, weights=np.concatenate((links.weights, loops.weights)))


def _merged(edges: Edges) -> Edges:
    """One entry for each pair of neighbours."""
    pairs = _pairs(edges)
    is_mutual = pairs.counts.min(axis=1) > 0
    forward, backward = pairs.weights.T
    is_mirrored = np.abs(forward - backward) <= _SAME_WEIGHT * np.maximum(forward, backward)
    edges = _with_repeats_recorded(edges, pairs)
    edges = _with_directions_recorded(edges, pairs, is_mutual)
    edges = _with_conflicts_recorded(edges, pairs, is_mutual & ~is_mirrored)
    merged = edges.where(pairs.first_entries)
    if edges.weights is None:
        return merged
    if not is_mirrored.all():
        return replace(merged, weights=forward + backward)
    # An undirected graph, listed both ways. Where rounding parts the two, the names decide.
    weights = forward.copy()
    for pair in np.flatnonzero(forward != backward):
        earlier, later = (str(edges.names[end]) for end in sorted(merged.ends[pair]))
        weights[pair] = forward[pair] if earlier < later else backward[pair]
    return replace(merged, weights=weights)


def _merging(edges: Edges) -> str:
    return "each with the weight 1" if edges.weights is None else "adding their weights"


def _with_repeats_recorded(edges: Edges, pairs: _Pairs) -> Edges:
    if pairs.counts.max(initial=0) <= 1:
        return edges
    slots = 2 * pairs.of_entry + pairs.is_backward
    is_repeat = np.ones(len(slots), dtype=bool)
    is_repeat[np.unique(slots, return_index=True)[1]] = False
    entry, repeats = first(is_repeat), counted(is_repeat.sum(), "repeated edge")
    earlier = edges.line(first(slots == slots[entry]))
    origin = f"repeated from line {earlier}" if earlier else "parallel to another"
    return edges.with_fault(
        edges.line(entry),
        f"has {repeats}: {edges.describe(entry)} is {origin}; --clean merges them",
        f"Merged {repeats}, {_merging(edges)}.",
    )


def _with_directions_recorded(edges: Edges, pairs: _Pairs, is_mutual: Mask) -> Edges:
    """Every edge may be listed both ways, or every edge once if none is declared directed."""
    is_one_way = ~is_mutual[pairs.of_entry] & (edges.directed | is_mutual.any())
    if not is_one_way.any():
        return edges
    entry = first(is_one_way)
    one_way = counted(len(np.unique(pairs.of_entry[is_one_way])), "one-way edge")
    mutual = counted(is_mutual.sum(), "pair") + " of opposite edges"
    if not edges.is_matrix:
        finding = "is declared directed" if edges.directed[entry] else "looks directed"
    elif pairs.counts.any(axis=0).all():
        finding = "is directed, since the matrix is not symmetric"
    else:
        finding = "is directed, since only one triangle is filled"
    note = f"Took {one_way} as undirected"
    others = f", and {mutual}" if is_mutual.any() else ""
    return edges.with_fault(
        edges.line(entry),
        f"{finding}: it has {one_way}, such as {edges.describe(entry)}{others}; "
        "--clean makes it undirected",
        f"{note}, and merged {mutual}, {_merging(edges)}." if is_mutual.any() else f"{note}.",
    )


def _with_conflicts_recorded(edges: Edges, pairs: _Pairs, conflicts: Mask) -> Edges:
    if not conflicts.any():
        return edges
    earlier = first(conflicts[pairs.of_entry])
    pair, direction = pairs.of_entry[earlier], pairs.is_backward[earlier]
    entry = first((pairs.of_entry == pair) & (pairs.is_backward != direction))
    place = f"on line {edges.line(earlier)}" if edges.line(earlier) else "the other way"
    unequal = counted(conflicts.sum(), "pair") + " of opposite edges"
    return edges.with_fault(
        edges.line(entry),
        f"is directed by unequal weights on {unequal}: {edges.describe(entry)} has "
        f"{pairs.weights[pair, 1 - direction]:.15g}, which conflicts with "
        f"{pairs.weights[pair, direction]:.15g} {place}; --clean adds the two",
        f"Added the unequal weights of {unequal}.",
    )


def _largest_component(edges: Edges, is_directed: bool) -> tuple[Edges, Mask]:
    """Its edges, and which nodes it has. Of equally large ones, that with the earliest node."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    size = len(edges.names)
    links = coo_array((np.ones(len(edges.ends)), tuple(edges.ends.T)), shape=(size, size))
    count, labels = connected_components(links.tocsr(), is_directed, connection="strong")
    sizes = np.bincount(labels)
    is_kept = labels == labels[np.argmax(sizes[labels])]
    count, size = count + edges.unlisted, size + edges.unlisted
    if count == 1:
        return edges, is_kept
    if is_directed and sizes.max() == 1:
        cause = (
            "is not strongly connected: following the edges' directions never leads back to a "
            "node; if each line is an edge that runs both ways, drop --directed"
        )
        return edges.with_fault(None, cause), is_kept
    kept = edges.among(is_kept)
    strays = np.flatnonzero(~is_kept)
    lines = edges.node_lines
    stray = int(strays[0 if lines is None else np.argmin(lines[strays])])
    place = "is isolated" if sizes[labels[stray]] == 1 else "has no path to the largest"
    finding, components = "is disconnected", f"{count:,} components"
    if is_directed:
        finding, place = "is not strongly connected", "lacks a path to the largest or from it"
        components = f"{count:,} strongly connected components"
    is_small = 2 * sizes.max() <= size
    share = f"{'only ' * int(is_small)}{sizes.max():,} of the {size:,} nodes"
    note = (
        f"Kept the largest of {components}: {share} and {len(kept.ends):,} of the "
        f"{counted(len(edges.ends), 'edge')}. Dropped {counted(size - sizes.max(), 'node')}."
    )
    if np.sum(sizes == sizes.max()) > 1:
        note += f" Another is as large; the one with {edges.names[first(is_kept)]!r} was kept."
    if is_small:
        note += (
            f" The answer describes a small part of the network ({sizes.max() / size:.1%} of "
            "its nodes), and not the whole."
        )
    cause = (
        f"{finding}: it has {components}, and {edges.names[stray]!r} {place}; "
        f"--clean keeps the largest, with {share}"
    )
    return kept.with_fault(None if lines is None else int(lines[stray]), cause, note), is_kept
