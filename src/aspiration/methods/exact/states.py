"""The chain on all 2^N states: its limits, and the choice of a representation and a solver."""

import math
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits
from tqdm import tqdm

from aspiration.errors import InputError, SolverError
from aspiration.methods import engine
from aspiration.methods.exact.elimination import Elimination
from aspiration.methods.exact.hypercube import Hypercube
from aspiration.methods.exact.iteration import SMALLEST, Iteration
from aspiration.methods.exact.spaces import Space, every_state, lumped_states, symmetries_of
from aspiration.methods.exact.systems import Listed, States, System
from aspiration.methods.exact.threads import Threads
from aspiration.methods.options import Options
from aspiration.methods.support import ANY, Support
from aspiration.methods.tuned.copying import COPYING_RULES
from aspiration.model.payoffs import AVERAGE, EXPONENTIAL, LINEAR, SUM
from aspiration.model.problem import Problem
from aspiration.model.rules import PURE_ASPIRATION
from aspiration.numbers import Floats

ACCURACY = 1e-9  # relative, for every number returned
MOST_NODES = 24
MOST_NODES_LUMPED = 28
MOST_NODES_BY_REFERENCE = 20
MOST_LISTED_JUMPS = 10**8
STEEPEST = 600.0  # exp(-600) is still an ordinary float
_QUICK_LEVEL = 1000  # elimination costs the cube of the widest level: N = 12 without symmetry
_LARGEST_LEVEL = 6500  # N = 15
_USEFUL_ORDER = 8  # a smaller group saves less than listing the jumps costs

# What neither covers is solved on every state, with the reference's probabilities. A user's rule
# may depend on the order of the neighbours, which a symmetry does not keep.
_TUNED: dict[str, Any] = {
    "rule": (*COPYING_RULES, PURE_ASPIRATION),
    "aggregation": (AVERAGE, SUM),
    "fitness": (LINEAR, EXPONENTIAL),
    **dict.fromkeys(("aspirations", "mutants", "start", "mutation"), ANY),
}
LUMPING = Support("lumping by symmetry", _TUNED)
HYPERCUBE = Support("the hypercube kernel", _TUNED)

Solver = Elimination | Iteration


@dataclass(frozen=True)
class Attempt:
    """One way to solve a problem."""

    system_of: Callable[[Problem], System]
    solver_of: Callable[[Any], Solver]


def check(problem: Problem) -> None:
    graph, N = problem.graph, problem.graph.size
    if problem.has_state or problem.is_synchronous:
        raise InputError("the method exact takes neither state nor synchronous updates")
    if N > MOST_NODES_BY_REFERENCE and (lacking := HYPERCUBE.lacks(problem)):
        raise InputError(
            f"with {lacking} the method exact takes at most {MOST_NODES_BY_REFERENCE} nodes, and "
            f"{graph.name} has {N}; use simulate"
        )
    if N > MOST_NODES_LUMPED or (N > MOST_NODES and not _can_lump(problem)):
        raise InputError(
            f"the method exact takes at most {MOST_NODES} nodes ({MOST_NODES_LUMPED} with enough "
            f"symmetry), and {graph.name} has {N}; use simulate or weak. Without personal "
            "aspirations it also takes any complete graph, and for fixation any cycle whose "
            "mutants start side by side"
        )
    if problem.delta * (span := _span_of_exponents(problem)) > STEEPEST:
        raise InputError(
            f"on {graph.name} the probabilities of a change underflow at delta = "
            f"{problem.delta:g}; the method exact needs delta <= {STEEPEST / span:g} here"
        )
    engine.check(problem)


def _span_of_exponents(problem: Problem) -> float:
    """A node's probability to change can be as small as exp(-delta times this)."""
    span = 0.0
    # A Fermi function that underflowed to 0 would pass for a move that the rule forbids.
    if not problem.rule.reading.names.isdisjoint({"dissatisfaction", "exp"}):
        span += float(np.ptp([*(problem.payoff_range or [0]), *problem.aspiration_range]))
    if problem.rule.uses_fitness and problem.fitness == EXPONENTIAL:
        span += float(np.ptp(problem.payoff_range or [0]))
    return span


@contextmanager
def attempts(problem: Problem, options: Options) -> Iterator[Iterator[Attempt]]:
    """The quickest way, and then elimination, which no stiffness defeats, where it fits."""
    bar = tqdm(
        desc="exact",
        disable=None if options.progress else True,  # None: shown on a terminal only
        delay=1,
        miniters=0,
        leave=False,
        bar_format="{desc}: working for {elapsed}",
    )
    # With one BLAS thread, sums have one order and results the same digits on any count of cores.
    with (
        bar,
        threadpool_limits(1, user_api="blas"),
        ThreadPoolExecutor(options.workers) as pool,
        np.errstate(all="ignore"),  # every result is checked instead
    ):
        threads = Threads(pool, options.workers)
        yield _attempts(problem, threads, bar.update)


def _attempts(
    problem: Problem, threads: Threads, on_progress: Callable[[], object]
) -> Iterator[Attempt]:
    N = problem.graph.size
    iteration = partial(Iteration, on_progress=on_progress)
    lumped = _lumped_space(problem, on_progress)
    widest = lumped.widest_level if lumped else math.comb(N, N // 2)

    @cache
    def space() -> Space:
        return lumped or every_state(N)

    if widest > _QUICK_LEVEL and (lumped or not HYPERCUBE.covers(problem)):
        yield Attempt(lambda side: Listed(side, space()), iteration)
    elif widest > _QUICK_LEVEL:
        yield Attempt(lambda side: Hypercube(side, threads), iteration)
    if widest <= _LARGEST_LEVEL:
        yield Attempt(lambda side: Listed(side, space()), Elimination)


def _lumped_space(problem: Problem, on_progress: Callable[[], object]) -> Space | None:
    """The classes of equivalent states, if they are worth listing."""
    N = problem.graph.size
    if math.comb(N, N // 2) <= _QUICK_LEVEL or not _can_lump(problem):
        return None
    lumped = lumped_states(N, symmetries_of(problem), on_progress)
    if len(lumped.members) * N <= MOST_LISTED_JUMPS:
        return lumped
    if N > MOST_NODES:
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
        raise SolverError(f"the chain is too stiff, and the error may reach {worst:.1g}")
    return x, error
