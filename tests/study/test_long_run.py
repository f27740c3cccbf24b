"""Abundances, trajectories and snapshots in a config."""

from dataclasses import replace

import pytest

import aspiration
from aspiration.errors import SolverError
from aspiration.methods.simulate.long_run import abundance, trajectory
from aspiration.study.tables import read_table

GAMES = "graph: torus:3x3, R: 1, S: [0, 0.5], T: [1, 1.5], P: 0, delta: 1"
MUTATING = f"kind: abundance, {GAMES}, mutation: 0.1"


def game_of(row):
    return aspiration.Game(row.R, row.S, row.T, row.P)


def test_abundances_are_what_the_api_answers_and_are_validated(table_of):
    table = table_of(f"{MUTATING}, methods: [exact, weak, simulate], steps: 20000")
    for row in table.itertuples():
        effort = {"steps": 20000, "seed": 7} if row.method == "simulate" else {}
        answer = aspiration.abundance(
            row.graph, game_of(row), 1, mutation=0.1, method=row.method, **effort
        )
        assert row.abundance_c == answer.abundance_c
    scores = read_table("results/mine/validation.csv")
    assert scores.quantity.value_counts().to_dict() == {"abundance_c": 4, "variance": 4}
    assert scores.passed.all()
    assert scores.stream.nunique() == 1


def test_a_wrong_abundance_fails_the_build(table_of, monkeypatch):
    def neutral(problems, options, solve=abundance.solve_many):
        return solve([replace(problem, delta=0) for problem in problems], options)

    monkeypatch.setattr(abundance, "solve_many", neutral)
    with pytest.raises(SolverError, match=r"mutation 0\.1: abundance_c is"):
        table_of(f"{MUTATING}, methods: simulate, steps: 20000")


def test_runs_that_did_not_mix_are_not_validated(table_of):
    table = table_of(
        "kind: abundance, graph: complete:30, payoffs: [5, 0, 0, 5], delta: 2, mutation: 0.01, "
        "rule: pairwise, methods: simulate, steps: 2000"
    )
    assert table.abundance_c.isna().all()
    assert list(read_table("results/mine/validation.csv").test) == ["withheld"]


def test_games_are_solved_together_and_cached_apart(table_of, monkeypatch):
    batches = []

    def counted(problems, options, solve=trajectory.solve_many):
        batches.append(len(problems))
        return solve(problems, options)

    monkeypatch.setattr(trajectory, "solve_many", counted)
    plane = (
        f"kind: trajectory, {GAMES}, rule: [aspiration, pairwise], steps: 50, runs: 20, frames: 1"
    )
    table_of(plane)
    table = table_of(plane.replace("S: [0, 0.5]", "S: [0, 0.25, 0.5]"))
    assert batches == [4, 4, 4]
    assert (len(table), set(table.step), set(table.mutants)) == (12, {50}, {4})
    for row in table.itertuples():
        answer = aspiration.trajectory(
            row.graph, game_of(row), 1, rule=row.rule, steps=50, runs=20, seed=7
        )
        assert (row.share_c, row.stderr) == (answer.share_c[-1], answer.stderr[-1])


@pytest.mark.parametrize(("frames", "steps"), [("null", range(0, 1001, 10)), (3, [0, 500, 1000])])
def test_frames_thin_a_trajectory(table_of, frames, steps):
    table = table_of(
        f"kind: trajectory, graph: cycle:8, b: 4, c: 1, delta: 0, steps: 1e3, frames: {frames}"
    )
    assert list(table.step) == list(steps)


def test_snapshots_hold_all_that_a_picture_needs(table_of):
    table = table_of(
        "kind: snapshots, graph: [torus:3x4, path:3], b: 4, c: 1, delta: 0.1, start: '0,2', "
        "steps: 10, frames: 2"
    )
    assert list(table.state[table.step == 0]) == ["CDC" + "D" * 9, "CDC"]
    assert list(table.lattice_shape) == ["3x4", "3x4", "", ""]
    assert list(table.edges) == ["", "", "0-1 1-2", ""]
    assert list(table.share_c) == [state.count("C") / len(state) for state in table.state]
