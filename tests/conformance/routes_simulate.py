"""Each kernel is named outright, so a route reaches it whatever the graph would have chosen.

A route makes up to a few thousand comparisons, which share the false-alarm rate of one assertion.
"""

from functools import partial

from oracle import FALSE_ALARM, weighted_graph
from scipy import stats

from aspiration.methods.options import Options
from aspiration.methods.simulate import fixation as kernels
from aspiration.methods.simulate.driver import point_seed
from aspiration.methods.simulate.fixation import Kernel
from aspiration.methods.simulate.fixation.campaign import Campaign
from conformance import Route, reference

RUNS = 10_000
TAIL = FALSE_ALARM / 1000 / 2
SMALL_GRAPHS = ["circulant:6:1,3", "barabasi-albert:6,2", weighted_graph(5, seed=5)]


def assert_agrees(side, problem):
    truth = reference.fixation(problem)
    limit = stats.t.isf(TAIL, side["runs"] - 1)
    assert abs(side["rho"] - truth["rho_c"]) < limit * side["stderr"]
    for time in {"absorption_time", "fixation_time"} & side.keys():
        assert abs(side[time] - truth[f"{time}_c"]) < limit * side[f"stderr_{time}"], time


def estimate(kernel, problem, **options):
    campaign = Campaign(problem, Options(threads=1, **options), point_seed(0, problem), "C", kernel)
    return campaign.estimate({})[0]


def runs_agree(kernel, problem):
    assert_agrees(estimate(kernel, problem, runs=RUNS, times=True), problem)


def splitting_agrees(kernel, problem):
    assert_agrees(estimate(kernel, problem, estimator="split"), problem)


ROUTES = [
    Route(kernels.CHAIN, ["complete:5"], partial(runs_agree, Kernel.CHAIN)),
    Route(kernels.EDGES, SMALL_GRAPHS, partial(runs_agree, Kernel.EDGES)),
    Route(kernels.HUBS, SMALL_GRAPHS[1:2], partial(runs_agree, Kernel.HUBS)),
    Route(kernels.CHAIN, ["complete:5"], partial(splitting_agrees, Kernel.CHAIN)),
    Route(kernels.EDGES, SMALL_GRAPHS[2:], partial(splitting_agrees, Kernel.EDGES)),
]
