"""The update rules side by side in the donation game."""

import pandas as pd
from matplotlib.figure import Figure

from aspiration.plots.catalog import FigureContext
from aspiration.plots.crossings import draw_crossings


def draw(table: pd.DataFrame, context: FigureContext) -> Figure:
    return draw_crossings(table, context, "rule", columns=5)
