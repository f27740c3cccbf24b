"""Draw a population with a colour on each node: a lattice as a grid, and else a network."""

import math
import random
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colorizer import ColorizingArtist
from matplotlib.colors import Colormap, ListedColormap, Normalize
from numpy.typing import ArrayLike, NDArray

from aspiration.numbers import Floats
from aspiration.plots import layout
from aspiration.plots.catalog import FULL_WIDTH
from aspiration.plots.needs import LATTICES
from aspiration.plots.style import BLACK, GREY, LIGHT_GREY, STRATEGY_COLOURS

MOST_NODES, MOST_EDGES = 20_000, 200_000  # of a network; a grid has no limit
_MOST_LINES = 20_000  # more edges would only make a grey disc
_MOST_NAMED = 40
_SMALL = 400  # up to here, the better and slower layout
_RINGS = ("cycle", "ring", "circulant", "complete")
_STRATEGIES = ListedColormap([STRATEGY_COLOURS["D"], STRATEGY_COLOURS["C"]])


@dataclass(frozen=True)
class Population:
    name: str
    size: int
    edges: NDArray[np.int64]  # a row for each edge, with the positions of its two nodes
    weights: Floats | None = None
    lattice_shape: tuple[int, int] | None = None

    @property
    def is_drawable(self) -> bool:
        return bool(self.lattice_shape) or (
            self.size <= MOST_NODES and len(self.edges) <= MOST_EDGES
        )

    @cached_property
    def places(self) -> Floats:
        """[node, coordinate], the same on every call."""
        if is_ring(self.name):
            # Clockwise, with nodes 0 and 1 on top.
            angles = math.pi / 2 + (0.5 - np.arange(self.size)) * 2 * math.pi / self.size
            return np.column_stack([np.cos(angles), np.sin(angles)])
        places = _small_layout(self) if self.size <= _SMALL else _large_layout(self)
        # Stretched to a square, which parts the nodes as far as the panel allows.
        extent = np.ptp(places, axis=0)
        return np.asarray(places / np.maximum(extent, extent.max() / 2))


def is_ring(graph: str) -> bool:
    return graph.partition(":")[0] in _RINGS


def lattice_shape_of(graph: str) -> tuple[int, int] | None:
    """The rows and columns in a table's name for a lattice."""
    found = re.fullmatch(rf"(?:{'|'.join(LATTICES)}):(\d+)x(\d+)", graph)
    return (int(found[1]), int(found[2])) if found else None


def _small_layout(population: Population) -> Floats:
    import networkx as nx

    places: dict[int, Any] = nx.kamada_kawai_layout(nx.Graph(population.edges.tolist()))
    return np.array([places[node] for node in range(population.size)])


def _large_layout(population: Population) -> Floats:
    import igraph

    network = igraph.Graph(population.size, population.edges.tolist())
    igraph.set_random_number_generator(random.Random(0))
    try:
        return np.array(network.layout_fruchterman_reingold().coords)
    finally:
        igraph.set_random_number_generator(random)


def draw_nodes(
    ax: Axes, population: Population, values: ArrayLike, colours: Colormap, norm: Normalize
) -> ColorizingArtist:
    """A node whose value is NaN stays white. The result serves a colour bar, and `recolour`."""
    colours = colours.with_extremes(bad="white")
    ax.set_axis_off()
    if population.lattice_shape:
        grid = np.reshape(values, population.lattice_shape)
        return ax.imshow(grid, cmap=colours, norm=norm, interpolation_stage="rgba")
    _draw_edges(ax, population)
    x, y = population.places.T
    area = float(np.clip(5400 / population.size * _panel_share(ax), 1.5, 330))
    nodes = ax.scatter(
        x,
        y,
        s=area,
        c=np.asarray(values),
        cmap=colours,
        norm=norm,
        plotnonfinite=True,
        clip_on=False,
        edgecolors=GREY,
        linewidths=0.4 if area > 20 else 0,
    )
    ax.margins(0.12)
    ax.set_aspect("equal")
    return nodes


def draw_strategies(ax: Axes, population: Population, is_c: ArrayLike) -> ColorizingArtist:
    return draw_nodes(ax, population, is_c, _STRATEGIES, Normalize(0, 1))


def recolour(nodes: ColorizingArtist, values: ArrayLike) -> None:
    nodes.set_array(np.reshape(values, np.shape(nodes.get_array())))  # type: ignore[arg-type]


def key_strategies(ax: Axes) -> None:
    for strategy, name in (("C", "cooperator"), ("D", "defector")):
        colour = STRATEGY_COLOURS[strategy]
        layout.key(ax, name, color=colour, marker="o", markersize=7, linestyle="none")


def name_nodes(
    ax: Axes, population: Population, nodes: ColorizingArtist, names: Sequence[Any]
) -> None:
    """Name every node of a small network: a short name on its node, and a long one under it."""
    if population.lattice_shape or population.size > _MOST_NAMED:
        return
    texts = [layout.plain(str(name), 20) for name in names]
    is_inside = max(map(len, texts)) <= 2
    fills = nodes.to_rgba(nodes.get_array())  # type: ignore[arg-type]
    for text, place, fill in zip(texts, population.places, fills, strict=True):
        ink = "white" if is_inside and np.dot(fill[:3], (0.3, 0.6, 0.1)) < 0.5 else BLACK
        offset = (0, 0) if is_inside else (0, -13)
        style: dict[str, Any] = {"ha": "center", "va": "center_baseline", "size": 6.5}
        ax.annotate(text, tuple(place), offset, textcoords="offset points", color=ink, **style)


def _panel_share(ax: Axes) -> float:
    """The panel's area, over that of a panel in a row of two at the full width."""
    grid = ax.get_gridspec()
    width = ax.figure.bbox.width / ax.figure.dpi / (grid.ncols if grid else 1)
    return float(min((2 * width / FULL_WIDTH) ** 2, 3))


def _draw_edges(ax: Axes, population: Population) -> None:
    count = len(population.edges)
    if not 0 < count <= _MOST_LINES:
        return
    weights = np.ones(count) if population.weights is None else population.weights
    widths = np.clip(weights / weights.mean(), 0.3, 4) * max(1.1 / (1 + count / 150), 0.1)
    segments = list(population.places[population.edges])
    colour = GREY if count < 20 else LIGHT_GREY
    ax.add_collection(LineCollection(segments, colors=colour, linewidths=list(widths), zorder=0))
