"""The ledger's plain text and LaTeX, as Markdown for its two pages."""

import re

import pandas as pd

from aspiration.pages.prose import Markdown, text

_SIGNS = {"<=>": "⇔", ">=": "≥", "!=": "≠", "<<": "≪", "->": "→", "infinity": "∞"}
_SIGNS |= {"^2": "²", "^3": "³", "...": "…"}
_SYMBOL = re.compile(
    r"\b(Delta[ _]alpha|(?:rho|alpha|Gamma)_\w|rho|delta|sigma|mu|nu|[ṗpk]_[A-D]+|q_\w\|\w)\b"
)
_WIDEST = 58  # symbols on a line


def typeset(words: str) -> Markdown:
    """Restore the paper's symbols."""
    parts = _SYMBOL.split(words)  # words and symbols by turns
    return Markdown("".join(f"${_latex(p)}$" if n % 2 else _signed(p) for n, p in enumerate(parts)))


def _signed(words: str) -> Markdown:
    for plain, sign in _SIGNS.items():
        words = words.replace(plain, sign)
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
        f"{_section(section)}: “{typeset(quote)}”"
        for section, quote in zip(quoted["section"], quoted["quote"], strict=True)
    ]
    return Markdown("; ".join(filter(None, [", ".join(numbers), *prose])))


def _section(heading: str) -> str:
    number = heading.partition(" ")[0]
    if number == "Abstract":
        return number
    return f"Section {number}" if number[0].isdigit() else f"Appendix {number}"


def displayed(latex: str) -> Markdown:
    """Each step as a formula on a line of its own, or on two if it is too wide for the page."""
    lines = (line for step in latex.split(r" \\ ") for line in _fitted(step))
    return Markdown("\n\n".join(f"$${line}$$" for line in lines))


def _fitted(formula: str) -> list[str]:
    bare = re.sub(r"\\(left|right|frac|mathcal)|[{}^_ ]", "", formula)
    if len(re.sub(r"\\[a-zA-Z][a-z]+", "x", bare)) < _WIDEST:
        return [formula]

    def still_open(end: int, opens: str = r"\left(", closes: str = r"\right)") -> int:
        return formula[:end].count(opens) - formula[:end].count(closes)

    # Break at a sign outside any fraction, a little past the middle, inside few brackets.
    signs = [sign.start() for sign in re.finditer(" [-+] ", formula)]
    signs = [at for at in signs if not still_open(at, "{", "}")]
    at = min(signs, key=lambda at: abs(at - 0.6 * len(formula)) + 30 * still_open(at))
    return [formula[:at] + r"\right." * still_open(at), r"\left." * still_open(at) + formula[at:]]
