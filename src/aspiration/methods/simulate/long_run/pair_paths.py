"""Simulated paths of the pair approximation's two variables."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from aspiration.compiled import kernel
from aspiration.errors import InputError
from aspiration.methods.engine.building import population_of
from aspiration.methods.engine.population import Population, Strategies, assign, record_of
from aspiration.methods.simulate.driver import point_seed
from aspiration.methods.simulate.long_run.ensemble import _scatter
from aspiration.methods.simulate.long_run.seeds import run_seeds
from aspiration.methods.simulate.steps import step
from aspiration.model.problem import Problem
from aspiration.numba_extensions import by_reference
from aspiration.numbers import Floats


@dataclass(frozen=True)
class Trajectory:
    p_c: Floats
    q_cc: Floats
    stderr_p_c: Floats
    stderr_q_cc: Floats


def mean_trajectory(problem: Problem, steps: Sequence[int], runs: int, seed: int) -> Trajectory:
    """Means over all runs, absorbed ones too; q_C|C is mean p_CC over mean p_C."""
    if runs < 2:
        raise InputError("a trajectory needs at least 2 runs for its standard error")
    if any(later < earlier for earlier, later in pairwise((0, *steps))):
        raise InputError("a trajectory's steps must ascend from 0 or more")
    states = run_seeds(point_seed(seed, problem), "pairs", range(runs))
    starts = np.zeros((runs, problem.graph.size), dtype=np.uint8)
    _scatter(starts, np.full(runs, problem.mutants), states)
    p_c, p_cc = _sample(population_of(problem), starts, states, np.array(steps, dtype=np.int64))
    with np.errstate(invalid="ignore"):  # q_C|C is undefined once C has died in every run
        q_cc = p_cc.mean(axis=0) / p_c.mean(axis=0)
        spread_q = np.std(p_cc - q_cc * p_c, axis=0, ddof=1) / p_c.mean(axis=0)
    root = np.sqrt(runs)
    return Trajectory(p_c.mean(axis=0), q_cc, p_c.std(axis=0, ddof=1) / root, spread_q / root)


@kernel
def _sample(
    given: Population, starts: Strategies, states: NDArray[np.uint64], steps: NDArray[np.int64]
) -> tuple[Floats, Floats]:
    population, runs = by_reference(given), len(starts)
    strategies, state = population.strategies, states[0]
    p_c, p_cc = np.zeros((runs, len(steps))), np.zeros((runs, len(steps)))
    for run in range(runs):
        assign(population, starts[run], population.fields)
        state, taken = states[run], 0
        for column in range(len(steps)):
            for _ in range(steps[column] - taken):
                state = step(population, state)[0]
            taken = steps[column]
            for i in range(len(strategies)):
                p_c[run, column] += strategies[i]
                p_cc[run, column] += strategies[i] * record_of(population, i).c_neighbours
    return p_c / len(strategies), p_cc / len(population.partners.neighbours)
