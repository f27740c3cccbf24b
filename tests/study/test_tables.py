import json
import math
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from aspiration.errors import InputError, SolverError
from aspiration.study.files import atomic_path
from aspiration.study.record import snapshot
from aspiration.study.record.provenance import RECORD_FILES
from aspiration.study.tables import read_rows, read_table, write_table

TEXT = st.text(st.characters(exclude_categories=["Cs"], exclude_characters="\0\r"))


@settings(derandomize=True, max_examples=100, deadline=None)
@given(st.lists(st.tuples(TEXT, st.none() | st.floats(allow_nan=False)), min_size=1, max_size=4))
def test_rows_come_back_as_they_were_written(tmp_path_factory, cells):
    path = tmp_path_factory.getbasetemp() / "round-trip.csv"
    rows = [{"graph": text, "rho_c": number} for text, number in cells]
    write_table(path, rows)
    assert read_rows(path) == rows


def test_names_stay_text_in_pandas_and_in_a_spreadsheet(tmp_path):
    names = ["NA", "007", "=1+1", "-1", "'quoted", ""]
    write_table(tmp_path / "t.csv", [{"graph": name, "k": None, "N": 3} for name in names])
    table = read_table(tmp_path / "t.csv")
    assert list(table.graph) == names
    assert (table.k.dtype, table.N.dtype) == (float, int)
    assert "\n'=1+1," in (tmp_path / "t.csv").read_text()


def test_a_newer_format_is_refused(tmp_path):
    write_table(tmp_path / "t.csv", [{"N": 3}])
    (tmp_path / "provenance.json").write_text(json.dumps({"table_format": 2}))
    with pytest.raises(InputError, match="has table format 2"):
        read_table(tmp_path / "t.csv")


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    def write_half():
        with atomic_path(tmp_path / "t.csv") as temporary:
            temporary.write_text("half")
            raise OSError("full")

    (tmp_path / "t.csv").write_text("old")
    with pytest.raises(OSError, match="full"):
        write_half()
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_failed_publication_changes_no_snapshot(tmp_path):
    source = tmp_path / "new.csv"
    source.write_text("new")
    first, second = tmp_path / "a/published", tmp_path / "b/published"
    snapshot.replace_folders({first: {"old.csv": source}})
    with pytest.raises(FileNotFoundError):
        snapshot.replace_folders({first: {"new.csv": source}, second: {"x": tmp_path / "absent"}})
    assert [path.name for path in first.parent.rglob("*")] == ["published", "old.csv"]


def _publishable(name, table):
    """A study, and its tables, figures and pages."""
    results = Path("results", name)
    results.mkdir(parents=True, exist_ok=True)
    write_table(results / f"{table}.csv", [ROW])
    for file in (*RECORD_FILES, f"{table}.png", "page.ipynb", "page.html"):
        (results / file).write_text(name)
    (results / "provenance.json").write_text('{"table_format": 1}')
    study = SimpleNamespace(name=name, results=results, files=())
    pages = [f"{results}/page.ipynb", f"{results}/page.html"]
    return study, [f"{results}/{table}.csv"], [f"{results}/{table}.png"], pages


def test_the_snapshots_of_a_study_and_a_variant_leave_each_other_alone(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    paper = _publishable("paper", "main")
    snapshot.publish(*_publishable("paper", "gone"))
    snapshot.publish_variant(*_publishable("other", "gone"))
    snapshot.publish_variant(*_publishable("other", "side"))
    snapshot.publish(*paper)
    figures = [path.as_posix() for path in sorted(Path("figures").rglob("*.png"))]
    assert figures == ["figures/published/main.png", "figures/published/other/side.png"]
    assert Path("notebooks/published/other/page.ipynb").read_text() == "other"
    assert Path("results/published/other/notebooks/page.html").read_text() == "other"
    assert Path("results/published/other/side.csv").is_file()
    assert snapshot.verify(paper[1]).startswith("All 1 tables agree")


def test_a_variant_does_not_replace_a_folder_of_the_record(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("results/published/networks").mkdir(parents=True)
    with pytest.raises(InputError, match="rename the study"):
        snapshot.publish_variant(*_publishable("networks", "side"))


ROW = {"graph": "cycle:6", "rho_c": 1e-50, "slope_c": 0.0, "sigma": math.inf}


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        ([ROW | {"rho_c": 1.000000001e-50, "slope_c": 1e-16}], None),
        ([ROW | {"rho_c": 1.0000001e-50}], "row 1: rho_c is 1.0000001e-50, and 1e-50 is published"),
        ([ROW | {"slope_c": None}], "slope_c is None"),
        ([ROW | {"graph": "cycle:7"}], "graph is cycle:7"),
        ([ROW, ROW], "has 2 rows"),
        ([ROW | {"gained": 1}], None),
        ([{"graph": "cycle:6", "rho_c": 1e-50, "slope_c": 0.0}], "has lost the columns sigma"),
    ],
)
def test_verification_forgives_rounding_and_nothing_else(tmp_path, rows, fault):
    write_table(tmp_path / "results/published/t.csv", [ROW])
    write_table(tmp_path / "t.csv", rows)
    if fault is None:
        assert "agree" in snapshot.verify([tmp_path / "t.csv"], [tmp_path])
    else:
        with pytest.raises(SolverError, match=fault):
            snapshot.verify([tmp_path / "t.csv"], [tmp_path])


def test_verification_misses_no_table(tmp_path):
    write_table(tmp_path / "results/published/old.csv", [ROW])
    with pytest.raises(SolverError, match=r"new\.csv is not published\s+old\.csv is no longer"):
        snapshot.verify([tmp_path / "new.csv"], [tmp_path])
