"""The axes that kinds of experiment share. Each value of an axis gives some columns of a point."""

import json
import math
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from itertools import product
from pathlib import Path
from typing import Any

from aspiration.errors import InputError
from aspiration.methods.columns import column_of
from aspiration.methods.posing import replacement_from
from aspiration.model.calls import read_settings
from aspiration.model.distributions import parse_distribution
from aspiration.model.files import python_file
from aspiration.model.games import Game, game_from
from aspiration.model.parameters import Parameter, spelt
from aspiration.model.problem import PARAMETERS
from aspiration.networks.specs import graphs_in, names_a_file, split_part
from aspiration.study.kinds.points import MATRIX, arguments_of, graph_of
from aspiration.study.settings.axes import UNSET
from aspiration.study.settings.documents import SettingError
from aspiration.study.settings.sections import GAME_FORMS
from aspiration.study.settings.variants import Settings
from aspiration.study.tables import Row

_GAME_KEYS = {key for form in GAME_FORMS for key in form}
_AXES = {*PARAMETERS, "gap", "methods", *_GAME_KEYS} - {"parameters"}
_WITH_THE_GRAPH = ("replacement", "directed")  # they decide how it is read
_AFTER_THE_GAME = ("distribution", "count", "number", "numbers")  # the last changes fastest


def size_of(case: Settings) -> int:
    """How many points a case has, found without listing them."""

    def size(keys: Iterable[str]) -> int:
        return math.prod(len(case[key]) for key in keys if key in case)

    graphs = sum(size(_fillers(spec)) for spec, _ in _specs(case.get("graph", ())))
    own = math.prod(map(len, case.get("parameters", {}).values()))
    return size(_AXES) * own * (graphs or size("k"))


def axes(case: Settings, *keys: str) -> Iterator[Row]:
    for values in product(*(required(case, key) for key in keys)):
        yield dict(zip(keys, values, strict=True))


def required(case: Settings, key: str) -> Any:
    if key not in case:
        raise SettingError((key,), f"is missing; this {case['kind']} experiment needs it")
    return case[key]


def problems(case: Settings, names: Iterable[str], games: Iterable[Row]) -> Iterator[Row]:
    """The product of the graphs, these games, and the axes of these parameters."""
    if "mutants" in case and "start" in case:
        raise SettingError(("start",), "give mutants or start, not both")
    parameters = [PARAMETERS[name] for name in names if name not in _WITH_THE_GRAPH]
    early = [each for each in parameters if each.kind not in _AFTER_THE_GAME]
    late = [each for kind in _AFTER_THE_GAME for each in parameters if each.kind == kind]
    factors = (
        graphs(case),
        *(_values(case, each) for each in early),
        games,
        *(_values(case, each) for each in late),
    )
    for parts in product(*factors):
        yield {key: value for part in parts for key, value in part.items()}


def graphs(case: Settings) -> Iterator[Row]:
    templates = list(_specs(required(case, "graph")))
    for key in "Nk":
        if key in case and not any(key in _fillers(spec) for spec, _ in templates):
            raise SettingError((key,), 'fills no graph; write one such as "regular:{N},{k}"')
    for template, reading in templates:
        for values in axes(case, *_fillers(template)):
            spec = template
            for key, value in values.items():
                spec = spec.replace(f"{{{key}}}", str(value))
            others = case.get("replacement", [None])
            for other, directed in product(others, case.get("directed", [False])):
                yield _population(spec, reading, other, directed)


