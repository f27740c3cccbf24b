from dataclasses import replace

import pytest
from oracle import weighted_graph
from scipy import stats

from aspiration import Game
from aspiration.methods.options import Options
from aspiration.methods.simulate.threshold import SUPPORT, sampled_slope
from conformance import Route, reference

Z_LIMIT = stats.norm.isf(1e-4 / 2 / 30)  # a false alarm in 10^4, over at most 30 cases


def answer(problem):
    slope, stderr, _ = sampled_slope(problem, Options(precision=0.002))
    return {"slope": pytest.approx(slope, abs=Z_LIMIT * stderr)}


def truth(problem):
    return {"slope": reference.slope(lambda at: reference.fixation(at)["rho_c"], problem)}


ROUTES = [
    Route(
        SUPPORT,
        [weighted_graph(5, seed=3, extra_edges=2), "path:5"],
        answer,
        truth,
        adapt=lambda problem: replace(problem, game=Game(2.5, -0.5, 3.25, 0.25)),  # additive
        blind_to=("delta", "fitness"),  # both fitness maps are 1 + delta * payoff at first order
    )
]
