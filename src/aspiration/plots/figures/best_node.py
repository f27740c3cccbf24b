"""Where on a real network does a cooperator do best?

One cooperator starts on each node in turn. First, its fixation probability to first order in the
strength of selection. Second, what selection adds to the probability that drift alone would give
that node: blue where it helps the cooperator, and red where it hinders.
"""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from aspiration.plots import layout
from aspiration.plots.catalog import FigureContext
from aspiration.plots.dimensions import groups
from aspiration.plots.labels import fixed_settings
from aspiration.plots.node_values import draw_effects, draw_probabilities, population_of
from aspiration.plots.readings import with_gain


def draw(table: pd.DataFrame, context: FigureContext) -> Figure:
    graphs = list(groups(with_gain(table), "graph"))
    figure, axes = layout.panels(context, len(graphs), 2, height=3.1, note=fixed_settings(table))
    for left, right, (values, rows) in zip(axes[::2], axes[1::2], graphs, strict=True):
        population, names = population_of(rows), list(rows["node"])
        rho, gain = rows[["rho_c", "gain"]].to_numpy(np.float64).T
        draw_probabilities(left, population, names, rho, np.zeros_like(rho))
        draw_effects(right, population, names, 100 * gain, "gain from selection, in percent")
        layout.heading(left, values)
    return layout.legend(figure)
