import time
from pathlib import Path

import networkx as nx
import pytest

import aspiration
from aspiration.errors import SolverError
from aspiration.methods import exact
from aspiration.study.kinds import KINDS, kind_named
from aspiration.study.running import progress
from aspiration.study.running.cache import CACHE
from aspiration.study.running.stages import solve_grid
from aspiration.study.tables import read_rows, write_table
from aspiration.study.validation import DEVIATION_COLUMNS, VALIDATION_COLUMNS

ROOT = Path(__file__).parents[2]


def test_a_row_is_what_the_api_answers(table_of):
    table = table_of(
        "graph: petersen, payoffs: [3, 0, 5, 1], delta: 0.1, alpha_c: 'uniform:0,4', alpha_d: 1, "
        "methods: [simulate, exact, weak, pair], runs: 500"
    )
    assert list(table.method) == ["simulate", "exact", "weak", "pair"]
    assert list(table.spread_alpha_c) == pytest.approx([4 / 12**0.5] * 4)
    for row in table.itertuples():
        effort = {"runs": 500, "seed": 7} if row.method == "simulate" else {}
        levels = {"alpha_c": "uniform:0,4", "alpha_d": 1}
        game = aspiration.Game(3, 0, 5, 1)
        answer = aspiration.fixation("petersen", game, 0.1, method=row.method, **levels, **effort)
        assert (row.rho_c, row.rho_d) == (answer.rho_c, answer.rho_d)


def test_the_references_stay_out_of_the_table(table_of):
    table = table_of("graph: cycle:6, b: 4, c: 1, delta: 0.1, methods: simulate, runs: 100")
    assert list(table.method) == ["simulate"]
    assert Path("results/mine/stages/own.exact.csv").exists()


@pytest.mark.parametrize(
    "damage", [lambda b: b[:40], lambda b: b"", lambda b: b.replace(b"0.", b"1.")]
)
def test_a_damaged_cache_entry_is_computed_again(table_of, damage, capsys):
    settings = "graph: cycle:6, b: 4, c: 1, delta: [0.1, 0.2]"
    before = table_of(settings)
    entry = next(CACHE.rglob("*.json"))
    entry.write_bytes(damage(entry.read_bytes()))
    assert table_of(settings).equals(before)
    assert capsys.readouterr().out.splitlines() == ["2 computed, 0 reused", "1 computed, 1 reused"]


def test_thresholds_are_the_closed_forms(table_of):
    table = table_of("kind: threshold, graph: 'regular:100,{k}', k: [4, 10], alpha_d: 1, c: 2")
    assert list(table.critical_ratio) == pytest.approx((295 - 99 / 2) / (200 / table.k - 5))
    assert list(table.limit_critical_ratio) == pytest.approx([5, 12.5])


def test_the_regions_boundaries_are_where_large_populations_change_sign(table_of):
    table = table_of("kind: regions, k: [2, .inf], gap: 0.5, R: 1, P: 0, T: 1.7")
    N = 10**5
    for row in table.itertuples():
        for step in (-0.01, 0.01):
            game = aspiration.Game(1, row.boundary_S + step, 1.7, 0)
            graph = f"cycle:{N}" if row.k == 2 else f"complete:{N}"
            weak = aspiration.fixation(graph, game, 0, alpha_d=0.5, method="weak")
            margin = {1: weak.slope_c, 2: weak.slope_d, 4: weak.slope_c - weak.slope_d}
            assert (margin[row.conclusion] > 0) == ((step > 0) == (row.side == "above"))


def test_the_ode_and_the_simulation_start_from_the_same_state(table_of):
    table = table_of(
        "kind: collapse, graph: 'regular:40,4', b: 4, c: 1, delta: 0.01, mutants: 10, "
        "steps: [400, 0], runs: 400"
    ).set_index(["source", "step"])
    ode, simulated = table.loc["ode", 0], table.loc["simulate", 0]
    assert ode.p_c == pytest.approx(simulated.p_c)
    assert abs(ode.q_cc - simulated.q_cc) < 4.9 * simulated.stderr_q_cc  # fails once in 10^6
    assert ode.steady_q_cc == pytest.approx(0.5)


def test_a_drawing_has_the_graphs_edges_and_one_cluster(table_of):
    table = table_of("kind: drawing, graph: petersen, cooperators: 3")
    assert nx.is_isomorphic(nx.from_pandas_edgelist(table), nx.petersen_graph())
    assert ((table.source_strategy == "C") & (table.target_strategy == "C")).sum() == 2


def test_the_manual_explains_every_column():
    manual = (ROOT / "docs/reference/tables.md").read_text()
    columns = {*VALIDATION_COLUMNS, *DEVIATION_COLUMNS}.union(
        *(kind_named(name).columns_for({"by_node": True}) for name in KINDS[:-1])
    )
    assert {name for name in columns if f"`{name}`" not in manual} == set()


def test_only_an_unasked_reference_may_fail_without_failing_its_job(variant, capsys):
    def fail(point, entry, threads):
        raise SolverError("no convergence")

    for name, methods in (("unasked.csv", "simulate"), ("asked.csv", "exact")):
        study = variant(f"experiments: {{sweep: {{methods: {methods}}}}}")
        write_table(name, study.experiments["sweep"].points)
    solve_grid(Path("unasked.csv"), "exact", Path("out.csv"), 1, fail)
    assert "Not validated" in capsys.readouterr().out
    assert read_rows("out.csv") == []
    with pytest.raises(SolverError, match=r"in sweep, at graph cycle:6, .*: no convergence"):
        solve_grid(Path("asked.csv"), "exact", Path("out.csv"), 1, fail)


def test_an_interrupted_job_keeps_what_it_had_finished(table_of, monkeypatch, capsys):
    def stop_at_the_third(problem, options, solve=exact.solve):
        if problem.delta == 0.3:
            raise KeyboardInterrupt
        return solve(problem, options)

    settings = "graph: cycle:6, b: 4, c: 1, delta: [0.1, 0.2, 0.3]"
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(exact, "solve", stop_at_the_third) or table_of(settings)
    table_of(settings)
    assert capsys.readouterr().out == "1 computed, 2 reused\n"


def test_a_long_job_says_how_far_it_is_on_the_terminal_and_in_its_log(monkeypatch, capsys):
    monkeypatch.setattr(progress, "FIRST_REPORT", 0.01)
    with progress.reporting("own.exact", 5):
        while not (said := capsys.readouterr()).err:
            time.sleep(0.01)
    assert "own.exact: 0 of 5 points after" in said.err
    assert "own.exact: 0 of 5 points after" in said.out
    a_fifth = progress.Progress("own.exact", 5, started=0, done=1, done_after=60)
    assert a_fifth.report(60) == "own.exact: 1 of 5 points after 60 s, about 4 min left"
