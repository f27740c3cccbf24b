"""One problem bound to a kernel, with what the estimators need to know of it."""

import math
import threading
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import spsolve

from aspiration.errors import SolverError
from aspiration.methods.engine.building import flip_probabilities, raise_any_fault
from aspiration.methods.simulate.driver import Flag
from aspiration.methods.simulate.fixation import Kernel, edge_layout, needs_every_step
from aspiration.methods.simulate.fixation.chain_kernel import jumps_of, run_on_chain, split_on_chain
from aspiration.methods.simulate.fixation.controls import controls_of
from aspiration.methods.simulate.fixation.edge_kernel import (
    run_on_edges,
    run_on_hubs,
    split_on_edges,
)
from aspiration.methods.simulate.fixation.engine_kernel import (
    run_by_flips,
    run_by_steps,
    split_by_flips,
    walk_of,
)
from aspiration.methods.simulate.fixation.runs import Job, Tally
from aspiration.methods.simulate.randomness import Bits
from aspiration.methods.tuned.copying import reproductive_values
from aspiration.model.problem import Problem
from aspiration.numbers import Floats

_LEAST_BUDGET = 2 * 10**8
_PATIENT_BUDGET = 2 * 10**9  # a minute or two of the engine
_PROBED_NODES = 50_000  # over all the states in which an unknown rule is tried
_MOST_NODES_FOR_VALUES = 2048  # finding them asks the rule N^2 times


@dataclass(frozen=True)
class Tuning:
    """It changes the cost and the noise of an estimate, never its mean."""

    rate: float = 0.0  # of the exponential controls; 0 leaves them out
    decided: int | None = None  # the count at which a run has all but fixed
    takes_every_step: bool = False


UNTUNED = Tuning()


class Sampler(ABC):
    """Any number of threads may call it; a result depends on the arguments alone."""

    has_controls = True
    may_take_every_step = False  # whether a Tuning can ask for that

    def __init__(self, problem: Problem, times: bool = False, budget: int | None = None) -> None:
        self.problem, self._times = problem, times
        self.budget = min(budget or max(_LEAST_BUDGET, self._usual_budget()), 2**62)
        self._per_thread = threading.local()
        self._controls = lru_cache(maxsize=4)(self._controls_of)

    def tally(self, state: Bits, runs: int, stop: Flag, tuning: Tuning) -> Tally:
        tally = Tally.empty()
        if not self._run(self._job(state, runs, stop, tuning), tally, tuning):
            raise self._failure("a run was still going")
        return tally

    def split(self, state: Bits, particles: int, stop: Flag) -> float:
        """The log of one estimate of rho by splitting."""
        states = np.empty((2, particles + 1, self.problem.graph.size), dtype=np.uint8)
        log_rho = self._split(self._job(state, particles, stop, UNTUNED), states)
        if math.isnan(log_rho):
            raise self._failure("splitting was still at one level")
        return log_rho

    @property
    def runs_per_piece(self) -> int:
        """Some tens of milliseconds of work under weak selection. It fixes the random streams."""
        cost = self.problem.graph.size * self.problem.mutants * self._cost_of_flip()
        return 2 * max(256, min(int(2**21 / cost), 2**13))

    @cached_property
    def values(self) -> Floats:
        """Each node's share of V."""
        return reproductive_values(self.problem.graph, self.problem.rule)

    @property
    def start(self) -> float:
        """The mean of V at the start."""
        if self.problem.start:
            return float(self.values[list(self.problem.start.nodes)].sum())
        return self.problem.mutants / self.problem.graph.size

    @cached_property
    def selection(self) -> float:
        """About how far selection can tilt the odds of a flip, from 0 for not at all to 1."""
        span = np.ptp([*self.problem.payoff_range, *self.problem.aspiration_range])
        return min(self.problem.delta * float(span), 1.0)

    @abstractmethod
    def longest_wait(self) -> float:
        """The steps spent in a state that runs of both outcomes may all have missed."""

    @abstractmethod
    def _new_walk(self) -> Any: ...

    @abstractmethod
    def _run(self, job: Job, tally: Tally, tuning: Tuning) -> bool: ...

    @abstractmethod
    def _split(self, job: Job, states: Any) -> float: ...

    @property
    def _walk(self) -> Any:
        """This thread's."""
        if not hasattr(self._per_thread, "walk"):
            self._per_thread.walk = self._new_walk()
        return self._per_thread.walk

    def _controls_of(self, tuning: Tuning) -> Any:
        values = self.values if self.has_controls else np.zeros(0)
        return controls_of(values, tuning.rate, tuning.decided or self.problem.graph.size)

    def _job(self, state: Bits, amount: int, stop: Flag, tuning: Tuning) -> Job:
        N = self.problem.graph.size
        return Job(N, self._controls(tuning), state, amount, self.budget, stop)

    def _cost_of_flip(self) -> float:
        return self.problem.graph.mean_degree

    def _usual_budget(self) -> int:
        return 100 * self.problem.graph.size**2  # a neutral run that fixes takes N^2 / 3 flips

    def _failure(self, what: str) -> SolverError:
        return SolverError(
            f"on {self.problem.graph.name} {what} after its budget of {self.budget:,} events, or "
            "had come to a standstill. Dropping it would bias the estimate, so there is none. If C "
            "and D coexist, ask for a trajectory, which shows the share at which they settle; "
            "otherwise lower delta, use the method exact, or raise the budget"
        )


