"""Rows of cells, which seldom say what they are.

A table without a format is a matrix if it is square, and otherwise an edge list. If it obeys the
rules of another format too, it has two readings, and the user must choose.
"""

from collections.abc import Callable

import numpy as np

from aspiration.networks.cleaning import is_mirrored
from aspiration.networks.files import matrix_market, neighbours
from aspiration.networks.files.edge_lists import read_edge_list
from aspiration.networks.files.headers import names_its_ends
from aspiration.networks.files.incidence import may_be_incidence, read_incidence
from aspiration.networks.files.konect import read_konect
from aspiration.networks.files.listing import Listing, UnfitFileError
from aspiration.networks.files.matrices import find_matrix, read_matrix
from aspiration.networks.files.rows import Sheet, split_rows
from aspiration.networks.reading import FORMATS, Reading

_READERS: dict[str, Callable[[Sheet], Listing]] = {
    "adjlist": neighbours.read_adjacency_list,
    "neighbours": neighbours.read_neighbours,
    "metis": neighbours.read_metis,
    "matrix": read_matrix,
    "incidence": read_incidence,
}


def read_table(text: str, form: str | None, suffix: str, reading: Reading) -> tuple[str, Listing]:
    if form in (None, "adjlist") and reading.columns is None:
        text, has_colons = neighbours.without_colons(text)
        form = "adjlist" if has_colons else form
    sheet = split_rows(text)
    if not sheet.rows:
        raise UnfitFileError(None, "holds no edges")
    if form in _READERS:
        return form, _READERS[form](sheet)
    if form != "edgelist" and (listing := read_konect(sheet, reading)):
        return "konect", listing
    if form == "konect":
        raise UnfitFileError(None, "lacks KONECT's first line, such as `% sym unweighted`")
    if form == "edgelist" or reading.columns is not None:
        return "edgelist", read_edge_list(sheet, reading)
    return _read_by_shape(sheet, suffix, reading)


def _read_by_shape(sheet: Sheet, suffix: str, reading: Reading) -> tuple[str, Listing]:
    if listing := _if_consistent("metis", sheet):
        if suffix == ".graph":
            return "metis", listing
        raise _two_readings("metis")
    if _has_few_mentions(sheet) and _if_consistent("neighbours", sheet):
        raise _two_readings("neighbours")
    if neighbours.may_be_lgl(sheet):
        raise _two_readings("lgl")
    if listing := matrix_market.read_without_banner(sheet, suffix == ".mtx"):
        return "mtx", listing
    if listing := find_matrix(sheet):
        return "matrix", listing
    if neighbours.is_adjacency_list(sheet):
        return "adjlist", neighbours.read_adjacency_list(sheet)
    if may_be_incidence(sheet) and not names_its_ends(sheet):
        raise _two_readings("incidence")
    return "edgelist", read_edge_list(sheet, reading)


def _if_consistent(form: str, sheet: Sheet) -> Listing | None:
    """The table in a format with a row for each node, if every edge then stands in both rows."""
    rows = sheet.rows
    # Each node is somebody's neighbour, which rules out most edge lists at once.
    if len(rows.words) < len(rows) or rows.data_codes.any():
        return None
    try:
        listing = _READERS[form](sheet)
    except UnfitFileError:
        return None
    edges = listing.edges
    is_triangle = len(edges.names) == 3 and np.all(rows.widths == 2)  # as an edge list too
    is_consistent = is_mirrored(edges.ends) and not edges.is_loop.any()
    return listing if is_consistent and not (is_triangle and form == "neighbours") else None


def _has_few_mentions(sheet: Sheet) -> bool:
    """A node is listed once by each neighbour. Only a header's cells and fillers recur more."""
    widest = sheet.rows.widths.max()
    return bool(np.sum(np.bincount(sheet.rows.codes) > widest) <= widest + 2)


def _two_readings(form: str) -> UnfitFileError:
    return UnfitFileError(
        None,
        f"has two readings: it may be {FORMATS[form]}, or an edge list; say which with "
        f"--format {form} or --format edgelist",
    )
