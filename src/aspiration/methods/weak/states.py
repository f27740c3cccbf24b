"""Weak selection for any model without state, on all 2^N states or on the counts of C.

The engine gives the probability that each node changes, and extrapolation gives its derivative at
delta = 0. Let h be what a state is worth in the neutral process: its probability of fixation, or
what it adds to all later shares of C. A slope is then the derivative of the change of h in a step,
summed over the neutral process. That takes two linear solves, and nothing here knows any rule.

scipy and the engine are imported late, since a check needs neither.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from aspiration.errors import InputError, SolverError
from aspiration.methods import engine
from aspiration.methods.options import Options
from aspiration.methods.tuned.chains import MOST_NODES_BY_COUNT, count_is_chain
from aspiration.model.problem import Problem
from aspiration.numbers import Floats

if TYPE_CHECKING:
    from aspiration.methods.weak.work import Work

MOST_NODES = 18
MOST_NODES_SYNCHRONOUS = 12  # any state can follow any other, so the solve is dense
MOST_COUNTS_SYNCHRONOUS = 2000
_WANTED_ERROR, _WORST_ERROR = 1e-10, 1e-8  # relative, in a derivative or a solve

Limit = tuple[int, str]
"""The most nodes that another route takes in a case, and that case in words."""

Moves = Any
"""The probability of a step from each state to each other one; dense if synchronous."""


def check(problem: Problem, elsewhere: Limit, advice: str, by_count: bool = True) -> None:
    graph, (most, case) = problem.graph, elsewhere
    if problem.has_state:
        cause = f"the rule {problem.rule.name}" if problem.rule.state else "habituation"
        raise InputError(f"the method weak takes no state, which {cause} gives the nodes; {advice}")
    by_count = by_count and count_is_chain(problem)
    if problem.is_synchronous:
        most = MOST_COUNTS_SYNCHRONOUS if by_count else MOST_NODES_SYNCHRONOUS
        case = f"under synchronous updates{' on a complete graph' * by_count}"
    elif by_count or not most:
        most = MOST_NODES_BY_COUNT if by_count else MOST_NODES
    if graph.size > most:
        raise InputError(
            f"the method weak takes at most {most} nodes {case}, and {graph.name} has "
            f"{graph.size}; {advice}"
        )
    if not by_count:
        engine.check(problem)


def fixation(problem: Problem, options: Options) -> Floats:
    """rho_C and rho_D at delta = 0 and their slopes, in a row for the start or for each node."""
    from aspiration.methods.weak.work import working

    with working(options) as work:
        chain = _chain_of(problem, work)
        is_inner = _is_inner(problem, chain)
        rates = np.where(is_inner, chain.neutral.sum(axis=1), np.inf)  # nothing leaves the others
        solve = _solver(_less_jumps(np.ones(len(rates)), chain.neutral, rates), work)

        def rho_and_slope(end: int) -> Floats:
            rho = solve(np.arange(len(rates)) == end).clip(0, 1)
            return np.column_stack((rho, solve(chain.drift(rho) / rates)))

        c = rho_and_slope(len(rates) - 1)
        d = (1, 0) - c if is_inner[1:-1].all() else rho_and_slope(0)
    # Exchanging C and D in a state turns the list of states round.
    rows = np.column_stack((c[:, 0], d[::-1, 0], c[:, 1], d[::-1, 1]))
    if len(rows) == problem.graph.size + 1:  # the counts of C, with all nodes alike
        return rows[[problem.mutants] * (problem.graph.size if options.by_node else 1)]
    if problem.start:
        return rows[[sum(1 << int(node) for node in problem.start.nodes)]]
    starts: Floats = rows[chain.counts == problem.mutants]
    return starts if options.by_node else starts.mean(axis=0, keepdims=True)


def abundance(problem: Problem, options: Options) -> tuple[float, float]:
    """The abundance at delta = 0, and its slope.

    The chain is watched only when it jumps, so rare mutation does not make it stiff.
    """
    from scipy.sparse import csr_array

    from aspiration.methods.weak.work import working

    with working(options) as work:
        chain = _chain_of(problem, work)
        classes = _closed_classes(chain.neutral)
        if (count := len(np.unique(classes[classes >= 0]))) > 1:
            raise InputError(
                f"at delta = 0 the population on {problem.graph.name} can end in any of {count:,} "
                "sets of states that it never leaves, so the abundance has no slope there; give a "
                "mutation rate"
            )
        rates, shares = chain.neutral.sum(axis=1), chain.counts / problem.graph.size
        can_leave, rates = rates > 0, np.where(rates > 0, rates, 1.0)
        # The equations leave a constant in h free. A column of ones fixes it.
        size = len(rates)
        ones = csr_array((np.ones(size), np.zeros(size, int), np.arange(size + 1)), (size, size))
        solve = _solver(_less_jumps(can_leave, chain.neutral, rates) + ones, work)
        visits = solve(np.arange(size) == 0, is_transposed=True)
        steps = np.sum(visits / rates)  # for each jump
        share = float(visits / rates @ shares / steps)
        worth = solve((shares - share) / rates / steps)
        return min(max(share, 0.0), 1.0), float(visits @ (chain.drift(worth) / rates))


# The chain, and its derivative.


class Chain(NamedTuple):
    """Its states are listed from all D to all C."""

    counts: NDArray[Any]  # of C
    neutral: Moves
    derivative: Moves
    moves_nearby: Callable[[], Moves]  # at a small positive delta

    def drift(self, h: Floats) -> Floats:
        """The derivative of the expected change of h in a step."""
        return np.asarray(self.derivative @ h - self.derivative.sum(axis=1) * h)


class _NoChainOfCountsError(Exception):
    """A user's function heeds the order of the neighbours."""


