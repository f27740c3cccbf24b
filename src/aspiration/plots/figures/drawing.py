"""Who interacts with whom?

Each node plays C or D against its neighbours. Heavier edges are drawn wider, and the cooperators
are placed for illustration only.
"""

import math

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure

from aspiration.plots import layout
from aspiration.plots.catalog import FigureContext
from aspiration.plots.dimensions import groups
from aspiration.plots.names import name_of
from aspiration.plots.populations import Population, draw_strategies, key_strategies

_MOST_LETTERED = 16


def draw(table: pd.DataFrame, context: FigureContext) -> Figure:
    graphs = list(groups(table, "graph"))
    figure, axes = layout.wrapped_panels(context, len(graphs), height=2.2 + 0.7 * (len(graphs) < 3))
    for ax, (values, edges) in zip(axes, graphs, strict=True):
        _draw_graph(ax, edges)
        N, k = edges[["N", "k"]].iloc[0]
        name = name_of("graph", values["graph"])
        sizes = [f"N = {N:.0f}"] if math.isnan(k) else [f"N = {N:.0f}", f"k = {k:.0f}"]
        unsaid = [size for size in sizes if size not in name]
        ax.set_title(layout.plain(", ".join([name, *unsaid])), loc="center")
    key_strategies(axes[0])
    return layout.legend(figure)


def _draw_graph(ax: Axes, edges: pd.DataFrame) -> None:
    name, size = edges[["graph", "N"]].iloc[0]
    ends = edges[["source", "target"]].to_numpy()
    population = Population(name, size, ends, edges["weight"].to_numpy(float))
    is_c = np.zeros(size, np.uint8)
    is_c[ends] = edges[["source_strategy", "target_strategy"]] == "C"
    nodes = draw_strategies(ax, population, is_c)
    if size <= _MOST_LETTERED and isinstance(nodes, PathCollection):
        font = {"weight": "bold", "size": min(8.5, 0.75 * math.sqrt(nodes.get_sizes()[0]))}
        for (x, y), strategy in zip(population.places, np.where(is_c, "C", "D"), strict=True):
            ax.text(x, y, strategy, font, color="white", ha="center", va="center_baseline")
