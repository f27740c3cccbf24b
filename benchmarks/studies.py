"""A large study of short runs, built through Snakemake as a user would build it."""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from aspiration.networks.specs import load_graph
from aspiration.study.folder.scaffold import create
from aspiration.study.tables import read_rows
from benchmarks.long_run import habituation, habituation_loop, loop_time
from benchmarks.measures import Measure

POINTS, GRAPHS, SWEEPS, N = 420, 8, 12_000, 50
STUDY = """
inherit: false
experiments:
  habits:
    kind: abundance
    graph: regular:50,4
    graphs: 8
    rule: pure-aspiration
    payoffs: [[1, -1, 2, 0], [1, 0.5, 1.5, 0], [1, -0.5, 0.5, 0], [1, 0.5, 0.5, 0]]
    alpha_c: 0.5
    alpha_d: 0.5
    habituation: [0.01, 0.1, 0.5]
    delta: {from: 0, to: 1.7, count: 35}
    runs: 1
"""


def build(folder, name, sweeps):
    """The wall time and the CPU time of the study's table."""

    def cpu_seconds():
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    (folder / f"{name}.yaml").write_text(f"{STUDY}    sweeps: {sweeps}\n")
    command = [Path(sys.executable).with_name("snakemake"), "tables", "--cores", "2"]
    wall, cpu = time.perf_counter(), cpu_seconds()
    subprocess.run(
        [*command, "--configfile", f"{name}.yaml"], cwd=folder, check=True, capture_output=True
    )
    assert len(read_rows(folder / "results" / name / "habits.csv")) == POINTS
    return time.perf_counter() - wall, cpu_seconds() - cpu


def habituation_study():
    """420 points of adaptive aspirations, each on 8 graphs for 12,000 sweeps, on two cores."""
    problem = habituation(load_graph("regular:50,4"))
    by_hand = loop_time(habituation_loop, problem, SWEEPS)[0] * POINTS * GRAPHS * SWEEPS * N
    with tempfile.TemporaryDirectory() as parent:
        folder = Path(parent, "study")
        create(folder)
        _, bare = build(folder, "bare", sweeps=10)
        wall, cpu = build(folder, "whole", SWEEPS)
    yield Measure("with hardly any updates, and any compiling", bare, "CPU s")
    yield Measure("the updates alone, by a hand-written loop", by_hand, "CPU s")
    yield Measure("the whole study", cpu, "CPU s", at_most=120)
    yield Measure("the whole study, by the clock", wall, "s", at_most=60)


BENCHMARKS = (habituation_study,)
