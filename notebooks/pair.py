# %% [markdown]
# # The pair approximation
#
# For $k \ge 3$ the paper replaces the $2^N$ states by two numbers: the frequency $p_C$ of
# cooperators, and the probability $q_{C|C}$ that a neighbour of a cooperator cooperates too. It
# then argues that the second number follows from the first. Finally it treats $p_C$ as a
# *diffusion*, which is a random walk with very small steps. How well does each step hold?

# %%
from aspiration.pages.notebook import captioned_figure, percent, show, table

# %% [markdown] experiment="collapse"
# ## Do neighbourhoods settle first?
#
# Under weak selection $p_C$ changes slowly, since its rate in Eq. (55) is proportional to
# $\delta$. The rate of $q_{C|C}$ in Eq. (60) has no such small factor. So before $p_C$ has moved
# far, $q_{C|C}$ should settle at the *quasi-steady state* of Eq. (61),
#
# $$q_{C|C} = \frac{1}{k-1} + \frac{k-2}{k-1}\, p_C,$$
#
# and then follow $p_C$ along that line.

# %% experiment="collapse"
rows = table("collapse")
rows["distance"] = (rows["q_cc"] - rows["steady_q_cc"]).abs()
distance = rows.groupby(["source", "step"])["distance"].max()
first, last = rows["step"].min(), rows["step"].max()
captioned_figure("collapse")

# %% [markdown] experiment="collapse"
# At step {{ first }}, the simulated $q_{C|C}$ lies up to
# {{ distance["simulate", first] | number(2) }} from the quasi-steady state. At step {{ last }} it
# lies within {{ distance["simulate", last] | number(2) }} of it. The solution of the paper's
# equations for pairs then lies within {{ distance["ode", last] | number(2) }} of it.
# {% if distance["simulate", last] < distance["simulate", first] / 5 %}
# So neighbourhoods do settle first: clusters form, and selection then acts on them.
# {% else %}
# So in this setting the collapse is not complete: neighbourhoods have not yet settled.
# {% endif %}

# %% [markdown] experiment="initial_frequency"
# ## Does the diffusion give the fixation probability?
#
# On that line $p_C$ diffuses. Its change per unit of time has the mean $\mu$ and the variance
# $\nu$. If cooperators start at the frequency $p$, Eq. (71) gives their fixation probability as
#
# $$\phi_C(p) = \frac{\int_0^p \psi(x)\,dx}{\int_0^1 \psi(x)\,dx}, \qquad
# \psi(x) = \exp\left(-\int_0^x \frac{2\mu(y)}{\nu(y)}\,dy\right).$$
#
# The paper keeps only the first order of this formula. Here the integrals are computed in full.

# %% experiment="initial_frequency"
deviations = table("pair_deviation").query(
    "experiment == 'initial_frequency' & quantity == 'rho_c'"
)
deviations["excess"] = deviations["pair"] - deviations["reference"]
deviations["effect"] = deviations["reference"] - deviations["mutants"] / deviations["N"]
resolved = deviations["excess"].abs() > 3 * deviations["stderr"].fillna(0)
captioned_figure("initial_frequency")

# %% [markdown] experiment="initial_frequency"
# Selection shifts that probability by up to {{ deviations["effect"].abs().max() | number(2) }}, and
# the formula is off by up to {{ deviations["excess"].abs().max() | number(2) }}. The error
# exceeds three standard errors at {{ resolved.sum() }} of the {{ resolved | length }} points
# compared.
# {% if resolved.any() and (deviations["excess"][resolved] > 0).all() %}
# At each of those, the approximation overestimates the chance of cooperators.
# {% endif %}
# The table gives its largest relative error for each benefit. The *reference* is the exact or
# simulated value.

# %% experiment="initial_frequency"
known = deviations.dropna(subset="relative_error")
worst = known.loc[known["relative_error"].abs().groupby(known["b"]).idxmax()]
worst = worst.assign(
    error=worst["relative_error"].map(percent),
    uncertainty=worst["stderr_relative_error"].map(percent),
)
headings = {"b": "$b$", "mutants": "cooperators at the start", "pair": "formula"}
headings |= {"reference": "reference", "error": "error", "uncertainty": "its standard error"}
show(worst[list(headings)].rename(columns=headings))

# %% [markdown] experiment="initial_frequency"
# The approximation knows a graph only by $N$ and $k$. It assumes that $N$ is far larger than $k$,
# that the graph has few short loops, and that it *mixes well*, which means that a random walk soon
# forgets where it began. Some error is therefore expected, and it is no sign of a fault in the
# code.
