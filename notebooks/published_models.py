# %%
import ast
import math
import re
import textwrap

import numpy as np
import pandas as pd
from scipy.stats import chi2

from aspiration.pages.notebook import captioned_figure, figure, say, show, table
from aspiration.plots import outside
from aspiration.study.folder.template import project_file

CONFIG = project_file("config/variants/published-models.yaml").read_text(encoding="utf-8")
FUNCTIONS = project_file("config/variants/published_models.py").read_text(encoding="utf-8")
TITLES = {
    "kroumi_fixation": "The paper's rule, on the author's graph",
    "kroumi_habituation": "Aspirations that adapt",
    "nowak_may": "Nowak and May",
    "lattice_goods": "Public goods on a lattice",
    "hauert_doebeli": "Hauert and Doebeli",
    "santos_pacheco": "Santos and Pacheco",
}


def show_recipe(experiment):
    """The experiment's lines in the config, and the functions that they name."""
    lines = re.search(rf"^  {experiment}:\n(    .*\n)+", CONFIG, re.MULTILINE)[0]
    lines = re.sub(r"    (title|figure): .*\n", "", lines)
    say(f"```yaml\n{textwrap.dedent(lines)}```")
    named = re.findall(r"\.py:(\w+)", lines)
    defined = [node for node in ast.parse(FUNCTIONS).body if getattr(node, "name", "") in named]
    if defined:
        code = "\n\n\n".join(ast.get_source_segment(FUNCTIONS, node) for node in defined)
        say(f"```python\n{code}\n```")


def with_errors(rows, column):
    """Ours and the outside value get the same decimals: two digits of the larger error."""
    larger = rows[["stderr_ours", "stderr_outside"]].max(axis="columns")
    decimals = [1 - math.floor(math.log10(error)) for error in larger]
    cells = zip(rows[column], rows[f"stderr_{column}"], decimals, strict=True)
    return [f"{value:.{places}f} ± {error:.{places}f}" for value, error, places in cells]


def show_beside(rows, columns, source="separate simulator"):
    shown = rows[list(columns)].rename(columns=columns)
    shown["this program"] = with_errors(rows, "ours")
    shown[source] = with_errors(rows, "outside")
    show(shown.assign(**{"$z$": rows["z"].round(1)}))


compared = {name: outside.compare(table(name)) for name in TITLES}
fixation = compared["kroumi_fixation"]
is_his_graph = fixation["graph"].str.startswith("capped-ladder")
compared["kroumi_fixation"] = fixation[is_his_graph]
scores = pd.concat(compared.values(), ignore_index=True)
scores["agrees"] = outside.agrees(scores)

# %% [markdown]
# # Published models
#
# Does this program give the values that others get? This page rebuilds six models from a few
# lines of config each, and sets our values beside ones that were obtained without this program.
#
# The outside values of the first two models are D. Kroumi's own. Those of the other four come from
# a separate simulator, which was written to check this program and shares no code with it.
# **They are not the values of the papers** that the models are named after.
#
# Each ± is a standard error. For the separate simulator we have one rounded error for each model.
# The score $z$ is our value less the outside one, divided by the standard error of that difference.
# Two values *agree* if $z$ is within a limit from Student's distribution. The probability that two
# correct programs cross it anywhere below is at most about {{ outside.FALSE_ALARM_RATE }}.
#
# {% if scores["agrees"].all() %}
# **All {{ scores | length }} values agree.**
# {% if compared["nowak_may"]["z"].abs().max() > 3 %}
# That of Nowak and May's lattice does so narrowly, and its section looks into it.
# {% endif %}
# {% else %}
# **Of {{ scores | length }} values, only {{ scores["agrees"].sum() }} agree.**
# {% endif %}

# %%
summary = scores.assign(size=scores["z"].abs()).groupby("experiment", sort=False)
summary = summary.agg(values=("z", "size"), agree=("agrees", "sum"), largest=("size", "max"))
summary = summary.round(1).rename(index=TITLES).rename_axis("model").reset_index()
show(summary.rename(columns={"largest": "largest size of $z$"}))

# %% [markdown]
# Each section shows its lines of `config/variants/published-models.yaml`, and any functions from
# `published_models.py` beside it. Copy them under `experiments` to start a study of your own.
#
# ## The paper's rule
#
# Kroumi's repository
# [simulatio_random_graph](https://github.com/kroumidhaker/simulatio_random_graph) (MIT licence)
# holds a simulator of the rule, and the fixation probabilities that it gave. The repository does
# not name the paper. It is the only outside evidence that we have on the paper's own model.
#
# His files are headed as random regular graphs, but his code builds one fixed cubic graph. It is
# a ladder of $N - 2$ nodes. A further node at each end is joined to both nodes of the end rung,
# and those two nodes are joined to each other. We call it `capped-ladder`, and set his values
# beside ours on that graph and on a random cubic one.

