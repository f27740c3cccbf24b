"""How is the count of cooperators distributed in the long run?

The stationary probability of each count of C. A band is the 95% interval of an estimate.
"""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from aspiration.plots import layout
from aspiration.plots.catalog import FigureContext
from aspiration.plots.dimensions import groups, varying_axes
from aspiration.plots.labels import fixed_settings, settings
from aspiration.plots.names import name_of
from aspiration.plots.quantities import Z_95, column
from aspiration.plots.style import GREY, METHOD_STYLES, Style, series_colours

_MOST_PANELS, _MOST_KEYS = 9, 10
_MOST_DOTS = 60  # more counts than this are drawn as a line


def draw(table: pd.DataFrame, context: FigureContext) -> Figure:
    """The axis with most values gives the colours, and the others give the panels."""
    table, varied = varying_axes(table)
    # Graphs of two sizes have other counts, so they never share a panel.
    series = [axis for axis in varied if axis != "graph" or table["N"].nunique() == 1]
    series = sorted(series, key=lambda axis: -table[axis].nunique())[:1]
    curves = [values for values, _ in groups(table, *series)]
    colours = dict(zip(map(str, curves), series_colours(len(curves)), strict=True))
    facets = list(groups(table, *(axis for axis in varied if axis not in series)))
    shown, omitted = facets[:_MOST_PANELS], ""
    if len(shown) < len(facets):
        omitted = f"Only {len(shown)} of {len(facets)} panels; see the table."
    figure, axes = layout.wrapped_panels(
        context, len(shown), note=fixed_settings(table), omitted=omitted
    )
    for place in layout.evenly_spaced(len(curves), _MOST_KEYS) if series else ():
        swatch = {"color": colours[str(curves[place])], "linestyle": "none", "marker": "s"}
        layout.key(axes[0], layout.plain(settings(curves[place])), **swatch)
    for ax, (facet, rows) in zip(axes, shown, strict=True):
        for values, curve in groups(rows, *series):
            draw_counts(ax, curve, colours[str(values)] if series else None)
        if column(rows, "probability").isna().all():
            layout.remark(ax, "estimate withheld")
        layout.heading(ax, facet)
    return layout.legend(figure)


def draw_counts(ax: Axes, rows: pd.DataFrame, colour: str | None = None) -> None:
    """The distribution of one point, by each method."""
    for values, curve in groups(rows, "method"):
        method, counts = values["method"], column(curve, "count_c")
        probability, errors = column(curve, "probability"), column(curve, "stderr_probability")
        style: Style = dict(METHOD_STYLES[method])
        if len(curve) > _MOST_DOTS:
            style |= {"marker": "none", "linestyle": ":" if method == "simulate" else "-"}
        elif method != "simulate":
            style["marker"] = "." if rows["method"].nunique() == 1 else "none"
        label = layout.plain(name_of("method", method))
        label += ", with its 95% band" if errors.notna().any() else ""
        layout.key(ax, label, **style | ({"color": GREY} if colour else {}))
        style["color"] = colour or style["color"]
        style["markersize"] = 4
        ax.plot(counts, probability, **style)
        low, high = (probability - Z_95 * errors).clip(lower=0), probability + Z_95 * errors
        ax.fill_between(counts, low, high, color=style["color"], alpha=0.25, linewidth=0)
    ax.set(xlabel="count of C", ylabel="probability")
    ax.update_datalim([(0, 0)])
    ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
