"""What a figure may ask of an experiment. The rows are its grid's points, or its table's rows."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import takewhile
from typing import Any

from aspiration.model.parameters import spelt
from aspiration.model.problem import PARAMETERS

Rows = Sequence[Mapping[str, Any]]
Need = Callable[[Rows], bool]

LATTICES = ("torus", "triangular", "moore")
PAPERS_PARAMETERS = ("rule", "delta", "alpha_c", "alpha_d", "mutants")
_AXES = ("graph", "b", "c", *PARAMETERS)
_PAYOFFS = ("R", "S", "T", "P")
_BEYOND_THE_PAPER = ("synergy", "group_payoffs", "game", "graphs", "window", "count_c")
_FIRST_RESULTS = ("method", "sigma", "steps", "source", "node")


def graph_class(graph: str) -> str:
    family = graph.partition(":")[0]
    return {"regular": "random regular", **dict.fromkeys(LATTICES, "lattice")}.get(family, family)


def label_key(value: object) -> str | float:
    """What a value shares with the key of its label: 0.010 is 0.01, and a file is its name."""
    if setting := re.fullmatch(r"\s*(\w+)\s*=(.*)", str(value)):
        return f"{setting[1]}={label_key(setting[2])}"
    try:
        return float(f"{float(str(value)):.10g}")
    except ValueError:
        return str(value).strip().rpartition("/")[2]


def own_parameters(columns: Iterable[str]) -> list[str]:
    """A table's settings that the model does not declare, such as those of a user's rule.

    In a table every setting stands to the left of the method and the results.
    """
    settings = list(takewhile(lambda column: column not in _FIRST_RESULTS, columns))
    if "rule" not in settings:
        return []
    summaries = [f"{summary}_{name}" for summary in ("mean", "spread") for name in PARAMETERS]
    known = {"experiment", "N", "k", "mean_degree", *_AXES, *_PAYOFFS, *summaries}
    return [column for column in settings if column not in known]


def is_empty(cell: Any) -> bool:
    return cell is None or cell == "" or (isinstance(cell, float) and math.isnan(cell))


def is_default(parameter: str, cell: Any) -> bool:
    """Whether a cell holds the parameter's default. An empty one, or none, does."""
    default = PARAMETERS[parameter].default
    return is_empty(cell) or cell in (default, spelt(default))


def only_varying(*axes: str, free: Sequence[str] = ()) -> Need:
    """Nothing else varies. Other choices are the paper's, as prose assumes, unless `free`."""

    def need(rows: Rows) -> bool:
        if any(row.get("distribution") for row in rows):
            return False
        if not all(is_empty(row.get(name)) for name in _BEYOND_THE_PAPER for row in rows):
            return False
        choices = PARAMETERS.keys() - {*axes, *free, *PAPERS_PARAMETERS}
        if not all(is_default(name, row.get(name)) for name in choices for row in rows):
            return False
        others = (*_AXES, *(() if "b" in axes else _PAYOFFS))
        return _count(rows, *(axis for axis in others if axis not in axes)) == 1

    return need


def curves(x: str, *methods: str, by: Sequence[str] = ()) -> Need:
    """In each group, each of these methods has two values of x or more."""

    def need(rows: Rows) -> bool:
        groups = _groups(rows, by)
        if not methods:
            return all(_count(group, x) > 1 for group in groups)
        return all(_count(_by(group, method), x) > 1 for group in groups for method in methods)

    return need


def every(test: Callable[[Mapping[str, Any]], bool]) -> Need:
    return lambda rows: all(map(test, rows))


def paired(method: str, *references: str) -> Need:
    """Each graph has a point that the method and one of the references both answer."""

    def need(rows: Rows) -> bool:
        return all(
            _values(_by(group, method), *_AXES, *_PAYOFFS)
            & _values(_by(group, *references), *_AXES, *_PAYOFFS)
            for group in _groups(rows, ("graph",))
        )

    return need


def one_graph_a_cell(rows: Rows) -> bool:
    cells = {(graph_class(row["graph"]), row["N"], row["k"]) for row in rows}
    return len(cells) == _count(rows, "graph")


def one_graph_a_size(rows: Rows) -> bool:
    """No two graphs of one family have the same size."""
    return len({(graph_class(row["graph"]), row["N"]) for row in rows}) == _count(rows, "graph")


def one_size(rows: Rows) -> bool:
    return _count(rows, "N") == 1


def benefit_by_gap(rows: Rows) -> bool:
    """Each setting has a grid of benefits and gaps, which parts their effects from the cost's."""
    return all(
        _count(group, "b") * _count(group, "mean_alpha_d") == _count(group, "b", "mean_alpha_d")
        and min(_count(group, "b"), _count(group, "mean_alpha_d")) > 1
        for group in _groups(rows, ("graph", "rule", "mutation"))
    )


def a_fixed_baseline(rows: Rows) -> bool:
    """D's distributions share their mean, and at each point one of them has no spread."""
    exact = _by(rows, "exact")
    return len({round(row["mean_alpha_d"], 9) for row in rows}) == 1 and all(
        sum(row["spread_alpha_d"] == 0 for row in group) == 1 and len(group) > 1
        for group in _groups(exact, ("graph", "delta"))
    )


donation = every(lambda row: row.get("b") is not None and row["c"] > 0)
one_mutant = every(lambda row: row["mutants"] == 1)
selecting = every(lambda row: (row["delta"] or 0) > 0)
paper_rule = every(lambda row: row["rule"] == "aspiration")
fixed_aspirations = every(lambda row: row["spread_alpha_c"] == row["spread_alpha_d"] == 0)
regular = every(lambda row: (row["k"] or 0) >= 2)
by_node = every(lambda row: bool(row.get("by_node") or "node" in row))
distribution = every(lambda row: bool(row.get("distribution") or "count_c" in row))
not_by_node = every(lambda row: not by_node([row]))
first_order = every(lambda row: bool(_by([row], "weak")))
only_reward = every(
    lambda row: (row["k"] or 0) >= 3 and row["R"] != 0 and row["S"] == row["T"] == row["P"] == 0
)
unsampled = every(lambda row: not _by([row], "simulate"))
timed = every(lambda row: bool(row.get("times") or row.get("absorption_time_c")))


def _by(rows: Rows, *methods: str) -> Rows:
    return [row for row in rows if (row.get("method") or row.get("solver")) in methods]


def _values(rows: Rows, *columns: str) -> set[tuple[Any, ...]]:
    return {tuple(row.get(column) for column in columns) for row in rows}


def _count(rows: Rows, *columns: str) -> int:
    return len(_values(rows, *columns))


def _groups(rows: Rows, columns: Sequence[str]) -> list[Rows]:
    groups = defaultdict(list)
    for row in rows:
        groups[tuple(row.get(column) for column in columns)].append(row)
    return list(groups.values())
