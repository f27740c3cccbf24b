"""The list of benchmarks."""

import resource
import sys

from benchmarks import egttools_rival, simulation, solvers, start_up
from benchmarks.measures import Measure

BENCHMARKS = {
    benchmark.__name__: benchmark
    for benchmark in (
        simulation.throughput,
        simulation.time_to_error,
        simulation.growth,
        simulation.hubs_and_dense_graphs,
        simulation.rare_fixation,
        solvers.states_20,
        solvers.states_24,
        solvers.lumped_torus,
        solvers.chains,
        solvers.coalescence,
        solvers.slow_mixing,
        egttools_rival.egttools,
        start_up.start_up,
    )
}
MOST_GIGABYTES = {"states_24": 8, "coalescence": 4, "slow_mixing": 4}


def run(name: str) -> None:
    for measure in BENCHMARKS[name]():
        print(measure, flush=True)
    unit = 1 if sys.platform == "darwin" else 1024
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e9
    print(Measure("peak memory", peak, "GB", at_most=MOST_GIGABYTES.get(name)), flush=True)
