import math
from itertools import product

import numpy as np
import pytest
from conformance import reference
from oracle import FALSE_ALARM, Z_LIMIT, weighted_graph
from scipy import stats
from scipy.special import expit

from aspiration import Game, InputError, abundance, fixation
from aspiration.methods.engine.building import flip_probabilities
from aspiration.methods.simulate.long_run import kernels, planning, stationary
from aspiration.model.problem import Problem
from aspiration.networks.specs import load_graph

DILEMMA, COORDINATION = Game(3, 0, 5, 1), Game(5, 0, 1, 4)


def simulated(*question, **choices):
    return abundance(*question, method="simulate", **choices)


def exact(*question, **choices):
    return abundance(*question, method="exact", **choices).abundance_c


def z_scores(question, choices, effort, seeds):
    """Of the answers that are given."""
    truth = exact(*question, **choices)
    answers = [simulated(*question, **choices, **effort, seed=s, threads=1) for s in range(seeds)]
    z = np.array([(answer.abundance_c - truth) / answer.stderr for answer in answers])
    return z[np.isfinite(z)]


def assert_covered(z):
    assert (abs(z) > 1.96).sum() <= stats.binom.isf(FALSE_ALARM, len(z), 0.05)


@pytest.mark.parametrize(
    ("graph", "choices"),
    [
        ("complete:6", {"rule": "imitation"}),
        ("cycle:5", {"rule": "aspiration"}),
        ("star:5", {"rule": "birth-death"}),
        (weighted_graph(5, seed=1), {"rule": "birth-death"}),
        ("star:5", {"rule": "imitate-best", "schedule": "synchronous"}),
        # It switches in nearly every step, so that the count is odd and even by turns.
        ("cycle:4", {"rule": "pure-aspiration", "alpha_c": 30, "alpha_d": 30, "mutation": 0}),
    ],
)
def test_the_mean_the_variance_and_the_distribution_by_each_kernel(graph, choices):
    choices = {"mutation": 0.2, "fitness": "exponential", "alpha_d": "uniform:1,4"} | choices
    answer = simulated(graph, DILEMMA, 0.6, **choices, steps=2**15, distribution=True)
    truth = reference.long_run(Problem(load_graph(graph), DILEMMA, 0.6, **choices))
    errors = answer.stderr, answer.stderr_variance, np.array(answer.stderr_distribution)
    for name, stderr in zip(("abundance_c", "variance", "distribution"), errors, strict=True):
        assert np.all(np.abs(truth[name] - getattr(answer, name)) < Z_LIMIT * stderr), name
        assert np.all(stderr < 0.01), name


def test_habituation_at_the_rate_1_is_a_chain_on_last_payoffs():
    """On one edge, a node's aspiration is then the payoff that it had at its last update."""
    payoffs, delta = np.array([[1.0, 5.0], [0.0, 3.0]]), 0.8  # [own strategy, the other's]
    states = list(product((0, 1), (0, 1), payoffs.ravel(), payoffs.ravel()))
    moves = np.zeros((len(states), len(states)))
    for (row, state), i, switches in product(enumerate(states), (0, 1), (0, 1)):
        after, payoff = list(state), payoffs[state[i], state[1 - i]]
        after[i], after[2 + i] = state[i] ^ switches, payoff
        lead = delta * (state[2 + i] - payoff)
        moves[row, states.index(tuple(after))] += expit(lead if switches else -lead) / 2
    truth = np.linalg.matrix_power(moves, 2**12)[0] @ np.mean(np.array(states)[:, :2], axis=1)
    question = {"rule": "pure-aspiration", "habituation": 1, "sweeps": 20_000}
    answer = simulated("complete:2", DILEMMA, delta, **question)
    assert answer.abundance_c == pytest.approx(truth, abs=Z_LIMIT * answer.stderr)
    assert abs(truth - 0.5) > 10 * answer.stderr


def test_aspirations_that_have_not_settled_give_no_number():
    question = {"rule": "pure-aspiration", "habituation": 1e-7, "sweeps": 2000}
    answer = simulated("cycle:6", DILEMMA, 0.1, **question)
    assert math.isnan(answer.abundance_c)
    assert "had not settled" in answer.notes[0]


