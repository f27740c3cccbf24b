# %% [markdown]
# # Beyond the paper
#
# For $k \ge 3$ the paper needs a large population, a regular graph and weak selection. This page
# drops these assumptions, one at a time.
#
# The main tool is the method `weak`, which gives the slope of $\rho$ at $\delta = 0$ exactly, at
# any $N$. Ask whom an individual last copied, then whom that one copied, and so on. Without
# selection, this line of ancestors is a random walk on the graph. The sooner the walks of two
# individuals meet, the more likely the two are to share a strategy, and the slope follows from the
# mean times until such meetings. This extends to the paper's rule what Allen et al. (2017) found
# for death-birth updating.

# %%
import numpy as np
import pandas as pd

from aspiration.pages.notebook import captioned_figure, named, percent, show, table, text
from aspiration.plots import readings
from aspiration.plots.dimensions import groups
from aspiration.plots.names import name_of
from aspiration.plots.needs import graph_class

graphs_used = set()


def verdicts(rows, method):
    """At how many simulated points the side of neutral is clear, and the method has it right."""
    slopes = readings.by_method(rows, method)[["graph", "rule", "b", "slope_c"]]
    runs = readings.by_method(rows, "simulate").drop(columns="slope_c").merge(slopes)
    above, below = runs["low_c"] > 1 / runs["N"], runs["high_c"] < 1 / runs["N"]
    right = (above & (runs["slope_c"] > 0)) | (below & (runs["slope_c"] < 0))
    return {"points": len(runs), "resolved": (above | below).sum(), "right": right.sum()}


def thresholds(rows, by):
    """The b/c above which the exact slope is positive, where there is such a benefit."""
    found = {}
    for values, part in groups(rows, by):
        slopes = readings.by_method(part, "weak").sort_values("b")["slope_c"]
        rises = slopes.iloc[-1] > slopes.iloc[0]
        found[values[by]] = readings.first_order_threshold(part, "weak") if rises else np.nan
    return pd.Series(found)


# %% [markdown] experiment="finite_size"
# ## How large is large?
#
# On every regular graph, weak selection favours C in the donation game once the benefit passes
# the *threshold*
#
# $$\frac{b}{c} = \frac{3N - 5 - (N - 1)\,\Delta\alpha / c}{2N/k - 5}.$$
#
# At equal aspirations it tends to the paper's $3k/2$ as $N$ grows. But its denominator is 0 at
# $k = 2N/5$, and on denser graphs a larger benefit no longer helps.

# %% experiment="finite_size"
rows = table("finite_size")
rising = rows.query("favoured == 'above' & limit_critical_ratio > 0").sort_values(["k", "N"])
rising["excess"] = rising["critical_ratio"] / rising["limit_critical_ratio"] - 1
examples = rising[rising["k"].isin(rising["k"].value_counts().index[:4])]
examples = examples[examples["N"].isin(rising["N"].value_counts().index[:4])]
captioned_figure("finite_size")

# %% [markdown] experiment="finite_size"
# The table gives some exact thresholds beside the paper's.

# %% experiment="finite_size"
ratios = examples.pivot_table(["critical_ratio"], ["k", "limit_critical_ratio"], "N")
ratios.columns = [f"$N$ = {N}" for _, N in ratios.columns]
show(ratios.rename_axis(["$k$", "paper"]).reset_index() if len(ratios) else ratios)

# %% [markdown] experiment="finite_size"
# {% if rising | length and (rising["excess"] > 0).all() %}
# Wherever a threshold exists in this grid, it is higher than the paper's.
# {% endif %}
# {% set far = rising[rising["excess"].abs() > 0.1] %}
# {% if far | length %}
# The two can differ by more than 10% even when $N$ is {{ (far["N"] / far["k"]).max() }} times $k$.
# {% endif %}

# %% [markdown] experiment="both_sides"
# ## Does simulation bear that out?
#
# If $b/c$ lies between the paper's threshold and the exact one, the two predict different winners.
# Simulation can decide between them.

# %% experiment="both_sides"
rows = table("both_sides")
exact, paper = verdicts(rows, "weak"), verdicts(rows, "pair")
captioned_figure("both_sides")

