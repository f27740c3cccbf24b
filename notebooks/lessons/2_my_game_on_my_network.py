# ---
# jupyter:
#   jupytext:
#     formats: ipynb,py:percent
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # My game on my network
#
# Take any 2x2 game to any network, and find where a cooperator does best. The network here is the
# marriages among fifteen Florentine families. Any networkx graph will do, or the path of a file.
#
# A game has four payoffs. A cooperator (C) gets R against C and S against a defector (D). A
# defector gets T against C and P against D. In a *stag hunt*, cooperating pays best, but only if
# the partner cooperates too.

# %%
import matplotlib.pyplot as plt
import networkx as nx

from aspiration import Game, fixation, sweep, threshold

network = nx.florentine_families_graph()
stag_hunt = Game(R=4, S=0, T=2, P=1.5)

fixation(network, stag_hunt, delta=0.1)

# %% [markdown]
# Up to 20 nodes the answer is exact. On a larger network it is simulated, and comes with a standard
# error. Here we can have both, and see that they agree.

# %%
fixation(network, stag_hunt, delta=0.1, method="simulate", precision=0.005)

# %% [markdown]
# Those numbers are averages over all the nodes on which the first C, or the first D, could start.
# `by_node=True` gives the answer for each starting node.

# %%
by_node = fixation(network, stag_hunt, delta=0.1, by_node=True).to_frame().set_index("node")

places = nx.kamada_kawai_layout(network)
plt.figure(figsize=(8, 5.5))
dots = nx.draw_networkx_nodes(
    network, places, node_color=by_node.rho_c[list(network)], cmap="YlGn", edgecolors="grey"
)
nx.draw_networkx_edges(network, places, edge_color="lightgrey")
nx.draw_networkx_labels(
    network, {name: (x, y + 0.08) for name, (x, y) in places.items()}, font_size=9
)
plt.colorbar(dots, label=r"$\rho_C$ from this node")
plt.axis("off")
plt.show()
# %% [markdown]
# Under weak selection and with equal aspirations, one number $\sigma$ sums up the effect of a
# network and an update rule. C does better than D where $\sigma R + S > T + \sigma P$. If R > P, a
# larger $\sigma$ therefore helps cooperation.
#
# Papers differ in their update rule, and in whether a player's payoff is the average or the sum
# over its neighbours. The table shows how much these choices change $\sigma$.

# %%
rules = ["aspiration", "death-birth", "imitation", "birth-death", "pairwise"]
table = sweep(threshold, graph=network, rule=rules, aggregation=["average", "sum"])
table.pivot(index="rule", columns="aggregation", values="sigma").round(3)

# %% [markdown]
# ## Try it
#
# - Start two cooperators together, with `start=["Medici", "Tornabuoni"]`. Is that better than two
#   who are far apart?
# - Make one family ambitious: `aspirations={name: 5 * (name == "Medici") for name in network}`.
# - Use a file of your own, as in `threshold("edges.csv", clean=True)`.
