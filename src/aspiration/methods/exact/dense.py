"""Chains that are held as the full matrix of one step, and solved by elimination.

In a synchronous step the nodes choose independently, so an entry is a product over the nodes. On a
complete graph the next count of C is then a sum of two binomials. The same form serves a count that
moves by one, under a rule that forbids some moves.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.special import gammaln, xlogy

from aspiration.errors import SolverError
from aspiration.methods.engine.counts import flips_by_count
from aspiration.methods.exact.bounds import LongRun
from aspiration.methods.exact.elimination import ROUNDING, expected_visits
from aspiration.methods.exact.systems import Places, States, System, flips_of
from aspiration.model.problem import Problem
from aspiration.numbers import Floats

MOST_COUNTS = 2000
_UNDERFLOW = 1e-300  # by which an entry may be wrong, however small it is
_NEARLY_SURE = 1e-5  # a smaller probability to stay has lost digits, being 1 less that to change
_LOST = 1e-15  # by which it may then be wrong
_LEAK = 1e-12


class Dense(System):
    """A jump is one step. `slack` bounds the probability that each row may have misplaced."""

    def __init__(
        self, steps: Floats, is_possible: NDArray[Any], slack: Floats | float, has_masks: bool
    ) -> None:
        states = np.arange(len(steps))
        counts = np.bitwise_count(states) if has_masks else states
        super().__init__(counts, int if has_masks else int.bit_count)
        np.fill_diagonal(steps, 0)  # staying is whatever is left, so nothing is ever subtracted
        self.steps, self.slack = steps, np.zeros(self.size) + slack + self.size * _UNDERFLOW
        self.moves = None if is_possible.all() else csr_array(is_possible)

    def waits(self) -> Floats:
        return np.asarray(self.inner, dtype=float)


class DenseElimination:
    def __init__(self, system: Dense) -> None:
        self.system, rows = system, system.steps[system.inner]
        exits, within = rows[:, ~system.inner].sum(axis=1), rows[:, system.inner]
        self.visits = expected_visits(within, exits) if len(rows) else within

    def solve(self, source: Floats | None, target: int | None, _: States) -> tuple[Floats, Floats]:
        """As `Iteration.solve`."""
        system, inner = self.system, self.system.inner
        x, misplaced = np.zeros((2, system.size))
        if source is None:
            x[target], source = 1.0, system.steps[:, target]
        x[inner], misplaced[inner] = self.visits @ source[inner], self.visits @ system.slack[inner]
        return x, ROUNDING * x + misplaced * x.max()


def long_run(system: Dense, recurrent: Places) -> LongRun:
    """Count the visits to each state between two returns to a likely one, the anchor."""
    steps = system.steps[np.ix_(recurrent, recurrent)]
    # With a small leak from every state, an ordinary solve is safe, and shows the likely ones.
    leaving, weights = steps.sum(axis=1) * (1 + _LEAK), np.ones(len(steps))
    anchor = int(np.argmax(np.linalg.solve(np.diag(leaving + _UNDERFLOW) - steps.T, weights)))
    others = np.arange(len(steps)) != anchor
    visits = expected_visits(steps[others][:, others], steps[others, anchor])
    weights[others] = steps[anchor, others] @ visits
    weights /= weights.sum()
    # A misplaced step can mislead the chain until it is back at the anchor.
    error = float(2 * (weights @ system.slack[recurrent]) * visits.sum(axis=1).max())
    if not np.isfinite(error):
        raise SolverError("a time is above a float's range")
    distribution = np.bincount(system.counts[recurrent], weights, int(system.counts[-1]) + 1)
    return LongRun.of(distribution.astype(float), error, error)


def on_all_states(problem: Problem) -> Dense:
    N = problem.graph.size
    is_c = (np.arange(2**N)[:, None] >> np.arange(N)) & 1 == 1
    plays, doubts = _choices(problem, is_c, partial(flips_of, states=is_c))

    def products(factors: NDArray[Any]) -> NDArray[Any]:
        rows = np.ones((2**N, 1), dtype=factors.dtype)
        for i in range(N):
            rows = np.hstack((rows * factors[:, i, :1], rows * factors[:, i, 1:]))
        return rows

    system = Dense(products(plays), products(plays > 0), doubts.sum(axis=1), has_masks=True)
    system.may_blink = np.where(is_c, plays[..., 0], plays[..., 1]).max(axis=1) > 0
    return system


def on_counts(problem: Problem, flips: Floats) -> Dense:
    """`flips` are the engine's `flips_by_count`."""
    N = problem.graph.size
    counts = np.arange(N + 1)
    members = np.column_stack((N - counts, counts))
    if not problem.is_synchronous:
        up, down = (members * flips).T
        steps = np.diag(up[:-1], 1) + np.diag(down[1:], -1)
        return Dense(steps, steps > 0, 0.0, has_masks=False)
    plays, doubts = _choices(problem, np.array([False, True]), flips_by_count)
    steps = np.empty((N + 1, N + 1))
    for i, (of_d, of_c) in enumerate(plays):
        steps[i] = np.convolve(_binomial(N - i, of_d), _binomial(i, of_c))
    least = np.sum(members * (plays[..., 0] == 0), axis=1, keepdims=True)
    most = np.sum(members * (plays[..., 1] > 0), axis=1, keepdims=True)
    is_possible = (least <= counts) & (counts <= most)
    system = Dense(steps, is_possible, np.sum(members * doubts, axis=1), has_masks=False)
    system.may_blink = flips.max(axis=1) > 0  # even where the count stays the same
    return system


def _choices(
    problem: Problem, is_c: NDArray[Any], flips_in: Callable[[Problem], Any]
) -> tuple[Floats, Floats]:
    """[state, node, strategy]: what it plays after a synchronous step. And the error of that."""
    changes, neutral = (
        flips_in(replace(problem, mutation=0.0, delta=delta)) for delta in (problem.delta, 0.0)
    )
    # A change that is sure without selection too is meant to be. Any other may have been rounded.
    is_sure = np.minimum(changes, neutral) > 1 - _LOST * problem.graph.size
    changes = np.where(is_sure, 1.0, np.minimum(changes, 1 - _LOST / 2 * problem.rule.is_smooth))
    to_d, to_c = np.where(is_c, changes, 1 - changes), np.where(is_c, 1 - changes, changes)
    plays = (1 - problem.mutation) * np.stack((to_d, to_c), axis=-1) + problem.mutation / 2
    stays = np.where(is_c, plays[..., 1], plays[..., 0])
    return plays, _LOST * ((stays < _NEARLY_SURE) & ~is_sure)


def _binomial(n: int, plays: Floats) -> Floats:
    """The distribution of the C among n nodes that each play D and C with these probabilities."""
    k = np.arange(n + 1)
    log_ways = gammaln(n + 1) - gammaln(k + 1) - gammaln(n - k + 1)
    return np.asarray(np.exp(log_ways + xlogy(n - k, plays[0]) + xlogy(k, plays[1])))
