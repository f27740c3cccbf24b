"""Which of the manuscript's equations and claims hold?

The computed verdict on each numbered equation and each claim in prose.
"""

import pandas as pd
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from aspiration.plots import layout
from aspiration.plots.catalog import FULL_WIDTH, FigureContext
from aspiration.plots.style import BLACK, BLUE, GREY, LIGHT_GREY, ORANGE, SKY, VERMILION, Style

# The shape repeats the colour, for print in grey.
_MARKS: dict[str, Style] = {
    "holds": {"marker": "s", "color": BLUE, "markersize": 11},
    "approximate": {"marker": "o", "color": SKY, "markersize": 12},
    "corrected": {"marker": "D", "color": ORANGE, "markersize": 9.5},
    "refuted": {"marker": "X", "color": VERMILION, "markersize": 12},
    "definition": {"marker": "s", "color": LIGHT_GREY, "markerfacecolor": "none", "markersize": 11},
}
_SMALL = 0.6  # the size of a mark that carries no number
_MARK_WIDTH = 0.2  # inches
_LINE_HEIGHT = 0.32

Mark = tuple[str, str]  # a verdict, and the number that is written on it


def draw(table: pd.DataFrame, context: FigureContext) -> Figure:
    note = "Checked against the author's manuscript. The journal's text may differ."
    sections = _sections(table)
    if context.style.width < FULL_WIDTH:
        across = int((context.style.width - 0.2) / _MARK_WIDTH)
        lines = _lines(sections, across)
        figure, (ax,) = layout.panels(context, height=_LINE_HEIGHT * len(lines), note=note)
        _draw_lines(ax, lines, across)
    else:
        figure, (ax,) = layout.panels(context, height=3.9, note=note)
        _draw_rows(ax, sections)
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    for verdict in _MARKS:
        count = (table["verdict"] == verdict).sum()
        layout.key(ax, f"{verdict} ({count})", **_style(verdict, _SMALL))
    with rc_context({"legend.handlelength": 0.6, "legend.columnspacing": 2.5}):
        return layout.legend(figure)


def _sections(table: pd.DataFrame) -> dict[str, list[Mark]]:
    """The conclusions, and then each section's equations followed by its claims in prose."""
    sections: dict[str, list[Mark]] = {"Conclusions": []}
    for row in table.to_dict("records"):
        marks = sections.setdefault(layout.plain(row["section"]), [])
        if row["id"].startswith("conclusion-"):
            sections["Conclusions"].append((row["verdict"], row["id"].removeprefix("conclusion-")))
        else:
            number = "" if pd.isna(row["equation"]) else f"{row['equation']:.0f}"
            marks.append((row["verdict"], number))
    return {name: sorted(marks, key=lambda mark: not mark[1]) for name, marks in sections.items()}


def _draw_rows(ax: Axes, sections: dict[str, list[Mark]]) -> None:
    """One row for each section, with its name beside it."""
    places = [0, *range(2, len(sections) + 1)]
    prose_starts = max(sum(bool(number) for _, number in one) for one in sections.values()) + 0.5
    for y, marks in zip(places, sections.values(), strict=True):
        for x, mark in enumerate(mark for mark in marks if mark[1]):
            _mark(ax, x, y, *mark)
        for x, mark in enumerate(mark for mark in marks if not mark[1]):
            _mark(ax, prose_starts + _SMALL * 1.1 * x, y, *mark)
    for start, heading in ((-0.4, "Equations"), (prose_starts - 0.3, "Claims in prose")):
        ax.text(start, 1.25, heading, color=GREY, va="center")
    ax.set_yticks(places, list(sections))
    ax.set(xticks=[], ylim=(len(sections) + 0.6, -0.6))
    ax.margins(x=0.025)


def _lines(sections: dict[str, list[Mark]], across: int) -> list[str | list[Mark]]:
    """For a narrow figure: each section's name, and under it as many lines as its marks need."""
    lines: list[str | list[Mark]] = []
    for name, marks in sections.items():
        lines += [name, *(marks[start : start + across] for start in range(0, len(marks), across))]
    return [*lines, "A small mark is a claim in prose."]


def _draw_lines(ax: Axes, lines: list[str | list[Mark]], across: int) -> None:
    for y, line in enumerate(lines):
        if isinstance(line, str):
            ax.text(-0.4, y + 0.1, line, va="center", color=BLACK if line in lines[:-1] else GREY)
        else:
            for x, mark in enumerate(line):
                _mark(ax, x, y, *mark)
    ax.set(xticks=[], yticks=[], xlim=(-0.6, across - 0.4), ylim=(len(lines) - 0.3, -0.4))


def _style(verdict: str, scale: float) -> Style:
    mark = _MARKS[verdict]
    return mark | {"markersize": scale * mark["markersize"], "linestyle": "none"}


def _mark(ax: Axes, x: float, y: float, verdict: str, label: str = "") -> None:
    ax.plot(x, y, **_style(verdict, 1 if label else _SMALL))
    ink = "white" if verdict == "holds" else BLACK
    ax.text(x, y, label, color=ink, size=6.5, ha="center", va="center_baseline")
