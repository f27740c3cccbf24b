"""One look for every figure. The colours are Okabe and Ito's, which are colour-blind-safe."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from typing import Any

import matplotlib.style
from matplotlib import colormaps, rcParams
from matplotlib.colors import LinearSegmentedColormap, to_hex
from matplotlib.rcsetup import cycler

Style = dict[str, Any]

FONT_SIZE = 8.5

BLACK, GREY, LIGHT_GREY = "#1a1a1a", "#6b6b6b", "#c4c4c4"
BLUE, VERMILION, GREEN = "#0072b2", "#d55e00", "#009e73"
ORANGE, PURPLE, SKY = "#e69f00", "#cc79a7", "#56b4e9"
PALETTE = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, BLACK)

STRATEGY_COLOURS = {"C": BLUE, "D": VERMILION}
REGION_ALPHA = 0.2
# From D's colour through white to C's.
EFFECT_COLOURS = LinearSegmentedColormap.from_list("effect", [VERMILION, "#fdfdfd", BLUE], N=255)

# Where colour tells series apart, the line and the marker still tell the method.
METHOD_STYLES: dict[str, Style] = {
    "exact": {"color": BLACK, "linestyle": "-", "marker": "_"},
    "weak": {"color": BLUE, "linestyle": (0, (4, 2)), "marker": "x"},
    "pair": {"color": ORANGE, "linestyle": (0, (6, 1.5, 1, 1.5)), "marker": "+"},
    "simulate": {"color": GREEN, "linestyle": "none", "marker": "o"},
}
PAIR_LINE: Style = METHOD_STYLES["pair"] | {"marker": ""}
NEUTRAL: Style = {"color": GREY, "linestyle": ":", "linewidth": 0.9, "zorder": 1}

RC: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.7,
    "axes.formatter.use_mathtext": True,
    "axes.formatter.useoffset": False,
    "lines.linewidth": 1.4,
    "lines.markersize": 3.6,
    "legend.frameon": False,
    "legend.handlelength": 2.6,
    "legend.columnspacing": 1.5,
}
_FONT_SIZES = {
    "font.size": FONT_SIZE,
    "axes.titlesize": FONT_SIZE,
    "figure.titlesize": 10.5,
    **dict.fromkeys(("xtick.labelsize", "ytick.labelsize", "legend.fontsize"), 8),
}
# No mplstyle changes these: text stays text, the size is that of the style, and bytes repeat.
_FIXED: dict[Any, Any] = {
    "pdf.fonttype": 42,
    "svg.fonttype": "none",
    "svg.hashsalt": "aspiration",
    "savefig.bbox": "standard",
    "text.parse_math": True,
}


def house_style(mplstyle: Mapping[str, Any] | None = None) -> AbstractContextManager[None]:
    """The default style comes first, so that a user's matplotlibrc changes nothing."""
    chosen: dict[Any, Any] = dict(mplstyle or {})
    scale = chosen.get("font.size", FONT_SIZE) / FONT_SIZE
    sizes: dict[Any, Any] = {name: scale * size for name, size in _FONT_SIZES.items()}
    return matplotlib.style.context(["default", RC, sizes, chosen, _FIXED])


def series_colours(count: int) -> Sequence[str]:
    """Distinct hues for a few series, and an ordered ramp for more."""
    palette = rcParams["axes.prop_cycle"].by_key().get("color", PALETTE)
    if count <= len(palette):
        return [to_hex(colour) for colour in palette[:count]]
    return [to_hex(colormaps["viridis"](0.9 * index / (count - 1))) for index in range(count)]


def rule_colours(rules: Iterable[str]) -> dict[str, str]:
    names = list(dict.fromkeys(rules))
    return dict(zip(names, series_colours(len(names)), strict=True))


def nested_rings(count: int) -> list[Style]:
    """Later series get smaller rings, so that curves which coincide all show."""
    ring = {"marker": "o", "fillstyle": "none", "linewidth": 1, "markeredgewidth": 0.8}
    return [
        {"color": colour, "markersize": 8 - 6 * index / max(count - 1, 1), **ring}
        for index, colour in enumerate(series_colours(count))
    ]
