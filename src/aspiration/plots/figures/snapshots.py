"""How does the population change in one run?

Who cooperates at a few moments of a single run, from left to right. Another run would differ in
its details.
"""

import pandas as pd
from matplotlib.figure import Figure

from aspiration.plots import layout
from aspiration.plots.catalog import FigureContext
from aspiration.plots.dimensions import groups, varying_axes
from aspiration.plots.labels import fixed_settings, frame_label, settings
from aspiration.plots.lettering import wrap
from aspiration.plots.populations import (
    Population,
    draw_strategies,
    key_strategies,
    lattice_shape_of,
)
from aspiration.plots.readings import cooperators_in, edges_in, updates_per_node

_MOST_RUNS, _MOST_FRAMES = 8, 5
_NARROWEST_FRAME = 1.1  # inches, for its title


def population_of(run: pd.DataFrame) -> Population:
    name, size = run[["graph", "N"]].iloc[0]
    edges = edges_in(run)
    return Population(
        name, size, edges, lattice_shape=None if len(edges) else lattice_shape_of(name)
    )


def draw(table: pd.DataFrame, context: FigureContext) -> Figure:
    note, omitted = fixed_settings(table), ""
    table, varying = varying_axes(table)
    runs = list(groups(table, *varying))
    if len(runs) > _MOST_RUNS:
        omitted = f"Only {_MOST_RUNS} of {len(runs)} runs are drawn; see the table."
        runs = runs[:_MOST_RUNS]
    room = max(int(context.style.width / _NARROWEST_FRAME), 2)
    columns = min(max(len(run) for _, run in runs), _MOST_FRAMES, room)
    figure, axes = layout.panels(
        context, len(runs), columns, height=3, note=note, omitted=omitted, keep_rows=True
    )
    for ax in axes:
        ax.set_axis_off()
    for row, (values, run) in enumerate(runs):
        population, panels = population_of(run), axes[row * columns : (row + 1) * columns]
        frames = run.iloc[layout.evenly_spaced(len(run), columns)]
        for ax, updates, state in zip(
            panels, updates_per_node(frames), frames["state"], strict=False
        ):
            is_c = cooperators_in(state)
            if population.is_drawable:
                draw_strategies(ax, population, is_c)
            else:
                layout.remark(ax, "too large to draw")
            ax.set_title(frame_label(updates, is_c.mean()), size=7.5)
        side = {"rotation": 90, "ha": "right", "va": "center", "weight": "bold"}
        label = layout.plain(settings(values), 80)
        text = panels[0].text(-0.04, 0.5, label, side, transform=panels[0].transAxes)
        wrap(text, context.style.width / columns + 0.2)
    key_strategies(axes[0])
    return layout.legend(figure)
