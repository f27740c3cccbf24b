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
# # The paper's main result
#
# Find the benefit at which cooperation starts to pay, and see aspiration move it. A cooperator (C)
# pays a cost c so that each partner gains b, and a defector (D) pays nothing. A player who earns
# less than it aspires to is more likely to copy a neighbour.
#
# One C among N - 1 defectors takes over with the *fixation probability* $\rho_C$. Without selection
# that is 1/N, so selection favours C where $N \rho_C > 1$. The strength of selection, `delta`, says
# how much payoffs matter. The first cell computes $\rho_C$ for 100 players on a cycle, and also
# $\rho_D$, the probability that one D takes over from cooperators.

# %%
import matplotlib.pyplot as plt
import numpy as np

from aspiration import Game, fixation, sweep, threshold

fixation("cycle:100", Game.donation(b=5, c=1), delta=0.01)

# %% [markdown]
# The paper finds that on a large graph in which everyone has k neighbours, weak selection (a small
# `delta`) favours C where
#
# $$\frac{b}{c} > \frac{k}{2}\left(3 - \frac{\Delta\alpha}{c}\right).$$
#
# Here $\Delta\alpha$ is the aspiration of defectors, `alpha_d`, minus that of cooperators, which we
# leave at 0. On a cycle k = 2, so the curves below should cross 1 near b/c = $3 - \Delta\alpha$.
# The dotted lines mark these values.
#
# `sweep` calls `fixation` for every combination of the values in its lists. It returns the answers
# as a table, which is a pandas DataFrame.

# %%
table = sweep(
    fixation, graph="cycle:100", b=np.linspace(1, 5, 17), c=1, delta=0.001, alpha_d=[0, 1]
)

for gap, rows in table.groupby("alpha_d"):
    plt.plot(rows.b, 100 * rows.rho_c, label=rf"$\Delta\alpha$ = {gap}")
    plt.axvline(3 - gap, color="grey", linestyle=":")
plt.axhline(1, color="grey")
plt.xlabel("b / c")
plt.ylabel(r"$N \rho_C$")
plt.legend()
plt.show()
# %% [markdown]
# `threshold` gives the b/c at which such a curve crosses 1 under weak selection, exactly and at any
# N. We try it on random graphs in which everyone has k = 10 neighbours. With equal aspirations the
# paper's formula gives 15, and only a large population comes near that value.

# %%
graphs = [f"regular:{N},10" for N in (50, 100, 1000, 10000)]
sweep(threshold, graph=graphs)[["graph", "critical_ratio"]]

# %% [markdown]
# In a *well-mixed* population everyone is a neighbour of everyone else, so k is huge and no benefit
# is enough. Aspiration still works there, as the paper's title says: C is favoured once
# $\Delta\alpha$ passes 3c. In the table, $N \rho_C$ passes 1 between `alpha_d` = 2 and 4.

# %%
table = sweep(fixation, graph="complete:1000", b=2, c=1, delta=1e-4, alpha_d=[0, 2, 4, 6])
table.assign(N_rho_c=1000 * table.rho_c)[["alpha_d", "N_rho_c"]]

# %% [markdown]
# ## Try it
#
# - Raise `delta` in the figure. How strong can selection be before the crossings move?
# - Add `rule="death-birth"` to the thresholds. Under that rule a player always copies a neighbour,
#   and C is known to be favoured where b/c > k.
# - Give `alpha_d="uniform:0,2"`, an aspiration that is drawn anew between 0 and 2 each time. Does
#   the answer differ from that for its mean, `alpha_d=1`?
