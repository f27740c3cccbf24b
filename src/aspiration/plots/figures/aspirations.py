"""How do the mean aspirations move the fixation probabilities?

Exact fixation probabilities, over the neutral value, as one strategy's mean aspiration changes.
Colours are distributions of that aspiration with different spreads.
"""

from itertools import product

import pandas as pd
from matplotlib.figure import Figure

from aspiration.plots import layout
from aspiration.plots.catalog import FigureContext
from aspiration.plots.curves import draw_neutral
from aspiration.plots.dimensions import groups
from aspiration.plots.labels import axis_label, fixed_settings, settings
from aspiration.plots.names import name_of
from aspiration.plots.readings import aspiration_sweep
from aspiration.plots.style import GREY, nested_rings

_LINES = {"c": "-", "d": (0, (2, 1.2))}


def draw(table: pd.DataFrame, context: FigureContext) -> Figure:
    strengths = list(groups(table, "delta"))
    sweeps = [
        (values, side, aspiration_sweep(rows, side))
        for (values, rows), side in product(strengths, "cd")
    ]
    names = list(dict.fromkeys(name for _, _, rows in sweeps for name in rows["distribution"]))
    styles = dict(zip(names, nested_rings(len(names)), strict=True))
    note = fixed_settings(table)
    figure, axes = layout.panels(context, len(strengths), 2, height=2.4, note=note, sharey="row")
    for ax, (values, side, rows) in zip(axes, sweeps, strict=True):
        for (shown, curve), invader in product(
            groups(rows.sort_values("mean"), "distribution"), "cd"
        ):
            scaled = curve["N"] * curve[f"rho_{invader}"]
            ax.plot(
                curve["mean"], scaled, linestyle=_LINES[invader], **styles[shown["distribution"]]
            )
        layout.scale_y(ax, rows["N"].iloc[0] * rows[["rho_c", "rho_d"]].to_numpy().ravel())
        other = "alpha_d" if side == "c" else "alpha_c"
        layout.heading(ax, settings(values | {other: rows[other].iloc[0]}))
        ax.set(xlabel=axis_label(f"mean_alpha_{side}"), ylabel=r"$N\rho$" if side == "c" else "")
    for name in names:
        layout.key(
            axes[0], layout.plain(name_of("alpha_c", name)), linestyle="none", **styles[name]
        )
    for invader, line in _LINES.items():
        layout.key(axes[0], rf"$\rho_{invader.upper()}$", color=GREY, linestyle=line)
    for ax in axes:
        draw_neutral(ax)
    return layout.legend(figure)
