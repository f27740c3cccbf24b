"""Games, parameters, second graphs, ensembles and critical values in a config, and in `sweep`."""

import json
import shutil
from functools import partial
from pathlib import Path

import pytest

import aspiration
from aspiration import Game, InputError, abundance, critical, fixation, sweep, trajectory
from aspiration.methods.columns import column_of
from aspiration.plots.drawings import drawing_of
from aspiration.study.config import load_study
from aspiration.study.kinds import KINDS, kind_named
from aspiration.study.running.shards import join_shards, solve_shard
from aspiration.study.running.stages import solve_grid
from aspiration.study.tables import read_table

OWN = """
def gift(node, neighbours, b, fee=1.0):
    return b * node.rate * node.c_neighbours / node.degree - fee * node.is_c
"""
ON_OWN = "graph: cycle:4, game: 'own.py:gift', nodes: rates.csv, delta: 0.1"


@pytest.fixture(autouse=True)
def files(folder):
    Path("own.py").write_text(OWN)
    Path("rates.csv").write_text("node,rate\n0,1\n1,1\n2,1\n3,1\n")
    Path("arrows.txt").write_text("0 1\n1 2\n2 3\n3 0\n0 2\n")
    Path("twice.txt").write_text("0 1\n1 2\n2 3\n0 1\n")


def one(settings):
    return f"keep: none\nexperiments: {{own: {{{settings}}}}}"


def record():
    return json.loads(Path("results/mine/provenance.json").read_text())


def test_a_users_game_has_an_axis_for_each_parameter_and_is_recorded(table_of):
    table = table_of(f"{ON_OWN}, parameters: {{b: [3, 5], fee: [1, 2]}}")
    assert table.b.isna().all()
    for b, fee, rho in table[["parameters.b", "fee", "rho_c"]].to_numpy():
        assert rho == pytest.approx(fixation("cycle:4", Game.donation(b, fee), 0.1).rho_c)
    model = {"graph": "cycle:4", "game": "own.py:gift", "nodes": "rates.csv", "delta": 0.1}
    swept = sweep(fixation, **model, parameters={"b": [3, 5], "fee": [1, 2]})
    assert swept.astype({"parameters.b": float, "fee": float})[
        ["parameters.b", "fee", "rho_c"]
    ].equals(table[["parameters.b", "fee", "rho_c"]])
    assert "node.rate" in record()["game_sources"]["own.py:gift"]["source"]
    copies = [*record()["games"], *record()["nodes"]]
    assert [Path("results/mine", copy).read_text() for copy in copies] == [
        OWN,
        Path("rates.csv").read_text(),
    ]


def test_no_key_of_a_point_or_a_table_can_be_taken_by_a_users_parameter(variant):
    kinds = {
        "fixation": "by_node: true, start: uniform, methods: simulate",
        "abundance": "mutation: 0.1, distribution: true",
        "trajectory": "steps: 8, window: 0.5",
        "critical": "name: delta, between: [0, 0.1], replacement: 'complete:{N}'",
    }
    for kind, more in kinds.items():
        study = variant(one(f"kind: {kind}, {ON_OWN}, parameters: {{b: 3}}, {more}"))
        keys = {key for point in study.points() for key in point} - {"parameters.b"}
        assert [key for key in keys if column_of(key) == key] == []
    for kind in KINDS[: KINDS.index("regions")]:
        columns = kind_named(kind).columns_for({"by_node": True, "distribution": True})
        assert [name for name in columns if column_of(name) == name] == []


def test_a_variant_and_a_case_change_one_parameter_and_one_form_of_game(variant):
    Path("config/config.yaml").write_text(
        f"experiments:\n  own: {{{ON_OWN}, parameters: {{b: 3, fee: 1}}, x: b,"
        " cases: [{}, {parameters: {fee: 2}}]}\n  other: {graph: cycle:4, b: 3, c: 1, delta: 0}"
    )
    study = variant("experiments: {own: {parameters: {b: [4]}}, other: {synergy: 2}}")
    own, other = study.experiments.values()
    assert [point["parameters"] for point in own.points] == ["b=4,fee=1", "b=4,fee=2"]
    assert own.settings["x"] == "parameters.b"
    assert (other.points[0]["synergy"], other.points[0]["c"]) == (2, 1)


