"""Weak selection for users' rules and games, second graphs and synchronous updates."""

import csv
import json
import math
import shlex
from dataclasses import replace
from types import SimpleNamespace

import networkx as nx
import numpy as np
import oracle
import pytest
from conformance import reference
from outside import FOLDER, needs_folder

from aspiration import Game, InputError, Rule, abundance, fixation, threshold
from aspiration.cli import main
from aspiration.methods.options import Options
from aspiration.methods.weak import copying, states
from aspiration.methods.weak.linear_payoffs import is_linear, is_linear_in_others, linear_part
from aspiration.model.problem import Problem
from aspiration.networks.specs import load_graph

GAME = Game(4, -0.5, 3, 1)
KITE = nx.lollipop_graph(4, 2)
PLAIN, ROOT, JUMP, STEEP, KINK, FROZEN, BIASED, CURVED, SQUARED, TILTED = range(10)


def proportional(node, neighbours, delta, form=PLAIN):
    """It copies a richer neighbour more often. One function, so that it is compiled once."""
    opposed = 0.0
    for other in neighbours:
        if other.is_c != node.is_c:
            lead, base = max(0.0, other.payoff - node.payoff), 0.5
            gain = delta * lead
            if form == ROOT:
                gain = math.sqrt(gain)
            elif form == JUMP:
                gain = 0.1 if gain > 0 else 0.0
            elif form == STEEP:
                gain = math.tanh(1e4 * gain)
            elif form == KINK:
                gain = gain if delta > 1e-3 else 2 * gain
            elif form == FROZEN:
                base = 0.0
            elif form == BIASED:
                base = 0.4 if node.is_c else 0.5
            elif form == CURVED:
                gain *= lead
            elif form == SQUARED:
                gain *= gain
            elif form == TILTED:
                gain += delta * other.is_c
            opposed += other.weight * min(1.0, base + gain / 2)
    return opposed / node.strength


def slopes(answer):
    return [answer.slope_c, answer.slope_d]


def of_form(form):
    return {"rule": proportional, "parameters": {"form": form}, "method": "weak"}


@needs_folder
def test_slopes_from_outside(capsys, monkeypatch):
    monkeypatch.chdir(FOLDER)
    rows = csv.DictReader((FOLDER / "open_models.csv").read_text().splitlines())
    rows = [row for row in rows if row["key"].startswith("slope")]
    assert rows
    for row in rows:
        main([row["question"], *shlex.split(row["arguments"]), "--method", "weak", "--json"])
        found = json.loads(capsys.readouterr().out)[row["key"]]
        assert found == pytest.approx(float(row["value"]), abs=1e-8), row


@pytest.mark.parametrize(
    ("form", "factor", "size"),
    [
        (PLAIN, 1, 1e-6),
        (PLAIN, 1, 1),
        (PLAIN, 1, 1e6),
        (STEEP, 1e4, 1),
        (KINK, 2, 1),
        (SQUARED, 0, 1),
    ],
)
def test_the_derivative_is_taken_from_above_at_any_scale(form, factor, size):
    """max(0, lead) - max(0, -lead) is the lead, so the slope is that of `pairwise`."""
    game = Game(*(size * payoff for payoff in GAME.payoffs))
    found = fixation(KITE, game, 0, **of_form(form))
    expected = np.array(slopes(fixation(KITE, game, 0, rule="pairwise", method="weak")))
    assert slopes(found) == pytest.approx(factor * expected, rel=1e-9, abs=1e-10 * size)


