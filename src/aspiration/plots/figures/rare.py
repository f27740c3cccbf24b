"""A fixation probability that falls through many orders of magnitude."""

import pandas as pd
from matplotlib.figure import Figure

from aspiration.plots.catalog import FigureContext
from aspiration.plots.sweeps import draw_sweep


def draw(table: pd.DataFrame, context: FigureContext) -> Figure:
    return draw_sweep(table, context, "delta", ("rho_c",))
