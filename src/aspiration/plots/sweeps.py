"""Lay out any sweep: its first other axis as colours, and the rest as rows of panels."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice, product

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from aspiration.plots import layout
from aspiration.plots.catalog import FigureContext
from aspiration.plots.curves import draw_methods, mark_withheld
from aspiration.plots.dimensions import Sweep, groups, sweep_of
from aspiration.plots.labels import axis_label, fixed_settings, settings, value_label
from aspiration.plots.names import name_of
from aspiration.plots.quantities import (
    ROUNDING,
    column,
    interval,
    is_estimate,
    is_simulated,
    is_withheld,
    label_of,
    neutral_name,
    neutral_value,
)
from aspiration.plots.readings import updates_per_node
from aspiration.plots.style import BLACK, GREY, METHOD_STYLES, NEUTRAL, Style, series_colours

MOST_PANELS = 16
_MOST_KEYS, _MOST_TICKS = 10, 16
_SMALLEST_LOG10 = -100
_POSITION = "position"
# A verdict that has no threshold: its words, its marker, and its height in the panel.
_WITHOUT_A_THRESHOLD = {
    "never": ("C never favoured", "x", 0.97),
    "always": ("C always favoured", "*", 0.03),
    "neither": ("a tie throughout", "_", 0.03),
    "several": ("several crossings (see the notes)", "P", 0.97),
    "unknown": ("the graphs disagree (see the notes)", "$?$", 0.03),
}


def draw_sweep(
    table: pd.DataFrame, context: FigureContext, x: str | None, quantities: Sequence[str]
) -> Figure:
    if x == "step":
        table, x = table.assign(updates=updates_per_node(table)), "updates"
    sweep = sweep_of(table, x)
    if "between" in table and table["method"].nunique() > 1:  # their markers show the verdict
        sweep = replace(sweep, others=[*sweep.others, "method"])
    series = sorted(sweep.others, key=lambda axis: -sweep.table[axis].nunique())[:1]
    curves = [values for values, _ in groups(sweep.table, *series)]
    places = {str(values): place for place, values in enumerate(curves)}
    colours = series_colours(len(curves))
    facets = list(groups(sweep.table, *(axis for axis in sweep.others if axis not in series)))
    cells = list(islice(product(facets, quantities), MOST_PANELS))
    note, omitted = fixed_settings(sweep.table), ""
    if len(cells) < len(facets) * len(quantities):
        omitted = f"Only {len(cells)} of {len(facets) * len(quantities)} panels; see the table."
    height = 2.6 if len(cells) <= 2 else 2.0
    is_many = len(cells) > 4 and sweep.is_numeric  # in one column they would not fit on a page
    figure, axes = layout.wrapped_panels(
        context, len(cells), 2, height=height, note=note, omitted=omitted, keep_rows=is_many
    )
    for place in layout.evenly_spaced(len(curves), _MOST_KEYS) if series else ():
        swatch = {"color": colours[place], "linestyle": "none", "marker": "s", "markersize": 6}
        layout.key(axes[0], layout.plain(settings(curves[place])), **swatch)
    for ax, ((facet, rows), quantity) in zip(axes, cells, strict=True):
        y = _legible(rows, quantity)
        for values, curve in groups(rows, *series):
            place = places[str(values)]
            curve = _placed(sweep, curve, (place + 0.5) / len(curves) - 0.5)
            _draw_curve(ax, sweep, curve, y, colours[place] if series else None)
        _scale_y(ax, rows, y)
        _label_x(ax, sweep)
        ax.set_ylabel(label_of(rows, y))
        layout.heading(ax, settings(facet))
    return layout.legend(figure)


def _legible(rows: pd.DataFrame, quantity: str) -> str:
    """A probability near the end of a float's range is drawn through its logarithm."""
    if quantity.startswith("rho"):
        logs = rows[f"log10_{quantity}"]
        if logs.between(-math.inf, _SMALLEST_LOG10, inclusive="neither").any():
            return f"log10_{quantity}"
    return quantity


def _placed(sweep: Sweep, curve: pd.DataFrame, shift: float) -> pd.DataFrame:
    """Categories stand at 0, 1, 2, ..., with the series side by side."""
    if sweep.is_numeric:
        return curve.assign(**{_POSITION: curve[sweep.x]}).sort_values(_POSITION)
    places = pd.Index(sweep.table[sweep.x].unique()).get_indexer(pd.Index(curve[sweep.x]))
    return curve.assign(**{_POSITION: places + 0.7 * shift})


def _draw_curve(ax: Axes, sweep: Sweep, curve: pd.DataFrame, y: str, colour: str | None) -> None:
    if "favoured" in curve:
        is_sampled = is_simulated(curve)
        _draw_thresholds(ax, curve[~is_sampled], y, colour or BLACK, sweep.is_numeric)
        if is_sampled.any():
            _draw_sampled_thresholds(ax, curve[is_sampled], y, colour)
        return
    if sweep.x == "updates":
        _draw_trajectory(ax, curve, colour or METHOD_STYLES["simulate"]["color"])
        return
    draw_methods(ax, curve, _POSITION, y, colour=colour, joined=sweep.is_numeric)
    points = curve.drop_duplicates(_POSITION)
    neutral, at = neutral_value(points, y), points[_POSITION]
    if neutral.isna().all():
        return
    if not sweep.is_numeric:
        ax.hlines(neutral, at.round() - 0.42, at.round() + 0.42, **NEUTRAL)
    elif len(points) == 1:
        ax.axhline(neutral.iloc[0], **NEUTRAL)
    else:
        ax.plot(at, neutral, **NEUTRAL)
    layout.key(ax, neutral_name(y), **NEUTRAL)


