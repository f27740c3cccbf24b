"""How a parameter of the model is declared. `Problem` holds the declarations."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from aspiration.errors import InputError
from aspiration.networks.graphs import Graph
from aspiration.numbers import shortest

QUESTIONS = ("fixation", "threshold", "abundance", "trajectory")

Kind = Literal[
    "number", "count", "distribution", "name", "rule", "file", "nodes", "graph", "switch", "numbers"
]


@dataclass(frozen=True)
class Parameter:
    """From this follow the flag, the API's argument, the config's axis, the column and the key."""

    kind: Kind  # how users write a value
    label: str  # on figures
    help: str
    read: Callable[[Any, Graph], Any]  # checks what a user gave; a value that it made passes as is
    choices: tuple[str, ...] = ()
    questions: tuple[str, ...] = QUESTIONS  # those that take it
    is_required: bool = False
    name: str = ""  # these two are the field's own
    default: Any = None


def declared(
    kind: Kind, label: str, help: str, read: Callable[[Any, Graph], Any], **more: Any
) -> dict[str, Parameter]:
    return {"parameter": Parameter(kind, label, help, read, **more)}


def one_of(known: Mapping[str, object], label: str, help: str) -> dict[str, Parameter]:
    def read(value: object, _: Graph) -> object:
        if isinstance(value, str) and value in known:
            return known[value]
        if value in known.values():
            return value
        raise InputError(f"unknown {label} {value!r}; choose from {', '.join(known)}")

    return declared("name", label, help, read, choices=tuple(known))


def spelt(value: Any) -> str:
    """A parameter's value as people read it."""
    if value is None:
        return ""
    if isinstance(value, str | bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return shortest(value)
    return str(getattr(value, "spec", None) or value.name)


def identity_of(value: Any) -> str:
    """A text that is equal for equal values. For a file it follows the content, not the name."""
    return str(getattr(value, "identity", None) or spelt(value))
