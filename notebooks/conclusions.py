# %% [markdown]
# # The paper's conclusions
#
# The paper draws five conclusions about a large population on a regular graph of degree $k$, under
# weak selection. This page shows what they say. Throughout,
# $\Delta\alpha = \tilde{\alpha}_D - \tilde{\alpha}_C$ is the *aspiration gap*: the mean aspiration
# of defectors minus that of cooperators.
#
# Conclusions 3, 4 and 5 hold on every large regular graph. So do Conclusions 1 and 2 if the game is
# additive, which means $R - S = T - P$. The donation game is additive. For other games and
# $k \geq 3$, they need a graph that has few short loops and *mixes well*, which means that a random
# walk on it soon forgets where it began.

# %%
import numpy as np
import pandas as pd

from aspiration.pages.notebook import captioned_figure, show, table
from aspiration.paper.derived import tree
from aspiration.plots.dimensions import groups
from aspiration.plots.readings import (
    aspiration_sweep,
    by_method,
    first_order_threshold,
    with_gap,
    with_ratio,
)

# %% [markdown] experiment="regions"
# ## Which games favour cooperation?
#
# Conclusion 1 says when $\rho_C > 1/N$, and Conclusion 2 when $\rho_D > 1/N$. Both may hold, or
# neither, so Conclusion 4 compares the two directly: $\rho_C > \rho_D$ when
#
# $$\frac{3k+2}{2k}(R - P) + \frac{3k-2}{2k}(S - T) + \Delta\alpha > 0.$$
#
# Each condition is linear in the payoffs, so it cuts the $S$-$T$ plane along a straight line. The
# condition of Conclusion 2 is printed with a wrong denominator in Eq. (17), so the lines here come
# from Eqs. (73) to (75), from which the conditions are derived.

# %% experiment="regions"
rows = table("regions").query("conclusion == 4")
corner = rows.query("T == T.max() & R == R.max() & P == P.min()")
least = corner.pivot(index="gap", columns="k", values="boundary_S").round(9)
captioned_figure("regions")

# %% [markdown] experiment="regions"
# With $R > P$, the dotted lines separate the prisoner's dilemma (lower right), the snowdrift game
# (upper right), the stag hunt (lower left) and the harmony game (upper left).
#
# At $T$ = {{ corner["T"].iloc[0] }}, $R$ = {{ corner["R"].iloc[0] }} and
# $P$ = {{ corner["P"].iloc[0] }}, Conclusion 4 holds where $S$ exceeds these values:

# %% experiment="regions"
degrees = least.rename(columns=lambda k: f"$k$ = {k:g}".replace("inf", "∞"))
show(degrees.rename_axis(r"$\Delta\alpha$").reset_index())

# %% [markdown] experiment="regions"
# {% if least.shape[0] > 1 and (least.diff().iloc[1:] < 0).all().all() %}
# At every degree, a higher aspiration of defectors widens this range of $S$.
# {% endif %}
# {% if least.shape[1] > 1 and (least.T.diff().iloc[1:] > 0).all().all() %}
# At every $\Delta\alpha$ in the table, more neighbours narrow it.
# {% endif %}

# %% [markdown] experiment="mixing"
# ## On which graphs do Conclusions 1 and 2 hold?
#
# The paper's conditions use only a graph's degree. That is enough for Conclusions 4 and 5,
# and for any additive game, because these depend only on pairs of individuals. In any other game,
# $\rho_C$ also depends on triples, and so on the shape of the whole graph.
#
# The figure takes a game that pays only for mutual cooperation. It compares the exact value of
# $\Delta\alpha$ at which $\rho_C$ passes $1/N$ with the value that Conclusion 1 gives. Conclusion 2
# is the same statement with C and D exchanged.

# %% experiment="mixing"
degrees = map(int, sorted(table("mixing")["k"].unique()))
on_the_tree = {k: tree.weight_on_the_tree(k) / tree.weight_by_pairs(k) - 1 for k in degrees}
captioned_figure("mixing")

# %% [markdown] experiment="mixing"
# Every curve is lower on small graphs and rises with $N$. Where a curve crosses 0, two errors
# happen to cancel. The error that matters is the one that remains as $N$ grows.
#
# A random regular graph has few short loops, and it mixes well. From nearly every node it looks
# like an infinite tree, which has no loops at all. Its error therefore tends to the error on that
# tree, which is
# {% for k, error in on_the_tree.items() %}
# {{ error | percent }} at $k$ = {{ k }}{{ "." if loop.last else " and" }}
# {% endfor %}
# That is the error of the pair approximation itself.
#
# Having few short loops is not enough. The Tutte-Coxeter graph has 30 nodes and no loop shorter
# than 8. If copies of it are joined in a ring, there are still no short loops, but a walk needs a
# long time to go round. On a long ring, $\rho_C$ passes $1/N$ at the threshold that Conclusion 4
# gives, which is the upper line of the figure. Lattices have short loops, and they mix slowly too.

# %% [markdown] experiment="aspirations"
# ## What does aspiration do?
#
# Conclusion 3 says that a strategy loses by aspiring higher: its own fixation probability falls,
# and its rival's rises. The paper shows this to first order, where only the mean aspiration
# counts. The exact chain can test it at any $\delta$, and with any distribution.

