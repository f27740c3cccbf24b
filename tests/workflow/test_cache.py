import os
import re
import resource
import shutil
import signal
import subprocess

from aspiration.study.folder.template import template_root
from aspiration.study.tables import read_table

NOTHING = "Nothing to be done"


def planned(output):
    """The jobs of a run, by the names of their logs."""
    return set(re.findall(r"log: results/[^/]+/logs/(.+)\.log", output))


def test_nothing_reruns_when_files_are_only_touched_or_saved_differently(built):
    built.edit("config/config.yaml", "0.01", "1e-2")
    for pattern in ("net.csv", "Snakefile"):
        for path in built.path.glob(pattern):
            path.touch()
    assert NOTHING in built.snakemake("--cores", "all")


def test_one_more_point_computes_that_point_alone(built):
    before = built.tables()["sweep.csv"].splitlines()
    built.edit("config/config.yaml", "[0.01, 0.05]", "[0.01, 0.02, 0.05]")
    assert not any(job.startswith("own.") for job in planned(built.snakemake("tables")))
    assert built.log("sweep.simulate") == "1 computed, 2 reused"
    after = built.tables()["sweep.csv"].splitlines()
    assert after[:3] + after[5:] == before


def test_a_variant_reuses_shared_points_and_leaves_the_base_alone(built):
    before = built.tables()
    text = "# Café\r\nexperiments:\r\n  sweep: {delta: 5e-2}\r\n  own: null\r\n"
    (built.path / "mine.yaml").write_bytes(text.encode("utf-16"))
    built.snakemake("tables", "--config", "variant=mine.yaml")
    assert built.log("sweep.simulate", "mine") == "0 computed, 1 reused"
    assert "own.csv" not in built.tables("mine")
    assert built.tables() == before


def test_an_edited_network_reruns_its_experiment_alone(built):
    before = built.tables()
    built.edit("net.csv", "c,d", "c,d\nd,e")
    assert not any(job.startswith("sweep.") for job in planned(built.snakemake("tables")))
    assert built.tables()["own.csv"] != before["own.csv"]


def test_an_edited_plot_reruns_no_solver(built):
    built.use_own_package()
    with (built.path / "own/src/aspiration/plots/figures/validation.py").open("a") as module:
        module.write("# edited\n")
    jobs = planned(built.snakemake("--dry-run"))
    assert {job for job in jobs if not job.endswith(".page")} == {"validation.figure", "provenance"}


def test_an_edited_solver_reruns_itself_alone_even_after_it_has_failed(built):
    built.use_own_package()
    module = "own/src/aspiration/methods/pair/__init__.py"
    built.edit(module, "def _invasion(", "def _broken(")
    built.snakemake("results/paper/sweep.csv", status=1)
    assert "NameError" in built.log("sweep.pair")
    built.edit(module, "def _broken(", "def _invasion( ")
    assert planned(built.snakemake("results/paper/sweep.csv")) == {"sweep.pair", "sweep.table"}
    assert built.log("sweep.pair") == "2 computed, 0 reused"


def test_a_config_change_is_seen_without_snakemakes_memory(built):
    shutil.rmtree(built.path / ".snakemake")
    built.edit("config/config.yaml", "b: 4", "b: 5")
    built.snakemake("results/paper/own.csv")
    assert set(read_table(built.path / "results/paper/own.csv").b) == {5}


def test_a_dropped_experiment_leaves_no_stale_file(built):
    built.edit("config/config.yaml", "  own:", "  # own:")
    built.snakemake("tables")
    left = [path for path in built.path.glob("*/paper/**/own.*") if path.suffix != ".log"]
    assert left == []


def test_the_documented_rerun_finishes_a_killed_build(fresh, reference):
    with subprocess.Popen(
        ["snakemake", "tables"],
        cwd=fresh.path,
        env=fresh.environment,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    ) as build:
        assert any(line.startswith("localrule validation:") for line in build.stderr)
        os.killpg(build.pid, signal.SIGKILL)
    fresh.snakemake("--unlock")
    fresh.snakemake("tables")
    assert fresh.tables() == reference.tables()
    assert list(fresh.path.glob("results/paper/**/.partial-*")) == []


def test_a_write_that_runs_out_of_room_leaves_no_partial_table(built):
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    before, stage = built.tables(), "results/paper/stages/sweep.pair.csv"
    (built.path / stage).unlink()
    script = template_root() / "workflow/scripts/solve.py"
    job = script, "results/paper/grids/sweep.csv", "pair", stage, "1", "log"
    assert "File too large" in built.run("python", *job, status=1, preexec_fn=limit_files)
    assert not (built.path / stage).exists()
    assert list(built.path.rglob(".partial-*")) == []
    built.snakemake("tables")
    assert built.tables() == before