def _chain_of(problem: Problem, work: Work) -> Chain:
    if count_is_chain(problem):
        try:
            return _build_chain(problem, work, by_count=True)
        except _NoChainOfCountsError:
            case = "with a function that heeds the order of the neighbours"
            check(problem, (0, case), "use simulate", by_count=False)
    return _build_chain(problem, work, by_count=False)


def _build_chain(problem: Problem, work: Work, by_count: bool) -> Chain:
    from scipy.sparse import csr_array

    from aspiration.methods.engine.building import flip_probabilities
    from aspiration.methods.engine.counts import flips_by_count

    # A column of the flips stands for `sizes` nodes. A change at one of them leads to `targets`.
    N = problem.graph.size
    flips_of: Callable[[Problem], Floats | None]
    all_at_once: Callable[[Floats, Floats], tuple[Moves, Moves]]
    if by_count:
        counts, flips_of, all_at_once = np.arange(N + 1), flips_by_count, _counts_at_once
        sizes = np.column_stack((N - counts, counts))
        targets = np.column_stack((counts + 1, counts - 1)).clip(0, N)
    else:
        states, bits = np.arange(2**N)[:, None], 1 << np.arange(N)
        is_c = (states & bits) > 0
        counts, flips_of = is_c.sum(axis=1), partial(flip_probabilities, is_c=is_c)
        sizes, targets, all_at_once = np.ones(1, int), states ^ bits, partial(_states_at_once, is_c)

    def flips_at(delta: float) -> Floats:
        work.show("the derivative of the rule")
        if (flips := flips_of(replace(problem, delta=delta))) is None:
            raise _NoChainOfCountsError
        return flips

    def one_at_a_time(flips: Floats) -> Moves:
        starts = np.arange(0, flips.size + 1, flips.shape[1])
        # scipy sorts a matrix's indices in place, so each needs its own copy of them.
        return csr_array(((flips * sizes).ravel(), targets.flatten(), starts), (len(flips),) * 2)

    neutral, slopes, nearby = _derivative_from_above(flips_at, problem)
    if not problem.is_synchronous:
        moves, derivative = one_at_a_time(neutral), one_at_a_time(slopes)
        return Chain(counts, moves, derivative, partial(one_at_a_time, nearby))
    return Chain(counts, *all_at_once(neutral, slopes), lambda: all_at_once(nearby, slopes)[0])