@pytest.mark.parametrize(
    ("model", "cause"),
    [
        (of_form(ROOT), r"no derivative at delta = 0: .* sqrt\(delta\)"),
        (of_form(JUMP), "no derivative at delta = 0: its probabilities jump"),
        (of_form(FROZEN), "not the same at delta = 0 and just above it"),
        ({"habituation": 0.1}, "takes no state, which habituation gives"),
        ({"rule": Rule(proportional, state={"level": 0})}, "no state, which the rule proportional"),
        ({"graph": "cycle:6", "rule": "death-birth", "schedule": "synchronous"}, "blink for ever"),
        ({"graph": "cycle:13", "schedule": "synchronous"}, "at most 12 nodes under synchronous"),
        (of_form(PLAIN) | {"graph": "karate"}, "at most 18 nodes with your own rule proportional"),
    ],
)
def test_refusals(model, cause):
    with pytest.raises(InputError, match=cause):
        fixation(**{"graph": KITE, "game": GAME, "delta": 0.1, "method": "weak"} | model)


def test_the_neutral_process_may_favour_a_strategy():
    model = of_form(BIASED)
    problem = Problem(load_graph(KITE), GAME, rule=proportional, parameters=model["parameters"])
    found = fixation(KITE, GAME, 0, by_node=True, **model)
    for each in (found, *found.by_node[3:]):
        at = problem if each is found else replace(problem, start=each.node)
        for side in "cd":

            def rho(at, side=side):
                return reference.fixation(at)[f"rho_{side}"]

            assert getattr(each, f"rho_{side}") == pytest.approx(rho(at), abs=1e-12)
            assert getattr(each, f"slope_{side}") == pytest.approx(reference.slope(rho, at), 1e-8)
    assert found.rho_c > 1.5 * found.rho_d
    long_run, mutating = (
        abundance(KITE, GAME, 0, mutation=0.1, **model),
        replace(problem, mutation=0.1),
    )
    assert long_run.abundance_c == pytest.approx(reference.abundance(mutating), abs=1e-12)
    assert long_run.slope == pytest.approx(reference.slope(reference.abundance, mutating), 1e-8)


def test_a_rule_that_ignores_delta_has_no_slope_and_may_stop_short():
    model = {"graph": "path:6", "game": Game(1, 0, 1.1, 0), "rule": "imitate-best", "mutants": 3}
    found, exact = (fixation(delta=0.1, method=method, **model) for method in ("weak", "exact"))
    assert slopes(found) == [0, 0]
    assert (found.rho_c, found.rho_d) == pytest.approx((exact.rho_c, exact.rho_d), abs=1e-12)
    assert found.rho_c + found.rho_d < 0.99


@pytest.mark.parametrize(("size", "mutation"), [(16, 0), (13, 1e-12), (13, 0.5)])
def test_iteration_on_all_states_gives_what_lineages_give(size, mutation):
    graph = load_graph(oracle.weighted_graph(size, seed=1))
    problem = Problem(graph, GAME, alpha_c="beta:2,3,-1,2", alpha_d=1, mutation=mutation)
    if mutation:
        expected = 0.5, copying.advantage_of(problem, Options()).total
        assert states.abundance(problem, Options()) == pytest.approx(expected, abs=1e-9)
    else:
        options = Options(by_node=True)
        expected = copying.fixation(problem, options)
        assert states.fixation(problem, options) == pytest.approx(expected, abs=1e-9)


def test_a_large_complete_graph_is_a_chain_of_counts():
    graph, weak = "complete:1000", {"rule": "pairwise", "method": "weak"}
    found = fixation(graph, GAME, 0, mutants=3, **of_form(PLAIN))
    assert slopes(found) == pytest.approx(slopes(fixation(graph, GAME, 0, mutants=3, **weak)), 1e-8)
    found = abundance(graph, GAME, 0, mutation=0.01, **of_form(PLAIN))
    assert found.slope == pytest.approx(
        abundance(graph, GAME, 0, mutation=0.01, **weak).slope, 1e-8
    )


def first_neighbour(node, neighbours, delta):
    return (neighbours[0].is_c != node.is_c) / (1 + math.exp(delta * node.payoff))


