"""What a user's function depends on: its code, and every value and function that it names.

Its compiled code and its answers are cached, and its runs seeded, under a digest of all that. So
an edit to a constant beside a rule, or to a function that it calls, counts as a new rule. What runs
later is rebuilt from this reading alone, so the digest describes it whatever has changed since.
"""

import hashlib
import sys
import uuid
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from enum import Enum, EnumType
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from aspiration.errors import InputError
from aspiration.model.bytecode import Chain, mentions_of, text_of

_LIBRARIES = {"builtins", "cmath", "math", "numba", "numpy", "_operator", "operator", "scipy"}
_LITERALS = (type(None), bool, int, float, complex, str, bytes, range, slice)
_LONGEST_SPELT = 1000  # entries of an array; a longer one is known by its digest


@dataclass(frozen=True)
class Helper:
    """Stands for one of the user's functions among the values that another names."""

    place: int  # in Reading.parts


@dataclass(frozen=True)
class Part:
    """One function, and the values that it named when it was read."""

    code: CodeType
    values: dict[Chain, Any]
    defaults: tuple[Any, ...]
    keyword_defaults: dict[str, Any]
    loops: tuple[Any, ...] | None  # under numba's @vectorize, the signatures that it was given


@dataclass(frozen=True)
class Reading:
    source: str
    parts: tuple[Part, ...] = field(compare=False)  # the function itself comes first
    names: frozenset[str]  # every attribute, text and library function that the parts mention
    neighbour_names: frozenset[str]  # less those that are only ever fields of the first argument
    uses_neighbours: bool  # whether the second argument is used at all
    uses_delta: bool  # and the third
    is_identified: bool  # whether the source tells all that can change the function's value
    token: str = field(default_factory=lambda: uuid.uuid4().hex, compare=False)  # of this reading

    @property
    def digest(self) -> str:
        return hashlib.sha256(self.source.encode(errors="backslashreplace")).hexdigest()


def read_function(function: object, kind: str = "rule") -> Reading:
    own = own_function(function)
    if own is None:
        raise InputError(f"a {kind} is a function made with `def` or `lambda`, not {function!r}")
    reader = _Reader(f"the {kind} {own.__name__}", [own])
    parts = [reader.part_of(each) for each in reader.functions]  # the list grows meanwhile
    first, *others = (mentions_of(part.code) for part in parts)
    elsewhere = first.names_off_the_node.union(reader.texts, *(each.names for each in others))
    names = first.names | elsewhere
    return Reading(
        source="\n".join(reader.lines),
        parts=tuple(parts),
        names=names,
        neighbour_names=names if reader.is_recursive else elsewhere,
        uses_neighbours=1 not in first.unused_arguments,
        uses_delta=2 not in first.unused_arguments,
        is_identified=reader.is_identified,
    )


def own_function(value: object) -> FunctionType | None:
    """The plain function behind a value, unless it belongs to a numerical library."""
    if _is_library(type(value).__module__):  # it may have been compiled with numba already
        value = getattr(getattr(value, "_dispatcher", value), "py_func", value)
    return value if isinstance(value, FunctionType) and not _is_library(value.__module__) else None


