"""How does the fixation probability change with selection?

The fixation probability of one cooperator, over its neutral value, by each method that applies to
the graph. Simulated values have 95% bars, which their dots may hide.
"""

import pandas as pd
from matplotlib.figure import Figure

from aspiration.plots import layout
from aspiration.plots.catalog import FigureContext
from aspiration.plots.curves import OVER_NEUTRAL, draw_methods, draw_neutral, over_neutral
from aspiration.plots.dimensions import groups
from aspiration.plots.labels import axis_label, fixed_settings


def draw(table: pd.DataFrame, context: FigureContext) -> Figure:
    graphs = list(groups(table, "graph"))
    note = fixed_settings(table)
    figure, axes = layout.wrapped_panels(context, len(graphs), 2, height=2.1, note=note)
    for ax, (values, rows) in zip(axes, graphs, strict=True):
        draw_methods(ax, rows, "delta", "rho_c", over_neutral)
        draw_neutral(ax)
        layout.scale_x(ax, rows["delta"])
        layout.heading(ax, values)
        ax.set(xlabel=axis_label("delta"), ylabel=OVER_NEUTRAL["c"])
    return layout.legend(figure)
