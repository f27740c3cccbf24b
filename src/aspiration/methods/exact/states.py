"""What `exact` takes beyond the tuned chains, and how it holds and solves each problem.

Few states are listed and eliminated. Many are lumped by symmetry, or left to the hypercube's
kernels, and solved by iteration. A synchronous step can lead anywhere, so its matrix is dense.
"""

import math
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from aspiration.errors import InputError, SolverError
from aspiration.methods import engine
from aspiration.methods.engine.counts import flips_by_count
from aspiration.methods.exact import dense
from aspiration.methods.exact.bounds import ACCURACY, SMALLEST
from aspiration.methods.exact.elimination import Elimination
from aspiration.methods.exact.hypercube import Hypercube
from aspiration.methods.exact.iteration import Iteration
from aspiration.methods.exact.single import Threads
from aspiration.methods.exact.spaces import Space, every_state, lumped_states, symmetries_of
from aspiration.methods.exact.systems import STEEPEST, Listed, States, flips_of, span_of_exponents
from aspiration.methods.options import Options
from aspiration.methods.progress import progress_bar
from aspiration.methods.support import ANY, Support
from aspiration.methods.tuned.chains import MOST_NODES_BY_COUNT, count_is_chain
from aspiration.methods.tuned.copying import COPYING_RULES
from aspiration.model.games import Game, GroupGame, PublicGoods
from aspiration.model.payoffs import AVERAGE, EXPONENTIAL, LINEAR, SUM
from aspiration.model.problem import Problem
from aspiration.model.rules import IMITATE_BEST, PURE_ASPIRATION
from aspiration.numbers import Floats

MOST_NODES = 24
MOST_NODES_LUMPED = 28
MOST_NODES_LISTED = 20
MOST_NODES_SYNCHRONOUS = 12
MOST_LISTED_JUMPS = 10**8
_QUICK_LEVEL = 1000  # elimination costs the cube of the widest level: N = 12 without symmetry
_LARGEST_LEVEL = 6500  # N = 15
_USEFUL_ORDER = 8  # a smaller group saves less than listing the jumps costs

# What neither covers is solved on every state. A user's function may depend on the order of the
# neighbours, which a symmetry does not keep.
_TUNED: dict[str, Any] = {
    "rule": (*COPYING_RULES, PURE_ASPIRATION),
    "aggregation": (AVERAGE, SUM),
    "fitness": (LINEAR, EXPONENTIAL),
    **dict.fromkeys(("aspirations", "mutants", "start", "mutation"), ANY),
}
HYPERCUBE = Support("the hypercube kernel", _TUNED)
LUMPING = Support(
    "lumping by symmetry",
    _TUNED | {"rule": (*_TUNED["rule"], IMITATE_BEST)},
    games=(Game, PublicGoods, GroupGame),
)

Solver = Elimination | Iteration | dense.DenseElimination


class Attempt(NamedTuple):
    """One way to solve a problem."""

    system: Any  # of the kind that the solver takes
    solver_of: Callable[[Any], Solver]


def check(problem: Problem) -> None:
    if problem.has_state:
        what = f"the state of {problem.rule_call.what}" if problem.rule.state else "habituation"
        raise InputError(
            f"the method exact does not support {what}, with which a population has uncountably "
            "many states; use simulate"
        )
    if not count_is_chain(problem):
        _check_all_states(problem)
    elif problem.is_synchronous:
        _check_size(problem, dense.MOST_COUNTS, "with synchronous updates")
    else:
        _check_size(problem, MOST_NODES_BY_COUNT, f"with {HYPERCUBE.lacks(problem)}")


def _check_size(problem: Problem, most: int, cause: str) -> None:
    if problem.graph.size > most:
        raise InputError(
            f"{cause} the method exact takes at most {most:,} nodes, and {problem.graph.name} has "
            f"{problem.graph.size:,}; use simulate"
        )


def _check_all_states(problem: Problem) -> None:
    graph, N = problem.graph, problem.graph.size
    if problem.is_synchronous:
        _check_size(problem, MOST_NODES_SYNCHRONOUS, "with synchronous updates")
    if N > MOST_NODES_LISTED and not (N <= MOST_NODES_LUMPED and _can_lump(problem)):
        if lacking := HYPERCUBE.lacks(problem):
            _check_size(problem, MOST_NODES_LISTED, f"with {lacking}")
        if N > MOST_NODES:
            raise InputError(
                f"the method exact takes at most {MOST_NODES} nodes ({MOST_NODES_LUMPED} with "
                f"enough symmetry), and {graph.name} has {N}; use simulate or weak. Without "
                "personal aspirations it also takes any complete graph, and for fixation any cycle "
                "whose mutants start side by side"
            )
    # For other games the payoffs are not known yet, and `flips_of` looks for underflow.
    if problem.payoff_range and problem.delta * (span := span_of_exponents(problem)) > STEEPEST:
        raise InputError(
            f"on {graph.name} the probabilities of a change underflow at delta = "
            f"{problem.delta:g}; the method exact needs delta <= {STEEPEST / span:g} here"
        )
    engine.check(problem)


