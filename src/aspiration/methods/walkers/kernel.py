"""Pairs of walkers, compiled.

A move waits on memory, so many pairs take turns and the processor overlaps their waits.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from aspiration.compiled import inlined, kernel
from aspiration.methods.simulate.driver import Flag
from aspiration.methods.simulate.randomness import Bits, next_fraction, next_index
from aspiration.methods.walkers.scores import Scores
from aspiration.networks.graphs import Graph
from aspiration.numbers import Floats

Indices = NDArray[np.uint32]
at = np.uint64  # an unsigned index spares numba's check for a negative one

_PAIRS_AT_ONCE = 32
_TURNS_BETWEEN_POLLS = 2**12
_FILTER_BITS_PER_ENTRY = 16


class Walk(NamedTuple):
    starts: Indices  # of each node's entries
    neighbours: Indices
    # Walker's alias method: an entry keeps its neighbour with this probability, or else gives its
    # alias. Both are empty where every node's jumps are equally likely.
    keeps: Floats
    aliases: Indices
    cumulative: Floats  # of the stationary distribution
    is_simple: bool  # all rates are equal, and no edge scores
    rates: Floats
    at_meeting: Floats
    at_edge: Floats
    edge_filter: NDArray[np.uint8]  # a Bloom filter, which rules out most pairs of nodes quickly


def walk_of(graph: Graph, scores: Scores) -> Walk:
    starts = graph.adjacency.indptr.astype(np.uint32)
    neighbours = graph.adjacency.indices.astype(np.uint32)
    keeps, aliases = np.zeros(0), np.zeros(0, dtype=np.uint32)
    if np.any(scores.jumps != scores.jumps[starts[graph.rows]]):
        keeps, aliases = _alias_tables(starts, neighbours, scores.jumps, scores.rates)
    has_equal_rates = np.ptp(scores.rates) <= 1e-12 * scores.rates.max()
    is_simple = bool(has_equal_rates and not scores.at_edge.any())
    filter_bytes = 2 ** (_FILTER_BITS_PER_ENTRY * len(neighbours) // 16).bit_length()
    edge_filter = np.zeros(1 if is_simple else filter_bytes, dtype=np.uint8)
    _fill_filter(edge_filter, graph.rows.astype(np.uint32), neighbours)
    return Walk(
        starts=starts,
        neighbours=neighbours,
        keeps=keeps,
        aliases=aliases,
        cumulative=np.cumsum(scores.stationary)[:-1],
        is_simple=is_simple,
        rates=scores.rates,
        at_meeting=scores.at_meeting,
        at_edge=scores.at_edge,
        edge_filter=edge_filter,
    )


@kernel
def _alias_tables(
    starts: Indices, neighbours: Indices, jumps: Floats, rates: Floats
) -> tuple[Floats, Indices]:
    """Vose's construction: each entry below the mean is topped up from one above it."""
    keeps, aliases = np.empty(len(jumps)), neighbours.copy()
    for node in range(len(rates)):
        entries = range(np.int64(starts[node]), np.int64(starts[node + 1]))
        for entry in entries:
            keeps[entry] = jumps[entry] / rates[node] * len(entries)
        small = [entry for entry in entries if keeps[entry] < 1]
        large = [entry for entry in entries if keeps[entry] >= 1]
        while small and large:
            entry, donor = small.pop(), large[-1]
            aliases[entry] = neighbours[donor]
            keeps[donor] -= 1 - keeps[entry]
            if keeps[donor] < 1:
                small.append(large.pop())
    return keeps, aliases


@inlined
def _filter_place(edge_filter: NDArray[np.uint8], i: int, j: int) -> tuple[np.uint64, np.uint64]:
    """The byte and the bit of an edge, the same from either end."""
    mixed = ((at(min(i, j)) << at(32)) | at(max(i, j))) * at(0x9E3779B97F4A7C15)
    mixed = (mixed ^ (mixed >> at(32))) * at(0xBF58476D1CE4E5B9)
    return (mixed >> at(32)) & at(len(edge_filter) - 1), at(1) << (mixed >> at(61))


@kernel
def _fill_filter(edge_filter: NDArray[np.uint8], rows: Indices, neighbours: Indices) -> None:
    for entry in range(len(rows)):
        byte, bit = _filter_place(edge_filter, rows[entry], neighbours[entry])
        edge_filter[byte] |= bit


