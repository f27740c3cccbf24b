"""The linear system x = source + J x of the chain's jumps J, and its listed form."""

from collections.abc import Callable
from copy import copy
from typing import Protocol

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from aspiration.methods.engine.building import flip_probabilities
from aspiration.methods.exact.paths import Paths
from aspiration.methods.exact.single import SinglePrecision
from aspiration.methods.exact.spaces import Space
from aspiration.methods.tuned.copying import COPYING_RULES, reproductive_values
from aspiration.model.problem import Problem
from aspiration.model.rules import PURE_ASPIRATION
from aspiration.numbers import Floats

_STATES_AT_ONCE = 2**16

States = slice | NDArray[np.bool_]


class System(Protocol):
    """All D is the first state and all C the last.

    A run stops at the ends, which are those two unless others are chosen. There a sweep leaves x
    as it is, and a residual, a variation and a wait are 0.
    """

    size: int

    @property
    def inner(self) -> States:
        """All but the ends."""

    def with_ends(self, ends: NDArray[np.intp]) -> "System": ...

    def paths(self) -> Paths | None:
        """None if every mixed state is known to lead to all C and to all D."""

    def sweep(self, x: Floats, source: Floats | None) -> None:
        """One Gauss-Seidel pass, in place. It only adds, so small entries stay accurate."""

    def residual(self, x: Floats, source: Floats | None) -> Floats:
        """source + J x - x, from differences of neighbouring entries."""

    def variation(self, x: Floats) -> Floats:
        """The mean size of those differences, which sets the residual's rounding error."""

    def neutral(self) -> Floats:
        """A guess at each state's probability of ending as all C: that of delta = 0, if known."""

    def waits(self) -> Floats:
        """The mean steps until each state changes."""

    def cooperators(self) -> NDArray[np.uint8]:
        """Each state's count of C."""

    def state_of(self, mask: int) -> int:
        """The state in which the C are the set bits of `mask`."""

    def placements(self, cooperators: int) -> tuple[NDArray[np.intp], Floats]:
        """The states with so many C, and the probability of each under uniform placement."""

    def single_precision(self) -> SinglePrecision | None:
        """A quicker way to corrections, if there is one."""


def neutral_values(problem: Problem) -> Floats:
    """Each node's part in `System.neutral`."""
    if problem.rule in COPYING_RULES:
        return reproductive_values(problem.graph, problem.rule)
    return np.full(problem.graph.size, 1 / problem.graph.size)


class Listed:
    """A System of the classes of a space, with the reference's probabilities held in memory."""

    def __init__(self, problem: Problem, space: Space) -> None:
        N = problem.graph.size
        self._problem, self.space, self.size = problem, space, len(space.members)
        self.inner = np.ones(self.size, dtype=np.bool_)
        self.inner[[0, -1]] = False
        bits = (1 << np.arange(N)).astype(np.int32)
        self._targets = space.class_of[space.members[:, None] ^ bits]
        self._jumps = np.empty((self.size, N))
        for first in range(0, self.size, _STATES_AT_ONCE):
            part = slice(first, first + _STATES_AT_ONCE)
            self._jumps[part] = flip_probabilities(problem, space.members[part, None] & bits != 0)
        totals = self._jumps.sum(axis=1)
        self._waits = np.divide(1, totals, out=np.zeros(self.size), where=totals > 0)
        np.divide(self._jumps, totals[:, None], out=self._jumps, where=totals[:, None] > 0)
        self.jumps_from = [self._as_matrix(level) for level in space.levels]

    def _as_matrix(self, level: slice) -> csr_array[np.float64]:
        jumps, targets = self._jumps[level], self._targets[level]
        starts = np.arange(0, jumps.size + 1, jumps.shape[1], dtype=np.int32)
        return csr_array((jumps.ravel(), targets.ravel(), starts), (len(jumps), self.size))

    def with_ends(self, ends: NDArray[np.intp]) -> "Listed":
        other = copy(self)
        other.inner = np.ones(self.size, dtype=np.bool_)
        other.inner[ends] = False
        return other

    def paths(self) -> Paths | None:
        if self._problem.rule in (*COPYING_RULES, PURE_ASPIRATION) or self._problem.mutation:
            return None
        jumps = self._as_matrix(slice(None)).copy()
        jumps.data *= np.repeat(self.inner, self._problem.graph.size)
        jumps.eliminate_zeros()
        return Paths(jumps)

    def sweep(self, x: Floats, source: Floats | None) -> None:
        for level, jumps in zip(self.space.levels[::-1], self.jumps_from[::-1], strict=True):
            updated = np.asarray(jumps @ x) + (0.0 if source is None else source[level])
            np.copyto(x[level], updated, where=self.inner[level])

    def residual(self, x: Floats, source: Floats | None) -> Floats:
        result = self._mean_change(x, np.positive) + (0.0 if source is None else source)
        return np.where(self.inner, result, 0.0)

    def variation(self, x: Floats) -> Floats:
        return np.where(self.inner, self._mean_change(x, np.abs), 0.0)

    def _mean_change(self, x: Floats, measure: Callable[[Floats], Floats]) -> Floats:
        result = np.empty(self.size)
        for level in self.space.levels:
            changes = measure(x[self._targets[level]] - x[level, None])
            result[level] = np.sum(self._jumps[level] * changes, axis=1)
        return result

    def neutral(self) -> Floats:
        values = enumerate(neutral_values(self._problem))
        return np.asarray(sum(value * (self.space.members >> i & 1) for i, value in values))

    def waits(self) -> Floats:
        return np.where(self.inner, self._waits, 0.0)

    def cooperators(self) -> NDArray[np.uint8]:
        return np.bitwise_count(self.space.members)

    def state_of(self, mask: int) -> int:
        return int(self.space.class_of[mask])

    def placements(self, cooperators: int) -> tuple[NDArray[np.intp], Floats]:
        level = self.space.levels[cooperators]
        sizes = self.space.sizes[level]
        return np.arange(level.start, level.stop), sizes / int(sizes.sum())

    def single_precision(self) -> None:
        return None
