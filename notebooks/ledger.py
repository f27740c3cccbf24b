# %% [markdown]
# # The ledger
#
# Every numbered equation of the author's manuscript, and every claim in its prose that can be put
# as a formula, was compared by computer with a derivation from the model's definition. This page
# lists every check. [The errata](errata.ipynb) gather what needs correcting.

# %%
import pandas as pd

from aspiration.pages.manuscript import typeset
from aspiration.pages.notebook import Markdown, figure, percent, say, show, table, text
from aspiration.plots.names import name_of

ledger = table("claims")
ledger["name"] = ["prose" if pd.isna(n) else f"({n:.0f})" for n in ledger["equation"]]
figure("claims")

# %% [markdown]
# | verdict | meaning |
# |:--|:--|
# | holds | It is right for the population, approximation or limit that it is about. |
# | approximate | It is right within the pair approximation, or as $N \to \infty$, but not exact. |
# | corrected | It needs a small change. The changed formula passes the same check. |
# | refuted | The sentence is false as the author means it. The row says what is true instead. |
# | definition | It is a definition, quoted background or a remark on method. |
#
# ## How close are the approximate results?
#
# Each approximate result is compared with the exact answer on a finite graph, over a grid of games.
# The *error* is the largest difference between the two, divided by the largest exact value. For a
# formula we compare the term in $\delta$. For a condition we compare the critical value at which it
# starts to hold. A corrected equation is tried in its right form.
#
# Exact solves also test what each condition predicts, at stronger and stronger selection, in games
# that lie a little to either side of its critical value. The last column gives the largest $\delta$
# tried up to which every prediction was right, on all the graphs that we solved.

# %%
tried = ledger[ledger["equation"].notna() & (ledger["error"] > 0)]
show(
    pd.DataFrame(
        {
            "equation": tried["name"],
            "statement": pd.Series(map(typeset, tried["statement"]), tried.index, object),
            "error": tried["error"].map(percent),
            "on": [name_of("graph", graph) for graph in tried["error_graph"]],
            r"up to $\delta$": tried["delta_reach"],
        }
    )
)

# %% [markdown]
# ## Every check
#
# The column *method* says how a claim was checked:
#
# - *Algebra* derives it from the update rule, with symbols in place of numbers.
# - An *exact solve* computes the fixation probabilities on one graph, at one $\delta$.
# - An *exact slope* is their term in $\delta$ on one graph.
# - A *pair solve* computes the pair approximation numerically.
# - *Reading* finds a misprint that needs no calculation.


# %%
METHODS = {"sympy": "algebra", "exact": "exact solve", "weak": "exact slope", "pair": "pair solve"}


def in_words(methods):
    return ", ".join(METHODS.get(method, method) for method in methods.split(" + "))


def described(row):
    quote = f"“{typeset(row.quote)}”." if row.quote else ""
    finding = f"*{text(row.finding)}.* {typeset(row.explanation)}" if row.finding else ""
    evidence = typeset(row.evidence)
    if finding:
        evidence = f"*The claim itself.* {evidence}"
    cases = f"We checked this for {typeset(row.scope_evidence)}." if row.scope_evidence else ""
    parts = [f"**{typeset(row.statement)}**", quote, finding, cases, evidence]
    return Markdown(" ".join(filter(None, parts)))


for section, rows in ledger.groupby("section", sort=False):
    say(f"### {text(section)}")
    words = pd.Series(map(described, rows.itertuples()), rows.index, object)
    shown = (
        rows[["name", "verdict", "method"]]
        .assign(method=rows["method"].map(in_words))
        .rename(columns={"name": "equation"})
    )
    show(shown.assign(**{"statement and evidence": words}))
