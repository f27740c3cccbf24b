"""Formats that list each node's neighbours: adjacency lists, tables of neighbours, METIS, LGL."""

import re
import tempfile
from contextlib import suppress
from dataclasses import replace

import numpy as np

from aspiration.networks.cleaning import first, is_mirrored
from aspiration.networks.files.listing import Codes, Column, Listing, UnfitFileError, sorted_edges
from aspiration.networks.files.matrices import indexed_listing
from aspiration.networks.files.numbers import is_number, is_whole, to_float
from aspiration.networks.files.rows import Rows, Sheet
from aspiration.numbers import Floats

_CONTENT = re.compile(r"^[ \t]*[^\s#%].*", re.MULTILINE)
_NODE_AND_COLON = re.compile(r"[ \t]*[^\s:,]+[ \t]*:(\s|$)")
_FEWEST_ON_A_CYCLE = 5  # with fewer rows, three columns may list neighbours by accident


def without_colons(text: str) -> tuple[str, bool]:
    """If all lines are like `a: b, c`, the text with spaces between its names."""
    if all(_NODE_AND_COLON.match(line[0]) for line in _CONTENT.finditer(text)):
        text = re.sub(r"(?m):[ \t]+\[(.*)\][ \t]*$", r": \1", text)  # as Python prints a list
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
    if len(np.unique(ends @ [len(rows.words), 1])) < len(ends):
        return False
    if np.all(rows.widths == 3):
        return is_mirrored(ends) and len(rows) >= _FEWEST_ON_A_CYCLE
    is_ragged = rows.widths.min() < rows.widths.max()
    return is_mirrored(ends) or (is_ragged and (rows.widths.min() == 1 or rows.widths.max() > 3))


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


def read_neighbours(sheet: Sheet) -> Listing:
    """Row i lists the neighbours of node i. Short rows may be filled up with 0 or -1."""
    rows = sheet.rows
    if len(rows) > 1 and not any(map(is_number, rows[0].cells)):
        return _neighbours(rows.after(1))
    # A first row of numbers is a count or a header if the others list every edge from both ends.
    if len(rows) > _FEWEST_ON_A_CYCLE:
        with suppress(UnfitFileError):
            listing = _neighbours(rows.after(1))
            if is_mirrored(listing.edges.ends) and not listing.edges.is_loop.any():
                return listing.with_note(f"Took line {rows[0].line} as a header.")
    return _neighbours(rows)


def _neighbours(rows: Rows) -> Listing:
    size, (row_of, _, cells) = len(rows), _cells(rows)
    values = cells.map(lambda cell: to_float(cell or "-1"), float)
    if not np.isin((0, size), values).any():
        raise UnfitFileError(None, f"has {size:,} rows, but lists neither node 0 nor node {size}")
    start = int(size in values)
    is_filler = (values == -1) | (values == start - 1)
    # A filler before a neighbour is a sign that the count of rows is wrong.
    is_filler[:-1] &= is_filler[1:] | (row_of[1:] != row_of[:-1])
    listing = _by_rows(
        size, start, row_of[~is_filler], values[~is_filler], rows.lines[row_of[~is_filler]]
    )
    doubt = f"was taken to list the neighbours of node {start} on line {rows.lines[0]}, and so on"
    return replace(listing, edges=replace(listing.edges, doubt=doubt))


