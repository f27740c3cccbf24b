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
# # My own rule
#
# Write an update rule as a short function, and get exact and simulated answers for it. A step picks
# one node, and the rule gives the probability that it changes strategy. The function is given that
# `node`, its `neighbours` and the strength of selection, `delta`.
#
# Under the paper's rule a dissatisfied player copies a *fit* neighbour. What if it followed the
# crowd instead? Here it takes the other strategy with a probability that rises steeply with the
# share of its neighbours who play it.
#
# In the code, `node.strength` is the total weight of the node's edges, which here is its number of
# neighbours. `node.dissatisfaction` is the probability that it does not simply keep its strategy.

# %%
import matplotlib.pyplot as plt
import numpy as np

from aspiration import Game, fixation, sweep

CONFORMITY = 1.5  # at 1, a neighbour is copied at random


def conformist(node, neighbours, delta):
    others = 0.0
    for neighbour in neighbours:
        if neighbour.is_c != node.is_c:
            others += neighbour.weight
    alike = max(node.strength - others, 0.0)
    pull = others**CONFORMITY / (others**CONFORMITY + alike**CONFORMITY)
    return node.dissatisfaction * pull


fixation("petersen", Game.donation(b=4, c=1), delta=0.1, rule=conformist)

# %% [markdown]
# The function is compiled at its first use. On up to 20 nodes the answer is exact, and on any graph
# it can be simulated. Checking one against the other is a good habit.

# %%
fixation("petersen", Game.donation(b=4, c=1), delta=0.1, rule=conformist, method="simulate")

# %% [markdown]
# Conformity makes every invasion harder, even without selection, so it would be unfair to compare
# $\rho_C$ with 1/N. We compare it with $\rho_D$ instead. The paper finds that cooperation gains
# when defectors aspire to more. Is that still true among conformists?

# %%
table = sweep(
    fixation,
    graph="petersen",
    b=4,
    c=1,
    delta=0.1,
    rule=["aspiration", conformist],
    alpha_d=np.linspace(0, 6, 13),
)

for rule, rows in table.groupby("rule"):
    plt.plot(rows.alpha_d, rows.rho_c / rows.rho_d, label=rule)
plt.axhline(1, color="grey")
plt.xlabel("aspiration of D")
plt.ylabel(r"$\rho_C / \rho_D$")
plt.legend()
plt.show()

# %% [markdown]
# Yes, it is. Both curves rise, so a higher aspiration of defectors helps cooperators under both
# rules. The reason is the factor `node.dissatisfaction`, which the two rules share: a defector who
# is hard to please gives up its strategy more often, whomever it then follows.
#
# C does better than D where a curve is above 1. The next cell finds where each curve gets there.

# %%
for rule, rows in table.groupby("rule"):
    needed = np.interp(1, rows.rho_c / rows.rho_d, rows.alpha_d, left=np.nan, right=np.nan)
    print(f"Under the {rule} rule, C does better once D aspires to more than {needed:.1f}.")

# %% [markdown]
# In this game, on this graph, conformists even need a lower aspiration of defectors than players
# who follow the paper's rule.

# %% [markdown]
# ## Try it
#
# - Change `CONFORMITY`, and run the cells again.
# - A node and each neighbour have `is_c`, `payoff`, `fitness`, `aspiration`, `dissatisfaction`,
#   `degree` and `strength`. Write a rule under which players copy the neighbour with the most
#   edges.
# - Save the function in `my_rules.py`, and name it in a config as `rule: my_rules.py:conformist`
#   to get tables, figures and validation for it.