def by_count(problem: Problem) -> Floats | None:
    """The engine's `flips_by_count`, or None if every state must be solved for."""
    if not count_is_chain(problem):
        return None
    flips: Floats | None = flips_of(problem, None, by=flips_by_count)
    if flips is None:
        most = MOST_NODES_SYNCHRONOUS if problem.is_synchronous else MOST_NODES_LISTED
        _check_size(problem, most, "with a function that depends on the order of the neighbours")
        _check_all_states(problem)
    return flips


@contextmanager
def attempts(
    problem: Problem, options: Options, flips: Floats | None = None
) -> Iterator[Iterator[Attempt]]:
    """The quickest way, and then elimination if it fits. `flips` are those of `by_count`."""
    bar = progress_bar(None, "exact" if options.progress else None)
    # With one BLAS thread, sums have one order and results the same digits on any count of cores.
    with (
        bar,
        threadpool_limits(1, user_api="blas"),
        ThreadPoolExecutor(options.workers) as pool,
        np.errstate(all="ignore"),  # every result is checked instead
    ):
        if flips is not None:
            _check_size(problem, dense.MOST_COUNTS, "with a rule that forbids some changes")
            yield iter([Attempt(dense.on_counts(problem, flips), dense.DenseElimination)])
        elif problem.is_synchronous:
            yield iter([Attempt(dense.on_all_states(problem), dense.DenseElimination)])
        else:
            yield _attempts(problem, Threads(pool, options.workers), bar.update)


def _attempts(
    problem: Problem, threads: Threads, on_progress: Callable[[], object]
) -> Iterator[Attempt]:
    N = problem.graph.size
    iteration = partial(Iteration, on_progress=on_progress)
    lumped = _lumped_space(problem, on_progress)
    widest = lumped.widest_level if lumped else math.comb(N, N // 2)

    if widest > _QUICK_LEVEL and not lumped and HYPERCUBE.covers(problem):
        yield Attempt(Hypercube(problem, threads), iteration)
    elif widest > _QUICK_LEVEL:
        yield Attempt(Listed(problem, lumped or every_state(N)), iteration)
    if widest <= _LARGEST_LEVEL:  # no stiffness defeats it
        yield Attempt(Listed(problem, lumped or every_state(N)), Elimination)


def _lumped_space(problem: Problem, on_progress: Callable[[], object]) -> Space | None:
    """The classes of equivalent states, if they are worth listing."""
    N = problem.graph.size
    if math.comb(N, N // 2) <= _QUICK_LEVEL or not _can_lump(problem):
        return None
    lumped = lumped_states(N, symmetries_of(problem), on_progress)
    if len(lumped.members) * N <= MOST_LISTED_JUMPS:
        return lumped
    most = MOST_NODES if HYPERCUBE.covers(problem) else MOST_NODES_LISTED
    if most < N:
        raise InputError(
            f"{problem.graph.name} has too little symmetry for the method exact at {N} nodes; "
            "use simulate or weak"
        )
    return None


def _can_lump(problem: Problem) -> bool:
    if not LUMPING.covers(problem):
        return False
    N, order = problem.graph.size, symmetries_of(problem).order
    # Half the limit, since symmetric states make the classes more than 2^N / order.
    return order >= _USEFUL_ORDER and N * (1 << N) // order <= MOST_LISTED_JUMPS // 2


def checked_solve(
    solver: Solver, source: Floats | None, target: int | None, positive: States
) -> tuple[Floats, Floats]:
    """x and its error bound, if they can be vouched for. x must be 0 but on `positive` and ends."""
    x, error = solver.solve(source, target, positive)
    if not np.all(np.isfinite(x)) or x[positive].min(initial=1.0) < SMALLEST:
        raise SolverError(f"a probability is below {SMALLEST:g}, or a time above a float's range")
    worst = float(np.max(error[positive] / x[positive], initial=0.0))
    if not worst <= ACCURACY / 3:  # a time to fixation combines three such errors
        raise SolverError(
            f"the chain is too stiff or its rule too steep, and the error may reach {worst:.1g}"
        )
    return x, error