def test_single_runs_average_to_the_truth_and_notice_two_stable_states():
    question, choices = ("cycle:8", DILEMMA, 0.3), {"rule": "pairwise", "mutation": 0.05}
    truth = abundance(*question, method="exact", **choices)
    runs = [simulated(*question, **choices, sweeps=2000, runs=1, seed=seed) for seed in range(60)]
    for name in ("abundance_c", "variance"):
        values = [getattr(run, name) for run in runs]
        assert stats.ttest_1samp(values, getattr(truth, name)).pvalue > FALSE_ALARM
    assert math.isnan(runs[0].stderr)
    stuck = simulated("torus:6x6", COORDINATION, 5.0, **choices, sweeps=500, runs=1)
    assert "did not mix" in stuck.notes[0]


def test_a_variance_that_the_samples_missed_is_withheld():
    """Each of the rare C lasts a few steps, and the samples are thousands of steps apart."""
    question = {"rule": "pairwise", "mutation": 5e-6, "steps": 10**8, "runs": 8}
    answer = simulated("complete:4", Game(0, 0, 40, 40), 1.0, **question)
    assert answer.abundance_c > 0
    assert math.isnan(answer.variance)
    assert "to vouch for a variance" in answer.notes[0]


@pytest.mark.parametrize("rule", planning.WELL_MIXED.values["rule"])
@pytest.mark.parametrize("N", [2, 5])
def test_the_well_mixed_probabilities_are_those_of_the_definition(N, rule):
    choices = {"aggregation": "sum", "fitness": "exponential", "alpha_d": "two-point:0,9"}
    problem = Problem(
        load_graph(f"complete:{N}"), DILEMMA, 2.0, rule=rule, mutation=1e-9, **choices
    )
    is_c = np.arange(N) < np.arange(N + 1)[:, None]
    rates = (flip_probabilities(problem, is_c) * np.array([~is_c, is_c])).sum(axis=2)
    assert kernels.well_mixed_rates(problem) == pytest.approx(rates, rel=1e-11, abs=0)


def test_a_users_rule_that_needs_no_mutation():
    def contrarian(node, neighbours, delta):
        return 0.7 if node.is_c == neighbours[0].is_c else 0.1 + delta * node.is_c

    answer = simulated("cycle:5", DILEMMA, 0.3, rule=contrarian)
    truth = reference.abundance(Problem(load_graph("cycle:5"), DILEMMA, 0.3, rule=contrarian))
    assert answer.abundance_c == pytest.approx(truth, abs=Z_LIMIT * answer.stderr)


@pytest.mark.parametrize("effort", [{"steps": 20_000}, {"precision": 0.04}])
def test_errors_are_calibrated(effort):
    z = z_scores(("complete:10", DILEMMA, 0.1), {"mutation": 0.1}, effort, seeds=200)
    assert len(z) >= 198
    assert_covered(z)
    assert abs(z.mean()) < Z_LIMIT / math.sqrt(len(z))
    # The errors are meant to be a few percent too wide, and no more.
    assert stats.chi2.cdf((z**2).sum() * 1.1, len(z)) > FALSE_ALARM


@pytest.mark.parametrize(
    ("game", "delta", "mutation", "steps"),
    [
        (DILEMMA, 0.1, 0.05, 7000),  # barely long enough
        (DILEMMA, 0.7, 1e-4, 10**6),  # most of the mean comes from takeovers that no run sees
        (Game(4, 0, 1, 5), 0.35, 1e-4, 10**7),  # from a few long ones
    ],
)
def test_what_is_given_near_the_limits_still_covers(game, delta, mutation, steps):
    choices = {"rule": "pairwise", "mutation": mutation}
    z = z_scores(("complete:10", game, delta), choices, {"steps": steps}, seeds=80)
    assert len(z) > 5
    assert_covered(z)


def test_the_precision_is_relative_and_is_met():
    answer = simulated("cycle:8", DILEMMA, 1.0, rule="pairwise", mutation=0.05, precision=0.005)
    assert answer.abundance_c < 0.1
    assert answer.stderr <= 0.005 * answer.abundance_c
    assert answer.high - answer.low == pytest.approx(2 * 1.96 * answer.stderr, rel=1e-3)
    assert not answer.notes


