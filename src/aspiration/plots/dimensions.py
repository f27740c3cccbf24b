"""Find what a table sweeps: one axis for x, and the others, which tell its curves apart."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
from pandas.api.types import is_bool_dtype, is_numeric_dtype

from aspiration.errors import InputError
from aspiration.model.problem import PARAMETERS
from aspiration.plots.labels import value_label
from aspiration.plots.needs import own_parameters

_PAYOFFS = ["R", "S", "T", "P"]
_OF_GRAPH = ("N", "k", "mean_degree")


@dataclass(frozen=True)
class Sweep:
    table: pd.DataFrame
    x: str
    others: Sequence[str]

    @property
    def is_numeric(self) -> bool:
        return _is_numeric(self.table[self.x])


def groups(table: pd.DataFrame, *columns: str) -> Iterator[tuple[dict[str, Any], pd.DataFrame]]:
    """The values and the rows of each group, in the order of the config."""
    if not columns:
        yield {}, table
        return
    for values, rows in table.groupby(list(columns), sort=False, dropna=False):
        yield dict(zip(columns, values, strict=True)), rows


def varying_axes(table: pd.DataFrame, along: Sequence[str] = ()) -> tuple[pd.DataFrame, list[str]]:
    """The axes that vary. Games that are no product of payoffs get a column of their own."""
    game = ["b", "c"]
    if "b" in table and table[_PAYOFFS].notna().any(axis=None):
        is_donation = table["b"].notna().all() and set(along).isdisjoint(_PAYOFFS)
        game = ["b", "c"] if is_donation else _PAYOFFS
        if len(table[game].drop_duplicates()) < math.prod(table[game].nunique()):
            if drawn := [axis for axis in along if axis in game]:
                game = [one for one in game if table.groupby(drawn)[one].nunique().max() > 1]
            elif game == _PAYOFFS:
                games = table[_PAYOFFS].map(value_label).agg(", ".join, axis=1)
                table, game = table.assign(payoffs=games), ["payoffs"]
    # In the order of preference for the horizontal axis.
    others = [name for name in PARAMETERS if name not in ("delta", "rule")]
    axes = [*own_parameters(table.columns), "delta", *game, *others, "graph", "rule", "node"]
    if "step" in table:
        if "sweeps" not in table or table["sweeps"].isna().any():  # or else steps follow from them
            axes.append("steps")
        if (table["mutants"] == table["N"] // 2).all():  # the default start only follows the graph
            axes.remove("mutants")
    if "conclusion" in table:
        axes = ["T", "gap", "k", "R", "P"]
    return table, _varying(table, dict.fromkeys(axes))


def other_axes(table: pd.DataFrame, along: Sequence[str]) -> tuple[pd.DataFrame, list[str]]:
    """The axes that still vary at a point of these columns, which may be measures of an axis."""
    table, axes = varying_axes(table, along)
    for drawn in along:
        measure, _, aspiration = drawn.partition("_")
        if measure in ("mean", "spread") and aspiration in PARAMETERS:
            other = f"{'spread' if measure == 'mean' else 'mean'}_{aspiration}"
            axes = [other if axis == aspiration else axis for axis in axes]
            if other in table:
                table = table.assign(**{other: table[other].round(9)})
        if drawn in _OF_GRAPH and "graph" in table:
            table = table.assign(graph=_templates(table, drawn))
    return table, _varying(table, (axis for axis in axes if axis not in along))


def _varying(table: pd.DataFrame, axes: Iterable[str]) -> list[str]:
    return [axis for axis in axes if axis in table and table[axis].nunique(dropna=False) > 1]


def sweep_of(table: pd.DataFrame, x: str | None) -> Sweep:
    """Without an x, take the numeric axis that has most values, or failing that any axis."""
    if x is not None and x not in table:
        raise InputError(f"x must be a column of the table, and {x!r} is none")
    if x is None:
        with_games, axes = varying_axes(table)
        options = [_as_number(with_games, axis) for axis in axes] or ["graph"]
        ranks = {one: (_is_numeric(with_games[one]), with_games[one].nunique()) for one in options}
        x = max(ranks, key=ranks.__getitem__)
    elif x.startswith("alpha"):
        x = _as_number(table, x)
    table, others = other_axes(table, [x])
    return Sweep(table, x, others)


def _as_number(table: pd.DataFrame, axis: str) -> str:
    """The numeric column that stands for a graph or a distribution, if one does."""
    count = table[axis].nunique()
    if axis == "graph":
        sizes = [one for one in ("N", "k") if _is_numeric(table[one])]
        families = {one: len(set(_templates(table, one))) for one in sizes}
        best = min(sizes, key=families.__getitem__)
        return best if 2 * families[best] <= count and table[best].nunique() > 1 else axis
    if axis.startswith("alpha"):
        measures = [one for one in (f"mean_{axis}", f"spread_{axis}") if one in table]
        counts = {one: table[one].round(9).nunique() for one in measures}
        if math.prod(counts.values()) == count and max(counts.values()) > 1:
            return max(counts, key=counts.__getitem__)
    return axis


def _templates(table: pd.DataFrame, x: str) -> list[str]:
    """regular:100,4 is regular:N,4 in a sweep over N, and torus:5x5 is torus."""

    def template(graph: str, value: float) -> str:
        family, _, arguments = graph.partition(":")
        before = "^" if x == "N" else "(?<=,)"
        general, found = re.subn(rf"{before}{value:.0f}(?![\dx])", x, arguments, count=1)
        is_general = found or re.search("[Nk]", arguments)
        return f"{family}:{general}" if is_general else family

    return list(map(template, table["graph"], table[x]))


def _is_numeric(column: "pd.Series[Any]") -> bool:
    return is_numeric_dtype(column) and not is_bool_dtype(column) and bool(column.notna().all())
