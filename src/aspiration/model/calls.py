"""A rule's or a game's function, together with the numbers that it is called with."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from aspiration.errors import InputError
from aspiration.model.functions import Reading, own_function
from aspiration.numbers import real, shortest


@dataclass(frozen=True)
class Call:
    """`function(node, neighbours, *numbers, **named)`. New numbers need no new compilation."""

    what: str  # as messages name it, such as "the rule voter"
    function: Callable[..., Any]
    reading: Reading
    is_built_in: bool
    numbers: tuple[float, ...] = ()
    named: Mapping[str, float] = field(default_factory=dict)  # an int where the function asks one


@dataclass(frozen=True)
class Settings:
    """The numbers that a user gives, by name, to their own functions."""

    values: tuple[tuple[str, float], ...]

    @property
    def spec(self) -> str:
        return ",".join(f"{name}={shortest(value)}" for name, value in self.values)


def read_settings(given: Any) -> Settings | None:
    if given is None or isinstance(given, Settings):
        return given
    if not (isinstance(given, Mapping) and all(isinstance(name, str) for name in given)):
        raise InputError(f"parameters are a mapping from names to numbers, not {given!r}")
    values = tuple((name, real(given[name], f"the parameter {name}")) for name in sorted(given))
    return Settings(values) if values else None


def check_signature(what: str, function: Callable[..., Any], first: tuple[str, ...]) -> None:
    try:
        inspect.signature(own_function(function) or function).bind_partial(*first)
    except TypeError:
        raise InputError(f"{what} must take ({', '.join(first)})") from None


def named_numbers(
    what: str, function: Callable[..., Any], skipped: int, settings: Settings | None
) -> dict[str, float]:
    """The settings that the function takes, after its first `skipped` arguments."""
    given, named = dict(settings.values if settings else ()), {}
    arguments = list(inspect.signature(own_function(function) or function).parameters.values())
    for argument in arguments[skipped:]:
        name = argument.name
        if argument.kind in (argument.VAR_POSITIONAL, argument.VAR_KEYWORD):
            continue
        if name not in given:
            if argument.default is argument.empty:
                raise InputError(
                    f"{what} needs a value for its argument {name}; give --set {name}=VALUE, or "
                    f"parameters: {{{name}: VALUE}}"
                )
        elif argument.annotation not in (int, "int"):
            named[name] = given[name]
        elif given[name].is_integer():
            named[name] = int(given[name])
        else:
            raise InputError(f"{what} takes a whole number as {name}, not {given[name]:g}")
    return named
