"""Incidence matrices, whose rows and columns are different nodes, such as people and clubs."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from aspiration.networks.files.listing import Listing, UnfitFileError
from aspiration.networks.files.matrices import entries_of, holds_entries, indexed_listing
from aspiration.networks.files.numbers import as_digit, is_number, to_float
from aspiration.networks.files.rows import Row, Sheet
from aspiration.networks.vocabulary import is_index, word

_SAMPLE = 200  # rows
_MANY_ZEROS = 0.15  # of each column; in an edge list they would be the node 0 and absent edges


def may_be_incidence(sheet: Sheet) -> bool:
    """Whether the columns hold counts, mostly small ones, rather than the names of nodes."""
    rows = [row for row in sheet.rows.where(slice(-_SAMPLE, None)) if holds_entries(row)]
    if rows and not rows[0].cells[0]:  # numbers may label the columns
        rows = rows[1:]
    if len(rows) < 3:
        return False
    width = max(len(row.cells) for row in rows)
    table = np.array([[_value(row.cell(column)) for column in range(width)] for row in rows])
    has_labels = len({row.cells[0] for row in rows}) == len(rows)
    values = table[:, 1:] if has_labels else table
    if values.shape[1] < 2 or np.isnan(values).any():
        return False
    is_binary, is_wide = bool(np.isin(values, (0, 1)).all()), values.shape[1] > 2
    if is_binary and (is_wide or not has_labels):
        return True
    is_sparse = np.all(np.mean(values == 0, axis=0) >= _MANY_ZEROS) and values.any(axis=0).all()
    pairs = values[:, :2]  # as edges, such rows are mostly repeats and self-loops
    has_faults = len(np.unique(pairs, axis=0)) < len(pairs) or np.any(
        (pairs[:, 0] == pairs[:, 1]) & (values[:, -1] != 0)
    )
    return bool(is_sparse and has_faults and (is_wide or is_binary))


def _value(cell: str) -> float:
    return to_float(as_digit(cell) or "0")


def read_incidence(sheet: Sheet) -> Listing:
    top, left, body = _take_labels(list(sheet.rows))
    width = len(top) if top else max(len(row.cells) for row in body)
    blanks_mean_zero = any("" in row.cells for row in body)
    for row in body:
        if len(row.cells) > width or (len(row.cells) < width and not blanks_mean_zero):
            raise UnfitFileError(
                row.line, f"this row has {len(row.cells)} entries, but there are {width} columns"
            )
    for label in (*left[-1:], *top[-1:]):
        if word(label) in ("total", "totals", "grandtotal", "sum", "all"):
            raise UnfitFileError(None, f"{label!r} seems to hold sums; remove it, or rename it")
    rows = left or [f"L{index + 1}" for index in range(len(body))]
    columns = top or [f"R{index + 1}" for index in range(width)]
    if not set(rows).isdisjoint(columns):
        rows, columns = [f"L{name}" for name in rows], [f"R{name}" for name in columns]
    names = [*rows, *columns]
    if "" in names or len(set(names)) < len(names):
        raise UnfitFileError(None, "each row and each column needs a label of its own")
    ends, lines, entries = entries_of(body, range(len(rows), len(names)))
    listing = indexed_listing(len(names), names.__getitem__, ends, lines, entries, directed=False)
    if np.all(np.bincount(ends[:, 1], minlength=len(names))[len(rows) :] == 2):
        listing = listing.with_note(
            "Every column has two entries. Each column was taken as a node, and not as an edge."
        )
    return replace(listing, point_may_group=sheet.delimiter == ";")


def _take_labels(rows: Sequence[Row]) -> tuple[Sequence[str], Sequence[str], Sequence[Row]]:
    """The labels above, the labels on the left, and the rows of entries."""
    start = next((index for index, row in enumerate(rows) if holds_entries(row)), len(rows))
    if start == 0 and _is_corner(rows[0], rows[1:]):
        start = 1
    top, body = rows[start - 1].cells if start else [], rows[start:]
    if not body:
        raise UnfitFileError(None, "holds no rows of numbers")
    width, left = max(len(row.cells) for row in body), [row.cells[0] for row in body]
    if len(top) < width - 1:  # a title
        top = []
    is_labelled = any(np.isnan(_value(cell)) for cell in left)
    is_labelled = is_labelled or (bool(top) and (is_index(top[0]) or len(top) == width - 1))
    may_be_left = not is_labelled and (_counts_up(left) or _stands_out(body))
    if may_be_left or (not top and _counts_up(body[0].cells[is_labelled:])):
        raise UnfitFileError(
            body[0].line,
            "the first row or column may hold labels or entries; label both the rows and the "
            "columns, and leave the corner empty",
        )
    if not is_labelled:
        return top, [], body
    return top[len(top) >= width :], left, [row._replace(cells=row.cells[1:]) for row in body]


def _is_corner(row: Row, below: Sequence[Row]) -> bool:
    """Whether the row's first cell is blank or a word, unlike those below it."""
    firsts = [other.cells[0] for other in below]
    if not row.cells[0]:
        return all(firsts)
    if word(row.cells[0]) in ("name", "id", "node", "person"):
        return True
    return not is_number(as_digit(row.cells[0])) and all(map(is_number, firsts))


def _counts_up(cells: Sequence[str]) -> bool:
    return len(cells) > 2 and bool(np.all(np.diff([_value(cell) for cell in cells]) > 0))


def _stands_out(body: Sequence[Row]) -> bool:
    """Whether the first column never repeats a number, while the others hold only 0 and 1."""
    others = {_value(cell) for row in body for cell in row.cells[1:]}
    return len({row.cells[0] for row in body}) == len(body) > 2 and others <= {0, 1}