def test_a_precision_that_the_budget_cannot_buy_is_noted():
    answer = simulated("cycle:8", DILEMMA, 0.1, mutation=0.2, precision=1e-5, budget=50_000)
    assert answer.steps <= 50_000
    assert answer.stderr < 0.01
    assert "short of the 1e-05" in answer.notes[0]


@pytest.mark.parametrize("graph", ["cycle:6", "complete:6"])
def test_rare_mutation_tends_to_the_ratio_of_fixation_probabilities(graph):
    answer = simulated(graph, DILEMMA, 0.2, mutation=1e-9, precision=0.02)
    rho = fixation(graph, DILEMMA, 0.2)
    limit = rho.rho_c / (rho.rho_c + rho.rho_d)
    assert answer.abundance_c == pytest.approx(limit, abs=Z_LIMIT * answer.stderr)


@pytest.mark.parametrize("graph", ["complete:50", "torus:5x5"])
@pytest.mark.parametrize("effort", [{"steps": 20_000}, {"budget": 20_000}])
def test_runs_that_remember_their_start_give_no_number(graph, effort):
    answer = simulated(graph, COORDINATION, 5.0, rule="pairwise", mutation=1e-3, **effort)
    assert [answer.as_dict()[key] for key in ("abundance_c", "stderr", "low", "high")] == [None] * 4
    assert "did not mix" in answer.notes[0]


def test_runs_that_never_move_give_no_number():
    """Every node switches from C at once, and from D with a probability of 1e-13."""
    answer = simulated(
        "cycle:6", Game(0, 0, 30, 30), 1.0, rule="pure-aspiration", alpha_c=5, budget=10**5
    )
    assert math.isnan(answer.abundance_c)
    assert "too seldom" in answer.notes[0]


def test_runs_that_pass_their_budget_after_a_long_wait_are_cut_short():
    """The first mutant, after about 10^9 steps, starts a coexistence without end."""
    question = ("complete:200", Game(3, 1, 5, 0), 5.0)
    answer = simulated(*question, rule="pairwise", mutation=1e-9, budget=10**5)
    assert math.isnan(answer.abundance_c)
    assert "spent their budget" in answer.notes[0]


def test_the_same_runs_vouch_for_less_on_a_star():
    """Each of 32 runs keeps 48 sweeps, and a hub's change could carry everyone for one of them."""
    shares = np.random.default_rng(0).normal(0.5, 0.001, (32, stationary.BLOCKS))
    lengths = np.full(stationary.BLOCKS, 1000.0)
    on_cycle, on_star = (
        stationary.estimate(Problem(load_graph(graph)), shares * lengths, lengths, shares).stderr
        for graph in ("cycle:1000", "star:1000")
    )
    assert on_cycle < 1.5 * 0.001 / math.sqrt(32 * 48)
    assert on_star == pytest.approx(2 / 32 / 48, rel=0.01)


def test_a_drift_that_both_starts_share_is_seen():
    noise = np.random.default_rng(0).normal(0.5, 0.01, (32, stationary.BLOCKS))
    lengths = np.ones(stationary.BLOCKS)
    problem = Problem(load_graph("cycle:1000"))
    assert stationary.estimate(problem, noise, lengths, noise).fault is None
    drift = 0.02 * np.exp(-np.arange(stationary.BLOCKS) / 40)
    assert stationary.estimate(problem, noise + drift, lengths, noise).fault == "not mixed"


@pytest.mark.parametrize(
    ("effort", "message"),
    [
        ({"runs": 2}, "8 to 10,000 runs"),
        ({"runs": 1}, "give steps or sweeps"),
        ({"steps": 100, "sweeps": 100}, "not both"),
        ({"sweeps": 100, "precision": 0.1}, "not both"),
        ({"steps": 10}, "at least 64"),
        ({"steps": 1000, "precision": 0.1}, "not both"),
        ({"steps": 1000, "budget": 100}, "exceed the budget"),
        ({"steps": 2**62}, "at most"),
    ],
)
def test_an_impossible_effort_is_refused(effort, message):
    with pytest.raises(InputError, match=message):
        simulated("cycle:8", DILEMMA, 0.1, mutation=0.1, **effort)