@inlined
def _entry_of(walk: Walk, i: int, j: int) -> int:
    """The entry (i, j) of the adjacency matrix, or -1 if the two are not neighbours."""
    byte, bit = _filter_place(walk.edge_filter, i, j)
    if not walk.edge_filter[byte] & bit:
        return -1
    low, high = np.int64(walk.starts[i]), np.int64(walk.starts[i + 1])
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if walk.neighbours[middle] <= j else (low, middle)
    return int(low) if walk.neighbours[low] == j else -1


@inlined
def _jump(walk: Walk, node: int, state: Bits) -> tuple[Bits, int]:
    first = walk.starts[at(node)]
    state, offset, fraction = next_index(state, walk.starts[at(node) + at(1)] - first)
    entry = at(first) + at(offset)
    if len(walk.keeps) == 0:
        return state, walk.neighbours[entry]
    own, alias = walk.neighbours[entry], walk.aliases[entry]
    return state, own if fraction < walk.keeps[entry] else alias


@inlined
def _simple_turn(walk: Walk, places: Indices, pairs: int, state: Bits) -> tuple[Bits, bool]:
    """Move one walker of each pair, and say whether any pair has met."""
    state, coins, _ = next_index(state, 2**_PAIRS_AT_ONCE)
    has_met = False
    for pair in range(pairs):
        mover = at(2 * pair + ((coins >> pair) & 1))
        state, places[mover] = _jump(walk, places[mover], state)
        has_met |= places[mover] == places[mover ^ at(1)]
    return state, has_met


@inlined
def _general_turn(
    walk: Walk, places: Indices, pairs: int, state: Bits, earned: Floats, times: Floats
) -> tuple[Bits, bool]:
    """As a simple turn, where the faster walker moves more often and edges score."""
    has_met = False
    for pair in range(pairs):
        first, second = walk.rates[places[2 * pair]], walk.rates[places[2 * pair + 1]]
        state, fraction = next_fraction(state)
        mover = at(2 * pair + (fraction * (first + second) >= first))
        state, places[mover] = _jump(walk, places[mover], state)
        has_met |= places[mover] == places[mover ^ at(1)]
        times[pair] += 1 / (first + second)
        entry = _entry_of(walk, places[mover], places[mover ^ at(1)])
        if entry >= 0:
            for score in range(3):
                earned[pair, score] += walk.at_edge[entry, score]
    return state, has_met


@kernel
def sample_pairs(walk: Walk, state: Bits, count: int, budget: int, stop: Flag) -> Floats:
    """A row for each of `count` pairs: its three scores, its moves and its time in neutral steps.

    There are no rows if a pair was still apart after `budget` moves.
    """
    rows, started, finished = np.empty((count, 5)), 0, 0
    places = np.empty(2 * _PAIRS_AT_ONCE, dtype=np.uint32)
    earned, times = np.empty((_PAIRS_AT_ONCE, 3)), np.empty(_PAIRS_AT_ONCE)
    births, pairs, turn = np.empty(_PAIRS_AT_ONCE, dtype=np.int64), 0, 0
    while finished < count:
        has_met = False
        while pairs < _PAIRS_AT_ONCE and started < count:
            for walker in (2 * pairs, 2 * pairs + 1):
                state, fraction = next_fraction(state)
                places[walker] = np.searchsorted(walk.cumulative, fraction, side="right")
            has_met |= places[2 * pairs] == places[2 * pairs + 1]
            earned[pairs], times[pairs], births[pairs] = 0.0, 0.0, turn
            pairs, started = pairs + 1, started + 1
        while not has_met:
            if walk.is_simple:
                state, has_met = _simple_turn(walk, places, pairs, state)
            else:
                state, has_met = _general_turn(walk, places, pairs, state, earned, times)
            turn += 1
            if turn % _TURNS_BETWEEN_POLLS == 0 and (
                stop[0] or turn - births[:pairs].min() > budget
            ):
                return rows[:0]
        for pair in range(pairs - 1, -1, -1):
            if places[2 * pair] == places[2 * pair + 1]:
                moves, row = turn - births[pair], rows[finished]
                for score in range(3):
                    row[score] = earned[pair, score] + walk.at_meeting[places[2 * pair], score]
                row[3], row[4] = (
                    moves,
                    moves / (2 * walk.rates[0]) if walk.is_simple else times[pair],
                )
                pairs, finished = pairs - 1, finished + 1
                # The last pair takes the free place.
                places[2 * pair], places[2 * pair + 1] = places[2 * pairs], places[2 * pairs + 1]
                times[pair], births[pair] = times[pairs], births[pairs]
                for score in range(3):
                    earned[pair, score] = earned[pairs, score]
    return rows