# %% [markdown] experiment="both_sides"
# {% if exact.points %}
# The simulated $\rho_C$ is clearly above or below $1/N$ at {{ exact.resolved }} of
# {{ exact.points }} points. The exact slope predicts the right side at {{ exact.right }} of them.
# {% if paper.points == exact.points %}
# The paper's condition does so at {{ paper.right }}.
# {% endif %}
# {% endif %}

# %% [markdown] experiment="pair_error"
# ## Where does the pair approximation fail?
#
# The approximation neglects three things: that the population is finite, that a lattice has short
# loops, and that the probability of an update is not linear in $\delta$. Which of them causes the
# largest error?

# %% experiment="pair_error"
errors = readings.own_deviations(table("pair_error"), table("pair_deviation"))
errors = errors.assign(kind=errors["graph"].map(graph_class)).dropna(subset="relative_error")
ranges = errors.groupby(["delta", "kind"])["relative_error"].agg(["min", "median", "max"])
resolved = errors["relative_error"].abs() > 3 * errors["stderr_relative_error"].fillna(0)
captioned_figure("pair_error")

# %% [markdown] experiment="pair_error"
# The table sums up the relative errors in each panel.

# %% experiment="pair_error"
headings = {"delta": r"$\delta$", "kind": "graphs", "min": "least error", "max": "greatest"}
show(ranges.map(percent).reset_index().rename(columns=headings))

# %% [markdown] experiment="pair_error"
# The error exceeds three standard errors at {{ resolved.sum() }} of {{ resolved | length }} points.
# {% if resolved.any() and (errors["relative_error"][resolved] > 0).all() %}
# At each of those the approximation overrates cooperation.
# {% endif %}
#
# For one cooperator in the donation game, the leading error comes from the finite size alone. To
# first order in $\delta$, the approximation makes $N\rho_C$ too large by
#
# $$\frac{\delta}{4} \left[ \left(5 - \frac{2}{k}\right) b - 2c \right].$$
#
# This is the same with loops and without, and it does not shrink as $N$ grows. It only becomes
# small beside the effect of selection itself, which grows with $N$.

# %% [markdown] experiment="reach"
# ## How weak is weak?
#
# Under weak selection, the three tests $\rho_C > 1/N$, $\rho_D < 1/N$ and $\rho_C > \rho_D$ share
# one threshold in the donation game. Exact solves show how the three thresholds move apart as
# selection gets stronger.

# %% experiment="reach"
rows = table("reach")
slopes = readings.by_method(rows, "weak")[["graph", "b", "slope_c"]].drop_duplicates()
tests = readings.margins(rows).drop(columns="slope_c").merge(slopes)
tests = tests[tests["slope_c"].abs() > 1e-12]
names = {
    "c_invades": r"$\rho_C > 1/N$",
    "d_fails": r"$\rho_D < 1/N$",
    "c_beats_d": r"$\rho_C > \rho_D$",
}
is_wrong = tests[list(names)].mul(tests["slope_c"], axis=0) <= 0
wrong_share = is_wrong.groupby([tests["graph"], tests["delta"]], sort=False).mean()
failing = wrong_share.gt(0.1).mul(wrong_share.index.get_level_values("delta"), axis=0)
first_failure = failing.where(failing > 0).groupby("graph", sort=False).min()
best = tests[tests["delta"] == tests["delta"].max()].groupby("graph", sort=False).max(True)
lost = best.index[(best["c_beats_d"] < 0) & (best["slope_c"] > 0)]
captioned_figure("reach")

# %% [markdown] experiment="reach"
# For each test, the table gives the smallest $\delta$ tried at which weak selection predicts the
# wrong outcome for more than a tenth of the benefits tried. A dash means that this does not happen
# up to $\delta$ = {{ rows["delta"].max() }}.

# %% experiment="reach"
show(named(first_failure.rename(columns=names).reset_index()), digits=2)

# %% [markdown] experiment="reach"
# Over the whole grid, weak selection rightly predicts whether $\rho_C > \rho_D$ at
# {{ (1 - is_wrong["c_beats_d"].mean()) | percent }} of the points, and whether $\rho_C > 1/N$ at
# {{ (1 - is_wrong["c_invades"].mean()) | percent }}.
# {% if lost | length %}
# At the strongest selection, none of the benefits tried makes $\rho_C > \rho_D$ on
# {{ lost | list | map("the_graph") | listed }}, although some do under weak selection.
# {% endif %}

