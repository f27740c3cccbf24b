"""What can be said of any experiment's table, for the page that no one wrote for it."""

import numpy as np
import pandas as pd

from aspiration.pages.prose import Markdown, listed, number, power_of_ten, text
from aspiration.plots import quantities
from aspiration.plots.dimensions import groups, varying_axes
from aspiration.plots.labels import METHOD_NAMES, symbol, value_label
from aspiration.plots.readings import final_rows

_MOST_VALUES = 6
_HEADINGS = {
    "critical_ratio": "critical $b/c$",
    "stderr_critical_ratio": "its standard error",
    "favoured": "C favoured",
    "limit_critical_ratio": "paper's $b/c$",
    "sigma": r"$\sigma$",
    "stderr_sigma": r"standard error of $\sigma$",
    "limit_sigma": r"paper's $\sigma$",
    "step": "step",
    "count_c": "count of C",
    "probability": "probability",
    "abundance_c": "abundance of C",
    "slope": r"slope at $\delta = 0$",
    "share_c": "share of C",
    "value": "critical value",
    "stderr": "standard error",
    "variance": "variance",
    "mean_share_c": "mean over the window",
    "stderr_mean_share": "standard error of that mean",
}
_SUBJECTS = {
    "rho_c": r"$\rho_C$",
    "abundance_c": "the abundance of C",
    "share_c": "the final share of C",
}
_SIDES_OF_RATIO = {
    "above": "above the critical $b/c$",
    "below": "only below the critical $b/c$",
    "always": "at every $b/c$",
    "never": "at no $b/c$",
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
    if "state" in table:  # snapshots, which are single runs
        return []
    found = _thresholds(table) if "critical_ratio" in table else []
    if "between" in table and table["value"].notna().any():
        found.append(Markdown(f"The critical value {_span(table, 'value')}."))
    if quantities.main_quantities(table) == ["mean_share_c"]:
        return [Markdown(f"The mean share of C over the window {_span(table, 'mean_share_c')}.")]
    for quantity in _SUBJECTS.keys() & set(table.columns):
        methods = groups(final_rows(table), "method")
        found += [_against_neutral(values["method"], rows, quantity) for values, rows in methods]
    return found


def withheld(table: pd.DataFrame) -> list[Markdown]:
    """A sentence that counts the rows with an estimate withheld, if there is any."""
    table = final_rows(table) if "count_c" in table else table
    names = [name for name in quantities.LABELS if name in table]
    marks = pd.DataFrame({name: quantities.is_withheld(table, name) for name in names})
    if not (count := marks.any(axis=1).sum()):
        return []
    return [
        Markdown(
            f"At {_points(count)} simulation withholds an estimate, since its runs cannot vouch "
            "for it. The table's notes say why."
        )
    ]


def notes(table: pd.DataFrame) -> list[str]:
    """What the methods said of their own answers."""
    said = [note for note in table["notes"].unique() if note] if "notes" in table else []
    more = [f"The table has {len(said) - _MOST_VALUES} more notes."] * (len(said) > _MOST_VALUES)
    return said[:_MOST_VALUES] + more


def essentials(table: pd.DataFrame) -> pd.DataFrame:
    """The columns that vary and the main results, under headings in Markdown."""
    if {"rho_c", "favoured", "abundance_c", "share_c"}.isdisjoint(table.columns):
        changing = table.loc[:, table.nunique() > 1] if len(table) > 1 else table
        return changing.rename(columns=text)
    if "stderr" in table and len(final_rows(table)) > 1:  # of several trajectories, their ends
        table = final_rows(table)
        table = table.drop(columns=["count_c", "probability"], errors="ignore")
    table, axes = varying_axes(table)
    shown = table[axes].rename(columns=symbol).join(table.filter(["method"]))
    if "rho_c" in table:
        results = _fixation_columns(table)
    else:
        results = table.filter(list(_HEADINGS)).rename(columns=_HEADINGS)
    return shown.join(results.dropna(axis=1, how="all"))


def _fixation_columns(table: pd.DataFrame) -> pd.DataFrame:
    shown = pd.DataFrame(index=table.index)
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
    return shown


def _thresholds(table: pd.DataFrame) -> list[Markdown]:
    counts = table["favoured"].value_counts(sort=False).drop("unknown", errors="ignore")
    cases = listed(
        Markdown(f"{_SIDES_OF_RATIO[str(side)]} at {_points(count)}")
        for side, count in counts.items()
    )
    found = [f"In the donation game, weak selection favours C {cases}."] if len(counts) else []
    if ((table["favoured"] == "below") & (table["critical_ratio"] <= 0)).any():
        found.append("Where C is favoured only below a negative ratio, no benefit helps it.")
    return list(map(Markdown, found))


def _against_neutral(method: str, rows: pd.DataFrame, quantity: str) -> Markdown:
    """Where a result lies, beside its neutral value, to within what the method can tell."""
    sides = quantities.sides_of_neutral(rows, quantity, len(rows))
    if method == "weak" and not quantities.is_estimate(rows).any():
        # A line may leave the range of a probability, and its slope still tells
        slopes = rows["slope_c" if quantity == "rho_c" else "slope"].round(12)
        sides = (slopes * rows["delta"]).map(np.sign)
    neutral = quantities.neutral_name(quantity)
    level = f"within noise of {neutral}" if quantities.is_estimate(rows).any() else neutral
    places = {1: f"above {neutral}", -1: f"below {neutral}", 0: level}
    verdicts = [
        f"{where} at {_points(count)}"
        for side, where in places.items()
        if (count := (sides == side).sum())
    ]
    if quantity == "share_c" and (rows["runs"] == 1).all():
        verdicts = ["that of a single run, which cannot tell an effect from noise"]
    opening = f"{METHOD_NAMES[method].capitalize()}: {_SUBJECTS[quantity]}"
    span = _span(rows, quantity)
    if not verdicts:
        return Markdown(f"{opening} {span or 'has no value'}.")
    return Markdown(f"{opening} is {listed(verdicts)}." + (f" It {span}." if span else ""))


def _span(rows: pd.DataFrame, quantity: str) -> str:
    column, written = ("log10_rho_c", power_of_ten) if quantity == "rho_c" else (quantity, number)
    values = rows[column].dropna()
    ends = dict.fromkeys(map(written, (values.min(), values.max())))
    return f"{'runs from' if len(ends) > 1 else 'is'} {' to '.join(ends)}" if len(values) else ""


def _points(count: int) -> str:
    return "1 point" if count == 1 else f"{count:,} points"