def read_metis(sheet: Sheet) -> Listing:
    """The counts of nodes and edges, and then a line for each node, which is blank if it is alone.

    Three more digits say whether lines start with a node's size, whether with its weights, and
    whether a weight follows each neighbour.
    """
    header, rows = sheet.rows[0], sheet.rows.after(1)
    digits = header.cell(2).zfill(3)
    if not (
        2 <= len(header.cells) <= 4
        and all(map(is_whole, header.cells))
        and re.fullmatch("[01]{3}", digits)
    ):
        raise UnfitFileError(header.line, f"{header.quoted} should count the nodes and the edges")
    size, count = int(header.cells[0]), int(header.cells[1])
    skipped = int(digits[0]) + int(digits[1]) * int(header.cell(3) or 1)
    step = 1 + int(digits[2])
    lengths = rows.widths - skipped
    if (
        len(rows) > size
        or np.any((lengths < 0) | (lengths % step > 0))
        or lengths.sum() != 2 * count * step
    ):
        raise UnfitFileError(
            header.line,
            f"the lines below do not list {count:,} edges of {size:,} nodes, each from both ends",
        )
    nodes: Codes = np.arange(len(rows))
    if len(rows) < size:
        remarks = [row.line for row in sheet.comments if row.line > header.line]
        nodes = rows.lines - header.line - 1 - np.searchsorted(remarks, rows.lines)
    row_of, columns, cells = _cells(rows)
    kept = np.flatnonzero((columns >= skipped) & ((columns - skipped) % step == 0))
    values, row_of = Column(cells.words, cells.codes[kept]).map(to_float, float), row_of[kept]
    weights = Column(cells.words, cells.codes[kept + 1]) if step == 2 else None
    listing = _by_rows(size, 1, nodes[row_of], values, rows.lines[row_of], weights)
    return listing.with_note("Ignored the sizes or weights of the nodes.") if skipped else listing


def _cells(rows: Rows) -> tuple[Codes, Codes, Column]:
    """The row, the column and the text of every cell."""
    row_of = np.repeat(np.arange(len(rows)), rows.widths)
    columns = np.arange(len(row_of)) - (np.cumsum(rows.widths) - rows.widths)[row_of]
    return row_of, columns, Column(rows.words, rows.codes[rows.starts[row_of] + columns])


def _by_rows(
    size: int,
    start: int,
    owners: Codes,
    others: Floats,
    lines: Codes,
    weights: Column | None = None,
) -> Listing:
    """`owners` count the nodes from 0, and `others`, like the file, from `start`."""
    is_node = (others >= start) & (others < size + start) & (others == np.round(others))
    if (is_unfit := ~is_node | (owners >= size)).any():
        raise UnfitFileError(
            int(lines[first(is_unfit)]),
            f"this line does not fit {size:,} nodes that are numbered from {start}",
        )
    ends = np.column_stack((owners, others.astype(np.int64) - start))
    return indexed_listing(size, lambda index: str(index + start), ends, lines, weights)


def may_be_lgl(sheet: Sheet) -> bool:
    """Whether the comments may be LGL's `# node`, each above that node's neighbours and weights."""
    rows = sheet.rows
    heads = [" ".join(row.cells).split() for row in sheet.comments]
    if not heads or any(len(head) != 2 or head[0] != "#" for head in heads):
        return False
    if sheet.comments[0].line > rows[0].line or rows.widths.max() > 2:
        return False
    if rows.widths.max() == 1:
        return True
    has_weights = all(is_number(cell or "1") for cell in rows.column(1).distinct())
    are_numbers = all(is_number(name) for _, name in heads)
    are_alike = are_numbers == all(map(is_number, rows.column(0).distinct()))
    return sheet.comments[-1].line > rows[0].line and has_weights and are_alike


def read_lgl(text: str) -> Listing:
    import igraph

    with tempfile.TemporaryFile() as file:  # igraph reads no text from memory
        file.write(re.sub(r"\n\s*", "\n", text.strip() + "\n").encode())
        file.seek(0)
        try:
            graph = igraph.Graph.Read_Lgl(file, directed=True)
        except igraph.InternalError as error:
            raise UnfitFileError(None, f"broken LGL: {str(error).partition(': ')[2]}") from None
    names = graph.vs["name"] if graph.vcount() else []
    ends = np.array(graph.get_edgelist(), np.int64).reshape(-1, 2)
    weights = Column.of(map(repr, graph.es["weight"])) if graph.is_weighted() else None
    lines = np.zeros(len(ends), np.int64)
    listing = indexed_listing(len(names), names.__getitem__, ends, lines, weights, directed=False)
    return replace(listing, is_direction_open=True)
