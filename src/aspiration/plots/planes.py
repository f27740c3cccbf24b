"""Which two numeric axes of an experiment span a plane. The workflow reads this, so it is light."""

import math
from itertools import combinations

from aspiration.model.problem import PARAMETERS
from aspiration.plots.needs import Rows, graph_class, own_parameters
from aspiration.study.kinds.points import own_columns

DENSE = 8  # values on an axis; fewer are better drawn as lines
_NUMBERS = [name for name, each in PARAMETERS.items() if each.kind in ("number", "count")]
_MEANS = {name: f"mean_{name}" for name, each in PARAMETERS.items() if each.kind == "distribution"}
# Of any two, the earlier is horizontal.
_AXES = (
    *("b", "c", "T", "S", "R", "P", "synergy", "N", "k", *_NUMBERS, "gap"),
    *(f"{measure}_{name}" for measure in ("mean", "spread") for name in _MEANS),
)


def plane_of(
    rows: Rows, x: str | None = None, y: str | None = None, least: int = 2
) -> tuple[str, str] | None:
    """The horizontal and vertical axes of the finest grid with `least` values or more each way."""
    x, y = (_MEANS.get(name or "", name) for name in (x, y))
    is_donation = all(_is_number(row.get("b")) for row in rows)
    hidden = {*("RSTP" if is_donation else "b"), *("k" if _follows_size(rows) else "")} - {x, y}
    # A grid's points name their own parameters, and a table has them left of its results.
    own = (
        own_columns(rows)
        if rows and "solver" in rows[0]
        else own_parameters(rows[0] if rows else ())
    )
    sought = {row.get("name") for row in rows}
    names = dict.fromkeys(
        name for name in (*own, *_AXES, x, y) if name and name not in hidden | sought
    )
    columns = {name: [row.get(name) for row in rows] for name in names}
    columns = {
        name: [float(f"{value:.10g}") for value in values]
        for name, values in columns.items()
        if len(set(values)) >= least and all(map(_is_number, values))
    }
    counts = {name: len(set(values)) for name, values in columns.items()}
    cells = {}
    for first, second in combinations((name for name in counts if counts[name] >= least), 2):
        pair = (second, first) if x == second or y == first else (first, second)
        filled = len(set(zip(columns[first], columns[second], strict=True)))
        is_asked = x in (None, pair[0]) and y in (None, pair[1])
        # Two axes that only move together span no plane.
        if is_asked and 2 * filled > counts[first] * counts[second]:
            cells[pair] = filled
    return max(cells, key=cells.__getitem__, default=None)


def _follows_size(rows: Rows) -> bool:
    """Whether the degree is settled by the family and its size, as on complete graphs."""
    graphs = {(graph_class(row["graph"]), row["N"], str(row["k"])) for row in rows if "N" in row}
    return bool(graphs) and len(graphs) == len({graph[:2] for graph in graphs})


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and math.isfinite(value)
