"""Which figure draws each table of a study, and in which style. The workflow reads this."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

from aspiration.errors import InputError
from aspiration.plots.catalog import choose_figure
from aspiration.plots.needs import label_key
from aspiration.study.plan import Experiment, Study
from aspiration.study.settings.axes import suggestion

Drawing = dict[str, Any]
"""The figure's name, and its `title`, `x`, `y` and `style`, as values that JSON can hold."""

_CHOICES = ("title", "x", "y")


def plan_drawings(study: Study) -> dict[str, Drawing]:
    _check_mplstyle(study.style, "style")
    drawings = {name: drawing_of(one, study.style) for name, one in study.experiments.items()}
    if "validation" in study.tables:
        # The study's labels for the axes speak of its experiments.
        style = {key: study.style[key] for key in study.style.keys() - {"x_label", "y_label"}}
        drawings["validation"] = {"figure": "validation", "style": style} | dict.fromkeys(_CHOICES)
    return drawings


def drawing_of(experiment: Experiment, study_style: Mapping[str, Any] | None = None) -> Drawing:
    title, requested, x, y = map(experiment.settings.get, ("title", "figure", "x", "y"))
    try:
        figure = choose_figure(experiment.kind, requested, x, experiment.points, y)
    except InputError as error:
        raise InputError(f"experiments.{experiment.name}: {error}") from None
    shared, own = study_style or {}, experiment.settings.get("style", {})
    _check_mplstyle(own, f"experiments.{experiment.name}.style")
    style = {**shared, **own, "labels": shared.get("labels", {}) | own.get("labels", {})}
    return {"figure": figure, "title": title, "x": x, "y": y, "style": style}


def formats_of(drawing: Drawing) -> list[str]:
    """The pages show the PNG, so it is always there. It comes first."""
    return ["png", *sorted(set(drawing["style"].get("formats", ["pdf"])) - {"png"})]


def read_mplstyle(name: str | None) -> dict[str, Any]:
    """The settings of one of matplotlib's styles, or of a style file."""
    if name in (None, "default"):
        return {}
    import matplotlib.style  # slow to import

    if os.path.isfile(name):  # noqa: PTH113  (pathlib raises on a name that is too long)
        try:
            read = matplotlib.rc_params_from_file(name, True, use_default_template=False)
        except (OSError, ValueError, RuntimeError) as error:
            raise InputError(f"cannot read {name}: {error}") from None
        return dict(read)  # type: ignore[arg-type]
    if name not in matplotlib.style.library:
        advice = suggestion(name, matplotlib.style.available)
        raise InputError(f"{name!r} is neither a file nor a style of matplotlib; {advice}")
    return dict(matplotlib.style.library[name])  # type: ignore[arg-type]


def unused_labels(study: Study) -> list[str]:
    """A warning for each label that names nothing. It is no error, since variants inherit them."""
    warnings = _unused(study.style, "style", study.experiments.values())
    for name, experiment in study.experiments.items():
        style = experiment.settings.get("style", {})
        warnings += _unused(style, f"experiments.{name}.style", [experiment])
    return warnings


def _unused(style: Mapping[str, Any], key: str, experiments: Iterable[Experiment]) -> list[str]:
    if not style.get("labels"):
        return []
    points = (point for experiment in experiments for point in experiment.points)
    cells = {(column, str(value)) for point in points for column, value in point.items()}
    cells |= {("method", value) for column, value in cells if column == "solver"}
    known = {label_key(key) for cell in cells for key in (*cell, "=".join(cell))}
    return [
        f"{key}.labels: {value} is no value, method or parameter here, so its label is not used"
        for value in style["labels"]
        if label_key(value) not in known
    ]


def _check_mplstyle(style: Mapping[str, Any], key: str) -> None:
    try:
        read_mplstyle(style.get("mplstyle"))
    except InputError as error:
        raise InputError(f"{key}.mplstyle: {error}") from None
