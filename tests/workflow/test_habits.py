"""Snakemake's own flags, and its modules, never give the numbers of another config."""

import json
import os
import re
import time
from pathlib import Path

from aspiration.study.files import file_digest
from aspiration.study.record.triggers import fire
from aspiration.study.tables import read_table

ON_FILE = "experiments: {own: {graph: net.csv, b: 7, c: 1, delta: 0.01, methods: pair}}"
PLAIN = ON_FILE.replace("net.csv", "petersen")


def benefits(project, study="paper"):
    results = project.path / "results" / study
    record = json.loads((results / "provenance.json").read_text())
    assert record["tables"]["own.csv"] == file_digest(results / "own.csv")
    return set(read_table(results / "own.csv").b)


def test_no_flag_keeps_a_table_of_an_earlier_config(fresh):
    (fresh.path / "config/config.yaml").write_text(PLAIN)
    fresh.snakemake("tables")
    fresh.edit("config/config.yaml", "b: 7", "b: 9")
    fresh.snakemake("tables", "--touch")
    assert not (fresh.path / "results/paper/provenance.json").exists()
    fresh.snakemake("tables", "--rerun-triggers", "mtime")
    assert benefits(fresh) == {9}

    fresh.edit("config/config.yaml", "b: 9", "b: 8")
    output = fresh.snakemake("tables", "--allowed-rules", "tables", "provenance", status=1)
    assert "own.csv came from another config" in output
    assert not (fresh.path / "results/paper/provenance.json").exists()


def test_a_table_or_a_figure_that_was_edited_by_hand_is_made_again(built):
    built.edit("results/paper/own.csv", "exact,0.", "exact,0.0")
    (built.path / "figures/paper/sweep.pdf").write_bytes(b"%PDF")
    plan = built.snakemake("--dry-run", "--rerun-triggers", "mtime")
    assert "logs/own.table.log" in plan
    assert "logs/sweep.figure.log" in plan
    assert "logs/sweep.simulate.log" not in plan


def test_dates_in_the_future_keep_nothing_stale(built):
    """As in a folder that was zipped in another time zone."""
    stale = [
        "figures/paper/own.png",
        "results/paper/notebooks/own.html",
        "results/paper/config.yaml",
    ]
    before = [file_digest(built.path / name) for name in stale]
    kept = built.log("sweep.simulate")
    for path in built.path.rglob("*"):
        os.utime(path, (time.time() + 5 * 3600,) * 2)
    built.edit("config/config.yaml", "b: 4", "b: 9")
    built.snakemake()
    assert benefits(built) == {9}
    assert {file_digest(built.path / name) for name in stale}.isdisjoint(before)
    assert built.log("sweep.simulate") == kept == "2 computed, 0 reused"


def test_a_stale_file_is_older_than_its_trigger_whatever_its_clock(tmp_path):
    """A file server whose clock is ahead dates even a file that was touched just now ahead."""
    output, trigger = tmp_path / "table.csv", tmp_path / "triggers/table.csv"
    output.touch()
    os.utime(output, (time.time() + 3600,) * 2)
    fire(trigger, output)
    assert output.stat().st_mtime < trigger.stat().st_mtime <= time.time()


def test_a_module_takes_no_prefix(empty):
    (empty.path / "Snakefile").write_text(
        "from aspiration.study.folder import WORKFLOW\n"
        "module games:\n    snakefile: WORKFLOW\n    prefix: 'there'\n"
        "    config: {'experiments': {'own': {'kind': 'drawing', 'graph': 'cycle:4'}}}\n"
        "use rule * from games as games_*\n"
    )
    assert "takes no prefix" in empty.snakemake("--dry-run", "games_tables", status=2)


def test_another_working_directory_builds_the_folders_own_config(fresh, tmp_path):
    (fresh.path / "config/config.yaml").write_text(ON_FILE)
    (fresh.path / "net.csv").write_text("a,b\na,c\na,d\nb,c\nb,d\nc,d\n")
    fresh.snakemake("tables", "--directory", "../elsewhere")
    assert list(read_table(tmp_path / "elsewhere/results/paper/own.csv").graph) == ["net.csv"]
    assert not (fresh.path / "results").exists()


def test_a_module_builds_the_study_of_its_own_config(empty, fresh):
    (empty.path / "config").mkdir()
    (empty.path / "config/config.yaml").write_text("samples: [a, b]")
    (fresh.path / "config/config.yaml").write_text("study: folder\n" + PLAIN.replace("7", "5"))
    page = Path(__file__).parents[2] / "docs/reference/reproducibility.md"
    (example,) = re.findall(r"```python\n(from aspiration.*?)```", page.read_text(), re.DOTALL)
    (empty.path / "Snakefile").write_text(
        f"{example}\n"
        f"module other:\n    snakefile: {str(fresh.path / 'Snakefile')!r}\n"
        "use rule * from other as other_*\n"
    )
    empty.snakemake("games_tables", "other_tables", "--cores", "1", "--force-use-threads")
    assert benefits(empty, "games") == {9}
    assert benefits(empty, "folder") == {5}
    assert not (empty.path / "results/paper").exists()
