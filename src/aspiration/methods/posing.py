"""From what a user gives, by name, to the Problem that it describes, or to a range of them."""

import inspect
import math
import os
import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from aspiration.errors import InputError
from aspiration.model.games import (
    GAME_FORMS,
    GAME_KEYS,
    AnyGame,
    Game,
    OwnGame,
    PublicGoods,
    game_from,
)
from aspiration.model.problem import NO_GAME, PARAMETERS, Problem
from aspiration.model.rules import load_rule
from aspiration.networks.graphs import Graph
from aspiration.networks.specs import GraphLike, load_graph, split_part
from aspiration.numbers import real

READING = {"format": None, "clean": False, "columns": None, "weight": None, "unweighted": False}
"""The options for reading a network, with their defaults."""

REPLACEMENT_READING = {f"replacement_{name}": default for name, default in READING.items()}

OWN = "parameters."  # before the name of a user's own parameter, to keep it apart from ours

_OF_GAMES = ("b", "c", "R", "S", "T", "P", "synergy")
_OF_MODEL = [name for name, each in PARAMETERS.items() if each.kind in ("number", "distribution")]


def problem_from(given: Mapping[str, Any], has_half_start: bool = False) -> Problem:
    """What is None takes its default. With `has_half_start`, that of the start is half of N."""
    given = {name: value for name, value in given.items() if value is not None}
    if "mutants" in given and "start" in given:
        raise InputError("give mutants or start, not both")
    game = game_from(given) if given.keys() & GAME_KEYS else NO_GAME
    graph = graph_from(given)
    choices = {name: _read_once(name, given[name], graph) for name in PARAMETERS if name in given}
    if has_half_start and "start" not in choices:
        choices.setdefault("mutants", graph.size // 2)
    choices["replacement"] = replacement_from(given)
    return Problem(graph, game, **choices)


def graph_from(given: Mapping[str, Any]) -> Graph:
    """It keeps its directions only if no replacement graph is there to take them."""
    reading = {name: given[name] for name in READING if name in given}
    if given.get("replacement") is None:
        reading["directed"] = given.get("directed", False)
    return load_graph(given["graph"], **reading)


def replacement_from(given: Mapping[str, Any]) -> Graph | None:
    reading = {name: given.get(f"replacement_{name}", default) for name, default in READING.items()}
    source: GraphLike | None = given.get("replacement")
    if source is None:
        if idle := [name for name in READING if reading[name] != READING[name]]:
            raise InputError(f"replacement_{idle[0]} is for reading a replacement graph; give one")
        return None
    try:
        return load_graph(source, **reading, directed=given.get("directed", False), loops=True)
    except InputError as error:
        advice = re.sub(rf"--({'|'.join(READING)})\b", r"--replacement-\1", str(error))
        raise InputError(advice) from None


def _read_once(name: str, value: Any, graph: Graph) -> Any:
    """Every point of a sweep names a table of nodes, so it is read once for each version of it."""
    if PARAMETERS[name].kind != "file" or not isinstance(value, str | os.PathLike):
        return value
    try:
        path = Path(split_part(os.fspath(value))[0]).expanduser()
        status = path.stat()
    except (OSError, ValueError, RuntimeError):
        return value  # reading it will say what is wrong
    version = path.resolve(), status.st_ctime_ns, status.st_mtime_ns, status.st_size
    # Two graphs are equal even if their nodes have other names, so the key has the id too.
    return _read(name, os.fspath(value), graph, (id(graph), version))


@lru_cache(maxsize=16)
def _read(name: str, file: str, graph: Graph, _key: object) -> Any:
    return PARAMETERS[name].read(file, graph)


@dataclass(frozen=True)
class Search:
    """The parameter whose critical value is sought, and the interval in which to look."""

    name: str
    is_own: bool  # whether it is an argument of a user's function
    low: float
    high: float

    def at(self, value: float, given: Mapping[str, Any]) -> dict[str, Any]:
        """The user's arguments, with this value in place of any that they gave."""
        if self.is_own:
            return {**given, "parameters": {**given.get("parameters", {}), self.name: value}}
        if self.name not in _OF_GAMES:
            return {**given, self.name: value}
        others = {name: each for name, each in given.items() if name not in GAME_KEYS}
        return others | _game_numbers(given, self.name) | {self.name: value}


def search_from(given: Mapping[str, Any]) -> Search:
    ends = given["between"].split(",") if isinstance(given["between"], str) else given["between"]
    if not (hasattr(ends, "__len__") and len(ends) == 2):
        raise InputError(f"between takes two numbers, as LOW,HIGH, not {given['between']!r}")
    low, high = (real(end, "an end of the interval") for end in ends)
    name = str(given["name"]).replace("-", "_")
    if name.startswith(OWN):
        return Search(name.removeprefix(OWN), True, low, high)
    is_ours = name in _OF_MODEL or (name in _OF_GAMES and name in _game_numbers(given, name))
    if is_ours and name in given.get("parameters", ()):
        raise InputError(
            f"{name} is both a parameter of the model and one of yours; for yours write "
            f"{OWN}{name}, and for the model's rename yours"
        )
    search = Search(name, not is_ours, low, high)
    if search.is_own and name not in _further_arguments(given):
        known = [*_game_numbers(given, name), *_OF_MODEL, *_further_arguments(given)]
        raise InputError(
            f"this model has no number {name!r} to vary; choose from {', '.join(known)}"
        )
    return search


def _game_numbers(given: Mapping[str, Any], sought: str) -> dict[str, Any]:
    """The game in a form that has the sought number, if it has such a form."""
    keys = given.keys() & GAME_KEYS
    if sought in _OF_GAMES and keys | {sought} in map(set, GAME_FORMS):
        return {name: given.get(name) for name in (*keys, sought)}
    game = game_from(given)
    if sought in ("b", "c") and _is_donation(game):
        assert isinstance(game, Game)
        return {"b": game.T, "c": -game.S}
    return asdict(game) if isinstance(game, Game | PublicGoods) else {}


def _is_donation(game: AnyGame) -> bool:
    return isinstance(game, Game) and game.P == 0 and math.isclose(game.R, game.S + game.T)


def _further_arguments(given: Mapping[str, Any]) -> list[str]:
    """The names of the numbers that a user's rule and payoff function take."""
    rule, game = load_rule(given.get("rule", PARAMETERS["rule"].default)), game_from(given)
    names = [*inspect.signature(rule.switch).parameters][3:]
    if isinstance(game, OwnGame):
        names += [*inspect.signature(game.function).parameters][2:]
    return names
