"""Run a user's function as plain Python, to vouch for its compiled form or to say why that failed.

Both forms are given the very copies that the engine lays out for a node and its neighbours.
"""

import ctypes
import math
import threading
import traceback
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import cycle
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from aspiration.errors import InputError
from aspiration.methods.engine.compilation import fields_computed, rebuilt
from aspiration.methods.engine.population import (
    ROUNDING,
    Function,
    Links,
    Population,
    fill_flip_probabilities,
)
from aspiration.model.calls import Call
from aspiration.model.nodes import Neighbours, Node
from aspiration.model.problem import Problem

_SHARES_OF_C = (0.5, 0.85, 0.15, 0.5, 1.0, 0.0)  # of the states tried; the last leaves all D
_NODES = 6  # tried in each state, from the highest degree to the lowest
# Plain Python takes a few microseconds for a neighbour. It is shown about this many in a function's
# first problem on a graph, and in each later one.
_NEIGHBOURS_AT_FIRST, _NEIGHBOURS_LATER = 5000, 400
_TOLERANCE = 1e-9  # relative; numpy and numba add the terms of a sum in different orders

_Sample = tuple[int, NDArray[Any]]  # a node, and its copies
_Entry = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_void_p, ctypes.c_int64, ctypes.c_void_p)

_vouched_for: set[tuple[str, int, int]] = set()
_met: set[tuple[str, int]] = set()  # a graph, and the address of a function
_plain_forms: dict[int, Any] = {}  # by the address of the compiled form
_running = threading.RLock()


@dataclass(frozen=True)
class Subject:
    """A rule or a game, as the engine calls it."""

    call: Call
    function: Function
    layout: np.dtype[Any]
    links: Links

    def copies_at(self, address: int, count: int) -> NDArray[Any]:
        memory = ctypes.string_at(address, (1 + count) * self.layout.itemsize)
        return np.frombuffer(bytearray(memory), self.layout)


def compare_with_plain(population: Population, problem: Problem, both: Iterable[Subject]) -> None:
    """Raise an error if a compiled function and its plain form differ on a spread of nodes."""
    subjects = [subject for subject in both if not subject.call.is_built_in]
    key = problem.identity, population.rule.address, population.game.address
    with _running:
        if key not in _vouched_for:
            for subject in subjects:
                meeting = problem.copying_graph.identity, subject.function.address
                for i, copies in _affordable(_neighbourhoods(population, subject), meeting in _met):
                    _compare(subject, copies, list(problem.rule.state), problem.graph.nodes[i])
                _met.add(meeting)
            if not population.fault[0]:
                _vouched_for.add(key)


def failure_of(subject: Subject, i: int) -> str:
    """Why the compiled function gave NaN at node i, whose copies are still laid out."""
    starts, function = subject.links.starts, subject.function
    count = int(starts[i + 1] - starts[i]) if function.reads_neighbours else 0
    value, _ = _run_plain(subject, subject.copies_at(function.copies.ctypes.data, count))
    if isinstance(value, Exception):
        return _described(value, subject.call)
    return "gives NaN" if math.isnan(value) else _fails_only_compiled(value)


def _fails_only_compiled(value: float) -> str:
    return (
        f"gives {value:.12g} as plain Python, but fails when compiled (where a whole number must "
        "stay below 2**63; use floats)"
    )


def _neighbourhoods(population: Population, subject: Subject) -> list[_Sample]:
    """The engine is asked for probabilities, with a stand-in for the rule that keeps its copies."""
    degrees = np.diff(subject.links.starts)
    places = np.linspace(len(degrees) - 1, 0, min(_NODES, len(degrees))).astype(int)
    nodes = np.argsort(degrees, kind="stable")[places].astype(np.uint32)
    shares = np.array(_SHARES_OF_C)[:, None]
    states = (np.random.default_rng(0).random((len(shares), len(degrees))) < shares).view(np.uint8)
    states[3, nodes] = 1 - states[0, nodes]  # each node is seen with both strategies
    kept: list[NDArray[Any]] = []

    def keep(address: int, count: int, _numbers: int) -> float:
        kept.append(subject.copies_at(address, count))
        return 0.0

    stand_in = _Entry(keep)
    asked = population._replace(
        rule=subject.function._replace(address=ctypes.cast(stand_in, ctypes.c_void_p).value or 0),
        models=subject.links,
        only_copies=False,
        targets_offspring=False,
        is_synchronous=True,
        habituation=0.0,
        state_count=0,
    )
    if subject.function is population.game:
        asked = asked._replace(
            adds_replacement=False, adds_aspiration=False, adds_other_payoff=False
        )
    fill_flip_probabilities(asked, states, nodes, np.empty((len(states), len(nodes))))
    return list(zip(cycle(nodes.tolist()), kept, strict=False))


