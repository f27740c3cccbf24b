"""What can be said of any experiment's table, for the page that no one wrote for it."""

import numpy as np
import pandas as pd

from aspiration.pages.prose import Markdown, listed, power_of_ten, text
from aspiration.plots.dimensions import groups, varying_axes
from aspiration.plots.labels import METHOD_NAMES, symbol, value_label

_MOST_VALUES = 6
_THRESHOLD_HEADINGS = {
    "critical_ratio": "critical $b/c$",
    "favoured": "C favoured",
    "limit_critical_ratio": "paper's $b/c$",
    "sigma": r"$\sigma$",
    "limit_sigma": r"paper's $\sigma$",
}


def varied(table: pd.DataFrame) -> list[str]:
    if "graph" not in table:
        return []
    table, axes = varying_axes(table)
    phrases = []
    for axis in axes:
        values = list(map(value_label, table[axis].unique()))
        if len(values) > _MOST_VALUES:
            values = [*values[:2], "…", f"{values[-1]} ({len(values)} values)"]
        phrases.append(
            f"{symbol(axis)} = {(' / ' if ',' in ''.join(values) else ', ').join(values)}"
        )
    return phrases


def findings(table: pd.DataFrame) -> list[Markdown]:
    if "rho_c" in table:
        return [_fixation(values["method"], rows) for values, rows in groups(table, "method")]
    if "favoured" not in table:
        return []
    phrases = {
        "above": "above the critical $b/c$",
        "below": "only below the critical $b/c$",
        "always": "at every $b/c$",
        "never": "at no $b/c$",
    }
    counts = table["favoured"].value_counts(sort=False)
    cases = listed(Markdown(f"{phrases[str(side)]} at {_points(n)}") for side, n in counts.items())
    found = [f"In the donation game, weak selection favours C {cases}."]
    if ((table["favoured"] == "below") & (table["critical_ratio"] <= 0)).any():
        found.append("Where C is favoured only below a negative ratio, no benefit helps it.")
    return list(map(Markdown, found))


def notes(table: pd.DataFrame) -> list[str]:
    """What the methods said of their own answers."""
    said = table["notes"].unique() if "notes" in table else []
    return [note for note in said if note][:_MOST_VALUES]


def essentials(table: pd.DataFrame) -> pd.DataFrame:
    """The columns that vary and the main results, under headings in Markdown."""
    if "rho_c" not in table and "favoured" not in table:
        changing = table.loc[:, table.nunique() > 1] if len(table) > 1 else table
        return changing.rename(columns=text)
    table, axes = varying_axes(table)
    shown = table[axes].rename(columns=symbol)
    if "favoured" in table:
        results = table[list(_THRESHOLD_HEADINGS)].dropna(axis=1, how="all")
        return shown.join(results.rename(columns=_THRESHOLD_HEADINGS))
    shown["method"] = table["method"]
    for side in "cd":
        rho = rf"$\rho_{side.upper()}$"
        shown[rho] = [power_of_ten(log10, 5) for log10 in table[f"log10_rho_{side}"]]
        shown[f"standard error of {rho}"] = [
            power_of_ten(np.log10(error), 2) if error > 0 else None
            for error in table[f"stderr_{side}"]
        ]
        if (table["method"] == "weak").any():
            shown[f"slope of {rho}"] = table[f"slope_{side}"]
        shown[f"steps to fixation of {side.upper()}"] = table[f"fixation_time_{side}"]
    return shown.dropna(axis=1, how="all")


def _fixation(method: str, rows: pd.DataFrame) -> Markdown:
    """Where rho_C lies, beside its neutral value, to within what the method can tell."""
    neutral = rows["mutants"] / rows["N"]
    if method == "simulate":
        above, below = rows["low_c"] > neutral, rows["high_c"] < neutral
    else:
        excess = rows["log10_rho_c"] - np.log10(neutral)
        excess = rows["slope_c"] * np.sign(rows["delta"]) if method == "weak" else excess
        above, below = excess > 1e-12, excess < -1e-12
    level = "too near neutral to tell (95%)" if method == "simulate" else "neutral"
    counts = {"above neutral": above, "below neutral": below, level: ~(above | below)}
    verdicts = listed(f"{where} at {_points(at.sum())}" for where, at in counts.items() if at.any())
    logs = rows["log10_rho_c"].dropna()
    ends = dict.fromkeys(map(power_of_ten, (logs.min(), logs.max())))
    span = f" It {'runs from' if len(ends) > 1 else 'is'} {' to '.join(ends)}." if len(logs) else ""
    name = METHOD_NAMES[method].capitalize()
    return Markdown(rf"{name}: $\rho_C$ is {verdicts}.{span}")


def _points(count: int) -> str:
    return "1 point" if count == 1 else f"{count} points"
