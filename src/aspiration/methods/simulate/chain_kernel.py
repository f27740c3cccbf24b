"""Simulation of the count of C alone, on cycles and complete graphs."""

import math
from typing import NamedTuple

import numpy as np

from aspiration.compiled import inlined, kernel
from aspiration.methods.simulate.driver import POLL, Flag
from aspiration.methods.simulate.randomness import Bits, next_fraction
from aspiration.methods.simulate.tallies import Tally, counted, record
from aspiration.methods.tuned.chains import chain_of
from aspiration.model.distributions import log_fermi
from aspiration.model.problem import Problem
from aspiration.numbers import Floats


class Jumps(NamedTuple):
    """Arrays are indexed by the count of C, less 1."""

    mutants: int
    ups: Floats  # the probability that the next change is a gain
    drifts: Floats  # the expected change in C's share
    waits: Floats  # the expected steps until it


def jumps_of(problem: Problem) -> Jumps:
    chain = chain_of(problem)
    log_odds = chain.log_up - chain.log_down
    with np.errstate(over="ignore"):  # an endless wait leaves the probabilities well defined
        waits = np.exp(-np.logaddexp(chain.log_up, chain.log_down)) / chain.neutral
    drifts = np.tanh(log_odds / 2) / problem.graph.size
    return Jumps(problem.mutants, np.exp(log_fermi(log_odds)), drifts, waits)


@inlined
def _advance(
    jumps: Jumps, state: Bits, count: int, goal: int, budget: int, stop: Flag
) -> tuple[Bits, int, float, float, int]:
    drift, time, events = 0.0, 0.0, 0
    while 0 < count < goal and events < budget and not stop[0]:
        pause = min(events + POLL, budget)
        while 0 < count < goal and events < pause:
            row = np.uint64(count - 1)
            state, fraction = next_fraction(state)
            drift += jumps.drifts[row]
            time += jumps.waits[row]
            count += 2 * (fraction < jumps.ups[row]) - 1
            events += 1
    return state, count, drift, time, events


@kernel
def run_on_chain(
    jumps: Jumps, state: Bits, runs: int, budget: int, stop: Flag, tally: Tally
) -> bool:
    """Fill the tally, and say whether every run ended."""
    N = len(jumps.ups) + 1
    for run in range(runs):
        state, count, drift, time, events = _advance(jumps, state, jumps.mutants, N, budget, stop)
        if 0 < count < N:
            return False
        # No controls: on a chain they would all but solve it, and leave no independent check.
        record(tally, run, counted(count == N, jumps.mutants / N, drift, time, events))
    return True


@kernel
def split_on_chain(jumps: Jumps, state: Bits, particles: int, budget: int, stop: Flag) -> float:
    """Splitting as on a graph, where every level has a single state."""
    log_rho = 0.0
    for level in range(jumps.mutants, len(jumps.ups) + 1):
        arrived, trials, left = 0, 0, budget
        while arrived <= particles:
            state, count, _, _, events = _advance(jumps, state, level, level + 1, left, stop)
            if 0 < count <= level:
                return math.nan
            arrived, trials, left = arrived + (count > level), trials + 1, left - events
        log_rho += math.log(particles / (trials - 1))
    return log_rho