@dataclass
class _Reader:
    """Follows a function's names to their values, and writes down each that it meets."""

    what: str
    functions: list[Any]
    lines: list[str] = field(default_factory=list)
    texts: set[str] = field(default_factory=set)  # any of them may name a field, as in node[NAME]
    is_identified: bool = True
    is_recursive: bool = False

    def part_of(self, given: Any) -> Part:
        function = own_function(given)
        assert function is not None
        loops = _loops_of(given)
        self.lines += [f"# function {self.functions.index(given)}", text_of(function.__code__)]
        if loops is not None:
            self.lines.append(f"vectorized for {loops}")
        values = dict(_named_values(function))
        defaults = enumerate(function.__defaults__ or (), start=1)
        keywords = (function.__kwdefaults__ or {}).items()
        return Part(
            function.__code__,
            {chain: self._note(".".join(chain), value) for chain, value in values.items()},
            tuple(self._note(f"default {place}", value) for place, value in defaults),
            {name: self._note(f"default {name}", value) for name, value in keywords},
            loops,
        )

    def _note(self, name: str, value: Any) -> Any:
        if _is_random(value):
            raise InputError(
                f"{self.what} uses {name}, and may draw no random numbers itself; it must return "
                "the same value whenever it sees the same neighbourhood"
            )
        kept = self._kept(value)
        self.lines.append(f"{name} = {self._spelt(kept)}")
        return kept

    def _kept(self, value: Any) -> Any:
        """The value as it is now, safe from later changes."""
        if own_function(value) is not None:
            if value not in self.functions:
                self.functions.append(value)
            self.is_recursive |= own_function(value) is self.functions[0]
            return Helper(self.functions.index(value))
        if isinstance(value, np.ndarray):
            value = value.copy()
            value.flags.writeable = False
        elif isinstance(value, tuple):
            return tuple_like(value, [self._kept(item) for item in value])
        return value

    def _spelt(self, value: Any) -> str:
        """A text that differs between any two values that a function could tell apart."""
        if isinstance(value, str):
            self.texts.add(value)
        if type(value) in _LITERALS:
            return repr(value)
        if isinstance(value, Helper):
            return f"function {value.place}"
        if isinstance(value, Enum):
            return f"{value.name} of {self._spelt(type(value))}"
        if isinstance(value, EnumType):
            members: dict[str, Enum] = dict(value.__members__)
            spelt = {name: self._spelt(member.value) for name, member in members.items()}
            return f"{[base.__name__ for base in value.__mro__]} {spelt}"
        if isinstance(value, tuple):
            kind = "" if type(value) is tuple else self._spelt(type(value))
            return f"{kind}({', '.join(map(self._spelt, value))})"
        if isinstance(value, type) and issubclass(value, tuple) and hasattr(value, "_fields"):
            defaults = tuple(getattr(value, "_field_defaults", {}).values())
            return f"{value.__name__}{value._fields} with defaults {self._spelt(defaults)} "
        if isinstance(value, np.ndarray | np.generic) and not value.dtype.hasobject:
            return f"{value.dtype} {value.shape} {_entries_of(value)}"
        if name := _name_in_library(value):
            self.texts.add(name.rpartition(".")[2])
            return name
        self.is_identified = False
        return f"an unidentified {type(value).__name__}"


def tuple_like(model: tuple[Any, ...], items: list[Any]) -> tuple[Any, ...]:
    """A named tuple stays one."""
    return tuple.__new__(type(model), items) if hasattr(model, "_fields") else tuple(items)


def _named_values(function: FunctionType) -> Iterator[tuple[Chain, Any]]:
    """The globals and enclosed variables that it uses. Of a module, only the members it uses."""
    code, enclosed = function.__code__, {}
    for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # the variable is not set, as compiling it will say
            enclosed[name] = cell.cell_contents
    for chain in mentions_of(code).chains:
        scope = enclosed if chain[0] in code.co_freevars else function.__globals__
        if chain[0] in scope:
            value, length = scope[chain[0]], 1
            for name in chain[1:]:
                if not (isinstance(value, ModuleType) and hasattr(value, name)) or _is_random(
                    value
                ):
                    break
                value, length = getattr(value, name), length + 1
            yield chain[:length], value


def _loops_of(function: Any) -> tuple[Any, ...] | None:
    if type(function).__name__ != "DUFunc":
        return None
    return tuple(function._dispatcher.overloads) if function._frozen else ()


def _entries_of(array: Any) -> str:
    if array.size > _LONGEST_SPELT:
        return hashlib.sha256(array.tobytes()).hexdigest()
    return repr(array.tolist())  # an array's own repr rounds


def _name_in_library(value: Any) -> str | None:
    """Such as 'math.exp', for a module, function or type of a numerical library."""
    if isinstance(value, ModuleType):
        return value.__name__ if _is_library(value.__name__) else None
    if isinstance(value, np.dtype) or type(value).__module__.startswith("numba.core.types."):
        return repr(value)
    module = "numpy" if isinstance(value, np.ufunc) else getattr(value, "__module__", None)
    name = str(getattr(value, "__name__", ""))
    if _is_library(module) and getattr(sys.modules.get(str(module)), name, None) is value:
        return f"{module}.{name}"
    return None


def _is_library(module: object) -> bool:
    return str(module).partition(".")[0] in _LIBRARIES


def _is_random(value: object) -> bool:
    owner = getattr(value, "__self__", value)
    module = owner.__name__ if isinstance(owner, ModuleType) else type(owner).__module__
    return not {"random", "_random"}.isdisjoint(module.split("."))
