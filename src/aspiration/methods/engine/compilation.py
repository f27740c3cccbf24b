"""Compile a rule, a game or a fitness map into a function that kernels call by its address.

The kernels are then compiled once for all models. The function's numbers come in an array, so a
new value of a parameter compiles nothing.
"""

import builtins
import hashlib
import inspect
import math
import re
import threading
from collections.abc import Callable
from functools import cache, partial
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np
from numba.np.numpy_support import carray

from aspiration.compiled import callback, generated
from aspiration.errors import InputError
from aspiration.methods.engine.arithmetic import FloatPowersCompiler, WholePowersCompiler
from aspiration.model.calls import Call
from aspiration.model.functions import Helper, Part, Reading, tuple_like
from aspiration.model.nodes import RULE_FIELDS
from aspiration.model.payoffs import FitnessMap

Decorator = Callable[[FunctionType], Any]

_SIGNATURE = numba.float64(numba.types.voidptr, numba.int64, numba.types.CPointer(numba.float64))

# An exception cannot pass through a call by address, so it becomes NaN.
_ENTRY = """
def entry_{key}(address, count, numbers):
    copies = carray(address, count + 1, layout)
    try:
        return float(function(copies[0], copies[1:], {arguments}))
    except Exception:
        return nan
"""
_AS_PART = {
    "error_model": "numpy",
    "forceinline": True,
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
}
# A fused multiply-add would make `delta * a - delta * b` differ from 0 where a equals b.
_AS_USERS = _AS_PART | {"boundscheck": True, "fastmath": False}

# The engine computes these only for a function that mentions them.
_ON_DEMAND = {"fitness", "aspiration", "dissatisfaction", "other_payoff"}

_compiled_calls: dict[str, Any] = {}  # for good, since kernels hold only their addresses
_compiling = threading.Lock()


def compiled_call(call: Call, layout: np.dtype[Any]) -> Any:
    """entry(copies, count, numbers): the first copy is the node, and `count` neighbours follow."""
    arguments = [f"numbers[{place}]" for place in range(len(call.numbers))]
    for name, value in call.named.items():
        kind = "int" if isinstance(value, int) else "float"
        arguments.append(f"{name}={kind}(numbers[{len(arguments)}])")
    known_as = call.reading.digest if call.reading.is_identified else call.reading.token
    key = repr((known_as, call.is_built_in, layout.fields, layout.itemsize, arguments))
    key = hashlib.sha256(key.encode()).hexdigest()[:32]
    with _compiling:
        if key not in _compiled_calls:
            source = _ENTRY.format(key=key, arguments=", ".join(arguments))
            _compiled_calls[key] = _compile(call, layout, key, source)
    return _compiled_calls[key]


@cache
def compiled_fitness(fitness: FitnessMap) -> Any:
    return callback(fitness.function, numba.float64(numba.float64))


def fields_computed(layout: np.dtype[Any], names: frozenset[str]) -> list[str]:
    """Those of the layout that hold a value, for a function that mentions these names."""
    return [name for name in layout.names or () if name in names or name not in _ON_DEMAND]


def _compile(call: Call, layout: np.dtype[Any], key: str, source: str) -> Any:
    # With a field left out, reading it is an error, and never a value that was not computed.
    seen = np.zeros(0, layout)[fields_computed(layout, call.reading.names)].dtype
    scope = {"__name__": __name__, "carray": carray, "nan": math.nan, "layout": seen}
    attempts: list[dict[str, Any]] = [_AS_PART]
    if not call.is_built_in:
        compilers = FloatPowersCompiler, WholePowersCompiler
        attempts = [_AS_USERS | {"pipeline_class": compiler} for compiler in compilers]
    for options in attempts:
        try:
            function = rebuilt(call.reading, partial(numba.njit, **options), key)
            entry = generated(source, scope | {"function": function}, f"entry_{key}")
            return callback(entry, _SIGNATURE, is_cached=call.reading.is_identified)
        except Exception as error:  # numba raises many kinds
            failure = error
    raise InputError(f"{call.what} {_cause_of(failure, layout)}")


