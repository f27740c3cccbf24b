"""Choices that name nodes: where the mutants start, personal aspirations, and fields of nodes."""

import hashlib
import os
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from aspiration.errors import InputError
from aspiration.model.rules import check_field_name
from aspiration.networks.graphs import Graph
from aspiration.numbers import Floats, real


@dataclass(frozen=True)
class Start:
    """The mutants' nodes: C for rho_C, and D for rho_D."""

    nodes: tuple[int, ...]  # their positions in the graph, in ascending order
    name: str = field(default="", compare=False)

    @property
    def identity(self) -> str:
        return ",".join(map(str, self.nodes))


@dataclass(frozen=True)
class PersonalAspirations:
    """A number for each node and strategy, which is added to each draw of the aspiration."""

    identity: str
    name: str = field(compare=False)
    levels: Floats = field(compare=False, repr=False)  # [node, strategy], with D first

    @classmethod
    def of(cls, name: str, levels: Floats) -> "PersonalAspirations":
        levels = np.ascontiguousarray(levels, dtype="<f8")
        return cls("sha256:" + hashlib.sha256(levels.tobytes()).hexdigest(), name, levels)

    def swapped(self) -> "PersonalAspirations":
        return self.of(self.name, self.levels[:, ::-1])


@dataclass(frozen=True)
class NodeTable:
    """Numbers that users' functions read as `node.NAME`."""

    identity: str
    name: str = field(compare=False)
    columns: Mapping[str, Floats] = field(compare=False, repr=False)


def read_start(start: Any, graph: Graph) -> Start | None:
    """From one node, several, or their names with commas between them."""
    if start is None or isinstance(start, Start):
        return start
    if isinstance(start, Hashable) and graph.has_node(start):
        names = [start]
    elif isinstance(start, str):
        names = [name.strip() for name in start.split(",")]
    else:
        names = list(start) if isinstance(start, Iterable) else [start]
    if not names:
        raise InputError("the start names no node")
    nodes = sorted(_positions(names, graph, "the start"))
    return Start(tuple(nodes), ",".join(str(graph.nodes[i]) for i in nodes))


def read_aspirations(table: Any, graph: Graph) -> PersonalAspirations | None:
    """From a file, or a mapping from each node to its level or to (alpha_c, alpha_d)."""
    if table is None or isinstance(table, PersonalAspirations):
        return table
    name, what = "given", "the table of aspirations"
    if isinstance(table, str | os.PathLike):
        from aspiration.networks.node_tables import read_aspiration_table

        name, what = Path(table).name, f"the table {os.fspath(table)}"
        table = read_aspiration_table(Path(table).expanduser())
    if not hasattr(table, "items"):
        raise InputError(
            f"aspirations are a file or a mapping from nodes to levels, not {type(table).__name__}"
        )
    entries = list(table.items())
    positions = _all_positions([node for node, _ in entries], graph, what, "a level")
    levels = np.empty((graph.size, 2))
    levels[positions] = [_levels_of(node, value)[::-1] for node, value in entries]
    return PersonalAspirations.of(name, levels)


def read_nodes(table: Any, graph: Graph) -> NodeTable | None:
    """From a file, or a mapping (such as a data frame) from each field to its value by node."""
    if table is None or isinstance(table, NodeTable):
        return table
    name, what = "given", "the table of nodes"
    if isinstance(table, str | os.PathLike):
        from aspiration.networks.node_tables import read_node_table

        name, what = Path(table).name, f"the table {os.fspath(table)}"
        table = read_node_table(Path(table).expanduser())
    if not (hasattr(table, "items") and all(hasattr(each, "items") for _, each in table.items())):
        raise InputError("nodes are a file, or a mapping such as {'rate': {'a': 1, 'b': 0.5}}")
    columns = {}
    for column, values in table.items():
        check_field_name(column, f"in {what}, the column")
        entries = list(values.items())
        positions = _all_positions([node for node, _ in entries], graph, what, f"its {column}")
        columns[column] = np.empty(graph.size, dtype="<f8")
        columns[column][positions] = [real(x, f"the {column} of {node!r}") for node, x in entries]
    digest = hashlib.sha256()
    for column in sorted(columns):
        digest.update(column.encode() + b"\0" + columns[column].tobytes())
    return NodeTable(f"sha256:{digest.hexdigest()}", name, columns)


def _all_positions(names: list[Any], graph: Graph, what: str, needed: str) -> list[int]:
    positions = _positions(names, graph, what)
    if missing := sorted(set(range(graph.size)).difference(positions)):
        shown = ", ".join(repr(graph.nodes[i]) for i in missing[:5])
        more = f" and {len(missing) - 5:,} more" if len(missing) > 5 else ""
        raise InputError(f"{what} lacks the node {shown}{more}; every node needs {needed}")
    return positions


def _positions(names: list[Any], graph: Graph, what: str) -> list[int]:
    positions = [graph.position_of(name, what) for name in names]
    for position, count in Counter(positions).items():
        if count > 1:
            raise InputError(f"{what} names the node {graph.nodes[position]!r} {count} times")
    return positions


def _levels_of(node: object, value: Any) -> list[float]:
    values = [value, value] if np.ndim(value) == 0 else list(value)
    if len(values) != 2:
        raise InputError(f"the node {node!r} needs one level, or (alpha_c, alpha_d), not {value!r}")
    return [real(level, f"the aspiration of the node {node!r}") for level in values]
