"""The states of a population, as bit masks of its C, lumped by the graph's symmetries.

States that a symmetry maps to one another have the same fate, so one of each such class is enough.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import igraph
import numpy as np
from numpy.typing import NDArray

from aspiration.compiled import kernel
from aspiration.model.problem import Problem

Masks = NDArray[np.int32]

_STATES_AT_ONCE = 2**14  # between two looks at Ctrl-C


@dataclass(frozen=True)
class Space:
    """Classes of equivalent states, ordered by their count of C."""

    members: Masks  # one state of each class
    sizes: NDArray[np.int64]
    class_of: Masks  # for each of the 2^N states
    levels: list[slice]  # the classes with 0, 1, .., N cooperators

    @property
    def widest_level(self) -> int:
        return max(int(level.stop - level.start) for level in self.levels)


@dataclass(frozen=True)
class Symmetries:
    order: int
    generators: list[list[int]]


def symmetries_of(problem: Problem) -> Symmetries:
    """The permutations that keep every weight and personal aspiration, found by BLISS.

    They know nothing of columns or of a second graph, so `states.LUMPING` admits neither.
    """
    graph = problem.graph
    N, adjacency = graph.size, graph.adjacency
    once = graph.rows < adjacency.indices
    # BLISS colours nodes only, so each edge becomes a node, coloured by its weight.
    middles = N + np.arange(graph.edge_count)
    halves = [np.column_stack((end[once], middles)) for end in (graph.rows, adjacency.indices)]
    network = igraph.Graph(n=N + graph.edge_count, edges=np.concatenate(halves).tolist())
    _, node_colours = np.unique(problem.personal_levels, axis=0, return_inverse=True)
    _, edge_colours = np.unique(adjacency.data[once], return_inverse=True)
    colours = np.concatenate((node_colours.ravel(), N + edge_colours)).tolist()
    generators = [generator[:N] for generator in network.automorphism_group(color=colours)]
    return Symmetries(network.count_automorphisms(color=colours), generators)


def every_state(N: int) -> Space:
    states = np.arange(2**N, dtype=np.int32)
    return _by_level(N, states, np.ones(2**N, dtype=np.int64), states.copy())


def lumped_states(
    N: int, symmetries: Symmetries, on_progress: Callable[[], object] = lambda: None
) -> Space:
    # A permutation acts on a mask a byte at a time.
    byte_bits = (np.arange(256)[:, None] >> np.arange(8)) & 1
    images = np.zeros((len(symmetries.generators), 32), dtype=np.int64)
    images[:, :N] = 1 << np.array(symmetries.generators, dtype=np.int64).reshape(-1, N)
    byte_images = (images.reshape(-1, 4, 8) @ byte_bits.T).astype(np.int32)
    class_of = np.full(2**N, -1, dtype=np.int32)
    queue = np.empty(min(symmetries.order, math.comb(N, N // 2)), dtype=np.int32)
    members, sizes, labelled = [], [], 0
    for start in range(0, 2**N, _STATES_AT_ONCE):
        stop = min(start + _STATES_AT_ONCE, 2**N)
        new_members, new_sizes = _label_orbits(byte_images, start, stop, labelled, class_of, queue)
        members.append(new_members)
        sizes.append(new_sizes)
        labelled += len(new_members)
        on_progress()
    return _by_level(N, np.concatenate(members), np.concatenate(sizes), class_of)


def _by_level(N: int, members: Masks, sizes: NDArray[np.int64], class_of: Masks) -> Space:
    counts = np.bitwise_count(members)
    order = np.argsort(counts, kind="stable")
    rank = np.argsort(order).astype(np.int32)
    for part in np.array_split(class_of, 64):  # in place: the whole can take a gigabyte
        part[:] = rank[part]
    bounds = np.searchsorted(counts[order], np.arange(N + 2)).tolist()
    levels = [slice(bounds[n], bounds[n + 1]) for n in range(N + 1)]
    return Space(members[order], sizes[order], class_of, levels)


@kernel
def _label_orbits(
    byte_images: Masks, start: int, stop: int, first_label: int, class_of: Masks, queue: Masks
) -> tuple[Masks, NDArray[np.int64]]:
    """Label in `class_of` each new orbit from start to stop. Return its least member and size."""
    members: list[int] = []
    sizes: list[int] = []
    for first in range(start, stop):
        if class_of[first] >= 0:
            continue
        label = first_label + len(members)
        class_of[first], queue[0] = label, first
        visited, found = 0, 1
        while visited < found:
            state = queue[visited]
            visited += 1
            for generator in range(len(byte_images)):
                image = 0
                for byte in range(4):
                    image |= byte_images[generator, byte, (state >> (8 * byte)) & 255]
                if class_of[image] < 0:
                    class_of[image], queue[found] = label, image
                    found += 1
        members.append(first)
        sizes.append(found)
    return np.array(members, dtype=np.int32), np.array(sizes, dtype=np.int64)
