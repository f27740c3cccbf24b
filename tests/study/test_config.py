import json
from pathlib import Path

import jsonschema
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from aspiration.cli.study import describe
from aspiration.errors import InputError
from aspiration.study.config import load_study
from aspiration.study.kinds import KINDS, kind_named
from aspiration.study.settings.axes import NetworkFile, Range
from aspiration.study.settings.schema import Config, Simulation, Validation, json_schema
from aspiration.study.settings.sections import Style

ROOT = Path(__file__).parents[2]
SHIPPED = [ROOT / "config/config.yaml", *sorted(ROOT.glob("config/variants/*.yaml"))]

CLEAN = """\
keep: none
seed: 10
experiments:
  own:
    title: Café
    graph: ["regular:8,3"]
    payoffs: [[3, 0, 5, 1]]
    delta: [0.001]
    alpha_c: ["uniform:0,1"]
    methods: [simulate]
    runs: 1000000
"""


def own(settings):
    return f"keep: none\nexperiments:\n  own: {{{settings}}}\n"


def asked(study, name, *keys):
    points = [p for p in study.experiments[name].points if not p.get("reference")]
    return [tuple(point[key] for key in keys) for point in points]


@pytest.mark.parametrize(
    "written",
    [
        CLEAN.replace("0.001", "1e-3").replace("1000000", "1e6"),
        CLEAN.replace("1000000", "1_000_000").replace("seed: 10", "seed: 010"),
        CLEAN.replace("[", "").replace("]", ""),
        CLEAN.replace('"', ""),
        CLEAN.replace("[[3, 0, 5, 1]]", "[3,0,5,1]").replace("simulate", "Simulate"),
        CLEAN.replace("[0.001]", "[0.001, '0.001', 1E-3]"),
        CLEAN.replace("\n", " \t\n").replace(": ", ":\xa0"),
        CLEAN.replace("\n", "\r\n").encode("cp1252"),
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        json.dumps(yaml.safe_load(CLEAN)),
    ],
)
def test_a_config_as_people_write_it_gives_the_clean_study(variant, written):
    assert variant(written) == variant(CLEAN)


def test_values_from_the_command_line_mean_what_they_mean_in_a_file(variant):
    changed = CLEAN.replace("1000000", "5").replace("seed: 10", "seed: 1")
    words = "seed=010", "experiments={own: {runs: 1e6, delta: 1e-3}}", "study=mine"
    assert variant(changed, *words).record == variant(CLEAN).record


@pytest.mark.parametrize("text", ["1.50", "no", "007", "=1+1"])
def test_text_stays_text(variant, text):
    study = variant(f"study: 007\nexperiments:\n  sweep:\n    title: {text}")
    assert (study.name, study.experiments["sweep"].settings["title"]) == ("007", text)


