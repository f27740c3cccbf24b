"""The chain kernel: on a large complete graph or cycle it follows the count of C alone.

It keeps the drift and no other control. On a chain those would all but solve the problem.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from aspiration.compiled import inlined, kernel
from aspiration.methods.simulate.driver import POLL, Flag
from aspiration.methods.simulate.fixation.controls import Controls, Point, Sums
from aspiration.methods.simulate.fixation.runs import Job, Leg, Position, Tally, make_runs, split
from aspiration.methods.simulate.randomness import Bits, next_fraction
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
def _begin(jumps: Jumps, controls: Controls, state: Bits, is_clean: bool) -> tuple[Bits, Position]:
    share = jumps.mutants / (len(jumps.ups) + 1)
    return state, Position(jumps.mutants, Point(share, 1.0, 0.0), 1.0)


@inlined
def _advance(
    jumps: Jumps, controls: Controls, state: Bits, now: Position, goal: int, budget: int, stop: Flag
) -> tuple[Bits, Position, Leg]:
    count, drift, time, events = now.cooperators, 0.0, 0.0, 0
    while 0 < count < goal and events < budget and not stop[0]:
        pause = min(events + POLL, budget)
        while 0 < count < goal and events < pause:
            row = np.uint64(count - 1)
            state, fraction = next_fraction(state)
            drift += jumps.drifts[row]
            time += jumps.waits[row]
            count += 2 * (fraction < jumps.ups[row]) - 1
            events += 1
    sums = Sums(drift, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
    return state, Position(count, now.point, 1.0), Leg(sums, time, events, 0)


@inlined
def _keep_nothing(jumps: Jumps, strategies: Any) -> None:
    """Each count has a single state."""


@kernel
def run_on_chain(jumps: Jumps, job: Job, tally: Tally) -> bool:
    return make_runs(jumps, _begin, _advance, job, tally)


@kernel
def split_on_chain(jumps: Jumps, job: Job, states: NDArray[np.uint8]) -> float:
    return split(jumps, _begin, _advance, _keep_nothing, _keep_nothing, job, states)
