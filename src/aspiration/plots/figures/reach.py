"""How far from weak selection do the thresholds hold?

The benefit-to-cost ratios at which each exact test changes its verdict, interpolated on the grid,
beside the threshold of weak selection.
"""

import pandas as pd
from matplotlib.figure import Figure

from aspiration.plots import layout
from aspiration.plots.catalog import FigureContext
from aspiration.plots.dimensions import groups
from aspiration.plots.labels import axis_label, fixed_settings
from aspiration.plots.readings import first_order_threshold, margins
from aspiration.plots.style import BLACK, BLUE, NEUTRAL, REGION_ALPHA, VERMILION

_TESTS = {
    "c_invades": (r"$\rho_C = 1/N$", BLUE),
    "d_fails": (r"$\rho_D = 1/N$", VERMILION),
    "c_beats_d": (r"$\rho_C = \rho_D$", BLACK),
}


def draw(table: pd.DataFrame, context: FigureContext) -> Figure:
    graphs = list(groups(table, "graph"))
    figure, axes = layout.wrapped_panels(context, len(graphs), note=fixed_settings(table))
    for ax, (values, rows) in zip(axes, graphs, strict=True):
        exact = margins(rows)
        for test, (label, colour) in _TESTS.items():
            grid = exact.pivot_table(index="ratio", columns="delta", values=test)
            layout.key(ax, label, color=colour)
            if grid.min().min() < 0 < grid.max().max():
                ax.contour(grid.columns, grid.index, grid, [0], colors=colour, linewidths=1.3)
            if test == "c_beats_d":
                top = 1 + grid.abs().max().max()
                ax.contourf(
                    grid.columns, grid.index, grid, [0, top], colors=BLUE, alpha=REGION_ALPHA
                )
                ax.fill([], [], color=BLUE, alpha=REGION_ALPHA, lw=0, label=r"$\rho_C > \rho_D$")
        ax.axhline(first_order_threshold(rows, "weak"), label="weak selection", **NEUTRAL)
        layout.scale_x(ax, exact["delta"])
        layout.heading(ax, values)
        ax.set(xlabel=axis_label("delta"), ylabel="$b/c$")
        ax.set_ylim(exact["ratio"].min(), exact["ratio"].max())
    return layout.legend(figure)
