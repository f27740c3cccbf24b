"""The value of one parameter at which C starts to be favoured.

A method's answer gives a margin, which is positive where C is favoured. A scan of the interval
finds where the margin changes its sign, and Brent's method narrows each such place down. The margin
need not be smooth: under a rule that takes the best, it jumps and can be 0 over a whole range.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from itertools import groupby, pairwise
from typing import Any

import numpy as np

from aspiration.errors import InputError
from aspiration.methods.options import Options
from aspiration.methods.results import Abundance, Critical, Fixation
from aspiration.model.problem import Problem
from aspiration.numbers import real

METHODS = ("exact", "weak")
_SCAN = 25  # evenly spaced values, and as many evenly spaced logarithms in a wide interval
_TIE = 1e-9  # both methods vouch for a margin to about this
_ROUNDING = 1e-15  # and most often it is right to this
_ACCURACIES = (1e-8, 1e-7, 1e-6, 1e-5)  # relative; a value that misses the first gets a note

ProblemAt = Callable[[float], Problem]
Margin = Callable[[float], float]
MethodOf = Callable[[Problem], Any]
"""The module of the method that answers fixation or, where nothing fixes, abundance."""


def check(
    problem_at: ProblemAt,
    between: tuple[float, float],
    method: str,
    method_of: MethodOf,
    options: Options,
) -> None:
    """Refuse, quickly, what `solve` cannot answer."""
    if method not in METHODS:
        raise InputError(f"a critical value needs the method exact or weak, not {method!r}")
    low, high = (real(end, "an end of the interval") for end in between)
    if not low < high:
        raise InputError(f"the interval must run from low to high, not from {low:g} to {high:g}")
    for problem in map(problem_at, (low, high)):
        module = method_of(problem)
        module.check(problem, options)
        if hasattr(module, "is_sampled") and module.is_sampled(problem, options):
            raise InputError(
                f"{problem.graph.name} is too large for exact slopes, which a critical value "
                "needs; threshold samples the critical b/c at any size"
            )


def solve(
    problem_at: ProblemAt,
    between: tuple[float, float],
    method: str,
    method_of: MethodOf,
    options: Options,
) -> Critical:
    check(problem_at, between, method, method_of, options)

    @cache
    def margin(value: float) -> float:
        problem = problem_at(float(value))
        module = method_of(problem)
        if method == "exact":
            return _lead(module.solve(problem, options))
        # At first order the neutral process decides, and a slope only between neutral equals.
        neutral = module.solve(replace(problem, delta=0.0), options)
        if abs(_lead(neutral)) > _TIE:
            return _lead(neutral)
        is_abundance = isinstance(neutral, Abundance)
        slope = neutral.slope if is_abundance else neutral.slope_c - neutral.slope_d
        return float(slope / (max(map(abs, problem.payoff_range), default=0.0) or 1.0))

    return locate(margin, float(between[0]), float(between[1]), method)


def _lead(answer: Fixation | Abundance) -> float:
    """How far C is ahead. Logarithms keep a rho that underflows, and one of 0 stays finite."""
    if isinstance(answer, Abundance):
        return answer.abundance_c - 0.5
    if answer.log10_rho_c == answer.log10_rho_d:
        return 0.0
    return math.asinh(np.clip(answer.log10_rho_c - answer.log10_rho_d, -1e9, 1e9))


def locate(margin: Margin, low: float, high: float, method: str) -> Critical:
    """Where in the interval the margin is positive."""
    values = _scan(margin, low, high)
    runs = [(sign, list(run)) for sign, run in groupby(values, lambda x: _sign(margin(x)))]
    ties = [run for sign, run in runs if sign == 0]
    if len(runs) == len(ties):
        note = "The two strategies tie throughout, to within the accuracy of the method."
        return Critical(None, "neither", method, (note,))

    # A tie at one value alone is a crossing that the scan happened to hit, or no crossing at all.
    kept = [value for sign, run in runs if sign or len(run) > 1 for value in run]
    crossings = [
        _crossing(margin, left, right, (low, high))
        for left, right in pairwise(kept)
        if (margin(left) > _TIE) != (margin(right) > _TIE)
    ]
    starts_with_c = margin(kept[0]) > _TIE
    notes = tuple(note for _, note in crossings if note)
    if not crossings:
        places = (f"{run[0]:g}" + (f" to {run[-1]:g}" if len(run) > 1 else "") for run in ties)
        notes = (f"The two strategies tie at {', '.join(places)}.",) if ties else ()
        return Critical(None, "always" if starts_with_c else "never", method, notes)
    if len(crossings) == 1:
        return Critical(crossings[0][0], "below" if starts_with_c else "above", method, notes)
    ends = pairwise([low, *(value for value, _ in crossings), high])
    ranges = [f"from {left:.9g} to {right:.9g}" for left, right in ends]
    note = (
        f"The interval holds {len(crossings)} crossings, and C is favoured "
        f"{' and '.join(ranges[not starts_with_c :: 2])}. Narrow the interval to one of them."
    )
    return Critical(None, "several", method, (note, *notes))


def _sign(margin: float) -> int:
    return int(margin > _TIE) - int(margin < -_TIE)


def _scan(margin: Margin, low: float, high: float) -> list[float]:
    """Ascending values. Two crossings can hide in a dip toward 0, so its bottom is among them."""
    from scipy.optimize import minimize_scalar

    grid = np.linspace(low, high, _SCAN)
    if low >= 0 and high > _SCAN * low:
        grid = np.union1d(grid, np.geomspace(low or grid[1] / 100, high, _SCAN)[:-1])
    values: list[float] = grid.tolist()
    bottoms = []
    for left, middle, right in zip(values, values[1:], values[2:], strict=False):
        sign = _sign(margin(middle))
        if sign * margin(middle) + _TIE < min(sign * margin(left), sign * margin(right)):
            bottom = minimize_scalar(
                lambda x, sign=sign: sign * margin(x),
                bounds=(left, right),
                options={"xatol": 1e-4 * (right - left)},
            )
            bottoms.append(float(bottom.x))
    return sorted({*values, *bottoms})


def _crossing(
    margin: Margin, left: float, right: float, interval: tuple[float, float]
) -> tuple[float, str]:
    """Where C starts to be favoured between two values, and a note if that is no plain root."""
    from scipy.optimize import brentq

    size = max(abs(left), abs(right))

    def root(level: float) -> float:
        return brentq(lambda x: margin(x) - level, left, right, xtol=1e-13 * size, maxiter=500)

    rise = 1 if margin(right) > _TIE else -1
    if min(margin(left), margin(right)) < -_TIE:
        value = root(0.0)
        for accuracy in _ACCURACIES:
            near = np.clip([value - accuracy * size, value + accuracy * size], *interval).tolist()
            leads = [-rise * margin(near[0]), rise * margin(near[1])]
            if min(leads) <= _ROUNDING:
                continue
            mean_slope = abs(margin(right) - margin(left)) / (right - left)
            if sum(leads) / (near[1] - near[0]) > 1000 * mean_slope:
                return value, f"At {value:.9g} the advantage of C jumps, and does not pass zero."
            note = f"Rounding limits the accuracy of {value:.9g} to about {accuracy * size:.1g}."
            return value, note if accuracy > _ACCURACIES[0] else ""
    value = root(_TIE)
    return value, (
        f"Just {'below' if rise > 0 else 'above'} {value:.9g} the two strategies tie, to within "
        "the accuracy of the method."
    )
