"""Runs to absorption by the reference simulator, for what no tuned kernel supports.

After a long idle spell the next flip is drawn directly, from the probabilities of all nodes. Steps
have no memory, so that changes no distribution. A slow rule then costs no more than a quick one,
and a population that can never change again is found at once.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from aspiration.compiled import kernel
from aspiration.methods.engine.building import flip_probabilities, population_of
from aspiration.methods.engine.population import Population, assign
from aspiration.methods.simulate.driver import Flag
from aspiration.methods.simulate.parameters import start_of
from aspiration.methods.simulate.randomness import Bits, next_index
from aspiration.methods.simulate.steps import step
from aspiration.methods.simulate.tallies import Tally, counted, record
from aspiration.model.problem import Problem

_IDLE_SWEEPS = 4  # a spell is long after this many steps for each node
_PROBED_NODES = 200_000  # over all the states in which the longest wait is looked for


class Reference(NamedTuple):
    """One thread's population, and where its mutants start."""

    population: Population
    start: NDArray[np.int64]  # empty if they fall uniformly
    mutants: int
    mutant: int
    first: NDArray[np.uint8]


def reference_of(problem: Problem) -> Reference:
    assert not problem.has_state
    assert not problem.is_synchronous
    scratch = np.zeros(problem.graph.size, dtype=np.uint8)
    return Reference(
        population_of(problem),
        start_of(problem),
        problem.mutants,
        int(not problem.is_swapped),
        scratch,
    )


def is_frozen(reference: Reference, problem: Problem) -> bool:
    """Whether the state at which a kernel gave up can never change."""
    return not flip_probabilities(problem, reference.population.strategies[None] == 1).any()


def longest_wait(problem: Problem) -> float:
    """As `bounds.longest_wait`. A rule has no known bounds, so it is tried on scattered states."""
    N = problem.graph.size
    shares = np.linspace(0, 1, max(_PROBED_NODES // N, 16))
    is_c = np.random.default_rng(0).random((len(shares), N)) < shares[:, None]
    flips = flip_probabilities(problem, is_c)
    slowest = (flips.min(where=(flips > 0) & side, initial=1.0) for side in (is_c, ~is_c))
    return 1 / float(max(slowest))


@kernel
def run_by_reference(
    reference: Reference, state: Bits, runs: int, budget: int, stop: Flag, tally: Tally
) -> bool:
    """Fill the tally, and say whether every run ended."""
    population, first, mutant = reference.population, reference.first, reference.mutant
    N = len(first)
    for number in range(runs):
        first[:] = 1 - mutant
        for node in reference.start:
            first[node] = mutant
        count, steps = len(reference.start), 0
        while count < reference.mutants:
            state, node, _ = next_index(state, N)
            count += first[node] != mutant
            first[node] = mutant
        assign(population, first, population.fields)
        while 0 < count < N:
            if steps > budget or stop[0] or population.fault[0]:
                return False
            state, change = step(population, state)
            count, steps = count + change * (2 * mutant - 1), steps + 1
        record(tally, number, counted(count == N, 0.0, 0.0, float(steps), steps))
    return True
