"""How does the long-run share of cooperators change with selection?

The stationary mean share of C under each rule, by each method. Simulated values have 95% bars,
which their dots may hide.
"""

import pandas as pd
from matplotlib.figure import Figure

from aspiration.plots import layout
from aspiration.plots.catalog import FigureContext
from aspiration.plots.curves import draw_methods, draw_neutral
from aspiration.plots.dimensions import groups
from aspiration.plots.labels import axis_label, fixed_settings
from aspiration.plots.quantities import LABELS


def draw(table: pd.DataFrame, context: FigureContext) -> Figure:
    rules = list(groups(table, "rule"))
    figure, axes = layout.wrapped_panels(
        context, len(rules), note=fixed_settings(table), sharey=True
    )
    for ax, (values, rows) in zip(axes, rules, strict=True):
        draw_methods(ax, rows, "delta", "abundance_c")
        draw_neutral(ax, 0.5)
        layout.heading(ax, values)
        ax.set(xlabel=axis_label("delta"), ylabel=LABELS["abundance_c"])
        ax.label_outer()
    return layout.legend(figure)
