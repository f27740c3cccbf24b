"""Read a network's file.

`formats` chooses the reader, which gives a `Listing` of what the file says. `weights` chooses the
weights among its attributes, and `networks.cleaning` judges the graph.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from aspiration.errors import InputError
from aspiration.networks.cleaning import counted, to_graph
from aspiration.networks.files import graph6
from aspiration.networks.files.archives import unpack
from aspiration.networks.files.formats import read_listing
from aspiration.networks.files.listing import Listing, UnfitFileError
from aspiration.networks.files.parts import Part
from aspiration.networks.files.weights import with_weights
from aspiration.networks.graphs import Graph
from aspiration.networks.names import look_alikes, plain_name
from aspiration.networks.reading import Reading, Source
from aspiration.text import decode_text


def read_network(name: str, reading: Reading, wanted: str = "", codes: Sequence[str] = ()) -> Graph:
    """The graph in a file, or in the wanted part of it, with its nodes sorted by name.

    `codes` are the lines of a graph6 file that was read before.
    """
    part = Part(name, wanted)
    with located(part.spec):
        if codes and reading.format is None and reading.columns is None:
            form, listing = "graph6", graph6.read_graph6(codes, part)
        else:
            form, listing = read_listing(part, reading)
        part.check_found()
        edges = with_weights(listing, reading)
    aliases, are_aliases_safe = listing.aliases, _are_aliases_safe(listing)
    del listing  # a large file should be in memory once
    if not are_aliases_safe:
        edges = edges.with_note(
            "Only their ids name the nodes, since the attribute 'name' repeats a name or an id."
        )
    if pairs := look_alikes(edges.names):
        edges = edges.with_note(
            f"Took {counted(len(pairs), 'pair')} of similar names, such as {pairs[0][0]!r} and "
            f"{pairs[0][1]!r}, as different nodes. If they are one, spell them alike."
        )
    edges = replace(edges, notes=(*part.notes, *edges.notes))
    graph = to_graph(part.spec, edges, reading, is_file=True)
    source = Source(
        part.full_spec,
        form,
        graph.size,
        graph.edge_count,
        edges.weight_origin,
        graph.is_directed,
        tuple(map(str, graph.nodes[:3])),
    )
    return replace(graph, source=source, aliases=aliases if are_aliases_safe else {})


def _are_aliases_safe(listing: Listing) -> bool:
    """Whether each alias leads to its own node, and to no other."""
    if not listing.aliases:
        return True
    owners = {plain_name(node): node for node in listing.edges.names}
    aliases = listing.aliases.items()
    return all(owners.setdefault(plain_name(alias), node) == node for node, alias in aliases)


def graph6_codes_in(name: str) -> Sequence[str]:
    """One for each graph of a graph6 file, and none for any other file."""
    try:
        return graph6.codes_in(decode_text(name, unpack(Part(name)).data))
    except (UnfitFileError, InputError):  # reading it will say what is wrong
        return ()


@contextmanager
def located(name: str) -> Iterator[None]:
    """Put the file's name and the line before the cause of a refusal."""
    try:
        yield
    except UnfitFileError as error:
        place = f"{name}, line {error.line}" if error.line else name
        raise InputError(f"{place}: {error.cause}") from None
