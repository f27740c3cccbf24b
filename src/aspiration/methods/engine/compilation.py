"""Compile a rule, a game or a fitness map into a function that kernels call by its address.

The kernels are then compiled once for all models. The function's numbers come in an array, so a
new value of a parameter compiles nothing.
"""

import hashlib
import math
import re
from functools import cache
from types import CellType, FunctionType
from typing import Any

import numba
import numpy as np

from aspiration.compiled import callback, generated
from aspiration.errors import InputError
from aspiration.model.calls import Call
from aspiration.model.functions import named_values, own_function
from aspiration.model.payoffs import FitnessMap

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

_compiled_calls: dict[str, Any] = {}  # for good, since kernels hold only their addresses


def compiled_call(call: Call, layout: np.dtype[Any]) -> Any:
    """entry(copies, count, numbers): the first copy is the node, and `count` neighbours follow."""
    arguments = [f"numbers[{place}]" for place in range(len(call.numbers))]
    for name, value in call.named.items():
        kind = "int" if isinstance(value, int) else "float"
        arguments.append(f"{name}={kind}(numbers[{len(arguments)}])")
    key = hashlib.sha256(f"{call.reading.digest} {layout} {arguments}".encode()).hexdigest()[:32]
    if key not in _compiled_calls:
        source = _ENTRY.format(key=key, arguments=", ".join(arguments))
        _compiled_calls[key] = _compile(call, layout, key, source)
    return _compiled_calls[key]


@cache
def compiled_fitness(fitness: FitnessMap) -> Any:
    return callback(fitness.function, numba.float64(numba.float64))


def _compile(call: Call, layout: np.dtype[Any], key: str, source: str) -> Any:
    function = own_function(call.function)
    assert function is not None
    try:
        scope = {"function": _compiled(function, key, call.is_built_in), "layout": layout}
        scope |= {"__name__": __name__, "carray": numba.carray, "nan": math.nan}
        return callback(generated(source, scope, f"entry_{key}"), _SIGNATURE)
    except Exception as error:  # numba raises many kinds
        raise InputError(
            f"{call.what} cannot be compiled: {_cause_of(error)}. It may use loops, math and "
            "numpy; a node has " + ", ".join(layout.names or ())
        ) from None


def _compiled(function: FunctionType, key: str, is_built_in: bool) -> Any:
    """A copy that calls compiled copies of the plain functions that it names."""
    calls = {
        name: _compiled(called, key, is_built_in)
        for name, value in named_values(function).items()
        if (called := own_function(value)) is not None
    }
    cells = zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)
    closure = tuple(CellType(calls[name]) if name in calls else cell for name, cell in cells)
    scope = function.__globals__ | calls
    copy = FunctionType(function.__code__, scope, function.__name__, function.__defaults__, closure)
    # Code from the disk cache is linked by name, so equal names must mean equal functions.
    copy.__qualname__ = f"{function.__qualname__}_{key}"
    options: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return numba.njit(
        copy, error_model="numpy", boundscheck=not is_built_in, forceinline=True, **options
    )


def _cause_of(error: Exception) -> str:
    """The line of numba's long report that names the cause, and the line of the rule."""
    if isinstance(error, KeyError):
        return f"a node has no {error}"
    if "<class 'float'>" in str(error):
        return "it must return a number, on every path"
    report = re.sub(r"\x1b\[[\d;]*m", "", str(error))
    lines = [line.strip() for line in report.splitlines()]
    cause = next((line for line in lines if line and not line.startswith("Failed in")), "")
    cause = re.sub(r"(unaligned )?array\(Record\(.*|Record\(.*", "a node's record", cause)
    place = re.search(r'File ".*?", line (\d+)', report)
    return cause.rstrip(".") + (f" (line {place[1]})" if place else "")
