"""GML, read by networkx."""

import re
from dataclasses import replace

from aspiration.networks.files.listing import (
    ListedEdge,
    Listing,
    UnfitFileError,
    flattened,
    labels_or_ids,
    listing_of,
)

_PIECE = re.compile(
    r'"[^"]*"|#[^\n]*|\n|\b(?P<block>graph|node|edge)\s*\['
    r'|\b(?P<key>[A-Za-z]\w*)(?P<gap>(?:\s|#[^\n]*\n)+)(?P<value>[\w.+-][^\s"\[\]#]*)'
)
_USUAL_NUMBER = re.compile(r"[+-]?(\d+|(\d*\.\d+|\d+\.\d*)([Ee][+-]?\d+)?)", re.ASCII)


def read_gml(text: str) -> Listing:
    import networkx as nx

    annotated, directed = _annotate(text)
    try:
        graph = nx.parse_gml(annotated, label="id")
    except (
        nx.NetworkXError,
        AttributeError,
        TypeError,
        IndexError,
        ValueError,
        RecursionError,
    ) as error:
        place = re.search(r" at \((\d+), \d+\)", str(error))
        cause = str(error).replace(place[0], "") if place else str(error)
        raise UnfitFileError(
            int(place[1]) if place else None, f"broken GML: {cause[:100]}"
        ) from None
    names = labels_or_ids({node: str(data.get("label", node)) for node, data in graph.nodes.data()})
    edges = []
    for source, target, data in graph.edges(data=True):
        attributes = flattened({name: value for name, value in data.items() if name != "onLine"})
        edges.append(ListedEdge(data["onLine"], names[source], names[target], attributes, directed))
    nodes = {names[node]: data["onLine"] for node, data in graph.nodes(data=True)}
    aliases = {
        names[node]: str(data["name"]) for node, data in graph.nodes.data() if "name" in data
    }
    return replace(listing_of(sorted(edges, key=lambda edge: edge.line), nodes), aliases=aliases)


def _annotate(text: str) -> tuple[str, bool]:
    """Make networkx keep each edge as listed, with its line; and tell if the file is directed.

    Unusual values are quoted, since networkx would read 1e-3 as 1 and then the attribute e = -3.
    """
    line, directed = 1, False

    def annotate(match: re.Match[str]) -> str:
        nonlocal line, directed
        start, line = line, line + match[0].count("\n")
        directed = directed or (match["key"], match["value"]) == ("directed", "1")
        if match["block"] == "graph":
            return f"{match[0]} directed 1 multigraph 1 "
        if match["block"]:
            return f"{match[0]} onLine {start} "
        if match["key"] and not _USUAL_NUMBER.fullmatch(match["value"]):
            return f'{match["key"]}{match["gap"]}"{match["value"]}"'
        return match[0]

    return _PIECE.sub(annotate, text), directed
