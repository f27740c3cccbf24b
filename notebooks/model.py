# %% [markdown]
# # The model
#
# Two classic update rules use different knowledge. Under one, individuals look only at
# others, and copy those who do well. Under the other, they look only at themselves, and change when
# they earn less than they aspire to. The paper joins the two: dissatisfaction decides **whether**
# an individual changes, and its neighbours' success decides **what** it changes to.
#
# ## The population
#
# Each of the $N$ nodes of a connected graph holds one individual, who cooperates (C) or defects
# (D). The paper takes regular graphs, on which everyone has $k$ neighbours. The number
# $k$ is called the *degree*. It runs from $k = 2$ on a cycle to $k = N - 1$ on a complete graph,
# which is the *well-mixed* population. This project also takes irregular and weighted graphs.

# %%
from aspiration.pages.notebook import captioned_figure

captioned_figure("populations")

# %% [markdown]
# The paper's Figure 1 draws populations in the same way.
#
# ## The game
#
# An individual plays the game below with each of its neighbours. Its payoff $\Pi$ is the
# **average** of what it gets. If the edges have weights, the average uses them.
#
# | | against C | against D |
# |:--|:-:|:-:|
# | **C** gets | $R$ | $S$ |
# | **D** gets | $T$ | $P$ |
#
# In the *donation game*, a cooperator pays $c$ so that its partner gains $b$. Then $R = b - c$,
# $S = -c$, $T = b$ and $P = 0$.
#
# ## One step
#
# 1. An individual $i$ is picked at random. Its *aspiration* $\alpha$, the payoff that it hopes
#    for, is drawn from a bounded distribution that depends on its strategy.
# 2. It keeps its strategy with the probability given by Eqs. (4) and (6),
#
#    $$\frac{1}{1 + e^{-\delta (\Pi_i - \alpha)}}.$$
#
# 3. Otherwise it copies a neighbour $j$, drawn in proportion to the weight of their edge and to
#    the fitness $f_j = 1 + \delta \Pi_j$.
#
# The strength of selection $\delta$ thus acts twice. A well-paid individual is copied more often,
# and it also holds on to its own strategy for longer. At $\delta = 0$ payoffs have no effect, and
# the process is called *neutral*. *Weak selection* means that $\delta$ is small. Fitness must stay
# positive, so $\delta$ cannot be too large in a game with a negative payoff.
#
# ## The question
#
# Nothing mutates, so in the end one strategy holds every node. The *fixation probability* $\rho_C$
# is the probability that one cooperator, placed on a random node among defectors, takes over.
# Likewise, $\rho_D$ is the probability that one defector takes over from cooperators. At
# $\delta = 0$ both are $1/N$. The paper asks when weak selection makes $\rho_C > 1/N$,
# $\rho_D > 1/N$ or $\rho_C > \rho_D$.
#
# For a small $\delta$, a fixation probability is close to a straight line: $1/N$ plus a *slope*
# times $\delta$. That line is called the *first order* in $\delta$.
#
# To first order, the two distributions of aspiration enter only through the difference
# of their means, $\Delta\alpha = \tilde{\alpha}_D - \tilde{\alpha}_C$. It is positive when
# defectors are the harder to please. These pages call it the *aspiration gap*.
#
# Averaged payoffs, linear fitness and the absence of mutation are the paper's choices, and ours
# unless a figure says otherwise.
#
# ## Four routes to the answer
#
# | Method | What it gives | Where |
# |:--|:--|:--|
# | `exact` | The true value, at any $\delta$ | Cycles, complete and small graphs |
# | `weak` | The exact slope of $\rho$ at $\delta = 0$ | Any graph, at finite $N$ |
# | `pair` | The paper's pair approximation and diffusion | Regular graphs with $k \ge 3$ |
# | `simulate` | An estimate with a standard error | Any graph |
#
# The methods work in different ways, so their agreement is evidence that each is right.
