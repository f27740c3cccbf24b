"""The record from which a study can be rebuilt. It names no path, host or time."""

import platform
from collections.abc import Iterable
from dataclasses import asdict
from functools import cache
from importlib.metadata import version
from pathlib import Path

import yaml

from aspiration.errors import SolverError
from aspiration.methods.posing import replacement_from
from aspiration.networks.specs import split_part
from aspiration.study.files import file_digest, value_digest, write_bytes, write_json
from aspiration.study.kinds.points import arguments_of, graph_of, problem_of
from aspiration.study.plan import Study
from aspiration.study.record.staleness import stale_files
from aspiration.study.running.receipts import discard, write_receipt
from aspiration.study.settings.inputs import changed_since_recorded
from aspiration.study.tables import PROVENANCE, TABLE_FORMAT
from aspiration.study.validation import require_agreement

RESOLVED_CONFIG = "config.yaml"
RECORD_FILES = (PROVENANCE, RESOLVED_CONFIG)

_PACKAGES = (
    *("aspiration", "igraph", "llvmlite", "matplotlib", "networkx", "numba"),
    *("numpy", "pandas", "scipy", "snakemake", "sympy"),
)
_HEADER = "# The resolved config. Rebuild the study with: snakemake --cores all --configfile FILE\n"


@cache
def software() -> dict[str, object]:
    package = Path(__file__).parents[2]
    sources = {path.relative_to(package).as_posix(): path for path in package.rglob("*.py")}
    code = {n: file_digest(path) for n, path in sources.items() if not n.startswith("template/")}
    return {
        "code_digest": value_digest(code),
        "python": platform.python_version(),
        "packages": {name: version(name) for name in _PACKAGES},
    }


def record_recipe(study: Study) -> object:
    return study.digest, software()


def write_record(study: Study, tables: Iterable[Path | str]) -> None:
    """The JSON file comes last: where it stands, the tables beside it are whole and current."""
    tables = list(tables)
    _require_current(study, tables)
    for copy, original in study.files.items():
        write_bytes(study.results / copy, original.read_bytes())
    config = yaml.safe_dump(
        study.record, sort_keys=False, allow_unicode=True, default_flow_style=None, width=100
    )
    write_bytes(study.results / RESOLVED_CONFIG, (_HEADER + config).encode())
    write_json(
        study.results / PROVENANCE,
        {
            "table_format": TABLE_FORMAT,
            "study": study.name,
            "seed": study.record["seed"],
            **software(),
            **_copies(study),
            "network": _networks_read(study),
            "network_notes": {
                point["graph"]: point["graph_notes"]
                for point in study.points()
                if point.get("graph_notes")
            },
            "rule_sources": _sources(study, "rule"),
            "game_sources": _sources(study, "game"),
            "tables": {Path(table).name: file_digest(Path(table)) for table in tables},
        },
    )
    write_receipt(
        study.results / PROVENANCE, [study.results / RESOLVED_CONFIG, *tables], record_recipe(study)
    )


def _require_current(study: Study, tables: list[Path | str]) -> None:
    """Whatever flags led here, the record vouches only for tables that it describes."""
    if changed := changed_since_recorded(study.files):
        raise SolverError(f"{' or '.join(map(str, changed))} changed during the build; build again")
    stale = stale_files(study)
    if wrong := sorted(stale.intersection(map(Path, tables))):
        for path in stale:
            discard(path)
        raise SolverError(
            f"{', '.join(map(str, wrong))} came from another config or other code, and had to be "
            "removed; build again. If that does not help, use the Snakefile that `aspiration init` "
            "writes"
        )
    if study.table("validation") in map(Path, tables):
        require_agreement(study.table("validation"))


def _networks_read(study: Study) -> dict[str, dict[str, object]]:
    """What was read from each network file, under the name that the tables give it."""
    graphs = {point["graph"]: point for point in study.points() if point.get("graph_source")}
    others = {point["replacement"]: point for point in study.points() if point.get("replacement")}
    loaded = {name: replacement_from(arguments_of(point)) for name, point in others.items()}
    loaded |= {name: graph_of(point) for name, point in graphs.items()}
    read = {}
    for name, graph in loaded.items():
        if graph and graph.source:
            # Without its folder, so that the record does not depend on where the file lies.
            path, part = split_part(graph.source.file)
            read[name] = asdict(graph.source) | {"file": Path(path).name + part}
    return read


def _copies(study: Study) -> dict[str, dict[str, str]]:
    """The digest of each copied file, under the name of its folder."""
    folders: dict[str, dict[str, str]] = {"networks": {}}
    for copy, original in study.files.items():
        folders.setdefault(copy.partition("/")[0], {})[copy] = file_digest(original)
    return folders


def _sources(study: Study, key: str) -> dict[str, dict[str, str]]:
    """All that each of the user's rules or games depends on, even what it imports."""
    points = {point[key]: point for point in study.points() if f"{key}_source" in point}
    found = {name: getattr(problem_of(point), key) for name, point in points.items()}
    return {name: {"identity": f.identity, "source": f.reading.source} for name, f in found.items()}
