"""Values that were obtained without this program, and how far a table lies from them.

config/variants/published-models.yaml rebuilds each model, and its page credits the sources.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from aspiration.model.problem import PARAMETERS
from aspiration.plots.needs import is_default

FALSE_ALARM_RATE = 0.001  # for all the comparisons that are judged together
STDERR_OF = {
    "rho_c": "stderr_c",
    "abundance_c": "stderr",
    "variance": "stderr_variance",
    "mean_share_c": "stderr_mean_share",
}


@dataclass(frozen=True)
class Value:
    point: Mapping[str, float]
    quantity: str  # a column of our table
    value: float
    stderr: float
    repeats: float = math.inf  # behind the standard error, where they are known to be few


@dataclass(frozen=True)
class Model:
    source: str
    setting: Mapping[str, Any]  # what all its values share; other parameters have their defaults
    values: Sequence[Value]
    x: str
    series: str | None = None
    panels: tuple[str, ...] = ()
    first_order: Callable[[pd.DataFrame, str], "pd.Series[float]"] | None = None

    @property
    def quantities(self) -> list[str]:
        return list(dict.fromkeys(value.quantity for value in self.values))


# F_C at R = 0.5, 0.6, ..., 1.4, as fixations in a million runs, for each N. From
# github.com/kroumidhaker/simulatio_random_graph, MIT licence, (c) 2020 Dhaker Kroumi.
_RUNS = 10**6
_FIXATIONS = {
    10: (98320, 98561, 98713, 100012, 100127, 99512, 99976, 100240, 100612, 101145),
    100: (8770, 9158, 9713, 10029, 10757, 10908, 11455, 12024, 12399, 12917),
}

# Each row sums up eight runs in data/learning_rate.csv of
# github.com/kroumidhaker/adaptive-aspiration-dynamics.
_DONATION = {"R": 1, "S": -1, "T": 2, "P": 0}
_STAG_HUNT = {"R": 3, "S": -1, "T": 0, "P": 0}
_HABITUATION = (
    # game, habituation, delta, the mean and its error, the variance and its error
    (_DONATION, 0.1, 0.5, 0.43842, 0.00023, 0.004806, 0.000032),
    (_DONATION, 0.1, 1, 0.38438, 0.00019, 0.004305, 0.000022),
    (_DONATION, 0.1, 1.5, 0.34075, 0.00027, 0.003717, 0.000020),
    (_DONATION, 0.1, 4, 0.24477, 0.00025, 0.002174, 0.000011),
    (_DONATION, 0.5, 0.5, 0.43847, 0.00043, 0.004844, 0.000023),
    (_DONATION, 0.5, 1.5, 0.34219, 0.00028, 0.003965, 0.000027),
    (_DONATION, 0.5, 4, 0.24724, 0.00033, 0.002606, 0.000008),
    (_DONATION, 1, 0.5, 0.43927, 0.00046, 0.004867, 0.000018),
    (_DONATION, 1, 1.5, 0.35176, 0.00033, 0.004282, 0.000022),
    (_DONATION, 1, 4, 0.28118, 0.00025, 0.003413, 0.000016),
    (_STAG_HUNT, 0.1, 0.5, 0.58318, 0.00052, 0.006416, 0.000046),
    (_STAG_HUNT, 0.1, 1.5, 0.72574, 0.00037, 0.008021, 0.000047),
    (_STAG_HUNT, 0.1, 4, 0.78983, 0.00033, 0.012793, 0.000107),
)


def _fixation_values() -> list[Value]:
    values = []
    for N, counts in _FIXATIONS.items():
        for tenths, count in enumerate(counts, start=5):
            rho = count / _RUNS
            stderr = math.sqrt(rho * (1 - rho) / _RUNS)
            values.append(Value({"N": N, "R": tenths / 10}, "rho_c", rho, stderr))
    return values


def _habituation_values() -> list[Value]:
    values = []
    for game, habituation, delta, mean, mean_error, variance, variance_error in _HABITUATION:
        point = {**game, "habituation": habituation, "delta": delta}
        values.append(Value(point, "abundance_c", mean, mean_error, repeats=8))
        values.append(Value(point, "variance", variance, variance_error, repeats=8))
    return values


def _habituation_first_order(rows: pd.DataFrame, quantity: str) -> "pd.Series[float]":
    """The formulas in the README of the same repository, whose beta is our delta."""
    R, S, T, P, N, delta = (rows[name] for name in ("R", "S", "T", "P", "N", "delta"))
    if quantity == "abundance_c":
        return 1 / 2 + delta / 16 * (R + S - T - P)
    return (1 / 4 + delta / 32 * ((R - S) - (T - P))) / N


def _separate(
    setting: Mapping[str, Any], x: str, shares: Mapping[float, float], stderr: float
) -> Model:
    """Shares of C from a simulator that shares no code with this one. They are no paper's."""
    values = [Value({x: at}, "mean_share_c", share, stderr) for at, share in shares.items()]
    return Model("a separate simulator", setting, values, x)


