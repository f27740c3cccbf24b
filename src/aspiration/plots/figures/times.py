"""Mean times against the strength of selection."""

import pandas as pd
from matplotlib.figure import Figure

from aspiration.plots.catalog import FigureContext
from aspiration.plots.sweeps import draw_sweep


def draw(table: pd.DataFrame, context: FigureContext) -> Figure:
    return draw_sweep(table, context, "delta", ("absorption_time_c", "fixation_time_c"))
