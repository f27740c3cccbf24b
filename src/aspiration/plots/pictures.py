"""The pictures that `--picture` writes: a run's snapshots or animation, and fixation by node."""

import os
from collections.abc import Sequence
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryFile

import numpy as np
import pandas as pd
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from numpy.typing import ArrayLike, NDArray
from PIL import Image

from aspiration.errors import InputError
from aspiration.networks.graphs import Graph
from aspiration.plots import layout, populations
from aspiration.plots.catalog import FIGURES, FigureContext
from aspiration.plots.figures.distribution import draw_counts
from aspiration.plots.fitting import fit
from aspiration.plots.labels import frame_label
from aspiration.plots.lettering import wrap
from aspiration.plots.names import name_of
from aspiration.plots.node_values import draw_probabilities
from aspiration.plots.populations import MOST_EDGES, MOST_NODES, Population
from aspiration.plots.render import as_bytes
from aspiration.plots.style import house_style
from aspiration.study.files import write_bytes

File = str | os.PathLike[str]
_STILL = (".png", ".pdf")
_PANELS, _FRAMES = 6, 51
_MOST_STATES = 2 * 10**8  # bytes, for all the frames of an animation
_FRAME_MS, _LAST_FRAME_MS = 120, 1500


def frames_for(path: File, graph: Graph | None = None) -> int:
    """How many frames the picture takes. Call it first: it refuses what could not be drawn."""
    if check_picture(path, graph, (*_STILL, ".gif")) != ".gif":
        return _PANELS
    return min(_FRAMES, _MOST_STATES // graph.size) if graph else _FRAMES


def check_picture(path: File, graph: Graph | None, suffixes: Sequence[str] = _STILL) -> str:
    """Return the file's suffix, once the file can be written and the graph can be drawn."""
    file = Path(path).expanduser()
    if file.suffix.lower() not in suffixes:
        raise InputError(f"the picture {path} must end in {' or '.join(suffixes)}")
    try:
        if file.is_dir():
            raise InputError(f"cannot write the picture {path}: it is a folder")
        TemporaryFile(dir=file.parent).close()
    except OSError as error:
        raise InputError(f"cannot write the picture {path}: {error.strerror}") from None
    if graph and not graph.lattice_shape and _is_too_large(graph):
        raise InputError(
            f"the graph {graph.name} is too large to draw: a picture shows a lattice of any size, "
            f"or a network of at most {MOST_NODES:,} nodes and {MOST_EDGES:,} edges"
        )
    return file.suffix.lower()


def draw_snapshots(
    graph: Graph,
    steps: Sequence[int],
    states: NDArray[np.uint8],
    path: File,
    is_synchronous: bool = False,
) -> None:
    """`states[frame, node]` is 1 for C. A GIF is animated, and a PNG or PDF has panels."""
    is_animated = check_picture(path, graph, (*_STILL, ".gif")) == ".gif"
    population = _population_of(graph)
    labels = [
        frame_label(step if is_synchronous else step / graph.size, state.mean())
        for step, state in zip(steps, states, strict=True)
    ]
    with house_style():
        if is_animated:
            write_bytes(Path(path).expanduser(), _animation(population, labels, states))
        else:
            _save(_panels(population, labels, states), path)


def draw_by_node(
    graph: Graph, values: ArrayLike, path: File, stderr: ArrayLike | None = None
) -> None:
    """Each node's rho_C, in the order of `graph.nodes`. Errors keep noise from being coloured."""
    check_picture(path, graph)
    rho = np.asarray(values, float)
    errors = np.zeros_like(rho) if stderr is None else np.asarray(stderr, float)
    with house_style():
        context = FigureContext(FIGURES["by_node"].question)
        figure, (ax,) = layout.panels(context, height=5, note=name_of("graph", graph.name))
        draw_probabilities(ax, _population_of(graph), graph.nodes, rho, errors)
        _save(layout.legend(figure), path)


def draw_distribution(graph: str, table: pd.DataFrame, path: File) -> None:
    """The rows of one abundance with its distribution."""
    with house_style():
        context = FigureContext(FIGURES["distribution"].question)
        figure, (ax,) = layout.panels(context, height=3, note=name_of("graph", graph))
        draw_counts(ax, table)
        _save(layout.legend(figure), path)


def _is_too_large(graph: Graph) -> bool:
    return graph.size > MOST_NODES or (_needs_edges(graph) and graph.edge_count > MOST_EDGES)


def _needs_edges(graph: Graph) -> bool:
    """A ring's nodes have their places without its edges, which may be far too many to list."""
    return not populations.is_ring(graph.name) or graph.edge_count <= MOST_EDGES


def _population_of(graph: Graph) -> Population:
    if graph.lattice_shape or not _needs_edges(graph):
        no_edges = np.empty((0, 2), np.int64)
        return Population(graph.name, graph.size, no_edges, lattice_shape=graph.lattice_shape)
    is_once = graph.rows < graph.adjacency.indices
    edges = np.column_stack([graph.rows, graph.adjacency.indices])[is_once]
    return Population(graph.name, graph.size, edges, graph.adjacency.data[is_once])


def _panels(population: Population, labels: Sequence[str], states: NDArray[np.uint8]) -> Figure:
    context = FigureContext(FIGURES["snapshots"].question)
    shown = layout.evenly_spaced(len(states), _PANELS)
    note = f"One run: {name_of('graph', population.name)}"
    figure, axes = layout.wrapped_panels(context, len(shown), height=2.5, note=note)
    for ax, frame in zip(axes, shown, strict=True):
        populations.draw_strategies(ax, population, states[frame])
        ax.set_title(labels[frame])
    populations.key_strategies(axes[0])
    return layout.legend(figure)


def _animation(population: Population, labels: Sequence[str], states: NDArray[np.uint8]) -> bytes:
    figure = Figure(figsize=(5, 5.8), dpi=110, layout="constrained")
    title = layout.plain(f"One run: {name_of('graph', population.name)}")
    wrap(figure.suptitle(title, weight="bold"), 4.8)
    canvas, ax = FigureCanvasAgg(figure), figure.add_subplot()
    nodes = populations.draw_strategies(ax, population, states[0])
    populations.key_strategies(ax)
    layout.legend(figure)
    frames = []
    for label, state in zip(labels, states, strict=True):
        populations.recolour(nodes, state)
        ax.set_title(label)
        pixels, size = canvas.print_to_buffer()  # type: ignore[no-untyped-call]
        frames.append(Image.frombytes("RGBA", size, pixels).convert("RGB"))
        figure.set_layout_engine("none")  # or the picture would shift with its title
    durations = [_FRAME_MS] * (len(frames) - 1) + [_LAST_FRAME_MS]
    first, *others = (frame.quantize(64, Image.Quantize.MAXCOVERAGE) for frame in frames)
    gif = BytesIO()
    first.save(gif, "gif", save_all=True, append_images=others, duration=durations, loop=0)
    return gif.getvalue()


def _save(figure: Figure, path: File) -> None:
    file = Path(path).expanduser()
    assert isinstance(figure, layout.Frame)
    fit(figure)
    write_bytes(file, as_bytes(figure, file.suffix))
