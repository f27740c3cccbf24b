"""The model's choices and the user's own files, in a config."""

import json
import shutil
from dataclasses import replace
from functools import partial
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

import aspiration
from aspiration.errors import InputError, SolverError
from aspiration.study.config import load_study
from aspiration.study.record.provenance import write_record
from aspiration.study.running.shards import join_shards, simulate_shard
from aspiration.study.running.stages import solve_grid
from aspiration.study.tables import read_table

GAME = aspiration.Game.donation(4, 1)
ON_FILE = "graph: net.csv, b: 4, c: 1, delta: 0.1"
VOTER = """
BIAS = 1.0

def voter(node, neighbours, delta):
    opposed = 0.0
    for neighbour in neighbours:
        opposed += neighbour.is_c != node.is_c
    return opposed / node.degree * (BIAS if node.is_c else 1.0)
"""


@pytest.fixture(autouse=True)
def network(folder):
    Path("net.csv").write_text("a,b\nb,c\nc,a\nc,d\n")
    Path("levels.csv").write_text("node,alpha\na,0\nb,1\nc,5\nd,2\n")


def record():
    return json.loads(Path("results/mine/provenance.json").read_text())


def test_each_choice_is_an_axis_that_reaches_the_method(table_of):
    table = table_of(
        f"{ON_FILE}, aggregation: [average, sum], fitness: [linear, exponential], "
        "aspirations: [none, levels.csv], start: [uniform, d, [a, c]]"
    )
    assert table.rho_c.nunique() == len(table) == 24
    assert dict(zip(table.start, table.mutants, strict=True)) == {"": 1, "d": 1, "a,c": 2}
    for row in table.to_dict("records"):
        choices = {
            key: row[key] or None for key in ("aggregation", "fitness", "aspirations", "start")
        }
        assert row["rho_c"] == aspiration.fixation("net.csv", GAME, 0.1, **choices).rho_c


def test_aspirations_are_known_by_their_content(table_of, capsys):
    before = table_of(f"{ON_FILE}, aspirations: levels.csv")
    Path("same.csv").write_text("node,alpha\nd,2.0\na,0\nb,1\nc,5\n")
    assert table_of(f"{ON_FILE}, aspirations: same.csv").rho_c.equals(before.rho_c)
    Path("same.csv").write_text("node,alpha\nd,3.0\na,0\nb,1\nc,5\n")
    assert not table_of(f"{ON_FILE}, aspirations: same.csv").rho_c.equals(before.rho_c)
    assert [line[0] for line in capsys.readouterr().out.splitlines()] == ["1", "0", "1"]


def test_rows_by_node_carry_their_own_files_names(table_of):
    table = table_of(f"{ON_FILE}, by_node: true")
    assert list(table.neighbours) == ["1 2", "0 2", "0 1 3", "2"]
    for row in table.itertuples():
        alone = aspiration.fixation("net.csv", GAME, 0.1, start=row.node)
        assert row.rho_c == pytest.approx(alone.rho_c, rel=1e-9)
    Path("net.csv").write_text("01,02\n02,03\n03,01\n03,x\n")
    assert list(table_of(f"{ON_FILE}, by_node: true").node) == ["01", "02", "03", "x"]


def test_simulation_by_node_is_validated_at_each_node_and_can_be_shared(table_of, capsys):
    table = table_of(f"{ON_FILE}, by_node: true, methods: simulate, runs: 4000")
    assert list(read_table("results/mine/validation.csv").node) == list("aabbccdd")
    shutil.rmtree("results/.cache")
    grid = Path("results/mine/grids/own.csv")
    for index in range(2):
        simulate_shard(grid, index, 2, threads=1)
    solve_grid(grid, "simulate", Path("joined.csv"), 1, partial(join_shards, 2))
    assert "2 of 2 shards found" in capsys.readouterr().out
    assert read_table("joined.csv").rho_c.equals(table.rho_c)


def test_a_users_rule_is_found_validated_and_recorded(build, capsys):
    Path("sub").mkdir()
    Path("sub/own.py").write_text(VOTER)
    text = f"keep: none\nexperiments: {{own: {{{ON_FILE}, rule: 'own.py:voter', "
    text += "aspirations: levels.csv, methods: [exact, simulate], runs: 4000}}"
    study = build(text, name="sub/mine.yaml")
    table = read_table(study.table("own"))
    assert (table.rule[0], table.rho_c[0]) == ("own.py:voter", pytest.approx(1 / 4))
    assert list(read_table(study.table("validation")).passed) == [True, True]
    assert "BIAS = 1.0" in record()["rule_sources"]["own.py:voter"]["source"]

    shutil.copytree(study.results, "kept")
    Path("sub/own.py").write_text(VOTER.replace("BIAS = 1.0", "BIAS = 0.5"))
    with pytest.raises(InputError, match="changed during the build"):
        solve_grid(study.grid("own"), "exact", Path("out.csv"), threads=1)
    with pytest.raises(SolverError, match="changed during the build"):
        write_record(study, [])
    edited = build(text.replace("exact, simulate", "exact"), name="sub/mine.yaml")
    assert read_table(edited.table("own")).rho_c[0] > 0.3

    shutil.rmtree("sub")
    Path("levels.csv").unlink()
    again = load_study([Path("kept/config.yaml")], ["study=again"])
    assert [p["problem"] for p in again.points()] == [p["problem"] for p in study.points()]


