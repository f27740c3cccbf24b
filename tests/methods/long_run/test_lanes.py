"""A point's digits depend on nothing but the point."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracle import payoffs, seeded

from aspiration import Game
from aspiration.methods.options import Options
from aspiration.methods.simulate.long_run import abundance, planning, runs, trajectory
from aspiration.model.problem import Problem
from aspiration.networks.specs import load_graph

RULES = [rule.name for rule in planning.LANES.values["rule"]]


def plane(graph, side, delta=1.0, **choices):
    graph = load_graph(graph)
    choices = {"fitness": "exponential", "alpha_d": 0.5, "mutants": graph.size // 2} | choices
    return [
        Problem(graph, Game(1, S, T, 0), delta, **choices)
        for S in np.linspace(-1, 1, side)
        for T in np.linspace(0, 2, side)
    ]


def kernels_of(problems):
    plans = [planning.Plan(p, planning.kernel_for(p), "", range(1), np.arange(2)) for p in problems]
    batches = runs.batches_of(dict(enumerate(plans)), workers=1)
    return ["lanes" if len(batch.plans) > 1 else batch.first.kernel for batch in batches]


def assert_same_alone(method, problems, options, every=1):
    assert "lanes" in kernels_of(problems)
    together = [answer.as_dict() for answer in method.solve_many(problems, options)]
    assert together[::every] == [method.solve(one, options).as_dict() for one in problems[::every]]


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize(("graph", "mutation"), [("torus:5x6", 0.0), ("petersen", 0.03)])
def test_games_that_are_absorbed_and_repacked(graph, mutation, rule):
    problems = plane(graph, side=13, rule=rule, mutation=mutation)
    assert_same_alone(
        trajectory, problems, Options(steps=3000, runs=3, window=0.3, threads=1), every=3
    )


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("delta", [0.0, 1.5, 40.0])
def test_long_runs_never_part(delta, rule):
    """They have hundreds of steps that 16 bits leave in doubt."""
    if rule == "birth-death":
        delta = min(delta, 2.0)  # or it takes no lane
    problems = plane("torus:8x8", side=3, delta=delta, rule=rule, mutation=0.05)
    assert_same_alone(trajectory, problems, Options(steps=200_000, runs=1), every=2)


@pytest.mark.parametrize("rule", RULES)
def test_abundances_that_need_different_lengths(rule):
    problems = plane("torus:3x3", side=3, rule=rule, mutation=0.1)
    assert_same_alone(
        abundance, problems, Options(precision=0.03, budget=40_000, distribution=True)
    )


@pytest.mark.parametrize("rule", ["birth-death", "death-birth"])
def test_blocks_within_one_interval(rule):
    problems = plane("torus:4x4", side=3, delta=0.2, rule=rule, mutation=0.05)
    assert_same_alone(trajectory, problems, Options(steps=100 * 33_000, runs=1), every=9)


@seeded
@given(
    st.lists(payoffs, min_size=6, max_size=9),
    st.sampled_from([rule for rule in RULES if rule != "birth-death"]),
    st.sampled_from([0.0, 1e-9, 0.3, 1.0]),
    st.sampled_from(["average", "sum"]),
)
def test_any_games(games, rule, mutation, aggregation):
    graph = load_graph("torus:4x5")
    choices = {"rule": rule, "mutation": mutation, "aggregation": aggregation, "start": [0, 1, 7]}
    problems = [Problem(graph, Game(*game), 0.12, alpha_c=3, **choices) for game in games]
    assert_same_alone(trajectory, problems, Options(steps=60, runs=20))


def test_a_mixed_list_in_any_order_on_any_threads():
    problems = plane("torus:4x4", 9) + plane("star:5", 2) + plane("complete:7", 2)
    problems += plane("torus:4x4", 3, delta=60.0, rule="pairwise")  # some are too steep for lanes
    assert set(kernels_of(problems)) == {"lanes", "tables", "well-mixed"}
    order = np.random.default_rng(0).permutation(len(problems))
    straight = trajectory.solve_many(problems, Options(steps=200, precision=0.03, threads=1))
    shuffled = trajectory.solve_many(
        [problems[i] for i in order], Options(steps=200, precision=0.03, threads=2)
    )
    assert shuffled == [straight[i] for i in order]
    assert len({answer.runs for answer in straight}) > 1


def test_the_seed_matters():
    (problem,) = plane("torus:4x4", 1)
    first, second = (trajectory.solve(problem, Options(steps=50, seed=seed)) for seed in (0, 1))
    assert first.share_c != second.share_c


def digits():
    problems = [one for rule in RULES for one in plane("torus:6x6", 3, rule=rule, mutation=0.02)]
    return repr(trajectory.solve_many(problems, Options(steps=20_000, runs=2)))


def test_a_processor_without_wide_vectors_gives_the_same_digits():
    here = Path(__file__)
    program = (
        f"import runpy, sys; sys.path.append({str(here.parents[2])!r}); "
        f"print(runpy.run_path({str(here)!r})['digits']())"
    )
    generic = os.environ | {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}
    done = subprocess.run(
        [sys.executable, "-c", program], env=generic, capture_output=True, text=True, check=True
    )
    assert done.stdout.strip() == digits()
