"""One problem bound to a kernel."""

import math
import threading
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

from aspiration.errors import SolverError
from aspiration.methods.engine.building import raise_any_fault
from aspiration.methods.simulate import bounds, reference_kernel
from aspiration.methods.simulate.chain_kernel import jumps_of, run_on_chain, split_on_chain
from aspiration.methods.simulate.controls import Controls, controls_of
from aspiration.methods.simulate.driver import Flag
from aspiration.methods.simulate.edge_kernel import run_on_edges
from aspiration.methods.simulate.edge_layout import Layout, layout_of, workspace_for
from aspiration.methods.simulate.hub_kernel import run_on_hubs
from aspiration.methods.simulate.kernels import Kernel
from aspiration.methods.simulate.randomness import Bits
from aspiration.methods.simulate.splitting_kernel import split_on_edges
from aspiration.methods.simulate.stepwise import population_of
from aspiration.methods.simulate.tallies import Tally
from aspiration.methods.simulate.tuning import UNTUNED, Tuning
from aspiration.methods.tuned.copying import reproductive_values
from aspiration.model.problem import Problem
from aspiration.numbers import Floats

_LEAST_BUDGET = 2 * 10**8
_PATIENT_BUDGET = 2 * 10**9  # a minute or two of the reference simulator


class Sampler(ABC):
    """Any number of threads may call it; a result depends on the arguments alone."""

    has_drift = True
    has_controls = False

    def __init__(self, problem: Problem, times: bool = False, budget: int | None = None) -> None:
        self.problem, self._times = problem, times
        self.budget = min(budget or max(_LEAST_BUDGET, self._usual_budget()), 2**62)
        self._per_thread = threading.local()

    def tally(self, state: Bits, runs: int, stop: Flag, tuning: Tuning) -> Tally:
        tally = Tally.empty()
        with self._starting_afresh_after_failure():
            if not self._run(tuning, state, runs, self.budget, stop, tally):
                raise self._failure("a run was still going")
        return tally

    def split(self, state: Bits, particles: int, stop: Flag) -> float:
        """The log of one estimate of rho by splitting."""
        with self._starting_afresh_after_failure():
            log_rho = self._split(state, particles, self.budget, stop)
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
        return reproductive_values(self.problem.graph, self.problem.rule)

    @property
    def start(self) -> float:
        """The mean of V at the start."""
        problem = self.problem
        if problem.start and problem.graph.degree is None:
            return float(self.values[list(problem.start.nodes)].sum())
        return problem.mutants / problem.graph.size

    @abstractmethod
    def longest_wait(self) -> float:
        """In a state that runs of both outcomes may all have missed."""

    @abstractmethod
    def _run(self, tuning: Tuning, *arguments: Any) -> bool: ...

    @abstractmethod
    def _split(self, *arguments: Any) -> float: ...

    def _cost_of_flip(self) -> float:
        return self.problem.graph.mean_degree

    def _usual_budget(self) -> int:
        return 100 * self.problem.graph.size**2  # a neutral run that fixes takes N^2 / 3 flips

    def _own(self, make: Any, argument: Any) -> Any:
        """This thread's make(argument)."""
        if not hasattr(self._per_thread, make.__name__):
            setattr(self._per_thread, make.__name__, make(argument))
        return getattr(self._per_thread, make.__name__)

    @contextmanager
    def _starting_afresh_after_failure(self) -> Iterator[None]:
        """Kernels expect all D, and a run that is cut off leaves its mutants behind."""
        try:
            yield
        except BaseException:
            vars(self._per_thread).clear()
            raise

    def _failure(self, what: str) -> SolverError:
        return SolverError(
            f"on {self.problem.graph.name} {what} after its budget of {self.budget:,} events, or "
            "had come to a standstill. Dropping it would bias the estimate, so there is none. If C "
            "and D coexist, ask for a trajectory, which shows the share at which they settle; "
            "otherwise lower delta, use the method exact, or raise the budget"
        )


