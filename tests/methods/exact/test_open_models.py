"""Synchronous updates, outside values for the wider model, and what is refused."""

import csv
import json
import math
import shlex

import mpmath
import networkx as nx
import numpy as np
import pytest
from oracle import Model
from outside import FOLDER, needs_folder

from aspiration import Game, InputError, Rule, SolverError, abundance, fixation
from aspiration.cli import main
from aspiration.methods.exact import states
from aspiration.methods.questions import pose

GAME = Game(4, -0.5, 3, 1)
AT_ONCE = {"schedule": "synchronous", "method": "exact"}


@needs_folder
def test_outside_values(capsys, monkeypatch):
    monkeypatch.chdir(FOLDER)
    rows = csv.DictReader((FOLDER / "open_models.csv").read_text().splitlines())
    expected = {}
    for row in rows:
        if row["question"] in ("fixation", "abundance") and "slope" not in row["key"]:
            command = f"{row['question']} {row['arguments']} --method exact --json"
            expected.setdefault(command, {})[row["key"]] = float(row["value"])
    assert len(expected) > 50
    for command, values in expected.items():
        main(shlex.split(command))
        answer = json.loads(capsys.readouterr().out)
        assert {key: answer[key] for key in values} == pytest.approx(values, rel=1e-8), command


def test_a_population_that_can_blink_for_ever_is_refused():
    for graph in ("star:5", "cycle:12", "complete:2"):
        with pytest.raises(InputError, match="can blink for ever"):
            fixation(graph, GAME, 0.1, rule="death-birth", **AT_ONCE)


def one_less_the_alike(node, neighbours, delta):
    """Rounding leaves it just short of 1 where all neighbours differ."""
    return sum([0.1 / len(neighbours) * (other.is_c != node.is_c) for other in neighbours]) / 0.1


def test_rounding_does_not_end_a_blink():
    assert sum([0.1 / 7] * 7) / 0.1 != 1
    with pytest.raises(InputError, match="can blink for ever"):
        fixation("star:8", GAME, 0.1, rule=one_less_the_alike, **AT_ONCE)


def test_a_node_that_may_stay_ends_a_blink():
    answer = fixation("star:5", GAME, 0.3, rule="imitation", **AT_ONCE)
    model = Model(nx.star_graph(4), GAME.payoffs, 0.3, "imitation", schedule="synchronous")
    assert answer.rho_c == pytest.approx(model.fixation()["rho_c"], rel=1e-9)


def test_a_probability_to_stay_that_rounding_has_spoilt_gives_no_answer():
    """A lone C stays with probability exp(-30), of which a subtraction from 1 keeps 3 digits."""
    with pytest.raises(SolverError, match="too steep"):
        fixation(nx.house_graph(), Game(0, 0, 1, 1), 30, rule="pairwise", **AT_ONCE)


def test_imitate_best_freezes_or_fixes():
    """Two cliques that are joined by one edge each keep their strategy, if that pays."""
    question = {"graph": "barbell:4,0", "delta": 0, "rule": "imitate-best", "times": True}
    for schedule in ("asynchronous", "synchronous"):
        frozen = fixation(game=Game(1, 0, 0, 1), start=range(4), schedule=schedule, **question)
        assert (frozen.rho_c, frozen.absorption_time_c) == (0, math.inf)
        assert "may never end" in " ".join(frozen.notes)
    wave = fixation(game=Game(2, 2, 1, 1), start=[0], schedule="synchronous", **question)
    assert (wave.rho_c, wave.rho_d, wave.fixation_time_c) == pytest.approx((1, 0, 3), abs=1e-12)


def test_lumping_under_imitate_best_and_a_group_game(monkeypatch):
    game = Game.group([0.2, 0.4, 2.5], [0.9, 0.1, 1.4])
    question = {"graph": "petersen", "game": game, "delta": 0, "rule": "imitate-best", "mutants": 5}
    whole = fixation(**question)
    monkeypatch.setattr(states, "_QUICK_LEVEL", 20)
    lumped = fixation(**question)
    assert 0 < whole.rho_d < 1
    assert (lumped.rho_c, lumped.rho_d) == pytest.approx((whole.rho_c, whole.rho_d), rel=1e-9)


def test_independent_nodes_have_a_binomial_count_under_either_schedule():
    N, p = 400, 0.5 / (0.5 + 1 / (1 + math.exp(2)))
    for schedule in ("asynchronous", "synchronous"):
        question = {"rule": "pure-aspiration", "schedule": schedule}
        answer = abundance(f"complete:{N}", Game.group([2] * 3, [0] * 3), 1, **question)
        assert (answer.method, answer.notes) == ("exact", ())
        assert (answer.abundance_c, answer.variance) == pytest.approx(
            (p, p * (1 - p) / N), rel=1e-9
        )


def test_a_tiny_rho_under_synchronous_updates_against_many_digits():
    N, delta = 16, 2.5
    with mpmath.workdps(60):
        system, fermi = mpmath.eye(N + 1), 1 / (1 + mpmath.exp(delta))
        for i in range(1, N):
            up, down = fermi * i / (N - 1), (1 - fermi) * (N - i) / (N - 1)
            for gained in range(N - i + 1):
                for lost in range(i + 1):
                    system[i, i + gained - lost] -= binomial(N - i, gained, up) * binomial(
                        i, lost, down
                    )
        expected = float(mpmath.lu_solve(system, [0] * N + [1])[1])
    assert expected < 1e-15
    answer = fixation(f"complete:{N}", Game(0, 0, 1, 1), delta, rule="pairwise", **AT_ONCE)
    assert answer.rho_c == pytest.approx(expected, rel=1e-9, abs=0)


