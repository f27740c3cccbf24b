"""Does simulation agree with every exact answer?

First, the z-score of each simulated value against its exact one, with the limit past which the
build fails. Second, the independent scores, one for each stream of random numbers, against the
quantiles of a standard normal distribution.
"""

from statistics import NormalDist

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from aspiration.plots import layout
from aspiration.plots.catalog import FigureContext
from aspiration.plots.lettering import wrap
from aspiration.plots.readings import independent_scores, scored
from aspiration.plots.style import BLACK, BLUE, GREEN, NEUTRAL, PURPLE, VERMILION


def draw(table: pd.DataFrame, context: FigureContext) -> Figure:
    withheld, independent = table["z"].isna().sum(), independent_scores(table)
    table = scored(table)
    if table.empty:
        figure, (ax,) = layout.panels(context, height=0.3)
        words = "No simulated estimate of this study has an exact answer to compare with."
        wrap(ax.text(0, 0.5, words, va="center"), context.style.width - 0.3)
        ax.set_axis_off()
        return figure
    limit, rate = table[["z_limit", "false_alarm_rate"]].iloc[0]
    note = f"{len(table)} comparisons, at a family-wise false-alarm rate of {rate:g}"
    note += f". Estimates withheld, and so not compared: {withheld}" if withheld else ""
    figure, (scores, quantiles) = layout.panels(
        context, 1, 2, height=2.7, note=note, sharey=True, width_ratios=(3, 2)
    )
    # A score far past the limit is drawn at the edge.
    rows = table.assign(z=table["z"].clip(-2 * limit, 2 * limit), order=np.arange(len(table)) + 1)
    is_time, is_rho = (rows["quantity"].str.contains(word) for word in ("time", "rho"))
    for name, chosen, colour, marker in (
        ("probability", rows["passed"] & is_rho, GREEN, "o"),
        ("mean time", rows["passed"] & is_time, PURPLE, "D"),
        ("abundance or threshold", rows["passed"] & ~is_rho & ~is_time, BLUE, "s"),
        ("failed", ~rows["passed"], VERMILION, "X"),
    ):
        if chosen.any():
            at, z = rows["order"][chosen], rows["z"][chosen]
            scores.plot(at, z, marker, color=colour, markersize=2.4, label=name)
    ranked = np.sort(rows["z"][independent.index])
    normal = [NormalDist().inv_cdf((rank + 0.5) / len(ranked)) for rank in range(len(ranked))]
    quantiles.plot(normal, ranked, "o", color=BLACK, markersize=1.8)
    quantiles.axline((0, 0), slope=1, label="expected", **NEUTRAL)
    scores.axhline(0, **NEUTRAL)
    for level in (-limit, limit):
        scores.axhline(level, color=VERMILION, linewidth=0.9, label=f"limit, ±{limit:.2f}")
    scores.locator_params(axis="x", integer=True)
    scores.set(xlabel="comparison, in the table's order", ylabel="z-score")
    quantiles.set(xlabel="standard normal quantile")
    return layout.legend(figure)
