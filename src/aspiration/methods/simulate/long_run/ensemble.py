"""Runs that advance together, and what every kernel does to them."""

import math
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from aspiration.compiled import inlined, kernel
from aspiration.methods.simulate.driver import Flag
from aspiration.methods.simulate.randomness import Bits, next_fraction, next_index
from aspiration.model.problem import Problem

Integers = NDArray[np.int64]


class Ensemble(NamedTuple):
    """Each array has a row for each run."""

    states: NDArray[np.uint64]  # of the random streams
    counts: Integers  # [run, game]: of C
    areas: Integers  # [run, game]: the sum of the counts after each step so far
    needs_areas: bool  # if not, a kernel may leave them wrong
    allowances: Integers  # the events that a run may still take; below 0 it was cut short
    stop: Flag


class Simulator(Protocol):
    """A kernel with its tables, which threads share."""

    def begin(self, ensemble: Ensemble) -> Any:
        """Place the first C of each run, and return the populations."""

    def advance(self, populations: Any, ensemble: Ensemble, steps: int) -> None: ...


class NodeSimulator(Simulator, Protocol):
    """One that follows each node of a single game."""

    def strategies(self, populations: Any) -> NDArray[np.uint8]:
        """[run, node], with 1 for C."""


def first_strategies(problem: Problem, ensemble: Ensemble) -> NDArray[np.uint8]:
    """[run, node]: C on the problem's start, or else on uniformly chosen nodes."""
    strategies = np.zeros((len(ensemble.states), problem.graph.size), dtype=np.uint8)
    if problem.start:
        strategies[:, problem.start.nodes] = 1
    else:
        _scatter(strategies, ensemble.counts[:, 0].copy(), ensemble.states)
    return strategies


@kernel
def _scatter(strategies: NDArray[np.uint8], counts: Integers, states: NDArray[np.uint64]) -> None:
    """Floyd's way to draw a subset."""
    runs, N = strategies.shape
    for run in range(runs):
        for last in range(N - counts[run], N):
            states[run], node, _ = next_index(states[run], last + 1)
            strategies[run, last if strategies[run, node] else node] = 1


@inlined
def next_wait(state: Bits, probability: float, most: int) -> tuple[Bits, int]:
    """The steps that pass before one with an event of this probability, or `most` if fewer."""
    state, fraction = next_fraction(state)
    if probability <= 0:
        return state, most
    wait = math.log1p(-fraction) / math.log1p(-probability)
    return state, int(wait) if wait < most else most


@inlined
def resume(ensemble: Ensemble, run: int) -> tuple[Bits, int, int]:
    """The random state, the count of C and the allowance of a run of one game."""
    return ensemble.states[run], ensemble.counts[run, 0], ensemble.allowances[run]


@inlined
def suspend(ensemble: Ensemble, run: int, state: Bits, count: int, allowance: int) -> None:
    ensemble.states[run], ensemble.counts[run, 0] = state, count
    ensemble.allowances[run] = allowance