class ChainSampler(Sampler):
    has_controls = False

    @property
    def start(self) -> float:
        return self.problem.mutants / self.problem.graph.size

    def longest_wait(self) -> float:
        return 0.0  # between them, a fixation and a loss pass through every state

    @cached_property
    def _jumps(self) -> Any:
        return jumps_of(self.problem)

    def _new_walk(self) -> Any:
        return self._jumps

    def _run(self, job: Job, tally: Tally, tuning: Tuning) -> bool:
        return run_on_chain(self._walk, job, tally)

    def _split(self, job: Job, states: Any) -> float:
        return split_on_chain(self._walk, job, states)

    def _cost_of_flip(self) -> float:
        return 2


class EdgeSampler(Sampler):
    def longest_wait(self) -> float:
        return edge_layout.longest_wait(self.problem)

    @cached_property
    def _edges(self) -> edge_layout.Edges:
        return edge_layout.edges_of(self.problem, self._times)

    def _new_walk(self) -> Any:
        return edge_layout.with_own_population(self._edges)

    def _run(self, job: Job, tally: Tally, tuning: Tuning) -> bool:
        return run_on_edges(self._walk, job, tally)

    def _split(self, job: Job, states: Any) -> float:
        return split_on_edges(self._walk, job, states)


class HubSampler(EdgeSampler):
    """It leaves splitting to the edge kernel."""

    def _run(self, job: Job, tally: Tally, tuning: Tuning) -> bool:
        return run_on_hubs(self._walk, job, tally)

    def _cost_of_flip(self) -> float:
        return self.problem.graph.size  # the steps between two flips that last

    def _usual_budget(self) -> int:
        return 100 * self.problem.graph.size**3


