"""Sigma and the critical b/c, exact at finite N.

C is favoured where rho_C > rho_D from the same start or, if no strategy takes over for good, where
its abundance is above 1/2.
"""

from aspiration.errors import InputError
from aspiration.methods.options import Options
from aspiration.methods.results import Threshold
from aspiration.methods.simulate import threshold as sampled
from aspiration.methods.weak.reach import COALESCENCE, check_long_run, check_pairs, reaches_pairs
from aspiration.methods.weak.slopes import moments_of
from aspiration.model.problem import Problem
from aspiration.model.rules import PURE_ASPIRATION

_NO_METHOD = "no method gives this threshold, but {} --method simulate answers for one game"


def reaches(problem: Problem) -> bool:
    """False if the graph is too large. It lists no edges."""
    return reaches_pairs(problem)


def needs_sampling(problem: Problem) -> bool:
    return sampled.SUPPORT.covers(problem) and not reaches_pairs(problem)


def check(problem: Problem, options: Options) -> None:
    if problem.mutation or problem.rule == PURE_ASPIRATION:
        if given := problem.choices.keys() & {"start", "mutants"}:
            raise InputError(
                f"{'with mutation' if problem.mutation else 'under pure-aspiration'} a threshold "
                f"is about the long run, which forgets its start; give no {min(given)}"
            )
        check_long_run(problem, "ask for abundance by the method exact or simulate")
        check_pairs(problem, _NO_METHOD.format("abundance"))
    else:
        COALESCENCE.require(problem, "ask for fixation by the method exact or simulate")
        can_sample = sampled.SUPPORT.covers(problem)
        check_pairs(
            problem, "use --method simulate" if can_sample else _NO_METHOD.format("fixation")
        )


def solve(problem: Problem, options: Options) -> Threshold:
    """In the donation game the advantage of C is b * neighbours - c * own + the aspirations'."""
    check(problem, options)
    moments = moments_of(problem, options)
    own, neighbours = moments.own, moments.neighbours
    zero = moments.uncertainty
    if abs(neighbours) <= zero:
        neighbours = 0.0
    sigma = (own + neighbours) / (own - neighbours) if abs(own - neighbours) > zero else None
    notes: tuple[str, ...] = ()
    if sigma is not None and own < neighbours:
        notes = (
            "Here the usual inequality is reversed: C is favoured if sigma R + S < T + sigma P.",
        )
    burden = own - moments.from_aspirations(problem) / options.cost
    if neighbours == 0:
        is_favoured = burden < -zero - 1e-15 * abs(own)
        return Threshold(sigma, None, "always" if is_favoured else "never", notes=notes)
    ratio = burden / neighbours + 0.0
    return Threshold(sigma, ratio, "above" if neighbours > 0 else "below", notes=notes)
