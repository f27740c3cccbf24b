"""Digests of source code, so that nothing cached outlives the code that made it."""

import ast
import hashlib
from functools import cache
from importlib import import_module
from pathlib import Path

_PACKAGE = Path(__file__).parent


def code_digest(*modules: str) -> str:
    """Hash these modules and every module of this package that they import, however deeply.

    Only import statements count: a module loaded through importlib must be named by the caller.
    """
    digest = hashlib.sha256()
    for module, source in sorted(sources_of(*modules).items()):
        digest.update(module.encode() + b"\0" + source.read_bytes() + b"\0")
    return digest.hexdigest()


def sources_of(*modules: str) -> dict[str, Path]:
    # A name that has no source may have moved, and importing it tells where to.
    pending = [name if _source_of(name) else import_module(name).__name__ for name in modules]
    sources: dict[str, Path] = {}
    while pending:
        module = pending.pop()
        source = _source_of(module)
        if source is not None and module not in sources:
            sources[module] = source
            pending.extend(imported_by(source))
    return sources


@cache
def _source_of(module: str) -> Path | None:
    package, *parts = module.split(".")
    if package != __package__:
        return None
    stem = _PACKAGE.joinpath(*parts)
    candidates = (stem / "__init__.py", stem.with_suffix(".py"))
    return next((path for path in candidates if path.is_file()), None)


@cache
def imported_by(source: Path) -> tuple[str, ...]:
    names: list[str] = []
    for node in ast.walk(ast.parse(source.read_bytes())):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            for alias in node.names:
                submodule = f"{node.module}.{alias.name}"
                names.append(submodule if _source_of(submodule) else str(node.module))
    return tuple(names)
