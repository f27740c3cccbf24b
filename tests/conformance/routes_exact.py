from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest
from oracle import weighted_graph

from aspiration.methods import exact
from aspiration.methods.exact import abundance, states, stationary
from aspiration.methods.exact.elimination import Elimination
from aspiration.methods.exact.hypercube import Hypercube
from aspiration.methods.exact.invasions import invasions_by
from aspiration.methods.exact.iteration import Iteration
from aspiration.methods.exact.spaces import lumped_states, symmetries_of
from aspiration.methods.exact.systems import Listed
from aspiration.methods.exact.threads import Threads
from aspiration.methods.options import Options
from aspiration.methods.results import from_sides
from aspiration.methods.tuned import chains
from aspiration.methods.tuned.copying import COPYING_RULES
from aspiration.model.rules import PURE_ASPIRATION
from conformance import Route, reference

TIMES = Options(times=True)


def closely(values, names):
    return {name: pytest.approx(values[name], rel=1e-9, abs=0) for name in names}


def fates(answer):
    names = ("rho", "absorption_time", "fixation_time")
    return closely(vars(answer), [f"{name}_{side}" for name in names for side in "cd"])


def has_long_run(problem):
    return problem.mutation or problem.rule == PURE_ASPIRATION


def truth(problem):
    return reference.long_run(problem) if has_long_run(problem) else reference.fixation(problem)


def answer_by(attempt, problem):
    if not has_long_run(problem):
        [sides] = invasions_by(attempt, problem, TIMES)
        return fates(from_sides("exact", *sides))
    share = next(stationary.routes_of(attempt, problem))().value
    return closely({"abundance_c": share}, ["abundance_c"])


def as_one_arc(problem):
    if problem.graph.is_cycle and problem.mutants > 1:
        return replace(problem, start=[0, problem.graph.size - 1])
    return problem


def on_chain(problem):
    assert chains.has_chain(problem)
    return fates(exact.solve(problem, TIMES))


def on_recurrent_chain(problem):
    assert chains.has_recurrent_chain(problem)
    return closely(vars(abundance.solve(problem, Options())), ["abundance_c"])


def with_some_symmetry(problem):
    if not problem.aspirations:
        return problem
    return replace(
        problem, aspirations=dict(enumerate(problem.aspirations.levels[[0, 1, 1, 2, 2]]))
    )


def on_lumped_states(problem):
    space = lumped_states(problem.graph.size, symmetries_of(problem))
    assert len(space.members) < 2**problem.graph.size
    return answer_by(states.Attempt(lambda side: Listed(side, space), Elimination), problem)


def on_hypercube(problem):
    with ThreadPoolExecutor(1) as pool:
        attempt = states.Attempt(lambda side: Hypercube(side, Threads(pool, 1)), Iteration)
        return answer_by(attempt, problem)


FIXATION = {"truth": reference.fixation, "always": {"mutation": 0.0}}
FIXATION["varies"] = {"rule": COPYING_RULES}
LONG_RUN = {"truth": reference.long_run, "always": {"mutation": 0.1, "mutants": 1, "start": None}}
NINE_NODES = [weighted_graph(9, seed=3, extra_edges=14)]

ROUTES = [
    Route(chains.SUPPORT, ["cycle:6", "complete:5"], on_chain, adapt=as_one_arc, **FIXATION),
    Route(chains.RECURRENT, ["complete:5"], on_recurrent_chain, **LONG_RUN),
    Route(states.LUMPING, ["star:5"], on_lumped_states, adapt=with_some_symmetry, **FIXATION),
    Route(states.LUMPING, ["star:5"], on_lumped_states, adapt=with_some_symmetry, **LONG_RUN),
    Route(
        states.HYPERCUBE,
        NINE_NODES,
        on_hypercube,
        always={"mutation": 0.0, "delta": 0.1},
        truth=reference.fixation,
        varies=FIXATION["varies"],
    ),
]
