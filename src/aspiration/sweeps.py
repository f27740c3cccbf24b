"""One question over a grid of values, as a table."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Mapping
from dataclasses import asdict
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np

from aspiration import api
from aspiration.errors import InputError
from aspiration.methods.columns import column_of
from aspiration.methods.posing import OWN, READING, graph_from
from aspiration.methods.progress import progress_bar
from aspiration.methods.questions import Asked, answers_to, batches_of, pose
from aspiration.model.games import GAME_KEYS, Game, PublicGoods
from aspiration.model.parameters import spelt

if TYPE_CHECKING:
    import pandas as pd

Values = dict[str, Any]


def sweep(question: Callable[..., object], /, **arguments: Any) -> pd.DataFrame:
    """Ask one of the questions, such as `fixation`, at every combination of values.

    The arguments are the question's own. A list, a range or an array makes one an axis, also
    within `parameters`. The game may also be given as b and c; as R, S, T and P; as synergy and c;
    or as group_payoffs. The table has a column for each axis and for each field of the answers.
    Every point is checked before any is solved.

        sweep(fixation, graph="cycle:20", b=range(2, 9), c=1, delta=[0.01, 0.1])
    """
    import pandas as pd

    if question not in api.QUESTIONS:
        names = ", ".join(each.__name__ for each in api.QUESTIONS)
        raise InputError(f"sweep takes one of the functions {names}")
    if "picture" in arguments:
        raise InputError("a sweep draws no picture; ask for one point, or plot the table")
    _check_names(question, arguments)
    shows_progress = arguments.pop("progress", False)
    if isinstance(own := arguments.get("parameters"), Mapping):
        del arguments["parameters"]
        arguments |= {f"{OWN}{name}": values for name, values in own.items()}
    axes = {name: list(values) for name, values in arguments.items() if _is_axis(name, values)}
    if empty := [name for name, values in axes.items() if not values]:
        raise InputError(f"the axis {empty[0]} has no value")
    points = [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]
    graphs: dict[object, Values] = {}
    asked = [_checked(question, arguments | point, point, graphs) for point in points]
    answers: dict[int, Any] = {}
    with progress_bar(len(asked), "points" if shows_progress else None) as bar:
        for batch in batches_of(asked):
            answers |= dict(zip(batch, answers_to([asked[i] for i in batch]), strict=True))
            bar.update(len(batch))
    return pd.DataFrame(
        dict(_labels(point)) | {name: value for name, value in row.items() if name not in point}
        for index, point in enumerate(points)
        for row in asked[index].with_notes(answers[index]).as_rows()
    )


def _check_names(question: Callable[..., object], arguments: Values) -> None:
    if question is not api.threshold:
        arguments = {name: None for name in arguments if name not in GAME_KEYS} | {"game": None}
    api.check_names(question, arguments)


def _is_axis(name: str, values: Any) -> bool:
    if name == "start" or name.endswith("columns"):  # one value is itself a list
        return isinstance(values, list) and all(isinstance(value, list) for value in values)
    if name in ("group_payoffs", "between") and isinstance(values, list | tuple):
        is_pair = len(values) == 2 and np.ndim(values[0]) == int(name == "group_payoffs")
        return not is_pair
    is_array = name != "aspirations" and hasattr(values, "tolist") and np.ndim(values) == 1
    return is_array or isinstance(values, list | tuple | range)


def _checked(
    question: Callable[..., object], given: Values, point: Values, graphs: dict[object, Values]
) -> Asked:
    own = {name: given.pop(name) for name in list(given) if name.startswith(OWN)}
    if own:
        given["parameters"] = {name.removeprefix(OWN): value for name, value in own.items()}
    try:
        asked = pose(question.__name__, given | _converted(given, graphs))
        asked.check()
    except InputError as error:
        where = ", ".join(f"{name} {value}" for name, value in _labels(point))
        raise InputError(f"at {where}: {error}" if where else str(error)) from None
    return asked


def _converted(given: Values, graphs: dict[object, Values]) -> Values:
    """Another library's graph is converted once, and not again for each point."""
    if isinstance(given["graph"], str | os.PathLike):
        return {}
    reading = repr([given.get(name) for name in (*READING, "directed")])
    key = id(given["graph"]), reading, given.get("replacement") is None
    if key not in graphs:
        graphs[key] = {"graph": graph_from(given), **READING}
    return graphs[key]


def _labels(point: Values) -> Iterator[tuple[str, object]]:
    """A point's values as cells of a table."""
    for name, value in point.items():
        if name.startswith(OWN):
            yield column_of(name.removeprefix(OWN)), value
        elif isinstance(value, Game | PublicGoods):
            yield from asdict(value).items()
        elif isinstance(value, os.PathLike):
            yield name, os.fspath(value)
        elif isinstance(value, list):
            yield name, ",".join(map(str, value))
        elif value is None or np.isscalar(value):
            yield name, value
        elif getattr(value, "spec", None) or getattr(value, "name", None):
            yield name, spelt(value)
        else:
            yield name, getattr(value, "__name__", None) or str(value)
