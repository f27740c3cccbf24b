"""Users' files (networks, tables, functions, styles): where a name leads, and each one's copy."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from aspiration.model.files import python_file
from aspiration.model.problem import PARAMETERS
from aspiration.networks.specs import names_a_file, split_part
from aspiration.study.files import file_digest
from aspiration.study.settings.axes import UNSET
from aspiration.study.settings.documents import Document, Key, SettingError, blame
from aspiration.study.settings.variants import Settings

Change = Callable[[str, Key], str]

# The keys whose values may name a file, and the record's folder for the copies.
_FOLDERS = {
    **dict.fromkeys(("graph", "replacement"), "networks"),
    **{"rule": "rules", "game": "games", "mplstyle": "styles"},
    **{name: name for name, parameter in PARAMETERS.items() if parameter.kind == "file"},
}
_FUNCTIONS = ("rule", "game")


def locate(config: Settings, documents: Sequence[Document], home: Path) -> Settings:
    """Look for each file in the working directory, beside the config that names it, and at home."""
    by_name: dict[tuple[object, str], Path] = {}

    def find(file: str, key: Key) -> str:
        given = Path(os.path.expanduser(file))  # noqa: PTH111  (pathlib raises on an unknown user)
        beside = Path(blame(documents, key)[0].source).parent / given
        found = [path for path in (given, beside, home / given) if _is_file(path)]
        if not found:
            return file  # loading it will say what is wrong
        # Tables know a file by its name, so one name must mean one file.
        known = by_name.setdefault((key[-1], given.name), found[0])
        for path in found:
            if path != known and file_digest(path) != file_digest(known):
                raise SettingError(key, f"{known} and {path} share a name and differ; rename one")
        is_a_word = not names_a_file(str(found[0])) or str(found[0]) in UNSET.values()
        return f"./{found[0]}" if is_a_word else str(found[0])

    return _with_files(config, find)


def recorded(config: Settings) -> tuple[Settings, dict[str, Path]]:
    """The config with each file replaced by its copy, and the original of each copy."""
    originals: dict[str, Path] = {}

    def copy_of(file: str, key: Key) -> str:
        if not _is_file(path := Path(file)):
            return file
        copy = copy_name(_FOLDERS[str(key[-1])], path)
        originals[copy] = path
        return copy

    return _with_files(config, copy_of), originals


def copy_name(folder: str, file: Path) -> str:
    return f"{folder}/{file_digest(file)[:16]}/{file.name}"


def _is_file(path: Path) -> bool:
    return os.path.isfile(path)  # noqa: PTH113  (pathlib raises on a name that is too long)


def _with_files(config: Settings, change: Change) -> Settings:
    def changed(section: Settings, key: Key) -> Settings:
        section = dict(section)
        for name in [name for name in _FOLDERS if name in section]:
            section[name] = [_changed(value, (*key, name), change) for value in section[name]]
        if mplstyle := section.get("style", {}).get("mplstyle"):
            found = change(mplstyle, (*key, "style", "mplstyle"))
            section["style"] = section["style"] | {"mplstyle": found}
        if "cases" in section:
            cases = enumerate(section["cases"])
            section["cases"] = [changed(case, (*key, "cases", i)) for i, case in cases]
        return section

    experiments = {n: changed(e, ("experiments", n)) for n, e in config["experiments"].items()}
    return changed(config, ()) | {"experiments": experiments}


def _changed(value: Any, key: Key, change: Change) -> Any:
    if isinstance(value, dict):
        return value | {"file": _changed(value["file"], key, change)}
    may_have_parts = key[-1] not in _FUNCTIONS and _file_in(value, key[-1]) is not None
    if may_have_parts and (whole := change(value, key)) != value:  # even if its own name holds a #
        return whole
    file = _file_in(value, key[-1])
    return value if file is None else change(file, key) + value.removeprefix(file)


def _file_in(value: str, name: object) -> str | None:
    if name in _FUNCTIONS:
        return python_file(value)
    if name in ("graph", "replacement") and not names_a_file(value):
        return None
    return None if value == UNSET["file"] and name != "graph" else split_part(value)[0]
