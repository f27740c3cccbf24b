"""Read a figure back as a reader would: by its panels' titles, its legend and its colours."""

from importlib import import_module

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection, QuadMesh
from matplotlib.colors import to_hex

from aspiration.model.rules import RULES
from aspiration.plots.catalog import FigureContext
from aspiration.plots.names import name_of
from aspiration.plots.style import house_style


def drawn(name, table, **context):
    module = import_module(f"aspiration.plots.figures.{name}")
    with house_style():
        return module.draw(table, FigureContext("A title", **context))


def panels(figure):
    return [ax for ax in figure.axes if ax.get_label() != "<colorbar>"]


def in_words(value):
    """Tests may name a graph, a file or a rule as its table does."""
    return name_of("rule" if value in RULES else "graph", value)


def titled(figure, title):
    found = [ax for ax in panels(figure) if ax.get_title("left") in (title, in_words(title))]
    assert found, f"no panel is titled {title}"
    return found[0]


def legend_of(figure):
    legends = [*figure.legends, *filter(None, (ax.get_legend() for ax in figure.axes))]
    return {
        words.get_text(): handle
        for legend in legends
        for words, handle in zip(legend.get_texts(), legend.legend_handles, strict=True)
    }


def colour_of(figure, label):
    """The colour that the legend gives the one entry with these words."""
    entries, label = legend_of(figure), in_words(label)
    [handle] = (
        [entries[label]] if label in entries else [v for k, v in entries.items() if label in k]
    )
    return to_hex(handle.get_color() if hasattr(handle, "get_color") else handle.get_facecolor())


def _same(drawn, expected):
    return drawn.shape == expected.shape and np.allclose(drawn, expected, 1e-9, 0, equal_nan=True)


def _in_order(*columns):
    points = np.column_stack(columns).astype(float)
    return points[np.lexsort(points.T[::-1])]


def curve(ax, x, y, colour=None):
    """The line through exactly these points."""
    assert len(x) > 0
    for line in ax.lines:
        is_there = _same(_in_order(*line.get_xydata().T), _in_order(x, y))
        if is_there and colour in (None, to_hex(line.get_color())):
            return line
    raise AssertionError(f"no {colour or ''} line goes through {_in_order(x, y)}")


def has_bars(ax, x, low, high):
    for bars in ax.collections:
        if isinstance(bars, LineCollection):
            ends = [[*one[0], one[1][1]] for one in bars.get_segments() if len(one)]
            if ends and _same(_in_order(*np.transpose(ends)), _in_order(x, low, high)):
                return True
    return False


def levels(ax, axis):
    """The place and colour of each line across the panel: vertical for x, horizontal for y."""
    across = ax.get_xaxis_transform() if axis == "x" else ax.get_yaxis_transform()
    lines = (line for line in ax.lines if line.get_transform() == across)
    return {to_hex(line.get_color()): line.get_xydata()[0]["xy".index(axis)] for line in lines}


def shades_at(ax, x, y):
    """The colours of the filled regions that hold this point."""
    return {
        to_hex(region.get_facecolor()[0])
        for region in ax.collections
        if isinstance(region, PolyCollection)
        and any(path.contains_point((x, y)) for path in region.get_paths())
    }


def cell_at(ax, x, y):
    """A heat map's value and colour at this point, or the legend's words for a flat colour."""
    for mesh in reversed([each for each in ax.collections if isinstance(each, QuadMesh)]):
        corners = mesh.get_coordinates()
        place = np.searchsorted(corners[:, 0, 1], y) - 1, np.searchsorted(corners[0, :, 0], x) - 1
        if (value := mesh.get_array()[place]) is not np.ma.masked:
            return mesh.get_gid() or (value, mesh.to_rgba(value))
    return None


def favours(colour):
    """Blue is for C, and red for D."""
    return "C" if colour[2] > colour[0] else "D"


def contours(ax, colour):
    """The points of the contour lines of this colour."""
    found = [
        each.get_paths()[0].vertices
        for each in ax.collections
        if hasattr(each, "levels") and not each.filled and to_hex(each.get_edgecolor()[0]) == colour
    ]
    return np.concatenate(found) if found else np.empty((0, 2))
