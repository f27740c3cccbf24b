"""Lay out a sweep over two numeric axes as heat maps, with a panel for each other setting."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Colormap, ListedColormap, LogNorm, Normalize, SymLogNorm, TwoSlopeNorm
from matplotlib.figure import Figure
from scipy import ndimage

from aspiration.numbers import Floats
from aspiration.plots import layout, quantities
from aspiration.plots.catalog import FigureContext
from aspiration.plots.curves import WITHHELD
from aspiration.plots.dimensions import groups, other_axes
from aspiration.plots.labels import axis_label, fixed_settings, value_label
from aspiration.plots.names import name_of
from aspiration.plots.style import BLACK, EFFECT_COLOURS, LIGHT_GREY, NEUTRAL, PURPLE, SKY

MOST_PANELS = 12
_FEWEST_RUNS = 16  # of a trajectory; fewer could all end alike by chance somewhere in a map
NOISE = "within noise of {} (95% for all cells at once)"
_NO_VALUE = "no finite value"
# A cell that shows no value has a flat colour, which the legend names.
_FLAT = {
    WITHHELD: "#4d4d4d",
    _NO_VALUE: "#8c6d46",
    "C never favoured": "#f2c9a8",
    "C always favoured": SKY,
    "C favoured only below a ratio": PURPLE,
}


@dataclass(frozen=True)
class _Layer:
    """One quantity, ready to draw.

    To the table's rows, `cells` adds the `shade` to colour, its `excess` over neutral, the `side`
    of neutral that it is known to lie on, and the reason for a `flat` colour, if any.
    """

    quantity: str
    cells: pd.DataFrame
    label: str
    colours: Colormap
    norm: Normalize


def draw_heatmaps(table: pd.DataFrame, context: FigureContext, x: str, y: str) -> Figure:
    table, others = other_axes(table, [x, y])
    note, omitted = fixed_settings(table), ""
    table = table.assign(
        **{axis: table[axis].map(lambda at: float(f"{at:.10g}")) for axis in (x, y)}
    )
    if "method" in table and table["method"].nunique() == 1 and "favoured" not in table:
        note += f"; {name_of('method', table['method'].iloc[0])}"
    others += [
        name for name in ("method", "conclusion") if name in table and table[name].nunique() > 1
    ]
    # Rows that no axis tells apart, such as two of different precision, get a panel each.
    table["repeat"] = table.groupby([x, y, *others], dropna=False).cumcount() + 1
    others += ["repeat"] if table["repeat"].max() > 1 else []
    names = quantities.main_quantities(table)
    facets = list(groups(table, *others))
    if len(facets) > (room := MOST_PANELS // len(names)):
        omitted = f"Only {room} of {len(facets)} settings are drawn; see the table."
        facets = facets[:room]
    table = pd.concat(rows for _, rows in facets)
    layers = [_layer(table, name, len(names)) for name in names]
    count = len(facets) * len(layers)
    columns = 3 if len(layers) == 1 else 2
    height = {1: 4.4, 2: 3.0, 4: 2.8}.get(count, 2.3 if columns == 3 else 2.8)
    is_paired = len(layers) > 1 and len(facets) > 1  # each column has one colour bar
    figure, axes = layout.wrapped_panels(
        context, count, columns, height=height, note=note, omitted=omitted, keep_rows=is_paired
    )
    for ax, ((facet, rows), layer) in zip(axes, product(facets, layers), strict=True):
        _draw_panel(ax, layer, layer.cells.loc[rows.index], x, y)
        layout.heading(ax, facet)
        if (place := ax.get_subplotspec()) and not place.is_first_col():
            ax.set_ylabel("")
    is_beside = len(layers) == 1 and not layout.is_narrow(context)
    for index, layer in enumerate(layers):
        _draw_colour_bar(axes[index :: len(layers)], layer, is_beside)
    return layout.legend(figure)


def _layer(table: pd.DataFrame, quantity: str, layers: int) -> _Layer:
    """Red and blue are kept for effects. Cells that cannot show one get a plain scale."""
    neutral, label = quantities.neutral_value(table, quantity), quantities.label_of(table, quantity)
    flat = _reasons_for_no_value(table, quantity)
    shade = quantities.column(table, quantity).where(flat == "")
    cells = table.assign(shade=shade, flat=flat, excess=shade - neutral, side=math.nan)
    if quantity == "share_c" and (runs := table["runs"].min()) < _FEWEST_RUNS:
        label += " in one run" if runs == 1 else f", the mean of {runs} runs"
        label += ":\ntoo few to tell an effect from noise"
        cells["side"] = np.sign(cells["excess"])
        return _Layer(quantity, cells, label, colormaps["viridis"], Normalize(0, 1))
    if neutral.isna().any():
        return _Layer(quantity, cells, label, colormaps["viridis"], _plain_norm(shade.dropna()))
    is_estimate = quantities.is_estimate(table)
    cells["side"] = quantities.sides_of_neutral(table, quantity, layers * int(is_estimate.sum()))
    noise = NOISE.format(quantities.neutral_name(quantity))
    cells["flat"] = flat.mask(is_estimate & (cells["side"] == 0), noise)
    return _layer_of_effects(cells, quantity, neutral)


def _reasons_for_no_value(table: pd.DataFrame, quantity: str) -> "pd.Series[str]":
    """For each row a key of `_FLAT`, or nothing."""
    value = quantities.column(table, quantity)
    flat = pd.Series("", table.index).mask(value.isna(), _NO_VALUE)
    if quantity == "critical_ratio":
        side = table["favoured"]
        flat = flat.mask(side == "below", "C favoured only below a ratio")
        flat = flat.mask((side == "never") | (side == "below") & (value <= 0), "C never favoured")
        flat = flat.mask(side == "always", "C always favoured")
    if quantity == "value":
        flat = flat.mask(table["favoured"] == "never", "C never favoured")
        flat = flat.mask(table["favoured"] == "always", "C always favoured")
    return flat.mask(quantities.is_withheld(table, quantity), WITHHELD)


def _layer_of_effects(cells: pd.DataFrame, quantity: str, neutral: "pd.Series[float]") -> _Layer:
    """A scale that is white at the neutral value. A probability is shaded by its logarithm."""
    shade, centre, label = cells["shade"], float(neutral.iloc[0]), quantities.LABELS[quantity]
    if quantity.startswith("rho"):
        shade, centre = cells[f"log10_{quantity}"] - np.log10(neutral), 0
        shade = shade.mask(shade.isna() & (cells[quantity] == 0), -math.inf)
        label = rf"$\rho_{quantity[-1].upper()}$ over its neutral value"
    elif neutral.nunique() > 1:
        shade, centre, label = shade - neutral, 0, f"change in the {label}"
    norm = _centred_norm(shade[(cells["flat"] == "") & (cells["side"] != 0)], centre)
    if centre == 0.5 and norm.inverse(1) - norm.inverse(0) > 0.8:  # a share that nears its ends
        norm = TwoSlopeNorm(0.5, 0, 1)
    shade = shade.clip(norm.vmin, norm.vmax)
    colours = EFFECT_COLOURS.reversed() if quantity == "rho_d" else EFFECT_COLOURS
    return _Layer(quantity, cells.assign(shade=shade, excess=shade - centre), label, colours, norm)


def _plain_norm(values: "pd.Series[float]") -> Normalize:
    low, high = (values.min(), values.max()) if len(values) else (0, 1)
    if low > 0 and layout.spans_orders(values):
        return LogNorm(low, high)
    if layout.spans_orders(values.abs().clip(lower=1)):  # a critical ratio near its pole
        return SymLogNorm(1, vmin=low, vmax=high)
    return Normalize(low, max(high, low + 1e-4 * abs(low)))  # rounding gets no colours of its own


def _centred_norm(effects: "pd.Series[float]", centre: float) -> TwoSlopeNorm:
    """Both sides share a scale, unless one would then be too pale to read."""
    finite = effects[np.isfinite(effects)] - centre
    below, above = (max(end, 0.0) if len(finite) else 0.0 for end in (-finite.min(), finite.max()))
    widest = max(below, above) or 0.5
    if not 0 < min(below, above) < widest / 5:
        below = above = widest
    return TwoSlopeNorm(centre, centre - below, centre + above)


def _draw_panel(ax: Axes, layer: _Layer, cells: pd.DataFrame, x: str, y: str) -> None:
    def grid(name: str) -> pd.DataFrame:
        return cells.pivot(index=y, columns=x, values=name)

    flat = grid("flat")
    at_x, at_y = _positions(ax.xaxis, flat.columns), _positions(ax.yaxis, flat.index)
    mesh = {"shading": "flat", "rasterized": True}
    corners = _borders(at_x), _borders(at_y)
    shades = grid("shade").where(flat == "").to_numpy(float)
    ax.pcolormesh(*corners, shades, cmap=layer.colours, norm=layer.norm, **mesh)  # type: ignore[arg-type]
    for reason in filter(None, cells["flat"].unique()):
        colour = _FLAT.get(reason, LIGHT_GREY)
        where = np.where(flat == reason, 1.0, np.nan)
        ax.pcolormesh(*corners, where, cmap=ListedColormap([colour]), gid=reason, **mesh)  # type: ignore[arg-type]
        layout.key(ax, reason, color=colour, marker="s", markersize=7, linestyle="none")
    if {-1, 1} <= set(cells["side"]) and min(flat.shape) > 1:
        excess = _without_islands(grid("excess").to_numpy(float), grid("side").to_numpy(float))
        ax.contour(at_x, at_y, excess, [0], colors=BLACK, linewidths=1.1)
        layout.key(ax, quantities.neutral_name(layer.quantity), color=BLACK, linewidth=1.1)
    if (x, y) == ("T", "S") and len(cells[["R", "P"]].drop_duplicates()) == 1:
        _part_the_games(ax, cells["R"].iloc[0], cells["P"].iloc[0], flat, (at_x, at_y))
    ax.set(xlabel=layout.plain(axis_label(x)), ylabel=layout.plain(axis_label(y)))


def _without_islands(excess: Floats, sides: Floats) -> Floats:
    """Blank the patches of noise that do not lie between the two sides: they hold no contour."""
    patches, count = ndimage.label(sides == 0)
    for index in range(1, count + 1):
        patch = patches == index
        if not {-1, 1} <= set(sides[ndimage.binary_dilation(patch)]):
            excess = np.where(patch, np.nan, excess)
    return excess


def _positions(axis: Axis, values: Any) -> Floats:
    """Where the cells stand. Unevenly spaced values get equal cells, with ticks that name them."""
    values = np.asarray(values, float)
    gaps = np.diff(values)
    if len(values) > 4 and np.allclose(gaps, gaps[0], rtol=1e-6, atol=0):
        return np.asarray(values)
    shown = layout.evenly_spaced(len(values), 5)
    texts = [value_label(at if at % 1 == 0 else float(f"{at:.3g}")) for at in values[shown]]
    axis.set_ticks(shown, texts)
    return np.arange(len(values), dtype=float)


def _borders(centres: Floats) -> Floats:
    width = centres[1] - centres[0] if len(centres) > 1 else 1
    return np.linspace(centres[0] - width / 2, centres[-1] + width / 2, len(centres) + 1)


def _part_the_games(
    ax: Axes, R: float, P: float, grid: pd.DataFrame, positions: Sequence[Floats]
) -> None:
    lines = ((ax.axvline, R, grid.columns), (ax.axhline, P, grid.index))
    for (draw, level, values), at in zip(lines, positions, strict=True):
        if values[0] < level < values[-1]:
            style = NEUTRAL | {"color": BLACK, "zorder": 2, "linewidth": 0.6}
            draw(float(np.interp(level, values, at)), label="S = P and T = R", **style)


def _draw_colour_bar(axes: Sequence[Axes], layer: _Layer, is_beside: bool) -> None:
    place: dict[str, Any] = {"location": "right", "aspect": 25, "pad": 0.02}
    if not is_beside:
        place = {"location": "bottom", "aspect": 25, "pad": 0.02, "shrink": 0.85}
    scale = ScalarMappable(layer.norm, layer.colours)
    bar = axes[0].figure.colorbar(scale, ax=axes, label=layer.label, **place)
    if isinstance(layer.norm, TwoSlopeNorm):
        ticks = [float(layer.norm.inverse(share)) for share in (0, 0.25, 0.5, 0.75, 1)]
        is_ratio = layer.quantity.startswith("rho")
        bar.set_ticks(ticks, labels=_tick_labels(ticks, is_ratio))


def _tick_labels(ticks: Sequence[float], are_logarithms: bool) -> list[str]:
    """With as few digits as tell the ticks apart."""

    def label(tick: float, digits: int) -> str:
        if are_logarithms and abs(tick) > 3:
            return f"$10^{{{tick:.0f}}}$"
        return f"{10**tick if are_logarithms else tick:.{digits}g}".replace("-", "\N{MINUS SIGN}")

    options = [[label(tick, digits) for tick in ticks] for digits in range(3, 12)]
    return max(options, key=lambda labels: len(set(labels)))
