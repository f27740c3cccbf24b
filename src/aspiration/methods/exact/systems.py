"""The chain as a linear system x = source + J x, in which J holds the probabilities of a jump.

`System` is what the questions need of it, and `Flipping` what an iteration needs. `Listed` keeps
the engine's probabilities in memory, and so serves every model in which a step changes one node.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from copy import copy
from dataclasses import replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csgraph, csr_array

from aspiration.errors import InputError
from aspiration.methods.engine.building import flip_probabilities
from aspiration.methods.exact.spaces import Space
from aspiration.methods.tuned.copying import COPYING_RULES, reproductive_values
from aspiration.model.payoffs import EXPONENTIAL
from aspiration.model.problem import Problem
from aspiration.model.rules import PURE_ASPIRATION
from aspiration.numbers import Floats

STEEPEST = 600.0  # exp(-600) is still an ordinary float
_RESIDUE = 1e-15  # what rounding can leave of a probability of 0
_STATES_AT_ONCE = 2**16

Places = NDArray[np.intp]
States = slice | NDArray[np.bool_]


class System(ABC):
    """All D is the first state and all C the last. A run stops at the ends, at first those two."""

    moves: "csr_array[Any] | None" = None  # those that can occur; None if none is forbidden
    may_blink: NDArray[Any] | None = None  # by state: whether a synchronous step can change a node

    def __init__(self, counts: NDArray[Any], state_of: Callable[[int], Any]) -> None:
        self.size, self.counts = len(counts), counts  # of C, in each state
        self.state_of = state_of  # the state in which the C are the set bits of a number
        self.multiplicities = np.broadcast_to(1, self.size)  # of states that are lumped into one
        self.inner: Any = self._all_but(np.array([0, self.size - 1]))

    def _all_but(self, ends: Places) -> States:
        inner = np.ones(self.size, dtype=np.bool_)
        inner[ends] = False
        return inner

    def with_ends(self, ends: Places) -> Self:
        other = copy(self)
        other.inner = self._all_but(ends)
        return other

    @abstractmethod
    def waits(self) -> Floats:
        """The mean steps until each state jumps, and 0 at the ends."""

    def closed_classes(self) -> Places:
        """Each state's closed class, counted from 0, or -1 if the chain can leave it for good.

        The states of a closed class lead to one another and nowhere else. A frozen state is one.
        """
        assert self.moves is not None
        count, component_of = csgraph.connected_components(self.moves, connection="strong")
        sources = np.repeat(component_of, np.diff(self.moves.indptr))
        is_closed = np.ones(count, dtype=np.bool_)
        is_closed[sources[sources != component_of[self.moves.indices]]] = False
        return np.where(is_closed, np.cumsum(is_closed) - 1, -1)[component_of]

    def reaching(self, goals: Places) -> States:
        """The inner states from which a run can meet one of the goals."""
        if not len(goals) or self.moves is None:
            return self.inner if len(goals) else slice(0)
        met = np.zeros(self.size, dtype=np.bool_)
        met[goals] = True
        while (new := (self.moves @ met) & self.inner & ~met).any():
            met |= new
        return np.asarray(met & self.inner)


class Flipping(System):
    """Each jump changes one node. At the ends a sweep leaves x alone, and a residual is 0."""

    @abstractmethod
    def sweep(self, x: Floats, source: Floats | None) -> None:
        """One Gauss-Seidel pass, in place. It only adds, so small entries stay accurate."""

    @abstractmethod
    def mean_change(self, x: Floats, source: Floats | None, is_absolute: bool) -> Floats:
        """The source plus the mean change of x, or of its size, in one jump."""

    @abstractmethod
    def neutral(self) -> Floats:
        """A guess at each state's probability of ending as all C: that of delta = 0, if known."""

    def residual(self, x: Floats, source: Floats | None) -> Floats:
        """source + J x - x, from differences of neighbouring entries."""
        return self.mean_change(x, source, is_absolute=False)

    def variation(self, x: Floats) -> Floats:
        """The mean size of those differences, which sets the residual's rounding error."""
        return self.mean_change(x, None, is_absolute=True)

    def single_precision(self) -> Callable[..., Floats | None] | None:
        """A quicker way to an iteration's corrections, if there is one."""
        return None


