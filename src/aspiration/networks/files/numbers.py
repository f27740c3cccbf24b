"""Numbers with a decimal point or a decimal comma."""

import re

import numpy as np

from aspiration.networks.cleaning import first
from aspiration.networks.files.listing import Codes, Column, UnfitFileError

_NUMBER = re.compile(r"[+\-\u2212]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def is_whole(text: str) -> bool:
    return text.isascii() and text.isdigit() and len(text) < 19


def as_digit(text: str) -> str:
    """1 for true and 0 for false. Any other text stays."""
    return {"true": "1", "false": "0"}.get(text.lower(), text)


def to_float(text: str) -> float:
    """NaN for a text that is no plain number."""
    return float(text.replace(",", ".").replace("\u2212", "-")) if is_number(text) else np.nan


def check_decimal_mark(column: Column, lines: Codes, point_may_group: bool, what: str) -> None:
    """The numbers must agree on their decimal mark, and one at least must show which it is."""
    has_comma = column.map(lambda text: "," in text)
    if not (point_may_group or has_comma.any()):
        return
    has_point = column.map(lambda text: "." in text)
    if has_comma.any() and has_point.any():
        earlier, later = sorted([first(has_comma), first(has_point)])
        raise UnfitFileError(
            int(lines[later]),
            f"the {what} {column[later]} and the {what} {column[earlier]} on line "
            f"{lines[earlier]} use different decimal marks; use one, and no thousands separator",
        )
    has_mark = has_comma | has_point
    marked = Column(column.words, column.codes[has_mark]).distinct()
    if marked and all(map(_MAYBE_THOUSANDS.fullmatch, marked)):
        text = column[first(has_mark)]
        whole, decimal = re.sub("[.,]", "", text), text.replace(",", ".")
        raise UnfitFileError(
            int(lines[first(has_mark)]),
            f"the {what} {text} may mean {whole} or {decimal}; write {whole} or {text}0",
        )
