"""Adjacency matrices, with labels above, on the left, in both places or in neither."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from aspiration.networks.cleaning import counted, first
from aspiration.networks.files.listing import Codes, Column, Listing, UnfitFileError, sorted_edges
from aspiration.networks.files.numbers import as_digit, is_number, is_whole, to_float
from aspiration.networks.files.rows import MOST_TITLE_LINES, Row, Sheet
from aspiration.networks.vocabulary import end_columns, is_missing

WIDEST_EDGE = 3


def read_matrix(sheet: Sheet) -> Listing | None:
    """The matrix in these rows, or None if they are something else.

    Up to three columns could be an edge list too. They are a matrix if its diagonal is zero.
    """
    is_tall = len(sheet.rows) > sheet.rows.widths.max() + 2 * MOST_TITLE_LINES
    if is_tall or any(sheet.rows.data):
        return None
    start = next((i for i, row in enumerate(sheet.rows) if holds_entries(row)), None)
    if start is None:
        return None
    above, rows = list(islice(sheet.rows, start)), list(sheet.rows.after(start))
    width = max(len(row.cells) for row in rows)
    if _has_edge_header(sheet, above, rows) or 2 * sum(map(holds_entries, rows)) <= len(rows):
        return None
    header, left, body = _take_labels(above[-1] if above else None, rows, width)
    if width <= WIDEST_EDGE:
        is_matrix = _is_small_matrix(header, left, body)
    else:
        is_matrix = _is_square(body, len(header.cells) if header else width - (left is not None))
    if not is_matrix or (header is None and _may_be_few_edges(body)):
        return None
    listing = _listing(body, *_names(header, left, body))
    return replace(listing, point_may_group=sheet.delimiter == ";")


def _listing(body: Sequence[Row], names: Sequence[str], columns: Sequence[str]) -> Listing:
    position = {name: index for index, name in enumerate(names)}
    nodes = [position[name] for name in columns]
    zeros = {cell for cell in set().union(*(row.cells for row in body)) if _is_zero(as_digit(cell))}
    ends: list[int] = []
    entries = []
    for source, row in enumerate(body):
        for target, cell in zip(nodes, row.cells, strict=False):
            if cell not in zeros and not (source == target and is_missing(cell)):
                ends += source, target
                entries.append(as_digit(cell))
    pairs = np.array(ends, dtype=np.int64).reshape(-1, 2)
    lines = np.array([row.line for row in body])
    declared = dict(zip(names, lines.tolist(), strict=True))
    return matrix_listing(names, pairs, lines[pairs[:, 0]], Column.of(entries), declared)


def matrix_listing(
    names: Sequence[str],
    ends: Codes,
    lines: Codes,
    entries: Column | None,
    declared: Mapping[str, int],
    directed: bool = True,
) -> Listing:
    """A matrix of zeros and ones has no weights."""
    edges = replace(sorted_edges(names, ends, lines, directed, declared), is_matrix=directed)
    if entries is None:
        return Listing(edges)
    values = entries.map(to_float, float)
    if (is_unfit := np.isnan(values)).any():  # whether these are edges at all is unknown
        entry = first(is_unfit)
        edges = edges.where(~is_unfit).with_fault(
            edges.line(entry),
            f"the entry {entries[entry]!r} is not a plain number "
            f"({counted(is_unfit.sum(), 'such cell')} in all); write 0 where there is no edge",
        )
        return Listing(edges)
    return Listing(edges, {} if np.all(values == 1) else {"weight": entries})


def _is_zero(entry: str) -> bool:
    return entry in {"0", "", "-"} or to_float(entry) == 0


def _is_no_loop(entry: str) -> bool:
    return _is_zero(entry) or is_missing(entry)


def holds_entries(row: Row) -> bool:
    """Mostly numbers after the first cell, so that one bad entry is reported as such."""
    counts = Counter(row.cells[1:])
    del counts[""]
    entries = (cell for cell in counts if is_number(as_digit(cell)) or _is_no_loop(cell))
    return 2 * sum(counts[cell] for cell in entries) > counts.total()


def _has_edge_header(sheet: Sheet, above: Sequence[Row], rows: Sequence[Row]) -> bool:
    """Whether a row names an edge's ends. The labels of a matrix, v1 v2 v3, only seem to."""
    remarks = [row for row in sheet.comments if row.line < rows[0].line]
    for row in [*above, *remarks[-1:]]:
        if end_columns(row.cells) is not None:
            is_square = len(row.cells) - len(rows) in (0, 1)
            offset = max(len(other.cells) for other in rows) > len(rows)
            diagonal = (as_digit(other.cell(i + offset)) for i, other in enumerate(rows))
            return not (is_square and all(map(_is_no_loop, diagonal)))
    return False


