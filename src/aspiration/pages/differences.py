"""Mark where a printed formula or sentence differs from its correction.

A formula is read as a sequence of pieces: signs, numbers, symbols with their indices, brackets and
fractions. The two sequences are aligned. Where they differ only inside a bracket or a fraction, the
comparison goes on inside it, so that each mark is as small as it can be and its braces balance.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher

_TOKEN = re.compile(r" +|\\left\(|\\right\)|\\[a-zA-Z]+|\\.|\d+|.")
_CLOSING = {"{": "}", r"\left(": r"\right)"}
_ARGUMENTS = {"^": 1, "_": 1, r"\frac": 2, r"\binom": 2}
_ARGUMENTS |= dict.fromkeys((r"\mathcal", r"\mathbb", r"\tilde", r"\dot", r"\text"), 1)


@dataclass(frozen=True)
class _Piece:
    """The text `before`, then the pieces inside, then the text `after`."""

    before: str
    inside: tuple["_Piece", ...] = ()
    after: str = ""

    def __str__(self) -> str:
        return f"{self.before}{_joined(self.inside)}{self.after}"


def marked_formulas(printed: str, corrected: str) -> tuple[str, str]:
    """Both formulas as LaTeX, with what differs in red."""
    old, new = (_pieces(iter(_TOKEN.findall(latex))) for latex in (printed, corrected))
    return _compared(old, new)


def marked_words(printed: str, corrected: str) -> tuple[str, str]:
    """Both sentences as Markdown, with the words that differ in bold, or in red if symbols."""
    old, new = printed.split(), corrected.split()
    for change, i, j, m, n in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
        if change != "equal":
            old[i:j] = map(_stressed, old[i:j])
            new[m:n] = map(_stressed, new[m:n])
    return " ".join(old), " ".join(new)


def _pieces(tokens: Iterator[str], closing: str = "") -> tuple[_Piece, ...]:
    pieces: list[_Piece] = []
    for token in tokens:
        if token == closing:
            break
        if not token.isspace():
            piece = _piece(token, tokens)
            if token in "^_":  # an index or a power belongs to its symbol
                piece = _Piece(f"{pieces.pop()}{piece}")
            pieces.append(piece)
    return tuple(pieces)


def _piece(token: str, tokens: Iterator[str]) -> _Piece:
    if token in _CLOSING:
        return _Piece(token, _pieces(tokens, _CLOSING[token]), _CLOSING[token])
    arguments = tuple(_piece(next(tokens), tokens) for _ in range(_ARGUMENTS.get(token, 0)))
    if token == r"\frac":
        return _Piece(token, arguments)
    return _Piece(token + _joined(arguments))


def _compared(old: Sequence[_Piece], new: Sequence[_Piece]) -> tuple[str, str]:
    pairs = []
    for change, i, j, m, n in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
        if change == "equal":
            pairs.append((_joined(old[i:j]), _joined(new[m:n])))
        elif j - i == n - m:
            pairs += map(_replaced, old[i:j], new[m:n])
        else:
            pairs.append((_marked(old[i:j]), _marked(new[m:n])))
    printed, corrected = (" ".join(filter(None, side)) for side in zip(*pairs, strict=True))
    return printed, corrected


def _replaced(old: _Piece, new: _Piece) -> tuple[str, str]:
    if not (old.inside and new.inside and old.before == new.before):
        return _marked([old]), _marked([new])
    printed, corrected = _compared(old.inside, new.inside)
    return f"{old.before}{printed}{old.after}", f"{new.before}{corrected}{new.after}"


def _marked(pieces: Sequence[_Piece]) -> str:
    return _red(_joined(pieces)) if pieces else ""


def _stressed(word: str) -> str:
    is_formula = word.startswith("$") and word.endswith("$")
    return f"${_red(word[1:-1])}$" if is_formula else f"**{word}**"


def _red(latex: str) -> str:
    return rf"{{\color{{red}} {latex}}}"


def _joined(pieces: Sequence[_Piece]) -> str:
    return " ".join(map(str, pieces))
