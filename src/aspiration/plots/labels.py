"""Names for parameters and their values, in plain Unicode, for figures and pages alike."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from aspiration.model.problem import PARAMETERS
from aspiration.model.rules import RULES
from aspiration.plots.names import METHOD_NAMES as METHOD_NAMES
from aspiration.plots.names import current_names, has_label, name_of
from aspiration.plots.names import value_label as value_label
from aspiration.plots.needs import is_default, is_empty, own_parameters

DELTA, GAP = "δ", "Δ\N{GREEK SMALL LETTER ALPHA}"
_SYMBOLS = {
    "delta": DELTA,
    "mutation": "U",
    "gap": GAP,
    "ratio": "b/c",
    "payoffs": "R, S, T, P",
    **{letter: letter for letter in "NkbcRSTP"},
}
_MEANINGS = {
    **{name: parameter.label for name, parameter in PARAMETERS.items()},
    **{
        f"{prefix}_{name}": f"{words} {parameter.label}"
        for name, parameter in PARAMETERS.items()
        if parameter.kind == "distribution"
        for prefix, words in (("mean", "mean"), ("spread", "spread of the"))
    },
    "N": "population size",
    "k": "degree",
    "mean_degree": "mean degree",
    "b": "benefit",
    "c": "cost",
    "ratio": "benefit-to-cost ratio",
    "gap": "aspiration gap",
    "updates": "updates per node",
    **dict.fromkeys("RSTP", "payoff"),
}
_SELF_EVIDENT = ("graph", "rule", "method")
_ALWAYS_SAID = {"rule", "delta", "alpha_c", "alpha_d"}


def symbol(column: str) -> str:
    """The short name: the user's label, a symbol where there is one, and else words."""
    return current_names().labels.get(column) or _SYMBOLS.get(column) or _meaning(column)


def axis_label(column: str) -> str:
    if column in current_names().labels or column not in _SYMBOLS:
        return symbol(column)
    return f"{_MEANINGS.get(column, '')} {_SYMBOLS[column]}".strip()


def _meaning(column: str) -> str:
    return _MEANINGS.get(column) or column.removeprefix("parameters.").replace("_", " ")


def settings(values: Mapping[str, Any]) -> str:
    """Petersen graph, b = 8, c = 1. A value that the user has labelled goes by that alone."""
    return ", ".join(
        name_of(column, value)
        if column in _SELF_EVIDENT or has_label(column, value)
        else f"{symbol(column)} = {name_of(column, value)}"
        for column, value in values.items()
    )


def frame_label(updates: float, share: float) -> str:
    """The moment of a snapshot, and its share of cooperators."""
    written = f"{updates:,.0f}" if updates >= 100 else f"{updates:.3g}"
    return f"{written} updates per node\n{100 * share:.3g}% cooperate"


def fixed_settings(table: pd.DataFrame, without: Iterable[str] = ()) -> str:
    """What every row shares. A choice that is left at its default goes unsaid."""
    is_donation = "R" not in table or ("b" in table and table["b"].notna().all())
    columns = dict.fromkeys(["graph", "rule", *("bc" if is_donation else "RSTP"), *PARAMETERS])
    if "R" in table and table["R"].isna().all():  # a game that is no matrix may still have a cost
        columns["c"] = None
    columns |= dict.fromkeys(own_parameters(table.columns))
    if "graph" not in table:
        columns |= dict.fromkeys(["k", "gap"])
    has_sweeps = "sweeps" in table and table["sweeps"].notna().all()
    if "step" in table and not has_sweeps:  # elsewhere `steps` is only the effort of a simulation
        columns["steps"] = None
    shared = {
        column: table[column].iloc[0]
        for column in columns
        if column in table and column not in without and table[column].nunique(dropna=False) == 1
    }
    shared = {column: value for column, value in shared.items() if not is_empty(value)}
    for name in shared.keys() & (PARAMETERS.keys() - _ALWAYS_SAID):
        if is_default(name, shared[name]):
            del shared[name]
    if "rule" not in table or not any(map(_may_aspire, table["rule"].unique())):
        shared = {key: value for key, value in shared.items() if not key.startswith("alpha")}
    if "alpha_c" in shared and shared["alpha_c"] == shared.get("alpha_d"):
        shared["both aspirations"] = shared.pop("alpha_c")
        del shared["alpha_d"]
    if "step" in table and "mutants" in shared:
        count = shared.pop("mutants")
        if (count != table["N"] // 2).any():  # half of the nodes is the default
            shared["cooperators at the start"] = count
    return ", ".join(_fixed(column, value) for column, value in shared.items())


def _fixed(column: str, value: Any) -> str:
    if column == "graphs":
        return f"mean over {value_label(value)} graphs"
    if column == "rule" and not has_label(column, value):
        return f"{name_of(column, value).removesuffix(' rule')} rule"
    if isinstance(value, str):
        return settings({column: value})
    return f"{symbol(column)} = {value_label(value)}"  # a number's label is meant for its series


def _may_aspire(rule: str) -> bool:
    return rule not in RULES or RULES[rule].uses_aspirations
