"""The tracked published/ snapshots: refreshing them, and comparing a build with them."""

import math
import shutil
from collections.abc import Collection, Iterable, Iterator, Mapping
from pathlib import Path

from aspiration.errors import InputError, SolverError
from aspiration.study.config import PUBLISHED
from aspiration.study.files import PARTIAL, write_bytes
from aspiration.study.plan import Study
from aspiration.study.record.provenance import RECORD_FILES
from aspiration.study.tables import PROVENANCE, read_rows

RELATIVE_TOLERANCE = 1e-8
# For a value that may be zero but for rounding. A probability gets none: 1e-50 is not 2e-50.
ABSOLUTE_TOLERANCE = 1e-12
_ABSOLUTE_TOLERANCES = {"rho_c": 0.0, "rho_d": 0.0, "z": 1e-4, "relative_error": 1e-8}
_UNCOMPARED = ("evidence",)  # the ledger's prose quotes rounding errors


def publish(
    study: Study, tables: Iterable[str], figures: Iterable[str], notebooks: Iterable[str]
) -> None:
    """Replace the snapshot of the base config's study. Those of variants, which lie in it, stay."""
    folders = _snapshot(study, tables, figures, notebooks)
    variants = [path.parent.name for path in Path("results", PUBLISHED).glob(f"*/{PROVENANCE}")]
    for folder, files in folders.items():
        kept = [path for name in variants for path in (folder / name).rglob("*") if path.is_file()]
        files.update({path.relative_to(folder).as_posix(): path for path in kept})
    replace_folders(folders)


def publish_variant(
    study: Study, tables: Iterable[str], figures: Iterable[str], pages: Collection[str]
) -> None:
    """Replace the folders of this study's name within the snapshot.

    Its pages are also kept as HTML, for those of the base config's study to link to.
    """
    results = Path("results", PUBLISHED, study.name)
    if results.exists() and not (results / PROVENANCE).is_file():
        raise InputError(f"{results} is not the snapshot of a variant; rename the study")
    notebooks = [page for page in pages if page.endswith(".ipynb")]
    snapshot = _snapshot(study, tables, figures, notebooks)
    folders = {folder / study.name: files for folder, files in snapshot.items()}
    html = _by_name(page for page in pages if page.endswith(".html"))
    folders[results] |= {f"notebooks/{name}": path for name, path in html.items()}
    replace_folders(folders)


def _snapshot(
    study: Study, tables: Iterable[str], figures: Iterable[str], notebooks: Iterable[str]
) -> dict[Path, dict[str, Path]]:
    record = {name: study.results / name for name in (*RECORD_FILES, *study.files)}
    return {
        Path("results", PUBLISHED): _by_name(tables) | record,
        Path("figures", PUBLISHED): _by_name(figures),
        Path("notebooks", PUBLISHED): _by_name(notebooks),
    }


def replace_folders(folders: Mapping[Path, Mapping[str, Path]]) -> None:
    """Copy everything before any folder is swapped, so that a full disk changes none."""
    fresh = {folder: folder.with_name(f"{PARTIAL}{folder.name}") for folder in folders}
    old = {folder: folder.with_name(f"{PARTIAL}old-{folder.name}") for folder in folders}
    scratch = [*fresh.values(), *old.values()]
    _remove(scratch)
    try:
        for folder, files in folders.items():
            for name, source in files.items():
                write_bytes(fresh[folder] / name, source.read_bytes())
        for folder in folders:
            if folder.exists():
                folder.rename(old[folder])
            fresh[folder].rename(folder)
    finally:
        _remove(scratch)


def verify(tables: Iterable[str], folders: Iterable[Path] = ()) -> str:
    """Against the snapshot in the first of these folders that has one."""
    places = [folder / "results" / PUBLISHED for folder in (*folders, Path())]
    snapshot = next((place for place in places if place.is_dir()), places[0])
    built = _by_name(tables)
    published = _by_name(snapshot.glob("*.csv"))
    faults = [f"{name} is not published" for name in built if name not in published]
    faults += [f"{name} is no longer built" for name in published if name not in built]
    for name in sorted(built.keys() & published.keys()):
        faults += (f"{name}{fault}" for fault in _differences(built[name], published[name]))
    if faults:
        shown = "".join(f"\n  {fault}" for fault in faults[:20])
        raise SolverError(f"the build differs from {snapshot} in {len(faults)} places:{shown}")
    return f"All {len(built)} tables agree with {snapshot}."


def _by_name(paths: Iterable[Path | str]) -> dict[str, Path]:
    return {path.name: path for path in sorted(map(Path, paths))}


def _remove(folders: Iterable[Path]) -> None:
    for folder in folders:
        shutil.rmtree(folder, ignore_errors=True)


def _differences(built: Path, published: Path) -> Iterator[str]:
    new, old = read_rows(built), read_rows(published)
    if len(new) != len(old):
        yield f" has {len(new)} rows, and {len(old)} are published"
    elif new and (lost := old[0].keys() - new[0].keys()):  # a table may gain columns
        yield f" has lost the columns {', '.join(sorted(lost))}"
    else:
        for number, (ours, theirs) in enumerate(zip(new, old, strict=True), start=1):
            for column, value in theirs.items():
                if column not in _UNCOMPARED and not _agree(column, ours[column], value):
                    yield f", row {number}: {column} is {ours[column]}, and {value} is published"


def _agree(column: str, ours: object, theirs: object) -> bool:
    if not (isinstance(ours, float) and isinstance(theirs, float)):
        return ours == theirs
    absolute = _ABSOLUTE_TOLERANCES.get(column, ABSOLUTE_TOLERANCE)
    return math.isclose(ours, theirs, rel_tol=RELATIVE_TOLERANCE, abs_tol=absolute)
