# %% [markdown]
# # The long run
#
# In the paper one strategy takes over for good. With mutation, a lost strategy always comes back.
# We then ask for the *abundance* of C, which is its mean share of the population in the long run.
# Selection favours C if its abundance exceeds 1/2.
#
# The *mutation rate* $U$ is the probability that the individual who is picked ignores the rule, and
# takes C or D at random.
#
# The paper's rule, `aspiration`, combines two older rules, which we call its parents:
#
# | rule | when does an individual change? | to what? |
# |:--|:--|:--|
# | `death-birth` | whenever it is drawn | a neighbour's strategy, chosen by fitness |
# | `pure-aspiration` | when it is dissatisfied | the other strategy |
# | `aspiration` | when it is dissatisfied | a neighbour's strategy, chosen by fitness |

# %%
import numpy as np
import pandas as pd

from aspiration.pages.notebook import captioned_figure, named, show, table
from aspiration.plots import quantities, readings
from aspiration.plots.dimensions import groups, varying_axes
from aspiration.plots.labels import settings

# %% [markdown] experiment="mutation"
# ## Does the conclusion survive mutation?
#
# By Conclusion 5, either of two things is enough to favour cooperation on a large regular graph.
# One is a gap $\Delta\alpha > 3c$ between the aspirations of D and C. The other is a benefit with
# $b/c > 3k/2$. We compute both thresholds at each mutation rate, from the exact slope of the
# abundance at $\delta = 0$.

# %% experiment="mutation"
found = readings.abundance_thresholds(table("mutation")).sort_values("mutation", kind="stable")
lowest, highest = found["mutation"].min(), found["mutation"].max()
rare, frequent = (
    found[found["mutation"] == rate].set_index(["graph", "rule"]) for rate in (lowest, highest)
)
own = found[found["rule"] == "aspiration"]
pure = found[found["rule"] == "pure-aspiration"]
ratios = found.pivot(index=["graph", "mutation"], columns="rule", values="critical_ratio")
ratios = ratios.reindex(columns=["aspiration", "death-birth"]).dropna(subset="death-birth")
lost = own.groupby("graph", sort=False)["critical_ratio"].agg(
    lambda ratio: pd.notna(ratio.iloc[0]) and not ratio.iloc[-1] < 2 * ratio.iloc[0]
)
captioned_figure("mutation")

# %% [markdown] experiment="mutation"
# The table gives both thresholds at the lowest and the highest mutation rate. A dash means that no
# gap, or no benefit, is enough.

# %% experiment="mutation"
ends = {
    f"{name}, $U$ = {rate:g}": rows[column]
    for name, column in ((r"$\Delta\alpha/c$", "critical_gap"), ("$b/c$", "critical_ratio"))
    for rate, rows in ((lowest, rare), (highest, frequent))
}
show(named(pd.DataFrame(ends).reset_index()))

# %% [markdown] experiment="mutation"
# {% if own | length and own["critical_gap"].notna().all() %}
# - **The gap survives.** Under the paper's rule the critical gap stays between
#   {{ own["critical_gap"].min() }} $c$ and {{ own["critical_gap"].max() }} $c$, on every graph and
#   at every rate tried.
# {% endif %}
# {% if lost.any() %}
# - **The benefit wears out.** It helps only through clusters of cooperators, and mutation breaks
#   those up. On {{ lost.index[lost] | list | map("the_graph") | listed }}, the benefit that the
#   paper's rule needs more than doubles between the lowest and the highest rate, or no benefit is
#   enough any more.
# {% endif %}
# {% if "aspiration" in own["rule"].values and ratios | length
#    and not (ratios["aspiration"] <= ratios["death-birth"]).any() %}
# - **Death-birth needs less benefit** than the paper's rule, wherever a benefit helps. It has no
#   aspirations, so a gap does nothing for it.
# {% endif %}
# {% if pure | length and pure["critical_gap"].notna().all()
#    and pure["critical_ratio"].isna().all() %}
# - **Under pure aspiration only the gap helps.** No benefit is enough, but a gap above
#   {{ pure["critical_gap"].max() }} $c$ is.
# {% endif %}

# %% [markdown] experiment="sigma"
# ## Does the graph matter?
#
# At equal aspirations, weak selection favours C in any game with $\sigma R + S > T + \sigma P$. The
# *structure coefficient* $\sigma$ sums up the effect of the graph and the rule. A value above 1
# gives more weight to the payoffs between equal strategies, which helps cooperators if $R > P$.

# %% experiment="sigma"
rows = table("sigma")
ranges = rows.groupby("rule", sort=False)["sigma"].agg(["min", "max"])
is_one = (ranges - 1).abs().max(axis=1) < 1e-9
captioned_figure("sigma")