GAME = "graph: cycle:6, b: 4, c: 1"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("seeed: 1", "line 1: seeed: unknown key; did you mean seed?"),
        ("\nsimulation: {rnus: 1}", "line 2: simulation.rnus: unknown key; did you mean runs?"),
        (
            "experiments:\n  sweep:\n    detla: 1",
            "line 3: experiments.sweep.detla: unknown key; did",
        ),
        ("seed: 1\nseed: 2", "line 2: seed: is given twice"),
        ("seed: [1\nkeep: none", "line 1: not valid YAML"),
        ("simulation:\n\truns: 1", "indent with spaces"),
        ("- seed", "must hold `key: value` lines"),
        ("# nothing", "must hold `key: value` lines"),
        ("runs: 5", "runs: belongs in a section, as in `simulation: {runs: ...}`"),
        ("simulation: 5", "simulation: must hold `key: value` pairs"),
        ("a: &a [*a]", "refers to itself"),
        ("keep: [swep]", "keep: there is no experiment 'swep' to keep; did you mean sweep?"),
        ("keep: none", "experiments: there is none"),
        ("experiments: {swep: null}", "names no experiment to drop; did you mean sweep?"),
        ("experiments: {../up: {kind: claims}}", "names files"),
        ("experiments: {Sweep: {kind: claims}}", "another table or page has this name"),
        ("experiments: {validation: {kind: claims}}", "another table or page has this name"),
        ("simulation: {runs: 10, precision: 0.1}", "runs or precision, not both"),
        ("simulation: {runs: 2.5}", "simulation.runs: the value must be a whole number"),
        ("validation: {false_alarm_rate: 1}", "false_alarm_rate: must be less than 1"),
        (own("kind: treshold"), "own.kind: unknown kind 'treshold'; did you mean threshold?"),
        (own(f"{GAME}, delta: 0, mutation: 0.1"), "ask for abundance"),
        (own("kind: collapse, mutation: 0.1"), "own.mutation: does not apply here; it belongs in"),
        (own("kind: abundance, mutants: 1"), "own.mutants: does not apply here"),
        (own("mutatoin: 1"), "did you mean mutation?"),
        (own("clean: true"), "own.clean: belongs in a graph, as in `graph: {file: ..., clean:"),
        (own("graph: {file: a.csv, claen: true}"), "own.graph.claen: unknown key; did you mean"),
        (own("graph: {clean: true}"), "own.graph.file: is missing"),
        (own("cases: [{by_node: true}]"), "own.cases[1].by_node: holds for a whole experiment"),
        (own(f"{GAME}, delta: 0, rule: mine.py"), "as in mine.py:FUNCTION"),
        (own(f"{GAME}, delta: 0, rule: 'mine.py:f'"), "mine.py: cannot be read"),
        (own(f"{GAME}, delta: 0, aspirations: absent.csv"), "absent.csv: cannot be read"),
        (own(f"{GAME}, delta: 0, aggregation: summ"), "did you mean sum?"),
        (own(f"{GAME}, delta: 0, start: 9"), "the start names the node '9'"),
        (own(f"{GAME}, delta: 0, start: 1, mutants: 1"), "own.start: give mutants or start"),
        (own(f"kind: trajectory, {GAME}, delta: 0"), "own.steps: is missing"),
        (own(GAME), "own: at graph cycle:6, b 4.0, c 1.0: delta, the strength of selection"),
        (own("graph: cycle:6, b: 4, delta: 0"), "own.c: is missing"),
        (own(f"{GAME}, delta: 0, R: 1"), "give the game in one form"),
        (own(f"{GAME}, delta: nan"), "own.delta: the value must be finite"),
        (own(f"{GAME}, delta: []"), "own.delta: needs at least one value"),
        (own(f"{GAME}, delta: [0,01]"), "decimal commas"),
        (own(f"{GAME}, delta: [0,1, 0,2]"), "decimal commas"),
        (
            own(f"{GAME}, delta: [0.1, 2]"),
            "at graph cycle:6, b 4.0, c 1.0, delta 2.0: the fitness",
        ),
        (own(f"{GAME}, delta: 0, methods: pair"), "needs a regular, unweighted graph with k >= 3"),
        (own(f"{GAME}, delta: 0, rule: deathbirth"), "did you mean death-birth?"),
        (own(f"{GAME}, delta: 0, x: detla"), "own.x: the table has no column detla; did you mean"),
        (own(f"{GAME}, delta: 0, N: 10"), "own.N: fills no graph"),
        (own(f"{GAME}, cases: [{{delta: 0}}, {{delta: -1}}]"), "own.cases[2]: at graph cycle:6"),
        (own(f"{GAME}, delta: {{from: 0, to: 1, cout: 3}}"), "own.delta.cout: unknown key"),
        (own(f"{GAME}, delta: {{from: 0, to: 1, count: 3, log: yes}}"), "needs positive ends"),
        (own("graph: 'regular:7,3', b: 4, c: 1, delta: 0"), "own.graph: "),
        (own("graph: absent.csv, b: 4, c: 1, delta: 0"), "neither a file nor a family"),
        (own("graph: 'regular:100,4', b: 4, c: 1, delta: 0, methods: exact"), "at graph regular"),
        (
            own("graph: cycle:6, b: &r {from: 0, to: 1, count: 9000}, c: *r, delta: *r"),
            "has 729,000,000,000 of the study's 729,000,000,000 points, and the limit is 50,000",
        ),
    ],
)
def test_a_fault_is_named_with_its_file_key_and_cause(variant, text, message):
    with pytest.raises(InputError) as refusal:
        variant(text)
    assert str(refusal.value).startswith("mine.yaml")
    assert message in str(refusal.value)
    assert "\n" not in str(refusal.value)


def test_a_fault_on_the_command_line_is_blamed_on_it(variant):
    with pytest.raises(InputError, match=r"^--config: seed: the value must be a number"):
        variant("seed: 1", "seed=abc")


