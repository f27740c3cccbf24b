"""A figure's frame: its title, its panels, its legend and its scales.

A figure asks for the panels that it would have at the full width. A narrower style gets fewer
columns here, and `fitting` then wraps the text.
"""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import LogLocator, NullFormatter

from aspiration.plots.catalog import FULL_WIDTH, FigureContext, FigureStyle
from aspiration.plots.labels import settings
from aspiration.plots.lettering import plain as plain
from aspiration.plots.lettering import width_of, wrapped
from aspiration.plots.style import GREY

_WIDE_RANGE = 30
_LEGEND_GAPS = ("handlelength", "handletextpad", "columnspacing")
_PANEL_SHARE = 0.8  # of a row's height; its title and its ticks take the rest
_NARROWEST = 0.7  # a panel's width, over that which it has in a figure of the full width


class Frame(Figure):
    """A figure that knows its style, and how its panels are meant to stand."""

    style: FigureStyle
    headings: list[Text]
    panels: list[Axes]
    rows: int
    columns: int
    row_height: float  # as the figure asked for it
    panel_height: float


def panels(
    context: FigureContext,
    rows: int = 1,
    columns: int = 1,
    *,
    height: float = 2.5,
    note: str = "",
    omitted: str = "",
    keep_rows: bool = False,
    count: int | None = None,
    **sharing: Any,
) -> tuple[Figure, list[Axes]]:
    """A titled figure and its panels, row by row. `height` is that of a row, in inches.

    The `note` is part of the heading. `omitted` says what is not drawn, and is always shown. With
    `keep_rows` the panels stay in their rows at any width. `count` leaves the last places empty.
    """
    style, count = context.style, count or rows * columns
    fitting = columns if keep_rows else _columns_that_fit(style, count, columns, height)
    rows = math.ceil(count / fitting)
    frame = Frame(figsize=(style.width, rows * height + 1), layout="constrained")  # until fitted
    frame.style, frame.rows, frame.columns, frame.headings = style, rows, fitting, []
    frame.row_height = height
    widening = style.width / fitting / (FULL_WIDTH / columns)
    # A panel that has a row to itself needs less height than two that stand side by side.
    stacking = 0.8 if fitting == 1 < columns else 1
    frame.panel_height = _PANEL_SHARE * height * stacking * min(max(widening, 0.7), 1.3)
    if style.title:
        size = rcParams["font.size"] if is_narrow(context) else None
        title = frame.suptitle(plain(context.title), x=0.01, ha="left", size=size, weight="bold")
        frame.headings.append(title)
    body = frame.add_subfigure(frame.add_gridspec()[0])
    body.set_facecolor("none")
    if said := ". ".join(filter(None, [note if style.title else "", omitted])):
        size = rcParams["legend.fontsize"]
        frame.headings.append(
            body.suptitle(plain(said, 500), x=0.01, ha="left", size=size, color=GREY)
        )
    if fitting != columns:
        sharing.pop("width_ratios", None)
    is_shared_by_row = fitting != columns and sharing.get("sharey") == "row"
    if is_shared_by_row:  # the rows that the figure asked for, which are joined below
        del sharing["sharey"]
    grid = body.subplots(rows, fitting, squeeze=False, **sharing)
    frame.panels = list(grid.flat)[:count]
    for spare in grid.flat[count:]:
        spare.remove()
    for index, ax in enumerate(frame.panels):
        if is_shared_by_row and index % columns:
            ax.sharey(frame.panels[index - 1])
    return frame, list(frame.panels)


def wrapped_panels(
    context: FigureContext, count: int, columns: int = 3, **options: Any
) -> tuple[Figure, list[Axes]]:
    """This many panels, in rows that are as even as can be."""
    rows = math.ceil(count / columns)
    return panels(context, rows, math.ceil(count / rows), count=count, **options)


def is_narrow(context: FigureContext) -> bool:
    return context.style.width < _NARROWEST * FULL_WIDTH


