"""Text in figures: keeping it from being taken for mathematics, measuring it and wrapping it."""

import re
from collections.abc import Iterator
from itertools import pairwise

from matplotlib.axis import Axis
from matplotlib.mathtext import MathTextParser
from matplotlib.text import Text

from aspiration.plots.names import current_names

# A formula has no space inside its dollar signs and no digit after them, so $5 and $6 is text.
_FORMULA = re.compile(r"(\$[^\s$](?:[^$]*[^\s$\\])?\$(?!\d))")
# What stays on one line: a formula, a setting such as N = 100, and a word with a final symbol.
_WORD = re.compile(r"(?:\\\$|\$[^$]*\$| [=\N{MULTIPLICATION SIGN}] | (?=\S$)|\S)+")
_LONGEST = 200  # characters
_SLACK = 1.03  # a PDF's letters may be a little wider than those that are measured


def plain(text: str, longest: int = _LONGEST) -> str:
    """Text that stays text, cut short if need be. Only a user's labels may hold formulas."""
    labels = current_names().labels.values()
    formulas = {formula for label in labels for formula in _FORMULA.findall(label)}
    text = " ".join(text.split())
    if len(text) > longest and not any(label in text for label in labels):
        text = text[: longest - 1].rstrip() + "…"
    return _escaped(text, formulas)


def with_formulas(label: str) -> str:
    """A user's label, in which what stands between dollar signs is typeset if it can be."""
    return _escaped(label, set(_FORMULA.findall(label)))


def _escaped(text: str, formulas: set[str]) -> str:
    return "".join(
        part if part in formulas and _can_typeset(part) else part.replace("$", r"\$")
        for part in _FORMULA.split(text)
    )


def _can_typeset(formula: str) -> bool:
    try:
        MathTextParser("path").parse(formula)
    except ValueError:
        return False
    return True


def width_of(words: str, like: Text) -> float:
    """In inches, in the font of that text."""
    figure = like.get_figure(root=True)
    assert figure is not None
    sample = Text(text=words, fontproperties=like.get_fontproperties(), figure=figure)
    return _SLACK * sample.get_window_extent().width / figure.dpi


def wrap(text: Text, width: float) -> None:
    """Break its lines so that none is wider than this many inches."""
    text.set_text(wrapped(text.get_text(), text, width))


def wrapped(words: str, like: Text, width: float) -> str:
    if width_of(words, like) <= width:
        return words
    lines: list[str] = []
    for paragraph in words.split("\n"):
        lines.append("")
        for word in _pieces(paragraph, like, width):
            longer = f"{lines[-1]} {word}".lstrip()
            if lines[-1] and width_of(longer, like) > width:
                lines.append(word)
            else:
                lines[-1] = longer
    return "\n".join(lines)


def _pieces(paragraph: str, like: Text, width: float) -> Iterator[str]:
    """Lines break after commas if they can, and else between words."""
    words = _WORD.findall(paragraph)
    ends = [place for place, word in enumerate(words, 1) if word.endswith(",")]
    for start, end in pairwise([0, *ends, len(words)]):
        phrase = " ".join(words[start:end])
        if phrase and width_of(phrase, like) <= width:
            yield phrase
        else:
            yield from (part for word in words[start:end] for part in _cut(word, like, width))


def _cut(word: str, like: Text, width: float) -> list[str]:
    """A word that is far too long for a line, in pieces."""
    excess = width_of(word, like) / width
    if excess <= 1.15 or "$" in word or len(word) < 16:
        return [word]
    length = max(int(len(word) / excess) - 1, 8)
    return [word[start : start + length] for start in range(0, len(word), length)]


def part_tick_labels(axis: Axis) -> None:
    """If the labels of a horizontal axis touch, wrap them, or failing that turn them."""
    low, high = sorted(axis.get_view_interval())
    labels = [
        label
        for label in axis.get_majorticklabels()
        if label.get_text() and low <= label.get_position()[0] <= high
    ]
    places = [label.get_transform().transform(label.get_position())[0] for label in labels]
    if len(labels) < 2:
        return
    dpi = axis.axes.get_figure(root=True).dpi  # type: ignore[union-attr]
    room = min(abs(right - left) for left, right in pairwise(places)) / dpi - 0.02
    texts = [label.get_text() for label in labels]

    def fits(texts: list[str]) -> bool:
        widths = [width_of(words, labels[0]) for words in texts]
        return all(left + right <= 2 * room for left, right in pairwise(widths))

    if fits(texts):
        return
    ticks = [label.get_position()[0] for label in labels]
    stacked = [wrapped(words, labels[0], max(room, 0.1)) for words in texts]
    if fits(stacked) and max(words.count("\n") for words in stacked) < 4:
        axis.set_ticks(ticks, stacked)
        return
    line = 1.2 * float(labels[0].get_fontsize()) / 72
    turned = [wrapped(words, labels[0], 1.3 if room > 2 * line else 2.4) for words in texts]
    axis.set_ticks(ticks, turned, rotation=90, ha="right", va="center", rotation_mode="anchor")
