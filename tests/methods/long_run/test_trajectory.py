import math
import subprocess
import sys
import threading
from functools import partial

import numpy as np
import pytest
from conformance import reference
from oracle import FALSE_ALARM, Z_LIMIT, weighted_graph
from scipy import stats

from aspiration import Game, InputError, trajectory
from aspiration.methods.options import Options
from aspiration.methods.simulate.long_run.trajectory import snapshots, solve
from aspiration.model.problem import Problem
from aspiration.model.rules import RULES, Rule
from aspiration.networks.specs import load_graph

DILEMMA, SNOWDRIFT = Game(3, 0, 5, 1), Game(3, 1, 5, 0)


def z_scores(problem, steps, runs, seeds):
    truth = reference.trajectory(problem, steps)[-1]
    options = (Options(steps=steps, runs=runs, seed=seed, threads=1) for seed in range(seeds))
    answers = [solve(problem, each) for each in options]
    return np.array([(answer.share_c[-1] - truth) / answer.stderr[-1] for answer in answers])


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("delta", [3.0, 55.0])  # the last is too steep for single precision
@pytest.mark.parametrize("graph", ["complete:5", "ring:6,4", "star:5"])
def test_strong_selection(graph, delta, rule):
    choices = {"rule": rule, "fitness": "exponential", "alpha_c": 2, "alpha_d": 3, "mutants": 3}
    problem = Problem(load_graph(graph), Game(3, -2, 5, 1), delta, **choices)
    answer = solve(problem, Options(steps=6, runs=15_000))
    expected = reference.trajectory(problem, 6)
    assert answer.steps == tuple(range(7))
    assert answer.share_c[0] == pytest.approx(expected[0])
    assert answer.share_c[-1] == pytest.approx(expected[-1], abs=Z_LIMIT * answer.stderr[-1])


@pytest.mark.parametrize("mutants", [0, 6])
@pytest.mark.parametrize("graph", ["complete:6", "cycle:6", weighted_graph(6, seed=3)])
def test_a_start_with_one_strategy_alone(graph, mutants):
    problem = Problem(load_graph(graph), DILEMMA, 0.2, mutation=0.02, mutants=mutants)
    answer = solve(problem, Options(steps=300, runs=4000))
    expected = reference.trajectory(problem, 300)[-1]
    assert answer.share_c[-1] == pytest.approx(expected, abs=Z_LIMIT * answer.stderr[-1])


def learner(node, neighbours, delta):
    """It grows restless each time that it is a target."""
    node.urge += 0.3
    return min(node.urge, 1.0) * (0.9 if node.is_c else 0.2)


@pytest.mark.parametrize("schedule", ["asynchronous", "synchronous"])
@pytest.mark.parametrize(
    "choices",
    [
        {"rule": Rule(learner, state={"urge": 0.0}), "mutants": 3, "mutation": 0.1},
        # From all D, aspirations move while nothing else does, and then decide a mutant's fate.
        {"habituation": 0.9, "alpha_c": 9, "alpha_d": 9, "mutants": 0, "mutation": 0.3},
    ],
)
def test_each_run_has_its_own_state(choices, schedule):
    problem = Problem(load_graph("path:3"), DILEMMA, 1.0, schedule=schedule, **choices)
    answer = solve(problem, Options(steps=3, runs=50_000))
    errors = np.abs(answer.share_c - reference.trajectory(problem, 3))
    assert np.all(errors <= Z_LIMIT * np.array(answer.stderr) + 1e-15)


@pytest.mark.parametrize(("schedule", "steps"), [("asynchronous", 63), ("synchronous", 7)])
def test_a_sweep_is_one_update_of_each_node(schedule, steps):
    question = partial(trajectory, "torus:3x3", DILEMMA, 0.1, schedule=schedule, runs=2)
    assert question(sweeps=7) == question(steps=steps)


@pytest.mark.parametrize("graph", ["complete:9", "torus:3x3", weighted_graph(9, seed=5)])
def test_a_window_is_the_mean_over_the_last_steps(graph):
    answer = trajectory(graph, DILEMMA, 0.1, mutation=0.3, steps=50, window=0.25, runs=3)
    assert answer.mean_share_c == pytest.approx(np.mean(answer.share_c[-12:]))


@pytest.mark.parametrize(
    ("length", "message"),
    [
        ({}, "needs steps or sweeps"),
        ({"sweeps": 0.01}, "less than a step"),
        ({"sweeps": 1e30}, "at most"),
        ({"steps": 10, "window": 0.01}, "holds no step"),
        ({"steps": 10, "window": 2}, "at most 1"),
    ],
)
def test_an_impossible_length_is_refused(length, message):
    with pytest.raises(InputError, match=message):
        trajectory("cycle:8", DILEMMA, 0.1, **length)


def test_errors_are_calibrated():
    problem = Problem(load_graph("star:6"), DILEMMA, 0.2, mutation=0.05, mutants=3)
    z = z_scores(problem, steps=20, runs=400, seeds=200)
    assert abs(z.mean()) < Z_LIMIT / math.sqrt(len(z))
    assert FALSE_ALARM < stats.chi2.cdf((z**2).sum(), len(z)) < 1 - FALSE_ALARM


