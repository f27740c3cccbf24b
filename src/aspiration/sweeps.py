"""One question over a grid of values, as a table."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np

from aspiration import api
from aspiration.errors import InputError
from aspiration.methods.questions import Asked, answers_to
from aspiration.model.games import GAME_KEYS, Game, game_from

if TYPE_CHECKING:
    import pandas as pd


def sweep(question: Callable[..., object], /, **arguments: Any) -> pd.DataFrame:
    """Ask `fixation`, `threshold`, `abundance` or `trajectory` at every combination of values.

    The arguments are the question's own, and a list, a range or an array makes one an axis. The
    game may also be given as b and c, or as R, S, T and P. The table has a column for each axis
    and for each field of the answers. Every point is checked before any is solved.

        sweep(fixation, graph="cycle:20", b=range(2, 9), c=1, delta=[0.01, 0.1])
    """
    import pandas as pd

    if question not in (api.fixation, api.threshold, api.abundance, api.trajectory):
        raise InputError("sweep takes the function fixation, threshold, abundance or trajectory")
    if "picture" in arguments:
        raise InputError("a sweep draws no picture; ask for one point, or plot the table")
    axes = {name: list(values) for name, values in arguments.items() if _is_axis(name, values)}
    if empty := [name for name, values in axes.items() if not values]:
        raise InputError(f"the axis {empty[0]} has no value")
    points = [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]
    graphs: api.LoadedGraphs = {}
    asked = [_checked(question, arguments | point, point, graphs) for point in points]
    return pd.DataFrame(
        dict(_labels(point)) | {name: value for name, value in row.items() if name not in point}
        for point, answer in zip(points, answers_to(asked), strict=True)
        for row in answer.as_rows()
    )


def _is_axis(name: str, values: object) -> bool:
    if name in ("start", "columns"):  # one value is itself a list
        return isinstance(values, list) and all(isinstance(value, list) for value in values)
    return isinstance(values, list | tuple | range) or (
        name != "aspirations" and hasattr(values, "tolist") and np.ndim(values) == 1  # type: ignore[arg-type]
    )


def _checked(
    question: Callable[..., object],
    arguments: dict[str, Any],
    point: dict[str, Any],
    graphs: api.LoadedGraphs,
) -> Asked:
    try:
        if question is not api.threshold:
            arguments = _with_game(arguments)
        asked = api.pose(question, arguments, graphs)
        asked.check()
    except InputError as error:
        where = ", ".join(f"{name} {value}" for name, value in _labels(point))
        raise InputError(f"at {where}: {error}" if where else str(error)) from None
    return asked


def _with_game(arguments: dict[str, Any]) -> dict[str, Any]:
    others = {name: value for name, value in arguments.items() if name not in GAME_KEYS}
    return others | {"game": game_from(arguments)}


def _labels(point: dict[str, Any]) -> Iterator[tuple[str, object]]:
    """A point's values as cells of a table."""
    for name, value in point.items():
        if isinstance(value, Game):
            yield from zip("RSTP", value.payoffs, strict=True)
        elif isinstance(value, os.PathLike):
            yield name, os.fspath(value)
        elif isinstance(value, list):
            yield name, ",".join(map(str, value))
        elif value is None or np.isscalar(value):
            yield name, value
        else:
            yield (
                name,
                getattr(value, "__name__", None) or getattr(value, "name", None) or str(value),
            )
