"""Edge lists and lists of contacts: an edge in each row."""

import difflib
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from aspiration.networks import vocabulary
from aspiration.networks.cleaning import Fault, counted, first
from aspiration.networks.files.contacts import contact_columns
from aspiration.networks.files.headers import Table, find_table
from aspiration.networks.files.listing import Column, Listing, UnfitFileError, sorted_edges
from aspiration.networks.files.numbers import is_number, is_whole
from aspiration.networks.files.rows import Sheet
from aspiration.networks.names import whole_name
from aspiration.networks.reading import Reading

_OTHER_TABLES = "it is no edge list, give --format adjlist, neighbours, metis, matrix or incidence"


def read_edge_list(sheet: Sheet, reading: Reading) -> Listing:
    if reading.columns is not None:
        table, notes = _with_given_columns(sheet, reading.columns, reading)
    else:
        table, notes = _with_found_columns(sheet, reading), []
    listing = list_table(table, sheet.delimiter)
    _check_comments(sheet, listing.edges.names, len(table.names))
    if _is_called_directed(sheet) and not reading.directed and not _has_opposite_edges(listing):
        notes.append("A comment calls the graph directed; its edges were taken as undirected.")
    if missing := {"NA", "NaN", "nan", "n/a", "#N/A", "NULL"}.intersection(listing.edges.names):
        notes.append(f"{min(missing)!r} was taken as a node's name, and not as a missing value.")
    is_assumed = reading.format is None and reading.columns is None and _is_doubtful(table)
    doubt = f"was taken as an edge list, which nothing in it confirms; if {_OTHER_TABLES}"
    edges = replace(listing.edges, notes=tuple(notes), doubt=doubt if is_assumed else "")
    return replace(listing, edges=edges)


def _is_doubtful(table: Table) -> bool:
    """Whether no header names the ends, and the next column looks just like that of the targets."""
    is_named = table.header_line and vocabulary.end_columns([name or "" for name in table.names])
    if is_named or table.faults or table.rows.widths.max(initial=0) < 3:
        return False
    rows = table.rows.where(table.rows.widths > 2).where(slice(-100, None))
    targets, others = (rows.column(index).map(is_whole).all() for index in (1, 2))
    return bool(targets and others) or not rows.column(2).map(is_number).any()


def _with_given_columns(
    sheet: Sheet, columns: Sequence[str], reading: Reading
) -> tuple[Table, list[str]]:
    ends, weight = vocabulary.end_columns(columns), reading.weight
    if ends is None:
        raise UnfitFileError(
            None, f"--columns must name a source and a target, unlike {','.join(columns)}"
        )
    table = find_table(sheet, ends, reading.format == "edgelist")
    width = int(table.rows.widths.max(initial=0))
    if table.rows and len(columns) > width:
        raise UnfitFileError(None, f"has {width} columns, but --columns names {len(columns)}")
    names: list[str | None] = []
    ignored = []
    for index, name in enumerate([*columns, *[""] * (width - len(columns))]):
        is_weight = name == weight or (not weight and vocabulary.weight_names([name]))
        is_used = index in ends or is_weight or vocabulary.is_time(name)
        close = difflib.get_close_matches(name.lower(), ["weight", "time"], cutoff=0.75)
        if close and not (is_used or weight):
            raise UnfitFileError(None, f"--columns names {name!r}; did you mean {close[0]}?")
        if is_used and name in names:
            raise UnfitFileError(None, f"--columns names {name!r} twice")
        names.append(name if is_used else None)
        if not is_used:
            ignored.append(str(index + 1))
    notes = [f"Ignored column{'s' * (len(ignored) > 1)} {', '.join(ignored)}."] if ignored else []
    return replace(table, names=names, ends=ends), notes


def _with_found_columns(sheet: Sheet, reading: Reading) -> Table:
    table = find_table(sheet, is_declared=reading.format == "edgelist")
    rows = table.rows
    if table.is_guess and (names := contact_columns(rows)):
        # It is refused in any case. Read as contacts, it shows what else is wrong.
        cause = (
            f"looks like a list of contacts; say so with --columns "
            f"{','.join(names)}, or else give --columns source,target,weight"
        )
        table, _ = _with_given_columns(sheet, names, Reading())
        return replace(table, faults=(Fault(rows[0].line, cause), *table.faults))
    if not (is_long := rows.widths > len(table.names)).any():
        return table
    row = rows[first(is_long)]
    if table.header_line:
        cause = f"the header on line {table.header_line} has {len(table.names)}"
    elif np.all(rows.widths == rows.widths[0]):
        cause = (
            f"the table of {counted(len(rows), 'row')} is not a square matrix, nor has it a header"
        )
    else:
        cause = "an edge without a header has 2, or 3 with its weight"
    raise UnfitFileError(
        row.line,
        f"{row.quoted} has {len(row.cells)} cells, but {cause}. If {_OTHER_TABLES}. If it is one, "
        "name the columns, as in --columns source,target,weight, and put a name or a weight that "
        "holds a separator in double quotes",
    )


