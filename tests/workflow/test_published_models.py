"""A small form of the variant published-models.yaml, against the outside values."""

import re
from pathlib import Path

import pytest
from plots.studies import build_table, figure_of, pages_of

from aspiration.pages.render import render_page
from aspiration.plots import outside
from aspiration.plots.render import render_figure
from aspiration.study.config import load_study
from aspiration.study.folder.template import project_file
from aspiration.study.tables import read_table

ROOT = Path(__file__).parents[2]
VARIANT = ROOT / "config/variants/published-models.yaml"
SMALL = Path(__file__).with_name("published-models-small.yaml")
RANDOM_CUBIC = ["regular:10,3", "regular:100,3"]
COMPARISONS = {
    "kroumi_fixation": 4,
    "kroumi_habituation": 8,
    "nowak_may": 1,
    "lattice_goods": 1,
    "hauert_doebeli": 2,
    "santos_pacheco": 2,
}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """It is built in this process, since each job of Snakemake would load the kernels again."""
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("published"))
        study = load_study([VARIANT, SMALL])
        for name in study.experiments:
            build_table(study, name)
        yield study


def table_of(study, name):
    return read_table(study.table(name))


@pytest.mark.parametrize(("name", "count"), COMPARISONS.items())
def test_each_model_gives_the_outside_values(study, name, count):
    found = outside.compare(table_of(study, name).query("graph not in @RANDOM_CUBIC"))
    assert len(found) == count
    assert outside.agrees(found).all(), found[["ours", "outside", "z"]]


def test_the_authors_values_are_not_those_of_a_random_cubic_graph(study):
    found = outside.compare(table_of(study, "kroumi_fixation").query("graph == 'regular:100,3'"))
    assert not outside.agrees(found).all()


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("kroumi_habituation", "habituation: 0.5"),
        ("nowak_may", "game: published_models.py:summed_dilemma"),
        ("lattice_goods", "synergy: 4.2"),
        ("hauert_doebeli", "graph: moore:50x50"),
        ("santos_pacheco", "graph: 'regular:1000,4'"),
    ],
)
def test_a_neighbouring_model_would_disagree(study, name, change):
    Path("published_models.py").write_text(VARIANT.with_name("published_models.py").read_text())
    Path("wrong.yaml").write_text(f"experiments:\n  {name}:\n    {change}\n")
    wrong = build_table(load_study([VARIANT, SMALL, Path("wrong.yaml")]), name)
    column = change.partition(":")[0]
    if column != "habituation":
        assert outside.compare(wrong).empty  # a changed copy is not taken for the published model
    disguised = wrong.assign(**{column: table_of(study, name)[column].iloc[0]})
    assert not outside.agrees(outside.compare(disguised)).all()


def test_the_page_shows_each_model_and_its_verdict(study):
    for name, experiment in study.experiments.items():
        files = (study.figures / f"{name}.{suffix}" for suffix in ("pdf", "png"))
        render_figure(figure_of(experiment), study.table(name), {}, None, None, *files)
    pages = pages_of(study)
    assert [page.name for page in pages] == ["index", "published_models"]
    source, html = project_file("notebooks/published_models.py"), Path("page.html")
    render_page(pages[1], pages, source, study.name, study.results, study.figures, "p.ipynb", html)
    body = html.read_text("utf-8").split("<main>")[1].split("</main>")[0]
    words = " ".join(re.sub("<[^>]*>", "", body).split())
    assert f"All {sum(COMPARISONS.values())} values agree." in words
    assert "His values fit the graph that his code builds" in words
    assert "def copy_by_lead_and_degree(" in words
    assert body.count("<img") == len(study.experiments)
