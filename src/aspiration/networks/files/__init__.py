"""Read a network's file. Its content decides the format.

Each format's reader gives a `Listing` of what the file says. `weights` chooses the weights among
its attributes, and `networks.cleaning` judges the graph.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from aspiration.errors import InputError
from aspiration.networks.cleaning import counted, to_graph
from aspiration.networks.files import graph6, matrix_market
from aspiration.networks.files.adjacency_lists import (
    is_adjacency_list,
    read_adjacency_list,
    without_colons,
)
from aspiration.networks.files.archives import unpack
from aspiration.networks.files.edge_lists import read_edge_list
from aspiration.networks.files.gml import read_gml
from aspiration.networks.files.konect import read_konect
from aspiration.networks.files.listing import Listing, UnfitFileError
from aspiration.networks.files.markup import read_xml
from aspiration.networks.files.matrices import read_matrix
from aspiration.networks.files.pajek import read_pajek
from aspiration.networks.files.rows import split_rows
from aspiration.networks.files.weights import with_weights
from aspiration.networks.graphs import Graph
from aspiration.networks.names import look_alikes
from aspiration.networks.reading import Reading
from aspiration.text import decode_text

_OTHER_FORMATS = {
    "DOT": r"^(strict\s+)?(di)?graph\b[^\n{,;]*\{\s*$",
    "JSON": r'\A\s*(\{\s*"|\[\s*[\[{])',
    "UCINET DL": r"\A\s*dl[\s,]+n\s*=",
    "DIMACS": r"^p\s+(edge|col|sp)\s+\d+\s+\d+\s*$",
}


def read_network(name: str, reading: Reading, member: str = "") -> Graph:
    """The graph in a file, or in a member of an archive, with its nodes sorted by name."""
    spec = f"{name}#{member}" if member else name
    with located(spec):
        data, suffix, notes = unpack(name, member)
        text = decode_text(spec, data)
        del data  # a large file should be in memory once
        edges = with_weights(_listing(text, suffix, reading), reading)
        del text
    if pairs := look_alikes(edges.names):
        edges = edges.with_note(
            f"Took {counted(len(pairs), 'pair')} of similar names, such as {pairs[0][0]!r} and "
            f"{pairs[0][1]!r}, as different nodes. If they are one, spell them alike."
        )
    return to_graph(spec, replace(edges, notes=notes + edges.notes), reading, is_file=True)


def graph6_codes_in(name: str) -> Sequence[str]:
    """One for each graph of a graph6 file, and none for any other file."""
    try:
        return graph6.codes_in(decode_text(name, unpack(name, "").data))
    except (UnfitFileError, InputError):  # reading it will say what is wrong
        return ()


def read_graph6_part(spec: str, codes: Sequence[str], number: str, reading: Reading) -> Graph:
    with located(spec):
        _refuse_columns(reading, "graph6")
        edges = with_weights(graph6.read_graph6(codes, number), reading)
    return to_graph(spec, edges, reading, is_file=True)


@contextmanager
def located(name: str) -> Iterator[None]:
    """Put the file's name and the line before the cause of a refusal."""
    try:
        yield
    except UnfitFileError as error:
        place = f"{name}, line {error.line}" if error.line else name
        raise InputError(f"{place}: {error.cause}") from None


def _listing(text: str, suffix: str, reading: Reading) -> Listing:
    start = text[:10_000]

    def starts_with(pattern: str) -> bool:
        return re.search(pattern, start, re.IGNORECASE | re.MULTILINE) is not None

    if re.match(r"\s*<(\?xml|!|graphml|gexf|html)", start):
        _refuse_columns(reading, "XML")
        return read_xml(text)
    if re.search(r"(^|\s)graph\s*\[", start) and re.search(r"\bnode\s*\[", text):
        _refuse_columns(reading, "GML")
        return read_gml(text)
    if starts_with(r"^[ \t]*\*vertices\s+\d"):
        _refuse_columns(reading, "Pajek")
        return read_pajek(text)
    if banner := matrix_market.BANNER.search(start):
        _refuse_columns(reading, "Matrix Market")
        return matrix_market.read_with_banner(text, banner)
    if codes := graph6.codes_in(text):
        _refuse_columns(reading, "graph6")
        return graph6.read_graph6(codes, "")
    for name, pattern in _OTHER_FORMATS.items():
        if starts_with(pattern):
            raise UnfitFileError(
                None, f"is in the {name} format; export it as an edge list, GraphML or GML"
            )
    return _table(text, suffix, reading)


def _table(text: str, suffix: str, reading: Reading) -> Listing:
    text, has_colons = without_colons(text) if reading.columns is None else (text, False)
    sheet = split_rows(text)
    if not sheet.rows:
        raise UnfitFileError(None, "holds no edges")
    if listing := read_konect(sheet, reading):
        return listing
    if reading.columns is not None:
        return read_edge_list(sheet, reading)
    if has_colons or suffix == ".adjlist":
        return read_adjacency_list(sheet)
    if listing := matrix_market.read_without_banner(sheet, suffix == ".mtx") or read_matrix(sheet):
        return listing
    if is_adjacency_list(sheet):
        return read_adjacency_list(sheet).with_note("Read the file as an adjacency list.")
    return read_edge_list(sheet, reading)


def _refuse_columns(reading: Reading, kind: str) -> None:
    if reading.columns is not None:
        raise UnfitFileError(
            None, f"is in the {kind} format, which says what its values are; drop --columns"
        )
