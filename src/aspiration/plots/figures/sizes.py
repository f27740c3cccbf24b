"""Fixation probabilities against N."""

import pandas as pd
from matplotlib.figure import Figure

from aspiration.plots.catalog import FigureContext
from aspiration.plots.sweeps import draw_sweep


def draw(table: pd.DataFrame, context: FigureContext) -> Figure:
    return draw_sweep(table, context, "N", ("rho_c", "rho_d"))
