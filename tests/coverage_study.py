"""How often simulation's 95% intervals miss the exact answer, in hard cases above all.

Small graphs take their truth from `exact`, and large ones with hubs from lumped chains. For those
the width of the error bars is measured too. methods/test_coverage.py runs a sample of the cases.
For all of them, with so many seeds each:

    python tests/coverage_study.py small 1
    python tests/coverage_study.py hubs 8
"""

import sys
from contextlib import suppress
from functools import partial
from itertools import chain, product

import lumped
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


SHAPES = {
    "star": lumped.star(80),
    "bipartite": lumped.bipartite(3, 60),
    "joined stars": lumped.joined_stars(20, 30),
}
SELECTIONS = {  # delta and the aggregation; the first two are ordinary
    "weak": (0.002, "average"),
    "moderate": (0.05, "average"),
    "strong at hubs": (0.03, "sum"),
    "strong": (1, "sum"),
}
ORDINARY = ["weak", "moderate"]
HUB_GAMES = {"coordination": (2, 0, 0, 1), "dilemma": (3, 0, 5, 1)}
HUB_CASES = list(product(SHAPES, [*RULES, "user's"], HUB_GAMES, SELECTIONS))
HUB_RUNS = 8000  # about N^2, so that a fate of probability 1 / N^2 is seen in some samples only


def own_pairwise(node, neighbours, delta):
    opposed = 0.0
    for other in neighbours:
        if other.is_c != node.is_c:
            opposed += 1 / (1 + np.exp(delta * (node.payoff - other.payoff)))
    return opposed / node.degree


def hub_rows(case, seeds):
    shape, rule, game, selection = case
    (delta, aggregation), is_own = SELECTIONS[selection], rule == "user's"
    model = {"alpha_c": 1, "alpha_d": 1, "aggregation": aggregation}
    chain = lumped.Chain(
        SHAPES[shape], HUB_GAMES[game], delta, "pairwise" if is_own else rule, **model
    )
    exact, graph, rows = chain.fixation(), load_graph(SHAPES[shape].graph()), []
    model |= {"rule": own_pairwise if is_own else rule, "runs": HUB_RUNS, "budget": 10**7}
    for seed in seeds:
        try:
            found = vars(fixation(graph, Game(*chain.game), delta, **model, seed=seed, threads=1))
        except SolverError:  # a refusal claims nothing
            break
        for side in "cd":
            ((quantity, miss),) = _misses(found, exact, side)
            z = (found[f"rho_{side}"] - exact[f"rho_{side}"]) / found[f"stderr_{side}"]
            names = dict(zip(("graph", "rule", "game", "selection"), case, strict=True))
            rows.append(names | {"quantity": quantity, "miss": miss, "z": z})
    return rows


def hub_study(cases, seeds, map=map):
    return pd.DataFrame(chain.from_iterable(map(partial(hub_rows, seeds=seeds), cases)))


def widths(table, by):
    """The error bar over the true error. `allowed` is 1.5, and what chance can add to that."""
    groups = table.groupby(by)["z"]
    counts = groups.agg(given="count", width=lambda z: np.mean(z**2) ** -0.5)
    least = stats.chi2.ppf(FALSE_ALARM / len(counts), counts["given"]) / counts["given"]
    return counts.assign(allowed=1.5 / np.sqrt(least))


def summary(table, by):
    """`allowed` is the most misses that chance explains, over all groups at once."""
    groups = table.groupby(by)["miss"]
    counts = groups.agg(
        asked="size", given="count", missed=lambda miss: (miss > 1).sum(), worst="max"
    )
    return counts.assign(allowed=stats.binom.isf(FALSE_ALARM / len(counts), counts["given"], 0.05))


if __name__ == "__main__":
    seeds, in_parallel = range(int(sys.argv[2])), partial(process_map, chunksize=4)
    if sys.argv[1] == "hubs":
        table = hub_study(HUB_CASES, seeds, in_parallel)
        factors = ("selection", "rule", "game", "graph")
        print(widths(table, ["selection", "rule"]), widths(table, "selection"), sep="\n\n")
    else:
        table = study(CASES, seeds, in_parallel)
        factors = ("delta", "rule", "game", "start", "graph")
    for factor in factors:
        print(summary(table, ["quantity", factor]).to_string(), end="\n\n")
    print(summary(table, "quantity"), table.nlargest(15, "miss").to_string(), sep="\n\n")
