"""Adjacency matrices, with labels above, on the left, in both places or in neither."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from aspiration.networks.cleaning import counted, first, is_mirrored
from aspiration.networks.files.listing import (
    TWO_SIDES,
    Codes,
    Column,
    Listing,
    UnfitFileError,
    sorted_edges,
    used_and_one_more,
)
from aspiration.networks.files.numbers import as_digit, is_number, is_whole, to_float
from aspiration.networks.files.rows import MOST_TITLE_LINES, Row, Sheet
from aspiration.networks.vocabulary import end_columns, is_missing, word

WIDEST_EDGE = 3
_NUMBERING = re.compile(r"(v|x|var|col(umn)?)?\d+")  # as programs label columns


def find_matrix(sheet: Sheet) -> Listing | None:
    """The matrix in these rows, or None if they are something else.

    Up to three columns could be an edge list too. They are a matrix if its diagonal is zero.
    """
    is_tall = len(sheet.rows) > sheet.rows.widths.max() + 2 * MOST_TITLE_LINES
    if is_tall or any(sheet.rows.data):
        return None
    above, rows = _split_at_entries(sheet)
    if 2 * sum(map(holds_entries, rows)) <= len(rows) or _has_edge_header(sheet, above, rows):
        return None
    width = max(len(row.cells) for row in rows)
    header, left, body = _take_labels(above[-1] if above else None, rows, width)
    if width <= WIDEST_EDGE:
        is_matrix = _is_small_matrix(header, left, body)
    else:
        is_matrix = _is_square(body, len(header.cells) if header else width - (left is not None))
    if not is_matrix or (header is None and _may_be_few_edges(body)):
        return None
    listing = _listing(sheet, body, *_names(header, left, body))
    if header is None or left is None:
        return with_doubt(listing)
    if set(left).isdisjoint(header.cells) and not _are_same_nodes(header.cells, left, body):
        raise UnfitFileError(
            header.line,
            "has two readings, since its rows and its columns have different labels: give "
            "--format incidence if they are different nodes, and --format matrix if not",
        )
    return with_doubt(listing) if all(map(is_whole, left)) else listing


def read_matrix(sheet: Sheet) -> Listing:
    above, rows = _split_at_entries(sheet)
    if rows:
        width = max(len(row.cells) for row in rows)
        header, left, body = _take_labels(above[-1] if above else None, rows, width)
        if _is_square(body, len(header.cells) if header else width - (left is not None)):
            return _listing(sheet, body, *_names(header, left, body))
    raise UnfitFileError(None, "is not a square matrix of numbers")


def with_doubt(listing: Listing) -> Listing:
    """Without labels, an uneven matrix with a filled diagonal may join two kinds of nodes."""
    if not listing.edges.is_loop.any() or is_mirrored(listing.edges.ends):
        return listing
    doubt = (
        "was taken as an adjacency matrix; if its rows and its columns are different nodes, give "
        "--format incidence"
    )
    return replace(listing, edges=replace(listing.edges, doubt=doubt))


def _split_at_entries(sheet: Sheet) -> tuple[list[Row], list[Row]]:
    rows = list(sheet.rows)
    start = next((index for index, row in enumerate(rows) if holds_entries(row)), len(rows))
    return rows[:start], rows[start:]


def _are_same_nodes(top: Sequence[str], left: Sequence[str], body: Sequence[Row]) -> bool:
    """Whether different labels are R's spelling, or the entries are laid out like a graph's."""
    if all(
        word(above) in (word(name), "x" + word(name)) for above, name in zip(top, left, strict=True)
    ):
        return True
    ends = entries_of(body, range(len(body)))[0]
    steps = np.sign(ends[:, 1] - ends[:, 0])
    is_numbered = all(_NUMBERING.fullmatch(word(label)) for label in top)
    return (
        is_mirrored(ends) or abs(steps.sum()) == len(steps) or (is_numbered and bool(steps.all()))
    )


def _listing(
    sheet: Sheet, body: Sequence[Row], names: Sequence[str], columns: Sequence[str]
) -> Listing:
    position = {name: index for index, name in enumerate(names)}
    declared = {name: row.line for name, row in zip(names, body, strict=True)}
    entries = entries_of(body, [position[name] for name in columns])
    return replace(
        matrix_listing(names, *entries, declared), point_may_group=sheet.delimiter == ";"
    )


def entries_of(body: Sequence[Row], columns: Sequence[int]) -> tuple[Codes, Codes, Column]:
    """The ends, the line and the text of each entry but zeros. Row i is the node i."""
    zeros = {cell for cell in set().union(*(row.cells for row in body)) if _is_zero(as_digit(cell))}
    ends: list[int] = []
    entries = []
    for source, row in enumerate(body):
        for target, cell in zip(columns, row.cells, strict=False):
            if cell not in zeros and not (source == target and is_missing(cell)):
                ends += source, target
                entries.append(as_digit(cell))
    pairs = np.array(ends, dtype=np.int64).reshape(-1, 2)
    return pairs, np.array([row.line for row in body])[pairs[:, 0]], Column.of(entries)


def indexed_listing(
    size: int,
    name_of: Callable[[int], str],
    ends: Codes,
    lines: Codes,
    entries: Column | None,
    directed: bool = True,
) -> Listing:
    """Entries among the nodes 0 to size - 1, in a time that does not grow with the size."""
    nodes = used_and_one_more(np.unique(ends), size)
    names = list(map(name_of, nodes))
    ends = np.searchsorted(nodes, ends)
    listing = matrix_listing(names, ends, lines, entries, dict.fromkeys(names, 0), directed)
    return replace(listing, edges=replace(listing.edges, unlisted=size - len(nodes)))


def two_sided_listing(
    shape: tuple[int, int], start: int, ends: Codes, lines: Codes, entries: Column | None
) -> Listing:
    """Rows and columns are different nodes. Their names count from `start`, and `ends` from 0."""
    height = shape[0]

    def name_of(index: int) -> str:
        return f"L{index + start}" if index < height else f"R{index - height + start}"

    ends = ends + np.array([0, height])
    return indexed_listing(sum(shape), name_of, ends, lines, entries, False).with_note(TWO_SIDES)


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
    return Listing(
        edges, {} if np.all(values == 1) else {"weight": entries}, places={"weight": "its entries"}
    )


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
