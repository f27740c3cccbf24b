"""Panels of rho_C against b/c, in which it crosses its neutral value."""

import pandas as pd
from matplotlib.figure import Figure

from aspiration.plots import curves, layout
from aspiration.plots.catalog import FigureContext
from aspiration.plots.dimensions import groups
from aspiration.plots.labels import axis_label, fixed_settings
from aspiration.plots.readings import first_order_threshold, with_ratio
from aspiration.plots.style import METHOD_STYLES


def draw_crossings(table: pd.DataFrame, context: FigureContext, by: str, columns: int) -> Figure:
    """Rules share a scale, so that they can be compared. Graphs differ too much for that."""
    cases = list(groups(with_ratio(table), by))
    figure, axes = layout.wrapped_panels(
        context, len(cases), columns, note=fixed_settings(table), sharey=by == "rule"
    )
    for ax, (values, rows) in zip(axes, cases, strict=True):
        curves.draw_methods(ax, rows, "ratio", "rho_c", _percent_over_neutral)
        curves.draw_neutral(ax, 0)
        for method in ("weak", "pair"):
            colour = METHOD_STYLES[method]["color"]
            threshold = first_order_threshold(rows, method)
            curves.draw_threshold(ax, threshold, rows["ratio"], color=colour)
        layout.heading(ax, values)
        ax.set_xlabel(axis_label("ratio") if min(columns, len(axes)) <= 3 else "b/c")
        if (place := ax.get_subplotspec()) and place.is_first_col():
            ax.set_ylabel(r"$N\rho_C - 1$, in percent")
    return layout.legend(figure)


def _percent_over_neutral(rho: curves.Values, rows: pd.DataFrame) -> object:
    return 100 * (curves.over_neutral(rho, rows) - 1)
