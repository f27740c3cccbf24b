# %% [markdown]
# # Validation
#
# The simulator and the exact solver reach their answers by separate routes. Do they agree?
#
# Every simulated value of this study that has an exact counterpart gets a *z-score*: its difference
# from the exact value, divided by its standard error. A correct simulator gives scores that follow
# the standard normal distribution, so nearly all of them lie between -3 and 3. If a single score
# is past the limit given below, the study stops with an error.
#
# An estimate that rests on few fixations, or on few repeats, is not normally distributed. For it we
# compute how unlikely its error is, from the binomial or Student's distribution, and report the
# z-score that is just as unlikely.
#
# On large cycles and complete graphs the two methods share their transition rates, so a wrong rate
# would fool both. Where it is affordable, those graphs are therefore also simulated node by node,
# which does not use those rates.

# %% [markdown] experiment="small_graphs"
# Both routes are ours. The only outside evidence on the paper's own model is the author's
# simulations. [Published models](published-models/published_models.ipynb), the page of the variant
# `published-models.yaml`, sets them beside our values.

# %%
from aspiration.pages.notebook import captioned_figure, show, table
from aspiration.plots.quantities import neutral_value
from aspiration.plots.readings import by_method, independent_scores, scored

comparisons = table("validation")
scores, independent = scored(comparisons), independent_scores(comparisons)
size = scores["z"].abs()
rhos = scores[scores["quantity"].astype(str).str.startswith("rho")]
effect = (rhos["exact"] - neutral_value(rhos, "rho_c")).abs()
resolved = effect > rhos["z_limit"] * rhos["stderr"]

# %% [markdown]
# ## Every comparison at once

# %%
captioned_figure("validation")

# %% [markdown]
# {% if scores | length %}
# Of {{ scores | length }} comparisons, {{ scores["passed"].sum() }} pass. The largest score has the
# size {{ size.max() }}, against a limit of {{ scores["z_limit"].iloc[0] }}. The limit allows for
# the number of comparisons, by Bonferroni's correction. The probability that a correct simulator
# crosses it anywhere in the study is at most about {{ scores["false_alarm_rate"].iloc[0] }},
# however the scores are correlated.
#
# {% if independent | length > 1 %}
# Values from the same runs are correlated, and so are games that share their random numbers. Taking
# one score from each stream of random numbers leaves {{ independent | length }} independent ones.
# They have the mean {{ independent.mean() | number(2) }} and the standard deviation
# {{ independent.std() }}. If the standard errors are right, these are close to 0 and 1.
# {% endif %}
#
# A check is only useful if it can fail. In {{ resolved.sum() }} of the {{ rhos | length }}
# comparisons of a probability, the exact value lies further from neutral than the limit allows, so
# a simulator that ignored selection would be caught there.
# {% endif %}
#
# {% if comparisons | length > scores | length %}
# The simulator withheld {{ comparisons | length - scores | length }} more estimates, since its runs
# were not enough for a reliable error bar. These have no score, and the table's notes give each
# reason.
# {% endif %}

# %%
if len(scores):
    summary = scores.assign(size=size).groupby("experiment", sort=False)
    summary = summary.agg(
        a=("z", "size"), b=("graph", "nunique"), c=("rule", "nunique"), d=("size", "max")
    )
    summary.columns = ["comparisons", "graphs", "rules", "largest score"]
    show(summary.reset_index())

# %% [markdown] experiment="small_graphs"
# ## Small graphs

# %% experiment="small_graphs"
rows = table("small_graphs")
captioned_figure("small_graphs")

# %% [markdown] experiment="small_graphs"
# These points cover {{ rows["graph"].unique() | list | map("the_graph") | listed }}, under the
# rule{{ "s" if rows["rule"].nunique() > 1 }} {{ rows["rule"].unique() | listed }}. At each, both
# fixation probabilities are compared, and so are the mean times wherever the simulator gives them.

# %% [markdown] experiment="rare"
# ## Rare fixation
#
# If fixation is very rare, it may not happen in any of the runs that we can afford. The simulator
# then uses *splitting*. It divides the way to fixation into stages, and starts each stage from
# copies of the runs that completed the one before. The product of the stages' rates of success
# estimates the fixation probability.

# %% experiment="rare"
rows = table("rare")
pairs = by_method(rows, "simulate").merge(
    by_method(rows, "exact"), on=["graph", "delta"], suffixes=("", "_exact")
)
rarest = pairs.loc[pairs["log10_rho_c_exact"].idxmin()]
is_withheld = pairs["rho_c"].isna()[rarest.name]
captioned_figure("rare")

# %% [markdown] experiment="rare"
# The rarest case is {{ rarest["graph"] | the_graph }} at $\delta$ = {{ rarest["delta"] }}, where
# $\rho_C$ is {{ rarest["log10_rho_c_exact"] | power_of_ten }}.
# {% if rarest["fixations_c"] == 0 and rarest["high_c"] > 0 %}
# No run of the simulation ended in fixation, which puts it below {{ rarest["high_c"] }} with 95%
# confidence.
# {% elif is_withheld %}
# Simulation withholds its estimate there. {{ rarest["notes"] }}
# {% else %}
# Simulation gives
# {{ rarest["log10_rho_c"] | power_of_ten }}, with a 95% interval from {{ rarest["low_c"] }} to
# {{ rarest["high_c"] }}.
# {% endif %}