def list_table(table: Table, delimiter: str) -> Listing:
    table = _without_lone_nodes(table)
    rows, attributes = table.rows, _attributes(table)
    directed = np.zeros(len(rows), dtype=bool)
    is_open = True
    for name, cells in attributes.items():
        if vocabulary.is_no_weight(name):
            directed |= cells.map(partial(vocabulary.says_directed, name))
            is_open &= not cells.map(partial(vocabulary.says_undirected, name)).any()
    ends = _with_whole_names(Column(rows.words, rows.pairs(table.ends).ravel()))
    edges = sorted_edges(ends.words, ends.codes.reshape(-1, 2), rows.lines, directed)
    places = {
        name: f"the column {name!r}" if table.header_line else f"column {index + 1}"
        for index, name in enumerate(table.names)
        if name and index not in table.ends and rows.column(index).codes.any()
    }
    edges = replace(edges, faults=table.faults)
    return Listing(edges, attributes, delimiter == ";", is_open, places)


def _without_lone_nodes(table: Table) -> Table:
    is_lone = table.rows.pairs(table.ends).min(axis=1) == 0
    if not is_lone.any():
        return table
    lone = table.rows.where(is_lone)
    for row in lone:
        if len(row.cells) == 1 and re.search(r"[,;|]|\d \d", row.cells[0]):
            raise UnfitFileError(row.line, f"{row.quoted} is not separated as the other lines are")
    extent = f"{counted(len(lone), 'line')} without two nodes"
    fault = Fault(
        lone[0].line,
        f"has {extent}, such as {lone[0].quoted}: an isolated node, or a remark that should start "
        "with #; --clean drops them",
        f"Dropped {extent}, such as {lone[0].quoted}.",
    )
    return replace(table, rows=table.rows.where(~is_lone), faults=(*table.faults, fault))


def _attributes(table: Table) -> dict[str, Column]:
    rows = table.rows
    keys = dict.fromkeys(key for data in rows.data for key in data)
    attributes = {
        key: Column([data.get(key, "") for data in rows.data], rows.data_codes) for key in keys
    }
    for index, name in enumerate(table.names):
        if name is None or index in table.ends or not (cells := rows.column(index)).codes.any():
            continue
        if name in attributes or (not name and index > max(table.ends)):
            raise UnfitFileError(
                table.header_line or rows[first(cells.codes > 0)].line,
                f"column {index + 1} needs a name of its own; --columns can give it one",
            )
        attributes[name] = cells
    return attributes


def _with_whole_names(ends: Column) -> Column:
    """Where nodes are numbered, 2.0 is node 2, and 1e+05 and 100000 are one node."""
    names = ends.distinct()
    if (text := "".join(names)).isascii() and text.isdigit():
        return ends
    if not all(is_number(whole_name(name)) and "." not in whole_name(name) for name in names):
        return ends
    if "." not in text and len(set(map(whole_name, names))) == len(names):
        return ends
    whole = Column.of(map(whole_name, ends.words))
    return Column(whole.words, whole.codes[ends.codes])


def _check_comments(sheet: Sheet, names: Sequence[object], width: int) -> None:
    """Refuse a line like `#cats,dogs`: dropping it as a comment might lose an edge."""
    nodes = set(names) if sheet.comments else set()
    for row in sheet.comments:
        name = row.cell(0).lstrip("#%/")
        fits = 2 <= len(row.cells) <= width
        fits = fits and (len(row.cells) > 3 or is_number(row.cell(2) or "1"))
        if fits and name[:1].strip() and name not in nodes and nodes & set(row.cells[:2]):
            raise UnfitFileError(
                row.line,
                f"{row.quoted} may be a comment or an edge; put a space after the mark of a "
                "comment, or the name in double quotes",
            )


def _is_called_directed(sheet: Sheet) -> bool:
    """SNAP starts a file so, but does it for some undirected graphs too."""
    return any(" ".join(row.cells).startswith("# Directed graph") for row in sheet.comments[:1])


def _has_opposite_edges(listing: Listing) -> bool:
    size, ends = len(listing.edges.names), listing.edges.ends
    ends = ends[ends[:, 0] != ends[:, 1]]
    return bool(np.isin(ends @ [size, 1], ends @ [1, size]).any())
