"""Chosen starts, answers by node, outside values, and users' rules that never make some moves."""

import csv
import math

import networkx as nx
import numpy as np
import pytest
from oracle import weighted_graph
from outside import FOLDER, needs_folder

from aspiration import Game, InputError, abundance, fixation
from aspiration.methods.tuned.chains import has_chain
from aspiration.model.problem import PARAMETERS, Problem
from aspiration.networks.specs import load_graph

GAME = Game(4, -0.5, 3, 1)
QUANTITIES = [
    f"{name}_{side}" for name in ("rho", "absorption_time", "fixation_time") for side in "cd"
]


def numbers_of(answer):
    return [value for name in QUANTITIES if (value := getattr(answer, name)) is not None]


@needs_folder
@pytest.mark.parametrize(
    ("table", "question", "names"),
    [("choices.csv", fixation, ["rho_c", "rho_d"]), ("abundance.csv", abundance, ["abundance_c"])],
)
def test_outside_values(table, question, names):
    rows = list(csv.DictReader((FOLDER / table).read_text().splitlines()))
    assert rows
    keys = ["graph", *PARAMETERS]
    for row in rows:
        given = {key: row[key] for key in keys if row.get(key)}
        given |= {key: FOLDER / value for key, value in given.items() if "/" in value}
        answer = question(game=Game(*(row[name] for name in "RSTP")), method="exact", **given)
        for name in names:
            assert getattr(answer, name) == pytest.approx(float(row[name]), rel=1e-9), row


@pytest.mark.parametrize("times", [False, True])
@pytest.mark.parametrize("graph", ["cycle:30", "star:14", "barabasi-albert:13,2", "ladder:6"])
def test_by_node_equals_a_start_on_each_node(graph, times):
    question = {"graph": graph, "game": GAME, "delta": 0.1, "aggregation": "sum", "times": times}
    whole = fixation(**question, by_node=True)
    assert numbers_of(whole) == pytest.approx(numbers_of(fixation(**question)), rel=1e-9)
    assert np.mean([node.rho_d for node in whole.by_node]) == pytest.approx(whole.rho_d, rel=1e-9)
    for node in (whole.by_node[0], whole.by_node[-1]):
        alone = fixation(**question, start=[node.node])
        assert numbers_of(node) == pytest.approx(numbers_of(alone), rel=1e-9)


@pytest.mark.parametrize("size", [7, 13])
def test_without_selection_a_node_fixes_in_proportion_to_its_strength(size):
    graph = nx.relabel_nodes(weighted_graph(size, seed=2), lambda node: f"n{node}")
    answer = fixation(graph, GAME, 0, rule="death-birth", by_node=True)
    strengths, total = graph.degree(weight="weight"), 2 * graph.size(weight="weight")
    expected = {node: strength / total for node, strength in strengths}
    assert {each.node: each.rho_c for each in answer.by_node} == pytest.approx(expected, rel=1e-9)
    assert {each.node: each.rho_d for each in answer.by_node} == pytest.approx(expected, rel=1e-9)


def test_a_start_on_a_cycle_is_a_chain_only_if_it_is_one_arc():
    scrambled = load_graph(nx.Graph([(0, 1), (2, 3), (4, 5), (1, 4), (5, 2), (3, 0)]))
    assert has_chain(Problem(scrambled, start=[0, 1, 3]))
    assert not has_chain(Problem(scrambled, start=[0, 1, 2]))
    assert not has_chain(Problem(scrambled, mutants=2))


def test_personal_aspirations_on_lumped_states_equal_a_shift_of_all_levels():
    table = dict.fromkeys(range(16), (0.5, 2))
    shifted = fixation("complete:16", GAME, 0.3, alpha_c=0.5, alpha_d=2, times=True)
    lumped = fixation("complete:16", GAME, 0.3, aspirations=table, times=True)
    assert numbers_of(lumped) == pytest.approx(numbers_of(shifted), rel=1e-9)


def best_takes_over(node, neighbours, delta):
    best = node
    for other in neighbours:
        if other.payoff > best.payoff:
            best = other
    return 1.0 * (best.is_c != node.is_c)


def fates_by_many_steps(graph, payoffs):
    """The same rule on all states: where each ends up, and the mean steps there, by 2^11 steps."""
    w, (R, S, T, P) = nx.to_numpy_array(graph), payoffs
    N = len(w)
    step = np.eye(2**N)
    for state in range(2**N):
        is_c = (state >> np.arange(N)) & 1
        payoff = (w * np.array([[P, T], [S, R]])[np.ix_(is_c, is_c)]).sum(axis=1)
        for i in range(N):
            best = max([i, *np.flatnonzero(w[i])], key=lambda j: payoff[j])
            if is_c[best] != is_c[i]:
                step[state, [state ^ (1 << i), state]] += [1 / N, -1 / N]
    visits = np.eye(2**N)
    for _ in range(11):
        visits, step = visits + step @ visits, step @ step
    return step, visits[:, 1:-1]


@pytest.mark.parametrize("solver", ["elimination", "iteration"])
@pytest.mark.parametrize("payoffs", [(4, 1, 5, 0), (8, 0, 9, 1), (4, 3, 2, 1), (5, 2, 3, 1)])
def test_a_deterministic_rule(payoffs, solver, monkeypatch):
    if solver == "iteration":
        monkeypatch.setattr("aspiration.methods.exact.states._QUICK_LEVEL", 0)
        monkeypatch.setattr("aspiration.methods.exact.states._LARGEST_LEVEL", 0)
    graph = nx.lollipop_graph(4, 3)
    question = {"rule": best_takes_over, "aggregation": "sum", "times": True, "by_node": True}
    answer = fixation(graph, Game(*payoffs), 0, **question)
    ends, visits = fates_by_many_steps(graph, payoffs)
    notes = " ".join(answer.notes)
    for node in answer.by_node:
        for side, state, end in (("c", 1 << node.node, -1), ("d", 127 - (1 << node.node), 0)):
            rho, absorption, if_fixed = (
                getattr(node, name) for name in QUANTITIES if name[-1] == side
            )
            assert rho == pytest.approx(ends[state, end], rel=1e-9, abs=0)
            if ends[state, 1:-1].sum() > 1e-9:
                assert absorption == math.inf
                assert f"An invasion by {side.upper()} may never end" in notes
            else:
                assert absorption == pytest.approx(visits[state].sum(), rel=1e-9)
            if rho:
                assert if_fixed == pytest.approx(visits[state] @ ends[1:-1, end] / rho, rel=1e-9)
            else:
                assert math.isnan(if_fixed)
                assert f"rho_{side.upper()} is exactly 0" in notes
    assert "too small" not in notes
    assert "too large" not in notes


def test_a_rule_under_which_nothing_ever_changes():
    answer = fixation("petersen", Game(1, 1, 1, 1), 1, rule=best_takes_over, times=True).as_dict()
    assert (answer["rho_c"], answer["rho_d"]) == (0, 0)
    assert answer["log10_rho_c"] is answer["absorption_time_c"] is answer["fixation_time_c"] is None


def test_a_users_rule_is_refused_past_the_listed_states():
    with pytest.raises(InputError, match=r"your own rule .* at most 20 nodes"):
        fixation("cycle:21", GAME, 0.1, rule=best_takes_over, method="exact")


def test_a_users_fermi_function_may_not_underflow_into_a_frozen_state():
    def reluctant(node, neighbours, delta):
        return np.mean(neighbours.is_c != node.is_c) / (1 + math.exp(delta * node.payoff))

    with pytest.raises(InputError, match="underflow"):
        fixation("petersen", GAME, 1000, rule=reluctant)
