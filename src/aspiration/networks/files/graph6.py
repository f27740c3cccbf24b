"""graph6 and sparse6, in which nauty lists graphs one to a line. networkx decodes them."""

import re
from collections.abc import Sequence
from typing import Any

from aspiration.networks.files.listing import ListedEdge, Listing, UnfitFileError, listing_of
from aspiration.networks.files.numbers import is_whole
from aspiration.networks.files.parts import Part
from aspiration.networks.graphs import MOST_NODES

_MOST_ISOLATED = 10**5  # networkx would take seconds to list many more
_HEADER = re.compile(r"\s*(>>(graph|sparse)6<<)?")
_CODES = re.compile(r"(?::?[?-~]++[ \t]*+(?:\n\s*+|\Z))++")


def codes_in(text: str) -> Sequence[str]:
    """The lines of a graph6 file, and none of any other text."""
    header = _HEADER.match(text)
    assert header is not None
    if not _CODES.fullmatch(text, header.end()):
        return ()
    codes = text[header.end() :].split()
    size, length = _size(codes[0])
    # Plain words use the same letters, but their length does not fit the size that they state.
    return codes if codes[0][0] == ":" or length == (size * (size - 1) // 2 + 5) // 6 else ()


def _size(code: str) -> tuple[int, int]:
    """The number of nodes, and of the characters that follow it."""
    code = code.removeprefix(":")
    start, end = (2, 8) if code.startswith("~~") else (1, 4) if code.startswith("~") else (0, 1)
    size = 0
    for character in code[start:end]:
        size = 64 * size + ord(character) - 63
    return size, len(code) - end


def read_graph6(codes: Sequence[str], part: Part) -> Listing:
    """The graph of the wanted number, counted from 1. A file's only graph needs none."""
    import networkx as nx

    if not codes:
        raise UnfitFileError(None, "is not in the graph6 or the sparse6 format")
    number = part.wanted or ("1" if len(codes) == 1 else "0")
    if not (is_whole(number) and 1 <= int(number) <= len(codes)):
        raise UnfitFileError(
            None,
            f"the file holds {len(codes):,} graphs; pick one by ending the path with #1 to "
            f"#{len(codes)}, or name the file in a config, which runs them all",
        )
    line, code = int(number), codes[int(number) - 1]
    if _size(code)[0] > MOST_NODES:
        raise UnfitFileError(line, f"declares more than {MOST_NODES:,} nodes, the limit")
    if _size(code)[0] > len(code) + _MOST_ISOLATED:
        raise UnfitFileError(line, f"declares {_size(code)[0]:,} nodes, but few of them have edges")
    if part.wanted:
        part.enter(number, number)
    decode: Any = nx.from_sparse6_bytes if code.startswith(":") else nx.from_graph6_bytes
    try:
        graph = decode(code.encode())
    except (nx.NetworkXError, ValueError, IndexError) as error:
        raise UnfitFileError(line, f"broken graph6: {error}") from None
    edges = [ListedEdge(line, str(source), str(target), {}) for source, target in graph.edges()]
    return listing_of(edges, dict.fromkeys(map(str, graph), line))