# %% [markdown] experiment="reversal"
# ## Can strong selection reverse the winner?
#
# Section 2 of the manuscript says that results for weak selection "stay a good approximation for
# other selection intensities". It names no range. Here we ask only that they name the right
# *winner*, the strategy with the larger fixation probability. Selection counts as strong here once
# $\delta$ times the payoffs, or times the aspirations, is no longer small.
#
# Under weak selection only the gap $\Delta\alpha$ between the two aspirations matters. At stronger
# selection their *level* matters too. Each panel therefore takes one game and one gap, and its
# curves raise both aspirations together.

# %% experiment="reversal"
rows = table("reversal")
found = readings.reversals(rows)
reversing = found.dropna(subset="reversal").sort_values("reversal")
largest = found[found["N"] == found["N"].max()]
captioned_figure("reversal")

# %% [markdown] experiment="reversal"
# {% if reversing | length %}
# {% set first = reversing.iloc[0] %}
# **In these games, the prediction holds while selection is moderate.** It is right for every
# $\delta$ tried below about {{ first["reversal"] | number(2) }}. The earliest reversal comes with
# $N$ = {{ first["N"] }}, when cooperators aspire to {{ first["level"] }}. A game that lies closer
# to its threshold can reverse sooner.
#
# **It can fail under strong selection.** The winner changes before $\delta$ reaches
# {{ rows["delta"].max() }} in {{ reversing | length }} of the {{ found | length }} settings. It
# changes from C to D in {{ (reversing["winner"] == "C").sum() }} of them, and from D to C in
# {{ (reversing["winner"] == "D").sum() }}.
# {% if found["N"].nunique() > 1 and largest["reversal"].notna().any() %}
# This is not only an effect of small populations: with $N$ = {{ found["N"].max() }}, the winner
# changes in {{ largest["reversal"].count() }} of {{ largest | length }} settings.
# {% endif %}
# {% else %}
# In these games the winner stays the same up to $\delta$ = {{ rows["delta"].max() }}.
# {% endif %}
#
# The level matters because it decides how often an individual is dissatisfied:
#
# - If aspirations are far above the payoffs, nearly everyone who is picked copies a neighbour. The
#   rule then acts like death-birth updating, under which the gap has no effect. Cooperators lose if
#   they relied on the gap. They may gain if they rely on a benefit, since death-birth needs only
#   $b/c > k$ in a large population.
# - If aspirations are low, most individuals are satisfied, and an individual's own payoff has more
#   effect on whether it changes. A defector at the edge of a cluster earns more than the cooperator
#   beside it, so it holds on for longer. This works against cooperation.
#
# None of this contradicts the paper's five conclusions, which are stated for weak selection.

# %% [markdown] experiment="spread"
# ## When does the spread of aspirations matter?
#
# The probability of keeping a strategy is the Fermi function, $1/(1 + e^{-x})$, of
# $x = \delta(\Pi - \alpha)$. Near $x = 0$ it is almost a straight line, since it has no term in
# $x^2$. Averaging a straight line over $\alpha$ leaves only the mean of $\alpha$. So the spread of
# an aspiration first appears in the term in $\delta^3$.

# %% experiment="spread"
effects = readings.spread_effects(table("spread"))
effects["size"] = effects["change"].abs()
visible = effects[effects["size"] > 1e-9].sort_values("delta")
powers = [
    np.polyfit(np.log(curve["delta"][:2]), np.log(curve["size"][:2]), 1)[0]
    for _, curve in groups(visible, "graph", "alpha_d")
    if len(curve) > 1
]
onset = effects.assign(delta=effects["delta"].where(effects["size"] > 0.01))
onset = onset.groupby(["alpha_d", "spread_alpha_d", "graph"], sort=False)["delta"].min().unstack()
captioned_figure("spread")

# %% [markdown] experiment="spread"
# {% if powers %}
# At the smallest $\delta$ at which it can be measured, the effect grows like $\delta$ to a power
# between
# {{ powers | min }} and {{ powers | max }}.
# {% endif %}
# The table gives the smallest $\delta$ tried at which the spread changes $\rho_C$ by more than
# one percent. A dash means that it never does.

