"""From config files and --config values to a checked study."""

import re
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

from aspiration.errors import InputError
from aspiration.study.files import value_digest
from aspiration.study.folder.template import project_file
from aspiration.study.plan import Study, check_name, plan_experiments
from aspiration.study.record.ownership import check_owner
from aspiration.study.settings import inputs
from aspiration.study.settings.axes import suggestion
from aspiration.study.settings.documents import (
    COMMAND_LINE,
    MODULE,
    Document,
    SettingError,
    explain,
    read_document,
    read_overrides,
    read_values,
)
from aspiration.study.settings.schema import Config, checked, checked_config
from aspiration.study.settings.variants import Settings, merge

BASE_CONFIG = "config/config.yaml"
PUBLISHED = "published"


def load_study(
    files: Sequence[Path] = (),
    assignments: Sequence[str] | Mapping[str, Any] = (),
    figures: Collection[str] = (),
    folders: Sequence[Path] = (Path(),),
) -> Study:
    """Lay the files and then the KEY=VALUE assignments over the base config, and check it all.

    `figures` are the names that `figure` may take, if the caller knows them. The base config is
    that of the first of the `folders` that has one.
    """
    if isinstance(assignments, Mapping):
        overrides = read_values(COMMAND_LINE, assignments)
    else:
        overrides = read_overrides(assignments)
    if "variant" in overrides.settings:
        files = [*files, Path(str(overrides.settings.pop("variant")))]
    base_path = project_file(BASE_CONFIG, folders)
    variants = [
        read_document(_short(path)) for path in files if path.resolve() != base_path.resolve()
    ]
    documents = [read_document(base_path), *variants, *[overrides] * bool(overrides.settings)]
    return _study_of(documents, figures, folders)


def load_module_study(
    values: Mapping[str, Any], name: str, figures: Collection[str], folders: Sequence[Path]
) -> Study:
    """The study of a Snakemake module of this name, whose `config:` holds these values.

    As in any module they replace config/config.yaml, unless they speak of what they inherit.
    """
    own = read_values(MODULE, values)
    if "experiments" in values and "keep" not in values and not values.get("inherit"):
        return _study_of([own], figures, folders)
    if values:
        own.settings.setdefault("study", name)
    base = read_document(project_file(BASE_CONFIG, folders))
    return _study_of([base, *[own] * bool(values)], figures, folders)


def _study_of(
    documents: list[Document], figures: Collection[str], folders: Sequence[Path]
) -> Study:
    base, home = documents[0], folders[-1] if folders else Path()
    try:
        config = _resolve(documents, home)
        name = _name(documents, config)
        record, originals = inputs.recorded(config | {"study": name})
        # Naming a study changes nothing else, so it does not make another config of it.
        owner = [d.source for d in documents[1:] if d.source != COMMAND_LINE or _changes(d)]
        if owner and name.casefold() == _base_name(base).casefold():
            _require_same(record, base, home)
            owner = []
        _check_figures(config, list(figures))
        experiments = plan_experiments(config)
        study = Study(name, owner, record, originals, experiments, config.get("style", {}))
        check_owner(study)
    except SettingError as error:
        raise InputError(explain(documents, error)) from None
    return study


def _short(path: Path) -> Path:
    here, path = Path.cwd().resolve(), path.parent.resolve() / path.name
    return path.relative_to(here) if path.is_relative_to(here) else path


def _resolve(documents: list[Document], home: Path) -> Settings:
    start = max((i for i, document in enumerate(documents) if not _inherits(document)), default=0)
    config = checked_config(merge(documents[start:]))
    del config["keep"]
    return inputs.locate(config | {"inherit": False}, documents, home)


def _inherits(document: Document) -> bool:
    stated = document.settings.get("inherit")
    return stated is None or bool(checked(Config, {"inherit": stated})["inherit"])


def _changes(overrides: Document) -> bool:
    return bool(set(overrides.settings) - {"study"})


def _base_name(base: Document) -> str:
    return str(base.settings.get("study") or Config.model_fields["study"].default)


def _name(documents: list[Document], config: Settings) -> str:
    """A variant that states no name gets one of its own, never the name that it would inherit."""
    name = ""
    for document in documents[1:]:
        if stated := document.settings.get("study"):
            name = str(stated)
        elif document.source == COMMAND_LINE:
            name = f"{name or config['study']}-{value_digest(document.settings)[:8]}"
        else:
            stem = re.sub(r"[^\w-]+", "-", Path(document.source).stem)
            name = f"{name}-{stem}".strip("-") or "variant"
    name = name or config["study"]
    check_name(name, ("study",))
    if name.casefold() == PUBLISHED:
        raise SettingError(("study",), f"{name} is the tracked snapshot; choose another name")
    return name


def _require_same(record: Settings, base: Document, home: Path) -> None:
    if record != inputs.recorded(_resolve([base], home))[0]:
        raise SettingError(
            ("study",),
            f"{record['study']} is the study of {base.source}, which a variant may not overwrite; "
            "give it another name, with `study: NAME` or --config study=NAME",
        )


def _check_figures(config: Settings, known: list[str]) -> None:
    for name, experiment in config["experiments"].items():
        if known and (figure := experiment.get("figure")) not in (None, *known):
            cause = f"unknown figure {figure!r}; {suggestion(figure, known)}"
            raise SettingError(("experiments", name, "figure"), cause)
