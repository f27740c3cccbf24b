"""Where does a cooperator do best?

Each node has the colour of the fixation probability of one cooperator that starts there.
"""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from aspiration.plots import layout
from aspiration.plots.catalog import FigureContext
from aspiration.plots.dimensions import groups, varying_axes
from aspiration.plots.labels import fixed_settings
from aspiration.plots.node_values import draw_probabilities, population_of

_MOST_PANELS = 8


def draw(table: pd.DataFrame, context: FigureContext) -> Figure:
    note, omitted = fixed_settings(table), ""
    table, varying = varying_axes(table)
    varying = [axis for axis in varying if axis != "node"]
    table = table.assign(point=(table["node_index"] == 0).cumsum())
    points = [rows for _, rows in groups(table, "point")]
    if len(points) > _MOST_PANELS:
        omitted = f"Only {_MOST_PANELS} of {len(points)} points are drawn; see the table."
        points = points[:_MOST_PANELS]
    height = 4.6 if len(points) == 1 else 2.9
    figure, axes = layout.wrapped_panels(
        context, len(points), 2, height=height, note=note, omitted=omitted
    )
    for ax, rows in zip(axes, points, strict=True):
        rho, stderr = np.asarray(rows[["rho_c", "stderr_c"]], np.float64).T
        draw_probabilities(ax, population_of(rows), list(rows["node"]), rho, stderr)
        layout.heading(ax, {axis: rows[axis].iloc[0] for axis in (*varying, "method")})
    return layout.legend(figure)
