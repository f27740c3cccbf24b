"""format_1/ was built by version 1.0.0 and is never rebuilt: users have such folders."""

import io
import re
import shutil
import subprocess
import tarfile
from importlib import import_module
from pathlib import Path

import pytest

from aspiration.digests import code_digest
from aspiration.moved import MOVED
from aspiration.pages.catalog import ExperimentInfo, plan_pages
from aspiration.pages.render import render_page
from aspiration.plots.drawings import drawing_of
from aspiration.study.config import load_study
from aspiration.study.tables import read_rows, read_table

ROOT = Path(__file__).parents[2]
FROZEN = Path(__file__).parent / "format_1"


def test_old_results_still_open():
    table = read_table(FROZEN / "chances.csv").set_index("method")
    assert table.loc["exact", "graph"] == "tail.csv"
    assert table.loc["simulate", "low_c"] < table.loc["simulate", "rho_c"]


def test_an_old_config_still_gives_its_tables(fresh):
    fresh.snakemake("tables", "--configfile", FROZEN / "config.yaml")
    tables = sorted(FROZEN.glob("*.csv"))
    assert {table.name for table in tables} == set(fresh.tables("format_1"))
    for table in tables:
        rebuilt = read_rows(fresh.path / "results/format_1" / table.name)
        for old, new in zip(read_rows(table), rebuilt, strict=True):
            assert list(old) == [column for column in new if column in old]
            # A faster simulator may draw other numbers. Validation holds it to the exact ones.
            if old.get("method") != "simulate" and table.stem != "validation":
                for column, value in old.items():
                    is_real = isinstance(value, float)
                    assert new[column] == (pytest.approx(value, rel=1e-8) if is_real else value)


RELEASE = "b39b332"
INIT_WROTE = ("Snakefile", "config", "notebooks", "profiles", "workflow")
SMALL = """\
seed: 7
simulation: {runs: 4000, shards: 2}
experiments:
  sweep: {graph: petersen, b: 8, c: 1, delta: [0.01, 0.05], methods: [pair, simulate]}
  networks: {kind: threshold, figure: networks, graph: florentine, rule: [aspiration, imitation]}
"""


@pytest.fixture
def released(empty):
    """A folder as `aspiration init` of version 1.0.0 made it."""
    command = ["git", "-C", ROOT, "archive", RELEASE, *INIT_WROTE, ":!notebooks/published"]
    archive = subprocess.run(command, capture_output=True, check=False)
    if archive.returncode:
        pytest.skip("this copy of the project lacks its history")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(empty.path, filter="data")
    return empty


def test_a_released_study_folder_builds_unedited(released):
    (released.path / "config/config.yaml").write_text(SMALL)
    released.snakemake("publish")
    results = released.path / "results/paper"
    assert read_table(results / "validation.csv").passed.all()
    for page in ("index", "sweep", "validation", "beyond"):
        assert (results / f"notebooks/{page}.html").is_file()
    assert released.tables("published") == released.tables()


def test_the_released_notebooks_run_on_todays_tables(released, monkeypatch):
    """Each sees only the tables and figures that the workflow would have built before it."""
    monkeypatch.chdir(released.path)
    drawings = {name: drawing_of(one) for name, one in load_study().experiments.items()}
    infos = {name: ExperimentInfo(one["title"], one["figure"]) for name, one in drawings.items()}
    pages = plan_pages(infos, True)
    written = [page for page in pages if Path(f"notebooks/{page.source}.py").is_file()]
    assert {page.source for page in written} == {p.stem for p in Path().glob("notebooks/*.py")} - {
        "sweep"
    }
    for page in written:
        built = Path(page.name)
        built.mkdir()
        for name in page.tables:
            shutil.copy(ROOT / f"results/published/{name}.csv", built)
        for name in page.figures:
            shutil.copy(ROOT / f"figures/published/{name}.png", built)
        source = f"notebooks/{page.source}.py"
        render_page(page, pages, source, "paper", built, built, built / "ipynb", built / "html")


def test_every_name_that_a_released_folder_imports_is_there(released):
    sources = [*released.path.glob("notebooks/*.py"), *released.path.glob("workflow/*/*.*")]
    pattern = r"^ *from (aspiration\S*) import (\([^)]*\)|.*)"
    imports = [found for path in sources for found in re.findall(pattern, path.read_text(), re.M)]
    assert len(imports) > 40
    for module, names in imports:
        exec(f"from {module} import {names}", {})


def test_an_old_name_is_the_module_itself():
    for old, new in MOVED.items():
        assert import_module(old) is import_module(new)
        assert code_digest(old) == code_digest(new)
