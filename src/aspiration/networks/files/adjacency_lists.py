"""Adjacency lists: a node on each line, and then its neighbours."""

import re

import numpy as np

from aspiration.networks.files.listing import Codes, Listing, UnfitFileError, sorted_edges
from aspiration.networks.files.rows import Rows, Sheet

_CONTENT = re.compile(r"^[ \t]*[^\s#%].*", re.MULTILINE)
_NODE_AND_COLON = re.compile(r"[ \t]*[^\s:,]+[ \t]*:(\s|$)")
_FEWEST_ON_A_CYCLE = 5  # with fewer rows, three columns may list neighbours by accident


def without_colons(text: str) -> tuple[str, bool]:
    """If all lines are like `a: b, c`, the text with spaces between its names."""
    if all(_NODE_AND_COLON.match(line[0]) for line in _CONTENT.finditer(text)):
        return re.sub(r":(?=\s|$)|,", " ", text), True
    return text, False


def is_adjacency_list(sheet: Sheet) -> bool:
    """Whether every node has one row, and the rows cannot well be edges with weights."""
    rows = sheet.rows
    owners = rows.column(0).used_codes()
    if rows.widths.max() < 3 or len(owners) < len(rows) or rows.data_codes.any():
        return False
    ends = _ends(rows)[0].astype(np.int64)
    if not np.isin(ends[:, 1], owners).all() or np.any(ends[:, 0] == ends[:, 1]):
        return False
    size = len(rows.words)
    forward, backward = np.sort(ends @ [size, 1]), np.sort(ends @ [1, size])
    if np.any(forward[1:] == forward[:-1]):
        return False
    is_mirrored = np.array_equal(forward, backward)
    if np.all(rows.widths == 3):
        return is_mirrored and len(rows) >= _FEWEST_ON_A_CYCLE
    is_ragged = rows.widths.min() < rows.widths.max()
    return is_mirrored or (is_ragged and (rows.widths.min() == 1 or rows.widths.max() > 3))


def read_adjacency_list(sheet: Sheet) -> Listing:
    rows = sheet.rows
    owners = rows.column(0)
    if rows.data_codes.any() or not owners.codes.all():
        raise UnfitFileError(
            None, "is no plain adjacency list, with a node and its neighbours on each line"
        )
    declared = {owners[index]: int(line) for index, line in enumerate(rows.lines)}
    return Listing(
        sorted_edges(rows.words, *_ends(rows), declared=declared), is_direction_open=True
    )


def _ends(rows: Rows) -> tuple[Codes, Codes]:
    """Each pair of a row's first cell and a later one, and its line."""
    is_neighbour = rows.codes != 0
    is_neighbour[rows.starts] = False
    row_of = np.repeat(np.arange(len(rows)), rows.widths)[is_neighbour]
    ends = np.column_stack((rows.codes[rows.starts[row_of]], rows.codes[is_neighbour]))
    return ends, rows.lines[row_of]
