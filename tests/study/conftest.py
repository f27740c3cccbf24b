from pathlib import Path
from textwrap import dedent

import pytest

from aspiration.study.config import load_study
from aspiration.study.record.provenance import write_record
from aspiration.study.running import progress
from aspiration.study.running.stages import gather_table, solve_grid
from aspiration.study.tables import read_table, write_table
from aspiration.study.validation import write_deviations, write_validation

BASE = """
study: paper
seed: 7
simulation: {precision: 0.05}
experiments:
  sweep:
    graph: cycle:6
    b: 4
    c: 1
    delta: [0.01, 0.1]
    cases:
      - {methods: exact}
      - {methods: simulate, precision: 0.1, delta: 0.1}
  limits: {kind: threshold, graph: "regular:{N},{k}", N: [10, 20], k: 3}
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working directory, with a small base config."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(progress, "FIRST_REPORT", 300)  # or a slow machine would change the logs
    Path("config").mkdir()
    Path("config/config.yaml").write_text(BASE)
    return tmp_path


@pytest.fixture
def variant(folder):
    def load(text, *assignments, name="mine.yaml"):
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_bytes(text if isinstance(text, bytes) else dedent(text).encode())
        return load_study([Path(name)], assignments)

    return load


@pytest.fixture
def build(variant):
    """Make a variant's tables and record in this process, as the workflow would."""

    def run(text, **options):
        study = variant(text, **options)
        for name, experiment in study.experiments.items():
            write_table(study.grid(name), experiment.points)
            for solver in experiment.solvers:
                solve_grid(study.grid(name), solver, study.stage(name, solver), threads=1)
            gather_table(experiment.kind, study.stages_of(name), study.table(name))
        if "validation" in study.tables:
            write_validation(study.stages_of("validation"), 0.001, study.table("validation"))
        if "pair_deviation" in study.tables:
            write_deviations(study.stages_of("pair_deviation"), study.table("pair_deviation"))
        write_record(study, map(study.table, study.tables))
        return study

    return run


@pytest.fixture
def table_of(build):
    """The table of one experiment, whose study is results/mine."""
    return lambda settings: read_table(
        build(f"keep: none\nexperiments: {{own: {{{settings}}}}}").table("own")
    )
