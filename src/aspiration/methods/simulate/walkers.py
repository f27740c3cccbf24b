"""Pairs of random walkers, which run until they meet and score what weak selection needs.

A pair scores three numbers. Their means, over 2N, are the slopes of rho_C for a unit payoff for
being C, for a unit payoff for a C partner, and for the aspirations.
docs/theory/sampled-thresholds.md derives them. A move waits on memory, so many pairs take turns and
the processor overlaps the waits.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from aspiration.compiled import inlined, kernel
from aspiration.errors import SolverError
from aspiration.methods.options import Options
from aspiration.methods.simulate import driver
from aspiration.methods.simulate.randomness import Bits, next_fraction, next_index
from aspiration.methods.tuned.copying import (
    Contest,
    form_of,
    neutral_probabilities,
    reproductive_values,
)
from aspiration.model.problem import Problem
from aspiration.networks.graphs import Graph
from aspiration.numbers import Floats

Indices = NDArray[np.uint32]
at = np.uint64  # an unsigned index spares numba's check for a negative one

_PAIRS_AT_ONCE = 32
_TURNS_BETWEEN_POLLS = 2**12
_FILTER_BITS_PER_ENTRY = 16
_FIRST_PIECES = 4
_MOST_MOVES = 10**12  # about an hour on one core
_ROUNDING = 1e-12  # relative, in a mean score
_SKEW_ROUNDING = 1e-13  # and in the score of one edge


@dataclass(frozen=True)
class Scores:
    jumps: Floats  # for each entry (i, j): the probability that i copies j in a neutral step
    rates: Floats  # their sum for each node: how fast a walker leaves it
    stationary: Floats
    constant: Floats  # what every pair scores
    at_meeting: Floats  # [node, score]
    at_edge: Floats  # [entry (i, j), score]: for a walker that lands on i while the other is on j


def scores_of(problem: Problem) -> Scores:
    graph, form, scales = problem.graph, form_of(problem.rule), problem.payoff_scales
    i, j, weights = graph.rows, graph.adjacency.indices, graph.adjacency.data
    jumps, v = neutral_probabilities(graph, problem.rule), reproductive_values(graph, problem.rule)

    def row_sums(entries: Floats) -> Floats:
        return np.asarray(np.bincount(i, entries, graph.size), dtype=float)

    # A payoff acts on its own node, through the gate and the fitness, and on the contests that
    # the node enters. These are the diagonal and the other entries of the matrix mI + Q.
    own, rivals = np.full(graph.size, form.source_weight + form.target_weight), np.zeros(len(i))
    if form.contest == Contest.NEIGHBOURS:
        own += form.own_weight / (graph.strengths + form.own_weight)
        rivals = weights / (graph.strengths[i] + form.own_weight)
    own, rivals = own * scales, rivals * scales[j]
    levels = problem.personal_levels
    gaps = form.aspiration_weight * (problem.aspiration_gap + levels[:, 0] - levels[:, 1])

    diagonals = np.column_stack((own, row_sums(rivals * weights / graph.strengths[j]), gaps))
    total = v @ (own + row_sums(rivals))
    constant = -np.array([total, total, v @ gaps])

    # The one-step terms leave a remainder on each edge where they are not reversible.
    one_step = np.column_stack((rivals, own[i] * weights / graph.strengths[i], np.zeros(len(i))))
    forward = one_step / v[j, None]
    skew = forward - forward[np.argsort(j, kind="stable")]
    skew[np.abs(skew) <= _SKEW_ROUNDING * forward] = 0.0
    rates = row_sums(jumps)
    stays = rates[j] / (rates[i] + rates[j])
    constant -= (v[i] * v[j] * (0.5 - stays)) @ skew  # the exact mean for a pair that starts there
    return Scores(jumps, rates, v, constant, diagonals / v[:, None], skew * stays[:, None])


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
def sample_pairs(walk: Walk, state: Bits, count: int, budget: int, stop: driver.Flag) -> Floats:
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


class Sample:
    def __init__(self, problem: Problem, options: Options) -> None:
        self.problem, self.options, N = problem, options, problem.graph.size
        self.seed = driver.point_seed(options.seed, problem)
        self.scores = scores_of(problem)
        self._walk = walk_of(problem.graph, self.scores)
        self._piece_size = min(max(2**22 // N, 256), 2**12)  # it fixes the random streams
        self._budget = options.budget or max(2 * 10**8, 1000 * N)
        self.pairs, self.moves, self._longest_time = 0, 0.0, 0.0
        self._mean, self._squares = np.zeros(3), np.zeros((3, 3))
        self._extend(_FIRST_PIECES * self._piece_size)

    def mean(self, weights: Floats) -> float:
        """Of a weighted sum of the three scores."""
        return float(weights @ (self._mean + self.scores.constant))

    def stderr(self, weights: Floats) -> float:
        squares = max(float(weights @ self._squares @ weights), 0)
        seen = math.sqrt(squares / (self.pairs - 1) / self.pairs)
        rounding = _ROUNDING * float(
            np.abs(weights) @ (abs(self._mean) + abs(self.scores.constant))
        )
        error = math.hypot(seen, rounding)
        return math.hypot(error, self._unseen(weights, error))

    def grow_until(self, excess_error: Callable[[], float], most_pairs: float) -> None:
        """Add pairs until `excess_error()` is at most 1, as far as that is affordable."""

        def extend(pairs: float) -> tuple[float, float]:
            self._extend(pairs)
            return self.pairs, excess_error()

        affordable = min(most_pairs, self.pairs * _MOST_MOVES / max(self.moves, 1))
        driver.until_precise(extend, self.pairs, affordable, most_growth=64)

    def _unseen(self, weights: Floats, error: float) -> float:
        """A bound on what the sample may have missed.

        A place is heavy if one visit would move the mean by a third of its error or more: it can
        have been seen a few times at most. Its rate of visits is bounded by the stationary
        probability of two walkers there, times their moves in the longest time to meet.
        """
        graph, scores = self.problem.graph, self.scores
        v, moves = scores.stationary, 1 + 2 * scores.rates * self._longest_time
        places = [(v * v * moves, scores.at_meeting @ weights - weights @ self._mean)]
        if not self._walk.is_simple:
            visits = (v * moves)[graph.rows] * v[graph.adjacency.indices]
            places.append((visits, scores.at_edge @ weights))
        bound = 0.0
        for visits, values in places:
            is_heavy = np.abs(values) > error * self.pairs / 3
            # A place that would have been visited often, and was not, is rarer than its bound.
            if is_heavy.any():
                sizes = np.abs(values[is_heavy])
                bound += min(float(visits[is_heavy] @ sizes), 3 * float(sizes.max()) / self.pairs)
        return bound

    def _extend(self, pairs: float) -> None:
        def piece(index: int, stop: driver.Flag) -> Floats:
            state = driver.stream(self.seed, "walkers", index)
            return sample_pairs(self._walk, state, self._piece_size, self._budget, stop)

        indices = range(self.pairs // self._piece_size, math.ceil(pairs / self._piece_size))
        label = "sampling pairs of walkers" if self.options.progress else None
        for rows in driver.in_order(piece, indices, self.options.workers, label):
            if not len(rows):
                raise SolverError(
                    f"on {self.problem.graph.name} two walkers were still apart after their budget "
                    f"of {self._budget:,} moves, so the graph mixes too slowly to be sampled; "
                    "raise the budget, or take a smaller graph"
                )
            self._add(rows)

    def _add(self, rows: Floats) -> None:
        """Merge centred sums (Chan et al. 1979), which keep a small variance clear of rounding."""
        scores, count = rows[:, :3], len(rows)
        mean = scores.mean(axis=0)
        shift, total = mean - self._mean, self.pairs + count
        self._squares += np.einsum("ra,rb->ab", scores - mean, scores - mean)
        self._squares += np.outer(shift, shift) * (self.pairs * count / total)
        self._mean += shift * (count / total)
        self.pairs, self.moves = total, self.moves + float(rows[:, 3].sum())
        self._longest_time = max(self._longest_time, float(rows[:, 4].max()))
