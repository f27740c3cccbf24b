"""Each kernel is named outright, so a route reaches it whatever the graph would have chosen.

The routes make a few hundred comparisons, which share the false-alarm rate of one assertion.
"""

from dataclasses import replace
from functools import partial

import networkx as nx
import pytest
from oracle import FALSE_ALARM, weighted_graph
from scipy import stats

from aspiration.methods.options import Options
from aspiration.methods.simulate.driver import point_seed
from aspiration.methods.simulate.fixation import CHAIN, EDGES, HUBS, Kernel
from aspiration.methods.simulate.fixation.campaign import Campaign
from aspiration.model.problem import PARAMETERS
from aspiration.model.rules import ASPIRATION, BIRTH_DEATH, PAIRWISE
from conformance import Route, reference
from conformance.cases import AT_OWN_RATE, CONFORMIST
from conformance.routes_engine import ENGINE

TAIL = FALSE_ALARM / 1000 / 2
IRREGULAR = nx.house_graph()


def answer(kernel, problem, **effort):
    found, seed = {}, point_seed(0, problem)
    for side, invasion in (("c", problem), ("d", problem.swapped())):
        campaign = Campaign(invasion, Options(threads=1, **effort), seed, side, kernel)
        estimate = campaign.estimate({})[0]
        limit = stats.t.isf(TAIL, estimate["runs"] - 1)
        for name in {"rho", "absorption_time", "fixation_time"} & estimate.keys():
            stderr = estimate[f"stderr_{name}".removesuffix("_rho")]
            found[f"{name}_{side}"] = pytest.approx(estimate[name], abs=limit * stderr)
    return found


def by_runs(kernel, runs=40_000):
    return partial(answer, kernel, runs=runs, times=True)


def by_splitting(kernel):
    return partial(answer, kernel, estimator="split", runs=256)


ENGINE_RULES = {"rule": [ASPIRATION, BIRTH_DEATH, PAIRWISE, CONFORMIST, AT_OWN_RATE]}
# The kernel cannot tell how a payoff became a probability, which routes_engine.py covers.
ENGINE_SETTING = {
    name: PARAMETERS[name].default
    for name in ("mutation", "habituation", "schedule", "aspirations", "aggregation", "fitness")
}
ONE_RULE = {"rule": ASPIRATION, "aggregation": EDGES.values["aggregation"][1]}

ROUTES = [
    Route(CHAIN, ["complete:5"], by_runs(Kernel.CHAIN, 200_000), reference.fixation),
    Route(
        EDGES,
        ["circulant:6:1,3", IRREGULAR, weighted_graph(5, seed=5)],
        by_runs(Kernel.EDGES),
        reference.fixation,
    ),
    Route(HUBS, [IRREGULAR], by_runs(Kernel.HUBS), reference.fixation),
    Route(
        replace(ENGINE, values=ENGINE.values | {"mutants": None, "start": None}),
        [IRREGULAR],
        by_runs(Kernel.ENGINE, 100_000),
        reference.fixation,
        always=ENGINE_SETTING,
        varies=ENGINE_RULES,
    ),
    Route(CHAIN, ["complete:5"], by_splitting(Kernel.CHAIN), reference.fixation, always=ONE_RULE),
    Route(EDGES, [IRREGULAR], by_splitting(Kernel.EDGES), reference.fixation, always=ONE_RULE),
]
