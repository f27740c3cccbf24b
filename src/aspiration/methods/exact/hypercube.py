"""The jumps among all 2^N states, computed again at each use."""

from collections.abc import Callable
from copy import copy
from functools import partial

import numpy as np
from numpy.typing import NDArray

from aspiration.methods.exact import hypercube_kernel as kernel
from aspiration.methods.exact import single_kernel
from aspiration.methods.exact.hypercube_kernel import GROUP, LOW_BITS, SCRATCH_SHAPE, WIDTH, Layout
from aspiration.methods.exact.single import SinglePrecision
from aspiration.methods.exact.systems import States, neutral_values
from aspiration.methods.exact.threads import Threads, aligned_zeros
from aspiration.methods.tuned.copying import form_of, neutral_probabilities
from aspiration.model.payoffs import EXPONENTIAL
from aspiration.model.problem import Problem
from aspiration.model.rules import ASPIRATION, PAIRWISE, PURE_ASPIRATION
from aspiration.networks.graphs import Graph
from aspiration.numbers import Floats

_NO_SOURCE = np.zeros(0)


class Hypercube:
    """A `systems.System`, in which a state's number is its bit mask."""

    def __init__(self, problem: Problem, threads: Threads) -> None:
        self.size: int = 2**problem.graph.size
        self._layout, self._threads = _layout_of(problem), threads
        self.inner: States = slice(1, -1)
        self._values = neutral_values(problem)
        # Blocks of equal parity never touch, so threads can share them without changing a digit.
        blocks = np.arange(self.size // WIDTH)
        self._shares = [
            np.array_split(blocks[np.bitwise_count(blocks) % 2 == parity], threads.count)
            for parity in (0, 1)
        ]
        self._scratches = [aligned_zeros(SCRATCH_SHAPE) for _ in range(threads.count)]

    def with_ends(self, ends: NDArray[np.intp]) -> "Hypercube":
        assert ends.tolist() in ([], [0, self.size - 1]), "the kernel knows no other ends"
        other = copy(self)
        other._layout = self._layout._replace(has_ends=len(ends) > 0)
        other.inner = slice(1, -1) if len(ends) else slice(None)
        return other

    def paths(self) -> None:
        return None

    def sweep(self, x: Floats, source: Floats | None) -> None:
        self._visit(kernel.sweep, x, _NO_SOURCE if source is None else source)

    def residual(self, x: Floats, source: Floats | None) -> Floats:
        result = np.zeros(self.size)
        self._visit(kernel.mean_change, x, _NO_SOURCE if source is None else source, False, result)
        return result

    def variation(self, x: Floats) -> Floats:
        result = np.zeros(self.size)
        self._visit(kernel.mean_change, x, _NO_SOURCE, True, result)
        return result

    def neutral(self) -> Floats:
        high, low = self._values[LOW_BITS:], self._values[:LOW_BITS]
        return np.add.outer(_bits(len(high)) @ high, _bits(LOW_BITS) @ low).ravel()

    def waits(self) -> Floats:
        result = np.zeros(self.size)
        self._visit(kernel.waits, result)
        return result

    def cooperators(self) -> NDArray[np.uint8]:
        return np.bitwise_count(np.arange(self.size, dtype=np.uint32))

    def state_of(self, mask: int) -> int:
        return mask

    def placements(self, cooperators: int) -> tuple[NDArray[np.intp], Floats]:
        states = np.flatnonzero(self.cooperators() == cooperators)
        return states, np.full(len(states), 1 / len(states))

    def single_precision(self) -> SinglePrecision:
        N = len(self._values)
        return SinglePrecision(N, self._threads, partial(self._visit, single_kernel.store))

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
