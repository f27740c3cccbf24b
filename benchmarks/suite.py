"""The list of benchmarks."""

import resource
import sys

from benchmarks import (
    egttools_rival,
    long_run,
    networks,
    simulation,
    solvers,
    start_up,
    studies,
    thresholds,
    weak,
)
from benchmarks.measures import Measure

_MODULES = (
    *(simulation, solvers, weak, thresholds, long_run, studies),
    *(networks, egttools_rival, start_up),
)
BENCHMARKS = {
    benchmark.__name__: benchmark for module in _MODULES for benchmark in module.BENCHMARKS
}
MOST_GIGABYTES = {
    "states_24": 8,
    "coalescence": 4,
    "realistic_networks": 4,
    "slow_mixing": 4,
    "abundance_slope": 4,
    "sampled_thresholds": 4,
    "lane_growth": 1,
    "public_goods_run": 1,
    "habituation_run": 1,
    "imitate_best_run": 1,
}


def run(name: str) -> None:
    for measure in BENCHMARKS[name]():
        print(measure, flush=True)
    unit = 1 if sys.platform == "darwin" else 1024
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e9
    print(Measure("peak memory", peak, "GB", at_most=MOST_GIGABYTES.get(name)), flush=True)
