"""The stationary share of C on all states, by two routes that each bound their own error.

Each finds the time that the chain spends at any function of the count of C. It watches the chain
only when that jumps, and weighs each state by its wait. So rare mutation, which only lengthens the
waits at all C and all D, makes neither route stiff.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from aspiration.errors import InputError, SolverError
from aspiration.methods.exact import dense
from aspiration.methods.exact.bounds import SMALLEST, Bounded, LongRun
from aspiration.methods.exact.iteration import ROUNDING, Iteration, solve_roughly
from aspiration.methods.exact.states import Attempt, Solver, attempts, checked_solve
from aspiration.methods.exact.systems import Flipping, Places, System
from aspiration.methods.options import Options
from aspiration.model.problem import Problem
from aspiration.numbers import Floats

_WANTED_WIDTH = 1e-10  # of the interval around a mean, relative to the mean
_DEEPEST_REDUCTION = 1e-8  # of the interval in one round
_MOST_ROUNDS = 40  # a wait can have 200 digits
_MOST_SETBACKS = 1  # rounds that fail to halve the interval
_WORTH_BOUNDING = 1e-3  # rounding relative to g; larger, and bounding it gains nothing
_NO_ENDS = np.zeros(0, dtype=np.intp)

Total = Callable[[Floats, float], Bounded]
"""total(g, tolerance) is the mean of g over the jumps, times a factor that all g share."""


def solve(problem: Problem, options: Options, flips: Floats | None = None) -> LongRun:
    """The first accurate answer, or else the one with the least error."""
    found, failure = [], None
    with attempts(problem, options, flips) as ways:
        for route in (route for attempt in ways for route in routes_of(attempt, problem, options)):
            try:
                found.append(route())
            except SolverError as error:
                failure = str(error)
            if found and found[-1].is_accurate:
                return found[-1]
    if not found:
        raise SolverError(
            f"the exact solve on {problem.graph.name} failed: {failure}; choose a smaller delta or "
            "graph, or a higher mutation rate"
        )
    return min(found, key=lambda answer: answer.mean.error)


def routes_of(attempt: Attempt, problem: Problem, options: Options) -> list[Callable[[], LongRun]]:
    system, N = attempt.system.with_ends(_NO_ENDS), problem.graph.size
    recurrent = _recurrent_states(system, problem)
    if len(recurrent) == 1:
        distribution = np.bincount(system.counts[recurrent], minlength=N + 1).astype(float)
        is_frozen = system.may_blink is None or not system.may_blink[recurrent[0]]
        return [lambda: LongRun.of(distribution, 0.0, 0.0)._replace(is_frozen=is_frozen)]
    if isinstance(system, dense.Dense):
        return [partial(dense.long_run, system, recurrent)]
    # All D and all C are the anchors, unless the rule avoids them.
    anchors = recurrent[[0, -1]]
    stopped = attempt.solver_of(system.with_ends(anchors))
    on_progress = getattr(stopped, "on_progress", lambda: None)

    def by_renewal() -> LongRun:
        return _long_run(system, _renewal(system, stopped, anchors), options)

    def by_poisson() -> LongRun:
        return _long_run(system, partial(_poisson, system, on_progress), options)

    return [by_poisson, by_renewal] if isinstance(stopped, Iteration) else [by_renewal, by_poisson]


def _recurrent_states(system: System, problem: Problem) -> Places:
    """Those that the chain visits for ever. They must lead to one another."""
    if system.moves is None:
        return np.arange(system.size)
    classes = system.closed_classes()
    if (count := classes.max() + 1) > 1:
        raise InputError(
            f"under the rule {problem.rule.name} the population on {problem.graph.name} can end in "
            f"any of {count:,} sets of states that it never leaves, so the long run depends on the "
            "start and there is no one abundance; give a mutation rate, or ask for a trajectory"
        )
    return np.flatnonzero(classes == 0)


def _long_run(system: System, total: Total, options: Options) -> LongRun:
    waits, shares = system.waits(), np.linspace(0, 1, int(system.counts[-1]) + 1)
    as_c, as_d = (total(waits * f[system.counts], 0.0) for f in (shares, shares[::-1]))
    mean, steps = _share_of(as_c, as_d), as_c.value + as_d.value

    def mean_of(f: Floats, tolerance: float) -> Bounded:
        value, error = total(waits * f[system.counts], tolerance * steps)
        error += value / steps * (as_c.error + as_d.error)
        return Bounded(float(value / steps) if value > error else 0.0, float(2 * error / steps))

    found = [mean_of((shares - mean.value) ** 2, 0.0)]
    if options.distribution:
        found += [mean_of(is_at_count, _WANTED_WIDTH) for is_at_count in np.eye(len(shares))]
    values, errors = np.transpose(found)
    return LongRun(mean, float(values[0]), values[1:], float(errors.max()) + mean.error**2)


def _renewal(system: Flipping, stopped: Solver, anchors: Places) -> Total:
    """Cut the run into excursions, each from one of two anchors until it meets either.

    Nothing is subtracted, so a share of 1e-50 keeps its digits, and so does a rare crossing between
    the anchors. But an iteration stalls if the anchors themselves are seldom visited.
    """

    def from_anchors(source: Floats | None, target: int | None) -> tuple[Floats, Floats]:
        """What an excursion from each anchor gathers, and the bounds on that."""
        goals = np.array([target]) if source is None else np.flatnonzero(source)
        goals = goals if source is None else goals[~np.isin(goals, anchors)]
        x, error = checked_solve(stopped, source, target, stopped.system.reaching(goals))
        error[anchors] = 0.0
        # Where x is 0, the residual is the source plus the mean of x after one jump.
        return system.residual(x, source)[anchors], system.residual(error, None)[anchors]

    (to_last, _), (error_to_last, _) = from_anchors(None, int(anchors[1]))
    (_, to_first), (_, error_to_first) = from_anchors(None, int(anchors[0]))
    if not min(to_first, to_last) >= SMALLEST:
        raise SolverError(f"a probability is below {SMALLEST:g}")
    # Crossings balance, so excursions start from the two anchors in this proportion.
    weights = np.array([to_first, to_last]) / (to_first + to_last)
    weight_errors = weights * [error_to_first / to_first, error_to_last / to_last]

    def total(g: Floats, tolerance: float) -> Bounded:
        gathered, errors = from_anchors(g, None)
        return Bounded(weights @ gathered, weights @ errors + weight_errors @ gathered)

    return total


def _poisson(
    system: Flipping, on_progress: Callable[[], object], g: Floats, tolerance: float
) -> Bounded:
    """The mean of g >= 0 over the jump chain's stationary distribution.

    For any h, g + J h - h has the same mean as g, so the mean lies between its least and its
    largest entry (Odoni's bounds). Each round finds an h that makes it more nearly constant. This
    needs no state to be visited often, but loses digits where the chain has two deep basins.
    """
    flat, rounding, setbacks = g, ROUNDING * g, 0
    for _ in range(_MOST_ROUNDS):
        wanted = max(_WANTED_WIDTH * float(flat.min()), tolerance)
        if np.ptp(flat) <= wanted or setbacks > _MOST_SETBACKS:
            break
        reduction = 0.05 * wanted / float(np.ptp(flat))
        if setbacks or reduction < _DEEPEST_REDUCTION:
            reduction = _DEEPEST_REDUCTION
        h = _flattening(system, flat - np.median(flat), reduction, on_progress, robust=setbacks > 0)
        flatter = system.residual(h, flat)
        has_halved = np.ptp(flatter) < np.ptp(flat) / 2  # false for NaN too
        if has_halved:
            rounding = rounding + ROUNDING * (system.variation(h) + np.abs(flat))
            flat = flatter
        else:
            setbacks += 1
    # Rounding enters by its own mean, and is often largest in states that are seldom visited.
    slack = float(rounding.max())
    if np.ptp(flat) <= wanted < slack < _WORTH_BOUNDING * g.max():
        mean = _poisson(system, on_progress, rounding, tolerance=wanted)
        slack = min(slack, mean.value + mean.error)
    low, high = max(float(flat.min()) - slack, 0.0), float(flat.max()) + slack
    return Bounded((low + high) / 2, (high - low) / 2)


def _flattening(
    system: Flipping, g: Floats, reduction: float, on_progress: Callable[[], object], robust: bool
) -> Floats:
    """An h with (I - J) h + constant = g, with a sweep as the preconditioner.

    I - J ignores a constant in h, so the mean of h is free to stand for the unknown constant.
    """
    wanted, constant = np.zeros_like(g), np.zeros_like(g)
    unit = float(np.abs(g).max())  # the squares of long waits would overflow
    system.sweep(wanted, g / unit)
    system.sweep(constant, np.ones_like(g))
    constant /= constant.mean()

    def apply(h: Floats) -> Floats:
        on_progress()
        swept = h.copy()
        system.sweep(swept, None)
        return np.asarray(h - swept + h.mean() * constant)

    return np.asarray(unit * solve_roughly(apply, wanted, reduction, robust))


def _share_of(as_c: Bounded, as_d: Bounded) -> Bounded:
    c, d = np.float64(as_c.value), np.float64(as_d.value)
    share = float(c / (c + d))
    low = (c - as_c.error) / (c - as_c.error + d + as_d.error)
    high = (c + as_c.error) / (c + as_c.error + d - as_d.error)
    error = float(np.max([share - low, high - share])) + ROUNDING * share
    if not math.isfinite(error):
        raise SolverError("a time is above a float's range")
    return Bounded(share, error)
