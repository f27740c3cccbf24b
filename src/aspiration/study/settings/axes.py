"""The types of a config's values. An axis is one value, a range, or a list of either."""

import math
from collections.abc import Callable, Sequence
from difflib import get_close_matches
from fractions import Fraction
from functools import partial
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from aspiration.errors import InputError
from aspiration.model.distributions import parse_distribution
from aspiration.model.files import python_file
from aspiration.model.games import game_from
from aspiration.model.parameters import Parameter, spelt
from aspiration.networks.reading import FORMATS
from aspiration.numbers import real, whole

MOST_POINTS = 50_000
_TYPO = 0.75  # the likeness of a misspelt word; mutation and mutants have 0.67
# How an axis says that a parameter is left out.
UNSET = {"file": "none", "graph": "none", "nodes": "uniform"}


def suggestion(word: str, known: Sequence[str]) -> str:
    folded = {name.casefold(): name for name in known}
    close = get_close_matches(word.casefold(), folded, n=1, cutoff=_TYPO)
    return f"did you mean {folded[close[0]]}?" if close else f"choose from {', '.join(known)}"


class Section(BaseModel):
    """A map in the config, which refuses a key that it does not know."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    @classmethod
    def known_keys(cls) -> list[str]:
        return [field.alias or name for name, field in cls.model_fields.items()]

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, settings: Any) -> Any:
        if not isinstance(settings, dict):
            raise InputError(f"must hold `key: value` pairs, not {settings!r}")
        known = cls.known_keys()
        for key in settings:
            if key not in known:
                raise UnknownKeyError(key, suggestion(key, known))
        return settings


class UnknownKeyError(InputError):
    def __init__(self, key: str, advice: str) -> None:
        super().__init__(f"unknown key; {advice}")
        self.name = key


def _number(value: Any) -> float:
    return real(value, "the value")


def _integer(least: int, value: Any) -> int:
    return whole(value, "the value", least)


Number = Annotated[float, BeforeValidator(_number)]
Count = Annotated[int, BeforeValidator(partial(_integer, 1)), Field(ge=1)]
Natural = Annotated[int, BeforeValidator(partial(_integer, 0)), Field(ge=0)]


class Range(Section):
    """Evenly spaced values, both ends included."""

    start: Number = Field(alias="from")
    to: Number
    count: Annotated[Count, Field(ge=2, le=MOST_POINTS)]
    log: bool = False

    def values(self) -> list[float]:
        """Rounded, so that the 0.3 of a range is the same point as a 0.3 that was typed."""
        shares = [Fraction(i, self.count - 1) for i in range(1, self.count - 1)]
        if not self.log:
            start, stop = Fraction(repr(self.start)), Fraction(repr(self.to))
            inner = [float(start + share * (stop - start)) for share in shares]
        elif min(self.start, self.to) > 0:
            inner = [self.start * (self.to / self.start) ** float(share) for share in shares]
        else:
            raise InputError("a range with log: true needs positive ends")
        return [self.start, *(float(f"{value:.12g}") for value in inner), self.to]


def _axis(read: Callable[[Any], Any], item: Any, whole_numbers: bool = False) -> BeforeValidator:
    def values(axis: Any) -> list[Any]:
        found: list[Any] = []
        for entry in axis if isinstance(axis, list) else [axis]:
            if isinstance(entry, dict):
                spaced = Range.model_validate(entry).values()
                found += map(round, spaced) if whole_numbers else spaced
            elif isinstance(entry, list) or entry is None:
                raise InputError("a list may hold values and ranges, not lists or empty entries")
            else:
                found.append(entry)
            if len(found) > MOST_POINTS:
                raise InputError(f"has more than {MOST_POINTS:,} values, the limit for a study")
        if not found:
            raise InputError("needs at least one value")
        return list(dict.fromkeys(map(read, found)))

    return BeforeValidator(values, json_schema_input_type=item | list[item])


def _listed(read: Callable[[Any], Any], item: Any) -> BeforeValidator:
    """An axis without ranges, whose values may be lists or maps themselves."""

    def values(axis: Any) -> list[Any]:
        entries = axis if isinstance(axis, list) else [axis]
        if not entries or None in entries:
            raise InputError("needs at least one value, and no empty entry")
        return list({repr(value): value for value in map(read, entries)}.values())

    return BeforeValidator(values, json_schema_input_type=item | list[item])


def _text(value: Any) -> str:
    if isinstance(value, dict | list):
        raise InputError(f"each value is a name, not {value!r}")
    return str(value).strip()


def _choice(what: str, known: Sequence[str], value: Any) -> str:
    if (name := _text(value).lower()) not in known:
        raise InputError(f"unknown {what} {value!r}; {suggestion(name, known)}")
    return name


def choices_of(what: str, known: Sequence[str]) -> Any:
    item = Annotated[str, Field(json_schema_extra={"enum": list(known)})]
    return Annotated[list[str], _listed(partial(_choice, what, known), item)]


def _rule(built_in: Sequence[str], value: Any) -> str:
    spec = _text(value)
    if python_file(spec):
        return spec
    if spec.lower().endswith(".py"):
        raise InputError(f"name the rule's function too, as in {spec}:FUNCTION")
    return _choice("rule", built_in, value)


class NetworkFile(Section):
    """A network file, and how to read it."""

    file: str
    format: str | None = Field(None, description=f"One of {', '.join(FORMATS)}.")
    clean: bool | None = Field(None, description="Drop loops, merge edges, keep the largest part.")
    columns: str | list[str] | None = Field(None, description="Such as time,source,target.")
    weight: str | None = Field(None, description="The column or attribute that is the weight.")
    unweighted: bool | None = Field(None, description="Ignore the weights.")


def _graph(value: Any) -> str | dict[str, Any]:
    if not isinstance(value, dict):
        return _text(value)
    reading = NetworkFile.model_validate(value).model_dump()
    if isinstance(reading["columns"], list):
        reading["columns"] = ",".join(reading["columns"])
    reading = {key: option for key, option in reading.items() if option or key == "file"}
    return reading if len(reading) > 1 else str(reading["file"])


def _nodes(start: Any) -> str | list[str]:
    return list(map(_text, start)) if isinstance(start, list) else _text(start)


def _switch(value: Any) -> bool:
    if str(value).lower() not in ("true", "false"):
        raise InputError(f"must be true or false, not {value!r}")
    return str(value).lower() == "true"


def _named(axes: Any) -> Any:
    if not isinstance(axes, dict):
        raise InputError(f"must hold an axis for each name, as in {{noise: [0, 1]}}, not {axes!r}")
    return {name: axis for name, axis in axes.items() if axis is not None}


def _function(value: Any) -> str:
    if not python_file(spec := _text(value)):
        raise InputError(f"names your payoff function as FILE.py:FUNCTION, not {value!r}")
    return spec


def _group_games(games: Any) -> list[str]:
    """One game is a text A0,A1,...:B0,B1,..., or the two lists of those numbers."""
    is_one = not isinstance(games, list) or (
        len(games) == 2
        and all(
            isinstance(row, list) and not any(isinstance(x, list) for x in row) for row in games
        )
    )
    listed = [games] if is_one else games
    if not listed or not all(isinstance(game, str | list) and game for game in listed):
        raise InputError("each game is two lists, [[A0, A1, ...], [B0, B1, ...]]")
    return list(dict.fromkeys(spelt(game_from({"group_payoffs": game})) for game in listed))


def _degree(value: Any) -> float:
    is_infinite = str(value).lower().lstrip("+.") in ("inf", "infinity")
    return math.inf if is_infinite else _integer(2, value)


def _matrices(payoffs: Any) -> list[list[float]]:
    if isinstance(payoffs, str):
        payoffs = payoffs.split(",")
    is_nested = isinstance(payoffs, list) and payoffs and isinstance(payoffs[0], list)
    games = payoffs if is_nested else [payoffs]
    if not all(isinstance(game, list) and len(game) == 4 for game in games):
        raise InputError("each game is four numbers, [R, S, T, P]")
    return [[_number(payoff) for payoff in game] for game in games]


_Matrix = Annotated[list[float], Field(min_length=4, max_length=4)]

Numbers = Annotated[list[float], _axis(_number, float | Range)]
Integers = Annotated[list[int], _axis(partial(_integer, 0), int | Range, whole_numbers=True)]
Degrees = Annotated[list[int | float], _axis(_degree, float | Range, whole_numbers=True)]
Graphs = Annotated[list[str | dict[str, Any]], _listed(_graph, str | NetworkFile)]
Distributions = Annotated[
    list[str], _axis(lambda text: parse_distribution(text).spec, float | str | Range)
]
Payoffs = Annotated[
    list[list[float]], BeforeValidator(_matrices, json_schema_input_type=_Matrix | list[_Matrix])
]
GroupPayoffs = Annotated[
    list[str], BeforeValidator(_group_games, json_schema_input_type=str | list[Any])
]
Functions = Annotated[list[str], _listed(_function, str)]


def axis_of(parameter: Parameter) -> Any:
    """The type of a parameter's axis follows from how users write one value."""
    if parameter.kind == "name":
        return choices_of(parameter.label, parameter.choices)
    return {
        "number": Numbers,
        "count": Integers,
        "distribution": Distributions,
        "rule": Annotated[list[str], _listed(partial(_rule, parameter.choices), str)],
        "graph": Graphs,
        "switch": Annotated[list[bool], _listed(_switch, bool)],
        "numbers": Annotated[dict[str, Numbers], BeforeValidator(_named)],
        "file": Annotated[list[str], _listed(_text, str)],
        "nodes": Annotated[list[str | list[str]], _listed(_nodes, str | int | list[str | int])],
    }[parameter.kind]
