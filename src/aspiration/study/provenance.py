"""The record from which a study can be rebuilt. It names no path, host or time."""

import platform
from collections.abc import Iterable
from importlib.metadata import version
from pathlib import Path

import yaml

from aspiration.study.files import file_digest, value_digest, write_bytes, write_json
from aspiration.study.plan import Study
from aspiration.study.tables import PROVENANCE, TABLE_FORMAT

RESOLVED_CONFIG = "config.yaml"
RECORD_FILES = (PROVENANCE, RESOLVED_CONFIG)

_PACKAGES = (
    *("aspiration", "igraph", "llvmlite", "matplotlib", "networkx", "numba"),
    *("numpy", "pandas", "scipy", "snakemake", "sympy"),
)
_HEADER = "# The resolved config. Rebuild the study with: snakemake --cores all --configfile FILE\n"


def software() -> dict[str, object]:
    package = Path(__file__).parents[1]
    sources = {path.relative_to(package).as_posix(): path for path in package.rglob("*.py")}
    code = {n: file_digest(path) for n, path in sources.items() if not n.startswith("template/")}
    return {
        "code_digest": value_digest(code),
        "python": platform.python_version(),
        "packages": {name: version(name) for name in _PACKAGES},
    }


def write_record(study: Study, tables: Iterable[Path | str]) -> None:
    """The JSON file comes last: where it stands, the tables beside it are whole and current."""
    for copy, original in study.networks.items():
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
            "networks": {copy: file_digest(path) for copy, path in study.networks.items()},
            "tables": {Path(table).name: file_digest(Path(table)) for table in tables},
        },
    )