@pytest.mark.parametrize("runs", [2, 10, 100, 1000])
def test_errors_hold_where_an_outcome_is_rare(runs):
    """C takes over with a probability of 0.004, so that most sets of runs all agree."""
    problem = Problem(load_graph("complete:6"), DILEMMA, 0.47, rule="pairwise")
    z = z_scores(problem, steps=200, runs=runs, seeds=100)
    assert (~(abs(z) < 1.96)).sum() <= stats.binom.isf(FALSE_ALARM, len(z), 0.05)


def test_errors_allow_for_an_early_extinction_that_no_run_showed():
    """Three C nearly always spread to a coexistence, in which runs differ little."""
    question = {"rule": "pairwise", "mutants": 3, "steps": 2 * 10**5}
    answer = trajectory("complete:2000", SNOWDRIFT, 2.0, runs=8, **question)
    assert answer.share_c[-1] == pytest.approx(1 / 3, abs=0.02)
    assert answer.stderr[-1] > answer.share_c[-1] / 8


def test_the_snowdrift_game_coexists_on_a_lattice():
    question = ("torus:30x30", SNOWDRIFT, 5.0)
    answer = trajectory(*question, steps=90_000, runs=32)
    assert answer.share_c[0] == 0.5
    assert 0.05 < answer.share_c[-1] < 0.95
    # Personal levels of 0 change nothing, but only the engine takes them.
    again = trajectory(*question, steps=90_000, runs=32, aspirations=dict.fromkeys(range(900), 0))
    error = math.hypot(answer.stderr[-1], again.stderr[-1])
    assert answer.share_c[-1] == pytest.approx(again.share_c[-1], abs=Z_LIMIT * error)
    assert error < 0.02


def test_a_large_complete_graph_follows_the_replicator_equation():
    """Under the pairwise rule, dx/dt = x (1 - x) tanh(delta (payoff_C - payoff_D) / 2)."""
    N = 10**6
    answer = trajectory(f"complete:{N}", Game(1, 1, 0, 0), 1.0, rule="pairwise", steps=N, runs=16)
    expected = 1 / (1 + math.exp(-math.tanh(0.5)))
    assert answer.share_c[-1] == pytest.approx(expected, abs=Z_LIMIT * answer.stderr[-1])
    assert answer.stderr[-1] < 5e-4


def test_a_precision_bounds_every_error():
    answer = trajectory("cycle:10", DILEMMA, 0.1, steps=100, precision=0.005)
    assert 0.005 / 2 < max(answer.stderr) <= 0.005


def test_a_single_run_has_no_error_bar():
    answer = trajectory("torus:10x10", DILEMMA, 0.1, steps=1234, runs=1).as_dict()
    assert answer["steps"][-1] == 1234
    assert set(answer["stderr"][1:]) == {None}
    assert "single run" in answer["notes"][0]


@pytest.mark.parametrize("rule", ["aspiration", "birth-death"])
@pytest.mark.parametrize("graph", ["torus:6x6", weighted_graph(9, seed=4)])
def test_snapshots_show_the_first_run(graph, rule):
    problem = Problem(load_graph(graph), SNOWDRIFT, 0.5, rule=rule, start=[1, 4], mutation=0.1)
    options = Options(steps=12_345, runs=1)
    steps, frames = snapshots(problem, options, 4)
    answer = solve(problem, options)
    assert steps[[0, -1]].tolist() == [0, 12_345]
    assert np.flatnonzero(frames[0]).tolist() == list(problem.start.nodes)
    assert frames.mean(axis=1).tolist() == [answer.share_c[answer.steps.index(s)] for s in steps]


@pytest.mark.parametrize(("steps", "count", "shown"), [(2, 5, [0, 1, 2]), (50, 1, [50])])
def test_snapshots_never_repeat_a_step(steps, count, shown):
    problem = Problem(load_graph("complete:5"), DILEMMA, 0.1)
    assert snapshots(problem, Options(steps=steps), count)[0].tolist() == shown


def test_a_rule_that_gives_no_probability_is_reported():
    def eager(node, neighbours, delta):
        return 0.5 if node.is_c else 1.5

    with pytest.raises(InputError, match=r"gives 1\.5"):
        trajectory("cycle:6", DILEMMA, 0.1, rule=eager, steps=100)


@pytest.mark.parametrize("graph", ["complete:9", "cycle:9", weighted_graph(9, seed=5)])
def test_ctrl_c_ends_a_run_of_days(graph, ended_by_ctrl_c):
    question = {"mutation": 0.5, "runs": 2}
    trajectory(graph, DILEMMA, 0.1, steps=1, **question)  # compiles
    threads = threading.active_count()
    with ended_by_ctrl_c(0.2):
        trajectory(graph, DILEMMA, 0.1, steps=10**15, **question)
    assert threading.active_count() <= threads


def test_checks_do_not_load_numba():
    program = """
import sys
from aspiration.methods.simulate.long_run import abundance, trajectory
from aspiration.methods.options import Options
from aspiration.model.problem import Problem
from aspiration.networks.specs import load_graph
for method in (abundance, trajectory):
    for graph in ("torus:9x9", "complete:100000", "star:5"):
        method.check(Problem(load_graph(graph), mutation=1e-9), Options(steps=100))
assert "numba" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", program], check=True)
