"""Quantities that are read off a table, so that a figure and its page report the same ones."""

import math
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.interpolate import PchipInterpolator

from aspiration.networks.specs import load_graph
from aspiration.plots.needs import graph_class


def by_method(table: pd.DataFrame, method: str) -> pd.DataFrame:
    return table[table["method"] == method]


def with_ratio(table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(ratio=table["b"] / table["c"])


def with_gap(table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(gap=(table["mean_alpha_d"] - table["mean_alpha_c"]).round(9))


def needed_ratio(thresholds: pd.DataFrame) -> "pd.Series[float]":
    """The b/c above which C is favoured, or NaN where a larger benefit does not help."""
    return thresholds["critical_ratio"].where(thresholds["favoured"] == "above")


def threshold_lines(table: pd.DataFrame) -> pd.DataFrame:
    """The b/c that suffices with no gap, and the gap over c that suffices with no benefit.

    The critical ratio is linear in the gap. Each pair of choices gets a row.
    """
    rows, keys = with_gap(table), ["aggregation", "aspirations"]
    found = []
    for values, line in rows.groupby(keys, sort=False):
        slope = ratio = math.nan
        if needed_ratio(line).notna().all():
            slope, ratio = np.polyfit(line["gap"] / line["c"], line["critical_ratio"], 1)
        found.append((*values, ratio, -ratio / slope))
    return pd.DataFrame(found, columns=[*keys, "ratio", "gap"])


def with_gain(table: pd.DataFrame) -> pd.DataFrame:
    """Rows of `weak`, with rho_C under drift alone, and the share of it that selection adds."""
    added = table["delta"] * table["slope_c"]
    neutral = table["rho_c"] - added
    return table.assign(neutral=neutral, gain=added / neutral)


def abundance_thresholds(table: pd.DataFrame) -> pd.DataFrame:
    """The b/c, and the gap over c, that alone give C a majority, by graph, rule and mutation.

    The slope of the abundance is linear in b, c and the gap, so a fit recovers their weights
    exactly. A threshold is NaN where its weight is not positive.
    """
    keys = ["graph", "k", "rule", "mutation"]
    found = []
    for values, rows in with_gap(by_method(table, "weak")).groupby(keys, sort=False, dropna=False):
        terms = rows[["b", "gap", "c"]].to_numpy(float)
        weights = np.linalg.lstsq(terms, rows["slope"].to_numpy(float))[0]
        helping, cost = weights[:2], -weights[2]
        ratio, gap = cost / np.where(helping > 1e-7 * abs(cost), helping, np.nan)
        found.append((*values, ratio, gap))
    return pd.DataFrame(found, columns=[*keys, "critical_ratio", "critical_gap"])


def updates_per_node(table: pd.DataFrame) -> "pd.Series[float]":
    """A synchronous step updates every node, and any other step one."""
    is_synchronous = table.get("schedule", pd.Series("", table.index)) == "synchronous"
    return table["step"] / table["N"].mask(is_synchronous, 1)


def final_rows(table: pd.DataFrame) -> pd.DataFrame:
    """Of simulated runs over time, the last step alone, and of a distribution one row."""
    if "count_c" in table:
        return table[table["count_c"].fillna(0) == 0]
    if "step" not in table:
        return table
    if "source" in table:  # a collapse, beside its pair equations
        table = table[table["source"] == "simulate"].assign(method="simulate")
    last = table["steps"] if "steps" in table else table["step"].max()
    return table[table["step"].eq(last)]


def cooperators_in(state: str) -> NDArray[np.uint8]:
    """A snapshot's letters, as 1 for C and 0 for D."""
    return np.asarray(np.frombuffer(state.encode(), np.uint8) == ord("C"), np.uint8)


def edges_in(run: pd.DataFrame) -> NDArray[np.int64]:
    """A row for each edge that a run of snapshots lists. A lattice lists none."""
    listed = run["edges"].iloc[0]
    ends = listed.replace("-", " ").split() if isinstance(listed, str) else []
    return np.array(ends, np.int64).reshape(-1, 2)


def assortment(run: pd.DataFrame, is_c: NDArray[np.uint8]) -> float:
    """The paper's q_C|C - q_C|D in one state of a run, or NaN if a strategy is lost."""
    if len(edges := edges_in(run)):
        own, other = is_c[np.concatenate([edges, edges[:, ::-1]]).T]
    else:
        lattice = load_graph(run["graph"].iloc[0])
        own, other = is_c[lattice.rows], is_c[lattice.adjacency.indices]
    if own.all() or not own.any():
        return math.nan
    return float(other[own == 1].mean() - other[own == 0].mean())


def first_order_threshold(table: pd.DataFrame, method: str) -> float:
    """The b/c at which this method's slope of rho_C, which is linear in b, is zero."""
    rows = with_ratio(by_method(table, method)).sort_values("ratio")
    if rows["ratio"].nunique() < 2:
        return math.nan
    (low, at_low), (high, at_high) = rows[["ratio", "slope_c"]].to_numpy()[[0, -1]]
    if math.isclose(at_low, at_high, rel_tol=1e-9, abs_tol=1e-15):
        return math.nan
    return float(low - at_low * (high - low) / (at_high - at_low))


def margins(table: pd.DataFrame) -> pd.DataFrame:
    """The exact rows, with a column for each of the paper's tests, positive where it favours C."""
    rows = with_ratio(by_method(table, "exact"))
    neutral = np.log10(rows["mutants"] / rows["N"])
    return rows.assign(
        c_invades=rows["log10_rho_c"] - neutral,
        d_fails=neutral - rows["log10_rho_d"],
        c_beats_d=rows["log10_rho_c"] - rows["log10_rho_d"],
    )


def reversals(table: pd.DataFrame) -> pd.DataFrame:
    """For each graph, game and level of C's aspiration, the winner at the weakest selection.

    `reversal` is the least delta at which the other strategy wins, or NaN if it never does.
    """
    rows = with_gap(margins(table)).sort_values("delta", kind="stable")
    rows = rows.assign(family=rows["graph"].map(graph_class), level=rows["mean_alpha_c"])
    keys = ["family", "b", "gap", "level", "graph", "N"]
    found = []
    for values, curve in rows.groupby(keys, sort=False):
        # Divided by delta, the margin bends only gently, so it interpolates well.
        margin = (curve["c_beats_d"] / curve["delta"]).to_numpy()
        reversal = math.nan
        if (margin * margin[0] < 0).any():
            reversal = PchipInterpolator(curve["delta"], margin).roots(extrapolate=False).min()
        found.append((*values, "C" if margin[0] > 0 else "D", reversal))
    return pd.DataFrame(found, columns=[*keys, "winner", "reversal"])


def aspiration_sweep(table: pd.DataFrame, side: str) -> pd.DataFrame:
    """The exact rows in which this side's aspiration changes, and the other has its commonest."""
    rows = by_method(table, "exact")
    other = "alpha_d" if side == "c" else "alpha_c"
    rows = rows[rows[other] == rows.groupby(other)[f"mean_alpha_{side}"].nunique().idxmax()]
    families = rows[f"alpha_{side}"].map(_family)
    spreads = rows[f"spread_alpha_{side}"]
    names = [
        f"{family}, spread {spread:.3g}" if spread else family
        for family, spread in zip(families, spreads, strict=True)
    ]
    # The notebooks of release 1.0 know the distribution as `law`.
    return rows.assign(distribution=names, law=names, mean=rows[f"mean_alpha_{side}"].round(9))


def _family(spec: Any) -> str:
    family, colon, _ = str(spec).partition(":")
    return family if colon else "fixed"


def spread_effects(table: pd.DataFrame) -> pd.DataFrame:
    """The exact rows where D's aspiration has a spread, with rho_C's relative change from that."""
    rows = by_method(table, "exact")
    is_fixed = rows["spread_alpha_d"] == 0
    baseline = rows.loc[is_fixed, ["graph", "delta", "log10_rho_c"]]
    rows = rows[~is_fixed].merge(baseline, on=["graph", "delta"], suffixes=("", "_fixed"))
    orders = rows["log10_rho_c"] - rows["log10_rho_c_fixed"]
    return rows.assign(change=np.expm1((math.log(10) * orders).clip(upper=700)))


def scored(validation: pd.DataFrame) -> pd.DataFrame:
    """The comparisons that have a score, which a withheld estimate has not."""
    rows = validation[validation["z"].notna()]
    return rows.assign(passed=rows["passed"].astype(bool))


def independent_scores(validation: pd.DataFrame) -> "pd.Series[float]":
    """The first score of each stream of random numbers. Those of one stream are correlated."""
    rows = scored(validation)
    return (rows.drop_duplicates("stream") if "stream" in rows else rows)["z"]


def own_deviations(table: pd.DataFrame, deviations: pd.DataFrame) -> pd.DataFrame:
    """The pair approximation's errors for rho_C at this experiment's points."""
    is_own = deviations["experiment"] == table["experiment"].iloc[0]
    own: pd.DataFrame = deviations[is_own & (deviations["quantity"] == "rho_c")]
    return own
