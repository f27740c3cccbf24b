"""In which games does weak selection favour each strategy?

Where Conclusions 1, 2 and 4 hold in the S-T plane of a large population, by degree k and by the
difference of the mean aspirations.
"""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from aspiration.plots import layout
from aspiration.plots.catalog import FigureContext
from aspiration.plots.dimensions import groups
from aspiration.plots.labels import settings
from aspiration.plots.style import BLACK, BLUE, NEUTRAL, REGION_ALPHA, VERMILION

_CONCLUSIONS = {
    1: (r"1: $\rho_C > 1/N$", BLUE),
    2: (r"2: $\rho_D > 1/N$", VERMILION),
    4: (r"4: $\rho_C > \rho_D$ above this line", BLACK),
}


def draw(table: pd.DataFrame, context: FigureContext) -> Figure:
    varying = [axis for axis in ("R", "P") if table[axis].nunique() > 1]
    fixed = {axis: table[axis].iloc[0] for axis in ("R", "P") if axis not in varying}
    cells = list(groups(table.sort_values([*varying, "gap", "k"]), *varying, "gap", "k"))
    columns = table["k"].nunique() if 1 < table["k"].nunique() <= 4 else 3
    note = f"{settings(fixed)}. Where the shades overlap, both strategies are favoured."
    figure, axes = layout.wrapped_panels(
        context,
        len(cells),
        columns,
        height=1.8,
        note=note.lstrip(". "),
        keep_rows=columns <= 3,
        sharex=True,
        sharey=True,
    )
    reach = max(np.ptp(table["T"]) / 2, 1)
    bottom, top = table["P"].min() - reach, table["P"].max() + reach
    for ax, (values, rows) in zip(axes, cells, strict=True):
        _draw_plane(ax, rows.sort_values("T"), bottom, top)
        layout.heading(ax, settings(values))
        ax.set(xlabel="temptation T", ylabel="sucker's payoff S", ylim=(bottom, top))
        ax.set_xmargin(0 if table["T"].nunique() > 1 else 0.1)
        ax.label_outer()
    return layout.legend(figure)


def _draw_plane(ax: Axes, rows: pd.DataFrame, bottom: float, top: float) -> None:
    for conclusion, (label, colour) in _CONCLUSIONS.items():
        line = rows[rows["conclusion"] == conclusion]
        T, S = line["T"], line["boundary_S"]
        is_shaded = conclusion != 4
        marker = "o" if len(line) == 1 else ""
        ax.plot(T, S, color=colour, linewidth=1, marker=marker, label=None if is_shaded else label)
        if is_shaded:
            edge = top if line["side"].iloc[0] == "above" else bottom
            far = np.maximum(S, edge) if edge == top else np.minimum(S, edge)
            ax.fill_between(T, S, far, color=colour, alpha=REGION_ALPHA, linewidth=0, label=label)
    ax.axhline(rows["P"].iloc[0], label="S = P and T = R", **NEUTRAL)
    ax.axvline(rows["R"].iloc[0], **NEUTRAL)
