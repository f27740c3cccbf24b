"""Node-link JSON, as networkx and D3 write it.

networkx's reader would add a node for each unknown end, and merge repeated edges in silence.
"""

import json
from dataclasses import replace
from typing import Any

from aspiration.networks.files.listing import (
    ListedEdge,
    Listing,
    UnfitFileError,
    flattened,
    listing_of,
)


def read_node_link(text: str) -> Listing:
    try:
        data = json.loads(text)
    except (ValueError, RecursionError) as error:
        cause = f"the JSON is broken: {getattr(error, 'msg', error)}"
        raise UnfitFileError(getattr(error, "lineno", None), cause) from None
    data = data if isinstance(data, dict) else {}
    nodes: Any = data.get("nodes")
    links: Any = data.get("links", data.get("edges"))
    if not (_are_objects(nodes) and _are_objects(links)) or {"links", "edges"} <= data.keys():
        raise UnfitFileError(
            None, "is not node-link JSON, which has a list `nodes` and a list `links` or `edges`"
        )
    ids = [_name(node.get("id", index)) for index, node in enumerate(nodes)]
    if len(declared := dict.fromkeys(ids, 0)) < len(ids):
        raise UnfitFileError(None, "two nodes have the same id")
    edges = []
    for link in links:
        source, target = (_name(link.pop(end, None)) for end in ("source", "target"))
        if unknown := {source, target} - declared.keys():
            raise UnfitFileError(None, f"an edge names the id {min(unknown)!r}, which no node has")
        edges.append(ListedEdge(0, source, target, flattened(link), data.get("directed") is True))
    names = {id_: str(node["name"]) for id_, node in zip(ids, nodes, strict=True) if "name" in node}
    listing = listing_of(edges, declared)
    return replace(listing, aliases=names, is_direction_open="directed" not in data)


def _are_objects(items: Any) -> bool:
    return isinstance(items, list) and all(isinstance(item, dict) for item in items)


def _name(id_: Any) -> str:
    """networkx writes a lattice's node (0, 1) as a list."""
    return str(tuple(id_) if isinstance(id_, list) else id_)
