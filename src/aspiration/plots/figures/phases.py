"""Can aspiration make up for a small benefit?

The strategy that weak selection favours in the donation game, exactly at this size and by
Conclusion 5.
"""

import pandas as pd
from matplotlib.figure import Figure

from aspiration.plots import layout
from aspiration.plots.catalog import FigureContext
from aspiration.plots.dimensions import groups
from aspiration.plots.labels import GAP, axis_label, fixed_settings
from aspiration.plots.readings import with_gap
from aspiration.plots.style import BLACK, PAIR_LINE, REGION_ALPHA, STRATEGY_COLOURS, Style

_LEAST_RANGE = 5


def draw(table: pd.DataFrame, context: FigureContext) -> Figure:
    graphs = list(groups(with_gap(table).sort_values("gap", kind="stable"), "graph"))
    figure, axes = layout.wrapped_panels(
        context, len(graphs), 4, height=2.4, note=fixed_settings(table), sharex=True, sharey=True
    )
    widest = max(_LEAST_RANGE, 2 * table["limit_critical_ratio"].abs().median())
    for ax, (values, rows) in zip(axes, graphs, strict=True):
        height = rows["gap"] / rows["c"]
        # Where no ratio is critical, the boundary lies past one edge of the panel.
        beyond = rows["favoured"].map({"always": -1e6 * widest, "never": 1e6 * widest})
        boundary = rows["critical_ratio"].fillna(beyond)
        left, right = ("C", "D") if (rows["favoured"] == "below").any() else ("D", "C")
        for strategy, edge in ((left, boundary.clip(upper=0)), (right, boundary.clip(widest))):
            shade: Style = {"color": STRATEGY_COLOURS[strategy], "label": f"{strategy} favoured"}
            ax.fill_betweenx(height, boundary, edge, alpha=REGION_ALPHA, linewidth=0, **shade)
        ax.plot(boundary, height, color=BLACK, label="exact")
        ax.plot(rows["limit_critical_ratio"], height, label="Conclusion 5", **PAIR_LINE)
        layout.heading(ax, values)
        ax.set(xlim=(0, widest), ymargin=0, xlabel="b/c" if len(axes) > 2 else axis_label("ratio"))
        ax.set_ylabel(f"aspiration gap {GAP}/c")
        ax.label_outer()
    return layout.legend(figure)
