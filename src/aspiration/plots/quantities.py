"""A table's results: their names, their neutral values, their errors and which are withheld."""

import math
from typing import Any

import numpy as np
import pandas as pd

from aspiration.plots.labels import axis_label
from aspiration.plots.lettering import plain

Z_95 = 1.96
ROUNDING = 1e-9  # the accuracy of the exact methods
FALSE_ALARM_RATE = 0.05

LABELS = {
    "critical_ratio": "critical $b/c$",
    "sigma": r"structure coefficient $\sigma$",
    "abundance_c": "abundance of C",
    "slope": r"slope of the abundance at $\delta = 0$",
    "share_c": "share of C",
    "mean_share_c": "mean share of C over the window",
    "variance": "variance of the share of C",
    "value": "critical value",
    "p_c": "share of C",
    "boundary_S": "boundary in $S$",
    **{
        f"{name}_{side}": label.replace("X", side.upper())
        for side in "cd"
        for name, label in {
            "rho": r"fixation probability $\rho_X$",
            "log10_rho": r"$\log_{10} \rho_X$",
            "slope": r"slope of $\rho_X$ at $\delta = 0$",
            "absorption_time": "steps to absorption, from X",
            "fixation_time": "steps to fixation of X",
        }.items()
    },
}
_MAIN = ("rho_c", "rho_d", "critical_ratio", "sigma", "abundance_c", "share_c", "p_c", "boundary_S")
_LEVELS = {"abundance_c": 0.5, "sigma": 1.0}


def main_quantities(table: pd.DataFrame) -> list[str]:
    if column(table, "mean_share_c").notna().any():
        return ["mean_share_c"]
    return ["value"] if "between" in table else [name for name in _MAIN if name in table]


def label_of(table: pd.DataFrame, quantity: str) -> str:
    """A critical value is named after its parameter."""
    if quantity == "value":
        return plain(f"critical {axis_label(table['name'].iloc[0])}")
    return LABELS[quantity]


def column(rows: pd.DataFrame, name: str) -> "pd.Series[float]":
    """Numbers, which are all NaN if the table lacks the column."""
    return rows[name].astype(float) if name in rows else pd.Series(math.nan, rows.index)


def is_simulated(rows: pd.DataFrame) -> "pd.Series[bool]":
    return rows["method"] == "simulate" if "method" in rows else pd.Series(False, rows.index)


def is_estimate(rows: pd.DataFrame) -> "pd.Series[bool]":
    """A mean over random graphs has an error, whatever its method."""
    return is_simulated(rows) | column(rows, "graphs").notna()


def neutral_value(rows: pd.DataFrame, quantity: str) -> "pd.Series[float]":
    """What a result is compared with, or NaN. For a trajectory it is the share at the start."""
    if quantity in _LEVELS:
        return pd.Series(_LEVELS[quantity], rows.index)
    if quantity in ("share_c", "p_c"):
        return rows["mutants"] / rows["N"]
    if "rho" not in quantity:
        return pd.Series(math.nan, rows.index)
    # Off a regular graph, drift favours some nodes, so chosen nodes do not get mutants / N.
    is_chosen = rows.get("start", pd.Series("", rows.index)).fillna("").ne("") | ("node" in rows)
    neutral = (rows["mutants"] / rows["N"]).mask(is_chosen & rows["k"].isna())
    return neutral.map(np.log10) if quantity.startswith("log10") else neutral


def neutral_name(quantity: str) -> str:
    return "the starting share" if quantity in ("share_c", "p_c") else "neutral"


def standard_error(rows: pd.DataFrame, quantity: str) -> "pd.Series[float]":
    if quantity in ("abundance_c", "share_c", "value"):
        return column(rows, "stderr")
    if quantity == "mean_share_c":
        return column(rows, "stderr_mean_share")
    return column(rows, f"stderr_{quantity.removeprefix('rho_')}")