# %% experiment="spread"
onset = onset.rename(columns=lambda graph: text(name_of("graph", graph)))
onset = onset.rename_axis(["distribution", "standard deviation"])
show(onset.sort_index(level=1).reset_index(), digits=2)

# %% [markdown] experiment="rules"
# ## How do the update rules compare?
#
# Death-birth is the paper's rule without the choice to keep one's strategy. There are three other
# classic rules:
#
# - *Imitation* is like death-birth, but the individual's own fitness competes with its neighbours'.
# - Under *birth-death*, an individual is chosen by fitness, and a random neighbour copies it.
# - Under *pairwise* comparison, an individual looks at one random neighbour. The more that
#   neighbour earns compared with itself, the more likely it is to copy.

# %% experiment="rules"
rows = table("rules")
critical, check = thresholds(rows, "rule").sort_values(), verdicts(rows, "weak")
helpless = critical.index[critical.isna()]
captioned_figure("rules")

# %% [markdown] experiment="rules"
# {% for rule, ratio in critical.dropna().items() %}
# - Under {{ rule }}, weak selection favours C once $b/c$ exceeds {{ ratio }}.
# {% endfor %}
# {% if helpless | length %}
# - Under {{ helpless | listed }}, a larger benefit does not help C.
# {% endif %}
#
# {% if critical.get("aspiration", 0) > critical.get("death-birth", np.inf) %}
# So here the choice to keep one's strategy makes cooperation harder than it is under death-birth.
# A defector at the edge of a cluster is well paid by its neighbours, and so tends to stay as it is.
# {% endif %}
# {% if check.points %}
# The simulated $\rho_C$ is clearly above or below $1/N$ at {{ check.resolved }} of
# {{ check.points }} points. The exact slope predicts the right side at {{ check.right }} of them.
# {% endif %}

# %% [markdown] experiment="network_drawings"
# ## Irregular networks
#
# Real populations are not regular, and some of their ties are stronger than others.

# %% experiment="network_drawings"
graphs_used.update(table("network_drawings")["graph"])
captioned_figure("network_drawings")

# %% [markdown] experiment="networks"
# ## How large a benefit do these networks need?

# %% experiment="networks"
rows = table("networks")
rows["needed"] = rows["critical_ratio"].where(rows["favoured"] == "above")
needed = rows.groupby(["graph", "mean_degree", "rule"], sort=False)["needed"].min().unstack()
own_rule = rows.query("rule == 'aspiration' & needed > 0 & mean_alpha_c == mean_alpha_d")
graphs_used.update(rows["graph"])
captioned_figure("networks")

# %% [markdown] experiment="networks"
# The table gives the $b/c$ above which C is favoured. A dash means that a larger benefit does not
# help.

# %% experiment="networks"
show(named(needed.rename_axis(["graph", "mean degree"]).reset_index()))

# %% [markdown] experiment="networks"
# {% if own_rule | length %}
# Under the paper's rule, putting the mean degree into $3k/2$ would give
# {{ (1.5 * own_rule["mean_degree"]) | listed }}, where the exact ratios are
# {{ own_rule["needed"] | listed }}.
# {% endif %}

# %% [markdown] experiment="network_crossings"
# ## Does simulation agree on these networks?

# %% experiment="network_crossings"
check = verdicts(table("network_crossings"), "weak")
graphs_used.update(table("network_crossings")["graph"])
captioned_figure("network_crossings")

# %% [markdown] experiment="network_crossings"
# {% if check.points %}
# The simulated $\rho_C$ is clearly above or below $1/N$ at {{ check.resolved }} of
# {{ check.points }} points. The exact slope predicts the right side at {{ check.right }} of them.
# {% endif %}

# %% [markdown]
# {% if graphs_used.intersection(["karate", "karate-weighted", "florentine"]) %}
# ## Sources of the networks
#
# Both ship with networkx. The karate club, with and without weights, is that of W. W.
# Zachary, "An information flow model for conflict and fission in small groups", *Journal of
# Anthropological Research* 33, 1977. The other network is J. F. Padgett's data on marriages
# among Florentine families, which networkx takes from R. L. Breiger and P. E. Pattison, "Cumulated
# social roles: the duality of persons and their algebras", *Social Networks* 8(3), 1986.
# {% endif %}