def _affordable(samples: list[_Sample], has_met_graph: bool) -> Iterator[_Sample]:
    """Whatever their sizes, a node of lowest degree is taken, and on a new graph the hub too."""
    left = _NEIGHBOURS_LATER if has_met_graph else _NEIGHBOURS_AT_FIRST
    for place, (i, copies) in enumerate(samples, start=1):
        if len(copies) <= left:
            left -= len(copies)
            yield i, copies
        elif place == min(_NODES, len(samples)) or (place == 1 and not has_met_graph):
            yield i, copies


def _compare(subject: Subject, copies: NDArray[Any], state: list[str], node: object) -> None:
    plain, plain_node = _run_plain(subject, copies)
    numbers = subject.function.numbers.ctypes.data
    compiled = _Entry(subject.function.address)(copies.ctypes.data, len(copies) - 1, numbers)
    what, where = subject.call.what, f"at the node {node!r}"
    if math.isnan(compiled):
        if isinstance(plain, Exception) or math.isnan(plain):
            return  # they agree, and a run that ever meets this neighbourhood reports it
        raise InputError(f"{what} {_fails_only_compiled(plain)} {where}")
    if isinstance(plain, OverflowError):  # of math.exp, where the compiled form has infinity
        return
    if isinstance(plain, Exception):
        raise InputError(
            f"{what} {_described(plain, subject.call)} as plain Python, but gives {compiled:.12g} "
            f"when compiled, {where}"
        )
    pairs = {"gives": (plain, compiled)}
    pairs |= {f"sets {name} to": (plain_node[name], float(copies[name][0])) for name in state}
    for does, (expected, found) in pairs.items():
        if not math.isclose(expected, found, rel_tol=_TOLERANCE, abs_tol=ROUNDING):
            raise InputError(
                f"{what} {does} {expected:.12g} as plain Python, but {found:.12g} when compiled, "
                f"{where}. If it compares a sum or a mean, rounding may decide a tie: allow a "
                "margin, as in a > b + 1e-9. If an array of whole numbers overflows, use floats"
            )


def _run_plain(subject: Subject, copies: NDArray[Any]) -> tuple[float | Exception, Node]:
    """The function's value or its exception, and the node as it left it."""
    call, reading = subject.call, subject.call.reading
    node = Node(_with_fields(copies[:1], reading.names), 0)
    neighbours = Neighbours(_with_fields(copies[1:], reading.neighbour_names))
    with _running, np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
        address = subject.function.address
        if address not in _plain_forms:
            _plain_forms[address] = rebuilt(reading, lambda function: function, f"plain_{address}")
        try:
            return float(_plain_forms[address](node, neighbours, *call.numbers, **call.named)), node
        except Exception as error:
            return error, node


def _with_fields(copies: NDArray[Any], names: frozenset[str]) -> NDArray[Any]:
    """Without the fields that were not computed, so that reading one of them is an error."""
    fields = fields_computed(copies.dtype, names)
    kinds = [(n, np.int64 if copies.dtype[n].kind == "i" else copies.dtype[n]) for n in fields]
    return copies[fields].astype(kinds)


def _described(error: Exception, call: Call) -> str:
    own = {part.code.co_filename for part in call.reading.parts}
    frames = [each for each in traceback.extract_tb(error.__traceback__) if each.filename in own]
    line = f" in line {frames[-1].lineno} of {Path(frames[-1].filename).name}" if frames else ""
    return f"raises {type(error).__name__} ({error}){line}"
