"""KONECT's edge lists. A first line such as `% bip unweighted` says what kind of graph it is."""

import re
from dataclasses import replace

import numpy as np

from aspiration.networks.files.edge_lists import list_table, read_edge_list
from aspiration.networks.files.headers import Table
from aspiration.networks.files.listing import TWO_SIDES, Listing, sorted_edges
from aspiration.networks.files.numbers import is_whole
from aspiration.networks.files.rows import Sheet
from aspiration.networks.reading import Reading

_KIND = re.compile(r"%+\s*(sym|asym|bip)\b", re.IGNORECASE)
_COLUMNS = ("source", "target", "weight", "time")


def read_konect(sheet: Sheet, reading: Reading) -> Listing | None:
    above = (" ".join(row.cells) for row in sheet.comments if row.line < sheet.rows[0].line)
    kind = next((found[1].lower() for found in map(_KIND.match, above) if found), None)
    if kind is None:
        return None
    is_numbered = all(map(is_whole, sheet.rows[0].cells[:2]))
    is_plain = is_numbered and sheet.rows.widths.max() <= len(_COLUMNS)
    if is_plain and reading.columns is None:
        listing = list_table(Table(sheet.rows, _COLUMNS), sheet.delimiter)
    else:
        listing = read_edge_list(sheet, reading)
    edges = replace(listing.edges, doubt="")
    listing = replace(listing, edges=edges, is_direction_open=False)
    if kind == "asym":
        return replace(listing, edges=replace(edges, directed=np.ones(len(edges.ends), bool)))
    if kind == "bip" and len(np.intersect1d(*edges.ends.T)):
        assert edges.lines is not None
        names = [f"{side}{name}" for side in "LR" for name in edges.names]
        sides = sorted_edges(names, edges.ends + np.array([0, len(edges.names)]), edges.lines)
        sides = replace(sides, faults=edges.faults, notes=edges.notes)
        return replace(listing, edges=sides).with_note(TWO_SIDES)
    return listing
