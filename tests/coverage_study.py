"""How often simulation's 95% intervals miss the exact answer, in hard cases above all.

methods/test_coverage.py runs a sample of the cases. For all of them, with so many seeds each:

    python tests/coverage_study.py 3
"""

import sys
from contextlib import suppress
from functools import partial
from itertools import chain, product

import numpy as np
import pandas as pd
from oracle import FALSE_ALARM, RULES, weighted_graph
from scipy import stats
from tqdm.contrib.concurrent import process_map

from aspiration import AspirationError, Game, SolverError, fixation
from aspiration.networks.specs import load_graph

GRAPHS = {
    "cycle": load_graph("cycle:8"),
    "complete": load_graph("complete:6"),
    "regular": load_graph("circulant:8:1,4"),
    "irregular": load_graph("barabasi-albert:9,2"),
    "star": load_graph("star:7"),
    "weighted": load_graph(weighted_graph(8, seed=5)),
}
GAMES = {
    "coordination": Game(5, 0, 1, 4),
    "coexistence": Game(1, 3, 4, 0),
    "dilemma": Game(3, 0, 5, 1),
    "constant": Game(1, 1, 0, 0),
}
DELTAS = (0.02, 0.7, 4)
STARTS = ("one", "half", "all but one")
TIMES = ("absorption_time", "fixation_time")
EFFORTS = (
    {"estimator": "count", "runs": 500},
    {"estimator": "drift", "runs": 3000, "times": True},
    {"estimator": "split"},
)
BUDGET = 30_000  # so that the study does not wait on coexistence
Z = stats.norm.isf(0.025)


def best_neighbour(node, neighbours, delta):
    """A rule of a user's, which the engine runs."""
    best = 0.0
    for neighbour in neighbours:
        if neighbour.is_c != node.is_c:
            best = max(best, 1 / (1 + np.exp(delta * (node.payoff - neighbour.payoff))))
    return best


ALL_RULES = {rule: rule for rule in RULES} | {"user's": best_neighbour}
CASES = list(product(GRAPHS, ALL_RULES, GAMES, DELTAS, STARTS))


def comparisons(case, seeds):
    """A row for each estimate. `miss` is its error over the interval's reach; NaN if withheld."""
    graph, rule, game, delta, start = case
    N = GRAPHS[graph].size
    question = {"graph": GRAPHS[graph], "game": GAMES[game], "delta": delta, "threads": 1}
    question |= {"rule": ALL_RULES[rule], "alpha_c": 1, "alpha_d": 1}
    question["mutants"] = dict(zip(STARTS, (1, N // 2, N - 1), strict=True))[start]
    try:
        exact = vars(fixation(**question, method="exact", times=True))
    except AspirationError:
        return
    for seed, effort in product(seeds, EFFORTS):
        budget = BUDGET * (30 if effort["estimator"] == "split" else 1)
        with suppress(SolverError):  # a refusal claims nothing
            found = vars(
                fixation(**question, **effort, method="simulate", seed=seed, budget=budget)
            )
            for side in "cd":
                for quantity, miss in _misses(found, exact, side):
                    yield {"case": case, "side": side, "quantity": quantity, "miss": miss}


def _misses(found, exact, side):
    rho, truth = found[f"rho_{side}"], exact[f"rho_{side}"]
    end = found[f"high_{side}" if truth > rho else f"low_{side}"]
    yield f"rho by {found[f'estimator_{side}']}", abs(truth - rho) / (abs(end - rho) + 1e-9 * truth)
    for time in TIMES:
        if (mean := found[f"{time}_{side}"]) is not None:
            truth = exact[f"{time}_{side}"]
            yield time, abs(mean - truth) / (Z * found[f"stderr_{time}_{side}"] + 1e-9 * truth)


def rows_of(case, seeds):
    return list(comparisons(case, seeds))


def study(cases, seeds, map=map):
    table = pd.DataFrame(chain.from_iterable(map(partial(rows_of, seeds=seeds), cases)))
    names = ["graph", "rule", "game", "delta", "start"]
    return table.join(pd.DataFrame(table.pop("case").tolist(), columns=names))


def summary(table, by):
    """`allowed` is the most misses that chance explains, over all groups at once."""
    groups = table.groupby(by)["miss"]
    counts = groups.agg(
        asked="size", given="count", missed=lambda miss: (miss > 1).sum(), worst="max"
    )
    return counts.assign(allowed=stats.binom.isf(FALSE_ALARM / len(counts), counts["given"], 0.05))


if __name__ == "__main__":
    table = study(CASES, range(int(sys.argv[1])), partial(process_map, chunksize=4))
    for factor in ("delta", "rule", "game", "start", "graph"):
        print(summary(table, ["quantity", factor]).to_string(), end="\n\n")
    print(summary(table, "quantity"), table.nlargest(15, "miss").to_string(), sep="\n\n")