def test_a_rule_that_heeds_the_order_of_the_neighbours_has_no_chain_of_counts():
    problem = Problem(load_graph("complete:5"), GAME, rule=first_neighbour, mutation=0.1)
    model = {"rule": first_neighbour, "mutation": 0.1, "method": "weak"}
    expected = reference.slope(reference.abundance, problem)
    assert abundance("complete:5", GAME, 0, **model).slope == pytest.approx(expected, abs=1e-9)
    with pytest.raises(InputError, match="at most 18 nodes with a function that heeds the order"):
        abundance("complete:50", GAME, 0, **model)


@pytest.mark.parametrize("model", [{}, {"start": [0, 5]}], ids=str)
def test_a_users_rule_has_a_threshold_where_its_first_order_is_linear(model):
    found = threshold(KITE, **of_form(PLAIN), **model)
    expected = threshold(KITE, rule="pairwise", **model)
    assert found.favoured == expected.favoured
    assert (found.sigma, found.critical_ratio) == pytest.approx(
        (expected.sigma, expected.critical_ratio), rel=1e-8
    )


@pytest.mark.parametrize(
    ("model", "cause"),
    [
        (of_form(CURVED), "not linear in the payoffs"),
        # With mutation a copy is not worth the same in both directions, so `max` does not cancel.
        (of_form(PLAIN) | {"mutation": 0.05}, "not linear in the payoffs"),
        (of_form(BIASED), "favour C even at delta = 0"),
        ({"rule": "imitate-best"}, "imitate-best can favour . even at delta = 0"),
    ],
)
def test_otherwise_it_has_none(model, cause):
    with pytest.raises(InputError, match=cause):
        threshold(KITE, **model)


def test_with_mutation_it_has_one_where_all_nodes_are_alike():
    found = threshold("cycle:7", mutation=0.05, **of_form(PLAIN))
    expected = threshold("cycle:7", mutation=0.05, rule="pairwise")
    assert found.critical_ratio == pytest.approx(expected.critical_ratio, rel=1e-8)


def test_a_rule_with_a_bias_at_first_order_has_a_critical_ratio_and_no_sigma():
    found = threshold(KITE, **of_form(TILTED))
    assert found.sigma is None
    assert "treats C and D differently" in found.notes[0]
    tie = fixation(KITE, Game.donation(found.critical_ratio, 1), 0, **of_form(TILTED))
    assert tie.slope_c == pytest.approx(tie.slope_d, abs=1e-9)


@pytest.mark.parametrize(
    "model",
    [{"schedule": "synchronous"}, {"replacement": nx.cycle_graph(6)}],
    ids=["sync", "second"],
)
def test_a_threshold_takes_the_schedule_and_the_replacement_graph(model):
    ratio = threshold(KITE, alpha_d=0.5, **model).critical_ratio
    problem = Problem(load_graph(KITE), Game.donation(ratio, 1), alpha_d=0.5, **model)

    def lead(at):
        return np.subtract(*map(reference.fixation(at).get, ("rho_c", "rho_d")))

    assert reference.slope(lead, problem, step=1e-5) == pytest.approx(0, abs=1e-8)
    assert ratio != pytest.approx(threshold(KITE, alpha_d=0.5).critical_ratio, rel=0.01)


def test_the_critical_synergy_of_a_star():
    below, at, above = (
        fixation("star:6", Game.public_goods(r, 1), 0, rule="pairwise", method="weak").slope_c
        for r in (5.2, 5.25, 5.3)
    )
    assert below < 0 < above
    assert at == pytest.approx(0, abs=1e-12)


def public_goods(node, neighbours, synergy=3.0):
    shares = (node.c_neighbours + node.is_c) / (node.degree + 1)
    for host in neighbours:
        shares += (host.c_neighbours + host.is_c) / (host.degree + 1)
    return synergy * shares / (node.degree + 1) - node.is_c


def test_a_users_linear_game_reaches_large_graphs():
    graph = load_graph("barabasi-albert:400,2")
    own, built_in = (
        slopes(fixation(graph, game, 0, method="weak", start=[0, 7]))
        for game in (public_goods, Game.public_goods(3, 1))
    )
    assert own == pytest.approx(built_in, rel=1e-10)


