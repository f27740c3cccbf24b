"""Names for parameters and their values, in plain Unicode, for figures and pages alike."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

DELTA, GAP = "δ", "Δ\N{GREEK SMALL LETTER ALPHA}"
METHOD_NAMES = {
    "exact": "exact",
    "weak": "exact first order",
    "pair": "pair approximation",
    "simulate": "simulation",
}
_SYMBOLS = {
    "delta": DELTA,
    "gap": GAP,
    "ratio": "b/c",
    "payoffs": "R, S, T, P",
    "mean_degree": "mean degree",
    **{
        f"{prefix}alpha_{side}": f"{words}aspiration of {side.upper()}"
        for prefix, words in (("", ""), ("mean_", "mean "), ("spread_", "spread of the "))
        for side in "cd"
    },
}
_MEANINGS = {
    "delta": "strength of selection",
    "N": "population size",
    "k": "degree",
    "b": "benefit",
    "c": "cost",
    "ratio": "benefit-to-cost ratio",
    **dict.fromkeys("RSTP", "payoff"),
}
_SELF_EVIDENT = ("graph", "rule")


def symbol(column: str) -> str:
    return _SYMBOLS.get(column, column)


def axis_label(column: str) -> str:
    return f"{_MEANINGS.get(column, '')} {symbol(column)}".strip()


def value_label(value: Any) -> str:
    if isinstance(value, str):
        return value
    if pd.isna(value):
        return "none"
    written = f"{value:.0f}" if abs(value) < 1e15 and value % 1 == 0 else f"{value:.6g}"
    return written.replace("inf", "∞").replace("-", "\N{MINUS SIGN}")


def settings(values: Mapping[str, Any]) -> str:
    """cycle:10, b = 8, c = 1."""
    return ", ".join(
        str(value) if column in _SELF_EVIDENT else f"{symbol(column)} = {value_label(value)}"
        for column, value in values.items()
    )


def fixed_settings(table: pd.DataFrame, without: Iterable[str] = ()) -> str:
    """What every row shares."""
    is_donation = "R" not in table or ("b" in table and table["b"].notna().all())
    columns = ["graph", "rule", *("bc" if is_donation else "RSTP"), "delta", "alpha_c", "alpha_d"]
    shared = {
        column: table[column].iloc[0]
        for column in (*columns, "mutants")
        if column in table and column not in without and table[column].nunique() == 1
    }
    if "rule" in shared:
        shared["rule"] = f"{shared['rule']} rule"
    if shared.get("mutants") == 1:
        del shared["mutants"]
    aspires = "rule" in table and (table["rule"] == "aspiration").any()
    if not aspires:
        shared = {key: value for key, value in shared.items() if not key.startswith("alpha")}
    if "alpha_c" in shared and shared["alpha_c"] == shared.get("alpha_d"):
        shared["both aspirations"] = shared.pop("alpha_c")
        del shared["alpha_d"]
    return settings(shared)
