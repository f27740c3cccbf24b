from dataclasses import replace

import pytest
from oracle import weighted_graph
from scipy import stats

from aspiration import Game
from aspiration.methods.options import Options
from aspiration.methods.simulate.threshold import SUPPORT, sampled_slope
from conformance import Route, reference

Z_LIMIT = stats.norm.isf(1e-4 / 2 / 400)  # a false alarm in 10^4, over all combinations


def slopes_agree(problem):
    problem = replace(problem, game=Game(2.5, -0.5, 3.25, 0.25))
    slope, stderr, _ = sampled_slope(problem, Options(precision=0.002))
    truth = reference.slope(lambda each: reference.fixation(each)["rho_c"], problem)
    assert slope == pytest.approx(truth, abs=Z_LIMIT * stderr + 1e-8)


ROUTES = [Route(SUPPORT, [weighted_graph(5, seed=3, extra_edges=2), "path:4"], slopes_agree)]
