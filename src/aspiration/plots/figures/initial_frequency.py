"""How does fixation depend on the initial frequency?

The probability that randomly placed cooperators take over, by the integral (71) and by simulation,
and its excess over the neutral value. Simulated values have 95% bars, which their dots may hide.
"""

import pandas as pd
from matplotlib.figure import Figure

from aspiration.plots import layout
from aspiration.plots.catalog import FigureContext
from aspiration.plots.curves import draw_methods, draw_neutral
from aspiration.plots.dimensions import groups
from aspiration.plots.labels import fixed_settings, settings
from aspiration.plots.style import NEUTRAL, series_colours


def draw(table: pd.DataFrame, context: FigureContext) -> Figure:
    figure, (whole, excess) = layout.panels(context, 1, 2, height=2.7, note=fixed_settings(table))
    games = list(groups(table.assign(p=table["mutants"] / table["N"]), "b"))
    for colour, (values, _) in zip(series_colours(len(games)), games, strict=True):
        layout.key(whole, layout.plain(settings(values)), color=colour)
    for colour, (_, rows) in zip(series_colours(len(games)), games, strict=True):
        draw_methods(whole, rows, "p", "rho_c", colour=colour)
        draw_methods(excess, rows, "p", "rho_c", lambda rho, at: rho - at["p"].to_numpy(), colour)
    whole.plot([0, 1], [0, 1], **NEUTRAL)
    draw_neutral(excess, 0)
    whole.set(xlabel="initial frequency $p$", ylabel=r"fixation probability $\phi_C(p)$")
    excess.set(xlabel="initial frequency $p$", ylabel=r"$\phi_C(p) - p$")
    return layout.legend(figure)
