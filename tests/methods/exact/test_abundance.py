"""Abundance on all states."""

import contextlib

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracle import (
    RULES,
    Model,
    payoffs,
    rules,
    seeded,
    weighted_graph,
    weighted_graphs,
)

from aspiration import Game, InputError, SolverError, abundance, fixation
from aspiration.methods.exact import states, stationary
from aspiration.methods.exact.abundance import solve
from aspiration.methods.options import Options
from aspiration.model.problem import Problem
from aspiration.networks.specs import load_graph

GAME = Game(4, -0.5, 3, 1)
WHOLE = Options(threads=1, distribution=True)


def exactly(graph, game, delta, **model):
    return abundance(graph, game, delta, method="exact", **model)


@pytest.fixture
def only_iteration(monkeypatch):
    monkeypatch.setattr(states, "_QUICK_LEVEL", 0)
    monkeypatch.setattr(states, "_LARGEST_LEVEL", 0)
    monkeypatch.setattr(states, "_USEFUL_ORDER", np.inf)


@seeded
@given(weighted_graphs, payoffs, rules, st.sampled_from([1e-3, 0.1, 1]))
def test_against_brute_force(graph, game, rule, u):
    expected = Model(graph, game, 0.4, rule, 0.5, 1, mutation=u).abundance()
    problem = Problem(load_graph(graph), Game(*game), 0.4, 0.5, 1, rule, mutation=u)
    answer = solve(problem, WHOLE)
    for name, value in expected.items():
        assert getattr(answer, name) == pytest.approx(value, rel=1e-9, abs=1e-15), name
    assert answer.notes == ()


@pytest.mark.parametrize("size", [6, 13])
@pytest.mark.parametrize("rule", RULES)
def test_the_limit_of_rare_mutation(rule, size):
    """A mutant arises where the target falls: uniformly, or where offspring land most often."""
    graph = weighted_graph(size, seed=4, extra_edges=size)
    w = nx.to_numpy_array(graph)
    arises = (w / w.sum(axis=1)).sum(axis=1) if rule == "birth-death" else np.ones(size)
    nodes = fixation(graph, GAME, 0.2, rule=rule, by_node=True).by_node
    rho_c, rho_d = arises @ [(node.rho_c, node.rho_d) for node in nodes]
    limit = rho_c / (rho_c + rho_d)
    gaps = [
        exactly(graph, GAME, 0.2, rule=rule, mutation=u).abundance_c - limit
        for u in (1e-5, 1e-6, 1e-14)
    ]
    assert gaps[0] / gaps[1] == pytest.approx(10, rel=0.02)
    assert abs(gaps[2]) < 1e-9


def hidden_complete_graph(size):
    """Equal weights other than 1 hide it from the chain, and change nothing under these rules."""
    graph = nx.complete_graph(size)
    nx.set_edge_attributes(graph, 2.0, "weight")
    return graph


@pytest.mark.parametrize(
    ("game", "delta", "rule", "u"),
    [
        (GAME.payoffs, 0.1, "aspiration", 1e-6),
        (GAME.payoffs, 0.1, "birth-death", 1e-200),
        (GAME.payoffs, 0.5, "death-birth", 0.5),
        ((0, 5, 5, 1), 10, "pure-aspiration", 0),  # all C and all D are never seen
        ((5, 0, 0, 4.9), 10, "pure-aspiration", 0),  # two deep basins
        ((5, 0, 0, 4.9), 10, "pairwise", 1e-6),
        ((0, 4, 5, 0), 5, "pairwise", 1e-12),  # coexistence, with long waits that are seldom met
        ((0, 0, 5, 5), 3, "pairwise", 1e-40),  # a share of 5e-41
    ],
)
@pytest.mark.usefixtures("only_iteration")
def test_every_route_keeps_its_bound_and_one_is_accurate(game, delta, rule, u):
    chain = Problem(load_graph("complete:10"), Game(*game), delta, rule=rule, mutation=u)
    expected = solve(chain, WHOLE)
    problem = Problem(
        load_graph(hidden_complete_graph(10)), Game(*game), delta, rule=rule, mutation=u
    )
    answers = []
    with states.attempts(problem, Options(threads=1)) as ways:
        for route in stationary.routes_of(next(ways), problem, WHOLE):
            with contextlib.suppress(SolverError):
                answers.append(route())
    for answer in answers:
        share, error = answer.mean
        assert share == pytest.approx(expected.abundance_c, abs=error + 1e-13 * share)
        spread = [answer.variance, *answer.distribution]
        tolerance = answer.spread_error + 1e-13
        assert spread == pytest.approx([expected.variance, *expected.distribution], abs=tolerance)
    assert any(answer.is_accurate for answer in answers)