def _states_at_once(is_c: NDArray[np.bool_], flips: Floats, slopes: Floats) -> tuple[Moves, Moves]:
    """A product over the nodes, and its derivative by the product rule."""
    moves, derivative = np.ones((len(flips), 1)), np.zeros((len(flips), 1))
    for now_c, flip, slope in zip(
        *(each.T[:, :, None] for each in (is_c, flips, slopes)), strict=True
    ):
        to_d, to_c = np.where(now_c, flip, 1 - flip), np.where(now_c, 1 - flip, flip)
        rise = np.where(now_c, -slope, slope) * moves
        derivative = np.hstack((derivative * to_d - rise, derivative * to_c + rise))
        moves = np.hstack((moves * to_d, moves * to_c))
    return _off_diagonal(moves), _off_diagonal(derivative)


def _counts_at_once(flips: Floats, slopes: Floats) -> tuple[Moves, Moves]:
    """The next count is this one, plus a binomial gain, less a binomial loss."""
    from scipy.stats import binom

    def changes(size: int, flip: float, slope: float) -> tuple[Floats, Floats]:
        of_the_rest = binom.pmf(np.arange(-1, size + 1), max(size - 1, 0), flip)
        return binom.pmf(np.arange(size + 1), size, flip), -size * slope * np.diff(of_the_rest)

    N = len(flips) - 1
    moves, derivative = np.empty((2, N + 1, N + 1))
    for count in range(N + 1):
        gains, gain_slopes = changes(N - count, flips[count, 0], slopes[count, 0])
        kept, kept_slopes = (
            each[::-1] for each in changes(count, flips[count, 1], slopes[count, 1])
        )
        moves[count] = np.convolve(gains, kept)
        derivative[count] = np.convolve(gain_slopes, kept) + np.convolve(gains, kept_slopes)
    return _off_diagonal(moves), _off_diagonal(derivative)


def _off_diagonal(matrix: Floats) -> Floats:
    np.fill_diagonal(matrix, 0.0)
    return matrix


def _derivative_from_above(
    flips_at: Callable[[float], Floats], problem: Problem
) -> tuple[Floats, Floats, Floats]:
    """The flip probabilities at delta = 0, their derivatives, and their values at a small delta.

    Richardson's extrapolation of difference quotients, at steps that halve until it settles. Each
    state's error counts relative to its own probabilities, which rare mutation can make tiny.
    """
    scale = max(map(abs, (*(problem.payoff_range or [1]), *problem.aspiration_range))) or 1.0
    rounding = (100 + problem.graph.size) * np.finfo(float).eps  # of a sum over the neighbours
    neutral = flips_at(0.0)
    totals = neutral.sum(axis=1, keepdims=True)
    if np.any(np.abs(flips_at(1e-100 / scale) - neutral) > _WANTED_ERROR * totals + 1e-20):
        raise _no_derivative(problem, "jump as soon as delta is positive")
    earlier: list[Floats] = []
    for step in 0.5 ** np.arange(3, 60) / scale:
        try:
            nearby = flips_at(step)
        except InputError:  # a fitness or a probability is out of range at so large a step
            if step * scale < 1e-10:
                raise
            earlier = []
            continue
        estimates = [(nearby - neutral) / step]
        for order, coarser in enumerate(earlier[:6], 1):
            estimates.append(estimates[-1] + (estimates[-1] - coarser) / (2**order - 1))
        slopes, levels = estimates[-1], totals + nearby.sum(axis=1, keepdims=True)
        sizes = scale * levels + np.abs(slopes).max(axis=1, keepdims=True)
        noise, most_noise = rounding * levels / step, _WORST_ERROR / 3 * sizes
        tolerance = _WANTED_ERROR * sizes + np.minimum(noise, most_noise)
        if len(earlier) > 1 and np.all(np.abs(slopes - earlier[-1]) <= tolerance):
            # A far smaller step shows a kink that lies between these steps and 0.
            rough = (flips_at(step / 1e4) - neutral) / (step / 1e4)
            if np.all(np.abs(rough - slopes) <= 1e-3 * sizes):
                return neutral, slopes, nearby
        if len(earlier) > 1 and np.all(noise >= most_noise):
            break
        earlier = estimates
    raise _no_derivative(problem, "do not settle to a slope as delta falls, as with sqrt(delta)")