# %%
show_recipe("kroumi_fixation")
captioned_figure("kroumi_fixation")

# %%
fixation["excess"] = fixation["outside"] / fixation["ours"] - 1
fixation["family"] = is_his_graph.map({True: "capped ladder", False: "random cubic"})
fits = fixation.assign(square=fixation["z"] ** 2).groupby(["N", "family"])
fits = fits.agg(values=("z", "size"), chi_square=("square", "sum"))
fits["p"] = chi2.sf(fits["chi_square"], fits["values"])
headings = {"N": "$N$", "family": "our graph", "chi_square": r"$\chi^2$", "p": "$p$"}
show(fits.reset_index().rename(columns=headings))
N = fixation["N"].max()
fitting = fits.loc[N, "p"] > outside.FALSE_ALARM_RATE
excess = fixation.loc[~is_his_graph & (fixation["N"] == N), "excess"]

# %% [markdown]
# Here $\chi^2$ is the sum of $z^2$, and $p$ is the probability of so large a sum if both sets of
# values come from one model.
# {% if fitting["capped ladder"] and not fitting["random cubic"] %}
# **His values fit the graph that his code builds, and not a random cubic graph.** At
# $N$ = {{ N }} they lie {{ excess.min() | percent }} to {{ excess.max() | percent }} above ours on
# the random graph. Both graphs have degree three, so the degree alone does not fix $\rho_C$.
# {% endif %}
#
# ## Aspirations that adapt
#
# Kroumi's repository
# [adaptive-aspiration-dynamics](https://github.com/kroumidhaker/adaptive-aspiration-dynamics)
# accompanies his manuscript "Stationary Analysis of Adaptive Aspiration Dynamics in
# Graph-Structured Games". We have read its README and part of its data, and not the manuscript.
# A dissatisfied node switches strategy without copying anyone, and its aspiration then moves part
# of the way to its payoff. That part is the rate of *habituation*. To first order in $\delta$,
# the README gives the mean and the variance of the share $x$ of C in the long run as
#
# $$E[x] = \frac{1}{2} + \frac{\delta}{16} (R + S - T - P), \qquad
# N \, \mathrm{Var}(x) = \frac{1}{4} + \frac{\delta}{32} (R - S - T + P).$$
#
# We run two of his games, the donation game and the stag hunt.

# %%
show_recipe("kroumi_habituation")
figure("kroumi_habituation")


# %%
def in_words(rows):
    games = rows["R"].map({1: "donation", 3: "stag hunt"})
    quantities = rows["quantity"].map({"abundance_c": "mean", "variance": "variance"})
    return rows.assign(game=games, quantity=quantities).sort_values("quantity", kind="stable")


rows = table("kroumi_habituation")
model, weakest = outside.model_of(rows), rows[rows["delta"] == rows["delta"].min()]
formula_scores = pd.concat(
    (weakest[quantity] - model.first_order(weakest, quantity)).abs()
    / weakest[outside.STDERR_OF[quantity]]
    for quantity in model.quantities
)
strongest = rows[rows["delta"] == rows["delta"].max()].query("R == 1").sort_values("habituation")

# %% [markdown]
# The formulas are the tangents at $\delta = 0$, and hold no rate of habituation. At
# $\delta$ = {{ rows["delta"].min() }}, our {{ formula_scores | length }} means and variances lie
# within {{ formula_scores.max() | number(2) }} standard errors of them, although the formulas omit
# the terms of higher order. Under strong selection the rate matters. In the donation game at
# $\delta$ = {{ rows["delta"].max() }}, the rates {{ strongest["habituation"] | listed }} give the
# means {{ strongest["abundance_c"] | listed }}.
#
# Each of his values below is the mean of the eight runs in his `data/learning_rate.csv`.

# %%
columns = {"quantity": "quantity", "game": "game", "habituation": "rate", "delta": r"$\delta$"}
show_beside(in_words(compared["kroumi_habituation"]), columns, "Kroumi")

# %% [markdown]
# ## Nowak and May's lattice
#
# Each cell of a lattice plays its eight neighbours and itself. Then all cells at once take the
# strategy of the best paid around them. Nothing but the start is random, yet C and D can persist
# in patterns that never settle. The model is that of M. A. Nowak and R. M. May, "Evolutionary games
# and spatial chaos", *Nature* 359, 826 (1992), doi:10.1038/359826a0. We have read only the
# opening of its abstract.

