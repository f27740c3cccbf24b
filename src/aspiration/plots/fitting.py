"""The last step of every figure: give it the user's labels, and fit its text to its size.

Nothing here knows what a figure shows. It measures the text, wraps what is too wide, and then
makes the figure as tall as its panels, heading and legend need.
"""

from collections.abc import Mapping, Sequence
from typing import Literal

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text

from aspiration.errors import InputError
from aspiration.plots.layout import Frame
from aspiration.plots.lettering import part_tick_labels, with_formulas, wrap, wrapped

_LOWEST_PANEL, _LOW_PANEL = 0.25, 0.6  # inches
_MARGIN = 0.08


def fit(frame: Frame) -> list[str]:
    """Settle the layout for good, so that every format gets the same. Returns any warnings."""
    FigureCanvasAgg(frame)  # it keeps one renderer, with which text is measured
    panels = [ax for ax in frame.panels if ax in frame.axes]
    with_axes = [ax for ax in panels if ax.axison]
    _label_outer_panels(with_axes)
    _relabel(with_axes, "x", frame.style.x_label)
    _relabel(with_axes, "y", frame.style.y_label)
    # A picture that keeps its shape leaves room unused, which would spoil the measurements.
    pictures = {ax: ax.get_aspect() for ax in panels if ax.get_aspect() != "auto"}
    for ax in pictures:
        ax.set_aspect("auto")

    for heading in frame.headings:
        wrap(heading, frame.get_figwidth() - 2 * _MARGIN)
    whole = {text: text.get_text() for ax in frame.axes for text in _captions(ax)}
    # Widths and heights depend on each other, so a first round works from a guess at the widths.
    for ax in frame.axes:
        _fit_across(ax, whole, 0.6 * frame.get_figwidth() / frame.columns)
    _fit_height(frame, panels[0], whole, bool(pictures))
    _lay_out(frame)
    for ax in frame.axes:
        _fit_across(ax, whole, _size_of(ax)[0])
        if ax.axison:
            part_tick_labels(ax.xaxis)
    warnings = _warnings(frame, _fit_height(frame, panels[0], whole, bool(pictures)))
    _lay_out(frame)

    frame.set_layout_engine("none")
    for ax, aspect in pictures.items():
        ax.set_aspect(aspect)
    return warnings


def _captions(ax: Axes) -> list[Text]:
    """A panel's titles, and then the labels of its horizontal and its vertical axis."""
    titles = [one for one in ax.get_children() if isinstance(one, Text) and one not in ax.texts]
    return [*titles, ax.xaxis.label, ax.yaxis.label]


def _fit_across(ax: Axes, whole: Mapping[Text, str], width: float) -> None:
    for text in _captions(ax)[:-1]:
        text.set_text(wrapped(whole[text], text, width))


def _fit_height(frame: Frame, panel: Axes, whole: Mapping[Text, str], is_picture: bool) -> float:
    """Set the figure's height, and return what that leaves for each panel.

    What is not a panel needs the same room at any height, so it is measured in a tall figure.
    """
    frame.set_figheight(frame.rows * (frame.row_height + 3) + 4)
    _lay_out(frame)
    width, now = _size_of(panel)
    wanted = min(frame.row_height, width) if is_picture else frame.panel_height
    around = frame.get_figheight() - frame.rows * now
    height = frame.style.height or round(around + frame.rows * wanted, 2)
    left = (height - around) / frame.rows
    # A squeezed figure stays taller, so that it can still be laid out until it is refused.
    left_or_least = max(left, min(wanted, _LOWEST_PANEL))
    for ax in frame.axes:
        rows = max(_size_of(ax)[1] / now, 1)  # a colour bar may stand beside several
        label = ax.yaxis.label
        label.set_text(wrapped(whole[label], label, rows * left_or_least + 0.15))
    frame.set_figheight(height if left >= left_or_least - 0.01 else around + frame.rows * wanted)
    return left


def _warnings(frame: Frame, left: float) -> list[str]:
    """Given the height that is left for each panel."""
    height = frame.style.height
    if height is None or left >= min(_LOW_PANEL, frame.panel_height):
        return []
    advice = (
        f"a height of {height:g} inches leaves little room for its panels; give it at least "
        f"{height + frame.rows * (_LOW_PANEL - left) + 0.05:.1f}, or leave `height` out"
    )
    if frame.get_figheight() != height:
        raise InputError(advice)
    return [advice]


def _lay_out(frame: Frame) -> None:
    engine = frame.get_layout_engine()
    assert engine is not None
    engine.execute(frame)


def _size_of(ax: Axes) -> tuple[float, float]:
    """The inches that the layout gives a panel, of which a square picture may use less."""
    box = ax.get_position(original=True).transformed(ax.figure.transSubfigure)
    return box.width / ax.figure.dpi, box.height / ax.figure.dpi


def _place(ax: Axes) -> tuple[int, int]:
    spec = ax.get_subplotspec()
    return (spec.rowspan.start, spec.colspan.start) if spec else (0, 0)


def _label_outer_panels(panels: Sequence[Axes]) -> None:
    """Where all panels have one label, each panel on the left or lower edge shows it."""
    places = set(map(_place, panels))
    lowest = [ax for ax in panels if (_place(ax)[0] + 1, _place(ax)[1]) not in places]
    leftmost = [ax for ax in panels if _place(ax)[1] == 0]
    if len(labels := {ax.get_xlabel() for ax in panels} - {""}) == 1:
        for ax in lowest:
            ax.set_xlabel(min(labels), visible=True)
            ax.tick_params(labelbottom=True)
    if len(labels := {ax.get_ylabel() for ax in panels} - {""}) == 1:
        for ax in leftmost:
            ax.set_ylabel(min(labels), visible=True)


def _relabel(panels: Sequence[Axes], which: Literal["x", "y"], label: str | None) -> None:
    """If the panels' own labels differ, they move to the titles, where they still tell which."""
    if label is None:
        return
    axes: list[Axis] = [ax.xaxis if which == "x" else ax.yaxis for ax in panels]
    before = {axis.get_label_text() for axis in axes} - {""}
    for ax, axis in zip(panels, axes, strict=True):
        own = axis.get_label_text()
        if own and len(before) > 1:
            ax.set_title(", ".join(filter(None, [own, ax.get_title("left")])), loc="left")
        if own or not before:
            axis.set_label_text(with_formulas(label))
