"""A point is a row of a grid. Its columns, its label and its arguments follow from PARAMETERS."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

from aspiration.methods.columns import column_of
from aspiration.methods.posing import graph_from, problem_from
from aspiration.model.games import GAME_KEYS
from aspiration.model.parameters import spelt
from aspiration.model.problem import PARAMETERS, Problem
from aspiration.networks.graphs import Graph
from aspiration.study.tables import Row

POPULATION = ("experiment", "graph", "N", "k")
MATRIX = ("R", "S", "T", "P", "b", "c")
GAME = (*MATRIX, "synergy", "group_payoffs", "game")


def parameter_columns(names: Iterable[str], game: Iterable[str] = GAME) -> tuple[str, ...]:
    """What a row says of its point. A distribution also gives its mean and its spread."""
    names = list(names)
    drawn = [name for name in names if PARAMETERS[name].kind == "distribution"]
    summaries = [f"{summary}_{name}" for summary in ("mean", "spread") for name in drawn]
    first = ["rule", *game, *["delta"] * ("delta" in names), *drawn, *summaries]
    return tuple(dict.fromkeys((*POPULATION, "mean_degree", *first, *names)))


def own_columns(points: Iterable[Mapping[str, Any]]) -> tuple[str, ...]:
    """Those of the parameters that these points give to a user's functions."""
    sources = dict.fromkeys(point.get("parameters_source") or "{}" for point in points)
    return tuple(dict.fromkeys(column_of(name) for text in sources for name in json.loads(text)))


def label(point: Mapping[str, Any]) -> str:
    """A point as messages name it, without the parameters that have their defaults."""
    where = ("graph", "node") if "graph" in point else ("k", "gap")
    game = ("b", "c") if point.get("b") is not None else GAME
    chosen = [
        name
        for name, each in PARAMETERS.items()
        if each.is_required or point.get(name) not in (each.default, spelt(each.default))
    ]
    keys = (*where, *game, *chosen)
    return ", ".join(f"{key} {point[key]}" for key in keys if point.get(key) not in (None, ""))


def arguments_of(point: Row) -> dict[str, Any]:
    """The point's model as the API would be given it.

    A column names a file as tables show it. Then `NAME_source` says where the file lies.
    """
    given = {"graph": point["graph_source"]} | json.loads(point.get("graph_reading") or "{}")
    for name in point.keys() & {*PARAMETERS, *GAME_KEYS}:
        source = point.get(f"{name}_source")
        if (value := json.loads(source) if source else point[name]) not in (None, ""):
            given[name] = value
    for name, value in json.loads(point.get("replacement_reading") or "{}").items():
        given[f"replacement_{name}"] = value
    # These columns follow from others, or are no part of the model.
    follow = [*"RSTP"] if "b" in given else []
    follow += ["mutants"] if "start" in given else []
    follow += ["c"] if point.get("cost") else []
    return {name: value for name, value in given.items() if name not in follow}


def graph_of(point: Row) -> Graph:
    """That on which the games are played. Over an ensemble it only stands for the family."""
    return graph_from(arguments_of(point)).undirected()


def problem_of(point: Row) -> Problem:
    return problem_from(arguments_of(point))
