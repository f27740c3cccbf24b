"""The jumps among all 2^N states under the built-in rules, computed again at each use.

A state is a bit mask of its C. A block holds the WIDTH states that differ only in their lowest
bits, the "low" nodes. Flipping a low node stays in the block; flipping a high node leads to the
same place in another block. So every inner loop runs along a block, in vector instructions.

The kernels compute no payoff. Along a block, a node's fitness and gate are one row of a table that
is prepared first. The sign of the fitness tells the strategy, which saves reading a second row.
Each neighbour then makes a claim on the node, its weight times its fitness, and the node changes
with probability gate * (the other strategy's claims) / (all claims).
This restates the rules, since one pass of the engine takes as long as a whole solve does here.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from aspiration.compiled import inlined, kernel
from aspiration.methods.exact import single
from aspiration.methods.exact.single import LOW_BITS, WIDTH, Singles, Threads, aligned_zeros
from aspiration.methods.exact.systems import Flipping, Places, States, neutral_values
from aspiration.methods.tuned.copying import Contest, form_of, neutral_probabilities
from aspiration.model.payoffs import EXPONENTIAL
from aspiration.model.problem import Problem
from aspiration.model.rules import ASPIRATION, PAIRWISE, PURE_ASPIRATION
from aspiration.networks.graphs import Graph
from aspiration.numbers import Floats

GROUP = 4  # neighbours that are read together, since memory traffic sets the pace
# The first rows of a thread's scratch table. The nodes' flip probabilities follow.
_TOTAL, _WAIT, _SUM, _OF_C, _OF_D, _FLIPS = range(6)
_ROW = WIDTH + 8  # padded, so that a column does not share one cache set
_NEGLIGIBLE = 1e-20  # subnormal numbers would slow the arithmetic
_NO_SOURCE = np.zeros(0)

Blocks = NDArray[np.int64]
Claims = tuple[float, float]  # of C and of D
Group = tuple[float, float, float, float]


class Layout(NamedTuple):
    starts: NDArray[np.uint32]  # of each node's groups in `neighbours` and `weights`
    neighbours: NDArray[np.uint32]  # [group, place]
    weights: Floats  # the probability of copying at delta = 0 with the gate open; 0 pads a group
    own_weights: Floats  # on the same scale
    row_of: NDArray[np.uint32]  # [block, node]: the row of the two tables below
    signed_fitness: Floats  # negative for D; exp(delta payoff) where payoffs are compared
    gates: Floats
    contest: int
    copies: bool  # if not, the gate alone decides
    mutation: float
    has_ends: bool  # whether runs stop at all D and all C


class Hypercube(Flipping):
    """A state's number is its bit mask."""

    def __init__(self, problem: Problem, threads: Threads) -> None:
        N = problem.graph.size
        super().__init__(np.bitwise_count(np.arange(2**N, dtype=np.uint32)), int)
        self._layout, self._threads = _layout_of(problem), threads
        self._values = neutral_values(problem)
        # Blocks of equal parity never touch, so threads can share them without changing a digit.
        blocks = np.arange(self.size // WIDTH)
        self._shares = [
            np.array_split(blocks[np.bitwise_count(blocks) % 2 == parity], threads.workers)
            for parity in (0, 1)
        ]
        self._scratches = [aligned_zeros((_FLIPS + N, _ROW)) for _ in range(threads.workers)]

    def _all_but(self, ends: Places) -> States:
        assert ends.tolist() in ([], [0, self.size - 1]), "the kernels know no other ends"
        return slice(1, -1) if len(ends) else slice(None)

    def with_ends(self, ends: Places) -> Self:
        other = super().with_ends(ends)
        other._layout = self._layout._replace(has_ends=len(ends) > 0)
        return other

    def waits(self) -> Floats:
        result = np.empty(self.size)
        self._visit(_waits, result)
        return result

    def sweep(self, x: Floats, source: Floats | None) -> None:
        self._visit(_sweep, x, _NO_SOURCE if source is None else source)

    def mean_change(self, x: Floats, source: Floats | None, is_absolute: bool) -> Floats:
        result = np.empty(self.size)
        self._visit(_mean_change, x, _NO_SOURCE if source is None else source, is_absolute, result)
        return result

    def neutral(self) -> Floats:
        high, low = self._values[LOW_BITS:], self._values[:LOW_BITS]
        return np.add.outer(_bits(len(high)) @ high, _bits(LOW_BITS) @ low).ravel()

    def single_precision(self) -> Callable[..., Floats | None]:
        store = partial(self._visit, _store)
        return single.SinglePrecision(len(self._values), self._threads, store).correction

    def _visit(self, function: Callable[..., None], *arguments: object) -> None:
        """Run a kernel on every block."""
        for blocks in self._shares:
            shares = zip(blocks, self._scratches, strict=True)
            self._threads.run(function, shares, self._layout, *arguments)


def _layout_of(problem: Problem) -> Layout:
    copies = problem.rule != PURE_ASPIRATION
    rule = problem.rule if copies else ASPIRATION  # whose gate it shares
    graph, form = problem.graph, form_of(rule)
    starts = np.append(0, np.cumsum((np.diff(graph.adjacency.indptr) + GROUP - 1) // GROUP))
    place_in_row = np.arange(len(graph.rows)) - graph.adjacency.indptr[graph.rows]
    places = GROUP * starts[graph.rows] + place_in_row
    neighbours, weights = np.zeros((2, starts[-1], GROUP))
    neighbours.flat[places] = graph.adjacency.indices
    weights.flat[places] = neutral_probabilities(graph, rule) / form.neutral_gate
    row_of, signed_fitness, gates = _tables_of(problem)
    return Layout(
        starts=starts.astype(np.uint32),
        neighbours=neighbours.astype(np.uint32),
        weights=weights,
        own_weights=form.own_weight / (graph.strengths + form.own_weight) / graph.size,
        row_of=row_of,
        signed_fitness=signed_fitness,
        gates=gates,
        contest=int(form.contest),
        copies=copies,
        mutation=problem.mutation,
        has_ends=True,
    )


def _tables_of(problem: Problem) -> tuple[NDArray[np.uint32], Floats, Floats]:
    """`row_of`, `signed_fitness` and `gates` of a Layout."""
    graph = problem.graph
    R, S, T, P = problem.matrix.payoffs
    low_bits, weights = _bits(LOW_BITS), graph.adjacency.toarray()
    cases_by_node, row_of = _cases_of(graph)
    signed_fitness, gates = (aligned_zeros((int(row_of.max()) + 1, WIDTH)) for _ in range(2))
    first = 0
    for i, cases in enumerate(cases_by_node):
        own_bit, high_weight = cases[:, :1], cases[:, 1:]
        is_c = (low_bits[:, i] if i < LOW_BITS else own_bit) == 1
        share_c = (high_weight + low_bits @ weights[i, :LOW_BITS]) / graph.strengths[i]
        mean_payoff = np.where(is_c, S + (R - S) * share_c, P + (T - P) * share_c)
        payoff = problem.payoff_scales[i] * mean_payoff
        rows = slice(first, first + len(cases))
        signed_fitness[rows] = np.where(is_c, 1, -1) * _fitness(problem, payoff)
        gates[rows] = _gate(problem, i, is_c, payoff)
        first = rows.stop
    return row_of, signed_fitness, gates


def _cases_of(graph: Graph) -> tuple[list[Floats], NDArray[np.uint32]]:
    """The cases of each node, and for each block and node the number of its case.

    A node's payoff depends on the block only through its own bit and the weight of its high C
    neighbours. Few such pairs occur, so each is a case that gets one row of the tables.
    """
    N, weights = graph.size, graph.adjacency.toarray()
    high_bits = _bits(N - LOW_BITS)
    cases_by_node: list[Floats] = []
    row_of = np.empty((len(high_bits), N), dtype=np.uint32)
    for i in range(N):
        own_bit = high_bits[:, i - LOW_BITS] if i >= LOW_BITS else np.zeros(len(high_bits))
        # As complex numbers, the pairs sort many times faster than as rows.
        pairs = own_bit + 1j * (high_bits @ weights[i, LOW_BITS:])
        distinct, case_of = np.unique(pairs, return_inverse=True)
        row_of[:, i] = case_of + sum(map(len, cases_by_node))
        cases_by_node.append(np.column_stack((distinct.real, distinct.imag)))
    return cases_by_node, row_of


def _fitness(problem: Problem, payoff: Floats) -> Floats:
    """Only ratios of fitness matter, so it is centred on 1, where products cannot overflow."""
    if problem.rule == PAIRWISE:  # the Fermi function is e_j / (e_i + e_j), e = exp(delta payoff)
        logarithm = EXPONENTIAL.logarithm
    elif problem.rule.uses_fitness:
        logarithm = problem.fitness.logarithm
    else:
        return np.ones_like(payoff)
    centre = logarithm(problem.delta * np.array(problem.payoff_range)).mean()
    return np.asarray(np.exp(logarithm(problem.delta * payoff) - centre))


def _gate(problem: Problem, i: int, is_c: NDArray[np.bool_], payoff: Floats) -> Floats:
    if not problem.rule.uses_aspirations:
        return np.ones_like(payoff)
    level_d, level_c = problem.personal_levels[i]
    log_c = problem.alpha_c.log_update_probability(problem.delta, payoff - level_c)
    log_d = problem.alpha_d.log_update_probability(problem.delta, payoff - level_d)
    return np.exp(np.where(is_c, log_c, log_d))


def _bits(count: int) -> Floats:
    return ((np.arange(2**count)[:, None] >> np.arange(count)) & 1).astype(np.float64)


@kernel
def _sweep(blocks: Blocks, scratch: Floats, layout: Layout, x: Floats, source: Floats) -> None:
    inflow = scratch[_SUM]
    for block in blocks:
        _fill_scratch(layout, block, scratch, source)
        for i in range(LOW_BITS, len(layout.own_weights)):
            flips, there = scratch[_FLIPS + i], x[(block * WIDTH) ^ (1 << i) :]
            for s in range(WIDTH):
                inflow[s] += flips[s] * there[s]
        # The flips of the low nodes lead to entries that this pass is changing.
        here = x[block * WIDTH :]
        for place in range(WIDTH - 1, -1, -1):
            at, value = np.uint64(place), inflow[np.uint64(place)]
            for i in range(LOW_BITS - 1, -1, -1):  # the entry written last is needed last
                value += scratch[_FLIPS + i, at] * here[at ^ np.uint64(1 << i)]
            if scratch[_WAIT, at]:
                here[at] = value * scratch[_WAIT, at]


@kernel
def _mean_change(
    blocks: Blocks,
    scratch: Floats,
    layout: Layout,
    x: Floats,
    source: Floats,
    is_absolute: bool,
    out: Floats,
) -> None:
    total_change, padded, flipped = scratch[_SUM], np.zeros(2 * WIDTH), np.empty(WIDTH)
    for block in blocks:
        _fill_scratch(layout, block, scratch, source)
        here, result = x[block * WIDTH :], out[block * WIDTH :]
        for i in range(len(layout.own_weights)):
            _flip_low_node(here, i, padded, flipped)
            flips = scratch[_FLIPS + i]
            there = flipped if i < LOW_BITS else x[(block * WIDTH) ^ (1 << i) :]
            for s in range(WIDTH):
                change = there[s] - here[s]
                total_change[s] += flips[s] * (abs(change) if is_absolute else change)
        for s in range(WIDTH):
            result[s] = total_change[s] * scratch[_WAIT, s]


@kernel
def _waits(blocks: Blocks, scratch: Floats, layout: Layout, out: Floats) -> None:
    for block in blocks:
        _fill_scratch(layout, block, scratch, out[:0])
        for s in range(WIDTH):
            mean_fitness = 1.0
            if layout.contest == Contest.POPULATION:
                mean_fitness = 0.0
                for row in layout.row_of[block]:
                    mean_fitness += abs(layout.signed_fitness[row, s]) / len(layout.own_weights)
            out[block * WIDTH + s] = scratch[_WAIT, s] * mean_fitness


@kernel
def _store(blocks: Blocks, scratch: Floats, layout: Layout, scale: Floats, table: Singles) -> None:
    """Fill table[parity, node, place] with J(s, t) scale(t) / scale(s). An end's scale is 0."""
    padded, flipped, row = np.zeros(2 * WIDTH), np.empty(WIDTH), np.empty(WIDTH, dtype=np.float32)
    factor = scratch[_WAIT]
    for block in blocks:
        here, parity, first = scale[block * WIDTH :], single.parity_of(block), block * WIDTH // 2
        _fill_scratch(layout, block, scratch, scale[:0])
        for s in range(WIDTH):
            factor[s] = factor[s] / here[s] if here[s] > 0 else 0.0
        for i in range(len(layout.own_weights)):
            _flip_low_node(here, i, padded, flipped)
            flips = scratch[_FLIPS + i]
            there = flipped if i < LOW_BITS else scale[(block * WIDTH) ^ (1 << i) :]
            for s in range(WIDTH):
                jump = flips[s] * factor[s] * there[s]
                row[s] = jump if jump > _NEGLIGIBLE else 0.0
            single.split_block(row, table[parity, i, first:], table[1 - parity, i, first:])


@inlined
def _flip_low_node(here: Floats, i: int, padded: Floats, out: Floats) -> None:
    """out[s] = here[s ^ 2^i], if node i is low. Node 0 comes first, and fills `padded`."""
    if i >= LOW_BITS:
        return
    bit = 1 << i
    for s in range(WIDTH if i == 0 else 0):
        padded[WIDTH // 2 + s] = here[s]
    before, after = padded[WIDTH // 2 - bit :], padded[WIDTH // 2 + bit :]
    for s in range(WIDTH):  # two shifted reads are far faster than one lookup
        if_set, if_clear = before[s], after[s]
        out[s] = if_set if s & bit else if_clear


@kernel
def _fill_scratch(layout: Layout, block: int, scratch: Floats, source: Floats) -> None:
    """A block's flips, and waits that are 0 at the ends. The sum times the wait is the source.

    Under birth-death the flips are still to be divided by the mean fitness, which no jump needs.
    """
    N, total, given = len(layout.own_weights), scratch[_TOTAL], source[block * WIDTH :]
    total[:] = 0.0
    for i in range(N):
        flips, gate = scratch[_FLIPS + i], layout.gates[layout.row_of[block, i]]
        if not layout.copies:
            for s in range(WIDTH):
                flips[s] = ((1 - layout.mutation) * gate[s] + layout.mutation / 2) / N
                total[s] += flips[s]
        elif layout.contest == Contest.NONE:  # a constant argument compiles its branch away
            _fill_flips(layout, block, i, scratch, flips, True)
        else:
            _fill_flips(layout, block, i, scratch, flips, False)
    for s in range(WIDTH):
        scratch[_WAIT, s] = 1 / total[s]
        scratch[_SUM, s] = total[s] * given[s] if len(source) else 0.0
    if layout.has_ends and block == 0:
        scratch[_WAIT, 0] = 0.0
    if layout.has_ends and block == len(layout.row_of) - 1:
        scratch[_WAIT, WIDTH - 1] = 0.0


@inlined
def _fill_flips(
    layout: Layout, block: int, i: int, scratch: Floats, flips: Floats, compares: bool
) -> None:
    rows, fitness = layout.row_of[block], layout.signed_fitness
    own, gate, total = fitness[rows[i]], layout.gates[rows[i]], scratch[_TOTAL]
    own_weight, mutation, N = layout.own_weights[i], layout.mutation, len(rows)
    is_local_contest = layout.contest == Contest.NEIGHBOURS
    of_c, of_d = scratch[_OF_C], scratch[_OF_D]
    first, last = int(np.int64(layout.starts[i])), int(np.int64(layout.starts[i + 1])) - 1
    for group in range(first, last + 1):
        nodes, w = layout.neighbours[group], layout.weights[group]
        a, b = fitness[rows[nodes[0]]], fitness[rows[nodes[1]]]
        c, d = fitness[rows[nodes[2]]], fitness[rows[nodes[3]]]
        weights = w[0], w[1], w[2], w[3]
        if group < last:
            for s in range(WIDTH):
                claims = (of_c[s], of_d[s]) if group > first else (0.0, 0.0)
                claims = _add_group(claims, own[s], (a[s], b[s], c[s], d[s]), weights, compares)
                of_c[s], of_d[s] = claims
        else:  # the last group's claims are used at once, which saves storing them
            for s in range(WIDTH):
                claims = (of_c[s], of_d[s]) if group > first else (0.0, 0.0)
                claims = _add_group(claims, own[s], (a[s], b[s], c[s], d[s]), weights, compares)
                flip = claims[1] if own[s] > 0 else claims[0]
                all_claims, is_target = claims[0] + claims[1], 1 / N
                if not compares and is_local_contest:
                    flip *= gate[s] / (N * (all_claims + own_weight * abs(own[s])))
                elif not compares:
                    is_target = all_claims  # whichever neighbour breeds, its offspring lands here
                flips[s] = flip = (1 - mutation) * flip + mutation / 2 * is_target
                total[s] += flip


@inlined
def _add_group(claims: Claims, own: float, others: Group, weights: Group, compares: bool) -> Claims:
    claims = _add_claim(claims, own, others[0], weights[0], compares)
    claims = _add_claim(claims, own, others[1], weights[1], compares)
    claims = _add_claim(claims, own, others[2], weights[2], compares)
    return _add_claim(claims, own, others[3], weights[3], compares)


@inlined
def _add_claim(claims: Claims, own: float, other: float, weight: float, compares: bool) -> Claims:
    """Add one neighbour's claim to that of its strategy, given the two signed fitnesses."""
    if compares:
        other /= abs(own) + abs(other)  # the Fermi function of the difference in payoffs
    if_c = other if other > 0 else 0.0
    if_d = if_c - other
    return claims[0] + weight * if_c, claims[1] + weight * if_d
