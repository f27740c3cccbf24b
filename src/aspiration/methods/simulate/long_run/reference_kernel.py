"""Runs of the reference simulator, for any rule, graph and choice."""

from typing import Any, cast

import numba
import numpy as np
from numpy.typing import NDArray

from aspiration.compiled import kernel
from aspiration.errors import InputError
from aspiration.methods.engine.building import population_of, raise_any_fault
from aspiration.methods.engine.population import Population, assign
from aspiration.methods.simulate.long_run.ensemble import (
    Ensemble,
    first_strategies,
    next_wait,
    resume,
    suspend,
)
from aspiration.methods.simulate.steps import step
from aspiration.methods.tuned.copying import COPYING_RULES
from aspiration.model.problem import Problem

Populations = tuple[Population, NDArray[np.uint8]]  # one to work in, and each run's strategies


class ReferenceSimulator:
    def __init__(self, problem: Problem) -> None:
        if problem.has_state or problem.is_synchronous:
            raise InputError("long runs take neither state nor synchronous updates")
        self.problem = problem
        self.compiled: Any = None

    def begin(self, ensemble: Ensemble) -> Populations:
        return population_of(self.problem), first_strategies(self.problem, ensemble)

    def advance(self, populations: Populations, ensemble: Ensemble, steps: int) -> None:
        population, strategies = populations
        mutating = population._replace(mutation=1.0)  # it shares the arrays
        only_copies = self.problem.rule in COPYING_RULES
        arguments = (population, mutating, only_copies, strategies, ensemble, steps)
        if self.compiled is None:  # at each plain call numba takes a millisecond to find the types
            self.compiled = cast(Any, _advance).compile(tuple(map(numba.typeof, arguments)))
        self.compiled(*arguments)
        raise_any_fault(population, self.problem)

    def strategies(self, populations: Populations) -> NDArray[np.uint8]:
        return populations[1]


@kernel
def _advance(
    population: Population,
    mutating: Population,
    only_copies: bool,
    strategies: NDArray[np.uint8],
    ensemble: Ensemble,
    steps: int,
) -> None:
    runs, N = strategies.shape
    for run in range(runs):
        assign(population, strategies[run], population.fields)
        state, count, allowance = resume(ensemble, run)
        left, area = steps, 0
        while left and allowance >= 0 and not (ensemble.stop[0] or population.fault[0]):
            if only_copies and (count == 0 or count == N):  # skip to the next mutation
                state, wait = next_wait(state, population.mutation, left)
                area += wait * count
                left -= wait
                if not left:
                    break
                state, change = step(mutating, state)
            else:
                state, change = step(population, state)
            count += change
            area += count
            left -= 1
            allowance -= 1
        suspend(ensemble, run, state, count, allowance)
        ensemble.areas[run, 0] += area
        for i in range(N):
            strategies[run, i] = population.strategies[i]