class ChainSampler(Sampler):
    def __init__(self, problem: Problem, times: bool = False, budget: int | None = None) -> None:
        super().__init__(problem, times, budget)
        self._jumps = jumps_of(problem)

    def longest_wait(self) -> float:
        return 0.0  # between them, a fixation and a loss pass through every state

    def _run(self, tuning: Tuning, *arguments: Any) -> bool:
        return run_on_chain(self._jumps, *arguments)

    def _split(self, *arguments: Any) -> float:
        return split_on_chain(self._jumps, *arguments)

    def _cost_of_flip(self) -> float:
        return 2


class EdgeSampler(Sampler):
    has_controls = True

    def __init__(self, problem: Problem, times: bool = False, budget: int | None = None) -> None:
        super().__init__(problem, times, budget)
        self._known_controls: dict[Tuning, Controls] = {}

    def longest_wait(self) -> float:
        return bounds.longest_wait(self.problem)

    def _run(self, tuning: Tuning, *arguments: Any) -> bool:
        work = self._own(workspace_for, self._layout)
        return run_on_edges(self._layout, work, self._controls(tuning), *arguments)

    def _split(self, *arguments: Any) -> float:
        work = self._own(workspace_for, self._layout)
        return split_on_edges(self._layout, work, self._controls(UNTUNED), *arguments)

    @cached_property
    def _layout(self) -> Layout:
        return layout_of(self.problem, self._times)

    def _controls(self, tuning: Tuning) -> Controls:
        if tuning not in self._known_controls:
            decided = tuning.decided or self.problem.graph.size
            self._known_controls[tuning] = controls_of(self.values, tuning.rate, decided)
        return self._known_controls[tuning]


class HubSampler(EdgeSampler):
    """It leaves splitting to the edge kernel."""

    def _run(self, tuning: Tuning, *arguments: Any) -> bool:
        population = self._own(population_of, self.problem)
        return run_on_hubs(population, self._controls(tuning), *arguments)

    def _cost_of_flip(self) -> float:
        return self.problem.graph.size  # the steps between two flips that last

    def _usual_budget(self) -> int:
        return 100 * self.problem.graph.size**3


class ReferenceSampler(Sampler):
    has_drift = False  # the neutral process of an unknown rule has no known martingale

    def longest_wait(self) -> float:
        return reference_kernel.longest_wait(self.problem)

    def _run(self, tuning: Tuning, *arguments: Any) -> bool:
        ended = reference_kernel.run_by_reference(self._reference, *arguments)
        raise_any_fault(self._reference.population, self.problem)
        return ended

    def _split(self, *arguments: Any) -> float:
        log_rho = reference_kernel.split_by_reference(self._reference, *arguments)
        raise_any_fault(self._reference.population, self.problem)
        return log_rho

    @property
    def _reference(self) -> reference_kernel.Reference:
        reference: reference_kernel.Reference = self._own(
            reference_kernel.reference_of, self.problem
        )
        return reference

    def _cost_of_flip(self) -> float:
        return 8 * self.problem.graph.mean_degree

    def _usual_budget(self) -> int:
        N = self.problem.graph.size  # a neutral run that fixes takes N^2 to N^3 steps
        return min(100 * N**3, max(_PATIENT_BUDGET, 100 * N**2))

    def _failure(self, what: str) -> SolverError:
        problem = self.problem
        if not reference_kernel.is_frozen(self._reference, problem):
            return super()._failure(what)
        return SolverError(
            f"on {problem.graph.name} under the rule {problem.rule.name}, a run reached a state "
            "with both C and D in which no node can change, so neither takes over; ask for a "
            "trajectory"
        )


SAMPLERS: dict[Kernel, type[Sampler]] = {
    Kernel.CHAIN: ChainSampler,
    Kernel.EDGES: EdgeSampler,
    Kernel.HUBS: HubSampler,
    Kernel.REFERENCE: ReferenceSampler,
}
