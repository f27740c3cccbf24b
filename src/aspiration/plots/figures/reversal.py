"""When does strong selection reverse the winner?

The winner is the strategy with the larger exact fixation probability. Below a curve it is the same
as at the weakest selection tried, and just above the curve it is the other strategy. The dotted
line is the strongest selection tried, and a triangle above it means that the winner never changed.
"""

import pandas as pd
from matplotlib.figure import Figure

from aspiration.plots import layout
from aspiration.plots.catalog import FigureContext
from aspiration.plots.dimensions import groups
from aspiration.plots.labels import axis_label, fixed_settings, settings, value_label
from aspiration.plots.readings import reversals
from aspiration.plots.style import GREY, NEUTRAL, series_colours

_CHANGES = {"C": "C to D", "D": "D to C"}
_ROW = 0.045  # the height of a row of triangles, as a share of the range of delta


def draw(table: pd.DataFrame, context: FigureContext) -> Figure:
    found, strongest = reversals(table), table["delta"].max()
    games, levels = list(groups(found, "family", "b", "gap")), sorted(found["level"].unique())
    colours = dict(zip(levels, series_colours(len(levels)), strict=True))
    note = fixed_settings(table)
    figure, axes = layout.wrapped_panels(context, len(games), note=note, sharex=True, sharey=True)
    for ax, (game, rows) in zip(axes, games, strict=True):
        for row, (level, colour) in enumerate(colours.items()):
            curve = rows[rows["level"] == level].sort_values("N")
            label = f"C aspires to {value_label(level)}"
            ax.plot(curve["N"], curve["reversal"], marker="o", color=colour, label=label)
            never = curve.loc[curve["reversal"].isna(), "N"]
            height = strongest * (1 + _ROW * (row + 1))
            ax.plot(never, [height] * len(never), "^", color=colour, fillstyle="none")
        ax.axhline(strongest, **NEUTRAL)
        changes = " or ".join(_CHANGES[winner] for winner in sorted(rows["winner"].unique()))
        shown = {"graph": game["family"], "b": game["b"], "gap": game["gap"]}
        layout.heading(ax, f"{settings(shown)}, from {changes}")
        layout.scale_x(ax, rows["N"])
        ax.set(xlabel=axis_label("N"), ylabel=axis_label("delta"))
        ax.set_ylim(0, strongest * (1 + _ROW * (len(levels) + 1)))
        ax.label_outer()
    layout.key(axes[-1], "no reversal", color=GREY, marker="^", fillstyle="none", linestyle="none")
    return layout.legend(figure)
