"""Users' files (networks, tables, functions, styles): where a name leads, and each one's copy."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from aspiration.errors import InputError
from aspiration.model.files import files_of, python_file
from aspiration.model.problem import PARAMETERS
from aspiration.networks.specs import names_a_file, split_part
from aspiration.study.files import file_digest, value_digest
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
            if path != known and _digest(_needed(path, key)) != _digest(_needed(known, key)):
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
        files = _needed(path, key)
        folder = f"{_FOLDERS[str(key[-1])]}/{_digest(files)}"
        originals.update({f"{folder}/{name}": original for name, original in files.items()})
        return f"{folder}/{path.name}"

    return _with_files(config, copy_of), originals


def changed_since_recorded(originals: dict[str, Path]) -> list[Path]:
    """The files that no longer give the digest after which the folder of their copies is named."""
    folders: dict[tuple[str, str], dict[str, Path]] = {}
    for copy, original in originals.items():
        kind, digest, name = copy.split("/", 2)
        folders.setdefault((kind, digest), {})[name] = original
    return [
        original
        for (_, digest), files in folders.items()
        for name, original in files.items()
        if digest not in (_digest({name: original}), _digest(files))
    ]


def _needed(file: Path, key: Key) -> dict[str, Path]:
    """The file, and for a function the modules beside it that it imports."""
    try:
        return files_of(file) if key[-1] in ("rule", "game") else {file.name: file}
    except InputError as error:
        raise SettingError(key, str(error)) from None


def _digest(files: dict[str, Path]) -> str:
    digests = {name: file_digest(path) for name, path in files.items()}
    return (value_digest(digests) if len(files) > 1 else digests.popitem()[1])[:16]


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
