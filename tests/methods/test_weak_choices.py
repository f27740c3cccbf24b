"""Weak selection under the modelling choices, from a start and in the long run."""

import csv
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from conformance import reference
from hypothesis import given
from hypothesis import strategies as st
from oracle import RULES, payoffs, rules, seeded, weighted_graph, weighted_graphs
from outside import FOLDER, needs_folder

from aspiration import Game, InputError, abundance, fixation, threshold
from aspiration.methods.weak import thresholds
from aspiration.model.problem import Problem
from aspiration.networks.specs import load_graph

GAME = Game(4, -0.5, 3, 1)
aggregations = st.sampled_from(["average", "sum"])
seeds = st.integers(0, 10**6)


def personal(size, seed=0):
    return dict(enumerate(np.random.default_rng(seed).uniform(-2, 2, (size, 2))))


def reference_slope(quantity, graph, game, **choices):
    """Its step of 1e-5 leaves an error of about 1e-9 from rounding, and less from truncation."""
    return reference.slope(quantity, Problem(load_graph(graph), game, **choices), step=1e-5)


def difference(problem):
    answer = reference.fixation(problem)
    return answer["rho_c"] - answer["rho_d"]


@needs_folder
@pytest.mark.parametrize(
    ("table", "question"), [("choices.csv", fixation), ("abundance.csv", abundance)]
)
def test_slopes_from_outside(table, question):
    rows = list(csv.DictReader((FOLDER / table).read_text().splitlines()))
    assert rows
    for row in rows:
        given = {name: FOLDER / text if "/" in text else text for name, text in row.items() if text}
        game = Game(*(given.pop(name) for name in "RSTP"))
        model = {k: v for k, v in given.items() if not k.startswith(("rho", "abundance", "slope"))}
        answer = question(game=game, method="weak", **model).as_dict()
        for name in given.keys() & {"slope", "slope_c", "slope_d"}:
            assert answer[name] == pytest.approx(float(row[name]), rel=1e-9), row


def test_known_thresholds():
    """From McAvoy's program sigma, from a separate solve, and from brute force."""
    for rule, choices, ratio, digits in [
        ("death-birth", {"aggregation": "sum", "mutation": 1e-7}, 7.63871, 5),
        ("death-birth", {"mutation": 0.01}, 8.11730204, 8),
        ("aspiration", {"mutation": 0.01}, 18.24400068, 8),
    ]:
        assert round(threshold("karate", rule=rule, **choices).critical_ratio, digits) == ratio
    assert round(threshold("star:5", rule="birth-death", aggregation="sum").sigma, 3) == 0.687
    sigmas = [threshold("cycle:7", mutation=u).sigma for u in (0.01, 0.3)]
    assert np.round(sigmas, 2).tolist() == [1.26, 0.86]


@seeded
@given(weighted_graphs, payoffs, rules, aggregations, seeds)
def test_slopes_from_any_start(graph, game, rule, aggregation, seed):
    N, rng = len(graph), np.random.default_rng(seed)
    nodes = rng.choice(N, rng.integers(1, N), replace=False).tolist()
    model = {"rule": rule, "aggregation": aggregation, "aspirations": personal(N, seed)}
    for start in ({"start": nodes}, {"mutants": len(nodes)}):
        result = fixation(graph, Game(*game), 0, method="weak", **model, **start)
        slopes = reference_slope(
            lambda at: list(map(reference.fixation(at).get, ["rho_c", "rho_d"])),
            *(graph, Game(*game)),
            **model | start,
        )
        assert [result.slope_c, result.slope_d] == pytest.approx(slopes, abs=1e-7)


@seeded
@given(weighted_graphs, payoffs, rules, aggregations, st.sampled_from([0.01, 0.3, 1]))
def test_slope_of_the_abundance(graph, game, rule, aggregation, mutation):
    model = {"rule": rule, "aggregation": aggregation, "aspirations": personal(len(graph))}
    result = abundance(graph, Game(*game), 0, method="weak", mutation=mutation, **model)
    slope = reference_slope(reference.abundance, graph, Game(*game), mutation=mutation, **model)
    assert result.slope == pytest.approx(slope, abs=1e-7)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("levels", ["none", "equal", "differing"])
@pytest.mark.parametrize(
    "graph", ["complete:2", "cycle:7", "regular:8,3", weighted_graph(9, seed=1)], ids=str
)
def test_one_adjoint_solve_gives_each_start(graph, rule, levels):
    table = personal(load_graph(graph).size)
    table = {"none": None, "equal": {k: v[0] for k, v in table.items()}, "differing": table}[levels]
    model = {"rule": rule, "aggregation": "sum", "aspirations": table, "alpha_d": 1}
    result = fixation(graph, GAME, 1e-3, method="weak", by_node=True, **model)
    assert [each.node for each in result.by_node] == list(load_graph(graph).nodes)
    for each in (result, *result.by_node):
        start = {} if each is result else {"start": each.node}
        alone = fixation(graph, GAME, 1e-3, method="weak", **start, **model)
        for name in ("rho_c", "rho_d", "slope_c", "slope_d"):
            assert getattr(each, name) == pytest.approx(getattr(alone, name), abs=1e-10)


