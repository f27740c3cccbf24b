# %% [markdown]
# # Errata

# %%
import pandas as pd

from aspiration.pages.manuscript import (
    link_to,
    places,
    printed_and_corrected,
    section_name,
    typeset,
)
from aspiration.pages.notebook import say, show, table, text

KINDS = {
    "changes a result": "These slips change a formula or a statement that a reader might use:",
    "misprint": "No result depends on these misprints:",
    "scope": "These sentences are right within a limit, which the note describes:",
}

ledger = table("claims")
# A finding has a row for each equation or sentence that it reaches.
findings = {
    kind: [
        rows for _, rows in ledger[ledger["finding_kind"] == kind].groupby("finding", sort=False)
    ]
    for kind in KINDS
}
findings["changes a result"].sort(key=lambda rows: rows["conclusions_changed"].iloc[0] == "none")
titles = ledger.set_index("id")["finding"]
wrong_terms = ledger[ledger["equation"].notna() & (ledger["fault"] == "substance")]

# %% tags=["parameters"]
PAGES = [("beyond", "Beyond the paper", "")]

# %% [markdown]
# **The paper's main result stands.** In a large population on a regular graph of degree $k$, weak
# selection favours cooperation in the donation game when $\Delta\alpha + 2b/k > 3c$. Here a
# cooperator pays $c$ so that its partner gains $b$, and defectors aspire to $\Delta\alpha$ more
# than cooperators do. Conclusions 3, 4 and 5 need no correction.
#
# Of the manuscript's {{ ledger["equation"].count() }} equations, {{ wrong_terms | length }} have a
# wrong term. They come from {{ wrong_terms["finding"].nunique() }} slips, each of which is mended
# below by a small change. Two limits are also worth knowing before you use the results:
#
# - {{ link_to(titles["every-large-regular-graph"]) }}. They do cover the donation game on all of
#   them.
# - {{ link_to(titles["other-intensities"]) }}. The conclusions hold for weak selection, as they
#   say.
# {% if "beyond" in PAGES | map("first") %}
#   [Beyond the paper](beyond.ipynb) shows where the reversal begins.
# {% endif %}
#
# This page concerns the author's manuscript. We have not seen the journal's text, which may differ.
# [The ledger](ledger.ipynb) has the check of every equation and sentence, and a command such as
# `aspiration equation 13` repeats the check of one equation.
#
# ## All findings

# %%
for kind, introduction in KINDS.items():
    entries = [
        {"finding": link_to(rows["finding"].iloc[0]), "where": places(rows)}
        for rows in findings[kind]
    ]
    say(introduction)
    show(pd.DataFrame(entries, dtype=object))

# %% [markdown]
# ## Slips that change a result
#
# What differs between a printed formula and its correction is marked in red. Where a slip
# reaches several equations, the first of them is shown.


# %%
def explain(rows):
    """One finding, as it appears in the first equation or sentence that it reaches."""
    row = rows.iloc[0]
    is_prose = pd.isna(row["equation"])
    where = section_name(row["section"]) if is_prose else f"Eq. ({row['equation']:.0f})"
    parts = [f"### {text(row['finding'])}"]
    if row["verdict"] == "corrected":
        printed, corrected = printed_and_corrected(row)
        parts += [f"{where} has", printed, "It should be", corrected]
    else:
        parts += [f"{where} says “{typeset(row['quote'])}”. {typeset(row['reading'])}"]
    parts += [f"{typeset(row['explanation'])} {typeset(row['consequence'])}"]
    if row["fault"] == "substance":
        parts += [f"*An example.* {typeset(row['smallest_case'])}"]
    if row["scope_evidence"]:
        cases = [f"- {typeset(case)}" for case in row["scope_evidence"].split("; ")]
        parts += ["We checked this for:", ";\n".join(cases) + "."]
    say("\n\n".join(parts))


for rows in findings["changes a result"]:
    explain(rows)

# %% [markdown]
# ## Misprints

# %%
for rows in findings["misprint"]:
    explain(rows)

# %% [markdown]
# ## Notes on scope

# %%
for rows in findings["scope"]:
    explain(rows)