@pytest.mark.usefixtures("only_iteration")
def test_three_deep_basins_are_refused_rather_than_guessed():
    with pytest.raises(SolverError, match="choose a smaller delta"):
        exactly(hidden_complete_graph(10), Game(0, 4, 5, 0), 30, rule="pairwise", mutation=1e-100)


def test_lumped_states_match_the_chain():
    lumped = exactly(hidden_complete_graph(18), GAME, 0.3, mutation=1e-6)
    chain = exactly("complete:18", GAME, 0.3, mutation=1e-6)
    assert lumped.abundance_c == pytest.approx(chain.abundance_c, rel=1e-9)


def test_threads_change_no_digit():
    one, two = (
        exactly("barabasi-albert:13,3", GAME, 0.3, mutation=0.01, threads=n) for n in (1, 2)
    )
    assert one == two


def test_a_share_below_a_floats_range_says_so():
    answer = exactly("complete:5", Game(-50, -50, 50, 50), 0.1, rule="pure-aspiration")
    assert answer.abundance_c == pytest.approx(1 / (1 + np.exp(5)), rel=1e-12)
    answer = exactly("complete:5", Game(-50, -50, 50, 50), 20, rule="pure-aspiration")
    assert (answer.abundance_c, answer.notes) == (
        0,
        ("The abundance is too small for a float and reads 0.",),
    )


def by_degree(node, neighbours, delta):
    """Leaves switch at random, in favour of C. The others do as `delta` says."""
    if node.degree == 1:
        return 0.1 if node.is_c else 0.3
    return 0.0 if delta == 0 else 1.0 * (not node.is_c)


@pytest.mark.parametrize("graph", ["star:6", "star:13"])
def test_a_users_rule_whose_states_are_not_all_recurrent(graph):
    N = load_graph(graph).size
    answer = exactly(graph, GAME, 1, rule=by_degree)  # the hub turns C for good
    assert answer.abundance_c == pytest.approx((1 + 0.75 * (N - 1)) / N, rel=1e-9)
    with pytest.raises(InputError, match="any of 2 sets of states that it never leaves"):
        exactly(graph, GAME, 0, rule=by_degree)  # the hub keeps its first strategy
    answer = exactly(graph, GAME, 0, rule=by_degree, mutation=0.2)
    leaf = (0.8 * 0.3 + 0.1) / (0.8 * 0.4 + 0.2)
    assert answer.abundance_c == pytest.approx((0.5 + leaf * (N - 1)) / N, rel=1e-9)


def test_a_users_rule_that_freezes_in_one_mixed_state():
    answer = exactly(
        "star:5", GAME, 1, rule=lambda node, _, delta: 1.0 * (node.is_c == (node.degree == 1))
    )
    assert answer.abundance_c == 1 / load_graph("star:5").size
    assert "ends in the same state" in answer.notes[0]


def test_limits():
    with pytest.raises(InputError, match="at most 24 nodes"):
        exactly("cycle:40", GAME, 0.1, mutation=0.1)
    with pytest.raises(InputError, match="at least 1e-200"):
        exactly("petersen", GAME, 0.1, mutation=1e-320)
