"""The runs for one strategy's invasion, and the estimate that they give.

Work comes in numbered pieces, each with a random stream of its own, which are added up in order.
So the numbers do not depend on threads or shards.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import reduce

import numpy as np

from aspiration.errors import SolverError
from aspiration.methods.options import Options
from aspiration.methods.simulate import driver, estimators
from aspiration.methods.simulate.driver import Flag, stream
from aspiration.methods.simulate.estimators import Estimate
from aspiration.methods.simulate.kernels import Kernel
from aspiration.methods.simulate.legs import LATE_WEIGHT
from aspiration.methods.simulate.samplers import SAMPLERS
from aspiration.methods.simulate.tallies import Tally
from aspiration.methods.simulate.tuning import UNTUNED, Tuning
from aspiration.model.problem import Problem
from aspiration.numbers import Floats

_WILD_SPREAD = 1.2  # of the logarithms of splitting's estimates


@dataclass(frozen=True)
class Plan:
    amount: int  # runs, or replicates of splitting
    piece_size: int = 1
    particles: int = 0  # 0: no splitting
    tuning: Tuning = UNTUNED

    @property
    def pieces(self) -> int:
        return math.ceil(self.amount / self.piece_size)


class Campaign:
    def __init__(
        self, problem: Problem, options: Options, seed: int, strategy: str, kernel: Kernel
    ) -> None:
        self.problem, self.options, self.seed, self.strategy = problem, options, seed, strategy
        self.sampler = SAMPLERS[kernel](problem, options.times, options.budget)
        self.uses_drift = self.sampler.has_drift and options.estimator != "count"

    def rows(
        self, plan: Plan, stage: str, indices: range, known: Mapping[int, Floats] | None = None
    ) -> Iterator[Floats]:
        """Each piece's result. `known` holds those that shards have already computed."""
        size, purpose = plan.piece_size, f"{self.strategy} {stage} {plan.particles}"

        def piece(index: int, stop: Flag) -> Floats:
            if known and index in known:
                return known[index]
            state = stream(self.seed, purpose, index)
            if plan.particles:
                return np.array([self.sampler.split(state, plan.particles, stop)])
            runs = min(size, plan.amount - index * size)
            return self.sampler.tally(state, runs, stop, plan.tuning).as_row()

        label = f"rho_{self.strategy}: {stage}" if self.options.progress else None
        return driver.in_order(piece, indices, self.options.workers, label)

    def extended(
        self, tally: Tally, plan: Plan, stage: str, known: Mapping[int, Floats] | None = None
    ) -> Tally:
        """The tally of a plan's runs, given that of its first pieces."""
        rows = self.rows(plan, stage, range(tally.runs // plan.piece_size, plan.pieces), known)
        return reduce(Tally.plus, map(Tally.from_row, rows), tally)

    def replicated(
        self, logs: Floats, plan: Plan, stage: str, known: Mapping[int, Floats] | None = None
    ) -> Floats:
        """The log estimates of a plan's replicates, given the first ones."""
        return np.concatenate([logs, *self.rows(plan, stage, range(len(logs), plan.pieces), known)])

    def from_tally(self, tally: Tally, plan: Plan) -> Estimate:
        if not self.uses_drift:
            return estimators.by_counting(tally)
        heaviest = LATE_WEIGHT if plan.tuning.decided else 1
        return estimators.by_drift(tally, self.sampler.start, heaviest)

    def from_logs(self, logs: Floats, plan: Plan) -> Estimate:
        if (spread := float(np.std(logs, ddof=1))) > _WILD_SPREAD:
            raise SolverError(
                f"the estimates of rho_{self.strategy} by splitting scatter by a factor of "
                f"{math.exp(spread):.1f}, too widely for an honest error; lower delta"
            )
        return estimators.by_splitting(logs, plan.particles)
