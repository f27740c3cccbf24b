"""When does the spread of aspirations begin to matter?

The size of the relative change of the exact fixation probability of C, when the fixed aspiration of
D gives way to a distribution with the same mean.
"""

import pandas as pd
from matplotlib.figure import Figure

from aspiration.plots import layout
from aspiration.plots.catalog import FigureContext
from aspiration.plots.dimensions import groups
from aspiration.plots.labels import axis_label, fixed_settings
from aspiration.plots.names import name_of
from aspiration.plots.readings import spread_effects
from aspiration.plots.style import NEUTRAL, series_colours

_ROUNDING = 1e-9  # the accuracy of the exact method


def draw(table: pd.DataFrame, context: FigureContext) -> Figure:
    effects = spread_effects(table).sort_values("delta", kind="stable")
    graphs, distributions = list(groups(effects, "graph")), list(effects["alpha_d"].unique())
    colours = dict(zip(distributions, series_colours(len(distributions)), strict=True))
    note = fixed_settings(table)
    figure, axes = layout.wrapped_panels(context, len(graphs), note=note, sharey=True)
    for ax, (values, rows) in zip(axes, graphs, strict=True):
        for shown, curve in groups(rows, "alpha_d"):
            size = curve["change"].abs()
            label = layout.plain(name_of("alpha_d", shown["alpha_d"]))
            ax.plot(
                curve["delta"],
                size.where(size > _ROUNDING),
                color=colours[shown["alpha_d"]],
                label=label,
            )
        ax.axhline(0.01, label="one percent", **NEUTRAL)
        layout.heading(ax, values)
        ax.set(xscale="log", yscale="log", xlabel=axis_label("delta"))
        ax.set_ylabel(r"size of the relative change of $\rho_C$")
        ax.label_outer()
    return layout.legend(figure)