def _take_labels(
    header: Row | None, rows: Sequence[Row], width: int
) -> tuple[Row | None, list[str] | None, Sequence[Row]]:
    """The labels above, the labels on the left, and the rows of entries."""
    is_labelled = header is not None and rows[0].cells[0] in header.cells[-len(rows) :]
    if not (is_labelled and rows[0].cells[0]) and _starts_with_numeric_labels(rows, width):
        header, rows = rows[0], rows[1:]
    named = sum(not is_number(as_digit(row.cells[0]) or "0") for row in rows)
    left = None
    if width == len(rows) + 1 or 2 * named > len(rows):
        left = [row.cells[0] for row in rows]
        rows = [row._replace(cells=row.cells[1:]) for row in rows]
    if header is not None and len(header.cells) - len(rows) in (0, left is not None):
        return header._replace(cells=header.cells[-len(rows) :]), left, rows
    return None, left, rows


def _starts_with_numeric_labels(rows: Sequence[Row], width: int) -> bool:
    top, below = rows[0], rows[1:]
    labels = top.cells[-len(below) :]
    if not below or len(set(labels)) != len(below) or len(top.cells) > len(below) + 1:
        return False
    if len(top.cells) == len(below):
        return width > 2
    corner = top.cells[0]
    if is_missing(corner) and below[0].cell(1) == corner:
        if corner or not all(map(is_whole, labels)):
            return False
        raise UnfitFileError(
            top.line,
            "this row may hold labels or weights, since the diagonal is empty; fill it with 0",
        )
    return not is_number(as_digit(corner))


def _is_small_matrix(header: Row | None, left: list[str] | None, body: Sequence[Row]) -> bool:
    size = len(body)
    if size < 2 or max(len(row.cells) for row in body) != size:
        return False
    if left is not None and (header is None or set(left) != set(header.cells)):
        return False
    if size == 2 and body[0].cell(1) != body[1].cell(0):
        return False
    # A short last row is an edge without its weight, unless the whole diagonal is left empty.
    diagonal = [as_digit(row.cell(i)) for i, row in enumerate(body)]
    if all(map(_is_no_loop, diagonal)) and (all(diagonal) or not any(diagonal)):
        return True
    # Three edges cannot lie between the nodes 0 and 1.
    return size == 3 and all(len(row.cells) == 3 and {*row.cells} <= {"0", "1"} for row in body)


def _may_be_few_edges(body: Sequence[Row]) -> bool:
    """Four edges with a weight and a time fill a square too, but no symmetric one."""
    if len(body) > WIDEST_EDGE + 2 or all({*row.cells} <= {"0", "1"} for row in body):
        return False
    loops = sum(not _is_no_loop(as_digit(row.cell(i))) for i, row in enumerate(body))
    cells = [[row.cell(column) for column in range(len(body))] for row in body]
    return 2 * loops > len(body) and not np.array_equal(cells, np.transpose(cells))


def _is_square(body: Sequence[Row], size: int) -> bool:
    lengths = Counter(len(row.cells) for row in body)
    usual, count = lengths.most_common(1)[0]
    if len(body) not in (size, usual):
        return False
    has_zeros = 2 * sum(any(map(_is_no_loop, row.cells)) for row in body) > len(body)
    if count < len(body) and not has_zeros:  # an adjacency list, perhaps
        return False
    blanks_mean_zero = any("" in row.cells for row in body)
    for row in body:
        if len(row.cells) > len(body) or (len(row.cells) < len(body) and not blanks_mean_zero):
            raise UnfitFileError(
                row.line,
                f"this row has {len(row.cells)} entries, but the matrix has {len(body)} rows",
            )
    return True


def _names(
    header: Row | None, left: list[str] | None, body: Sequence[Row]
) -> tuple[Sequence[str], Sequence[str]]:
    """The node of each row, and of each column."""
    distinct_above = header is not None and len(set(header.cells)) == len(body)
    names = left or (header.cells if header and distinct_above else None)
    names = names or [str(index) for index in range(len(body))]
    seen = set()
    for name, row in zip(names, body, strict=True):
        if name in seen or not name:
            raise UnfitFileError(row.line, f"the row label {name!r} is empty or repeated")
        seen.add(name)
    # R labels the columns V1, V2, ... and the rows 1, 2, ...
    if header is None or left is None or seen.isdisjoint(header.cells):
        return names, names
    if missing := seen.difference(header.cells):
        raise UnfitFileError(header.line, f"no column has the row label {min(missing)!r}")
    return names, header.cells
