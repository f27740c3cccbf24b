"""The linear systems of two and of three lineages, which end when two of them meet.

For a set S of nodes, sum_{i in S} (rate_i y_S - sum_l a_il y_{S with i moved to l}) = source_S,
where a_il is the probability that i copies l, and y is 0 where two nodes coincide. The inverse has
no negative entry, so the largest residual relative to a positive source bounds the relative error
of every y. The stationary weights make the system symmetric, so it is its own adjoint.
"""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import eigvalsh
from scipy.sparse import csr_array, diags_array
from scipy.sparse.linalg import LinearOperator, cg

from aspiration.errors import SolverError
from aspiration.methods.weak.spectral import SpectralSolver
from aspiration.methods.weak.work import Work, quickest_form
from aspiration.numbers import Floats

WANTED_ERROR = 1e-10
WORST_ERROR = 1e-6  # rounding alone exceeds the wanted error where times are very long
_FEWEST_ITERATIONS = 40  # that conjugate gradients ever take
_TILE = 64  # a transposed tile of this side stays in the cache

Solver = Callable[[Floats, float], Floats]
"""From a source, and the factor by which its residual should fall, to a solution."""

Norm = Callable[[Floats], float]
"""From a residual to the relative error that it may cause."""


@dataclass(frozen=True)
class Walk:
    """A lineage's reversible walk, back in time. A mutation ends it."""

    probabilities: csr_array[np.float64]  # that i copies j in a step
    stationary: Floats
    mutations: Floats  # the probability that i mutates in a step

    @cached_property
    def rates(self) -> Floats:
        return np.asarray(self.probabilities.sum(axis=1) + self.mutations)

    @cached_property
    def _quickest_form(self) -> csr_array[np.float64] | Floats:
        return quickest_form(self.probabilities)

    def moved(self, values: Floats) -> Floats:
        """sum_l a_il values[l, ...]."""
        return np.asarray(self._quickest_form @ values)

    def symmetric_generator(self) -> Floats:
        """diag(rates) - a, in the basis that the root of `stationary` makes symmetric."""
        root = np.sqrt(self.stationary)
        generator = (diags_array(-root) @ self.probabilities @ diags_array(1 / root)).toarray()
        generator[np.diag_indices_from(generator)] += self.rates
        return np.asarray(generator)


@dataclass(frozen=True)
class System:
    """Its vectors have an entry for each set of distinct nodes."""

    apply: Callable[[Floats], Floats]
    diagonal: Floats
    stationary: Floats  # the product of the nodes' weights


def solve_pairs(
    walk: Walk, source: Floats, work: Work, is_adjoint: bool = False
) -> tuple[Floats, float]:
    """The symmetric matrix y, and a bound on its relative error."""
    N = len(walk.rates)
    upper = np.triu(np.ones((N, N), dtype=bool), 1)
    diagonal = np.add.outer(walk.rates, walk.rates)[upper]
    stationary = np.outer(walk.stationary, walk.stationary)[upper]
    square = np.zeros((N, N))

    def unpacked(vector: Floats) -> Floats:
        square[upper] = square.T[upper] = vector
        return square

    if _suits_iteration(walk):
        matrix, apply_to_pairs = walk.probabilities, _compiled_pair_equations()
        graph = matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32), matrix.data
        system = System(
            lambda y: apply_to_pairs(*graph, walk.rates, y, square), diagonal, stationary
        )
        solve = _conjugate_gradients(system, work, "pairs", most_iterations=1000)
        slowness = 1.0
    else:
        direct = SpectralSolver(walk.symmetric_generator, walk.stationary, walk.mutations, work)
        slowness = _slowness(walk, direct.decays)

        def apply(y: Floats) -> Floats:
            moved = work.product("residual", walk.probabilities, unpacked(y))
            return np.asarray(diagonal * y - moved[upper] - moved.T[upper])

        def solve(source: Floats, reduction: float, /) -> Floats:
            given = float(source[0]) if source.min() == source.max() else unpacked(source)
            return direct.solve(given, reduction)[upper]

        system = System(apply, diagonal, stationary)

    source = source[upper]
    norm = _adjoint_norm(source, stationary, slowness) if is_adjoint else _norm(source, stationary)
    solution, error = _refined(system, solve, source, norm)
    return unpacked(solution), error


@cache
def _compiled_pair_equations() -> Callable[..., Floats]:
    from aspiration.compiled import kernel  # loads numba, which a small graph does without

    return kernel(_pair_equations)


def _pair_equations(
    starts: NDArray[np.uint32],
    neighbours: NDArray[np.uint32],
    probabilities: Floats,
    rates: Floats,
    times: Floats,
    square: Floats,
) -> Floats:
    """Their left side, for the pairs i < j row by row. `square` is scratch with a diagonal of 0."""
    N, first = len(rates), 0
    for i in range(N):
        later, given = square[i, i + 1 :], times[first:]
        for offset in range(len(later)):
            later[offset] = given[offset]
        first += len(later)
    for top in range(0, N, _TILE):
        for left in range(0, top + 1, _TILE):
            for i in range(top, min(top + _TILE, N)):
                for earlier in range(left, min(left + _TILE, i)):
                    square[i, earlier] = square[earlier, i]

    result, first = np.empty_like(times), 0
    for i in range(N):
        row, out = square[i], result[first : first + N - 1 - i]
        for offset in range(len(out)):  # the second walker moves
            j = np.uint64(i + 1 + offset)
            value = (rates[i] + rates[j]) * row[j]
            for entry in range(starts[j], starts[j + np.uint64(1)]):
                value -= probabilities[entry] * row[neighbours[entry]]
            out[offset] = value
        for entry in range(starts[i], starts[i + 1]):  # the first walker moves
            other, probability = square[neighbours[entry], i + 1 :], probabilities[entry]
            for offset in range(len(out)):
                out[offset] -= probability * other[offset]
        first += len(out)
    return result


