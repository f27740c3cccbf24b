import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracle import (
    brute_force,
    levels,
    payoffs,
    rules,
    seeded,
    weighted_graphs,
)

from aspiration import Game, InputError, SolverError, fixation, threshold
from aspiration.methods import weak
from aspiration.methods.options import Options
from aspiration.methods.weak import thresholds
from aspiration.model.problem import Problem
from aspiration.networks.graphs import Graph


@seeded
@given(weighted_graphs, payoffs, rules, levels, levels)
def test_slope_is_the_derivative_of_the_chain(graph, game, rule, alpha_c, alpha_d):
    model = {"rule": rule, "alpha_c": alpha_c, "alpha_d": alpha_d}
    result, h = fixation(graph, Game(*game), 0, method="weak", **model), 1e-5
    above, below = (brute_force(graph, game, delta, **model) for delta in (h, -h))
    for side in "cd":
        derivative = (above[f"rho_{side}"] - below[f"rho_{side}"]) / (2 * h)
        # A central difference errs by about h^2 times the third derivative, plus rounding / h.
        assert getattr(result, f"slope_{side}") == pytest.approx(derivative, abs=1e-7)


@pytest.mark.parametrize("spec", ["cycle:100000", "complete:100000"])
def test_slopes_of_long_chains(spec):
    game, delta = Game(4, -0.5, 3, 1), 1e-9
    weak, exact = (fixation(spec, game, delta, alpha_d=1, method=m) for m in ("weak", "exact"))
    # The second order is of relative size N delta.
    assert weak.slope_c == pytest.approx((exact.rho_c - 1e-5) / delta, rel=1e-3)


def test_known_thresholds():
    assert threshold("karate").critical_ratio == pytest.approx(15.297867, abs=5e-7)
    death_birth = {"karate": 7.767862, "cycle:10": 8 / 3, "petersen": 6}
    for graph, ratio in death_birth.items():
        assert threshold(graph, rule="death-birth").critical_ratio == pytest.approx(ratio, abs=5e-7)
    N, k = 100, 10
    result = threshold(f"regular:{N},{k}")
    assert result.critical_ratio == pytest.approx((3 * N - 5) / (2 * N / k - 5))
    assert result.sigma == pytest.approx((3 * N * k + 2 * N - 10 * k) / (3 * N * k - 2 * N))


@pytest.mark.parametrize(
    ("graph", "model", "favoured"),
    [
        ("cycle:8", {}, "above"),
        ("cycle:8", {"alpha_d": 9, "cost": 2}, "above"),
        ("complete:6", {}, "below"),
        ("complete:6", {"alpha_d": 8}, "below"),
        ("star:7", {}, "below"),
        ("star:7", {"rule": "death-birth"}, "never"),
        ("circulant:10:1,2", {}, "never"),  # k = 2N/5
        ("circulant:10:1,2", {"alpha_d": 4}, "always"),
        ("complete:2", {"rule": "death-birth"}, "never"),
    ],
)
def test_the_favoured_side_agrees_with_exact_solves(graph, model, favoured):
    result = threshold(graph, **model)
    assert result.favoured == favoured
    assert (result.critical_ratio is None) == (favoured in ("always", "never"))
    cost, rest = model.get("cost", 1), {key: model[key] for key in model.keys() - {"cost"}}
    for offset, side in ((-0.5, "below"), (0.5, "above")):
        game = Game.donation(cost * ((result.critical_ratio or 3) + offset), cost)
        exact = fixation(graph, game, 1e-5, **rest)
        assert (exact.rho_c > exact.rho_d + 1e-12) == (favoured in (side, "always"))


@seeded
@given(weighted_graphs, rules, st.floats(-3, 3), st.floats(-3, 3))
def test_sigma_is_the_boundary_for_any_game(graph, rule, R, S):
    sigma = threshold(graph, rule=rule).sigma
    game = Game(R, S, T=(sigma or 0) * R + S, P=0)
    result = fixation(graph, game, 0, rule=rule, method="weak")
    assert result.slope_c == pytest.approx(result.slope_d, abs=1e-9)


def test_a_first_order_value_that_is_no_probability_is_left_out():
    result = fixation("complete:100", Game.donation(2, 1), 0.5, method="weak")
    assert np.isnan(result.rho_c)
    assert result.slope_c < 0
    assert "too large" in result.notes[0]


def test_limits():
    with pytest.raises(InputError, match="at most 300 nodes"):
        fixation("torus:20x20", Game(1, 0, 0, 1), 0.01, method="weak")
    with pytest.raises(InputError, match=r"at most 6000 nodes.*use --method simulate"):
        threshold("star:7000", method="weak")
    nearly_split = nx.barbell_graph(3, 0)
    nearly_split[2][3]["weight"] = 1e-12
    with pytest.raises(SolverError, match="close to disconnected"):
        threshold(nearly_split)


def test_past_its_reach_the_slope_of_an_additive_game_is_sampled():
    result = fixation("star:6001", Game.donation(3, 1), 0, method="weak", precision=0.1)
    assert result.stderr_slope_c > 0
    assert "sampled" in result.notes[0]


def unlisted(degree, size=10**7):
    def fail():
        pytest.fail("the edges were listed")

    return Graph("unlisted", "unlisted", size, size, degree, fail)


@pytest.mark.parametrize("choices", [{}, {"mutation": 0.1}, {"start": 0, "aggregation": "sum"}])
def test_a_large_graph_is_refused_before_its_edges_are_listed(choices):
    problem = Problem(unlisted(None, 4 * 10**6), **choices)
    with pytest.raises(InputError, match="at most 6000 nodes"):
        thresholds.check(problem, Options())


@pytest.mark.parametrize(
    ("degree", "choices"),
    [
        (4, {}),
        (4, {"aggregation": "sum", "mutants": 7}),
        (4, {"start": 5}),
        (2, {"mutation": 0.1}),
        (10**7 - 1, {"start": "1,2"}),
        (None, {"rule": "pure-aspiration"}),
    ],
)
def test_closed_forms_list_no_edges(degree, choices):
    problem = Problem(unlisted(degree), Game.donation(3, 1), **choices)
    assert not thresholds.needs_sampling(problem)
    assert thresholds.solve(problem, Options()).sigma > 0
    if not choices.keys() & {"mutation", "rule"}:
        assert weak.solve(problem, Options()).slope_c < 0
