"""One strategy's invasion: plan its runs, make them until they are precise enough, and estimate.

A short pilot sets the amount of work and tunes the estimator. Its runs enter no estimate, so a poor
plan costs time or precision, and never adds bias.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from aspiration.errors import InputError, SolverError
from aspiration.methods.options import MOST_RUNS, Options
from aspiration.methods.results import Side
from aspiration.methods.simulate import driver
from aspiration.methods.simulate.fixation import (
    DEFAULT_RUNS,
    FEWEST_REPLICATES,
    MOST_NODES_FOR_SPLITTING,
    Kernel,
    estimators,
    needs_every_step,
)
from aspiration.methods.simulate.fixation.estimators import Estimate
from aspiration.methods.simulate.fixation.runs import LATE_WEIGHT, Feature, Tally
from aspiration.methods.simulate.fixation.samplers import SAMPLERS, UNTUNED, Tuning, are_nodes_alike
from aspiration.model.problem import Problem
from aspiration.numbers import Floats

_FEW_OUTCOMES = 10
_WILD_SPREAD = 1.2  # of the logarithms of splitting's estimates
_PILOT_FIXATIONS = 100
_PILOT_SHARE = 16  # a given count of runs has a pilot of at most one run for so many
_SHORTEST_PILOT = 64
_RARE_FIXATIONS = 20  # with fewer in the longest pilot, splitting is the quicker
_FEWEST_FIXATIONS = 400  # behind a promised precision, so that the standard error is itself sound
_OUTCOMES_TO_STOP_EARLY = 2000  # with fewer, late losses are too few to show their variance
_OUTCOMES_FOR_DRIFT = 50
_PILOT_REPLICATES = 8
_TAME_SPREAD = 0.6  # of log estimates; with much more, rare large ones would go unseen
_MOST_PARTICLE_BYTES = 2**28
_GENTLEST = 1.0  # with a smaller exponent, the polynomial controls do as well
_STEEPEST = 600.0  # so that the curve stays a float
_LARGEST_JUMP = 4.0  # of the curve's logarithm at one flip, so that it keeps its digits
_SAFETY = 1.25  # on how far the pilot's lost runs rose
_LATEST = 0.75  # of the way to fixation; stopping later would save too little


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
        self.uses_drift = options.estimator != "count" and not needs_every_step(problem)

    def estimate(self, known: Mapping[int, Floats]) -> tuple[Side, list[str]]:
        """The estimates and their notes. `known` holds pieces that shards have computed."""
        plan, precision = plan_for(self), self.options.precision
        tally, logs, found = Tally.empty(), np.zeros(0), Estimate({}, math.inf)

        def extend(amount: float) -> tuple[float, float]:
            nonlocal plan, tally, logs, found
            if precision is not None:
                plan = _with_amount(plan, amount, precision)
            if plan.particles:
                logs = self.replicated(logs, plan, "runs", known)
                found = self.from_logs(logs, plan)
            else:
                tally = self.extended(tally, plan, "runs", known)
                found = self.from_tally(tally, plan)
            return plan.amount, found.relative_error / precision if precision else 0.0

        driver.until_precise(extend, plan.amount)
        notes = _notes_on_rho(found.side, tally, self.strategy)
        if not self.options.times:
            return found.side, notes
        times, withheld = estimators.mean_times(tally, self.sampler.longest_wait(), self.strategy)
        return {**found.side, **times}, notes + withheld

    def shard(self, index: int, count: int) -> Floats:
        """A row for each of this shard's pieces: its index, then its result."""
        plan = plan_for(self)
        indices = range(index, plan.pieces, count)
        rows = self.rows(plan, "runs", indices)
        return np.array([[at, *row] for at, row in zip(indices, rows, strict=True)])

    def rows(
        self, plan: Plan, stage: str, indices: range, known: Mapping[int, Floats] | None = None
    ) -> Iterator[Floats]:
        """Each piece's result. `known` holds those that shards have already computed."""
        size, purpose = plan.piece_size, f"{self.strategy} {stage} {plan.particles}"

        def piece(index: int, stop: driver.Flag) -> Floats:
            if known and index in known:
                return known[index]
            state = driver.stream(self.seed, purpose, index)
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
        if not self.uses_drift or plan.tuning.takes_every_step:
            return estimators.by_counting(tally)
        # Where nodes differ, strong selection can let one of them all but decide a run. The
        # opposite fate may then be too rare to be seen.
        surprise = 0.0 if are_nodes_alike(self.problem) else self.sampler.selection**2
        if plan.tuning.decided:
            surprise = (LATE_WEIGHT - 1) / estimators.UNSEEN  # one more late loss
        return estimators.by_drift(tally, self.sampler.start, surprise)

    def from_logs(self, logs: Floats, plan: Plan) -> Estimate:
        if (spread := float(np.std(logs, ddof=1))) > _WILD_SPREAD:
            raise SolverError(
                f"the estimates of rho_{self.strategy} by splitting scatter by a factor of "
                f"{math.exp(spread):.1f}, too widely for an honest error; lower delta"
            )
        return estimators.by_splitting(logs, plan.particles)


