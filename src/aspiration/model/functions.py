"""What a Python function depends on: its source, and every value and function that it names.

A rule's answers are cached, and its runs seeded, under a digest of all that. So an edit to a
constant beside the rule, or to a function that it calls, counts as a new rule.
"""

import dis
import hashlib
import inspect
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from aspiration.errors import InputError

_LIBRARIES = {"builtins", "cmath", "math", "numba", "numpy", "operator", "scipy"}


@dataclass(frozen=True)
class Reading:
    functions: tuple[CodeType, ...]
    values: tuple[str, ...]  # each as `name = value`
    names: frozenset[str]  # every name, attribute and text that the functions mention
    neighbour_names: frozenset[str]  # less those that are only ever fields of the first argument
    uses_neighbours: bool  # whether the second argument is used at all

    @cached_property
    def source(self) -> str:
        return "\n".join([*self.values, *map(_source_of, self.functions)])

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.source.encode()).hexdigest()


def read_function(function: object) -> Reading:
    own = own_function(function)
    if own is None:
        raise InputError(
            f"a rule is a function made with `def rule(node, neighbours, delta)`, not {function!r}"
        )
    functions, values, names = [own], list[str](), set[str]()
    for each in functions:  # the list grows as calls are found
        names |= _names_in(each.__code__)
        for name, value in _leaves(named_values(each), _names_in(each.__code__), set()):
            if _is_random(value):
                raise InputError(
                    f"the rule {own.__name__} uses {name}; it must return the probability of a "
                    "change, and draw no random numbers itself"
                )
            if (called := own_function(value)) is None:
                values.append(f"{name} = {_spelt(value)}")
            else:
                values.append(f"{name} = function {called.__name__}")
                functions += [called] * (called not in functions)
    codes = tuple(each.__code__ for each in functions)
    elsewhere = _names_off_the_node(codes[0]).union(*map(_names_in, codes[1:]))
    return Reading(
        codes, tuple(values), frozenset(names), frozenset(elsewhere), _uses_neighbours(codes[0])
    )


def _names_off_the_node(code: CodeType) -> set[str]:
    """The names that the code mentions other than as `node.NAME`, on its first argument."""
    steps = list(dis.get_instructions(code))
    node = code.co_varnames[0] if code.co_argcount else None
    if any(step.opname.startswith("STORE") and node in _operands(step) for step in steps):
        return _names_in(code)
    on_node, elsewhere = set[str](), set[str]()
    for before, step in pairwise(steps):
        if step.opcode in dis.hasname:
            follows_node = before.opname.startswith("LOAD_FAST") and _operands(before)[-1] == node
            (on_node if follows_node and not step.is_jump_target else elsewhere).add(step.argval)
    return (_names_in(code) - on_node) | elsewhere | _names_in(code.replace(co_names=()))


def _uses_neighbours(code: CodeType) -> bool:
    if code.co_argcount < 2:  # they come among *arguments
        return True
    neighbours = code.co_varnames[1]
    return any(neighbours in _operands(step) for step in dis.get_instructions(code))


def _operands(step: dis.Instruction) -> tuple[object, ...]:
    """Since Python 3.13, one instruction can load two variables."""
    return step.argval if isinstance(step.argval, tuple) else (step.argval,)


def own_function(value: object) -> FunctionType | None:
    """The plain function behind a value, unless it belongs to a numerical library."""
    value = getattr(value, "py_func", value)  # it may have been compiled with numba already
    return value if isinstance(value, FunctionType) and not _is_library(value.__module__) else None


def named_values(function: FunctionType) -> dict[str, Any]:
    """The globals, the enclosed variables and the default arguments that a function uses."""
    code = function.__code__
    names = sorted(_names_in(code) & function.__globals__.keys())
    values = {name: function.__globals__[name] for name in names}
    cells = (cell.cell_contents for cell in function.__closure__ or ())
    defaults = function.__defaults__ or ()
    arguments = code.co_varnames[code.co_argcount - len(defaults) : code.co_argcount]
    values |= dict(zip(code.co_freevars, cells, strict=True))
    values |= {f"default {name}": value for name, value in zip(arguments, defaults, strict=True)}
    return values


def _leaves(
    values: dict[str, Any], names: set[str], seen: set[ModuleType]
) -> Iterator[tuple[str, Any]]:
    """The values, with each module replaced by those of its members that are mentioned."""
    for name, value in values.items():
        if not isinstance(value, ModuleType) or _is_random(value):
            yield name, value
        elif value not in seen:
            members = {f"{name}.{n}": getattr(value, n) for n in sorted(names) if n in dir(value)}
            yield from _leaves(members, names, seen | {value})


def _names_in(code: CodeType) -> set[str]:
    names = {*code.co_names, *(text for text in code.co_consts if isinstance(text, str))}
    return names.union(*(_names_in(c) for c in code.co_consts if isinstance(c, CodeType)))


def _is_library(module: str | None) -> bool:
    return (module or "").partition(".")[0] in _LIBRARIES


def _is_random(value: object) -> bool:
    owner = getattr(value, "__self__", value)
    module = owner.__name__ if isinstance(owner, ModuleType) else type(owner).__module__
    return not {"random", "_random"}.isdisjoint(module.split("."))


def _spelt(value: object) -> str:
    if isinstance(value, np.ndarray):
        return repr(value.tolist())  # an array's own repr rounds, and leaves out its middle
    if isinstance(value, tuple):
        return f"({', '.join(map(_spelt, value))})"
    return str(getattr(value, "__name__", None) or repr(value))


def _source_of(code: CodeType) -> str:
    try:
        return textwrap.dedent(inspect.getsource(code))
    except OSError:  # typed at a prompt that keeps no source
        constants = [_source_of(c) if isinstance(c, CodeType) else c for c in code.co_consts]
        return f"{code.co_name} {code.co_code.hex()} {code.co_names} {constants}"