# %% experiment="aspirations"
rows = table("aspirations")
agrees, spreads = [], {}
for values, part in groups(rows, "delta"):
    for own, rival in ("cd", "dc"):
        sweep = aspiration_sweep(part, own).sort_values("mean")
        steps = (
            sweep.groupby("distribution")[[f"log10_rho_{own}", f"log10_rho_{rival}"]]
            .diff()
            .dropna()
        )
        agrees += list((steps.iloc[:, 0] < 0) & (steps.iloc[:, 1] > 0))
        width = sweep.groupby("mean")["log10_rho_c"].agg(np.ptp).max()
        spreads[values["delta"]] = max(10**width - 1, spreads.get(values["delta"], 0))
captioned_figure("aspirations")

# %% [markdown] experiment="aspirations"
# The spread of a distribution is its standard deviation.
# Along these curves a mean aspiration is raised {{ agrees | length }} times. In {{ agrees | sum }}
# of these cases, both probabilities move as Conclusion 3 says.
# {% if spreads.values() | max > 0 %}
# Distributions with the same mean give values of $\rho_C$ that differ by up to:
#
# {% for delta, spread in spreads.items() %}
# - {% if spread < 1 %}{{ spread | percent }}{% else %}a factor of {{ spread + 1 }}{% endif %}
#   at $\delta$ = {{ delta }}{{ "." if loop.last else ";" }}
# {% endfor %}
#
# A widely spread aspiration is often far above the payoff or far below it. The choice to keep a
# strategy then depends less on the payoff and on the mean.
# {% endif %}

# %% [markdown] experiment="benefit"
# ## How large a benefit is needed?
#
# In the donation game, the three tests $\rho_C > 1/N$, $\rho_D < 1/N$ and $\rho_C > \rho_D$ always
# agree under weak selection. By Conclusion 5, all three hold when
#
# $$\Delta\alpha + \frac{2}{k}\, b > 3c.$$

# %% experiment="benefit"
rows = with_ratio(table("benefit"))
thresholds = {
    values["graph"]: first_order_threshold(part, "pair") for values, part in groups(rows, "graph")
}
runs = by_method(rows, "simulate")
neutral, predicted = 1 / runs["N"], runs["ratio"] > runs["graph"].map(thresholds)
for_c = (runs["low_c"] > neutral) & (runs["high_d"] < neutral)
for_d = (runs["high_c"] < neutral) & (runs["low_d"] > neutral)
clear, right = for_c | for_d, (for_c & predicted) | (for_d & ~predicted)
captioned_figure("benefit")

# %% [markdown] experiment="benefit"
# The *critical* $b/c$ is the ratio above which C is favoured. The condition puts it at:
#
# {% for graph, ratio in thresholds.items() %}
# - {{ ratio }} on {{ graph | the_graph }}{{ "." if loop.last else ";" }}
# {% endfor %}
#
# {% if runs | length %}
# Simulation finds one probability clearly above $1/N$ and the other below at {{ clear.sum() }}
# of its {{ runs | length }} points. The condition names the winner at
# {{ right.sum() }} of those.
# {% endif %}

# %% [markdown] experiment="phases"
# ## Can aspiration stand in for a benefit?
#
# The benefit enters the condition divided by $k$, but the difference of aspirations does not.
# So on a dense graph the benefit has little effect, while the gap has its full effect. Once
# $\Delta\alpha > 3c$, the condition holds at every degree, which is the claim in the paper's title.

# %% experiment="phases"
rows = with_gap(table("phases")).dropna(subset="critical_ratio")
needed = pd.Series(
    {
        values["graph"]: np.polyval(np.polyfit(part["critical_ratio"], part["gap"], 1), 0)
        for values, part in groups(rows, "graph")
        if part["gap"].nunique() > 1
    }
)
captioned_figure("phases")

# %% [markdown] experiment="phases"
# {% if needed | length %}
# With no benefit at all, and $c$ = {{ rows["c"].iloc[0] }}, C is favoured once
# $\Delta\alpha$ exceeds {{ needed.round(3).unique() | map("number", 4) | join(" or ") }} on these
# graphs.
# {% endif %}

# %% [markdown] experiment="structure"
# ## What does the degree do?
#
# At equal mean aspirations, Conclusion 4 reads $\sigma R + S > T + \sigma P$, Eq. (27), with the
# *structure coefficient*
#
# $$\sigma = \frac{3k+2}{3k-2}.$$
#
# The critical $b/c$ is then $3k/2$, Eq. (36). If each strategy aspires to its own largest payoff,
# $\Delta\alpha = c$, and the ratio falls to $k$, Eq. (35), as under death-birth updating.
# That is the classic rule in which the individual who is picked always copies a neighbour.

# %% experiment="structure"
rows = table("structure").sort_values("k")
rows["excess"] = (rows["critical_ratio"] / rows["limit_critical_ratio"] - 1).abs()
excess = rows["excess"][np.isfinite(rows["excess"])]
captioned_figure("structure")

# %% [markdown] experiment="structure"
# The graphs have {{ rows["N"].iloc[0] }} nodes.
# From $k$ = {{ rows["k"].iloc[0] }} to $k$ = {{ rows["k"].iloc[-1] }}, $\sigma$ goes from
# {{ rows["sigma"].iloc[0] }} to {{ rows["sigma"].iloc[-1] }}. A value of 1 would mean that
# the graph helps cooperators no more than a large well-mixed population does.
# {% if excess | length %}
# At this size the exact critical ratios lie within {{ excess.max() | percent }} of the paper's
# limits.
# {% endif %}