def _draw_trajectory(ax: Axes, curve: pd.DataFrame, colour: str) -> None:
    at = curve[_POSITION]
    ax.plot(at, curve["share_c"], color=colour, linestyle="-" if at.is_unique else "none")
    ax.fill_between(at, *interval(curve, "share_c"), color=colour, alpha=0.25, linewidth=0)
    is_bare = curve["stderr"].isna() & curve["share_c"].notna()
    if (curve["runs"] == 1).all():
        layout.key(ax, "one run, with no error band", color=GREY)
    elif is_bare.any():
        layout.key(ax, "mean, with a 95% band where the runs give one", color=GREY)
    else:
        layout.key(ax, "mean, with its 95% band", color=GREY)
    mark_withheld(ax, at[is_withheld(curve, "share_c")], colour)


def _draw_sampled_thresholds(ax: Axes, curve: pd.DataFrame, y: str, colour: str | None) -> None:
    draw_methods(ax, curve, _POSITION, y, colour=colour)
    if y == "critical_ratio" and len(below := curve[curve["favoured"] == "below"]):
        ring: Style = {"marker": "v", "markersize": 10, "fillstyle": "none", "linestyle": "none"}
        ax.plot(below[_POSITION], below[y], color=GREY, label="C favoured below it", **ring)


def _draw_thresholds(ax: Axes, curve: pd.DataFrame, y: str, colour: str, joined: bool) -> None:
    at = curve[_POSITION]
    line = "-" if joined and at.is_unique else "none"
    point: Style = {"marker": "o", "markersize": 4.5, "linestyle": line}
    if y == "sigma":
        ax.plot(at, curve[y], color=colour, **point)
    else:
        # Each side is its own line, since the ratio passes through infinity between them.
        for side in ("above", "below"):
            fill: Style = {"markerfacecolor": "white"} if side == "below" else {}
            if (is_side := curve["favoured"] == side).any():
                ax.plot(at, curve[y].where(is_side), color=colour, **point, **fill)
                what = "value" if y == "value" else "ratio"
                layout.key(ax, f"C favoured {side} this {what}", color=GREY, **point, **fill)
        for verdict, (label, marker, level) in _WITHOUT_A_THRESHOLD.items():
            if len(where := at[curve["favoured"] == verdict]):
                mark: Style = {"marker": marker, "markersize": 6, "linestyle": "none"}
                edge = ax.get_xaxis_transform()
                ax.set_ymargin(0.12)
                ax.plot(where, [level] * len(where), color=colour, transform=edge, **mark)
                within = (
                    " in the interval" if y == "value" and verdict in ("never", "always") else ""
                )
                layout.key(ax, label + within, color=GREY, **mark)
    if is_estimate(curve).any():
        ax.vlines(at, *interval(curve, y), color=colour, linewidth=0.9)
        layout.key(ax, "95% bars", color=GREY, marker="|", markersize=8, linestyle="none")
    if (limit := column(curve, f"limit_{y}")).notna().any():
        style: Style = {"linestyle": "--", "linewidth": 0.9}
        if line == "none" or len(curve) == 1:
            style = {"linestyle": "none", "marker": "_", "markersize": 9}
        ax.plot(at, limit, color=colour, **style)
        layout.key(ax, "paper's limit", color=GREY, **style)


def _scale_y(ax: Axes, rows: pd.DataFrame, y: str) -> None:
    values = rows[y].dropna()
    if y.startswith("rho"):
        bounds = rows[f"high_{y[-1]}"].dropna()
        values = pd.concat([values, bounds, neutral_value(rows, y).dropna()])
        values = values[values > 0]
    if values.empty:
        ax.set_yticks([])
        layout.remark(ax, "no finite value")
    elif y.startswith("log10") or y == "critical_ratio":
        if layout.spans_orders(values.abs().clip(lower=1)):
            ax.set_yscale("symlog", linthresh=1)
            ax.yaxis.set_major_formatter(lambda value, _: value_label(value))
    elif "share" not in y:
        layout.scale_y(ax, values)
    if y in ("critical_ratio", "sigma") and values.min() < (level := int(y == "sigma")) + ROUNDING:
        ax.axhline(level, **NEUTRAL)
    if len(values) and 0 < values.max() - values.min() < ROUNDING * abs(values.max()):
        # Or rounding would fill the panel.
        ax.set_ylim(*sorted((0.9 * values.max(), 1.1 * values.max())))


def _label_x(ax: Axes, sweep: Sweep) -> None:
    if sweep.x not in ("graph", "rule"):
        ax.set_xlabel(layout.plain(axis_label(sweep.x)))
    if sweep.is_numeric:
        values = sweep.table[sweep.x]
        if sweep.x in ("N", "k", "mutants"):
            ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
        layout.scale_x(ax, values)
        return
    names = [name_of(sweep.x, value) for value in sweep.table[sweep.x].unique()]
    shown = layout.evenly_spaced(len(names), _MOST_TICKS)
    ax.set_xticks(shown, [layout.plain(names[place], 60) for place in shown])
    ax.set_xlim(-0.5, len(names) - 0.5)
