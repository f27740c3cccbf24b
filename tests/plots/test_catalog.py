"""A written figure and its prose are used only for an experiment that they describe."""

import subprocess
import sys
from importlib.util import find_spec

import pytest
from plots.studies import figure_of, pages_of, study_of

from aspiration.errors import InputError
from aspiration.model.parameters import spelt
from aspiration.model.problem import PARAMETERS
from aspiration.plots.catalog import FIGURES, choose_figure
from aspiration.plots.needs import PAPERS_PARAMETERS


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_every_figure_has_a_module():
    assert [name for name in FIGURES if not find_spec(f"aspiration.plots.figures.{name}")] == []


def test_every_default_experiment_has_its_written_figure_and_page():
    study = study_of("seed: 1")
    assert [page.name for page in pages_of(study) if page.source == "sweep"] == []
    assert {figure_of(one) for one in study.experiments.values()} == set(FIGURES) - {
        "sweep",
        "heatmap",
        "by_node",
        "distribution",
        "validation",
        "outside",
    }


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("selection", "b: [4, 8]"),
        ("selection", "x: N"),
        ("times", "times: false"),
        ("aspirations", "rule: imitation"),
        ("benefit", "payoffs: [3, 0, 5, 1]"),
        ("phases", "graph: karate"),
        ("pair_error", "methods: pair"),
        ("spread", "alpha_d: [1, 'uniform:0,4']"),
        ("rules", "b: 4"),
    ],
)
def test_a_changed_experiment_falls_back(name, change):
    study = study_of(f"keep: [{name}]\nexperiments:\n  {name}: {{{change}}}")
    assert figure_of(study.experiments[name]) in ("sweep", "heatmap")
    assert [page.source for page in pages_of(study) if name in page.experiments] == ["sweep"]


def test_an_experiment_may_have_the_name_of_a_page():
    one = "{kind: threshold, graph: petersen}"
    pages = pages_of(
        study_of(f"keep: none\nexperiments: {{Model: {one}, model-experiment: {one}}}")
    )
    assert [page.name for page in pages] == [
        "index",
        "Model-experiment",
        "model-experiment-experiment",
    ]


def test_an_unknown_figure_is_refused():
    with pytest.raises(InputError, match="unknown figure 'pie'; a threshold experiment may use"):
        choose_figure("threshold", "pie", None, [])


def test_the_catalogs_import_nothing_heavy():
    code = "import sys, aspiration.pages.catalog; print({'matplotlib', 'pandas'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_every_figure_states_its_question_and_caption():
    assert [name for name, spec in FIGURES.items() if not spec.question.endswith("?")] == []
    assert [name for name, spec in FIGURES.items() if not spec.caption] == []


@pytest.mark.parametrize("name", sorted(PARAMETERS.keys() - PAPERS_PARAMETERS))
def test_a_choice_that_the_prose_does_not_assume_falls_back(name):
    points = study_of("keep: [rules]").experiments["rules"].points
    for values, figure in (([spelt(PARAMETERS[name].default)], "rules"), (["other"], "sweep")):
        rows = [point | {name: value} for point in points for value in values]
        assert choose_figure("fixation", "rules", None, rows) == figure
