"""The config's top level, and how its keys are checked. Run this module to print a JSON schema."""

import json
from functools import reduce
from operator import or_
from typing import Any

from pydantic import Field, ValidationError, create_model

from aspiration.study.kinds import KINDS, kind_named
from aspiration.study.settings.axes import (
    Natural,
    NetworkFile,
    Section,
    UnknownKeyError,
    suggestion,
)
from aspiration.study.settings.documents import Key, SettingError
from aspiration.study.settings.sections import Budget, Effort, Shards, Share, Style


class Simulation(Shards, Budget, Effort):
    """Defaults for every fixation experiment."""


class Validation(Section):
    false_alarm_rate: Share = Field(
        0.001, description="Probability that a correct simulator fails any comparison of the study."
    )


class Config(Section):
    """The settings of a study, or those in which a variant differs."""

    study: str = Field("paper", description="Names results/<study>/ and figures/<study>/.")
    title: str | None = Field(None, description="The heading of the study's pages.")
    seed: Natural = Field(0, description="With a point's parameters, fixes its random numbers.")
    inherit: bool = Field(True, description="Whether a variant starts from config/config.yaml.")
    keep: str | list[str] = Field("all", description="Inherited experiments: all, none or a list.")
    lessons: bool | None = Field(None, description="Whether to build notebooks/lessons/.")
    style: Style | None = Field(None, description="How every figure looks.")
    simulation: Simulation = Simulation.model_validate({})
    validation: Validation = Validation.model_validate({})
    experiments: dict[str, Any] = Field({})


def checked(model: type[Section], settings: Any, key: Key = ()) -> dict[str, Any]:
    """The settings as plain, typed values, with ranges spelt out."""
    try:
        return model.model_validate(settings).model_dump(exclude_none=True)
    except ValidationError as errors:
        first = errors.errors()[0]
        cause = first.get("ctx", {}).get("error")
        if isinstance(cause, UnknownKeyError):
            advice = _place_of(cause.name, model, first["loc"]) or str(cause)
            raise SettingError((*key, *first["loc"], cause.name), advice) from None
        message = (
            first["msg"].replace("Input should", "must").replace("Field required", "is missing")
        )
        found = "" if first["type"] == "missing" else f", not {first['input']!r}"
        raise SettingError((*key, *first["loc"]), str(cause or message + found)) from None


def _place_of(name: str, model: type[Section], within: Key) -> str | None:
    """Where a key belongs that is spelt rightly, but stands in the wrong place."""
    if name in NetworkFile.known_keys():
        return f"belongs in a graph, as in `graph: {{file: ..., {name}: ...}}`"
    if within[:1] == ("cases",) and name in model.known_keys() and len(within) == 2:
        return "holds for a whole experiment, and not for one of its cases"
    if name in Style.known_keys() and name not in model.known_keys():
        return f"belongs in a style, as in `style: {{{name}: ...}}`"
    if within[-1:] == ("style",):
        return None
    kinds = [kind for kind in KINDS if name in kind_named(kind).section.known_keys()]
    if kinds and name not in model.known_keys():
        return f"does not apply here; it belongs in an experiment of kind {' or '.join(kinds)}"
    return None


def checked_config(settings: dict[str, Any]) -> dict[str, Any]:
    """Check each experiment against its own kind alone, which keeps messages short."""
    for key in Simulation.known_keys():
        if key in settings:
            raise SettingError((key,), f"belongs in a section, as in `simulation: {{{key}: ...}}`")
    config = checked(Config, settings | {"experiments": {}})
    for name, experiment in settings.get("experiments", {}).items():
        kind = experiment.get("kind", "fixation") if isinstance(experiment, dict) else "fixation"
        if str(kind) not in KINDS:
            cause = f"unknown kind {kind!r}; {suggestion(str(kind), KINDS)}"
            raise SettingError(("experiments", name, "kind"), cause)
        section = kind_named(kind).section
        config["experiments"][name] = checked(section, experiment, ("experiments", name))
    return config


def json_schema() -> str:
    experiment = reduce(or_, [*(kind_named(name).section for name in KINDS), None])
    described: Any = Field(
        {}, description="Each gives a table, a figure and a page. null drops one."
    )
    experiments = dict[str, experiment]  # type: ignore[valid-type]
    whole = create_model("Config", __base__=Config, experiments=(experiments, described))
    return json.dumps(whole.model_json_schema(), indent=1)


if __name__ == "__main__":
    print(json_schema())
