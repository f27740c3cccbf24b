# %% [markdown]
# # Exact solves
#
# The paper keeps only the first order in $\delta$. What does the model do beyond it?
#
# On a complete graph, the number $i$ of cooperators is all that matters. The same is true on a
# cycle, where the descendants of one cooperator always form a single block. This number is a
# Markov chain: in each step it goes up by one with probability $T_i^+$, goes down by one with
# probability $T_i^-$, or stays as it is. Eq. (76) then gives
#
# $$\frac{1}{\rho_C} = 1 + \sum_{j=1}^{N-1} \prod_{i=1}^{j} \frac{T_i^-}{T_i^+}.$$
#
# On any other graph it matters where the cooperators are, and the exact method solves a linear
# system over all $2^N$ states. That limits it to small graphs.

# %%
import numpy as np

from aspiration.pages.notebook import captioned_figure, named, show, table
from aspiration.plots.labels import METHOD_NAMES
from aspiration.plots.readings import by_method

# %% [markdown] experiment="selection"
# ## Up to which strength of selection is the first order accurate?

# %% experiment="selection"
rows = table("selection")
strongest = rows[rows["delta"] == rows["delta"].max()]
values = strongest.assign(scaled=strongest["N"] * strongest["rho_c"])
values = values.pivot(index="graph", columns="method", values="scaled")
values = values.reindex(strongest["graph"].unique()).filter(METHOD_NAMES)
truth = values.filter(["exact", "simulate"]).assign(none=np.nan).bfill(axis=1).iloc[:, 0]
errors = (values.get("weak", np.nan) / truth.where(truth > 0) - 1).abs().dropna().sort_values()
captioned_figure("selection")

# %% [markdown] experiment="selection"
# At the strongest selection shown, $\delta$ = {{ rows["delta"].max() }}, the methods give these
# values of $N\rho_C$:

# %% experiment="selection"
show(named(values.rename(columns=METHOD_NAMES).reset_index()), digits=4)

# %% [markdown] experiment="selection"
# {% if errors | length > 1 %}
# There the first-order line is off by {{ errors.iloc[0] | percent }} on
# {{ errors.index[0] | the_graph }} and by {{ errors.iloc[-1] | percent }} on
# {{ errors.index[-1] | the_graph }}.
# {% endif %}
# {% if "weak" in values and values["weak"].isna().any() %}
# A dash in its column means that the line has left the range of a probability.
# {% endif %}
# An invasion has to pass through all $N$ sizes, and the effect of selection adds up along the way.
# A small $\delta$ is therefore not enough: the product of $N$, $\delta$ and the payoffs must be
# small.

# %% [markdown] experiment="sizes"
# ## What happens in a large population?
#
# The sum above is computed with logarithms, so it stays accurate for a large $N$ and a tiny $\rho$.

# %% experiment="sizes"
rows = by_method(table("sizes"), "exact")
largest = rows[rows["N"] == rows["N"].max()]
captioned_figure("sizes")

# %% [markdown] experiment="sizes"
# {% for row in largest.itertuples() %}
# - On {{ row.graph | the_graph }}, $\rho_C$ = {{ row.log10_rho_c | power_of_ten }} and
#   $\rho_D$ = {{ row.log10_rho_d | power_of_ten }}.
# {% endfor %}
#
# At a fixed $\delta > 0$, suppose that one strategy is more likely to gain a node than to lose one,
# however common it is. Then its fixation probability does not tend to 0 as $N$ grows, while that of
# its rival falls exponentially. A first-order formula can show neither of these effects.

# %% [markdown] experiment="times"
# ## How long does it take?
#
# The same chain gives mean times, counted in steps. A step in which nobody changes counts too.
# The *absorption time* is the length of a run, whichever strategy wins. The *fixation time* is the
# length of those runs that C wins.

# %% experiment="times"
rows = by_method(table("times"), "exact").sort_values("delta", kind="stable")
ends = rows.groupby("graph", sort=False)["fixation_time_c"].agg(["first", "last"])
excess = rows["fixation_time_c"] / rows["absorption_time_c"]
captioned_figure("times")

# %% [markdown] experiment="times"
# The table gives the mean fixation time at the smallest and the largest $\delta$.

# %% experiment="times"
headings = {"first": "at the weakest selection", "last": "at the strongest"}
show(named(ends.rename(columns=headings).reset_index()))

# %% [markdown] experiment="times"
# A successful invasion lasts {{ excess.min() }} to {{ excess.max() }} times as long as the mean
# run.
# {% if excess.min() > 1 %}
# Failures are quick, which is what makes simulating many runs affordable.
# {% endif %}
