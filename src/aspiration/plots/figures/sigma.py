"""Under which rules does the graph matter?

The exact structure coefficient of each rule on each graph. Above 1, the graph helps cooperators
under weak selection, and at 1 it does nothing for them.
"""

import pandas as pd
from matplotlib.figure import Figure

from aspiration.plots import layout
from aspiration.plots.catalog import FigureContext
from aspiration.plots.labels import fixed_settings
from aspiration.plots.lettering import wrapped
from aspiration.plots.names import name_of
from aspiration.plots.quantities import LABELS
from aspiration.plots.style import LIGHT_GREY, NEUTRAL, rule_colours

_MARKERS = "osD^vP"


def draw(table: pd.DataFrame, context: FigureContext) -> Figure:
    graphs = list(table["graph"].unique())
    note = fixed_settings(table, without=["c"])
    figure, (ax,) = layout.panels(
        context, height=0.5 + (0.66 if layout.is_narrow(context) else 0.33) * len(graphs), note=note
    )
    colours = rule_colours(table["rule"])
    for index, (rule, colour) in enumerate(colours.items()):
        rows = table[table["rule"] == rule]
        mark = _MARKERS[index % len(_MARKERS)]
        at = rows["graph"].map(graphs.index) + 0.6 * ((index + 0.5) / len(colours) - 0.5)
        ax.plot(
            rows["sigma"],
            at,
            mark,
            color=colour,
            markersize=5,
            label=layout.plain(name_of("rule", rule)),
        )
    ax.axvline(1, **NEUTRAL)
    ax.set_yticks(range(len(graphs)), [layout.plain(name_of("graph", one), 60) for one in graphs])
    ticks = ax.get_yticklabels()
    room = context.style.width / 3
    ax.set_yticks(range(len(graphs)), [wrapped(tick.get_text(), tick, room) for tick in ticks])
    ax.set(xlabel=LABELS["sigma"], ylim=(len(graphs) - 0.5, -0.5))
    ax.set_xlim(min(table["sigma"].min(), 1) - 0.1, max(table["sigma"].max(), 1) + 0.1)
    ax.grid(axis="y", color=LIGHT_GREY, linewidth=0.4)
    return layout.legend(figure)
