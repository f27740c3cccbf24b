"""UCINET's DL files, in the layouts fullmatrix, edgelist1 and nodelist1.

igraph's reader takes no weights in a matrix, and no `format` on the first line.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from aspiration.networks.files.listing import Column, Listing, UnfitFileError
from aspiration.networks.files.matrices import entries_of, indexed_listing
from aspiration.networks.files.numbers import is_whole
from aspiration.networks.files.parts import Part
from aspiration.networks.files.rows import SPACE, Row, cells_of

_LABELS = re.compile(r"\b(?:(row|col|level|matrix)\w*\s+)?labels\s*:", re.IGNORECASE)
_LAYOUTS = {"fu": "fullmatrix", "el1": "edgelist1", "nl1": "nodelist1"}


class _Header(NamedTuple):
    layout: str
    size: int
    matrices: int
    names: list[str]
    relations: list[str]
    is_embedded: bool  # the data name the nodes by their labels


def read_dl(text: str, part: Part) -> Listing:
    start = re.search(r"\bdata\s*:", text, re.IGNORECASE)
    if start is None:
        raise UnfitFileError(None, "is in the UCINET DL format, but has no line `data:`")
    header = _read_header(text[: start.start()])
    lines = enumerate(text[start.end() :].split("\n"), text.count("\n", 0, start.end()) + 1)
    rows = [Row(number, _cells(number, line)) for number, line in lines if line.strip(" \t,")]
    size, names, has_weights = header.size, header.names, header.layout == "edgelist1"
    if header.is_embedded and not names:
        ends = (row.cells[:2] if has_weights else row.cells for row in rows)
        names = list(dict.fromkeys(name for cells in ends for name in cells))
    if names and not len(set(names)) == len(names) == size:
        raise UnfitFileError(None, f"declares {size:,} nodes, but labels {len(set(names)):,}")
    if header.layout == "fullmatrix":
        return _read_matrix(rows, header, part)
    return _read_lists(rows, size, names, header.is_embedded, has_weights)


def _read_header(text: str) -> _Header:
    text, embeddings = re.subn(r"(?i)\blabels\s+embedded\s*:?", "", text)
    settings, *blocks = _LABELS.split(text)
    kinds = [(kind or "row").lower() for kind in blocks[::2]]
    labels = dict(zip(kinds, map(_labels, blocks[1::2]), strict=True))
    given = dict(re.findall(r"\b(nm?|format)[\s=]+(\w+)", settings.lower()))
    given |= dict(re.findall(r"\b(format)\s*=\s*(\w+)", text.lower()))
    layout = given.get("format", "fullmatrix")
    layout, names = _LAYOUTS.get(layout, layout), labels.get("row", [])
    size, matrices = given.get("n", ""), given.get("nm", "1")
    if layout == "fullmatrix":
        is_known = not embeddings and "absent" not in settings.lower()  # of the diagonal
    else:
        is_known = layout in _LAYOUTS.values() and matrices == "1"
    is_one_mode = is_whole(size) and labels.get("col", names) == names
    if not (is_known and is_one_mode and is_whole(matrices)):
        raise UnfitFileError(
            None,
            "is in a layout of UCINET DL that is not read, such as a two-mode one; export it as "
            "Pajek, or give a fullmatrix, edgelist1 or nodelist1 of N nodes",
        )
    relations = labels.get("level") or labels.get("matrix") or []
    return _Header(layout, int(size), int(matrices), names, relations, embeddings > 0)


def _read_matrix(rows: Sequence[Row], header: _Header, part: Part) -> Listing:
    """The matrices follow one another, and a row may run over several lines."""
    size, count, relations = header.size, header.matrices, header.relations
    cells = [(row.line, cell) for row in rows for cell in row.cells]
    if len(cells) != count * size**2 or not cells:
        raise UnfitFileError(None, f"needs {count * size**2:,} numbers, but has {len(cells):,}")
    if len(relations) != count:
        relations = [str(number + 1) for number in range(count)]
    first = size**2 * (part.pick("relation", relations) if count > 1 or part.wanted else 0)
    body = [
        Row(cells[index][0], [cell for _, cell in cells[index : index + size]])
        for index in range(first, first + size**2, size)
    ]
    names = header.names or [str(index + 1) for index in range(size)]
    return indexed_listing(size, names.__getitem__, *entries_of(body, range(size)))


def _labels(block: str) -> list[str]:
    """Settings such as `format = edgelist1` may follow the labels."""
    return _cells(0, re.split(r"(?im)^\s*format\s*=", block)[0])


def _cells(number: int, line: str) -> list[str]:
    return cells_of(number, re.sub(r'("[^"]*")|,', lambda found: found[1] or SPACE, line), SPACE)


def _read_lists(
    rows: Sequence[Row], size: int, names: Sequence[str], is_embedded: bool, has_weights: bool
) -> Listing:
    positions = {name: index for index, name in enumerate(names)}

    def position(row: Row, cell: str) -> int:
        index = positions.get(cell, -1) if is_embedded else int(cell) - 1 if is_whole(cell) else -1
        if not 0 <= index < size or (has_weights and len(row.cells) > 3):
            raise UnfitFileError(row.line, f"{row.quoted} is no edge among {size:,} nodes")
        return index

    listed = [(row, cell) for row in rows for cell in row.cells[1 : 2 if has_weights else None]]
    ends = [(position(row, row.cells[0]), position(row, cell)) for row, cell in listed]
    listing = indexed_listing(
        size,
        names.__getitem__ if names else lambda index: str(index + 1),
        np.array(ends, np.int64).reshape(-1, 2),
        np.array([row.line for row, _ in listed], np.int64),
        Column.of(row.cell(2) or "1" for row, _ in listed) if has_weights else None,
        directed=False,
    )
    return replace(listing, is_direction_open=True)
