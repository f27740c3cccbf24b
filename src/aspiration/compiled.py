"""Compile kernels with numba, into a cache that cannot go stale."""

import contextlib
import os
import tempfile
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from platformdirs import user_cache_path

from aspiration.digests import code_digest
from aspiration.numba_extensions import PartCompiler

Function = TypeVar("Function", bound=Callable[..., object])

# Of the fast-math flags only fused multiply-add, which loses no accuracy.
_ARITHMETIC: dict[str, Any] = {"error_model": "numpy", "fastmath": {"contract"}}

_AS_PART: dict[str, Any] = {
    "forceinline": True,
    "pipeline_class": PartCompiler,
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
    "_nrt": False,
}


def kernel(function: Function) -> Function:
    """An entry point: cached on disk, and free of the GIL so that threads can share the work."""
    with _caching(function) as can_cache:
        jit = numba.njit(cache=can_cache, nogil=True, no_cfunc_wrapper=True, **_ARITHMETIC)  # type: ignore[call-overload]
        return cast(Function, jit(function))


def callback(function: Callable[..., object], signature: object) -> Any:
    """A function that kernels take as an argument, and call through a pointer."""
    with _caching(function) as can_cache:
        jit = numba.cfunc(signature, cache=can_cache, **_ARITHMETIC)
        return jit(function)


def inlined(function: Function) -> Function:
    """A part of a kernel, which allocates nothing. From Python, call only its `py_func`."""
    return cast(Function, numba.njit(**_AS_PART, **_ARITHMETIC)(function))


def generated(source: str, scope: dict[str, Any], name: str) -> Any:
    """The function of this name in the source. numba caches only what it finds in a file."""
    folder, label = _cache_folder(scope["__name__"]), f"<{name}>"
    if folder is not None:
        path = folder / f"{name}.py"
        if not path.exists():
            path.write_text(source)
        label = str(path)
    exec(compile(source, label, "exec"), scope)
    return scope[name]


@contextlib.contextmanager
def _caching(function: Callable[..., object]) -> Iterator[bool]:
    # numba watches only the kernel's own file, and would miss an edit to one that it imports.
    folder = _cache_folder(function.__module__)
    users_setting = numba.config.CACHE_DIR  # type: ignore[attr-defined]
    numba.config.CACHE_DIR = str(folder)  # type: ignore[attr-defined]
    try:
        yield folder is not None
    finally:
        numba.config.CACHE_DIR = users_setting  # type: ignore[attr-defined]


@cache
def _cache_folder(module: str) -> Path | None:
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("aspiration"))
    folder = root / f"kernels-{code_digest(module)[:16]}"
    with contextlib.suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
        return folder
    return None  # nowhere to write: compile at each start
