"""How often the 95% intervals of long runs miss on large graphs, and how wide they are.

The true values come from lumped.py. methods/long_run/test_errors.py runs a few cases. For a sample
of so many cases of each question, with so many seeds each:

    python tests/long_run_coverage.py 70 30
"""

import random
import sys
from functools import cache, partial
from itertools import product
from typing import NamedTuple

import lumped
import numpy as np
import pandas as pd
from oracle import FALSE_ALARM, RULES
from scipy import stats
from tqdm import tqdm

from aspiration import Game
from aspiration.methods.options import Options
from aspiration.methods.simulate.long_run import abundance, trajectory
from aspiration.model.problem import Problem
from aspiration.networks.specs import load_graph

HUBS = {
    "star": lumped.star(300),
    "two hubs": lumped.bipartite(2, 200),
    "ten hubs": lumped.bipartite(10, 200),
    "joined stars": lumped.joined_stars(40, 60),
}
ORDINARY = {"complete": lumped.complete(400), "bipartite": lumped.bipartite(50, 70)}
SHAPES = HUBS | ORDINARY
GAMES = {"coordination": (2, 0, 0, 1), "coexistence": (1, 3, 4, 0), "dilemma": (3, 0, 5, 1)}
SELECTIONS = {
    "weak": {"delta": 0.1},
    "strong": {"delta": 1.0, "fitness": "exponential"},
    "summed": {"delta": 0.02, "aggregation": "sum"},
}
WIDEST = 1.5  # an ordinary bar over the true error


class Case(NamedTuple):
    shape: str
    rule: str
    game: str
    selection: str
    mutation: float
    start: str = "half"  # of a trajectory; or "hubs" with half of the other nodes, or "few"


TRAJECTORIES = [
    Case(*values)
    for values in product(SHAPES, RULES, GAMES, SELECTIONS, (0, 0.003), ("half", "hubs", "few"))
]
ABUNDANCES = [
    Case(*values)
    for values in product(
        SHAPES, [*RULES, "pure-aspiration"], GAMES, SELECTIONS, (0.0003, 0.01, 0.2)
    )
]


@cache
def _graph(shape):
    N = sum(SHAPES[shape].sizes)
    return load_graph(f"complete:{N}" if shape == "complete" else SHAPES[shape].graph())


def _models(case, **start):
    setting = {"rule": case.rule, "mutation": case.mutation, "alpha_c": 2.0, "alpha_d": 1.0}
    setting |= SELECTIONS[case.selection]
    chain = lumped.Chain(SHAPES[case.shape], GAMES[case.game], **setting)
    return chain, Problem(_graph(case.shape), Game(*chain.game), **setting, **start)


def _is_ordinary(case, shares):
    """It has no hubs, both strategies stay common, and a path does not stand still."""
    moves = len(shares) == 1 or np.ptp(shares) > 1e-4
    return case.shape in ORDINARY and np.abs(np.subtract(shares, 0.5)).max() < 0.3 and moves


def trajectory_errors(case, seeds, sweeps=10, runs=16):
    """For each seed and quantity: its name, its true and standard errors, and if it is ordinary."""
    shape = SHAPES[case.shape]
    if case.start == "hubs":
        start = tuple(size if size <= 10 else size // 2 for size in shape.sizes)
        chain, problem = _models(case, start=shape.first_nodes(start))
    else:
        start = 10 if case.start == "few" else sum(shape.sizes) // 2
        chain, problem = _models(case, mutants=start)
    truth = chain.trajectory(start, sweeps * problem.graph.size)
    for seed in range(seeds):
        options = Options(sweeps=sweeps, window=0.5, runs=runs, seed=seed, threads=1)
        found = trajectory.solve(problem, options)
        for name, place in (("early", 3), ("middle", 20), ("last", 100)):
            step = found.steps[place]
            error = found.share_c[place] - truth[step]
            yield name, error, found.stderr[place], _is_ordinary(case, truth[: step + 1])
        error = found.mean_share_c - truth[len(truth) // 2 + 1 :].mean()
        yield "window", error, found.stderr_mean_share, _is_ordinary(case, truth)


def abundance_errors(case, seeds, sweeps=400, runs=16):
    """The same. An estimate that is withheld has errors of NaN."""
    chain, problem = _models(case)
    truth = chain.abundance()
    counts = np.searchsorted(truth["distribution"].cumsum(), [0.5, 0.99])
    is_ordinary = _is_ordinary(case, [truth["abundance_c"]])
    for seed in range(seeds):
        options = Options(sweeps=sweeps, runs=runs, distribution=True, seed=seed, threads=1)
        found = abundance.solve(problem, options)
        yield "abundance", found.abundance_c - truth["abundance_c"], found.stderr, is_ordinary
        yield "variance", found.variance - truth["variance"], found.stderr_variance, is_ordinary
        for name, count in zip(("median count", "tail count"), counts, strict=True):
            error = found.distribution[count] - truth["distribution"][count]
            yield (
                name,
                error,
                found.stderr_distribution[count],
                is_ordinary and name == "median count",
            )


def summary(errors):
    """By quantity. `allowed` is the most misses that chance explains.

    `width` is the root mean square of the bars over that of the true errors.
    """
    table = pd.DataFrame(errors, columns=["quantity", "error", "stderr", "ordinary"]).dropna()
    table["z"] = table["error"].abs() / table["stderr"]
    counts = table.groupby("quantity")["z"].agg(
        given="size", missed=lambda z: (z > 1.96).sum(), worst="max"
    )
    squares = np.square(table[["error", "stderr"]]).groupby(table["quantity"]).mean()
    return counts.assign(
        allowed=stats.binom.isf(FALSE_ALARM, counts["given"], 0.05),
        width=np.sqrt(squares["stderr"] / squares["error"]),
        ordinary=table.groupby("quantity")["ordinary"].all(),
    )


def report(errors_of, cases):
    tables = {}
    for case in tqdm(cases, disable=None):
        try:
            tables[case] = summary(errors_of(case))
        except lumped.TooStiffError:
            print("no true value:", *case)
    table = pd.concat({case: each for case, each in tables.items() if len(each)}).reset_index()
    table.columns = [*Case._fields, *table.columns[len(Case._fields) :]]
    totals = {"given": "sum", "missed": "sum", "worst": "max", "width": "median"}
    print(table.groupby(["quantity", "shape"]).agg(totals).round(2).to_string())
    print(
        f"{(table['missed'] > table['allowed']).sum()} of {len(table)} miss too often. The worst:"
    )
    print(table.nlargest(12, "missed").round(4).to_string(index=False))
    ordinary = table[table["ordinary"].astype(bool) & (table["given"] >= 10)]
    wide = (ordinary["width"] > WIDEST).sum()
    print(f"{wide} of {len(ordinary)} ordinary ones are wide. The widest:")
    print(ordinary.nlargest(12, "width").round(4).to_string(index=False), end="\n\n")
    return table


if __name__ == "__main__":
    count, seeds = map(int, sys.argv[1:])
    for errors_of, cases in ((trajectory_errors, TRAJECTORIES), (abundance_errors, ABUNDANCES)):
        report(partial(errors_of, seeds=seeds), random.Random(0).sample(cases, count))