@pytest.mark.parametrize(
    ("game", "same"),
    [
        ("synergy: 3, c: 1", Game.public_goods(3, 1)),
        ("group_payoffs: [[0, 1, 3], [1, 2, 2]]", Game.group([0, 1, 3], [1, 2, 2])),
        ("group_payoffs: ['0,1,3:1,2,2']", Game.group([0, 1, 3], [1, 2, 2])),
    ],
)
def test_each_form_of_game_is_the_apis(table_of, game, same):
    table = table_of(f"graph: cycle:5, {game}, delta: 0.1")
    assert list(table.rho_c) == [fixation("cycle:5", same, 0.1).rho_c]


def test_the_wider_model_is_validated(build):
    study = build(
        one("graph: cycle:5, synergy: 3, c: 1, delta: [0.1, 0.2], schedule: synchronous, "
            "methods: simulate, runs: 3000")
    )  # fmt: skip
    assert list(read_table(study.table("validation")).passed) == [True] * 4


@pytest.mark.parametrize(
    ("model", "figure"),
    [("b: 3", "selection"), ("synergy: 3", "sweep"), ("b: 3, graphs: 2", "sweep")],
)
def test_the_papers_figures_are_for_the_papers_model(variant, model, figure):
    settings = "graph: 'regular:8,3', c: 1, delta: [0.01, 0.1], methods: weak, figure: selection"
    study = variant(one(f"{settings}, {model}"))
    assert drawing_of(study.experiments["own"])["figure"] == figure


def test_directions_and_a_replacement_file_are_read_noted_and_recorded(table_of):
    game = "b: 4, c: 1, delta: 0.1"
    model = {"game": Game.donation(4, 1), "delta": 0.1}
    table = table_of(f"graph: arrows.txt, directed: [false, true], {game}")
    expected = [fixation("arrows.txt", **model, directed=each).rho_c for each in (False, True)]
    assert list(table.rho_c) == expected != expected[::-1]

    with pytest.raises(InputError, match="--replacement-clean"):
        fixation("cycle:4", **model, replacement="twice.txt")
    answer = fixation("cycle:4", **model, replacement="twice.txt", replacement_clean=True)
    assert answer.rho_c == fixation("cycle:4", **model, replacement="path:4").rho_c
    assert (answer.network, answer.replacement_network.edges) == (None, 3)
    assert answer.notes[0].startswith("In the replacement graph: ")
    table = table_of(
        f"graph: cycle:4, replacement: [none, {{file: twice.txt, clean: true}}], {game}"
    )
    assert list(table.replacement) == ["", "twice.txt"]
    assert (table.rho_c[1], list(table.notes)) == (answer.rho_c, ["", answer.notes[0]])
    assert record()["network"]["twice.txt"]["edges"] == 3
    shutil.copytree("results/mine", "kept")
    Path("twice.txt").unlink()
    assert (
        len(load_study([Path("kept/config.yaml")], ["study=again"]).experiments["own"].points) == 2
    )


def test_delta_may_be_left_out_only_where_the_rule_never_reads_it(variant):
    model = {"graph": "cycle:5", "game": Game(3, 0, 5, 1), "mutation": 0.1}
    alone = abundance(**model, rule="imitate-best")
    assert alone == abundance(**model, rule="imitate-best", delta=0.5)
    for rule in ("aspiration", "pairwise", "birth-death", "pure-aspiration"):
        with pytest.raises(InputError, match="delta, the strength of selection, is missing"):
            abundance(**model, rule=rule)
    with pytest.raises(InputError, match="delta, the strength of selection, is missing"):
        variant(one("graph: cycle:5, b: 3, c: 1"))


def test_a_window_over_an_ensemble_gives_one_row_for_each_point(table_of):
    table = table_of(
        "kind: trajectory, graph: 'regular:10,3', graphs: 3, b: [3, 5], c: 1, delta: 0.5, "
        "sweeps: 20, window: 0.5, runs: 2"
    )
    effort = {"graphs": 3, "sweeps": 20, "window": 0.5, "runs": 2, "seed": 7}
    answer = trajectory("regular:10,3", Game.donation(5, 1), 0.5, **effort)
    assert list(table.steps) == [200, 200]
    assert (table.mean_share_c[1], table.graphs[1]) == (answer.mean_share_c, 3)


