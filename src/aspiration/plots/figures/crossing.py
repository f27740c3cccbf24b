"""Simulation on both sides of the critical b/c, a panel for each graph."""

import pandas as pd
from matplotlib.figure import Figure

from aspiration.plots.catalog import FigureContext
from aspiration.plots.crossings import draw_crossings


def draw(table: pd.DataFrame, context: FigureContext) -> Figure:
    return draw_crossings(table, context, "graph", columns=3)
