"""The axes that kinds of experiment share. Each value of an axis gives some columns of a point."""

import json
import math
import re
from collections.abc import Iterable, Iterator
from itertools import product
from pathlib import Path
from typing import Any

from aspiration.errors import InputError
from aspiration.model.distributions import parse_distribution
from aspiration.model.files import python_file
from aspiration.model.games import Game
from aspiration.model.parameters import Parameter, spelt
from aspiration.model.problem import PARAMETERS
from aspiration.networks.specs import graphs_in, names_a_file, split_part
from aspiration.study.kinds.points import graph_of
from aspiration.study.settings.axes import UNSET
from aspiration.study.settings.documents import SettingError
from aspiration.study.settings.sections import GAME_FORMS
from aspiration.study.settings.variants import Settings
from aspiration.study.tables import Row

_AXES = {*PARAMETERS, "gap", "methods", *(key for form in GAME_FORMS for key in form)}
_FLAGS_AS_KEYS = "\nIn a config such flags are keys, as in `graph: {file: NAME, clean: true}`."
_AFTER_THE_GAME = ("distribution", "count", "number")  # in a table, the last changes fastest


def size_of(case: Settings) -> int:
    """How many points a case has, found without listing them."""

    def size(keys: Iterable[str]) -> int:
        return math.prod(len(case[key]) for key in keys if key in case)

    graphs = sum(size(_fillers(spec)) for spec, _ in _specs(case.get("graph", ())))
    return size(_AXES) * (graphs or size("k"))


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
    parameters = [PARAMETERS[name] for name in names]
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
            try:
                yield _graph_columns(spec, reading)
            except InputError as error:
                advice = _FLAGS_AS_KEYS if re.search(r"\s--[a-z]", str(error)) else ""
                raise SettingError(("graph",), f"{error}{advice}") from None


def _specs(axis: Iterable[str | Settings]) -> Iterator[tuple[str, Settings]]:
    """Each graph's name and how to read it. A graph6 file stands for all of its graphs."""
    for entry in axis:
        reading = dict(entry) if isinstance(entry, dict) else {"file": entry}
        yield from ((spec, reading) for spec in graphs_in(reading.pop("file")))


def _graph_columns(spec: str, reading: Settings) -> Row:
    source = {"graph_source": spec, "graph_reading": json.dumps(reading) if reading else ""}
    graph = graph_of(source)
    path, part = split_part(spec)
    name = Path(path).name + part if names_a_file(spec) else spec
    if "unweighted" in reading or "weight" in reading:
        name += f" (weight {reading['weight']})" if "weight" in reading else " (unweighted)"
    sizes = {"N": graph.size, "k": graph.degree, "mean_degree": graph.mean_degree}
    found = {"graph_identity": graph.identity, "graph_notes": " ".join(graph.notes)}
    return {"graph": name} | sizes | source | found


def games(case: Settings) -> Iterator[Row]:
    forms = [form for form in GAME_FORMS if any(key in case for key in form)]
    if len(forms) != 1:
        raise SettingError((), "give the game in one form: b and c; or R, S, T and P; or payoffs")
    for values in axes(case, *forms[0]):
        if "payoffs" in values:
            game = Game(*values["payoffs"])
        else:
            game = Game.donation(**values) if "b" in values else Game(**values)
        yield dict(zip("RSTP", game.payoffs, strict=True)) | {key: values.get(key) for key in "bc"}


def _fillers(spec: str) -> list[str]:
    return [key for key in "Nk" if f"{{{key}}}" in spec and not names_a_file(spec)]


def _values(case: Settings, parameter: Parameter) -> Iterator[Row]:
    name, default = parameter.name, parameter.default
    if name not in case and not parameter.is_required:
        case = {name: [default if isinstance(default, int | float) else spelt(default)]}
    return (_columns(parameter, value) for value in required(case, name))


def _columns(parameter: Parameter, value: Any) -> Row:
    name, kind = parameter.name, parameter.kind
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