# %% [markdown] experiment="sigma"
# {% for rule, row in ranges.iterrows() %}
# {% if is_one[rule] %}
# - Under {{ rule }}, $\sigma$ is 1 on all {{ rows["graph"].nunique() }} graphs, to nine digits.
# {% else %}
# - Under {{ rule }}, $\sigma$ runs from {{ row["min"] }} to {{ row["max"] }}.
# {% endif %}
# {% endfor %}
#
# {% if is_one.get("pure-aspiration") %}
# Under pure aspiration nobody is copied, so without selection neighbours are no more alike than
# strangers. Where a graph helps under the paper's rule, it is because neighbours are copied, which
# the rule takes from its other parent, death-birth.
# {% endif %}

# %% [markdown] experiment="abundance"
# ## What happens under stronger selection?
#
# The thresholds above come from slopes at $\delta = 0$. On a small graph the abundance can also be
# computed exactly at any $\delta$, and simulation checks the result.

# %% experiment="abundance"
rows = table("abundance")
strongest = rows[rows["delta"] == rows["delta"].max()]
exact = readings.by_method(strongest, "exact").set_index("rule")["abundance_c"]
values = rows.pivot_table("abundance_c", ["rule", "delta"], "method").reindex(
    columns=["exact", "weak"]
)
is_misled = ((values["exact"] - 0.5) * (values["weak"] - 0.5) < -1e-9).groupby("rule").any()
captioned_figure("abundance")

# %% [markdown] experiment="abundance"
# {% if exact | length %}
# At $\delta$ = {{ rows["delta"].max() }} the exact abundance is {{ exact | listed }}, under
# {{ exact.index | listed }}.
# {% endif %}
# {% if is_misled.any() %}
# Under {{ is_misled.index[is_misled] | listed }}, stronger selection reverses the outcome: the
# strategy that weak selection favours ends up as the minority. So a threshold that was found for
# weak selection should not be relied on when selection is strong.
# {% endif %}

# %% [markdown] experiment="plane"
# ## Which games does each rule win?
#
# With $R$ and $P$ fixed, each point of the $S$-$T$ plane is one game. Each is simulated here from a
# random start.

# %% experiment="plane"
rows = readings.final_rows(table("plane"))
is_tempting, is_risky = np.sign(rows["T"] - rows["R"]), np.sign(rows["P"] - rows["S"])
games = {
    "harmony": (-1, -1),
    "snowdrift": (1, -1),
    "stag hunt": (-1, 1),
    "prisoner's dilemma": (1, 1),
}
sides = quantities.sides_of_neutral(rows, "share_c", len(rows))
shares = pd.DataFrame(
    {
        name: rows[(is_tempting == tempting) & (is_risky == risky)]
        .groupby("rule", sort=False)["share_c"]
        .mean()
        for name, (tempting, risky) in games.items()
    }
)
rises = sides.eq(1).groupby(rows["rule"], sort=False).mean()
captioned_figure("plane")

# %% [markdown] experiment="plane"
# The mean share of C after {{ (rows["steps"] / rows["N"]).max() }} updates per node, for the games
# in each quarter of the plane, is:

# %% experiment="plane"
show(named(shares.dropna(axis=1, how="all").rename_axis("rule").reset_index()), digits=2)

# %% [markdown] experiment="plane"
# {% if (rows["runs"] > 1).all() %}
# The share of C clearly rises in {{ rises.tolist() | map("percent") | listed }} of the games, under
# {{ rises.index | listed }}.
# {% endif %}
# All games of a panel are simulated with the same random numbers, which makes the map smooth. It
# also means that neighbouring cells have similar errors, so their agreement is no extra evidence.

# %% [markdown] experiment="clusters"
# ## Do cooperators form clusters?
#
# The paper's discussion says that they do, and that this is how a graph helps them. We measure
# it by the *assortment*: the share of C among the neighbours of a cooperator, minus that among the
# neighbours of a defector. It is about 0 if the strategies are mixed at random, and near 1 if they
# live apart.

# %% experiment="clusters"
rows, varying = varying_axes(table("clusters"))
last = []
for values, run in groups(rows, *varying):
    is_c = readings.cooperators_in(run["state"].iloc[-1])
    last.append(
        {
            "run": settings(values) or run["rule"].iloc[0],
            "share of C": is_c.mean(),
            "assortment": readings.assortment(run, is_c),
        }
    )
last = pd.DataFrame(last)
assortment = last.set_index("run")["assortment"]
captioned_figure("clusters")

# %% [markdown] experiment="clusters"
# The table describes the last picture of each run.

# %% experiment="clusters"
show(last.round(2), digits=2)

# %% [markdown] experiment="clusters"
# {% if (assortment > 0.2).any() %}
# Under {{ assortment.index[assortment > 0.2] | listed }} the assortment exceeds 0.2: clusters have
# formed.
# {% endif %}
# {% if (assortment.abs() < 0.05).any() %}
# Under {{ assortment.index[assortment.abs() < 0.05] | listed }} it stays within 0.05 of a random
# mixture.
# {% endif %}
