from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from oracle import (
    RULES,
    brute_force,
    levels,
    payoffs,
    rules,
    seeded,
    weighted_graph,
    weighted_graphs,
)

from aspiration import Game, InputError, SolverError, fixation
from aspiration.methods.exact import iteration
from aspiration.methods.exact.elimination import Elimination
from aspiration.methods.exact.hypercube import Hypercube
from aspiration.methods.exact.single import Threads
from aspiration.methods.exact.spaces import every_state, lumped_states, symmetries_of
from aspiration.methods.exact.systems import Listed
from aspiration.model.distributions import parse_distribution
from aspiration.model.problem import Problem
from aspiration.model.rules import load_rule
from aspiration.networks.specs import load_graph

GAME = (4, -0.5, 3, 1)


def assert_matches_brute_force(graph, game, delta, **model):
    answers = fixation(graph, Game(*game), delta, method="exact", times=True, **model).as_dict()
    expected = brute_force(graph, game, delta, **model)
    assert {name: answers[name] for name in expected} == pytest.approx(expected, rel=1e-9, abs=0)
    without_times = fixation(graph, Game(*game), delta, method="exact", **model)
    assert without_times.rho_d == pytest.approx(expected["rho_d"], rel=1e-9, abs=0)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize(
    ("family", "size", "mutants"),
    [
        (nx.complete_graph, 2, 1),
        (nx.cycle_graph, 3, 2),
        (nx.cycle_graph, 4, 1),
        (nx.cycle_graph, 5, 2),
    ],
)
def test_the_shortest_chains(family, size, rule, mutants):
    alphas = {"alpha_c": "two-point:0,2,0.3", "alpha_d": 1.5}
    assert_matches_brute_force(family(size), GAME, 0.7, rule=rule, mutants=mutants, **alphas)


@seeded
@given(weighted_graphs, payoffs, rules, levels, levels)
def test_weighted_graphs(graph, game, rule, alpha_c, alpha_d):
    assert_matches_brute_force(graph, game, 0.4, rule=rule, alpha_c=alpha_c, alpha_d=alpha_d)


def test_continuous_distributions():
    alphas = {"alpha_c": "uniform:-2,4", "alpha_d": "beta:0.5,2,0,5"}
    assert_matches_brute_force(weighted_graph(4, seed=1), GAME, 1.5, **alphas)


def test_published_values_of_other_software():
    hindersin = fixation("complete:10", Game(1, 1, 0, 0), 0.1, rule="death-birth")
    assert hindersin.rho_c == pytest.approx(0.14207, abs=5e-6)
    egttools = fixation("complete:100", Game(2, -1, 3, 0), 0.01, rule="pairwise")
    assert egttools.rho_c == pytest.approx(0.00574738019689, abs=5e-15)
    rare = fixation("complete:100", Game(2, -1, 3, 0), 0.2, rule="pairwise")
    assert rare.rho_c == pytest.approx(2.57e-10, abs=5e-13)


def problem_on(graph, game, delta, rule):
    alphas = parse_distribution("uniform:0,2"), parse_distribution(1)
    return Problem(load_graph(graph), Game(*game), delta, *alphas, load_rule(rule))


@pytest.mark.parametrize(
    ("game", "delta", "rule"),
    [
        *((GAME, 0.5, rule) for rule in RULES),
        ((0, 0, 5, 5), 3, "pairwise"),  # rho near 1e-60
        ((5, 5, 0, 0), 3, "pairwise"),  # the same for D
        ((3, 1, 4, 0), 3, "aspiration"),
        ((0, 4, 4, 0), 3, "pairwise"),  # coexistence
    ],
)
def test_matrix_free_iteration_keeps_its_error_bound(game, delta, rule):
    problem = problem_on(weighted_graph(10, seed=3, extra_edges=14), game, delta, rule)
    listed = Listed(problem, space := every_state(10))
    with ThreadPoolExecutor(2) as pool:
        cube = Hypercube(problem, Threads(pool, 2))
        np.testing.assert_allclose(cube.waits(), listed.waits()[space.class_of], rtol=1e-12)
        for target in (0, -1, None):
            sources = (cube.waits(), listed.waits()) if target is None else (None, None)
            x, bound = iteration.Iteration(cube).solve(sources[0], target, cube.inner)
            direct, rounding = Elimination(listed).solve(sources[1], target, listed.inner)
            assert np.all(np.abs(x - direct[space.class_of]) <= bound + rounding[space.class_of])
            assert np.all(bound <= 1e-9 * x)


