# %% [markdown]
# # Other modelling choices
#
# The paper averages each individual's payoffs, gives everyone of a strategy the same distribution
# of aspirations, and places the first cooperator at random. This page makes other choices, on
# networks with hubs.

# %%
import pandas as pd

from aspiration.pages.notebook import captioned_figure, named, percent, show, table
from aspiration.plots import readings
from aspiration.plots.dimensions import groups
from aspiration.plots.names import name_of

# %% [markdown] experiment="scale_free"
# ## Does the threshold survive summed payoffs and personal aspirations?
#
# Conclusion 5 says that weak selection favours C in the donation game when
# $\Delta\alpha + 2b/k > 3c$, where $\Delta\alpha$ is the *gap*, the mean aspiration of D minus
# that of C. We try two changes:
#
# - With *summed* payoffs a node earns the total of its games, so a hub's games count many times.
# - With *personal* aspirations, each node adds a level of its own, from a table, to its aspiration.

# %% experiment="scale_free"
rows = table("scale_free")
lines = readings.threshold_lines(rows)
plain = lines[lines["aspirations"] == ""].set_index("aggregation")
personal = lines[lines["aspirations"] != ""]
shift = personal["ratio"] - personal["aggregation"].map(plain["ratio"])
idle = shift.abs().groupby(personal["aspirations"]).max().lt(1e-6)
helping = shift.groupby(personal["aspirations"]).max().lt(-1e-6)
papers_ratio = 1.5 * rows["mean_degree"].iloc[0]
captioned_figure("scale_free")

# %% [markdown] experiment="scale_free"
# {% if personal["aspirations"].isin(["by-degree.csv", "restless-hubs.csv"]).any() %}
# In the table *by degree*, every node aspires to its degree, as C and as D. In *restless hubs*,
# only defectors differ: they aspire to more on hubs and to less on the other nodes, and these
# changes average to 0.
# {% endif %}
# Each threshold is a straight line, so two numbers describe it: the benefit that is enough with no
# gap, and the gap that is enough with no benefit. Conclusion 5, with the mean degree for $k$, would
# make them {{ papers_ratio }} and 3.

# %% experiment="scale_free"
headings = {"aggregation": "payoffs", "aspirations": "personal aspirations"}
headings |= {"ratio": r"critical $b/c$ at $\Delta\alpha = 0$"}
headings |= {"gap": r"critical $\Delta\alpha/c$ at $b = 0$"}
show(named(lines).rename(columns=headings))

# %% [markdown] experiment="scale_free"
# {% if plain["gap"].notna().all() and plain | length == 2 %}
# The form of the paper's condition survives: a larger gap still makes up for a smaller benefit.
# But its numbers change. Summing changes the benefit that is needed from
# {{ plain["ratio"]["average"] }} $c$ to {{ plain["ratio"]["sum"] }} $c$, and the gap that is needed
# from {{ plain["gap"]["average"] }} $c$ to {{ plain["gap"]["sum"] }} $c$. With summed payoffs a
# cooperator pays the cost once for each neighbour, so the gap has more to make up for.
# {% endif %}
#
# {% for name in idle.index[idle] %}
# - The table *{{ name_of("aspirations", name) }}* changes nothing. If a node adds the same level as
#   C and as D, that level has no effect under weak selection, as long as the first cooperator
#   starts on a random node.
# {% endfor %}
# {% for name in helping.index[helping] %}
# - The table *{{ name_of("aspirations", name) }}* lowers the threshold. Each node now has a gap of
#   its own, and the gaps of hubs count for more than those of other nodes.
# {% endfor %}

# %% [markdown] experiment="best_node"
# ## Where should the first cooperator start?
#
# Even without selection, nodes differ. A node with many neighbours is copied more often, so a
# cooperator that starts there is more likely to take over by pure chance. Selection then raises or
# lowers that probability. We call the relative change the *gain*.

# %% experiment="best_node"
nodes = readings.with_gain(table("best_node")).dropna(subset="rho_c")
best = []
for values, part in groups(nodes, "graph"):
    top, favourite = (part.loc[part[name].idxmax()] for name in ("rho_c", "gain"))
    best.append(
        {
            "network": name_of("graph", values["graph"]),
            "best start": top["node"],
            "its degree": top["node_degree"],
            r"its $\rho_C$": top["rho_c"],
            r"mean $\rho_C$": part["rho_c"].mean(),
            "largest gain": f"{percent(favourite['gain'])} at {favourite['node']}",
            "nodes that gain": f"{(part['gain'] > 1e-9).sum()} of {len(part)}",
        }
    )
by_graph = nodes.groupby("graph")
tops = nodes.loc[by_graph["rho_c"].idxmax()]
hubs_win = (tops["node_degree"] == tops["graph"].map(by_graph["node_degree"].max())).all()
is_mixed = by_graph["gain"].min().lt(-1e-9) & by_graph["gain"].max().gt(1e-9)
captioned_figure("best_node")
show(pd.DataFrame(best))

# %% [markdown] experiment="best_node"
# {% if hubs_win %}
# A cooperator does best on the node with most neighbours.
# {% endif %}
# {% if is_mixed.any() %}
# Whether selection *favours* it also depends on the node: on
# {{ is_mixed.index[is_mixed] | list | map("the_graph") | listed }}, the same game helps a
# cooperator on some nodes and hinders it on others. A threshold for a random start averages over
# that.
# {% endif %}
#
# {% if nodes["graph"].isin(["karate", "karate-weighted", "florentine"]).any() %}
# The karate club is from W. W. Zachary (1977), and the marriages of Florentine families are J. F.
# Padgett's data. Both ship with networkx.
# {% endif %}
