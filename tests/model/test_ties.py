"""What is equal on paper is equal to a rule. The right values are from exact fractions."""

import math
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from aspiration import Game, InputError, abundance, fixation
from aspiration.methods.engine.building import flip_probabilities
from aspiration.model.problem import Problem
from aspiration.networks.specs import load_graph


def copies_the_richer(node, neighbours, delta):
    richer = 0
    for other in neighbours:
        richer += other.is_c != node.is_c and other.payoff > node.payoff
    return richer / node.degree


def switches_below(node, neighbours, delta):
    return 1.0 if node.payoff < node.aspiration else 0.0


def one_less_the_alike(node, neighbours, delta):
    alike = 0.0
    for other in neighbours:
        alike += (other.is_c == node.is_c) / node.degree
    return 1 - alike


def test_equal_payoffs_are_equal():
    game = Game(1, 0.2, 1.2, 0)
    answer = abundance("torus:3x3", game, 1, rule=copies_the_richer, mutation=0.05, method="exact")
    assert answer.abundance_c == pytest.approx(0.05514803985, rel=1e-9)


def test_a_summed_payoff_meets_its_aspiration():
    choices = {"aggregation": "sum", "alpha_c": 15, "alpha_d": 15, "mutation": 0.01}
    answer = abundance("complete:12", Game(3, 0, 5, 1), 1, rule=switches_below, **choices)
    assert answer.abundance_c == pytest.approx(0.07922810649, rel=1e-9)


@pytest.mark.parametrize("delta", [0, 0.01, 0.3, 1, 7])
@pytest.mark.parametrize(("alpha", "mean"), [("uniform:0,6", 3), ("uniform:0.1,0.2", 0.15)])
def test_a_rule_sees_the_very_mean_of_an_aspiration(delta, alpha, mean):
    for payoff, switches in ((mean, 0), (mean - 1e-9, 1)):
        game, aspirations = Game(*[payoff] * 4), {"alpha_c": alpha, "alpha_d": alpha}
        problem = Problem(load_graph("cycle:4"), game, delta, rule=switches_below, **aspirations)
        assert flip_probabilities(problem, np.eye(4, dtype=bool)).sum() == 4 * switches


def test_rounding_leaves_a_uniform_population_at_rest():
    game = Game(3, 0, 5, 1)
    answer = fixation("complete:7", game, 0.1, rule=one_less_the_alike)
    assert (answer.rho_c, answer.rho_d) == pytest.approx((1 / 7, 1 / 7), rel=1e-12)
    problem = Problem(load_graph("karate"), game, 0.1, rule=one_less_the_alike)
    assert not flip_probabilities(problem, np.repeat([[True], [False]], 34, axis=1)).any()
    with pytest.raises(InputError, match="ask for fixation"):
        abundance("complete:7", game, 0.1, rule=one_less_the_alike)


def by_edges(node, neighbours, R, S, T, P):
    total = 0.0
    for other in neighbours:
        total += other.weight * ((R if other.is_c else S) if node.is_c else T if other.is_c else P)
    return total / node.strength


@pytest.mark.parametrize("is_weighted", [False, True])
@pytest.mark.parametrize("form", ["average", "sum", "own"])
def test_comparisons_agree_with_exact_fractions(form, is_weighted):
    assert sum(ties_compared(form, is_weighted, seed) for seed in range(5)) > 20


def ties_compared(form, is_weighted, seed):
    chance = np.random.default_rng(seed)
    graph = nx.barabasi_albert_graph(60, 2, seed=seed)
    for _, _, edge in graph.edges(data=True):
        edge["tenths"] = int(chance.integers(1, 4)) if is_weighted else 10
        edge["weight"] = edge["tenths"] / 10
    R, S, T, P = payoffs = [Fraction(int(n), 10) for n in chance.choice(7, 4, replace=False) - 3]
    choices = {"game": Game(*map(float, payoffs)), "aggregation": form}
    if form == "own":
        choices = {
            "game": by_edges,
            "parameters": dict(zip("RSTP", map(float, payoffs), strict=True)),
        }
    problem = Problem(load_graph(graph), rule=copies_the_richer, schedule="synchronous", **choices)
    states, ties = chance.random((10, 60)) < 0.5, 0
    for is_c, found in zip(states.tolist(), flip_probabilities(problem, states), strict=True):
        earned = [
            sum(e["tenths"] * [[P, T], [S, R]][is_c[i]][is_c[j]] for j, e in graph[i].items())
            / (10 if form == "sum" else graph.degree(i, "tenths"))
            for i in range(60)
        ]
        leads = [[earned[j] - earned[i] for j in graph[i] if is_c[j] != is_c[i]] for i in range(60)]
        ties += sum(each.count(0) for each in leads)
        expected = [sum(x > 0 for x in leads[i]) / graph.degree(i) for i in range(60)]
        assert found.tolist() == expected
    return ties


def test_a_payoff_of_many_digits_ties_across_degrees_and_with_an_aspiration():
    graph = load_graph("barabasi-albert:60,2")
    states = np.random.default_rng(0).random((10, 60)) < 0.5

    def flips(b, rule):
        choices = {"aggregation": "sum", "alpha_c": 2 * b, "alpha_d": 2 * b}
        return flip_probabilities(Problem(graph, Game(b, 0, b, 0), rule=rule, **choices), states)

    for b in np.random.default_rng(1).random(10):
        for rule in (copies_the_richer, switches_below):
            assert (flips(b, rule) == flips(1, rule)).all()


def test_a_hubs_long_sum_ties_with_a_leafs_payoff():
    graph = nx.star_graph(5000)
    nx.set_edge_attributes(graph, 0.1, "weight")
    is_c = np.arange(5001) % 10 == 0  # the hub earns a tenth of R, and so does each D
    problem = Problem(load_graph(graph), Game(7, 0, 0.7, 0), rule=copies_the_richer)
    assert not flip_probabilities(problem, is_c[None]).any()


def test_a_probability_that_selection_makes_tiny_is_no_residue():
    def fermi(node, neighbours, delta):
        return 1 / (1 + math.exp(delta * node.payoff))

    problem = Problem(load_graph("cycle:4"), Game(1, 1, 1, 1), 36, rule=fermi)
    flips = flip_probabilities(problem, np.ones((1, 4), dtype=bool))
    assert flips.sum() == pytest.approx(math.exp(-36), rel=1e-9, abs=0)