def _notes_on_rho(side: Side, tally: Tally, strategy: str) -> list[str]:
    if tally.runs and tally.rarer_outcomes < _FEW_OUTCOMES:
        advice = ", or ask for a precision" if tally.fixations < _FEW_OUTCOMES else ""
        return [
            f"{strategy} fixed in {tally.fixations} of {tally.runs} runs: trust the interval over "
            f"the standard error{advice}."
        ]
    if side["rho"] == 0:
        return [f"rho_{strategy} and its error underflow to 0; read its log10."]
    return []


# Planning.


def plan_for(campaign: Campaign) -> Plan:
    options = campaign.options
    if options.estimator == "split":
        return _plan_splitting(campaign)
    if options.precision is None:
        return _plan_runs(campaign, options.runs or DEFAULT_RUNS)
    return _plan_precision(campaign, options.precision)


def _scaled(plan: Plan, excess_error: float, precision: float) -> Plan:
    """The plan that would divide this one's standard error by `excess_error`."""
    return _with_amount(plan, driver.next_amount(plan.amount, excess_error, math.inf), precision)


def _with_amount(plan: Plan, amount: float, precision: float) -> Plan:
    """At least this amount, in whole pieces."""
    if amount > MOST_RUNS:
        raise InputError(
            f"the precision {precision:g} would take about {amount:.0e} runs, and the limit is "
            f"{MOST_RUNS:.0e}; ask for less"
        )
    pieces = max(math.ceil(amount / plan.piece_size), FEWEST_REPLICATES if plan.particles else 1)
    return replace(plan, amount=pieces * plan.piece_size)


