"""The entry of `exact` for the long run: the stationary share of C, and notes on its accuracy."""

from dataclasses import replace

from aspiration.errors import InputError, SolverError
from aspiration.methods.exact import birth_death
from aspiration.methods.exact.bounds import ACCURACY, LongRun
from aspiration.methods.options import Options
from aspiration.methods.results import Abundance
from aspiration.methods.tuned.chains import has_recurrent_chain
from aspiration.model.problem import Problem

_LARGEST_ERROR = 1e-7  # absolute; past it there is no answer
_RAREST_MUTATION = 1e-200  # the wait for a mutation must stay well within a float's range


def check(problem: Problem, options: Options) -> None:
    if 0 < problem.mutation < _RAREST_MUTATION:
        raise InputError(
            f"the method exact needs a mutation rate of at least {_RAREST_MUTATION:g}, "
            f"not {problem.mutation:g}"
        )
    if not has_recurrent_chain(problem):
        from aspiration.methods.exact import states  # a tuned chain needs neither scipy nor numba

        states.check(problem)


def solve(problem: Problem, options: Options) -> Abundance:
    check(problem, options)
    found = _long_run(problem, options)
    share, error = found.mean
    if not error <= _LARGEST_ERROR:
        raise SolverError(
            f"on {problem.graph.name} the exact abundance is too sensitive to rounding: its error "
            f"may reach {error:.1g}; choose a smaller delta or graph, or a higher mutation rate"
        )
    notes = []
    if found.is_frozen:
        notes.append("From any start the population ends in the same state, and stays there.")
    elif error >= share > 0:
        notes.append(f"The abundance is too small to resolve: it is at most {share + error:.1e}.")
        share = 0.0
    elif error > ACCURACY * share:
        notes.append(f"Rounding limits the accuracy here: the error is at most {error:.1e}.")
    elif share == 0:
        notes.append("The abundance is too small for a float and reads 0.")
    if not found.spread_error <= ACCURACY:
        what = "the variance" + (" or of a count's probability" if options.distribution else "")
        notes.append(f"The error of {what} may reach {found.spread_error:.1e}.")
    listed = tuple(found.distribution.tolist()) if options.distribution else None
    answer = Abundance("exact", share, variance=found.variance, distribution=listed)
    return replace(answer, notes=tuple(notes))


def _long_run(problem: Problem, options: Options) -> LongRun:
    if has_recurrent_chain(problem):
        return birth_death.tuned_long_run(problem)
    from aspiration.methods.exact import states, stationary

    flips = states.by_count(problem)
    if flips is None or problem.is_synchronous or not (flips[:-1, 0].all() and flips[1:, 1].all()):
        return stationary.solve(problem, options, flips)
    return birth_death.long_run_from(flips)
