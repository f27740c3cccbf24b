"""The exact slope at delta = 0 of the stationary share of C, at finite N."""

import math

from aspiration.errors import InputError
from aspiration.methods.options import Options
from aspiration.methods.results import Abundance
from aspiration.methods.weak import copying, is_large_effect, states, to_first_order
from aspiration.model.problem import Problem


def check(problem: Problem, options: Options) -> None:
    if options.distribution:
        raise InputError("the method weak gives no distribution; use exact or simulate")
    if limit := copying.limit_passed(problem):
        states.check(problem, limit, "use simulate")


def solve(problem: Problem, options: Options) -> Abundance:
    check(problem, options)
    if copying.limit_passed(problem):
        neutral, slope = states.abundance(problem, options)
    else:
        neutral, slope = 0.5, copying.advantage_of(problem, options).total
    notes: tuple[str, ...] = ()
    if is_large_effect(problem, neutral, slope):
        base = "1/2" if math.isclose(neutral, 0.5) else f"{neutral:.3g}"
        notes = (
            f"The slope is exact, but delta is too large for the abundance {base} + delta * slope "
            "to be close; it is left out where it is not between 0 and 1.",
        )
    return Abundance("weak", to_first_order(problem, neutral, slope), slope + 0.0, notes=notes)
