"""What must hold on any weighted graph, under any rule, by any deterministic method."""

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracle import levels, payoffs, rules, seeded, weighted_graphs

from aspiration import Game, fixation

DELTA = 0.01
methods = pytest.mark.parametrize("method", ["exact", "weak"])


@methods
@seeded
@given(weighted_graphs, payoffs, rules, levels)
def test_neutral_chance_is_one_over_n(method, graph, game, rule, level):
    result = fixation(graph, Game(*game), 0, rule=rule, alpha_c=level, method=method)
    assert (result.rho_c, result.rho_d) == pytest.approx((1 / len(graph),) * 2, rel=1e-12)


@methods
@seeded
@given(weighted_graphs, payoffs, rules, levels, levels)
def test_swapping_the_strategies_swaps_the_answers(method, graph, game, rule, first, second):
    common = {"graph": graph, "delta": DELTA, "rule": rule, "method": method}
    result = fixation(game=Game(*game), alpha_c=first, alpha_d=second, **common)
    swapped = fixation(game=Game(*game[::-1]), alpha_c=second, alpha_d=first, **common)
    assert (result.rho_c, result.rho_d) == pytest.approx((swapped.rho_d, swapped.rho_c), rel=1e-10)


@methods
@seeded
@given(weighted_graphs, payoffs, rules, st.data())
def test_relabelling_changes_nothing(method, graph, game, rule, data):
    relabelled = nx.Graph()
    relabelled.add_nodes_from(f"node {i}" for i in data.draw(st.permutations(list(graph))))
    relabelled.add_edges_from((f"node {i}", f"node {j}", w) for i, j, w in graph.edges(data=True))
    first, second = (
        fixation(g, Game(*game), DELTA, rule=rule, alpha_d=1, method=method)
        for g in (graph, relabelled)
    )
    assert (first.rho_c, first.rho_d) == pytest.approx((second.rho_c, second.rho_d), rel=1e-10)
