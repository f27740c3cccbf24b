"""How large a benefit does cooperation need at each degree?

Fixation probabilities in the donation game, over the neutral value. Vertical lines are the
thresholds of Conclusion 5. Simulated values have 95% bars, which their dots may hide.
"""

import pandas as pd
from matplotlib.figure import Figure

from aspiration.plots import curves, layout
from aspiration.plots.catalog import FigureContext
from aspiration.plots.dimensions import groups
from aspiration.plots.labels import axis_label, fixed_settings
from aspiration.plots.names import has_label, name_of
from aspiration.plots.readings import first_order_threshold, with_ratio
from aspiration.plots.style import series_colours


def draw(table: pd.DataFrame, context: FigureContext) -> Figure:
    table = with_ratio(table)
    note = fixed_settings(table)
    figure, axes = layout.panels(context, 1, 2, height=2.8, note=note, sharey=True)
    graphs = list(groups(table, "graph"))
    colours = series_colours(len(graphs))
    for colour, (values, rows) in zip(colours, graphs, strict=True):
        label, degree = name_of("graph", values["graph"]), f"k = {rows['k'].iloc[0]:.0f}"
        if not (degree in label or has_label("graph", values["graph"])):
            label += f", {degree}"
        layout.key(axes[0], layout.plain(label), color=colour)
    for ax, side in zip(axes, "cd", strict=True):
        for colour, (_, rows) in zip(colours, graphs, strict=True):
            curves.draw_methods(ax, rows, "ratio", f"rho_{side}", curves.over_neutral, colour)
            threshold = first_order_threshold(rows, "pair")
            curves.draw_threshold(ax, threshold, table["ratio"], color=colour)
        curves.draw_neutral(ax)
        ax.set(xlabel=axis_label("ratio"), ylabel=curves.OVER_NEUTRAL[side])
    return layout.legend(figure)