# %%
show_recipe("nowak_may")
figure("nowak_may_picture")
figure("nowak_may")
show_beside(compared["nowak_may"], {"temptation": "temptation"})


# %%
def over_block(cells, combine):
    """Combine each cell with the eight around it."""
    for axis in (0, 1):
        cells = combine(combine(cells, np.roll(cells, 1, axis)), np.roll(cells, -1, axis))
    return cells


def plain_run(point, random):
    """The mean share of C over the window, by arrays alone."""
    side, shares = math.isqrt(point["N"]), []
    is_c = random.permutation(point["N"]).reshape(side, side) < point["mutants"]
    for _ in range(int(point["sweeps"])):
        partners = over_block(is_c.astype(np.int8), np.add)
        best_c, best_d = (over_block(partners * kind, np.maximum) for kind in (is_c, ~is_c))
        is_c = best_c > point["temptation"] * best_d
        shares.append(is_c.mean())
    return np.mean(shares[-round(point["window"] * len(shares)) :])


point, random = compared["nowak_may"].iloc[0], np.random.default_rng(0)
plain = pd.Series([plain_run(point, random) for _ in range(4 * point["runs"])])
plain_z = {
    side: abs(plain.mean() - point[side]) / math.hypot(plain.sem(), point[f"stderr_{side}"])
    for side in ("ours", "outside")
}

# %% [markdown]
# {% if point["z"] | abs > 3 and scores["agrees"].all() %}
# This score is within the limit, but it is too large to pass over.
# {% endif %}
# As a third route, this page runs the lattice in a few lines of numpy that use nothing of the
# program. Their {{ plain | length }} runs give {{ plain.mean() | number(5) }}, which is
# {{ plain_z["ours"] | number(2) }} standard errors from our value and
# {{ plain_z["outside"] | number(2) }} from the separate simulator's.
# {% if plain_z["outside"] > 3 > plain_z["ours"] %}
# So the difference stands, and the third route sides with this program. The difference is
# {{ (point["ours"] - point["outside"]) | abs | number(1) }}, and single runs scatter by
# {{ plain.std() | number(1) }}.
# The outside error may
# rest on a few runs and be too small, but we do not have those runs to confirm it.
# {% endif %}
#
# ## Public goods on a lattice
#
# Each node hosts a group of itself and its four neighbours. A cooperator pays $c$ into every group
# that it belongs to, and each pot is multiplied by the *synergy* and shared equally. A node copies
# a random neighbour with a probability that grows with that neighbour's lead. The game and the
# rule are built in, so this model needs no Python. We follow no one paper here.

# %%
show_recipe("lattice_goods")
figure("lattice_goods")
show_beside(compared["lattice_goods"], {"synergy": "synergy"})
extinct = compared["lattice_goods"].query("ours == 0")

# %% [markdown]
# {% if extinct | length %}
# At synergy {{ extinct["synergy"] | listed }}, C died out in every one of our runs. The error given
# there is wide because it allows for a rare run in which C would survive.
# {% endif %}
#
# ## Hauert and Doebeli's snowdrift game
#
# In a large well-mixed population, a snowdrift game with the cost-to-benefit ratio $r$ settles at
# the share $1 - r$ of cooperators. C. Hauert and M. Doebeli, *Nature* 428, 643 (2004), found that a
# lattice tends to lower that share. We have read the opening of the
# [tutorial](https://evoludo.org/archive/virtuallabs/Snowdrift/index.html) that accompanies their
# article, and not the article.

# %%
show_recipe("hauert_doebeli")
figure("hauert_doebeli")
show_beside(compared["hauert_doebeli"], {"r": "$r$"})
rows = table("hauert_doebeli")
lowered = rows.loc[rows["mean_share_c"] + 2 * rows["stderr_mean_share"] < 1 - rows["r"], "r"]

# %% [markdown]
# {% if lowered | length %}
# Our share lies more than two standard errors below $1 - r$ at $r$ = {{ lowered | listed }}.
# {% endif %}
#
# ## Santos and Pacheco's scale-free networks
#
# On a network grown by preferential attachment, with summed payoffs, cooperation survives a large
# temptation. The model is that of F. C. Santos and J. M. Pacheco, "Scale-free networks provide a
# unifying framework for the emergence of cooperation", *Physical Review Letters* 95, 098104 (2005),
# doi:10.1103/PhysRevLett.95.098104. We have read only its abstract. Runs differ widely here, so
# this is the least precise comparison on the page.

# %%
show_recipe("santos_pacheco")
figure("santos_pacheco")
show_beside(compared["santos_pacheco"], {"temptation": "temptation"})
