"""A notebook of the user is listed and run on the tables, and never ignored in silence."""

import json
from pathlib import Path

import pytest

from aspiration.errors import InputError
from aspiration.pages.catalog import ExperimentInfo, own_notebooks, plan_pages, unused_replacements
from aspiration.pages.notebook import table
from aspiration.pages.render import render_page
from aspiration.pages.sources import notebooks_in

MINE = {"mine": ExperimentInfo(None, "sweep")}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("notebooks").mkdir()
    Path("results/study").mkdir(parents=True)
    Path("results/study/mine.csv").write_text("b\n21\n")
    return Path("notebooks")


def ipynb(prose, code):
    cells = [
        {"cell_type": "markdown", "source": [prose], "metadata": {}},
        {
            "cell_type": "code",
            "source": [code],
            "metadata": {},
            "outputs": [],
            "execution_count": 7,
        },
    ]
    return json.dumps({"cells": cells, "metadata": {}, "nbformat": 4, "nbformat_minor": 4})


def planned(folder):
    tables = ["mine", "validation"]
    own, warnings = own_notebooks(notebooks_in([folder]), tables)
    return plan_pages(MINE, True, own=own, tables=tables), warnings


def test_each_notebook_gets_a_page_that_depends_on_every_table(folder):
    (folder / "mine.py").write_text("# %% [markdown]\r\n# # Again\r\n#\r\n# First. Second.\r\n")
    (folder / "mine.ipynb").write_text(ipynb("# The other of the pair", ""))
    (folder / "my notes.ipynb").write_text(ipynb("# Notes\n\nIs it so? Yes.", "plt.figure('x')"))
    (folder / "_helpers.py").write_text("x = 1\n")
    pages, warnings = planned(folder)
    own = [page for page in pages if page.is_own]
    assert [(page.name, page.title, page.summary, page.suffix) for page in own] == [
        ("mine-notebook", "Again", "First.", ".py"),
        ("my-notes", "Notes", "Is it so?", ".ipynb"),
    ]
    assert {(page.tables, page.figures) for page in own} == {(("mine", "validation"),) * 2}
    assert warnings == []


def test_a_notebook_that_is_left_out_says_why(folder):
    (folder / "other.py").write_text("# table('mine_too')\nrows = table('theirs')\n")
    (folder / "model.py").write_text("x = 1\n")
    pages, warnings = planned(folder)
    assert not any(page.is_own for page in pages)
    assert warnings == ["notebooks/other.py is left out: this study has no table theirs"]
    [warning] = unused_replacements(notebooks_in([folder]), pages)
    assert warning.startswith("notebooks/model.py is left out")


def test_a_broken_file_is_named(folder):
    (folder / "cut.ipynb").write_text('{"cells": [')
    with pytest.raises(InputError, match=r"cut\.ipynb is not a whole notebook"):
        planned(folder)


def test_it_reads_the_studys_table_and_its_own_modules_and_its_error_is_named(folder):
    (folder / "_helpers.py").write_text("FACTOR = 2\n")
    code = "from _helpers import FACTOR\nfrom aspiration.pages.notebook import table\n"
    source = folder / "twice.ipynb"
    source.write_text(ipynb("# Twice", code + "raise ValueError(FACTOR * table('mine').b[0])"))
    pages, _ = planned(folder)
    with pytest.raises(InputError, match=r"twice\.ipynb: ValueError: 42\n"):
        render_page(pages[-1], pages, source, "study", "results/study", "figures", "a", "b")


def test_opened_by_hand_it_finds_the_study_that_has_the_table(folder, monkeypatch):
    Path("results/second").mkdir()
    monkeypatch.chdir(folder)
    assert list(table("mine").b) == [21]
    Path("../results/second/mine.csv").write_text("b\n5\n")
    with pytest.raises(InputError, match="second, study each have a table mine"):
        table("mine")
    monkeypatch.setenv("ASPIRATION_STUDY", "second")
    assert list(table("mine").b) == [5]