def interval(rows: pd.DataFrame, quantity: str) -> tuple[Any, Any]:
    """The ends of the 95% interval."""
    if quantity == "abundance_c":
        return column(rows, "low"), column(rows, "high")
    if "rho" in quantity:
        ends = column(rows, f"low_{quantity[-1]}"), column(rows, f"high_{quantity[-1]}")
        if quantity.startswith("log10"):
            return np.log10(ends[0].where(ends[0] > 0)), np.log10(ends[1].where(ends[1] > 0))
        return ends
    reach = Z_95 * standard_error(rows, quantity)
    low, high = rows[quantity] - reach, rows[quantity] + reach
    return (low.clip(lower=0), high.clip(upper=1)) if "share" in quantity else (low, high)


def is_withheld(rows: pd.DataFrame, quantity: str) -> "pd.Series[bool]":
    """Simulation was asked for this value, and its notes say why it gives none."""
    name = quantity.removeprefix("log10_")
    is_missing = is_simulated(rows) & rows[name].isna()
    if name.startswith("slope"):
        return is_missing & False
    if name == "mean_share_c":
        return is_missing & rows["window"].notna()
    if name == "variance":
        return is_missing & rows["abundance_c"].isna()
    if name in ("critical_ratio", "value"):
        return rows["favoured"] == "unknown"
    if "time" in name:  # a time that nobody asked for is missing too
        return is_missing & rows["notes"].str.contains(r"\btimes?\b", case=False)
    return is_missing


def sides_of_neutral(rows: pd.DataFrame, quantity: str, comparisons: int = 1) -> "pd.Series[float]":
    """1 above the neutral value, -1 below it, 0 where rounding or noise could be all, or NaN.

    Among this many comparisons, noise alone gives any 1 or -1 with a probability of at most 5%.
    That is Bonferroni's bound, which also holds for points that share random numbers.
    """
    neutral = neutral_value(rows, quantity)
    excess = rows[quantity].astype(float) / neutral - 1
    is_noise = is_estimate(rows) & ~(
        _p_values(rows, quantity, neutral) < FALSE_ALARM_RATE / max(comparisons, 1)
    )
    is_level = (is_noise | (excess.abs() <= ROUNDING)) & excess.notna()
    return excess.map(np.sign).mask(is_level, 0.0)


def _p_values(rows: pd.DataFrame, quantity: str, neutral: "pd.Series[float]") -> Any:
    """Two-sided, against the neutral value."""
    from scipy.special import bdtr, bdtrc, rel_entr, stdtr

    value, stderr = column(rows, quantity), standard_error(rows, quantity)
    tail = stdtr(_freedom(rows, quantity), -(value - neutral).abs() / stderr.where(stderr > 0))
    if quantity.startswith("rho"):
        side = quantity[-1]
        runs, wins = (column(rows, f"{name}_{side}").fillna(0) for name in ("runs", "fixations"))
        trials = runs.astype(int)
        counted = np.minimum(bdtr(wins, trials, neutral), bdtrc(wins - 1, trials, neutral))
        estimator = rows[f"estimator_{side}"]
        is_counted = (estimator == "count") | ((wins == 0) & (estimator != "split"))
        tail = np.where(is_counted & column(rows, "graphs").isna(), counted, tail)
    elif quantity == "share_c":
        # Runs that end alike have a wide standard error, or none. Chernoff's bound needs none, and
        # the factor 2 pays for taking the better of two tests.
        divergence = rel_entr(value, neutral) + rel_entr(1 - value, 1 - neutral)
        independent = column(rows, "graphs").fillna(column(rows, "runs"))
        tail = 2 * np.fmin(tail, np.exp(-independent * divergence))
    return 2 * tail


def _freedom(rows: pd.DataFrame, quantity: str) -> "pd.Series[float]":
    runs = column(rows, f"runs_{quantity[-1]}" if quantity.startswith("rho") else "runs")
    return (column(rows, "graphs").fillna(runs) - 1).fillna(1e9)
