"""What does the experiment find?

The experiment's results against what it varies.
"""

import pandas as pd
from matplotlib.figure import Figure

from aspiration.plots.catalog import FigureContext
from aspiration.plots.quantities import column, main_quantities
from aspiration.plots.readings import final_rows
from aspiration.plots.sweeps import draw_sweep

_TIMES = [f"{name}_time_{side}" for name in ("absorption", "fixation") for side in "cd"]


def draw(table: pd.DataFrame, context: FigureContext) -> Figure:
    x, last = context.x, final_rows(table)
    shown = main_quantities(table)
    is_window_swept = shown == ["mean_share_c"] and len(last) > 1
    if x is None and "step" in table and len(last) < len(table) and not is_window_swept:
        x = "step"
    if x == "step":
        return draw_sweep(table, context, x, ["share_c"])
    table = last
    if column(table, "variance").notna().any():
        shown.append("variance")
    if "method" in table and (table["method"] == "weak").all():
        shown += [name for name in ("slope_c", "slope_d", "slope") if name in table]
    if "rho_c" in table and table[_TIMES].notna().any(axis=None):
        shown += _TIMES
    return draw_sweep(table, context, x, shown)