def test_the_grid_is_the_union_of_its_cases_products(variant):
    study = variant(own(f"{GAME}, delta: [0, 0.1], cases: [{{b: [2, 4]}}, {{delta: [0.1, 0.2]}}]"))
    expected = [(2, 0), (2, 0.1), (4, 0), (4, 0.1), (4, 0.2)]
    assert asked(study, "own", "b", "delta") == expected


def test_a_variant_changes_only_what_it_states(variant):
    study = variant("experiments: {sweep: {b: 5}, limits: null}")
    assert list(study.experiments) == ["sweep"]
    assert asked(study, "sweep", "b", "delta", "solver", "precision", "seed") == [
        (5, 0.01, "exact", None, None),
        (5, 0.1, "exact", None, None),
        (5, 0.1, "simulate", 0.1, 7),
    ]


def test_what_a_variant_states_wins_over_inherited_cases_and_forms(variant):
    study = variant("""
        simulation: {runs: 50}
        experiments:
          sweep: {delta: 0.2, payoffs: [3, 0, 5, 1]}
          limits: {graph: petersen}
    """)
    assert asked(study, "sweep", "T", "b", "delta", "runs", "precision") == [
        (5, None, 0.2, None, None),
        (5, None, 0.2, 50, None),
    ]
    assert asked(study, "limits", "graph") == [("petersen",)]


def test_an_experiment_that_is_not_kept_leaves_its_name_free(variant):
    study = variant(f"keep: limits\nexperiments: {{sweep: {{{GAME}, delta: 0}}}}")
    assert asked(study, "sweep", "delta", "solver") == [(0, "exact")]


def test_an_unnamed_method_is_exact_where_affordable(variant):
    study = variant(own("graph: [cycle:500, 'regular:50,4'], b: 4, c: 1, delta: 0"))
    assert asked(study, "own", "solver") == [("exact",), ("simulate",)]


def test_a_simulated_point_gets_references_where_that_is_cheap(variant):
    graphs = "[complete:200, cycle:500, petersen, 'regular:50,4']"
    study = variant(own(f"graph: {graphs}, b: 4, c: 1, delta: 0, methods: simulate"))
    found = [(p["graph"], p["solver"]) for p in study.experiments["own"].points if p["reference"]]
    assert found == [
        *(("complete:200", "exact"), ("cycle:500", "exact"), ("petersen", "exact")),
        ("complete:200", "simulate"),
    ]


@settings(derandomize=True, max_examples=50)
@given(st.integers(-99, 99), st.integers(1, 30), st.integers(2, 40))
def test_a_range_gives_the_numbers_that_one_would_type(start, step, count):
    typed = [float(f"{start + i * step}e-2") for i in range(count)]
    spaced = Range.model_validate({"from": typed[0], "to": typed[-1], "count": count})
    assert spaced.values() == typed


def test_a_logarithmic_range_hits_the_decades():
    spaced = Range.model_validate({"from": "1e-4", "to": 1, "count": 9, "log": "true"})
    assert spaced.values()[::2] == [1e-4, 1e-3, 1e-2, 0.1, 1]


def test_the_committed_schema_is_the_models_own():
    assert (ROOT / "workflow/schemas/config.schema.json").read_text() == json_schema() + "\n"


def test_the_schema_refuses_a_misspelt_key():
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({"experiments": {"own": {"detla": 1}}}, json.loads(json_schema()))


@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.stem)
def test_every_shipped_config_is_valid(path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    name = "paper" if path.stem == "config" else path.stem
    assert f"writes to results/{name}\n" in describe([path])
    jsonschema.validate(yaml.safe_load(path.read_text()), json.loads(json_schema()))


def test_the_reference_names_every_key():
    reference = (ROOT / "config/README.md").read_text()
    sections = [
        Config,
        Simulation,
        Validation,
        Range,
        NetworkFile,
        Style,
        *(kind_named(k).section for k in KINDS),
    ]
    keys = {key for section in sections for key in section.known_keys()} | set(KINDS)
    assert {key for key in keys if f"`{key}`" not in reference} == set()


def test_no_file_means_the_base_config(folder):
    assert load_study([Path("config/config.yaml")]) == load_study()
    assert "sweep: 2 exact, 1 simulate" in describe([])
