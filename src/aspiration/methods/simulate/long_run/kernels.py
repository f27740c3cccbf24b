"""What every kernel fills in, and the kernels for any model and for a complete graph.

A kernel makes whole runs, and writes down at each mark what it has seen. Steps that cannot change
anything are skipped, by drawing how many of them pass before one that can.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from aspiration.compiled import inlined, kernel
from aspiration.methods.engine.building import population_of, raise_any_fault, with_memory
from aspiration.methods.engine.population import Population, Strategies, assign
from aspiration.methods.simulate.driver import Flag
from aspiration.methods.simulate.long_run.planning import Integers, can_absorb
from aspiration.methods.simulate.randomness import Bits, next_fraction, next_index
from aspiration.methods.simulate.steps import mutation_step, step, synchronous_step
from aspiration.methods.tuned.chains import log_turning_rates
from aspiration.model.problem import Problem
from aspiration.numba_extensions import by_reference
from aspiration.numbers import Floats

_RARE_CHANGE = 0.125  # below this probability, drawing the wait is quicker than making each step


class Runs(NamedTuple):
    """Some runs of a plan, with room for what they show. Only lanes have more than one game."""

    seeds: NDArray[np.uint64]
    marks: Integers
    budget: int
    needs_areas: bool  # if not, a kernel may leave them wrong
    frame_at: Integers  # by mark: its place in `frames`, or -1
    stop: Flag
    counts: Integers  # [game, run, mark]: of C; that at mark 0 is given
    areas: Integers  # [game, run, mark]: the sum of the counts after each step so far
    events: Integers  # by run: the steps made one by one; above the budget it was cut short
    frames: Strategies  # [run, frame, node]


def first_strategies(problem: Problem, runs: Runs) -> Strategies:
    """[run, node]: C on the problem's start, or else on uniformly chosen nodes."""
    strategies = np.zeros((len(runs.seeds), problem.graph.size), dtype=np.uint8)
    if problem.start:
        strategies[:, problem.start.nodes] = 1
    else:
        _scatter(strategies, runs.counts[0, :, 0].copy(), runs.seeds)
    return strategies


@kernel
def _scatter(strategies: Strategies, counts: Integers, states: NDArray[np.uint64]) -> None:
    """Floyd's way to draw a subset."""
    N = strategies.shape[1]
    for run in range(len(strategies)):
        for last in range(N - counts[run], N):
            states[run], node, _ = next_index(states[run], last + 1)
            strategies[run, last if strategies[run, node] else node] = 1


@inlined
def note(runs: Runs, run: int, mark: int, count: int, area: int, codes: Any) -> None:
    """Record a run at a mark. The lowest bit of a node's code is its strategy."""
    runs.counts[0, run, mark], runs.areas[0, run, mark] = count, area
    if runs.frame_at[mark] >= 0:
        for i in range(len(codes)):
            runs.frames[run, runs.frame_at[mark], i] = codes[i] & 1


@inlined
def _next_wait(state: Bits, probability: float, most: int) -> tuple[Bits, int]:
    """The steps that pass before one with an event of this probability, or `most` if fewer."""
    state, fraction = next_fraction(state)
    if probability <= 0:
        return state, most
    wait = math.log1p(-fraction) / math.log1p(-probability)
    return state, int(wait) if wait < most else most


def run_on_engine(problem: Problem, runs: Runs) -> None:
    population = with_memory(population_of(problem), problem)
    starts = first_strategies(problem, runs)
    scratch = np.empty_like(starts[0]) if problem.is_synchronous else None
    # State changes in every step, so with state a run may skip only once its count is final.
    is_simple = not (problem.has_state or problem.is_synchronous)
    skips = can_absorb(problem) or (problem.rule.only_copies and is_simple)
    _engine_runs(population, starts, population.fields.copy(), scratch, skips, runs)
    raise_any_fault(population, problem)


@kernel
def _engine_runs(
    given: Population,
    starts: Strategies,
    first_fields: Floats,
    scratch: Strategies | None,  # its type tells the compiler which schedule to compile
    skips: bool,  # the wait for a mutant, while one strategy is alone
    runs: Runs,
) -> None:
    population, N = by_reference(given), starts.shape[1]
    for run in range(len(starts)):
        assign(population, starts[run], first_fields)
        state, count, area, taken, events = runs.seeds[run], runs.counts[0, run, 0], 0, 0, 0
        for mark in range(len(runs.marks)):
            end = runs.marks[mark]
            while taken < end and events <= runs.budget:
                if runs.stop[0] or population.fault[0]:
                    return
                if skips and (count == 0 or count == N):
                    state, wait = _next_wait(state, population.mutation, end - taken)
                    taken, area = taken + wait, area + wait * count
                    if taken == end:
                        break
                    state, change = mutation_step(population, state)
                elif scratch is None:
                    state, change = step(population, state)
                else:
                    state, change = synchronous_step(population, scratch, state)
                count += change
                taken, area, events = taken + 1, area + count, events + 1
            note(runs, run, mark, count, area, population.strategies)
        runs.events[run] = events


def well_mixed_rates(problem: Problem) -> Floats:
    """[(gain, loss), count of C]: the probabilities that a step adds a C, and that it takes one."""
    N = problem.graph.size
    rates, share_of_d = np.zeros((2, N + 1)), np.arange(N, 0, -1) / N
    rates[0, :-1] = share_of_d * np.exp(log_turning_rates(problem))
    rates[1, :0:-1] = share_of_d * np.exp(log_turning_rates(problem.swapped()))
    return rates


@kernel
def run_well_mixed(rates: Floats, runs: Runs) -> None:
    """On a complete graph the count of C is all that matters."""
    for run in range(len(runs.seeds)):
        state, count, area, taken, events = runs.seeds[run], runs.counts[0, run, 0], 0, 0, 0
        for mark in range(len(runs.marks)):
            end = runs.marks[mark]
            while taken < end and events <= runs.budget and not runs.stop[0]:
                gain, change = rates[0, count], rates[0, count] + rates[1, count]
                state, fraction = next_fraction(state)
                if change < _RARE_CHANGE:
                    state, wait = _next_wait(state, change, end - taken)
                    taken, area = taken + wait, area + wait * count
                    if taken == end:
                        break
                    count += 1 if fraction < gain / change else -1
                else:
                    count += 2 * (fraction < gain) - (fraction < change)
                taken, area, events = taken + 1, area + count, events + 1
            runs.counts[0, run, mark], runs.areas[0, run, mark] = count, area
        runs.events[run] = events
