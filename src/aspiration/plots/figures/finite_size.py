"""How large a benefit does cooperation need in a finite population?

The exact critical benefit-to-cost ratio on regular graphs (solid), beside the paper's limit
(dashed). A curve ends where no ratio is large enough.
"""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from aspiration.plots import layout
from aspiration.plots.catalog import FigureContext
from aspiration.plots.dimensions import groups
from aspiration.plots.labels import axis_label, fixed_settings, settings
from aspiration.plots.readings import needed_ratio
from aspiration.plots.style import GREY, series_colours

_HEADROOM = 2.6  # over the largest limit, since the exact ratio has a pole


def draw(table: pd.DataFrame, context: FigureContext) -> Figure:
    note = f"regular graphs, {fixed_settings(table)}"
    figure, (by_size, by_degree) = layout.panels(context, 1, 2, height=2.9, note=note)
    rows = table.assign(critical_ratio=needed_ratio(table))
    _draw_curves(by_size, rows, "N", "k")
    _draw_curves(by_degree, rows, "k", "N")
    by_degree.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    layout.scale_x(by_size, rows["N"])
    figure.legend(
        by_size.plot([], [], "-", [], [], "--", color=GREY, linewidth=1.1),
        ("exact at this size", r"the paper's limit, $N \to \infty$"),
        loc="outside lower center",
        ncols=1 if layout.is_narrow(context) else 2,
    )
    return figure


def _draw_curves(ax: Axes, table: pd.DataFrame, x: str, series: str) -> None:
    """Only the series that are sampled finely in x; the rest belong to the other panel."""
    counts = table.groupby(series)[x].transform("nunique")
    table = table[counts > counts.max() / 2].sort_values([series, x])
    curves = list(groups(table, series))
    for colour, (values, rows) in zip(series_colours(len(curves)), curves, strict=True):
        marker = "o" if len(rows) < 4 else ""
        ax.plot(
            rows[x],
            rows["critical_ratio"],
            color=colour,
            marker=marker,
            label=layout.plain(settings(values)),
        )
        limit_colour = colour if series == "k" else GREY
        ax.plot(rows[x], rows["limit_critical_ratio"], "--", color=limit_colour, linewidth=0.9)
    if (limit := table["limit_critical_ratio"].max()) > 0:
        ax.set_ylim(0, _HEADROOM * limit)
    ax.set(xlabel=axis_label(x), ylabel="critical benefit-to-cost ratio $b/c$")
    ax.legend(loc="upper right" if series == "k" else "upper left", handlelength=1.4)
