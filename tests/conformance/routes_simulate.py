"""Each kernel is named outright, so a route reaches it whatever the graph would have chosen.

A route makes up to a few thousand comparisons, which share the false-alarm rate of one assertion.
"""

from functools import partial

import numpy as np
from oracle import FALSE_ALARM, weighted_graph
from scipy import stats

from aspiration.methods.options import Options
from aspiration.methods.simulate import estimators, invasions, kernels
from aspiration.methods.simulate.campaign import Campaign
from aspiration.methods.simulate.driver import point_seed
from aspiration.methods.simulate.kernels import Kernel
from aspiration.methods.simulate.stepwise import population_of, run_stepwise
from aspiration.methods.simulate.tallies import Tally
from aspiration.methods.simulate.times import mean_times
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
    return invasions.estimate(campaign, {})[0]


def runs_agree(kernel, problem):
    assert_agrees(estimate(kernel, problem, runs=RUNS, times=True), problem)


def splitting_agrees(problem):
    assert_agrees(estimate(kernels.kernel_for(problem), problem, estimator="split"), problem)


def stepwise_agrees(problem):
    tally = Tally.empty()
    run_stepwise(population_of(problem), np.uint64(point_seed(0, problem)), RUNS, tally)
    assert_agrees({**estimators.by_counting(tally).side, **mean_times(tally, 0, "C")[0]}, problem)


ROUTES = [
    Route(kernels.CHAIN, ["complete:5"], partial(runs_agree, Kernel.CHAIN)),
    Route(kernels.EDGES, SMALL_GRAPHS, partial(runs_agree, Kernel.EDGES)),
    Route(kernels.HUBS, SMALL_GRAPHS[1:], partial(runs_agree, Kernel.HUBS)),
    Route(kernels.SPLITTING, ["complete:5", SMALL_GRAPHS[2]], splitting_agrees),
    Route(kernels.STEPWISE, SMALL_GRAPHS[2:], stepwise_agrees),
]
