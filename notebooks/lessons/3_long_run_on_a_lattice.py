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
# # The long run on a lattice
#
# Follow a population in which C and D coexist, and map the long run over a plane of games. In a
# snowdrift game each strategy does best against the other, so neither may take over for a very long
# time. We then ask how the share of C changes over time, which `trajectory` simulates. The lattice
# is a grid of 30 by 30 players whose opposite sides are joined, and `mutants` is the number of C at
# the start.

# %%
import matplotlib.pyplot as plt
import numpy as np
from IPython.display import Image

from aspiration import Game, abundance, sweep, trajectory

snowdrift, lattice, N = Game(R=1, S=0.4, T=1.4, P=0), "torus:30x30", 900

for mutants in (45, 450, 855):
    path = trajectory(
        lattice, snowdrift, delta=5, steps=1000 * N, mutants=mutants, runs=32
    ).to_frame()
    time, margin = path.step / N, 2 * path.stderr
    plt.plot(time, path.share_c, label=f"{mutants} C at the start")
    plt.fill_between(time, path.share_c - margin, path.share_c + margin, alpha=0.3)
plt.ylim(0, 1)
plt.xlabel("updates per node")
plt.ylabel("share of C, with two standard errors")
plt.legend()
plt.show()
# %% [markdown]
# All three starts lead to the same share of C. The bands show the uncertainty of the mean over 32
# runs. A band is wider if one strategy was rare at the start. That strategy could die out, and the
# band allows for this even if it happened in none of the 32 runs.
#
# `picture` draws one of the runs. If the file's name ends in .gif, you get an animation.

# %%
trajectory(lattice, snowdrift, delta=5, steps=300 * N, runs=2, picture="snowdrift.png")
Image("snowdrift.png", width=700)

# %% [markdown]
# With *mutation*, a player sometimes takes a random strategy. No strategy is then lost for good,
# and in the long run the start no longer matters. The mean share of C is called its *abundance*.
# The simulator starts some runs from all C and some from all D. It gives an estimate only if the
# two groups agree, since otherwise they have not run for long enough.

# %%
abundance(lattice, snowdrift, delta=5, mutation=0.01)

# %% [markdown]
# With R = 1 and P = 0, the plane of S and T holds four classic games: harmony at the upper left,
# snowdrift at the upper right, the stag hunt at the lower left and the Prisoner's Dilemma at the
# lower right. A sweep simulates many games at once, so the whole plane takes seconds. Each cell
# here is a single run, so it has no error bar.

# %%
S, T = np.linspace(-1, 1, 21), np.linspace(0, 2, 21)
plane = sweep(trajectory, graph=lattice, R=1, S=S, T=T, P=0, delta=0.9, steps=500 * N, runs=1)
shares = plane[plane.step == 500 * N].pivot(index="S", columns="T", values="share_c")

plt.pcolormesh(T, S, shares, cmap="RdBu", vmin=0, vmax=1)
plt.colorbar(label="share of C after 500 updates per node")
plt.xlabel("T")
plt.ylabel("S")
plt.show()

# %% [markdown]
# ## Try it
#
# - Add `alpha_d=2` to the plane. How far into the Prisoner's Dilemma (T > 1, S < 0) does C reach?
# - Draw it under the two rules that the paper's rule combines, `rule="death-birth"` and
#   `rule="pure-aspiration"`.
# - Ask for the abundance in the coordination game `Game(1, 0, 0, 1)` with `mutation=1e-6`, and read
#   the note that comes with the answer.
