# %% [markdown]
# # Errata
#
# Is each equation of the paper right, and what should one use where it is not? Every numbered
# equation, and every claim in the prose that can be put as a formula, was transcribed and compared
# by machine with a derivation from the model's definition.
#
# This page concerns the author's manuscript of D. Kroumi, *Aspiration can promote cooperation in
# well-mixed populations as in regular graphs*, Dynamic Games and Applications 11(2), 2021. We have
# not seen the journal's text, which may differ and may already have mended what is listed here.

# %%
import re

import pandas as pd

from aspiration.pages.notebook import Markdown, figure, percent, say, show, table, text

SIGNS = {">=": "≥", "<<": "≪", "->": "→", "infinity": "∞", "^2": "²", "^3": "³"}
SYMBOL = r"\b(Delta[ _]alpha|(rho|alpha|Gamma)_\w|rho|delta|sigma|mu|nu)\b"


def typeset(words):
    """The table's plain text, with the paper's symbols restored."""
    for plain, sign in SIGNS.items():
        words = words.replace(plain, sign)
    marked = re.sub(SYMBOL, r"$\\\1$", text(words), flags=re.ASCII)
    return Markdown(re.sub(r"Delta[ _]alpha", r"Delta\\alpha", marked))


ledger = table("claims")
ledger["remedy"] = ledger["correction"].str.partition(" Right form:")[0]
for column in ("statement", "evidence", "remedy", "smallest_case", "consequence"):
    ledger[column] = pd.Series(map(typeset, ledger[column]), dtype=object)
ledger["name"] = [
    row.id if pd.isna(row.equation) else f"({row.equation:.0f})" for row in ledger.itertuples()
]
equations = ledger[ledger["equation"].notna()]
conclusions = ledger[ledger["id"].str.startswith("conclusion-")]
errata = ledger[ledger["verdict"].isin(["corrected", "refuted"])]
errata = errata.drop(conclusions.index, errors="ignore")  # each repeats its equation's
wrong = errata[errata["equation"].notna()]
weighty = errata[errata["conclusions_changed"] != "none"]
figure("claims")

# %% [markdown]
# Of the {{ equations | length }} equations, {{ wrong | length }} need a correction. In
# {{ (wrong["fault"] != "substance").sum() }} of those only a remainder or a label is at fault.
#
# | verdict | meaning |
# |:--|:--|
# | holds | Right as printed, for the population, approximation or limit that it is about. |
# | approximate | Right only as $N \to \infty$ or within the pair approximation; error measured. |
# | corrected | Wrong as printed, if only by a misprint. The correction passes the same check. |
# | refuted | Wrong, with a counterexample. What is true in its place has a check of its own. |
# | definition | A definition or quoted background, with nothing to check. |
#
# ## Do the conclusions stand?

# %%
show(conclusions[["statement", "verdict"]])

# %% [markdown]
# Of the {{ errata | length }} findings below, {{ weighty | length }} bear on a conclusion:
#
# {% for row in weighty.itertuples() %}
# - **{{ row.name }}.** {{ row.remedy }} {{ row.consequence }}
# {% endfor %}
#
# ## How close are the approximate results?
#
# The error is the largest miss over a grid of games, relative to the largest exact value. It is
# that of the term in $\delta$ for a formula, and that of the boundary for a condition. The last
# column is the largest $\delta$ tried up to which exact solves confirm every sign that a condition
# predicts, at points clear of its boundary. The whole ledger gives both figures graph by graph.

# %%
tried = equations[equations["error"] > 0]
show(
    pd.DataFrame(
        {
            "equation": tried["name"],
            "statement": tried["statement"],
            "error": tried["error"].map(percent),
            "on": tried["error_graph"],
            r"up to $\delta$": tried["delta_reach"],
        }
    )
)

# %% [markdown]
# ## Equations with a wrong term
#
# Only the steps at fault are shown. A condition is shown with what it is said to decide.


# %%
def fitted(formula):
    """One line, or two if it is too wide for the page, broken at a sign outside any fraction."""
    bare = re.sub(r"\\(left|right|frac|mathcal)|[{}^_ ]", "", formula)
    if len(re.sub(r"\\[a-zA-Z][a-z]+", "x", bare)) < 58:
        return [formula]

    def still_open(end, opens=r"\left(", closes=r"\right)"):
        return formula[:end].count(opens) - formula[:end].count(closes)

    signs = [sign.start() for sign in re.finditer(" [-+] ", formula)]
    signs = [at for at in signs if not still_open(at, "{", "}")]
    at = min(signs, key=lambda at: abs(at - 0.6 * len(formula)) + 30 * still_open(at))
    return [formula[:at] + r"\right." * still_open(at), r"\left." * still_open(at) + formula[at:]]


def maths(latex):
    return "\n\n".join(f"$${line}$$" for step in latex.split(r" \\ ") for line in fitted(step))


def tell(rows, printed="As printed", right="Right form"):
    for row in rows.itertuples():
        title = f"Equation {row.name}" if pd.notna(row.equation) else f"{row.id} ({row.section})"
        parts = [f"### {text(title)}", row.statement, f"**{printed}.**", maths(row.printed_latex)]
        if row.corrected_latex:
            parts += [f"**{right}.** {row.remedy}", maths(row.corrected_latex)]
        parts.append(f"**Smallest case.** {row.smallest_case}")
        if row.consequence:
            parts.append(f"**Consequence.** {row.consequence}")
            parts.append(f"**Conclusions changed:** {text(row.conclusions_changed)}.")
        say("\n\n".join(parts))


tell(wrong[wrong["fault"] == "substance"])

# %% [markdown]
# ## Remainders and labels
#
# No printed term of these equations is wrong. They are listed because every equals sign was held to
# the same standard.

# %%
tell(wrong[wrong["fault"] != "substance"])

# %% [markdown]
# ## Claims in the prose
#
# The statements are in our words, and each formula is our reading of the sentence.

# %%
tell(errata[errata["equation"].isna()], printed="Read as", right="What holds")

# %% [markdown]
# ## The whole ledger
#
# Each row names what checked it: `sympy` for a symbolic derivation, and `exact`, `weak` or `pair`
# for the solver of that name.

# %%
for section, rows in ledger.groupby("section", sort=False):
    say(f"### {text(section)}")
    findings = [Markdown(f"**{row.statement}** {row.evidence}") for row in rows.itertuples()]
    show(rows[["name", "verdict", "method"]].assign(**{"statement and evidence": findings}))
