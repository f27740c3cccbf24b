# %%
from urllib.parse import quote

from aspiration.pages.notebook import Markdown, captioned_figure, figure, say, table, text
from aspiration.plots import readings

# %% tags=["parameters"]
STUDY = "paper"
HEADING = ""  # the study's title
FINDINGS = ["phases"]  # the paper's experiments that this page reports on
EXPERIMENTS = []  # those that no page of the paper discusses, each with its page and its title
PAGES = [("model", "The model", "")]
LESSONS = []

# %% [markdown]
# # {{ HEADING or ("Aspiration and cooperation on graphs" if FINDINGS else STUDY) }}
#
# {% if FINDINGS %}
# Individuals on a graph play a game with their neighbours. One whose payoff falls short of its
# aspiration is more likely to copy a successful neighbour. Can a single cooperator take over?
# This report rebuilds, checks and extends the answer of D. Kroumi, "Aspiration can promote
# cooperation in well-mixed populations as in regular graphs", *Dynamic Games and Applications*
# 11(2), 2021, doi:10.1007/s13235-020-00368-7. Numbers of equations are those of his manuscript.
# {% endif %}

# %% [markdown] experiment="phases"
# ## Main findings
#
# **The paper's main result stands.** Let a cooperator pay $c$ so that its partner gains $b$, and
# let defectors aspire to $\Delta\alpha$ more than cooperators do. In a large population in which
# everyone has $k$ neighbours, weak selection favours cooperation when
# $\Delta\alpha + 2b/k > 3c$. So a large enough gap works on any such graph, with no benefit at all.

# %% experiment="phases"
captioned_figure("phases")

# %% [markdown] experiment="mixing"
# **Two of its five conclusions are narrower than stated.** Conclusions 3, 4 and 5 hold on every
# large regular graph. Conclusions 1 and 2 need a graph that mixes well and has few short loops,
# unless the game is additive, as the donation game is. [The conclusions](conclusions.ipynb).

# %% experiment="claims"
equations = table("claims").dropna(subset="equation")
wrong = equations[equations["fault"] == "substance"]
slips = wrong["finding"].nunique()

# %% [markdown] experiment="claims"
# **Of its {{ equations | length }} equations, {{ wrong | length }} have a wrong term.** They come
# from {{ slips }} slips. [The errata](errata.ipynb).

# %% experiment="finite_size"
rows = table("finite_size")
rows["excess"] = readings.needed_ratio(rows) / rows["limit_critical_ratio"]
finite = rows.query("limit_critical_ratio > 0 & excess > 1.1 & N == 100 & k <= 10").nlargest(1, "k")

# %% [markdown] experiment="finite_size"
# {% for row in finite.itertuples() %}
# **A finite population asks more of a benefit.** With $N$ = {{ row.N }} and $k$ = {{ row.k }},
# $b/c$ must exceed {{ row.critical_ratio }}, where the paper's limit is
# {{ row.limit_critical_ratio }}. [Beyond the paper](beyond.ipynb).
# {% endfor %}

# %% experiment="scale_free"
rows = table("scale_free")
gaps = readings.threshold_lines(rows).query("aspirations == ''").set_index("aggregation")["gap"]

# %% [markdown] experiment="scale_free"
# {% if gaps.count() == 2 %}
# **The gap that is needed depends on how payoffs are counted.** On the network
# {{ rows["graph"].iloc[0] }} it is {{ gaps["average"] }} $c$ if they are averaged, as in the paper,
# and {{ gaps["sum"] }} $c$ if they are summed. [Other modelling choices](choices.ipynb).
# {% endif %}

# %% experiment="mutation"
own = readings.abundance_thresholds(table("mutation")).query("rule == 'aspiration'")

# %% [markdown] experiment="mutation"
# {% if own | length and own["critical_gap"].notna().all() %}
# **Aspiration keeps its power under mutation.** At mutation rates from {{ own["mutation"].min() }}
# to {{ own["mutation"].max() }}, a gap above {{ own["critical_gap"].max() }} $c$ lets weak
# selection make cooperators the majority on every graph tried, with no benefit.
# [The long run](long_run.ipynb).
# {% endif %}

# %% [markdown] experiment="claims"
# **The author's own simulations give an outside check.**
# [Published models](published-models/published_models.ipynb) sets them beside our values, and
# rebuilds five other models of the field. It is the page of the variant `published-models.yaml`.

# %%
for experiment, page, title in EXPERIMENTS:
    say(f"## {text(title)}")
    figure(experiment)
    say(f"[The settings, the findings and the numbers]({page}.ipynb).")


# %%
def entry(page, title, summary):
    stop = "" if title.endswith(("?", "!", ".")) else "."
    return Markdown(f"[**{text(title)}**]({quote(page)}.ipynb){stop} {summary}")


pages = [entry(page, title, text(summary)) for page, title, summary in PAGES]
lessons = [entry(*lesson) for lesson in LESSONS]

# %% [markdown]
# ## Pages of the study *{{ STUDY }}*
#
# {% for line in pages %}
# {{ loop.index }}. {{ line }}
# {% endfor %}
#
# Every result on these pages is read from the study's tables when the page is built.
#
# {% if lessons %}
# ## Lessons
#
# These notebooks show their code and compute their own results. To run and change them, run
# `jupyter lab notebooks/lessons` in the study's folder. If you lack JupyterLab,
# `pip install jupyterlab` adds it.
#
# {% for line in lessons %}
# {{ loop.index }}. {{ line }}
# {% endfor %}
# {% endif %}
