"""Over many seeds, each estimator's z-scores against the exact value have mean 0 and spread 1."""

import numpy as np
import pytest
from oracle import FALSE_ALARM, Z_LIMIT, weighted_graph
from scipy import stats

from aspiration import Game, fixation
from aspiration.networks.specs import load_graph

GRAPHS = {"chain": "cycle:6", "regular": "circulant:6:1,3", "weighted": weighted_graph(6, seed=7)}
GRAPHS["engine"] = GRAPHS["weighted"]
AMOUNTS = {
    "count": ("count", 150, {"runs": 4000}),
    "drift": ("drift", 150, {"runs": 4000}),
    "precision": ("drift", 60, {"precision": 0.02}),
    "split": ("split", 40, {}),
}
# The drift is the one estimator for which the engine's kernel has sums of its own.
CASES = [(kind, name) for kind in GRAPHS for name in AMOUNTS if kind != "engine" or name == "drift"]


@pytest.mark.parametrize("delta", [0.001, 0.8])
@pytest.mark.parametrize(("kind", "name"), CASES)
def test_z_scores_are_standard(kind, delta, name, monkeypatch):
    monkeypatch.setattr("aspiration.methods.simulate.fixation._MOST_EDGES_BESIDE_A_CHAIN", 0)
    if kind == "engine":
        monkeypatch.setattr("aspiration.methods.support.Support.covers", lambda *_: False)
    estimator, seeds, amount = AMOUNTS[name]
    question = {"graph": load_graph(GRAPHS[kind]), "game": Game(4, -0.5, 3, 1), "delta": delta}
    question |= {"alpha_c": 1.5, "alpha_d": 3}
    exact, scores, covered = fixation(**question).as_dict(), [], 0
    for seed in range(seeds):
        result = fixation(
            **question, method="simulate", estimator=estimator, seed=seed, threads=1, **amount
        ).as_dict()
        for side in "cd":
            assert result[f"estimator_{side}"] == estimator
            score = (result[f"rho_{side}"] - exact[f"rho_{side}"]) / result[f"stderr_{side}"]
            if estimator == "split":  # few replicates: the score follows Student's t
                score = stats.norm.ppf(stats.t.cdf(score, result[f"runs_{side}"] - 1))
            scores.append(score)
            covered += result[f"low_{side}"] <= exact[f"rho_{side}"] <= result[f"high_{side}"]
    n = len(scores)
    assert abs(np.mean(scores)) < Z_LIMIT / np.sqrt(n)
    low, high = stats.chi2.ppf([FALSE_ALARM / 2, 1 - FALSE_ALARM / 2], n - 1) / (n - 1)
    assert low < np.var(scores, ddof=1) < high
    assert covered >= stats.binom.ppf(FALSE_ALARM, n, 0.95)