def test_tiny_probabilities_on_all_states_match_the_chain():
    """Equal weights other than 1 hide a cycle from the chain, and change nothing in the model."""
    cycle = nx.cycle_graph(18)
    nx.set_edge_attributes(cycle, 2.0, "weight")
    question = {"game": Game(0, 0, 5, 5), "delta": 1.5, "rule": "pairwise", "times": True}
    lumped, chain = fixation(cycle, **question), fixation("cycle:18", **question)
    assert chain.rho_c < 1e-50
    for name in ("rho_c", "rho_d", "absorption_time_c", "fixation_time_c", "fixation_time_d"):
        assert getattr(lumped, name) == pytest.approx(getattr(chain, name), rel=1e-9, abs=0)


@pytest.mark.parametrize("graph", ["petersen", "star:9", "torus:3x3", "ladder:10"])
def test_lumping_changes_nothing(graph):
    problem = problem_on(graph, GAME, 0.5, "aspiration")
    whole = every_state(problem.graph.size)
    lumped = lumped_states(problem.graph.size, symmetries_of(problem))
    assert len(lumped.members) < len(whole.members) / 3
    assert lumped.sizes.sum() == len(whole.members)
    x, _ = iteration.Iteration(Listed(problem, lumped)).solve(None, -1, slice(1, -1))
    expected, _ = Elimination(Listed(problem, whole)).solve(None, -1, slice(1, -1))
    np.testing.assert_allclose(x[lumped.class_of], expected[whole.class_of], rtol=1e-9)


def test_symmetries_keep_weights_and_personal_aspirations():
    square = nx.cycle_graph(4)
    square[0][1]["weight"] = 2
    assert symmetries_of(Problem(load_graph(square))).order == 2
    table = {0: (1, 1), 1: (1, 2), 2: (1, 2), 3: (1, 1), 4: (1, 1), 5: (1, 1)}
    assert symmetries_of(Problem(load_graph("complete:6"), aspirations=table)).order == 2 * 24


def test_threads_change_no_digit():
    one, two = (fixation("barabasi-albert:14,3", Game(*GAME), 0.3, threads=n) for n in (1, 2))
    assert one == two


def test_a_stalled_iteration_falls_back_or_fails(monkeypatch):
    expected = fixation("ladder:14", Game(*GAME), 0.3)
    monkeypatch.setattr(Hypercube, "single_precision", lambda _: None)
    monkeypatch.setattr(iteration.Iteration, "_correction", lambda _, x, *rest, **named: 0 * x)
    with pytest.raises(SolverError, match="did not reach a relative accuracy"):
        fixation("ladder:16", Game(*GAME), 0.3)
    monkeypatch.setattr("aspiration.methods.exact.states._USEFUL_ORDER", 4)  # a quick elimination
    monkeypatch.setattr("aspiration.methods.exact.states._QUICK_LEVEL", 10)
    assert fixation("ladder:14", Game(*GAME), 0.3).rho_c == pytest.approx(expected.rho_c, rel=1e-9)


def test_limits():
    for graph in ("regular:26,3", "star:40"):
        with pytest.raises(InputError, match="at most 24 nodes"):
            fixation(graph, Game(*GAME), 0.1, method="exact")
    with pytest.raises(InputError, match="underflow"):
        fixation("petersen", Game(*GAME), 200, rule="pairwise")
    with pytest.raises(InputError, match=r"needs delta <= 44\.4"):
        fixation(
            "petersen", Game(*GAME), 50, rule="imitation", fitness="exponential", aggregation="sum"
        )
    with pytest.raises(SolverError, match="below 1e-280"):
        fixation("petersen", Game(0, 0, 5, 5), 50, rule="pairwise")


@pytest.mark.parametrize(("size", "threads"), [(9, 1), (9, 8), (13, 3), (17, 2)])
def test_a_correction_in_single_precision_removes_most_of_the_residual(size, threads):
    """Were it wrong, double precision would take over, and only the speed would tell."""
    problem = problem_on(weighted_graph(size, seed=3, extra_edges=size), GAME, 0.05, "aspiration")
    with ThreadPoolExecutor(threads) as pool:
        cube = Hypercube(problem, Threads(pool, threads))
        x = cube.neutral()
        residual = cube.residual(x, None)
        x += cube.single_precision()(x, residual, 0, lambda: None)
        assert np.linalg.norm(cube.residual(x, None)) < 1e-3 * np.linalg.norm(residual)