class Listed(Flipping):
    def __init__(self, problem: Problem, space: Space) -> None:
        super().__init__(np.bitwise_count(space.members), space.class_of.__getitem__)
        self._problem, self.space, self.multiplicities = problem, space, space.sizes
        bits = (1 << np.arange(problem.graph.size)).astype(np.int32)
        self._targets = space.class_of[space.members[:, None] ^ bits]
        self._jumps = np.empty(self._targets.shape)
        for first in range(0, self.size, _STATES_AT_ONCE):
            part = slice(first, first + _STATES_AT_ONCE)
            self._jumps[part] = flips_of(problem, space.members[part, None] & bits != 0)
        totals = self._jumps.sum(axis=1)
        self._waits = np.divide(1, totals, out=np.zeros(self.size), where=totals > 0)
        np.divide(self._jumps, totals[:, None], out=self._jumps, where=totals[:, None] > 0)
        self.jumps_from = [self._as_matrix(level) for level in space.levels]
        if not (problem.mutation or problem.rule in (*COPYING_RULES, PURE_ASPIRATION)):
            self.moves = self._as_matrix(slice(None)).copy() > 0

    def _as_matrix(self, level: slice) -> csr_array[np.float64]:
        jumps, targets = self._jumps[level], self._targets[level]
        starts = np.arange(0, jumps.size + 1, jumps.shape[1], dtype=np.int32)
        return csr_array((jumps.ravel(), targets.ravel(), starts), (len(jumps), self.size))

    def waits(self) -> Floats:
        return np.where(self.inner, self._waits, 0.0)

    def sweep(self, x: Floats, source: Floats | None) -> None:
        for level, jumps in zip(self.space.levels[::-1], self.jumps_from[::-1], strict=True):
            updated = np.asarray(jumps @ x) + (0.0 if source is None else source[level])
            np.copyto(x[level], updated, where=self.inner[level])

    def mean_change(self, x: Floats, source: Floats | None, is_absolute: bool) -> Floats:
        result = np.zeros(self.size) if source is None else source.copy()
        for level in self.space.levels:
            changes = x[self._targets[level]] - x[level, None]
            result[level] += np.vecdot(self._jumps[level], abs(changes) if is_absolute else changes)
        return np.where(self.inner, result, 0.0)

    def neutral(self) -> Floats:
        values = enumerate(neutral_values(self._problem))
        return np.asarray(sum(value * (self.space.members >> i & 1) for i, value in values))


def neutral_values(problem: Problem) -> Floats:
    """Each node's part in `Flipping.neutral`. A poor guess costs time, never accuracy."""
    if problem.rule in COPYING_RULES:
        return reproductive_values(problem.copying_graph, problem.rule)
    return np.full(problem.graph.size, 1 / problem.graph.size)


def span_of_exponents(problem: Problem) -> float:
    """A node's probability to change can be as small as exp(-delta times this), for all we know."""
    payoffs, span = problem.payoff_range or (0.0, np.inf), 0.0
    if not problem.rule.reading.names.isdisjoint({"dissatisfaction", "exp"}):
        span += float(np.ptp([*payoffs, *problem.aspiration_range]))
    if problem.rule.uses_fitness and problem.fitness == EXPONENTIAL:
        span += float(np.ptp(payoffs))
    return span


def flips_of(problem: Problem, states: Any, by: Callable[..., Any] = flip_probabilities) -> Any:
    """The engine's probabilities, of which none has underflowed to pass for a forbidden move."""
    flips = by(problem, states)
    if flips is not None and problem.delta * span_of_exponents(problem) > STEEPEST:
        neutral = by(replace(problem, delta=0.0), states)
        if neutral is None or np.any((flips < np.exp(-STEEPEST)) & (neutral > _RESIDUE)):
            raise InputError(
                f"on {problem.graph.name} the probabilities of a change underflow at delta = "
                f"{problem.delta:g}; the method exact needs a smaller delta here"
            )
    return flips
