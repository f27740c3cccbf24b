from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import networkx as nx
import pytest
from oracle import weighted_graph

from aspiration.methods import exact
from aspiration.methods.exact import abundance, invasions, states, stationary
from aspiration.methods.exact.elimination import Elimination
from aspiration.methods.exact.hypercube import Hypercube
from aspiration.methods.exact.iteration import Iteration
from aspiration.methods.exact.single import Threads
from aspiration.methods.exact.spaces import lumped_states, symmetries_of
from aspiration.methods.exact.systems import Listed
from aspiration.methods.options import Options
from aspiration.methods.support import ANY, Support
from aspiration.methods.tuned import chains
from aspiration.methods.tuned.copying import COPYING_RULES
from aspiration.model.rules import PURE_ASPIRATION
from conformance import Route, reference
from conformance.cases import AT_OWN_RATE, CONFORMIST, GAMES

EVERYTHING = Options(times=True, distribution=True)
FATES = [f"{name}_{side}" for name in ("rho", "absorption_time", "fixation_time") for side in "cd"]
LONG_RUN = ["abundance_c", "variance", "distribution"]


def closely(values, names):
    return {name: pytest.approx(values[name], rel=1e-9, abs=0) for name in names}


def has_long_run(problem):
    return problem.mutation or problem.rule == PURE_ASPIRATION


def as_users_ask(problem):
    if has_long_run(problem):
        return closely(vars(abundance.solve(problem, EVERYTHING)), LONG_RUN)
    return closely(vars(exact.solve(problem, EVERYTHING)), FATES)


def by_attempt(attempt, problem):
    if not has_long_run(problem):
        return closely(vars(invasions.solve_by(attempt, problem, EVERYTHING)[0]), FATES)
    found = stationary.routes_of(attempt, problem, Options())[0]()
    return closely({"abundance_c": found.mean.value, "variance": found.variance}, LONG_RUN[:2])


def as_one_arc(problem):
    if problem.graph.is_cycle and problem.mutants > 1:
        return replace(problem, start=[0, problem.graph.size - 1])
    return problem


def on_tuned_chain(problem):
    assert chains.has_chain(problem) or chains.has_recurrent_chain(problem)
    return as_users_ask(problem)


def by_count(problem):
    assert states.by_count(problem) is not None
    return as_users_ask(problem)


def with_some_symmetry(problem):
    """Only the two sides of the house keep equal levels."""
    if not problem.aspirations:
        return problem
    levels = problem.aspirations.levels[[0, 0, 1, 1, 2]]
    return replace(problem, aspirations=dict(enumerate(levels)))


def on_lumped_states(problem):
    space = lumped_states(problem.graph.size, symmetries_of(problem))
    assert len(space.members) < 2**problem.graph.size
    return by_attempt(states.Attempt(Listed(problem, space), Elimination), problem)


def on_hypercube(problem):
    with ThreadPoolExecutor(1) as pool:
        return by_attempt(states.Attempt(Hypercube(problem, Threads(pool, 1)), Iteration), problem)


def for_both_questions(support, graphs, answer, always=None, **rest):
    """Fixation under the rules by which every run ends, and the long run under all."""
    rules = [*COPYING_RULES]
    if support.values["rule"] is ANY:
        rules += [CONFORMIST, AT_OWN_RATE] if "nodes" in support.values else [CONFORMIST]
    fixation = (always or {}) | {"mutation": 0.0}
    long_run = (always or {}) | {"mutation": 0.1, "mutants": 1, "start": None}
    return [
        Route(support, graphs, answer, reference.fixation, fixation, {"rule": rules}, **rest),
        Route(support, graphs, answer, reference.long_run, long_run, **rest),
    ]


# These two have no Support of their own, since they take whatever the engine takes.
_ALIKE = [
    "rule",
    "aggregation",
    "fitness",
    "mutants",
    "start",
    "mutation",
    "schedule",
    "parameters",
]
_UNLIKE = ["aspirations", "replacement", "nodes"]
COUNTS = Support("the count's chain", dict.fromkeys(_ALIKE, ANY), tuple(GAMES))
ALL_STATES = Support("all states", dict.fromkeys(_ALIKE + _UNLIKE, ANY), tuple(GAMES))
HOUSE, NINE_NODES = nx.house_graph(), weighted_graph(9, seed=3, extra_edges=14)

ROUTES = [
    Route(
        chains.SUPPORT,
        ["cycle:6", "complete:5"],
        on_tuned_chain,
        reference.fixation,
        adapt=as_one_arc,
    ),
    Route(chains.RECURRENT, ["complete:5"], on_tuned_chain, reference.long_run, {"mutation": 0.1}),
    *for_both_questions(COUNTS, ["complete:5"], by_count),
    *for_both_questions(ALL_STATES, [HOUSE], as_users_ask),
    *for_both_questions(states.LUMPING, [HOUSE], on_lumped_states, adapt=with_some_symmetry),
    *for_both_questions(states.HYPERCUBE, [NINE_NODES], on_hypercube, {"delta": 0.1}),
]
