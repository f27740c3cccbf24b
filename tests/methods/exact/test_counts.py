"""Complete graphs under any model, where the engine gives the rates at each count of C."""

import numpy as np
import pytest
from conformance.cases import CONFORMIST, GAMES

from aspiration.methods.engine.building import flip_probabilities
from aspiration.methods.engine.counts import flips_by_count
from aspiration.model.problem import Problem
from aspiration.networks.specs import load_graph


@pytest.mark.parametrize("game", GAMES.values())
@pytest.mark.parametrize("rule", ["aspiration", "birth-death", "imitate-best", CONFORMIST])
def test_two_nodes_stand_for_all(rule, game):
    N = 30
    is_c = np.arange(N) < np.arange(N + 1)[:, None]
    problem = Problem(load_graph(f"complete:{N}"), game, 0.3, "uniform:0,2", 1, rule, mutation=0.01)
    for side in (problem, problem.swapped()):
        expected = flip_probabilities(side, is_c)[:, [-1, 0]]
        expected[-1, 0] = expected[0, 1] = 0  # there is no such node
        np.testing.assert_allclose(flips_by_count(side), expected, rtol=1e-12)
        ends = flips_by_count(side, np.array([0, N]))
        np.testing.assert_allclose(ends, expected[[0, N]], rtol=1e-12)
