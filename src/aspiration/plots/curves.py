"""Draw the rows of a table, each method in its own line and marker."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import NDArray

from aspiration.plots.layout import key, plain
from aspiration.plots.names import name_of
from aspiration.plots.quantities import interval, is_estimate, is_withheld
from aspiration.plots.style import GREY, METHOD_STYLES, NEUTRAL, Style

Values = NDArray[np.float64]
Scale = Callable[[Values, pd.DataFrame], Any]
"""Turns a column's values into what is plotted, given their rows. It must be increasing."""

WITHHELD = "estimate withheld (see the notes)"
_FEW = 8
OVER_NEUTRAL = {"c": r"$N\rho_C$", "d": r"$N\rho_D$"}


def unscaled(values: Values, rows: pd.DataFrame) -> Values:
    return values


def over_neutral(values: Values, rows: pd.DataFrame) -> Any:
    return values * (rows["N"] / rows["mutants"]).to_numpy()


def draw_methods(
    ax: Axes,
    table: pd.DataFrame,
    x: str,
    y: str,
    scale: Scale = unscaled,
    colour: str | None = None,
    joined: bool = True,
) -> None:
    """Draw the column y. With a `colour`, the legend shows the methods in grey."""
    for method, method_style in METHOD_STYLES.items():
        rows = table[table["method"] == method].sort_values(x)
        if rows.empty or (method != "simulate" and rows[y].isna().all()):
            continue
        style = dict(method_style)
        if method != "simulate":
            if joined and len(rows) > 1 and rows[x].is_unique:
                # A line through a few points is mostly interpolation, so they are marked.
                is_sparse = rows[y].count() <= _FEW and "simulate" not in set(table["method"])
                style["marker"] = "." if is_sparse else "none"
            else:
                style |= {"linestyle": "none", "markersize": 9, "markeredgewidth": 1.2}
        has_bars = is_estimate(rows).any()
        label = plain(name_of("method", method)) + (", 95% bars" if has_bars else "")
        key(ax, label, **style | ({"color": GREY} if colour else {}))
        style["color"] = colour or style["color"]
        if method == "simulate":
            _draw_estimates(ax, rows, x, y, scale, style)
        else:
            ax.plot(rows[x], scale(rows[y].to_numpy(float), rows), **style)
            if has_bars:
                low, high = (scale(end.to_numpy(float), rows) for end in interval(rows, y))
                ax.vlines(rows[x], low, high, color=style["color"], linewidth=0.9)


def draw_bars(ax: Axes, x: Any, y: Any, low: Any, high: Any, **style: Any) -> None:
    ax.vlines(x, low, high, color=style["color"], linewidth=0.9, zorder=3)
    ax.plot(x, y, zorder=4, markeredgecolor="white", markeredgewidth=0.4, markersize=4.4, **style)


def draw_neutral(ax: Axes, level: float = 1) -> None:
    ax.axhline(level, label="neutral", **NEUTRAL)


def draw_threshold(ax: Axes, ratio: float, shown: Iterable[float], **style: Any) -> None:
    """A vertical line, if it falls among the ratios that are shown."""
    if min(shown) <= ratio <= max(shown):
        ax.axvline(ratio, linewidth=0.8, zorder=1, **style)


def mark_withheld(ax: Axes, at: Any, colour: str) -> None:
    """A withheld estimate has no height, so it is marked on the panel's lower edge."""
    if len(at):
        mark: Style = {
            "marker": "$?$",
            "markersize": 7,
            "linestyle": "none",
            "markeredgewidth": 0.2,
        }
        edge = ax.get_xaxis_transform()
        ax.plot(at, [0.04] * len(at), color=colour, transform=edge, gid=WITHHELD, **mark)
        key(ax, WITHHELD, color=GREY, **mark)


def _draw_estimates(
    ax: Axes, rows: pd.DataFrame, x: str, y: str, scale: Scale, style: Style
) -> None:
    value, low, high = (scale(one.to_numpy(float), rows) for one in (rows[y], *interval(rows, y)))
    at = rows[x].to_numpy()
    is_bound = np.zeros(len(rows), bool)
    if "rho" in y:
        is_unseen = (rows[f"fixations_{y[-1]}"] == 0) & ~(rows[f"rho_{y[-1]}"] > 0)
        is_bound = is_unseen.to_numpy() & np.isfinite(high)
    draw_bars(ax, at[~is_bound], value[~is_bound], low[~is_bound], high[~is_bound], **style)
    if is_bound.any():
        bound: Style = {"marker": "v", "markersize": 5.5, "markerfacecolor": "white"}
        ax.plot(at[is_bound], high[is_bound], **style | bound)
        key(ax, "no fixation seen: upper bound", **style | bound | {"color": GREY})
    if (is_bare := np.isfinite(value) & ~np.isfinite(high)).any():
        hollow: Style = {"markerfacecolor": "white", "markersize": 4.4, "zorder": 5}
        ax.plot(at[is_bare], value[is_bare], **style | hollow)
        key(ax, "simulation, with no error bar", **style | hollow | {"color": GREY})
    mark_withheld(ax, at[is_withheld(rows, y).to_numpy() & ~is_bound], style["color"])
