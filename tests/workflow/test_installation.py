import re
import shutil
import sys
import tomllib
from pathlib import Path
from urllib.parse import unquote
from xml.etree import ElementTree

import jupytext
import pytest
import yaml
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name

from aspiration.errors import InputError
from aspiration.study.config import load_study
from aspiration.study.folder.scaffold import create
from aspiration.study.tables import read_table

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def examples(page, language):
    found = re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    assert found
    return found


def test_the_tutorial_runs_from_an_installed_wheel(empty):
    empty.run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", ".", ROOT)
    (wheel,) = empty.path.glob("*.whl")
    empty.run(
        sys.executable, "-m", "pip", "install", "--no-index", "--no-deps", "-t", "site", wheel
    )
    where = "from aspiration.study.folder.template import template_root; print(template_root())"
    assert empty.run("python", "-c", where).startswith(str(empty.path))

    output = empty.run("bash", "-ec", "".join(examples("docs/tutorial.md", "sh")))
    assert examples("docs/tutorial.md", "text")[0] in output
    study = empty.path / "my-study"
    for name in re.findall(r"`((?:results|figures)/\S+)`", (ROOT / "docs/tutorial.md").read_text()):
        assert (study / name).is_file()
    exact = read_table(study / "results/hunt/ambition.csv").query("method == 'exact'")
    assert exact.rho_c.is_monotonic_increasing
    pages = study / "results/hunt/notebooks"
    assert "<strong>The odds of cooperation</strong>" in (pages / "index.html").read_text()
    assert (pages / "odds.html").read_text().count('<img src="data:image/png') == 1
    assert (study / "notebooks/odds.pdf").is_file()


def test_a_users_rule_becomes_a_figure_for_a_journal(empty):
    empty.run("bash", "-ec", "".join(examples("docs/how-to/journal-figure.md", "sh")))
    study = type(empty)(empty.path / "conformity")
    pdf, svg = (study.path / f"figures/crowd/conformity.{kind}" for kind in ("pdf", "svg"))
    assert re.search(rb"/MediaBox \[ 0 0 244\.8 ", pdf.read_bytes())  # 3.4 inches, in points
    drawing = ElementTree.parse(svg).getroot()
    assert drawing.get("width") == "244.8pt"
    words = " ".join("".join(text.itertext()) for text in drawing.findall(".//{*}text"))
    for label in ("chance of taking over", "modest defectors", "ambitious defectors"):
        assert label in words
    assert "Fixation among" not in words
    table = read_table(study.path / "results/crowd/conformity.csv")
    assert (table.graphs == 8).all()
    assert (table.stderr_c > 0).all()
    for _, rows in table.groupby("alpha_d"):  # conformists resist a lone mutant
        assert list(rows.sort_values("rho_c").conformity) == [1.3, 1.2, 1.1, 1]
    front = (study.path / "results/crowd/notebooks/index.html").read_text()
    assert "<h1>Conformity and cooperation</h1>" in front
    assert "Fixation among conformists</h2>" in front
    assert "Kroumi" not in front.partition("<footer>")[0]

    study.edit("crowd.yaml", "width: 3.4 ", "width: 3.0 ")
    plan = study.snakemake("--dry-run", "--configfile", "crowd.yaml")
    jobs = set(re.findall(r"logs/(\S+)\.log", plan))
    assert jobs == {"conformity.figure", "conformity.page", "index.page", "provenance"}


@pytest.mark.parametrize(
    "example", examples("config/README.md", "yaml") + examples("docs/how-to/questions.md", "yaml")
)
def test_the_references_examples_are_valid_variants(example, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.yaml").write_text(example)
    assert set(yaml.safe_load(example)["experiments"]) <= set(
        load_study([Path("mine.yaml")]).experiments
    )


def test_the_references_commands_run(fresh):
    (fresh.path / "mine.yaml").write_text(examples("config/README.md", "yaml")[0])
    commands = "".join(examples("config/README.md", "sh"))
    output = fresh.run("bash", "-ec", commands.replace("snakemake ", "snakemake --dry-run "))
    assert output.count("This was a dry-run") >= 3


def test_init_overwrites_nothing(tmp_path):
    mine = tmp_path / "config/config.yaml"
    mine.parent.mkdir()
    mine.write_text("mine")
    with pytest.raises(InputError, match=r"would overwrite .*config\.yaml"):
        create(tmp_path)
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == [mine]
    assert mine.read_text() == "mine"
    with pytest.raises(InputError, match="would overwrite"):
        create(mine)


def test_init_fills_in_what_is_missing(tmp_path):
    create(tmp_path)
    (tmp_path / "Snakefile").unlink()
    create(tmp_path)
    assert (tmp_path / "Snakefile").read_bytes() == (ROOT / "Snakefile").read_bytes()


def test_init_pairs_each_lesson_with_a_notebook(tmp_path):
    create(tmp_path)
    scripts = sorted(tmp_path.glob("notebooks/lessons/*.py"))
    assert len(scripts) >= 4
    for script in scripts:
        notebook = jupytext.read(script.with_suffix(".ipynb"))
        assert notebook.metadata.jupytext.formats == "ipynb,py:percent"
        assert [c.source for c in notebook.cells] == [c.source for c in jupytext.read(script).cells]
        assert script.with_suffix(".ipynb").stat().st_mtime <= script.stat().st_mtime


def test_conda_and_make_install_the_same_environment():
    lines = (ROOT / "constraints.txt").read_text().splitlines()
    pins = dict(line.split("==") for line in lines if not line.startswith("#"))
    extras = [name for extra in PROJECT["optional-dependencies"].values() for name in extra]
    for requirement in map(Requirement, PROJECT["dependencies"] + extras):
        if requirement.name != PROJECT["name"]:
            assert pins[canonicalize_name(requirement.name)] in requirement.specifier

    python, _, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    names = [canonicalize_name(Requirement(text).name) for text in PROJECT["dependencies"]]
    claimed = re.search(r"VERSIONS := (.*)", (ROOT / "Makefile").read_text())[1].split()
    allowed = Requirement(python).specifier.filter(f"3.{minor}" for minor in range(30))
    assert sorted(allowed) == sorted(claimed)
    assert all(version in SpecifierSet(PROJECT["requires-python"]) for version in claimed)
    assert pip["pip"][2:] == [f"{name}=={pins[name]}" for name in names]
    assert " ".join(pip["pip"][:2]) in (ROOT / "Makefile").read_text().replace("'", "")


def test_make_refuses_another_python_before_it_installs_anything(empty):
    for name in ("Makefile", "pyproject.toml", "constraints.txt"):
        shutil.copy(ROOT / name, empty.path)
    newer = empty.path / "newer"
    newer.write_text(f'#!/bin/sh\n"{sys.executable}" -c "import sys; sys.version_info = 3, 15; $2"')
    newer.chmod(0o755)
    assert "needs one of Python 3.13 3.12 3.11" in empty.run("make", "PYTHON=./newer", status=2)
    assert not (empty.path / ".venv").exists()


def test_init_writes_only_what_a_user_edits(tmp_path):
    create(tmp_path)
    assert {path.name for path in tmp_path.iterdir()} <= {
        "Snakefile",
        "config",
        "notebooks",
        "profiles",
    }
    assert list(tmp_path.glob("notebooks/*.py")) == []
    schema = re.search(r"schema=file://(.*)", (tmp_path / "config/config.yaml").read_text())[1]
    assert Path(unquote(schema)).is_file()


def test_the_citation_is_of_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == PROJECT["version"]
