# %% [markdown]
# # The ledger
#
# Every numbered equation of the author's manuscript, and every claim in its prose that can be put
# as a formula, was compared by machine with a derivation from the model's definition. This page has
# each check. [The errata](errata.ipynb) gather what needs correcting.

# %%
import pandas as pd

from aspiration.pages.manuscript import typeset
from aspiration.pages.notebook import Markdown, figure, percent, say, show, table, text

ledger = table("claims")
ledger["name"] = ["prose" if pd.isna(n) else f"({n:.0f})" for n in ledger["equation"]]
figure("claims")

# %% [markdown]
# | verdict | meaning |
# |:--|:--|
# | holds | Right for the population, approximation or limit that it is about. |
# | approximate | Right within the pair approximation or as $N \to \infty$. Its error is measured. |
# | corrected | It needs a small change. A corrected formula passes its check. |
# | refuted | A sentence that is false on the author's reading. What is true has its own check. |
# | definition | A definition, quoted background or a remark on method. |
#
# ## How close are the approximate results?
#
# The error is the largest miss over a grid of games, relative to the largest exact value. For a
# formula it is the error of the term in $\delta$, and for a condition that of its boundary. The
# last column is the largest $\delta$ tried up to which exact solves confirm every sign that a
# condition predicts, at points clear of its boundary. A corrected equation is tried in its right
# form.

# %%
tried = ledger[ledger["equation"].notna() & (ledger["error"] > 0)]
show(
    pd.DataFrame(
        {
            "equation": tried["name"],
            "statement": pd.Series(map(typeset, tried["statement"]), tried.index, object),
            "error": tried["error"].map(percent),
            "on": tried["error_graph"],
            r"up to $\delta$": tried["delta_reach"],
        }
    )
)

# %% [markdown]
# ## Every check
#
# The method is `sympy` for a symbolic derivation, `exact`, `weak` or `pair` for the solver of that
# name, and `reading` for a misprint that needs no calculation.


# %%
def described(row):
    quote = f"“{typeset(row.quote)}”." if row.quote else ""
    finding = f"*{text(row.finding)}.* {typeset(row.explanation)}" if row.finding else ""
    parts = [f"**{typeset(row.statement)}**", quote, typeset(row.evidence), finding]
    return Markdown(" ".join(filter(None, parts)))


for section, rows in ledger.groupby("section", sort=False):
    say(f"### {text(section)}")
    words = pd.Series(map(described, rows.itertuples()), rows.index, object)
    shown = rows[["name", "verdict", "method"]].rename(columns={"name": "equation"})
    show(shown.assign(**{"statement and evidence": words}))