def binomial(n, k, p):
    return mpmath.binomial(n, k) * p**k * (1 - p) ** (n - k)


def test_the_engines_chain_equals_the_tuned_one_past_the_graphs_that_can_be_listed():
    """A group game of two players is the same game under another name."""
    question = {
        "graph": "complete:3500",
        "delta": 0.5,
        "alpha_d": 1,
        "times": True,
        "method": "exact",
    }
    tuned = fixation(game=Game(2, -1, 3, 0), **question)
    found = fixation(game=Game.group([-1, 2], [0, 3]), **question)
    assert found.log10_rho_c == pytest.approx(tuned.log10_rho_c, abs=1e-9 / math.log(10))
    assert tuned.log10_rho_c < -500
    assert found.fixation_time_c == pytest.approx(tuned.fixation_time_c, rel=1e-9)


def by_lead(node, neighbours, delta):
    """Proportional imitation, under which nobody copies one who earns less."""
    leads = np.maximum(neighbours.payoff - node.payoff, 0) * (neighbours.is_c != node.is_c)
    return delta * np.mean(leads)


def test_a_count_that_moves_one_way_only():
    """C leads while fewer than a third play it, and D leads otherwise. So neither fixes."""
    stuck = fixation("complete:100", Game(0, 1, 2, 0), 0.5, rule=by_lead, times=True)
    assert (stuck.method, stuck.rho_c, stuck.rho_d) == ("exact", 0, 0)
    assert stuck.absorption_time_c == math.inf
    sure, i = (
        fixation("complete:100", Game(1, 1, 0, 0), 0.5, rule=by_lead, times=True),
        np.arange(1, 100),
    )
    assert (sure.rho_c, sure.rho_d) == pytest.approx((1, 0), rel=1e-9, abs=0)
    assert sure.fixation_time_c == pytest.approx(np.sum(100 * 99 / (0.5 * i * (100 - i))), rel=1e-9)


def copies_the_first(node, neighbours, delta):
    return 0.5 * (neighbours[0].is_c != node.is_c) + 0.5 * np.mean(neighbours.is_c != node.is_c)


def test_a_rule_that_heeds_the_order_of_the_neighbours_needs_all_states():
    answer = fixation("complete:5", GAME, 0, rule=copies_the_first, start=[0])
    model = Model(nx.complete_graph(5), GAME.payoffs, rule=copies_the_first, start=[0])
    assert answer.rho_c == pytest.approx(model.fixation()["rho_c"], rel=1e-9)
    with pytest.raises(InputError, match="depends on the order of the neighbours"):
        fixation("complete:21", GAME, 0, rule=copies_the_first, method="exact")


@pytest.mark.parametrize(
    ("question", "method"),
    [
        ({"graph": "complete:1000", "rule": by_lead}, "exact"),
        ({"graph": "complete:1000", "rule": by_lead, "runs": 100}, "simulate"),
        ({"graph": "complete:21", "rule": copies_the_first}, "simulate"),
        ({"graph": "complete:1000", "schedule": "synchronous"}, "exact"),
        ({"graph": "complete:3000", "schedule": "synchronous"}, "simulate"),
        ({"graph": "cycle:11", "schedule": "synchronous"}, "exact"),
        ({"graph": "cycle:13", "schedule": "synchronous"}, "simulate"),
        ({"graph": "complete:5", "habituation": 0.1}, "simulate"),
    ],
)
def test_the_default_method_reaches_the_problem(question, method):
    assert pose("fixation", {"game": GAME, "delta": 0.1} | question).method == method


@pytest.mark.parametrize("graph", ["complete:6", nx.house_graph()])
def test_underflow_in_any_game_may_not_pass_for_a_forbidden_move(graph):
    with pytest.raises(InputError, match="underflow"):
        fixation(graph, Game.group([0] * 3, [1] * 3), 1000, rule="pairwise")


def remembers(node, neighbours, delta):
    node.level += 1
    return 0.5


@pytest.mark.parametrize(
    ("graph", "model", "cause"),
    [
        ("complete:5", {"habituation": 0.1}, "does not support habituation"),
        ("star:5", {"rule": Rule(remembers, state={"level": 0})}, "state of the rule remembers"),
        ("cycle:13", {"schedule": "synchronous"}, "synchronous updates .* at most 12 nodes"),
        ("complete:2001", {"schedule": "synchronous"}, "at most 2,000 nodes"),
        ("complete:10001", {"rule": "imitate-best"}, "imitate-best .* at most 10,000 nodes"),
        ("cycle:21", {"replacement": "star:21"}, "replacement .* at most 20 nodes"),
    ],
)
def test_what_is_out_of_reach_is_refused_by_name(graph, model, cause):
    with pytest.raises(InputError, match=cause):
        abundance(graph, GAME, 0.1, mutation=0.1, method="exact", **model)