def triples_of(N: int) -> tuple[NDArray[np.intp], NDArray[np.intp], NDArray[np.intp]]:
    """The nodes a < b < c of every triple."""
    b, c = np.triu_indices(N, 1)
    a, pair = np.nonzero(np.arange(N)[:, None] < b)
    return a, b[pair], c[pair]


def solve_triples(walk: Walk, source: Floats, work: Work) -> Floats:
    """An adjoint solve, with vectors in the order of `triples_of`."""
    N = len(walk.rates)
    a, b, c = triples_of(N)
    pairs = N * (N - 1) // 2
    pair_at = np.zeros((N, N), dtype=np.intp)
    pair_at[np.triu_indices(N, 1)] = np.arange(pairs)
    # One lineage moves while a pair waits: each triple has three places in a node-by-pair table.
    places = [i * pairs + pair_at[j, k] for i, j, k in ((a, b, c), (b, a, c), (c, a, b))]
    diagonal = walk.rates[a] + walk.rates[b] + walk.rates[c]
    table = np.zeros((N, pairs))

    def apply(y: Floats) -> Floats:
        for place in places:
            table.ravel()[place] = y
        moved = walk.moved(table).ravel()
        return np.asarray(diagonal * y - sum(moved[place] for place in places))

    system = System(apply, diagonal, walk.stationary[a] * walk.stationary[b] * walk.stationary[c])
    solve = _conjugate_gradients(system, work, "triples", most_iterations=20 * N + 500)
    slowness = _slowness(walk, np.asarray(eigvalsh(walk.symmetric_generator())))
    return _refined(system, solve, source, _adjoint_norm(source, system.stationary, slowness))[0]


def _suits_iteration(walk: Walk) -> bool:
    """One lineage's count of iterations foretells that of two, at 1/N of the cost."""
    N = len(walk.rates)
    # An iteration costs N^2 times (mean degree + 12), and the spectral solve about 0.5 N^3.
    affordable = int(0.5 * N / (walk.probabilities.nnz / N + 12))
    if affordable < _FEWEST_ITERATIONS:
        return False
    root = np.sqrt(walk.stationary * walk.rates)

    def transient(y: Floats) -> Floats:
        return np.asarray(y - root * (root @ y) / (root @ root))

    operator = LinearOperator(
        (N, N), lambda y: transient(y - root * walk.moved(y / root) / walk.rates), dtype=np.float64
    )
    probe = transient(np.random.default_rng(0).standard_normal(N))
    response, unfinished = cg(operator, probe, rtol=1e-12, maxiter=affordable)
    # One very slow mode costs few iterations, but shows in the size of the response.
    return not unfinished and bool(response @ response < N * (probe @ probe))


def _conjugate_gradients(system: System, work: Work, name: str, most_iterations: int) -> Solver:
    """Scaled by the stationary weights, the system is symmetric and positive definite."""
    inward = 1 / np.sqrt(system.stationary * system.diagonal)
    outward = system.stationary * inward
    iterations = itertools.count(1)

    def scaled(y: Floats) -> Floats:
        work.show(f"{name}, iteration {next(iterations)}")
        return outward * system.apply(inward * y)

    operator = LinearOperator((len(inward), len(inward)), scaled, dtype=np.float64)

    def solve(source: Floats, reduction: float) -> Floats:
        found, _ = cg(operator, outward * source, rtol=reduction, maxiter=most_iterations)
        return np.asarray(inward * found)

    return solve


def _refined(system: System, solve: Solver, source: Floats, norm: Norm) -> tuple[Floats, float]:
    """Solve again for the residual, until it is small or stops falling."""
    solution = np.zeros_like(source)
    if not source.any():
        return solution, 0.0
    residual, error = source, math.inf
    while True:
        reduction = 0.03 * WANTED_ERROR / norm(residual)
        solution += solve(residual, min(max(reduction, 1e-14), 0.01))
        residual = source - system.apply(solution)
        rounding = 4e-16 * norm(system.diagonal * solution)
        error, before = rounding + norm(residual), error
        if error <= max(WANTED_ERROR, 4 * rounding) or not error < before / 2:
            break
    if not error <= WORST_ERROR:
        raise SolverError(
            f"the coalescence times did not converge (their error may reach {error:.1g}); the "
            "graph is close to disconnected, so strengthen or remove its weakest links"
        )
    return solution, error


def _norm(source: Floats, stationary: Floats) -> Norm:
    """The largest entry. A chosen start has a source of 0 on most pairs, so its mean serves."""
    yardstick = source if source.all() else np.average(source, weights=stationary)
    return lambda residual: float(np.max(np.abs(residual) / yardstick))


def _adjoint_norm(source: Floats, stationary: Floats, slowness: float) -> Norm:
    """The source weighs the times of nearby nodes, but its residual may weigh the longest."""
    total = float(stationary @ np.abs(source))
    return lambda residual: slowness * float(stationary @ np.abs(residual)) / total


def _slowness(walk: Walk, decays: Floats) -> float:
    """About how much longer the most distant lineages take to meet than neighbours do."""
    neighbours = 1 / np.sum(walk.stationary**2 * walk.rates)
    return float(1 + 1 / (neighbours * max(decays[1], 1e-16 * decays[-1])))
