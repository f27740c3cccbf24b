"""UCINET's DL files, in the layouts fullmatrix, edgelist1 and nodelist1.

igraph's reader takes no weights in a matrix, and no `format` on the first line.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from aspiration.networks.files.listing import Column, Listing, UnfitFileError
from aspiration.networks.files.matrices import entries_of, indexed_listing
from aspiration.networks.files.numbers import is_whole
from aspiration.networks.files.parts import Part
from aspiration.networks.files.rows import SPACE, Row, cells_of

_LABELS = re.compile(r"\b(?:(row|col|level|matrix)\w*\s+)?labels\s*:", re.IGNORECASE)
_LAYOUTS = {"fu": "fullmatrix", "el1": "edgelist1", "nl1": "nodelist1"}


def read_dl(text: str, part: Part) -> Listing:
    start = re.search(r"\bdata\s*:", text, re.IGNORECASE)
    if start is None:
        raise UnfitFileError(None, "is in the UCINET DL format, but has no line `data:`")
    header, embeddings = re.subn(r"(?i)\blabels\s+embedded\s*:?", "", text[: start.start()])
    settings, *blocks = _LABELS.split(header)
    labels = {
        (kind or "row").lower(): _labels(block)
        for kind, block in zip(blocks[::2], blocks[1::2], strict=True)
    }
    given = dict(re.findall(r"\b(n[rcm]?|format)[\s=]+(\w+)", header.lower()))
    layout = given.get("format", "fullmatrix")
    layout = _LAYOUTS.get(layout, layout)
    is_other = "absent" in settings.lower() or (embeddings and layout == "fullmatrix")
    is_other = is_other or (layout != "fullmatrix" and given.get("nm", "1") != "1")
    names = labels.get("row", [])
    if (
        is_other
        or layout not in _LAYOUTS.values()
        or "n" not in given
        or labels.get("col", names) != names
    ):
        raise UnfitFileError(
            None,
            "is in a layout of UCINET DL that is not read, such as a two-mode one; export it as "
            "Pajek, or give a fullmatrix, edgelist1 or nodelist1 of N nodes",
        )
    if not (is_whole(given["n"]) and is_whole(given.get("nm", "1"))):
        raise UnfitFileError(None, "N and NM must be whole numbers")
    size, count = int(given["n"]), int(given.get("nm", "1"))
    lines = enumerate(text[start.end() :].split("\n"), text.count("\n", 0, start.end()) + 1)
    rows = [Row(number, _cells(number, line)) for number, line in lines if line.strip(" \t,")]
    if embeddings and not names:
        ends = (row.cells[: 2 if layout == "edgelist1" else None] for row in rows)
        names = list(dict.fromkeys(name for cells in ends for name in cells))
    if names and not len(set(names)) == len(names) == size:
        raise UnfitFileError(None, f"declares {size:,} nodes, but labels {len(set(names)):,}")
    if layout != "fullmatrix":
        return _read_lists(rows, size, names, bool(embeddings), layout == "edgelist1")
    cells = [(row.line, cell) for row in rows for cell in row.cells]
    if len(cells) != count * size**2 or not cells:
        raise UnfitFileError(None, f"needs {count * size**2:,} numbers, but has {len(cells):,}")
    levels = labels.get("level") or labels.get("matrix") or []
    levels = levels if len(levels) == count else [str(number + 1) for number in range(count)]
    first = size**2 * (part.pick("relation", levels) if count > 1 or part.wanted else 0)
    body = [
        Row(cells[index][0], [cell for _, cell in cells[index : index + size]])
        for index in range(first, first + size**2, size)
    ]
    names = names or [str(index + 1) for index in range(size)]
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
