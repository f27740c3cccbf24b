"""From config files and --config values to a checked study."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from pathlib import Path

from aspiration.errors import InputError
from aspiration.study import networks
from aspiration.study.axes import suggestion
from aspiration.study.documents import (
    COMMAND_LINE,
    Document,
    SettingError,
    explain,
    read_document,
    read_overrides,
)
from aspiration.study.files import value_digest
from aspiration.study.ownership import check_owner
from aspiration.study.plan import Study, check_name, plan_experiments
from aspiration.study.schema import Config, checked, checked_config
from aspiration.study.template import project_file
from aspiration.study.variants import Settings, merge

BASE_CONFIG = "config/config.yaml"
PUBLISHED = "published"


def load_study(
    files: Sequence[Path] = (), assignments: Sequence[str] = (), figures: Collection[str] = ()
) -> Study:
    """Lay the files and then the KEY=VALUE assignments over the base config, and check it all.

    `figures` are the names that `figure` may take, if the caller knows them.
    """
    overrides = read_overrides(assignments)
    if "variant" in overrides.settings:
        files = [*files, Path(str(overrides.settings.pop("variant")))]
    base_path = project_file(BASE_CONFIG)
    base = read_document(base_path)
    variants = [
        read_document(_short(path)) for path in files if path.resolve() != base_path.resolve()
    ]
    documents = [base, *variants, *([overrides] if overrides.settings else [])]
    try:
        config = _resolve(documents)
        name = _name(documents, config)
        record, originals = networks.recorded(config | {"study": name})
        # Naming a study changes nothing else, so it does not make another config of it.
        owner = [d.source for d in documents[1:] if d is not overrides or _changes(overrides)]
        if owner and name.casefold() == _base_name(base).casefold():
            _require_same(record, base)
            owner = []
        _check_figures(config, list(figures))
        study = Study(name, owner, record, originals, plan_experiments(config))
        check_owner(study)
    except SettingError as error:
        raise InputError(explain(documents, error)) from None
    return study


def describe(paths: Sequence[Path], figures: Collection[str] = ()) -> str:
    """Check each file as a variant of its own, or with no file the base config, and summarise."""
    lines = []
    for files in [[path] for path in paths] or [[]]:
        study = load_study(files, figures=figures)
        lines.append(f"{files[0] if files else BASE_CONFIG}: valid, and writes to {study.results}")
        for name, experiment in study.experiments.items():
            counts = Counter(p["solver"] for p in experiment.points if not p.get("reference"))
            lines.append(f"  {name}: " + ", ".join(f"{n:,} {what}" for what, n in counts.items()))
    return "\n".join(lines)


def _short(path: Path) -> Path:
    here, path = Path.cwd().resolve(), path.parent.resolve() / path.name
    return path.relative_to(here) if path.is_relative_to(here) else path


def _resolve(documents: list[Document]) -> Settings:
    start = max((i for i, document in enumerate(documents) if not _inherits(document)), default=0)
    config = checked_config(merge(documents[start:]))
    del config["keep"]
    return networks.locate(config | {"inherit": False}, documents)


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


def _require_same(record: Settings, base: Document) -> None:
    if record != networks.recorded(_resolve([base]))[0]:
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