def _columns_that_fit(style: FigureStyle, count: int, columns: int, height: float) -> int:
    widest = FULL_WIDTH / columns
    if style.height is None:
        return max(1, min(columns, int(style.width / (_NARROWEST * widest))))
    room = style.height - (1.0 if style.title else 0.5)  # for the heading and the legend

    def scale(columns: int) -> float:
        return min(style.width / columns / widest, room / math.ceil(count / columns) / height)

    return max(range(1, count + 1), key=scale)


def heading(ax: Axes, text: str | dict[str, Any]) -> None:
    """A panel's title: some text, or the settings that the panel shows."""
    ax.set_title(plain(text if isinstance(text, str) else settings(text)), loc="left")


def remark(ax: Axes, text: str) -> None:
    """Say why a panel is empty."""
    ax.text(0.5, 0.5, text, ha="center", va="center", color=GREY, transform=ax.transAxes)


def evenly_spaced(count: int, most: int) -> list[int]:
    """At most this many of the places 0 .. count - 1, with both ends."""
    return sorted({round(place) for place in np.linspace(count - 1, 0, most)})


def key(ax: Axes, label: str, **style: Any) -> None:
    """Add an entry to the legend, without drawing. The space keeps a leading _ from hiding it."""
    ax.plot([], [], label=f" {label}" if label.startswith("_") else label, **style)


def legend(figure: Figure) -> Figure:
    """One legend, under all the panels."""
    entries = {
        label: handle
        for ax in figure.axes
        for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)
    }
    if "neutral" in entries:
        entries["neutral"] = entries.pop("neutral")  # last, though the first panel has it too
    if not entries:
        return figure
    font = Text(fontsize=rcParams["legend.fontsize"], figure=figure)
    # In a narrow figure shorter gaps often make room for a second column.
    tightening = 0.7 if figure.get_figwidth() < _NARROWEST * FULL_WIDTH else 1
    gaps = {name: tightening * rcParams[f"legend.{name}"] for name in _LEGEND_GAPS}  # type: ignore[index]
    em = float(font.get_fontsize()) / 72
    handle = em * (gaps["handlelength"] + gaps["handletextpad"])
    spacing = em * gaps["columnspacing"]
    room = figure.get_figwidth() - 0.15
    labels = [wrapped(label, font, room - handle) for label in entries]
    widths = [handle + width_of(label, font) + spacing for label in labels]
    columns = len(entries)
    while columns > 1 and _legend_width(widths, columns) - spacing > room:
        columns -= 1
    figure.legend(entries.values(), labels, loc="outside lower center", ncols=columns, **gaps)
    return figure


def _legend_width(widths: Sequence[float], columns: int) -> float:
    return sum(float(column.max()) for column in np.array_split(np.array(widths), columns))


def spans_orders(values: Iterable[float]) -> bool:
    positive = [value for value in values if 0 < value < math.inf]
    return bool(positive) and max(positive) > _WIDE_RANGE * min(positive)


def scale_y(ax: Axes, values: Iterable[float]) -> None:
    """Make the axis logarithmic if the values are positive and far apart."""
    values = list(values)
    if min(values) > 0 and spans_orders(values):
        ax.set_yscale("log")
        ax.yaxis.set_minor_formatter(NullFormatter())
        if max(values) < _WIDE_RANGE**2 * min(values):
            ax.yaxis.set_major_locator(LogLocator(subs=(1, 3)))
            ax.yaxis.set_major_formatter("{x:g}")


def scale_x(ax: Axes, values: Iterable[float]) -> None:
    """Make the axis logarithmic if the values crowd its low end."""
    distinct = np.unique(list(values))
    if distinct[0] < 0 or not spans_orders(distinct) or np.median(distinct) > distinct[-1] / 4:
        return
    if distinct[0] > 0:
        ax.set_xscale("log")
    else:
        linear = 10 ** math.floor(math.log10(distinct[1]))
        ax.set_xscale("symlog", linthresh=linear, linscale=0.5)
        ax.set_xlim(-linear / 4, 1.3 * distinct[-1])
    ax.xaxis.set_minor_formatter(NullFormatter())
