"""Do our values agree with those that were obtained without this program?

Dots are our values and open squares are the outside ones. Each bar reaches two standard errors
to either side, and its marker may hide it. The lines between dots only guide the eye.
"""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from aspiration.plots import labels, layout, outside
from aspiration.plots.catalog import FigureContext
from aspiration.plots.curves import draw_bars
from aspiration.plots.figures import sweep
from aspiration.plots.names import name_of
from aspiration.plots.style import BLACK, GREY, Style, series_colours

_SQUARE: Style = {"marker": "s", "markersize": 6.5, "fillstyle": "none", "markeredgewidth": 0.8}
_QUANTITIES = {
    "rho_c": r"fixation probability $\rho_C$",
    "abundance_c": "mean share of C",
    "variance": "variance of the share of C",
    "mean_share_c": "mean share of C",
}


def draw(table: pd.DataFrame, context: FigureContext) -> Figure:
    model = outside.model_of(table)
    if model is None:
        return sweep.draw(table, context)
    groups = [table]
    if model.panels:
        groups = [rows for _, rows in table.groupby(list(model.panels), sort=False)]
    unread = [name for name in ("alpha_c", "alpha_d") if name not in model.setting]
    note = labels.fixed_settings(table, without=(model.x, *model.panels, *unread))
    figure, axes = layout.panels(context, len(model.quantities), len(groups), note=note)
    shown = [(quantity, rows) for quantity in model.quantities for rows in groups]
    for ax, (quantity, rows) in zip(axes, shown, strict=True):
        _draw_ours(ax, model, rows, quantity)
        _draw_outside(ax, model, rows, quantity)
        layout.heading(ax, {column: rows[column].iloc[0] for column in model.panels})
        ax.set(xlabel=labels.axis_label(model.x), ylabel=_QUANTITIES[quantity])
    return layout.legend(figure)


def _draw_ours(ax: Axes, model: outside.Model, table: pd.DataFrame, quantity: str) -> None:
    names = table.apply(_series_name, axis="columns", series=model.series)
    for name, colour in zip(names.unique(), series_colours(names.nunique()), strict=True):
        rows = table[names == name].sort_values(model.x)
        y, reach = rows[quantity], 2 * rows.get(outside.STDERR_OF[quantity], 0)
        style = {"color": colour, "marker": "o", "linewidth": 1, "label": name}
        draw_bars(ax, rows[model.x], y, (y - reach).clip(0, 1), (y + reach).clip(0, 1), **style)


def _series_name(row: "pd.Series[str]", series: str | None) -> str:
    if series is None:
        return "this program"
    if series == "graph":  # the panel gives its size
        return name_of(series, row[series]).partition(",")[0]
    return labels.settings({series: row[series]})


def _draw_outside(ax: Axes, model: outside.Model, table: pd.DataFrame, quantity: str) -> None:
    if len(found := outside.compare(table)):
        found = found[found["quantity"] == quantity]
        x, y, reach = found[model.x], found["outside"], 2 * found["stderr_outside"]
        ax.vlines(x, (y - reach).clip(0, 1), (y + reach).clip(0, 1), color=BLACK, linewidth=0.7)
        ax.plot(x, y, color=BLACK, linestyle="none", label=model.source, **_SQUARE)
    if model.first_order:
        ax.set_ylim(ax.get_ylim())  # the line soon leaves the values
        rows = table.sort_values(model.x)
        line = model.first_order(rows, quantity)
        ax.plot(rows[model.x], line, "--", color=GREY, linewidth=1, label="his first-order formula")