class EngineSampler(Sampler):
    """Nothing is known of its rule beforehand, so the rule is tried on scattered states."""

    def __init__(self, problem: Problem, times: bool = False, budget: int | None = None) -> None:
        super().__init__(problem, times, budget)
        self.may_take_every_step = not needs_every_step(problem)

    @cached_property
    def values(self) -> Floats:
        problem = self.problem.swapped() if self.problem.is_swapped else self.problem
        return _neutral_values(replace(problem, delta=0.0, start=None, mutants=1))

    @cached_property
    def selection(self) -> float:
        """The largest lead of V's gains over its losses, or the other way round."""
        is_c, flips = self._probes
        gains, losses = ((flips * side) @ self.values for side in (~is_c, is_c))
        moves = gains + losses
        return float(np.max(np.abs(gains - losses)[moves > 0] / moves[moves > 0], initial=0.0))

    def longest_wait(self) -> float:
        is_c, flips = self._probes
        slowest = (flips.min(where=(flips > 0) & side, initial=1.0) for side in (is_c, ~is_c))
        return 1 / float(max(slowest))

    @cached_property
    def _probes(self) -> tuple[Any, Floats]:
        """States from almost all D to almost all C, and their flip probabilities."""
        N = self.problem.graph.size
        shares = np.linspace(0, 1, max(_PROBED_NODES // N, 16))
        is_c = np.random.default_rng(0).random((len(shares), N)) < shares[:, None]
        return is_c, flip_probabilities(self.problem, is_c)

    def _new_walk(self) -> Any:
        return walk_of(self.problem, self.values)

    def _run(self, job: Job, tally: Tally, tuning: Tuning) -> bool:
        by_steps = tuning.takes_every_step or needs_every_step(self.problem)
        has_ended = (run_by_steps if by_steps else run_by_flips)(self._walk, job, tally)
        raise_any_fault(self._walk.population, self.problem)
        return has_ended

    def _split(self, job: Job, states: Any) -> float:
        log_rho = split_by_flips(self._walk, job, states)
        raise_any_fault(self._walk.population, self.problem)
        return log_rho

    def _cost_of_flip(self) -> float:
        return 8 * self.problem.graph.mean_degree

    def _usual_budget(self) -> int:
        N = self.problem.graph.size  # a neutral run that fixes takes N^2 to N^3 steps
        return min(100 * N**3, max(_PATIENT_BUDGET, 1000 * N**2))

    def _failure(self, what: str) -> SolverError:
        problem, period = self.problem, self._walk.period[0]
        if not period:
            return super()._failure(what)
        fate = "in which no node can change"
        if period > 1:
            fate = f"that blinks for ever, coming back every {period} synchronous steps"
        return SolverError(
            f"on {problem.graph.name} under the rule {problem.rule.name}, a run reached a state "
            f"with both C and D {fate}, so neither takes over; ask for a trajectory"
        )


def are_nodes_alike(problem: Problem) -> bool:
    """Whether all have the same degree, and none has a level or a field of its own."""
    is_regular = problem.graph.degree is not None and problem.copying_graph.degree is not None
    return is_regular and problem.choices.keys().isdisjoint({"aspirations", "nodes"})


@lru_cache(maxsize=8)
def _neutral_values(neutral: Problem) -> Floats:
    """Weights that make V a martingale at delta = 0, if the rule then copies at fixed rates.

    With one mutant on node j, the probability that node i flips is the rate at which i copies j.
    The weights are the stationary vector of those rates. Poor ones cost precision, and add no bias.
    """
    graph, N = neutral.copying_graph, neutral.graph.size
    guess = 1 / graph.strengths if neutral.rule.target == "offspring" else graph.strengths
    guess = guess / float(guess.sum())
    if are_nodes_alike(neutral) or N > _MOST_NODES_FOR_VALUES or needs_every_step(neutral):
        return guess
    alone = np.eye(N, dtype=bool)
    flips = flip_probabilities(neutral, alone) + flip_probabilities(neutral, ~alone)
    copies = sparse.csr_array(flips * ~alone)  # [j, i]
    if connected_components(copies, connection="strong")[0] > 1:
        return guess
    balance: Any = (sparse.diags_array(copies.sum(axis=0)) - copies).tocsc()
    values = np.append(spsolve(balance[:-1, :-1], copies[:-1, [-1]].toarray()), 1.0)
    is_usable = np.all(np.isfinite(values) & (values > 0))
    return np.asarray(values / values.sum()) if is_usable else guess


SAMPLERS: dict[Kernel, type[Sampler]] = {
    Kernel.CHAIN: ChainSampler,
    Kernel.EDGES: EdgeSampler,
    Kernel.HUBS: HubSampler,
    Kernel.ENGINE: EngineSampler,
}
