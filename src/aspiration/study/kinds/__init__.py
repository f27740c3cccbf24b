"""The kinds of experiment. Each is one module here, with a `KIND`, and one name in `KINDS`."""

from functools import cache
from importlib import import_module
from importlib.metadata import version
from typing import cast

from aspiration.digests import code_digest
from aspiration.study.kinds.kind import Kind

KINDS = (
    *("fixation", "threshold", "abundance", "trajectory", "critical", "snapshots"),
    *("regions", "collapse", "drawing", "claims"),
)


def kind_named(name: str) -> Kind:
    """Loaded by name, so that one kind's code digest does not take in the others."""
    return cast(Kind, import_module(f"{__name__}.{name}").KIND)


@cache
def fingerprint(solver: str, kind: str | None = None) -> str:
    """The code and the packages on which a solver's answers depend, in one kind or in all."""
    if kind is None:
        kinds = [name for name in KINDS if solver in kind_named(name).solvers]
        return " ".join(fingerprint(solver, name) for name in kinds)
    code = code_digest(f"{__name__}.{kind}", *kind_named(kind).modules(solver))
    return " ".join((code, *(f"{name}={version(name)}" for name in kind_named(kind).packages)))