def test_cleaning_is_told_in_the_rows_and_the_record(table_of):
    clean = table_of(ON_FILE)
    Path("messy.csv").write_text("a,b\nb,c\nc,a\nc,d\nd,d\ny,z\n")
    with pytest.raises(InputError, match=r"(?s)--clean.*graph: {file: NAME, clean: true}"):
        table_of(ON_FILE.replace("net.csv", "messy.csv"))
    table = table_of(ON_FILE.replace("net.csv", "[net.csv, {file: messy.csv, clean: yes}]"))
    assert list(table.rho_c) == [clean.rho_c[0]] * 2
    assert table.notes[0] == ""
    assert "loop" in table.notes[1]
    assert record()["network_notes"] == {"messy.csv": table.notes[1]}
    again = load_study([Path("results/mine/config.yaml")])
    assert [point["N"] for point in again.points()] == [4, 4]


def test_the_record_says_what_was_read(table_of):
    plain = table_of(ON_FILE + ", aspirations: levels.csv")
    Path("rows.txt").write_text("2 3\n1 3\n1 2 4\n3\n")
    with pd.ExcelWriter("book.xlsx") as book:
        for sheet, levels in {"flat": [0] * 4, "own": [0, 1, 5, 2]}.items():
            pd.DataFrame({"node": [1, 2, 3, 4], "alpha": levels}).to_excel(book, sheet_name=sheet)
    graph = "{file: rows.txt, format: neighbours}"
    table = table_of(ON_FILE.replace("net.csv", graph) + ", aspirations: book.xlsx#own")
    assert table.rho_c[0] == plain.rho_c[0]
    read = record()["network"]["rows.txt"]
    assert (read["format"], read["nodes"], read["edges"]) == ("neighbours", 4, 4)
    Path("book.xlsx").unlink()
    assert len(list(load_study([Path("results/mine/config.yaml")]).points())) == 1


def test_two_readings_of_one_file_have_two_names(table_of):
    Path("net.csv").write_text("source,target,weight\na,b,1\nb,c,2\nc,a,3\nc,d,4\n")
    table = table_of("kind: threshold, graph: [net.csv, {file: net.csv, unweighted: true}]")
    assert list(table.graph) == ["net.csv", "net.csv (unweighted)"]
    assert table.sigma.nunique() == 2


def test_a_graph6_file_is_an_axis(table_of):
    graphs = [nx.cycle_graph(5), nx.star_graph(3), nx.petersen_graph()]
    Path("all.g6").write_bytes(b"".join(nx.to_graph6_bytes(g, header=False) for g in graphs))
    table = table_of("kind: threshold, graph: all.g6")
    assert list(table.graph) == ["all.g6#1", "all.g6#2", "all.g6#3"]
    assert list(table.sigma) == pytest.approx([aspiration.threshold(g).sigma for g in graphs])
    assert list(table_of("kind: threshold, graph: 'all.g6#3'").N) == [10]
    Path("all.g6").unlink()
    assert [p["N"] for p in load_study([Path("results/mine/config.yaml")]).points()] == [10]


def test_a_wrong_rate_of_a_chain_fails_node_by_node(table_of, monkeypatch):
    """Both of the chain's users are given another delta, and still agree with each other."""
    from aspiration.methods import exact
    from aspiration.methods.simulate import fixation as simulate

    for method in (exact, simulate):

        def weaker(problem, options, solve=method.solve):
            return solve(replace(problem, delta=problem.delta / 2), options)

        monkeypatch.setattr(method, "solve", weaker)
    with pytest.raises(SolverError, match="by simulation node by node"):
        table_of(
            "graph: complete:150, payoffs: [5, 5, 0, 0], delta: 0.4, methods: simulate, runs: 2e4"
        )
    passed = read_table("results/mine/validation.csv").groupby(["simulator", "graph"]).passed.all()
    assert list(passed) == [True, False]


def test_a_time_that_the_runs_cannot_vouch_for_is_shown_as_withheld(table_of):
    table_of(
        "graph: complete:6, payoffs: [[3, 0, 5, 1]], delta: 5, alpha_c: 1, alpha_d: 1, "
        "times: true, methods: simulate, runs: 100000"
    )
    scores = read_table("results/mine/validation.csv")
    withheld = scores[scores.test == "withheld"]
    assert len(withheld) > 0
    assert withheld.passed.isna().all()
    assert (withheld.notes != "").all()


def test_a_sampled_threshold_is_validated(table_of):
    table = table_of(
        "kind: threshold, graph: karate, c: [1, 2], methods: simulate, precision: 0.01"
    )
    assert (table.stderr_critical_ratio > 0).all()
    scores = read_table("results/mine/validation.csv")
    assert list(scores[scores.quantity == "critical_ratio"].c) == [1, 2]