def _plan_runs(campaign: Campaign, runs: int) -> Plan:
    plan = Plan(runs, campaign.sampler.runs_per_piece)
    if not (_can_be_tuned(campaign) or campaign.sampler.may_take_every_step):
        return plan
    longest = runs // _PILOT_SHARE
    if campaign.sampler.may_take_every_step:  # even a few runs gain much from the right choice
        longest = max(longest, min(runs // 2, _SHORTEST_PILOT))
    pilot = _pilot(campaign, UNTUNED, "pilot", longest)
    tuning = _tuning_from(campaign, pilot)
    if tuning.rate and _is_quicker_by_steps(campaign, pilot, runs):  # the controls may turn that
        pilot = _pilot(campaign, Tuning(tuning.rate), "tuned pilot", longest)
    if _is_quicker_by_steps(campaign, pilot, runs):
        return replace(plan, tuning=Tuning(takes_every_step=True))
    return _stopping_if_safe(replace(plan, tuning=tuning), pilot)


def _plan_precision(campaign: Campaign, precision: float) -> Plan:
    longest = min(max(200 * campaign.problem.graph.size**2, 10**6), 10**9)
    pilot = _pilot(campaign, UNTUNED, "pilot", longest)
    if pilot.fixations < _RARE_FIXATIONS:
        _require_splitting(campaign, pilot)
        return _plan_splitting(campaign)
    tuning = _tuning_from(campaign, pilot)
    # Early stopping leaves the noise much as it is, but a short pilot could not show that.
    if tuning.rate:
        pilot = _pilot(campaign, Tuning(tuning.rate), "tuned pilot", longest)
    if _is_quicker_by_steps(campaign, pilot, math.inf):
        tuning = Tuning(takes_every_step=True)
    plan = Plan(pilot.runs, campaign.sampler.runs_per_piece, tuning=replace(tuning, decided=None))
    excess = campaign.from_tally(pilot, plan).relative_error / precision
    least = math.sqrt(_FEWEST_FIXATIONS / max(pilot.fixations, 1))
    plan = _scaled(replace(plan, tuning=tuning), max(excess, least), precision)
    return _stopping_if_safe(plan, pilot)


def _pilot(campaign: Campaign, tuning: Tuning, stage: str, longest: int) -> Tally:
    """Ever more runs, until enough have fixed or there are `longest`."""
    size, tally = campaign.sampler.runs_per_piece // 8, Tally.empty()
    while tally.fixations < _PILOT_FIXATIONS and tally.runs + size <= longest:
        pieces = min(max(2 * tally.runs, size), longest) // size
        tally = campaign.extended(tally, Plan(pieces * size, size, tuning=tuning), stage)
    return tally


def _is_quicker_by_steps(campaign: Campaign, pilot: Tally, runs: float) -> bool:
    """Whether to count runs that take every step. On a dense graph, skipping them costs more."""
    if not (campaign.sampler.may_take_every_step and pilot.runs):
        return False
    saving = pilot.events / pilot.total(Feature.TIME)  # each event or step asks the rule once
    if saving <= 1 or campaign.options.estimator == "drift":
        return False
    found, counted = campaign.from_tally(pilot, Plan(pilot.runs)), estimators.by_counting(pilot)
    if found.side["estimator"] == "drift":
        return saving * found.relative_error**2 > counted.relative_error**2
    # The pilot was too short to show what the drift gains, which is much under weak selection.
    will_count = pilot.rarer_outcomes * runs < _OUTCOMES_FOR_DRIFT * pilot.runs
    return not campaign.uses_drift or will_count or saving * campaign.sampler.selection**2 > 1


def _can_be_tuned(campaign: Campaign) -> bool:
    sampler = campaign.sampler
    if not (campaign.uses_drift and sampler.has_controls):
        return False
    return campaign.problem.graph.size * sampler.selection >= 1  # or else it is nearly neutral


def _tuning_from(campaign: Campaign, pilot: Tally) -> Tuning:
    sampler, problem = campaign.sampler, campaign.problem
    if not (_can_be_tuned(campaign) and pilot.runs):
        return UNTUNED
    # The controls follow selection only where the pilot can tell it from none.
    side = campaign.from_tally(pilot, Plan(pilot.runs)).side
    low, rho, high = (float(side[name] or 0) for name in ("low", "rho", "high"))
    if low <= sampler.start <= high:
        return UNTUNED
    rate = _fitted_rate(rho if 0 < rho < 1 else (low + high) / 2, sampler.start, sampler.values)
    if campaign.options.times or pilot.fixations < _PILOT_FIXATIONS:
        return Tuning(rate)
    return Tuning(rate, _decided_count(pilot.highest_loss, problem.mutants, problem.graph.size))


def _stopping_if_safe(plan: Plan, pilot: Tally) -> Plan:
    if pilot.rarer_outcomes * plan.amount >= _OUTCOMES_TO_STOP_EARLY * pilot.runs:
        return plan
    return replace(plan, tuning=replace(plan.tuning, decided=None))


def _require_splitting(campaign: Campaign, pilot: Tally) -> None:
    options = campaign.options
    if options.times:
        obstacle = "it gives no times; ask for a count of runs, or for no times"
    elif needs_every_step(campaign.problem):
        obstacle = "it takes neither state nor synchronous updates; ask for a count of runs"
    elif options.estimator != "auto":
        obstacle = f"the estimator is {options.estimator}; choose auto or split"
    elif campaign.problem.graph.size > MOST_NODES_FOR_SPLITTING:
        obstacle = f"it takes at most {MOST_NODES_FOR_SPLITTING} nodes; ask for a count of runs"
    else:
        return
    raise SolverError(
        f"{campaign.strategy} fixed in {pilot.fixations} of {pilot.runs:,} runs, so this precision "
        f"needs splitting, but {obstacle}"
    )


def _plan_splitting(campaign: Campaign) -> Plan:
    N, options = campaign.problem.graph.size, campaign.options
    pilot = Plan(_PILOT_REPLICATES, particles=2 * N + 200)
    while True:
        logs = campaign.replicated(np.zeros(0), pilot, "pilot")
        if np.std(logs, ddof=1) <= _TAME_SPREAD or 8 * pilot.particles * N > _MOST_PARTICLE_BYTES:
            break
        pilot = replace(pilot, particles=4 * pilot.particles)
    relative_error = campaign.from_logs(logs, pilot).relative_error
    if options.precision is None:
        return replace(pilot, amount=options.runs or FEWEST_REPLICATES)
    return _scaled(pilot, relative_error / options.precision, options.precision)


def _fitted_rate(rho: float, start: float, values: Floats) -> float:
    """Half the exponent a for which (1 - exp(-a V)) / (1 - exp(-a)) is rho at the start.

    That is the fixation probability of a diffusion under constant selection (Kimura 1962).
    """
    sizes = np.geomspace(1e-3, _STEEPEST, 200)
    exponents = np.concatenate((-sizes[::-1], 2 * sizes))
    probabilities = np.expm1(-exponents * start) / np.expm1(-exponents)
    exponent = float(exponents[min(int(np.searchsorted(probabilities, rho)), len(exponents) - 1)])
    if abs(exponent) < _GENTLEST:
        return 0.0
    return math.copysign(min(abs(exponent) / 2, _LARGEST_JUMP / float(values.max())), exponent)


def _decided_count(highest_loss: int, mutants: int, N: int) -> int | None:
    """A count somewhat above any from which a run of the pilot was still lost."""
    rise = math.ceil(_SAFETY * (highest_loss - mutants + 1))
    return mutants + rise if 0 < rise <= _LATEST * (N - mutants) else None