def _no_derivative(problem: Problem, cause: str) -> InputError:
    return InputError(
        f"the rule {problem.rule.name} has no derivative at delta = 0: its probabilities {cause}; "
        "use exact or simulate at a positive delta"
    )


def _closed_classes(moves: Moves) -> NDArray[np.intp]:
    """A label for each set of states that the chain never leaves, and -1 for other states."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    possible = csr_array(moves > 0)
    _, labels = connected_components(possible, connection="strong")
    before, after = (labels[states] for states in possible.nonzero())
    return np.where(np.isin(labels, before[before != after]), -1, labels)


def _is_inner(problem: Problem, chain: Chain) -> NDArray[np.bool_]:
    """The states that the neutral process leaves for good. Selection must free none of the rest."""
    classes = _closed_classes(chain.neutral)
    is_inner = classes < 0
    if problem.is_synchronous and chain.neutral[~is_inner].any() and not is_inner[1:-1].all():
        raise InputError(
            f"under synchronous updates the population on {problem.graph.name} can blink for ever "
            "at delta = 0, so that no strategy fixes; ask for abundance with mutation"
        )
    if problem.rule.only_copies and is_inner[1:-1].all():
        return is_inner
    before, after = (classes[states] for states in (chain.moves_nearby() > 0).nonzero())
    is_freed = np.any((before >= 0) & (before != after))
    if is_freed or chain.neutral[[0, -1]].sum():
        raise InputError(
            f"under the rule {problem.rule.name} the states in which the population can stay for "
            "ever are not the same at delta = 0 and just above it, so rho has no slope there; use "
            "exact or simulate at a positive delta"
        )
    return is_inner


# Linear solves.


def _less_jumps(diagonal: NDArray[Any], moves: Moves, rates: Floats) -> Moves:
    """A diagonal matrix, less the probability that a jump from each state goes to each other."""
    from scipy.sparse import diags_array

    return diags_array(diagonal.astype(float)) - diags_array(1 / rates) @ moves


def _rough_solver(matrix: Moves, work: Work) -> Callable[[Floats, bool], Any]:
    """From a source, and whether to transpose the matrix, to a solution."""
    from scipy.linalg import lu_factor, lu_solve
    from scipy.sparse.linalg import lgmres, splu

    size = matrix.shape[0]
    if isinstance(matrix, np.ndarray):
        return partial(lu_solve, lu_factor(matrix))
    if size <= 512 or matrix.nnz <= 4 * size:  # the factors of a chain of counts stay sparse
        factors: Any = splu(matrix.tocsc())
        return lambda source, is_transposed: factors.solve(source, "T" if is_transposed else "N")

    def iterate(source: Floats, is_transposed: bool) -> Any:
        found, unfinished = lgmres(
            matrix.T if is_transposed else matrix,
            source,
            rtol=1e-6,
            maxiter=200,
            callback=lambda _: work.show("solving on all states"),
        )
        return np.full(size, np.nan) if unfinished else found

    return iterate


def _solver(matrix: Moves, work: Work) -> Callable[..., Floats]:
    """Each solve is repeated for its residual, and the size of that correction tells its error."""
    roughly = _rough_solver(matrix, work)

    def solve(source: NDArray[Any], is_transposed: bool = False) -> Floats:
        solution, error = np.zeros(len(source)), 0.0
        for _ in range(5):
            residual = source - (matrix.T if is_transposed else matrix) @ solution
            if not (unit := np.abs(residual).max()):
                return solution
            correction = unit * roughly(residual / unit, is_transposed)
            solution += correction
            if not (error := np.abs(correction).max() / np.abs(solution).max()) > _WANTED_ERROR:
                break
        if not error <= _WORST_ERROR:
            raise SolverError(
                "the process at delta = 0 is too stiff for its slopes: some states are left very "
                "seldom. Use exact at a small delta, or a smaller graph"
            )
        return solution

    return solve
