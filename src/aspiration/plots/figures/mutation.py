"""Does the paper's conclusion survive mutation?

What weak selection needs to make cooperators the majority in the donation game, exactly at this
size. Each graph has two panels: the aspiration gap that suffices with no benefit, and the benefit
that suffices at equal aspirations. A rule has no curve where no gap, or no benefit, is enough.
"""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from aspiration.plots import layout
from aspiration.plots.catalog import FigureContext
from aspiration.plots.dimensions import groups
from aspiration.plots.labels import GAP, axis_label
from aspiration.plots.names import name_of
from aspiration.plots.readings import abundance_thresholds
from aspiration.plots.style import GREY, PAIR_LINE, Style, rule_colours

_PAPER: Style = PAIR_LINE | {"color": GREY, "linewidth": 1}
_HEADROOM = 4  # over the lowest ratio, since a ratio may have a pole


def draw(table: pd.DataFrame, context: FigureContext) -> Figure:
    graphs = list(groups(abundance_thresholds(table), "graph"))
    colours = rule_colours(table["rule"])
    is_narrow = layout.is_narrow(context)  # then each graph gets a row, and else a column
    shape = (len(graphs), 2) if is_narrow else (2, len(graphs))
    figure, axes = layout.panels(context, *shape, height=2.1, keep_rows=True, sharex=True)
    halves = (axes[::2], axes[1::2]) if is_narrow else (axes[: len(graphs)], axes[len(graphs) :])
    for gaps, ratios, (values, rows) in zip(*halves, graphs, strict=True):
        k = rows["k"].iloc[0]
        _draw_curves(gaps, rows, "critical_gap", colours, limit=3)
        _draw_curves(ratios, rows, "critical_ratio", colours, limit=1.5 * k)
        gaps.set_ylim(0, 1.15 * max(rows["critical_gap"].fillna(0).max(), 3))
        if rows["critical_ratio"].notna().any():
            lowest = rows.groupby("rule")["critical_ratio"].min().max()
            ratios.set_ylim(0, _HEADROOM * lowest)
        layout.heading(gaps, values)
        layout.scale_x(ratios, rows["mutation"])
        if is_narrow or gaps is axes[0]:
            gaps.set_ylabel(f"critical {GAP}/c, at b = 0")
            ratios.set_ylabel(f"critical b/c, at {GAP} = 0")
    axes[-1].set_xlabel(axis_label("mutation"))
    for rule, colour in colours.items():
        layout.key(axes[0], layout.plain(name_of("rule", rule)), color=colour)
    layout.key(axes[0], "Conclusion 5", **_PAPER)
    return layout.legend(figure)


def _draw_curves(
    ax: Axes, rows: pd.DataFrame, quantity: str, colours: dict[str, str], limit: float
) -> None:
    if rows[quantity].isna().all():
        layout.remark(ax, "none is enough")
        ax.set_yticks([])
        return
    for values, curve in groups(rows.sort_values("mutation"), "rule"):
        ax.plot(curve["mutation"], curve[quantity], color=colours[values["rule"]])
    ax.axhline(limit, **_PAPER)
