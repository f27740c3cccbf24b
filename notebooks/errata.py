# %% [markdown]
# # Errata

# %%
import pandas as pd

from aspiration.pages.manuscript import displayed, places, typeset
from aspiration.pages.notebook import Markdown, say, show, table, text

KINDS = ["changes a result", "misprint", "scope"]

ledger = table("claims")
# A finding has a row for each equation or sentence that it reaches.
findings = {
    kind: [
        rows for _, rows in ledger[ledger["finding_kind"] == kind].groupby("finding", sort=False)
    ]
    for kind in KINDS
}
findings["changes a result"].sort(key=lambda rows: rows["conclusions_changed"].iloc[0] == "none")
wrong_terms = ledger[ledger["equation"].notna() & (ledger["fault"] == "substance")]

# %% [markdown]
# In the author's manuscript, {{ findings["changes a result"] | length }} findings change a result.
# They come first. No result depends on a *misprint*, and a note on *scope* concerns a sentence that
# is right as meant. The journal's text, which we have not seen, may differ.

# %%
entries = [
    {
        "kind": Markdown(f"**{kind}**") if kind == KINDS[0] else kind,
        "where": places(rows),
        "finding": Markdown(
            f"**{text(rows['finding'].iloc[0])}.** {typeset(rows['explanation'].iloc[0])}"
        ),
    }
    for kind in KINDS
    for rows in findings[kind]
]
show(pd.DataFrame(entries, dtype=object))

# %% [markdown]
# Of the {{ ledger["equation"].count() }} equations, {{ wrong_terms | length }} have a wrong term,
# and these come from {{ wrong_terms["finding"].nunique() }} slips. [The ledger](ledger.ipynb) has
# the check of every equation and sentence, and `aspiration equation 13` repeats one of them.
#
# ## What changes a result


# %%
def tell(rows):
    """One slip, in the first equation or sentence that it reaches."""
    row = rows.iloc[0]
    parts = [f"### {text(row['finding'])}"]
    if row["reading"]:
        parts += [f"{places(rows)}. {typeset(row['reading'])}"]
    else:
        parts += [f"Eq. ({row['equation']:.0f}) has", displayed(row["printed_latex"])]
        parts += ["where the model gives", displayed(row["corrected_latex"])]
    parts += [
        f"{typeset(row['explanation'])} {typeset(row['consequence'])}",
        f"*An example.* {typeset(row['smallest_case'])}",
    ]
    say("\n\n".join(parts))


for rows in findings["changes a result"]:
    tell(rows)

# %% [markdown]
# ## Misprints that a calculation shows
#
# The other misprints stand only in the table. Apart from the missing remainders, they were found by
# reading.

# %%
for rows in findings["misprint"]:
    if (rows["fault"] == "substance").any():
        tell(rows)
