"""The slopes of rho_C and rho_D at delta = 0 in an additive game, with standard errors."""

import math

import numpy as np

from aspiration.errors import InputError
from aspiration.methods.options import Options
from aspiration.methods.results import Fixation, Side, from_sides, probability
from aspiration.methods.walkers import DEFAULT_PRECISION, SUPPORT
from aspiration.model.problem import Problem

_SMALL_EFFECT = 0.1  # of selection on rho, relative; past it the second order matters
_MOST_PAIRS = 400  # over the square of the precision


def check(problem: Problem, options: Options) -> None:
    too_large = f"{problem.graph.name} is too large for exact slopes"
    SUPPORT.require(problem, f"and {too_large}; use simulate")
    problem.graph.check_listable()
    R, S, T, P = problem.matrix.payoffs
    if abs(R - S - T + P) > 1e-15 * max(map(abs, problem.matrix.payoffs)):
        raise InputError(f"{too_large}, and sampled ones need R - S = T - P; use simulate")
    if options.by_node or options.times:
        raise InputError(f"{too_large}, and sampled ones come without nodes or times; use simulate")


def solve(problem: Problem, options: Options) -> Fixation:
    """The precision is relative to the slope's three terms, since their sum may be 0."""
    check(problem, options)
    from aspiration.methods.walkers.sample import Sample  # loads numba

    N, m, game = problem.graph.size, problem.mutants, problem.matrix
    weights = np.array([game.S - game.P, game.T - game.P, 1]) * (m * (N - m) / (N - 1) / (2 * N))
    sample, precision = Sample(problem, options), options.precision or DEFAULT_PRECISION

    def excess_error() -> float:
        size = sum(abs(sample.mean(term)) for term in np.diag(weights))
        return sample.stderr(weights) / (precision * size) if size else 0.0

    sample.grow_until(excess_error, _MOST_PAIRS / precision**2)
    slope, stderr = sample.mean(weights), sample.stderr(weights)

    def first_order(slope: float) -> Side:
        rho = m / N + problem.delta * slope
        errors = {"stderr_slope": stderr, "stderr": problem.delta * stderr, "runs": sample.pairs}
        return probability(rho if 0 <= rho <= 1 else math.nan) | {"slope": slope + 0.0} | errors

    notes = ["The graph is too large for exact slopes, so they are sampled by random walks."]
    if problem.delta * abs(slope) > _SMALL_EFFECT * min(m, N - m) / N:
        notes.append(
            "Delta is too large for the first-order rho to be close, and its error is that of the "
            "slope alone; it is left out where it is no probability."
        )
    # In an additive game what one strategy gains, the other loses.
    return from_sides("weak", first_order(slope), first_order(-slope), tuple(notes), sample.seed)
