"""A point is a row of a grid. Its columns, its label and its Problem follow from PARAMETERS."""

import json
import os
from collections.abc import Iterable, Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any

from aspiration.model.games import Game
from aspiration.model.parameters import spelt
from aspiration.model.problem import NO_GAME, PARAMETERS, Problem
from aspiration.networks.graphs import Graph
from aspiration.networks.specs import load_graph, split_part
from aspiration.study.tables import Row

POPULATION = ("experiment", "graph", "N", "k")
GAME = ("R", "S", "T", "P", "b", "c")


def taken_by(question: str) -> tuple[str, ...]:
    return tuple(name for name, each in PARAMETERS.items() if question in each.questions)


def parameter_columns(names: Iterable[str], game: Iterable[str] = GAME) -> tuple[str, ...]:
    """What a row says of its point. A distribution also gives its mean and its spread."""
    names = list(names)
    drawn = [name for name in names if PARAMETERS[name].kind == "distribution"]
    summaries = [f"{summary}_{name}" for summary in ("mean", "spread") for name in drawn]
    first = ["rule", *game, *["delta"] * ("delta" in names), *drawn, *summaries]
    return tuple(dict.fromkeys((*POPULATION, "mean_degree", *first, *names)))


def label(point: Mapping[str, Any]) -> str:
    """A point as messages name it, without the parameters that have their defaults."""
    where = ("graph", "node") if "graph" in point else ("k", "gap")
    game = ("b", "c") if point.get("b") is not None else ("R", "S", "T", "P", "c")
    chosen = [
        name
        for name, each in PARAMETERS.items()
        if each.is_required or point.get(name) not in (each.default, spelt(each.default))
    ]
    keys = (*where, *game, *chosen)
    return ", ".join(f"{key} {point[key]}" for key in keys if point.get(key) not in (None, ""))


def graph_of(point: Row) -> Graph:
    return load_graph(point["graph_source"], **json.loads(point.get("graph_reading") or "{}"))


def problem_of(point: Row) -> Problem:
    """A column names a file as tables show it. Then `NAME_source` says where the file lies."""
    graph, values = graph_of(point), {}
    for name in PARAMETERS.keys() & point.keys():
        source = point.get(f"{name}_source")
        value = json.loads(source) if source else point[name]
        if source and PARAMETERS[name].kind == "file":
            value = _read_file(name, value, Path(value).resolve(), _version(value), _Same(graph))
        if value not in (None, ""):
            values[name] = value
    game = Game(*(point[key] for key in "RSTP")) if "R" in point else NO_GAME
    return Problem(graph, game, **values)


class _Same:
    """A graph as a key that tells apart two graphs whose nodes differ only in their names."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph

    def __hash__(self) -> int:
        return id(self.graph)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.graph is self.graph


@lru_cache(maxsize=16)
def _read_file(name: str, file: str, _resolved: Path, _version: object, on: _Same) -> Any:
    """Every point of a sweep names the file, so it is read once for each version of it."""
    return PARAMETERS[name].read(file, on.graph)


def _version(file: str) -> object:
    try:
        status = os.stat(split_part(file)[0])  # noqa: PTH116
    except (OSError, ValueError):
        return None  # reading it will say what is wrong
    return status.st_ctime_ns, status.st_mtime_ns, status.st_size