def test_a_note_tells_of_nodes_on_which_the_first_order_is_poor():
    levels = {node: 100 * (node == 0) for node in range(10)}
    result = fixation(
        "cycle:10", Game(0, 0, 0, 0), 0.01, method="weak", by_node=True, aspirations=levels
    )
    assert result.slope_c == pytest.approx(0, abs=1e-12)
    assert "on 1 of the nodes" in result.notes[0]


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("choices", [{"start": [0, 3]}, {"mutants": 2}, {"mutation": 0.1}], ids=str)
def test_thresholds_are_where_neither_strategy_is_favoured(rule, choices):
    graph = weighted_graph(6, seed=3)
    model = {"rule": rule, "aggregation": "sum", "fitness": "exponential", **choices}
    aspiring = {"aspirations": personal(6), "alpha_d": 0.7, **model}
    quantity = reference.abundance if "mutation" in choices else difference
    result = threshold(graph, cost=2, **aspiring)
    at, above = (Game.donation(2 * result.critical_ratio + more, 2) for more in (0, 1))
    assert reference_slope(quantity, graph, at, **aspiring) == pytest.approx(0, abs=1e-7)
    assert (reference_slope(quantity, graph, above, **aspiring) > 0) == (result.favoured == "above")
    boundary = Game(R=2, S=1, T=result.sigma * (2 - 0.5) + 1, P=0.5)
    assert reference_slope(quantity, graph, boundary, **model) == pytest.approx(0, abs=1e-7)


@pytest.mark.parametrize("rule", ["aspiration", "death-birth", "imitation", "pairwise"])
@pytest.mark.parametrize("graph", ["karate-weighted", "cycle:50", "complete:9"])
@pytest.mark.parametrize("mutation", [1e-12, 1e-300])
def test_rare_mutation_gives_the_ratio_of_fixation_probabilities(graph, rule, mutation):
    """rho_C / (rho_C + rho_D) has the slope N (rho_C' - rho_D') / 4."""
    model = {"rule": rule, "aggregation": "sum", "alpha_d": 1, "method": "weak"}
    fixed = fixation(graph, GAME, 0, **model)
    limit = load_graph(graph).size * (fixed.slope_c - fixed.slope_d) / 4
    assert abundance(graph, GAME, 0, mutation=mutation, **model).slope == pytest.approx(limit, 1e-8)


def test_under_birth_death_rare_mutants_arise_where_offspring_land():
    graph, model = nx.lollipop_graph(4, 3), {"rule": "birth-death", "method": "weak"}
    landings = np.array([sum(1 / graph.degree(j) for j in graph[i]) for i in graph])
    nodes = fixation(graph, GAME, 0, by_node=True, **model).by_node
    differences = landings @ [node.slope_c - node.slope_d for node in nodes]
    limit = differences / (4 * landings @ [node.rho_c for node in nodes])
    assert abundance(graph, GAME, 0, mutation=1e-13, **model).slope == pytest.approx(limit, 1e-9)


def test_pure_aspiration_is_blind_to_the_graph():
    for graph in ("star:7000", "complete:1000000", "karate-weighted"):
        model = {"rule": "pure-aspiration", "alpha_d": 1.5, "method": "weak"}
        assert abundance(graph, GAME, 0, **model).slope == (4 - 0.5 - 3 - 1 + 2 * 1.5) / 16
        result = threshold(graph, **model)
        assert (result.sigma, result.critical_ratio, result.favoured) == (1, None, "always")
        assert threshold(graph, cost=2, **model).favoured == "never"


def test_a_first_order_abundance_that_is_no_share_is_left_out():
    result = abundance("complete:100", Game.donation(2, 1), 0.5, mutation=1e-3, method="weak")
    assert np.isnan(result.abundance_c)
    assert "too large" in result.notes[0]
    near = abundance("complete:100", Game.donation(2, 1), 1e-4, mutation=1e-3, method="weak")
    assert near == replace(result, abundance_c=0.5 + 1e-4 * result.slope, notes=())


def test_what_has_no_meaning_is_refused_by_name():
    with pytest.raises(InputError, match="forgets its start; give no start"):
        threshold("karate", mutation=0.1, start=3)
    with pytest.raises(InputError, match=r"under pure-aspiration .* give no mutants"):
        threshold("karate", rule="pure-aspiration", mutants=3)


def test_a_reversed_inequality_for_sigma_gets_a_note(monkeypatch):
    """No graph is known to reverse it, but nothing proves that none does."""
    assert threshold("karate").notes == ()
    monkeypatch.setattr(
        thresholds, "_effects_of_copying", lambda *_: thresholds.Effects(1, 2, 0, 0)
    )
    assert "sigma R + S < T + sigma P" in threshold("karate").notes[0]