def two_players(node, neighbours, R):
    earned = 0.0
    for other in neighbours:
        if not other.is_c:
            continue
        gain = R if node.is_c else 3.0
        earned += gain * other.weight
    return earned - 1 if node.is_c else earned


def rare_bonus(node, neighbours):
    return node.c_neighbours + (5.0 if node.c_neighbours == 3 else 0.0)


def test_a_game_that_is_not_linear_never_reaches_the_lineages():
    """Among 400 neighbours, no sample of states is likely to hold exactly three C."""
    star = load_graph("star:401")
    additive = Problem(star, two_players, parameters={"R": 3})
    assert linear_part(additive).matrix.toarray() == pytest.approx(
        3 * star.adjacency.toarray() - np.eye(401)
    )
    assert not is_linear(replace(additive, parameters={"R": 3 + 1e-9}))
    with pytest.raises(InputError, match="rare_bonus, which cannot be shown to be linear"):
        fixation(star, rare_bonus, 0, method="weak")


def _function_of(body, folder):
    source = "import math\nimport numpy as np\n\ndef payoff(node, neighbours):\n    t = u = 0.0\n"
    source += "".join(f"    {line}\n" for line in body)
    path = folder / f"game{len(list(folder.iterdir()))}.py"
    path.write_text(source)
    scope = {}
    exec(compile(source, str(path), "exec"), scope)
    return scope["payoff"]


@pytest.mark.parametrize(
    ("line", "is_proved"),
    [
        ("return (neighbours.weight * neighbours.is_c).sum() / len(neighbours)", True),
        ("return np.mean(neighbours.c_neighbours) * math.sqrt(node.degree)", True),
        ("return np.sum(neighbours.is_c * neighbours.c_neighbours)", False),
        ("return max(node.c_neighbours, 2)", False),
        ("return 1 / (1 + node.c_neighbours)", False),
        ("return helper(node)", False),
    ],
)
def test_what_the_proof_takes(line, is_proved, tmp_path):
    assert is_linear_in_others(_function_of([line], tmp_path)) == is_proved


def test_whatever_is_proved_linear_is_linear(tmp_path):
    """Random programs, run in plain Python on every state of a small graph."""
    rng = np.random.default_rng(0)
    values = ["2.5", "t", "u", "other.is_c", "other.is_c", "other.c_neighbours", "node.is_c"]

    def value():
        form = rng.choice(["{}", "{}", "{} * {}", "{} - {}", "max({}, {})", "({} if {} else {})"])
        return form.format(*rng.choice(values, 3))

    def block(depth):
        lines = []
        for _ in range(rng.integers(1, 3)):
            if depth < 2 and rng.random() < 0.4:
                lines += [f"if {value()}:", *block(depth + 1), "else:", *block(depth + 1)]
            else:
                operator = rng.choice(["=", "+=", "+=", "*="])
                lines.append(f"{rng.choice(['t', 'u'])} {operator} {value()}")
        return [f"    {line}" for line in lines]

    graph, proved = nx.wheel_graph(5), 0
    every = oracle.states_of(5)
    adjacency = nx.to_numpy_array(graph)
    views = [
        [
            SimpleNamespace(is_c=bool(c), c_neighbours=n)
            for c, n in zip(x, adjacency @ x, strict=True)
        ]
        for x in every
    ]
    for _ in range(250):
        function = _function_of(["for other in neighbours:", *block(0), "return t"], tmp_path)
        if is_linear_in_others(function):
            payoffs = np.array([function(hub, rim) for hub, *rim in views], dtype=float)
            proved += np.ptp(payoffs) > 0
            for own in (0, 1):
                rows = every[:, 0] == own
                design = np.column_stack((np.ones(16), every[rows, 1:]))
                fit = design @ np.linalg.lstsq(design, payoffs[rows])[0]
                assert fit == pytest.approx(payoffs[rows], abs=1e-6), function.__code__.co_filename
    assert proved > 15