MODELS = (
    Model(
        "the author's runs",
        {"k": 3, "S": 0, "T": 0, "P": 1, "delta": 0.01, "alpha_c": 0.5, "alpha_d": 1, "mutants": 1},
        _fixation_values(),
        x="R",
        series="graph",
        panels=("N",),
    ),
    Model(
        "the author's runs",
        {"graph": "regular:50,4", "rule": "pure-aspiration", "alpha_c": 0.5, "alpha_d": 0.5},
        _habituation_values(),
        x="delta",
        series="habituation",
        panels=("R", "S", "T", "P"),
        first_order=_habituation_first_order,
    ),
    _separate(
        {"graph": "moore:200x200", "game": "published_models.py:dilemma_with_oneself"}
        | {"rule": "imitate-best", "schedule": "synchronous"}
        | {"mutants": 36000, "sweeps": 400, "window": 0.5},
        "temptation",
        {1.85: 0.3146},
        stderr=0.0002,
    ),
    _separate(
        {"graph": "torus:100x100", "c": 1, "aggregation": "sum", "rule": "pairwise", "delta": 2}
        | {"mutants": 5000, "sweeps": 2000, "window": 0.5},
        "synergy",
        {3.65: 0, 3.8: 0.30, 4: 0.51, 4.5: 0.75},
        stderr=0.01,
    ),
    _separate(
        {"graph": "torus:50x50", "game": "published_models.py:snowdrift"}
        | {"rule": "published_models.py:copy_by_lead"}
        | {"mutants": 1250, "sweeps": 600, "window": 0.2},
        "r",
        {0.2: 0.872, 0.4: 0.489, 0.6: 0.181},
        stderr=0.005,
    ),
    _separate(
        {"graph": "barabasi-albert:1000,2", "game": "published_models.py:summed_dilemma"}
        | {"rule": "published_models.py:copy_by_lead_and_degree", "schedule": "synchronous"}
        | {"mutants": 500, "sweeps": 2000, "window": 0.1},
        "temptation",
        {1.2: 0.93, 1.6: 0.83, 2: 0.57},
        stderr=0.04,
    ),
)


def model_of(table: pd.DataFrame) -> Model | None:
    """The model that every row of the table is a point of, if there is one."""
    for model in MODELS:
        stated = {*model.setting, *model.values[0].point, "graph", "graphs"}
        others = [name for name in PARAMETERS if name in table and name not in stated]
        if (
            {model.x, *model.quantities} <= set(table.columns)
            and _is_at(table, model.setting).all()
            and all(is_default(name, cell) for name in others for cell in table[name])
        ):
            return model
    return None


def compare(table: pd.DataFrame) -> pd.DataFrame:
    """Our row for each outside value, with the difference `z` in standard errors.

    Both standard errors count. `freedom` is Welch's number of degrees of freedom of z.
    """
    model, found = model_of(table), []
    for value in model.values if model else ():
        for _, row in table[_is_at(table, value.point)].iterrows():
            is_exact = row.get("method") == "exact"
            ours, stderr = row[value.quantity], 0.0 if is_exact else row[STDERR_OF[value.quantity]]
            variance = stderr**2 + value.stderr**2
            noise = stderr**4 / (_repeats(row) - 1) + value.stderr**4 / (value.repeats - 1)
            comparison = {
                "quantity": value.quantity,
                "ours": ours,
                "stderr_ours": stderr,
                "outside": value.value,
                "stderr_outside": value.stderr,
                "z": (ours - value.value) / math.sqrt(variance),
                "freedom": variance**2 / noise if noise else math.inf,
            }
            found.append(row.to_dict() | comparison)
    return pd.DataFrame(found)


def agrees(comparisons: pd.DataFrame) -> "pd.Series[bool]":
    """Whether each z is within Student's limit, with Bonferroni's correction for their number."""
    limits = stats.t.isf(FALSE_ALARM_RATE / 2 / len(comparisons), comparisons["freedom"])
    return comparisons["z"].abs() <= limits


def _repeats(row: "pd.Series[Any]") -> float:
    counts = [row.get(column, math.nan) for column in ("graphs", "runs")]
    return next((float(count) for count in counts if pd.notna(count) and count > 1), math.inf)


def _is_at(table: pd.DataFrame, point: Mapping[str, Any]) -> "pd.Series[bool]":
    is_at = pd.Series(data=True, index=table.index)
    for column, wanted in point.items():
        if column not in table:
            is_at &= False
        elif isinstance(wanted, str):
            is_at &= table[column] == wanted
        else:
            is_at &= np.isclose(pd.to_numeric(table[column], errors="coerce"), wanted)
    return is_at
