"""Users' rules, against the oracle's own statement of them."""

import math

import networkx as nx
import numpy as np
import pytest
from oracle import Z_LIMIT, absorption, update_probability, weighted_graph
from scipy.special import expit

from aspiration import Game, InputError, Rule, abundance, fixation
from aspiration.model.rules import load_rule

PAYOFFS, DELTA, ALPHAS = (3, -0.5, 4, 1), 0.3, {"alpha_c": "uniform:0,2", "alpha_d": 1.5}
GAME, GRAPH = Game(*PAYOFFS), weighted_graph(6, seed=1)


def voter(node, neighbours, delta):
    return neighbours.weight[neighbours.is_c != node.is_c].sum() / node.strength


def aspiring_voter(node, neighbours, delta):
    return node.dissatisfaction * voter(node, neighbours, delta)


def fitter_role_model(node, neighbours, delta, is_parent=False, compares=True):
    copied = total = 0.0
    for other in neighbours:
        claim = other.weight * other.fitness / (other.strength if is_parent else 1.0)
        accepts = 1 / (1 + math.exp(delta * (node.payoff - other.payoff))) if compares else 1.0
        total += claim
        copied += claim * accepts * (other.is_c != node.is_c)
    return copied / total


def aspiring_site(node, neighbours, delta):
    return node.dissatisfaction * fitter_role_model(node, neighbours, delta, True, False)


def comparing_site(node, neighbours, delta):
    return fitter_role_model(node, neighbours, delta, True, True)


UNSHIPPED = {
    ("open", "none"): voter,
    ("aspiration", "none"): aspiring_voter,
    ("comparison", "neighbours"): fitter_role_model,
    ("aspiration", "population"): Rule(aspiring_site, target="offspring"),
    ("comparison", "population"): Rule(comparing_site, target="offspring"),
}


def flips_under(gate, contest):
    w = nx.to_numpy_array(GRAPH)
    p, (R, S, T, P) = w / w.sum(axis=1, keepdims=True), PAYOFFS

    def flips(is_c):
        payoff = (p * np.array([[P, T], [S, R]])[np.ix_(is_c, is_c)]).sum(axis=1)
        f = 1 + DELTA * payoff
        alphas = [ALPHAS["alpha_c" if x else "alpha_d"] for x in is_c]
        gates = {
            "open": 1.0,
            "aspiration": np.c_[list(map(update_probability, alphas, [DELTA] * len(w), payoff))],
            "comparison": expit(DELTA * (payoff[None, :] - payoff[:, None])),
        }
        shares = {"none": p, "neighbours": w * f / np.c_[w @ f], "population": p.T * f / f.mean()}
        return (gates[gate] * shares[contest] * (is_c[:, None] != is_c)).sum(axis=1) / len(w)

    return flips


@pytest.mark.parametrize(("gate", "contest"), UNSHIPPED)
def test_other_pairs_of_a_gate_and_a_contest_match_brute_force(gate, contest):
    question = {"rule": UNSHIPPED[gate, contest], "times": True, **ALPHAS}
    exact = fixation(GRAPH, GAME, DELTA, method="exact", **question).as_dict()
    simulated = fixation(GRAPH, GAME, DELTA, method="simulate", runs=20000, **question).as_dict()
    for name, truth in absorption(len(GRAPH), flips_under(gate, contest)).items():
        assert exact[name] == pytest.approx(truth, rel=1e-9)
        if name.startswith("rho"):
            assert abs(simulated[name] - truth) < Z_LIMIT * simulated[f"stderr_{name[-1]}"]


def test_the_voter_model_is_neutral_on_a_graph_past_elimination():
    answer = fixation("barabasi-albert:13,2", GAME, DELTA, rule=voter)
    assert (answer.rho_c, answer.rho_d) == pytest.approx((1 / 13, 1 / 13), rel=1e-9)


def biased(node, neighbours, delta):
    return voter(node, neighbours, delta) * (0.5 if node.is_c else 1.0)


@pytest.mark.parametrize("method", ["exact", "simulate"])
def test_a_rule_may_treat_c_and_d_differently(method):
    answer = fixation("complete:5", GAME, 0, rule=biased, method=method, times=True, runs=20000)
    for side, r in (("c", 2), ("d", 0.5)):  # the Moran process at a constant relative fitness
        error = Z_LIMIT * (getattr(answer, f"stderr_{side}") or 1e-12)
        assert getattr(answer, f"rho_{side}") == pytest.approx((1 - 1 / r) / (1 - r**-5), abs=error)


def too_large(node, neighbours, delta):
    return 1.5 * voter(node, neighbours, delta)


@pytest.mark.parametrize(
    ("rule", "method", "cause"),
    [
        (too_large, "exact", r"gives 1.5 at the node \d; it must give a probability in \[0, 1\]"),
        (too_large, "simulate", "gives 1.5 at the node"),
        (
            lambda node, neighbours, delta: neighbours[9].payoff,
            "exact",
            r"raises IndexError .* in line \d+ of test_rules.py at the node",
        ),
        (lambda node, neighbours, delta: node.score, "exact", "a node has no 'score'"),
        (lambda node, neighbours, delta: None, "exact", "must return a number"),
        (lambda node: 0.5, "exact", r"must take \(node, neighbours, delta\)"),
        (lambda node, neighbours, delta: np.random.rand(), "exact", "no random numbers"),
        (lambda node, neighbours, delta: 0.5, "exact", "ask for abundance"),
        (lambda node, neighbours, delta: 0.5 * node.is_c, "exact", "only D can take over"),
        (voter, "pair", "aspiration only"),
        (0.5, "exact", "a rule is a function"),
    ],
)
def test_a_bad_rule_is_refused_with_its_cause(rule, method, cause):
    with pytest.raises(InputError, match=cause):
        fixation("petersen", GAME, DELTA, rule=rule, method=method)


def test_a_rule_that_only_copies_has_no_abundance():
    with pytest.raises(InputError, match="ask for fixation"):
        abundance("petersen", GAME, DELTA, rule=voter)


RULE_FILE = """
import numpy as np
BIAS = {bias}
TABLE = np.array([1.0, {entry}])
def share(node, neighbours):
    return {factor} * np.mean(neighbours.is_c != node.is_c)
def rule(node, neighbours, delta, scale={scale}):
    return share(node, neighbours) * scale * TABLE[1] * (BIAS if node.is_c else 1.0)
"""


def test_a_rule_is_known_by_all_that_it_uses(tmp_path):
    path, values = tmp_path / "my rules.py", {"bias": 0.5, "entry": 1, "factor": 1, "scale": 1}

    def identity(**changes):
        path.write_text(RULE_FILE.format(**values | changes))
        return load_rule(f"{path}:rule").identity

    edited = [identity(**{name: 0.99999999999}) for name in values]
    assert len({identity(), *edited}) == 1 + len(values)
    assert identity() == identity()
    for bias, rho in ((0.5, 4 / 7), (0.25, 16 / 21)):
        identity(bias=bias)
        assert fixation("complete:3", GAME, 0, rule=f"{path}:rule").rho_c == pytest.approx(rho)


@pytest.mark.parametrize(
    ("text", "cause"),
    [("def f(:", "line 1"), ("\n1 / 0", "line 2: ZeroDivisionError"), ("g = 1", "no rule called")],
)
def test_a_bad_file_of_rules_is_refused(tmp_path, text, cause):
    (tmp_path / "rules.py").write_text(text)
    with pytest.raises(InputError, match=cause):
        load_rule(f"{tmp_path}/rules.py:f")
