"""The update rules side by side in the donation game."""

import pandas as pd
from matplotlib.figure import Figure

from aspiration.plots import curves, layout
from aspiration.plots.catalog import FigureContext
from aspiration.plots.dimensions import groups
from aspiration.plots.labels import axis_label, fixed_settings
from aspiration.plots.readings import with_ratio
from aspiration.plots.style import series_colours


def draw(table: pd.DataFrame, context: FigureContext) -> Figure:
    figure, (ax,) = layout.panels(context, height=3.1, note=fixed_settings(table))
    rules = list(groups(with_ratio(table), "rule"))
    colours = series_colours(len(rules))
    for colour, (values, _) in zip(colours, rules, strict=True):
        layout.key(ax, values["rule"], color=colour)
    for colour, (_, rows) in zip(colours, rules, strict=True):
        curves.draw_methods(ax, rows, "ratio", "rho_c", curves.over_neutral, colour)
    curves.draw_neutral(ax)
    ax.set(xlabel=axis_label("ratio"), ylabel=curves.OVER_NEUTRAL["c"])
    return layout.legend(figure)
