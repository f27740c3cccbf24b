"""The ledger's plain text and LaTeX, as Markdown for its two pages."""

import re
from typing import Any
from urllib.parse import quote

import pandas as pd

from aspiration.pages.differences import marked_formulas, marked_words
from aspiration.pages.prose import Markdown, number, text, the_graph

_SIGNS = {"<=>": "⇔", ">=": "≥", "!=": "≠", "<<": "≪", "->": "→", "infinity": "∞"}
_SIGNS |= {"^2": "²", "^3": "³", "...": "…"}
_SYMBOL = re.compile(
    r"\b(Delta[ _]alpha|(?:rho|alpha|Gamma)_\w|rho|delta|sigma|mu|nu|[ṗpk]_[A-D]+|q_\w\|\w)\b"
)
_GRAPH = re.compile(r"(?:the graph )?\b(petersen|[a-z-]+:[\dN]+(?:[:,x]\d+)*)")
_NEXT_LINE = r" \\ "
_WIDEST = 58  # symbols on a line


def typeset(words: str) -> Markdown:
    """Restore the paper's symbols, and name graphs in words."""
    words = _GRAPH.sub(lambda found: the_graph(found[1]), words)
    parts = _SYMBOL.split(words)  # words and symbols by turns
    return Markdown("".join(f"${_latex(p)}$" if n % 2 else _signed(p) for n, p in enumerate(parts)))


def _signed(words: str) -> Markdown:
    for plain, sign in _SIGNS.items():
        words = words.replace(plain, sign)
    words = re.sub(r"\b[\d.]+e-\d+", lambda tiny: number(float(tiny[0])), words)
    return text(re.sub(r"(?<=\d)\*(?=[a-zA-Z]\b)", "", words))  # 3*c as 3c


def _latex(symbol: str) -> str:
    if symbol.startswith("Delta"):
        return r"\Delta\alpha"
    letter, _, subscript = symbol.partition("_")
    letter = letter.replace("ṗ", r"\dot{p}") if len(letter) == 1 else f"\\{letter}"
    # A bare | would end a cell of a table.
    return f"{letter}_{{{subscript}}}".replace("|", r"\vert ") if subscript else letter


def places(rows: pd.DataFrame) -> Markdown:
    """Where the rows stand: an equation by its number, and prose by its section and a few words."""
    numbers = [f"({number:.0f})" for number in rows["equation"].dropna()]
    quoted = rows[rows["quote"] != ""]
    prose = [
        f"{section_name(section)}: “{typeset(words)}”"
        for section, words in zip(quoted["section"], quoted["quote"], strict=True)
    ]
    return Markdown("; ".join(filter(None, [", ".join(numbers), *prose])))


def section_name(heading: str) -> str:
    """Section 3.1, for the ledger's heading "3.1 First test"."""
    number = heading.partition(" ")[0]
    if number == "Abstract":
        return "The abstract"
    return f"Section {number}" if number[0].isdigit() else f"Appendix {number}"


def displayed(latex: str) -> Markdown:
    """Each step as a formula on a line of its own, or on two if it is too wide for the page."""
    lines = (line for step in latex.split(_NEXT_LINE) for line in _fitted(step))
    return Markdown("\n\n".join(f"$${line}$$" for line in lines))


def printed_and_corrected(row: "pd.Series[Any]") -> tuple[Markdown, Markdown]:
    """A row's wrong form and its right form, with what differs between them marked."""
    printed, corrected = row["printed_latex"], row["corrected_latex"]
    if row["fault"] == "wording":
        sentences = (typeset(one.removeprefix(r"\text{")[:-1]) for one in (printed, corrected))
        old, new = marked_words(*sentences)
        return Markdown(f"> {old}"), Markdown(f"> {new}")
    steps = map(marked_formulas, printed.split(_NEXT_LINE), corrected.split(_NEXT_LINE))
    old, new = (_NEXT_LINE.join(side) for side in zip(*steps, strict=True))
    return displayed(old), displayed(new)


def link_to(heading: str) -> Markdown:
    """A link to a heading on the same page, by the anchor that Jupyter gives it."""
    return Markdown(f"[{text(heading)}](#{quote(heading.replace(' ', '-'))})")


def _fitted(formula: str) -> list[str]:
    bare = re.sub(r"\\(left|right|frac|mathcal|color\{.*?\})|[{}^_ ]", "", formula)
    if len(re.sub(r"\\[a-zA-Z][a-z]+", "x", bare)) < _WIDEST:
        return [formula]

    def still_open(end: int, opens: str = r"\left(", closes: str = r"\right)") -> int:
        return formula[:end].count(opens) - formula[:end].count(closes)

    # Break at a sign outside any fraction, a little past the middle, inside few brackets.
    signs = [sign.start() for sign in re.finditer(" [-+] ", formula)]
    signs = [at for at in signs if not still_open(at, "{", "}")]
    at = min(signs, key=lambda at: abs(at - 0.6 * len(formula)) + 30 * still_open(at))
    return [formula[:at] + r"\right." * still_open(at), r"\left." * still_open(at) + formula[at:]]
