"""Laying a variant over the base config. What it states wins over all that it inherits."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from aspiration.study.settings.axes import suggestion
from aspiration.study.settings.documents import Document, SettingError
from aspiration.study.settings.sections import EFFORT_FORMS, GAME_FORMS, LENGTH_FORMS, START_FORMS

Settings = dict[str, Any]

_BY_KEY = ("style", "parameters")  # these maps are laid over each other key by key


def merge(documents: Sequence[Document]) -> Settings:
    merged: Settings = {}
    for document in documents:
        stated = dict(document.settings)
        keep = stated.pop("keep", None)
        if keep not in (None, "all", ["all"]):
            merged.pop("lessons", None)
            merged.pop("title", None)
        simulation = _section(stated, "simulation")
        sections = {
            "simulation": overlay(merged.get("simulation", {}), simulation),
            "validation": overlay(merged.get("validation", {}), _section(stated, "validation")),
            "experiments": _experiments(
                merged.get("experiments", {}),
                _section(stated, "experiments"),
                "all" if keep is None else keep,
                simulation,
                stated.get("style"),
            ),
        }
        merged = overlay(merged, stated) | sections
    return merged


def overlay(inherited: Mapping[str, Any], stated: Mapping[str, Any]) -> Settings:
    """A null removes a key, and one form of a game, an effort or a start displaces the others."""
    given = {key: value for key, value in stated.items() if value is not None}
    for key in _BY_KEY:
        if isinstance(inherited.get(key), dict) and isinstance(given.get(key), dict):
            both = inherited[key] | given[key]
            given[key] = {name: value for name, value in both.items() if value is not None}
    return _without(inherited, stated) | given


def _without(inherited: Mapping[str, Any], stated: Mapping[str, Any]) -> Settings:
    displaced = {*stated, *_rivals(stated)}
    return {key: value for key, value in inherited.items() if key not in displaced}


def _rivals(stated: Mapping[str, Any]) -> Iterator[str]:
    for forms in (GAME_FORMS, EFFORT_FORMS, LENGTH_FORMS, START_FORMS):
        keys = {key for form in forms for key in form}
        if given := {key for key in keys if stated.get(key) is not None}:
            # A key such as c belongs to two forms, and alone it chooses neither.
            yield from keys.difference(*(form for form in forms if given <= set(form)))
    if stated.get("graph") is not None:
        yield from (key for key in "Nk" if f"{{{key}}}" not in str(stated["graph"]))


def _section(stated: Settings, name: str) -> Settings:
    section = stated.pop(name, None) or {}
    if not isinstance(section, dict):
        raise SettingError((name,), f"must hold `key: value` pairs, not {section!r}")
    return section


def _experiments(
    inherited: Settings, stated: Settings, keep: Any, simulation: Settings, style: Any
) -> Settings:
    kept = _kept(keep, list(inherited))
    experiments = {
        name: _yielding(experiment, simulation) if _kind(experiment) == "fixation" else experiment
        for name, experiment in inherited.items()
        if name in kept
    }
    for name, experiment in experiments.items():
        if isinstance(style, dict) and isinstance(experiment.get("style"), dict):
            experiments[name] = experiment | {"style": _without(experiment["style"], style)}
    for name, changes in stated.items():
        key = ("experiments", name)
        if changes is None:
            if name not in inherited:
                advice = suggestion(name, list(inherited)) if inherited else "give it settings"
                raise SettingError(key, f"is empty, and names no experiment to drop; {advice}")
            experiments.pop(name, None)
        elif not isinstance(changes, dict):
            raise SettingError(key, f"must hold `key: value` pairs, not {changes!r}")
        else:
            before = experiments.get(name, {})
            is_same_kind = changes.get("kind", _kind(before)) == _kind(before)
            experiments[name] = overlay(_yielding(before, changes) if is_same_kind else {}, changes)
    return experiments


def _kind(experiment: Settings) -> Any:
    return experiment.get("kind", "fixation")


def _yielding(experiment: Settings, stated: Settings) -> Settings:
    """An inherited experiment, less what it or its cases would set against the stated keys."""
    rest = _less(experiment, stated)
    if isinstance(cases := rest.get("cases"), list):
        rest["cases"] = [_less(c, stated) if isinstance(c, dict) else c for c in cases]
    return rest


def _less(inherited: Settings, stated: Settings) -> Settings:
    rest = _without(inherited, stated)
    for key in _BY_KEY:
        if isinstance(inherited.get(key), dict) and isinstance(stated.get(key), dict):
            rest[key] = {name: x for name, x in inherited[key].items() if name not in stated[key]}
    return rest


def _kept(keep: Any, inherited: list[str]) -> list[str]:
    names = [str(name) for name in (keep if isinstance(keep, list) else [keep])]
    if names in (["all"], ["none"]):
        return inherited if names == ["all"] else []
    for name in names:
        if name not in inherited:
            advice = suggestion(name, ["all", "none", *inherited])
            raise SettingError(("keep",), f"there is no experiment {name!r} to keep; {advice}")
    return names