def rebuilt(reading: Reading, decorate: Decorator, label: str, place: int = 0) -> Any:
    """A copy of the function as it was read. It and each function that it calls are decorated."""
    copies: dict[int, Any] = {}

    def restored(value: Any) -> Any:
        if isinstance(value, tuple):
            return tuple_like(value, [restored(item) for item in value])
        if not isinstance(value, Helper):
            return value
        if value.place in copies:
            return copies[value.place]
        if (loops := reading.parts[value.place].loops) is None:
            return copy_of(value.place)
        # Plain Python calls such a helper compiled too, and it passes on no exception.
        scalar = rebuilt(reading, numba.njit, f"{label}_vectorized", value.place).py_func
        return copies.setdefault(value.place, numba.vectorize(list(loops))(scalar))

    def copy_of(place: int) -> Any:
        part = reading.parts[place]
        scope: dict[str, Any] = {"__name__": __name__, "__builtins__": builtins}
        cells = {name: CellType() for name in part.code.co_freevars}
        code, defaults = _without_keyword_only(part)
        function = FunctionType(code, scope, None, restored(defaults), tuple(cells.values()))
        # Code from the disk cache is linked by name, so equal names must mean equal functions.
        function.__qualname__ = f"{part.code.co_name}_{label}_{place}"
        copies[place] = decorate(function)  # before its helpers, which may call it in turn
        for chain, value in part.values.items():
            _put(scope, chain, restored(value))
        for name in cells.keys() & scope.keys():
            cells[name].cell_contents = scope[name]
        return copies[place]

    return copy_of(place)


def _without_keyword_only(part: Part) -> tuple[CodeType, tuple[Any, ...]]:
    """The code and its defaults. numba cannot bind the arguments that follow a `*`."""
    code, count = part.code, part.code.co_argcount + part.code.co_kwonlyargcount
    if code.co_flags & inspect.CO_VARARGS:
        return code, part.defaults
    keywords = code.co_varnames[code.co_argcount : count]
    defaults = (*part.defaults, *map(part.keyword_defaults.get, keywords))
    return code.replace(co_argcount=count, co_kwonlyargcount=0), defaults


def _put(scope: dict[str, Any], chain: tuple[str, ...], value: Any) -> None:
    """A member of a module goes into a stand-in for that module, which holds nothing else."""
    for name in chain[:-1]:
        if name in scope and not isinstance(scope[name], _StandIn):
            return  # the function also uses the module as a whole
        scope = vars(scope.setdefault(name, _StandIn(name)))
    scope[chain[-1]] = value


class _StandIn(ModuleType):
    pass


def _cause_of(error: Exception, layout: np.dtype[Any]) -> str:
    """From numba's long report, the cause and the line of the user's function."""
    report = re.sub(r"\x1b\[[\d;]*m", "", str(error))
    place = re.search(r'File "(?!<\w{64}>).*?", line (\d+)', report)  # not in the entry
    where = f" (line {place[1]})" if place else ""
    missing = re.search(
        r"Unknown attribute '(\w+)' of type [\w (]*Record|Field '(\w+)' was not found", report
    )
    if isinstance(error, KeyError) or missing:
        name = (missing[1] or missing[2]) if missing else str(error.args[0])
        return _missing_field(name, layout.names or ())
    if "<class 'float'>" in report and not place:
        return "must return a number, on every path"
    lines = [line.strip() for line in report.splitlines()]
    cause = next((line for line in lines if line and not line.startswith("Failed in")), "")
    cause = re.sub(r"(unaligned )?array\(Record\(.*|Record\(.*", "a node's record", cause)
    if "yield in a closure" in cause:
        cause = "it holds a generator, so write sum([...]) for sum(...)"
    return (
        f"cannot be compiled: {cause.rstrip('.')}{where}. It may use loops, math, numpy, constants "
        "and your other functions"
    )


def _missing_field(name: str, fields: tuple[str, ...]) -> str:
    if name in fields:
        return f"reads {name} in a way that cannot be followed; read it in a plain function"
    if name in RULE_FIELDS:
        return f"reads {name}, which only a rule sees; a payoff function sees {', '.join(fields)}"
    return (
        f"cannot run, since a node has no {name!r}; it has {', '.join(fields)}. Give further "
        "fields as columns of a table of nodes (--nodes), or as a rule's state"
    )
