"""Matrix Market: a size line, and then an entry on each line.

Published files often have a loose banner or none, which scipy's reader refuses.
"""

import re

import numpy as np

from aspiration.networks.cleaning import first
from aspiration.networks.files.listing import Codes, Column, Listing, UnfitFileError
from aspiration.networks.files.matrices import indexed_listing, matrix_listing, two_sided_listing
from aspiration.networks.files.numbers import is_whole, to_float
from aspiration.networks.files.rows import Row, Rows, Sheet, split_rows
from aspiration.networks.graphs import MOST_NODES

BANNER = re.compile(r"^[% \t]*Matrix ?Market[ \t]+(matrix|graph)\b.*", re.IGNORECASE | re.MULTILINE)


def read_matrix_market(text: str) -> Listing:
    banner = BANNER.search(text)
    words = set(banner[0].lower().split()) if banner else set()
    if unfit := words & {"complex", "hermitian", "skew-symmetric"}:
        raise UnfitFileError(None, f"holds a {min(unfit)} matrix, which is no network's")
    rows = split_rows(text[: banner.start()] + text[banner.end() :] if banner else text).rows
    if not rows:
        raise UnfitFileError(None, "holds no edges")
    if "array" in words:
        return _read_array(rows, is_symmetric="symmetric" in words)
    if rows.widths.max() == 2:  # the size line is missing, or has become a comment
        ends = rows.pairs((0, 1))
        _indices(rows, (MOST_NODES, MOST_NODES))
        return matrix_listing(rows.words, ends, rows.lines, None, {}, "general" in words)
    return _read_coordinates(rows[0], rows.after(1), is_general="general" in words)


def read_without_banner(sheet: Sheet, is_named_so: bool) -> Listing | None:
    """If the first row is the size of a square matrix, which as an edge would be a self-loop."""
    size, rows = sheet.rows[0], sheet.rows.after(1)
    if len(size.cells) != 3 or not all(map(is_whole, size.cells)) or not rows:
        return None
    is_square, is_counted = size.cells[0] == size.cells[1], int(size.cells[2]) == len(rows)
    if is_square and (is_named_so or rows.widths.max() == 2):
        return _read_coordinates(size, rows, is_general=False)
    if not (is_counted and (is_square or is_named_so or rows.widths.max() == 2)):
        return None
    try:
        listing = _read_coordinates(size, rows, is_general=False)
    except UnfitFileError:
        return None
    return listing.with_note(f"Took line {size.line} as the size line of a Matrix Market file.")


def _read_coordinates(size: Row, rows: Rows, is_general: bool) -> Listing:
    if len(size.cells) != 3 or not all(map(is_whole, size.cells)):
        raise UnfitFileError(size.line, f"{size.quoted} should count the rows, columns and entries")
    height, width, count = map(int, size.cells)
    if max(height, width) > MOST_NODES:
        raise UnfitFileError(size.line, f"declares more than {MOST_NODES:,} nodes, the limit")
    if count != len(rows):
        raise UnfitFileError(
            size.line, f"declares {count:,} entries, but holds {len(rows):,}; is it cut short?"
        )
    ends = _indices(rows, (height, width))
    start = int(ends.all())  # some files count from 0
    if start == 0 and np.any(ends == (height, width)):
        raise UnfitFileError(size.line, "its indices count from 0, yet reach the declared size")
    entries = rows.column(2) if rows and rows.widths.max() > 2 else None
    if height != width:
        return two_sided_listing((height, width), start, ends - start, rows.lines, entries)
    return indexed_listing(
        height, lambda index: str(index + start), ends - start, rows.lines, entries, is_general
    )


def _indices(rows: Rows, shape: tuple[int, int]) -> Codes:
    cells = Column(rows.words, rows.pairs((0, 1)).ravel())
    ends = cells.map(lambda text: int(text) if is_whole(text) else -1, np.int64).reshape(-1, 2)
    is_unfit = np.any((ends < 0) | (ends > shape), axis=1) | (rows.widths > 3)
    if is_unfit.any():
        row = rows[first(is_unfit)]
        raise UnfitFileError(
            row.line, f"{row.quoted} is no entry of a matrix of {shape[0]:,} by {shape[1]:,}"
        )
    return ends


def _read_array(rows: Rows, is_symmetric: bool) -> Listing:
    """Every entry, column after column; of a symmetric matrix, those from the diagonal down."""
    shape, entries = rows[0], rows.after(1)
    size = int(shape.cells[0]) if is_whole(shape.cells[0]) else 0
    count = size * (size + 1) // 2 if is_symmetric else size**2
    if shape.cells != [str(size)] * 2 or len(entries) != count or np.any(entries.widths > 1):
        raise UnfitFileError(shape.line, "the entries do not fill a square matrix of this size")
    places = np.triu_indices(size) if is_symmetric else np.divmod(np.arange(count), size)
    is_edge = entries.column(0).map(to_float, float) != 0
    entries, names = entries.where(is_edge), [str(index + 1) for index in range(size)]
    ends, declared = np.column_stack(places[::-1])[is_edge], dict.fromkeys(names, shape.line)
    return matrix_listing(names, ends, entries.lines, entries.column(0), declared, not is_symmetric)
