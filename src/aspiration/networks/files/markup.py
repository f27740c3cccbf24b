"""GraphML and GEXF. networkx's readers keep no lines and ignore GraphML's default weights."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from xml.parsers import expat

from aspiration.networks.files.listing import (
    ListedEdge,
    Listing,
    UnfitFileError,
    labels_or_ids,
    listing_of,
    with_unit_weights,
)
from aspiration.networks.files.numbers import to_float
from aspiration.networks.files.parts import Part

_INLINE = {"edge.weight": "weight", "edge.kind": "kind"}


@dataclass(slots=True)
class _Element:
    tag: str
    attributes: Mapping[str, str]
    line: int
    text: str = ""
    children: list["_Element"] = field(default_factory=list)

    def all(self, *tags: str) -> list["_Element"]:
        """The elements at the end of this path of tags."""
        found = [self]
        for tag in tags:
            found = [child for parent in found for child in parent.children if child.tag == tag]
        return found

    def require(self, attribute: str) -> str:
        if attribute not in self.attributes:
            raise UnfitFileError(self.line, f"this <{self.tag}> has no {attribute}")
        return self.attributes[attribute]


def read_graphml(text: str, part: Part) -> Listing:
    root, graph = _graph_in(text, "graphml", part)
    keys = [key for key in root.all("key") if key.attributes.get("for", "all") in ("edge", "all")]
    values = _named([_graphml_data(edge) for edge in graph.all("edge")], keys, "attr.name")
    directed = "true" if graph.attributes.get("edgedefault") == "directed" else "false"
    edges = []
    for edge, attributes in zip(graph.all("edge"), values, strict=True):
        ends = edge.require("source"), edge.require("target")
        is_directed = edge.attributes.get("directed", directed) in ("true", "1")
        edges.append(ListedEdge(edge.line, *ends, attributes, is_directed))
    nodes = {node.require("id"): node for node in graph.all("node")}
    _check_declared(edges, nodes)
    # igraph calls the nodes n0, n1, ..., and keeps their own names in an attribute.
    naming = {
        key.require("id") for key in root.all("key") if key.attributes.get("attr.name") == "name"
    }
    aliases = {
        id_: name
        for id_, node in nodes.items()
        for key, name in _graphml_data(node).items()
        if name and key in naming
    }
    return replace(listing_of(edges, {id_: nodes[id_].line for id_ in nodes}), aliases=aliases)


def read_gexf(text: str, part: Part) -> Listing:
    _, graph = _graph_in(text, "gexf", part)
    groups = [group for group in graph.all("attributes") if group.attributes.get("class") == "edge"]
    keys = [key for group in groups for key in group.all("attribute")]
    values = _named([_gexf_data(edge) for edge in graph.all("edges", "edge")], keys, "title")
    usual_kind = graph.attributes.get("defaultedgetype")
    edges = []
    for edge, attributes in zip(graph.all("edges", "edge"), values, strict=True):
        ends = edge.require("source"), edge.require("target")
        is_directed = edge.attributes.get("type", usual_kind) == "directed"
        edges.append(ListedEdge(edge.line, *ends, attributes, is_directed))
    nodes = {node.require("id"): node for node in graph.all("nodes", "node")}
    _check_declared(edges, nodes)
    names = labels_or_ids({id_: node.attributes.get("label", id_) for id_, node in nodes.items()})
    if names:
        edges = [e._replace(source=names[e.source], target=names[e.target]) for e in edges]
    return listing_of(with_unit_weights(edges), {names[id_]: nodes[id_].line for id_ in nodes})


def _graph_in(text: str, tag: str, part: Part) -> tuple[_Element, _Element]:
    """The root, and the wanted graph."""
    root = _parse_xml(text)
    graphs = root.all("graph")
    if root.tag != tag or not graphs:
        raise UnfitFileError(root.line, f"this XML has no <graph> in a <{tag}>")
    names = [graph.attributes.get("id", str(number)) for number, graph in enumerate(graphs, 1)]
    graph = graphs[part.pick("network", names) if len(graphs) > 1 or part.wanted else 0]
    nested = graph.all("node", "graph") + graph.all("nodes", "node", "nodes", "node")
    for element in nested + graph.all("hyperedge"):
        raise UnfitFileError(element.line, "nested graphs and hyperedges are not supported")
    return root, graph


def _graphml_data(element: _Element) -> dict[str, str]:
    return _inline(element) | {
        item.require("key"): item.text.strip() for item in element.all("data")
    }


def _gexf_data(edge: _Element) -> dict[str, str]:
    data = _inline(edge)
    for item in edge.all("attvalues", "attvalue"):
        key, value = item.attributes.get("for") or item.require("id"), item.require("value")
        # A value that changes over time is no single number, and is refused as a weight.
        data[key] = f"{data[key]} then {value}" if data.get(key, value) != value else value
    return data


def _inline(edge: _Element) -> dict[str, str]:
    """The values in the edge's own tag."""
    return {key: edge.attributes[name] for key, name in _INLINE.items() if name in edge.attributes}


def _named(
    values: Sequence[Mapping[str, str]], keys: Sequence[_Element], title: str
) -> list[dict[str, str]]:
    """Each edge's values under their keys' names, with the keys' defaults.

    networkx spreads one attribute over a key for each type. So keys that share a name are told
    apart, as `weight#d1`, only if they disagree on an edge.
    """
    names = _INLINE | {
        key.require("id"): key.attributes.get(title, key.require("id")) for key in keys
    }
    defaults = {key.require("id"): each.text.strip() for key in keys for each in key.all("default")}
    disputed = set()
    for data in (defaults, *values):
        earlier: dict[str, str] = {}
        for key, value in data.items():
            other = earlier.setdefault(name := names.get(key, key), value)
            if other != value and to_float(other) != to_float(value):
                disputed.add(name)
    names |= {key: f"{name}#{key}" for key, name in names.items() if name in disputed}
    return [
        {names.get(key, key): value for key, value in (*defaults.items(), *data.items())}
        for data in values
    ]


def _parse_xml(text: str) -> _Element:
    parser = expat.ParserCreate()
    # A blank line before the declaration is an error in XML, but plain in meaning.
    body = text.lstrip()
    skipped = text[: len(text) - len(body)].count("\n")
    stack = [_Element("", {}, 0)]

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = _Element(tag.rpartition(":")[2], attributes, parser.CurrentLineNumber + skipped)
        stack[-1].children.append(element)
        stack.append(element)

    def characters(data: str) -> None:
        if stack[-1].tag in ("data", "default"):
            stack[-1].text += data

    def refuse_entity(*_: object) -> None:
        raise UnfitFileError(parser.CurrentLineNumber + skipped, "XML entities are not supported")

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: stack.pop()
    parser.CharacterDataHandler = characters
    parser.EntityDeclHandler = refuse_entity
    try:
        parser.Parse(body, True)
    except expat.ExpatError as error:
        cause = f"the XML is broken: {expat.ErrorString(error.code)}"
        raise UnfitFileError(error.lineno + skipped, cause) from None
    return stack[0].children[0]


def _check_declared(edges: Sequence[ListedEdge], nodes: Mapping[str, object]) -> None:
    for edge in edges:
        for name in (edge.source, edge.target):
            if nodes and name not in nodes:
                raise UnfitFileError(edge.line, f"no <node> declares {name!r}")
