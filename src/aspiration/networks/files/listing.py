"""What a network file says, before anything is concluded from it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, count, repeat
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from aspiration.networks import vocabulary
from aspiration.networks.cleaning import Edges
from aspiration.networks.names import natural_order

Codes = NDArray[np.integer[Any]]

_NO_LINE = np.iinfo(np.int64).max
TWO_SIDES = (
    "The graph is bipartite, and each side has its own ids: nodes are named L1, R1 and so on."
)


class UnfitFileError(Exception):
    """The file is broken or ambiguous, so that its edges cannot be listed."""

    def __init__(self, line: int | None, cause: str) -> None:
        super().__init__(line, cause)
        self.line = line
        self.cause = cause


def numbering() -> defaultdict[str, int]:
    """Gives each new text the next number. The empty text has 0."""
    return defaultdict(count(1).__next__, {"": 0})


@dataclass(frozen=True)
class Column:
    """A text for each entry. Each distinct text is held, and examined, only once."""

    words: Sequence[str]
    codes: Codes  # positions in `words`

    @classmethod
    def of(cls, texts: Iterable[str]) -> Column:
        code_of = numbering()
        codes = np.fromiter(map(code_of.__getitem__, texts), np.int64)
        return cls(list(code_of), codes)

    def __getitem__(self, entry: int) -> str:
        return self.words[int(self.codes[entry])]

    def used_codes(self) -> Codes:
        return np.flatnonzero(np.bincount(self.codes))

    def distinct(self) -> list[str]:
        return [self.words[code] for code in self.used_codes().tolist()]

    def map(self, function: Callable[[str], Any], dtype: type = bool) -> NDArray[Any]:
        values: NDArray[Any] = np.zeros(len(self.words), dtype)
        values[self.used_codes()] = [function(word) for word in self.distinct()]
        return values[self.codes]


@dataclass(frozen=True)
class Listing:
    edges: Edges  # without weights
    attributes: Mapping[str, Column] = field(default_factory=dict)  # the weight is among them
    point_may_group: bool = False  # 1.500 may mean 1500 where semicolons separate the cells
    is_direction_open: bool = False  # the file does not say whether its edges are directed
    places: Mapping[str, str] = field(default_factory=dict)  # of attributes, such as `column 3`
    aliases: Mapping[Any, str] = field(default_factory=dict)  # second names of nodes

    def with_note(self, note: str) -> Listing:
        return replace(self, edges=self.edges.with_note(note))


def sorted_edges(
    words: Sequence[str],
    ends: Codes,
    lines: Codes,
    directed: NDArray[np.bool_] | bool = False,
    declared: Mapping[str, int] | None = None,
) -> Edges:
    """The edges between the distinct `words` at `ends`, with the nodes sorted by name.

    `declared` has the line of each node that the file names apart from its edges.
    """
    node_lines = np.full(len(words), _NO_LINE)
    np.minimum.at(node_lines, ends.ravel(), np.repeat(lines.astype(np.int64), 2))
    if declared:
        known = set(words)
        words = [*words, *(name for name in declared if name not in known)]
        listed = chain(node_lines.tolist(), repeat(_NO_LINE))
        node_lines = np.array(list(map(declared.get, words, listed)), dtype=np.int64)
    nodes = np.flatnonzero(node_lines != _NO_LINE).tolist()
    nodes.sort(key=lambda code: natural_order(words[code]))
    position = np.zeros(len(words), np.int64)
    position[nodes] = np.arange(len(nodes))
    return Edges(
        [words[code] for code in nodes],
        position[ends],
        weights=None,
        directed=np.broadcast_to(directed, len(ends)),
        lines=lines.astype(np.int64),
        node_lines=node_lines[nodes],
    )


class ListedEdge(NamedTuple):
    line: int  # 0 if it is not known
    source: str
    target: str
    attributes: Mapping[str, str]
    directed: bool = False


def listing_of(entries: Sequence[ListedEdge], declared: Mapping[str, int]) -> Listing:
    """For the formats that are read edge by edge."""
    ends = Column.of(name for entry in entries for name in (entry.source, entry.target))
    lines = np.array([entry.line for entry in entries], dtype=np.int64)
    directed = np.array([entry.directed for entry in entries], dtype=bool)
    keys = dict.fromkeys(key for entry in entries for key in entry.attributes)
    return Listing(
        sorted_edges(ends.words, ends.codes.reshape(-1, 2), lines, directed, declared),
        {key: Column.of(entry.attributes.get(key, "") for entry in entries) for key in keys},
    )


def flattened(data: Mapping[str, Any], outer: str = "") -> dict[str, str]:
    """An edge's attributes as text. Of nested ones, a possible weight is kept as `data.weight`."""
    attributes: dict[str, str] = {}
    for name, value in data.items():
        if isinstance(value, dict):
            attributes |= {} if "graphics" in name.lower() else flattened(value, f"{outer}{name}.")
        elif not outer or vocabulary.weight_names([name]):
            attributes[outer + name] = "" if value is None else str(value)
    return attributes


def used_and_one_more(used: Codes, size: int) -> list[int]:
    """These sorted positions, and the first other one, which stands for all isolated nodes."""
    gaps = np.flatnonzero(used != np.arange(len(used)))
    spare = int(gaps[0]) if len(gaps) else len(used)
    positions: list[int] = (np.insert(used, spare, spare) if spare < size else used).tolist()
    return positions


def labels_or_ids(labels: Mapping[Any, str]) -> dict[Any, str]:
    """Each id's name: its label if the labels tell all nodes apart, and otherwise the id."""
    are_distinct = len(set(labels.values()) - {""}) == len(labels)
    return dict(labels) if are_distinct else {node: str(node) for node in labels}


def with_unit_weights(entries: Sequence[ListedEdge]) -> Sequence[ListedEdge]:
    """Pajek and GEXF leave out a weight of 1."""
    if not any("weight" in entry.attributes for entry in entries):
        return entries
    return [entry._replace(attributes={"weight": "1", **entry.attributes}) for entry in entries]
