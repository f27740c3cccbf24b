"""Pajek's .net and .paj files.

igraph's reader stops at a blank line and takes the direction of all edges from the last section,
so it is not used.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from aspiration.networks.files.listing import (
    ListedEdge,
    Listing,
    UnfitFileError,
    labels_or_ids,
    listing_of,
    used_and_one_more,
    with_unit_weights,
)
from aspiration.networks.files.numbers import is_number, is_whole, to_float
from aspiration.networks.files.parts import Part
from aspiration.networks.files.rows import SPACE, Row, cells_of
from aspiration.networks.graphs import MOST_NODES
from aspiration.networks.vocabulary import is_missing

_EDGE_SECTIONS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")
_NODE_DATA = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")
_RELATION = re.compile(r"\S+ : ?(\d+) ?(.*)")  # *Edges :2 "dislikes"


class _Section(NamedTuple):
    heading: Row
    rows: list[Row]


def read_pajek(text: str, part: Part) -> Listing:
    titles, networks = _networks(text)
    # In a file with one network, `#1` means a relation.
    is_choice = len(networks) > 1 or part.matches([title for title in titles if title != "1"])
    (heading, vertices), *sections = networks[part.pick("network", titles) if is_choice else 0]
    if not is_whole(heading.cell(1)) or int(heading.cell(1)) > MOST_NODES:
        raise UnfitFileError(heading.line, f"*Vertices must count at most {MOST_NODES:,} nodes")
    size, declared = int(heading.cell(1)), {row.cells[0]: row for row in vertices}
    first_mode = int(heading.cell(2)) if is_whole(heading.cell(2)) else 0
    edges = [edge for each in _relation(sections, part) for edge in _edges(*each, size, first_mode)]
    rows = {id_: declared.get(id_, Row(heading.line, [id_])) for id_ in _ids(size, declared, edges)}
    names = labels_or_ids({id_: row.cell(1) or id_ for id_, row in rows.items()})
    for edge in edges:
        if unknown := {edge.source, edge.target}.difference(names):
            raise UnfitFileError(edge.line, f"*Vertices declares no node {min(unknown)!r}")
    edges = [edge._replace(source=names[edge.source], target=names[edge.target]) for edge in edges]
    listing = listing_of(with_unit_weights(edges), {names[id_]: rows[id_].line for id_ in rows})
    listed = replace(listing.edges, unlisted=size - len(rows))
    return replace(listing, edges=listed, places={"weight": "its entries"})


def _ids(size: int, declared: Mapping[str, Row], edges: list[ListedEdge]) -> list[str]:
    """Unless the file lists all nodes, they count from 1, and most isolated ones are left out."""
    if len(declared) == size:
        return list(declared)
    named = {*declared, *(end for edge in edges for end in (edge.source, edge.target))}
    used = [int(id_) - 1 for id_ in named if is_whole(id_) and 1 <= int(id_) <= size]
    return [str(index + 1) for index in used_and_one_more(np.unique(np.array(used, int)), size)]


def _networks(text: str) -> tuple[list[str], list[list[_Section]]]:
    """The title of each network, and its sections from *Vertices on."""
    sections: list[_Section] = []
    for number, line in enumerate(text.split("\n"), 1):
        row = Row(number, cells_of(number, line, SPACE))
        if row.cell(0).startswith("*"):
            sections.append(_Section(row, []))
        elif row.cells and sections and not row.cells[0].startswith(("%", "#")):
            sections[-1].rows.append(row)
    titles, networks = list[str](), list[list[_Section]]()
    title, is_node_data = "", False
    for section in sections:
        kind = section.heading.cells[0].lower()
        is_node_data = kind in _NODE_DATA or (is_node_data and kind == "*vertices")
        if is_node_data:
            continue
        if kind == "*network":
            title = SPACE.join(section.heading.cells[1:])
        elif kind == "*vertices":
            networks.append([section])
            titles.append(title or str(len(networks)))
            title = ""
        elif not networks:
            break
        elif kind in _EDGE_SECTIONS:
            networks[-1].append(section)
        else:
            heading = section.heading
            raise UnfitFileError(heading.line, f"{heading.quoted} is no section of a network")
    if not networks:
        raise UnfitFileError(None, "a Pajek file must start with *Vertices")
    return titles, networks


def _relation(sections: list[_Section], part: Part) -> list[_Section]:
    """The sections of the wanted relation. A heading gives its number, or a row does, as `2:`."""
    relations, titles = defaultdict[str, list[_Section]](list), dict[str, str]()
    matrices = 0
    for heading, rows in sections:
        is_matrix = heading.cells[0].lower() == "*matrix"
        matrices += is_matrix
        found = _RELATION.fullmatch(SPACE.join(heading.cells))
        number = found[1] if found else str(matrices if is_matrix and matrices > 1 else 0)
        if found and found[2]:
            titles[number] = found[2]
        own = defaultdict[str, list[Row]](list)
        for row in rows:
            if row.cells[0].endswith(":") and len(row.cells) > 1:
                own[row.cells[0][:-1]].append(row._replace(cells=row.cells[1:]))
            else:
                own[number].append(row)
        for key, kept in own.items():
            relations[key].append(_Section(heading, kept))
    keys = list(relations)
    if len(keys) < 2 and not (keys and part.wanted):
        return relations[keys[0]] if keys else []
    # Edges without a number are the first relation, unless another has that number.
    numbers = ["1" if key == "0" and "1" not in keys else key for key in keys]
    names = [titles.get(number, number) for number in numbers]
    return relations[keys[part.pick("relation", names, numbers)]]


def _edges(heading: Row, rows: list[Row], size: int, first_mode: int) -> Iterator[ListedEdge]:
    kind = heading.cells[0].lower()
    if kind == "*matrix":
        yield from _matrix_edges(heading, rows, size, first_mode)
        return
    directed = kind.startswith("*arcs")
    for line, (source, *rest), _ in rows:
        if kind.endswith("list"):
            yield from (ListedEdge(line, source, target, {}, directed) for target in rest)
            continue
        target, weight, *_ = [*rest, "", ""]
        # Drawing instructions, such as `c Blue`, may stand in the weight's place.
        is_given = weight and (is_missing(weight) or not weight.isalpha() or len(rest) == 2)
        yield ListedEdge(line, source, target, {"weight": weight} if is_given else {}, directed)


def _matrix_edges(heading: Row, rows: list[Row], size: int, first_mode: int) -> list[ListedEdge]:
    """In a two-mode network the rows are the first mode, and the columns the second."""
    height, width = first_mode or size, size - first_mode
    cells = [(row.line, cell) for row in rows for cell in row.cells]
    if len(cells) != height * width or not all(is_number(cell) for _, cell in cells):
        raise UnfitFileError(heading.line, f"*Matrix needs {height:,} by {width:,} numbers")
    edges = []
    for index, (line, cell) in enumerate(cells):
        if (value := to_float(cell)) != 0:
            ends = str(index // width + 1), str(index % width + first_mode + 1)
            attributes = {} if value == 1 else {"weight": cell}
            edges.append(ListedEdge(line, *ends, attributes, directed=not first_mode))
    return edges