def test_an_ensemble_is_validated_on_its_first_graph(table_of):
    table = table_of("graph: 'regular:8,3', graphs: 2, b: 3, c: 1, delta: 0.1, methods: simulate")
    scores = read_table("results/mine/validation.csv")
    assert (len(table), list(scores.graph), list(scores.passed)) == (
        1,
        ["regular:8,3,70000"] * 2,
        [True] * 2,
    )


def test_a_distribution_has_a_row_for_each_count(table_of):
    table = table_of(
        "kind: abundance, graph: cycle:5, b: 3, c: 1, delta: 0.1, mutation: 0.1, distribution: true"
    )
    assert list(table.count_c) == list(range(6))
    assert table.probability @ table.count_c / 5 == pytest.approx(table.abundance_c[0])


def test_a_critical_benefit_is_the_threshold_however_it_is_asked_for(table_of):
    ratios = [aspiration.threshold(f"cycle:{N}").critical_ratio for N in (8, 12)]
    for given in ("", "b: [1, 2],"):
        table = table_of(
            f"kind: critical, name: b, between: [1, 20], graph: [cycle:8, cycle:12], {given} c: 1"
        )
        assert list(table.value) == pytest.approx(ratios)
        assert table[["b", "R"]].isna().all(axis=None)
    swept = sweep(critical, name="b", between=(1, 20), graph=["cycle:8", "cycle:12"], c=1)
    assert list(swept.value) == pytest.approx(ratios)
    assert critical("b", "1,20", "cycle:8", Game.donation(2, 1)).value == pytest.approx(ratios[0])


def test_a_critical_value_may_be_that_of_a_users_parameter(table_of):
    sought = ON_OWN + ", alpha_d: 3, kind: critical, name: b, between: [0, 8]"
    expected = critical("b", (0, 8), "cycle:4", Game.donation(1, 1), 0.1, alpha_d=3)
    for given in ("", ", parameters: {b: [1, 2]}"):
        table = table_of(sought + given)
        assert list(table.value) == [pytest.approx(expected.value)]
        assert list(table.name) == ["parameters.b"]


@pytest.mark.parametrize(
    ("name", "game", "more", "cause"),
    [
        ("b", Game(3, 0, 5, 1), {}, "no number 'b' to vary; choose from R, S, T, P, delta"),
        ("mutants", Game(3, 0, 5, 1), {}, "no number 'mutants'"),
        ("delta", Game(3, 0, 5, 1), {"method": "weak"}, "use the method exact"),
        (
            "T",
            Game(3, 0, 5, 1),
            {"method": "exact"},
            "delta, the strength of selection, is missing",
        ),
    ],
)
def test_a_critical_value_that_means_nothing_is_refused(name, game, more, cause):
    with pytest.raises(InputError, match=cause):
        critical(name, (0, 1), "cycle:5", game, **more)


@pytest.mark.parametrize(
    "settings",
    [
        "graph: torus:3x3, b: {from: 2, to: 8, count: 7}, methods: [exact, simulate]",
        "graph: 'regular:16,3', graphs: 4, b: [2, 3], methods: simulate",
    ],
)
def test_shards_give_the_unsharded_stages(build, settings, capsys):
    study = build(one(f"kind: abundance, {settings}, c: 1, delta: 0.1, mutation: 0.1, steps: 4000"))
    grid, solvers = study.grid("own"), study.experiments["own"].solvers
    for count, lost in ((3, None), (2, 1)):
        shutil.rmtree("results/.cache")
        for index in set(range(count)) - {lost}:
            solve_shard(grid, index, count, threads=1)
        capsys.readouterr()
        for solver in solvers:
            solve_grid(grid, solver, Path("joined.csv"), 1, partial(join_shards, count))
            assert Path("joined.csv").read_bytes() == study.stage("own", solver).read_bytes()
        if lost is None:
            log = capsys.readouterr().out
            assert log.count("3 of 3 shards found") == 2 or log.count("0 computed, 7 reused") == 2