def _population(spec: str, reading: Settings, other: str | Settings | None, directed: bool) -> Row:
    """The columns of the graph, and of the replacement graph if there is one."""
    other_reading = dict(other) if isinstance(other, dict) else {"file": other}
    other_spec = other_reading.pop("file")
    if other_spec in (None, UNSET["graph"]):
        other_spec = ""
    point: Row = {"graph_source": spec, "graph_reading": json.dumps(reading) if reading else ""}
    point |= {"replacement": other_spec, "directed": directed}
    with _blaming("graph"):
        graph = graph_of(point)
    point = {"graph": _name_of(spec, reading)} | point
    point |= {"N": graph.size, "k": graph.degree, "mean_degree": graph.mean_degree}
    point |= {"graph_identity": graph.identity, "graph_notes": " ".join(graph.notes)}
    if other_spec:
        for key in _fillers(other_spec):
            other_spec = other_spec.replace(f"{{{key}}}", str(point[key]))
        point["replacement"] = _name_of(other_spec, other_reading)
        point["replacement_source"] = json.dumps(other_spec)
        point["replacement_reading"] = json.dumps(other_reading)
        with _blaming("replacement"):
            replacement_from(arguments_of(point))
    return point


@contextmanager
def _blaming(key: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        cause = str(error).replace("--replacement-", "--")
        if re.search(r"\s--[a-z]", cause):
            cause += (
                f"\nIn a config such flags are keys, as in `{key}: {{file: NAME, clean: true}}`."
            )
        raise SettingError((key,), cause) from None


def _specs(axis: Iterable[str | Settings]) -> Iterator[tuple[str, Settings]]:
    """Each graph's name and how to read it. A graph6 file stands for all of its graphs."""
    for entry in axis:
        reading = dict(entry) if isinstance(entry, dict) else {"file": entry}
        yield from ((spec, reading) for spec in graphs_in(reading.pop("file")))


def _name_of(spec: str, reading: Settings) -> str:
    path, part = split_part(spec)
    name = Path(path).name + part if names_a_file(spec) else spec
    if "unweighted" in reading or "weight" in reading:
        name += f" (weight {reading['weight']})" if "weight" in reading else " (unweighted)"
    return name


def games(case: Settings) -> Iterator[Row]:
    given = _GAME_KEYS & case.keys()
    forms = [form for form in GAME_FORMS if given and given <= set(form)]
    if not forms:
        raise SettingError(
            (),
            "give the game in one form: b and c; or R, S, T and P; or payoffs; or synergy and c; "
            "or group_payoffs; or game",
        )
    for values in axes(case, *forms[0]):
        if "game" in values:
            yield dict.fromkeys(MATRIX) | _columns("game", "file", values["game"])
            continue
        game = Game(*values.pop("payoffs")) if "payoffs" in values else game_from(values)
        matrix = asdict(game) if isinstance(game, Game) else {}
        yield dict.fromkeys(MATRIX) | matrix | values


def _fillers(spec: str) -> list[str]:
    return [key for key in "Nk" if f"{{{key}}}" in spec and not names_a_file(spec)]


def _values(case: Settings, parameter: Parameter) -> Iterator[Row]:
    name, default = parameter.name, parameter.default
    if parameter.kind == "numbers":
        own = case.get(name, {})
        return (parameter_cells(values) for values in axes(own, *own))
    if name not in case and name in ("delta", "mutants"):  # posing the question settles these
        return iter([{name: None}])
    values = case.get(name) or [default if isinstance(default, int | float) else spelt(default)]
    return (_columns(name, parameter.kind, value) for value in values)


def parameter_cells(values: Row) -> Row:
    """Those of the parameters of a user's functions."""
    if not values:
        return {}
    columns = {column_of(name): value for name, value in values.items()}
    return columns | {
        "parameters": spelt(read_settings(values)),
        "parameters_source": json.dumps(values),
    }


def _columns(name: str, kind: str, value: Any) -> Row:
    if kind == "distribution":
        drawn = parse_distribution(value)
        summaries = {f"mean_{name}": float(drawn.mean), f"spread_{name}": float(drawn.spread)}
        return {name: value} | summaries
    if value in ("", UNSET.get(kind)):
        return {name: ""}
    if kind == "file" or (kind == "rule" and python_file(value)):
        return {name: Path(value).name, f"{name}_source": json.dumps(value)}
    if isinstance(value, list):  # of nodes, whose names may hold commas
        return {name: ",".join(value), f"{name}_source": json.dumps(value)}
    return {name: value}
