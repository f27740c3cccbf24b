"""Errors on large graphs: they cover where a hub decides, and are no wider than needed elsewhere.

tests/long_run_coverage.py has the wider study.
"""

import math

import long_run_coverage as study
import lumped
import numpy as np
import pytest
from long_run_coverage import Case
from oracle import FALSE_ALARM, Z_LIMIT
from scipy import stats

from aspiration import Game, trajectory


def assert_covers(errors, fewest):
    table = study.summary(errors)
    assert (table["given"] >= fewest).all(), table
    assert (table["missed"] <= table["allowed"]).all(), table
    return table


def test_a_path_on_a_star_whose_hub_seldom_changes():
    game, model = (3, 0, 5, 1), {"delta": 0.1, "rule": "death-birth"}
    truth = lumped.Chain(lumped.star(1000), game, **model).trajectory((1, 499), 200)[-1]
    for seed in range(40):
        effort = {"steps": 200, "runs": 16, "seed": seed}
        found = trajectory("star:1000", Game(*game), **model, start=range(500), **effort)
        assert found.share_c[-1] == pytest.approx(truth, abs=Z_LIMIT * found.stderr[-1])


def test_a_path_on_a_lattice_has_a_narrow_error():
    question = ("torus:40x40", Game(1, -0.02, 1.02, 0), 1)
    model = {"rule": "pairwise", "aggregation": "sum", "steps": 128_000}
    true_error = trajectory(*question, **model, runs=256, seed=99).stderr[-1] * math.sqrt(256 / 16)
    bars = [trajectory(*question, **model, runs=16, seed=seed).stderr[-1] for seed in range(9)]
    assert true_error / study.WIDEST < np.median(bars) < true_error * study.WIDEST


@pytest.mark.parametrize(
    "case",
    [
        Case("two hubs", "death-birth", "dilemma", "weak", 0, "hubs"),
        Case("joined stars", "pairwise", "coordination", "summed", 0.003, "hubs"),
        Case("complete", "pairwise", "coexistence", "weak", 0, "few"),
    ],
)
def test_paths_that_one_node_can_decide(case):
    assert_covers(study.trajectory_errors(case, seeds=50, sweeps=3), fewest=50)


def test_an_abundance_that_a_hub_seldom_moves():
    case = Case("star", "pure-aspiration", "coordination", "strong", 0.01)
    assert_covers(study.abundance_errors(case, seeds=30, sweeps=128, runs=8), fewest=20)


@pytest.mark.parametrize(
    ("errors_of", "effort"),
    [
        (study.trajectory_errors, {"sweeps": 3}),
        (study.abundance_errors, {"sweeps": 128, "runs": 32}),
    ],
)
def test_ordinary_errors_are_calibrated(errors_of, effort):
    """For paths and their windows, and for the abundance, its variance and its distribution."""
    case, seeds = Case("complete", "pairwise", "coexistence", "strong", 0.2), 120
    table = assert_covers(errors_of(case, seeds, **effort), fewest=seeds - 2)
    narrowest = math.sqrt(seeds / stats.chi2.isf(FALSE_ALARM, seeds))
    assert table["width"][table["ordinary"]].between(narrowest, study.WIDEST).all(), table
    assert table["ordinary"].sum() >= 3
