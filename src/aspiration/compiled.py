"""Compile kernels with numba, into a cache that cannot go stale and that mends itself."""

import contextlib
import hashlib
import os
import pickle
import sys
import uuid
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import serialize, sigutils
from numba.core.caching import NullCache
from numba.core.ccallback import CFunc
from numba.core.compiler import CompileResult
from platformdirs import user_cache_path

from aspiration.digests import code_digest
from aspiration.numba_extensions import as_part

Function = TypeVar("Function", bound=Callable[..., object])

# Of the fast-math flags only fused multiply-add, which loses no accuracy.
_ARITHMETIC: dict[str, Any] = {"error_model": "numpy", "fastmath": {"contract"}}


def kernel(function: Function) -> Function:
    """An entry point: cached on disk, and free of the GIL so that threads can share the work."""
    compiled = numba.njit(nogil=True, no_cfunc_wrapper=True, **_ARITHMETIC)(function)  # type: ignore[call-overload]
    compiled._cache = _DiskCache(function)
    return cast(Function, compiled)


def callback(function: Callable[..., object], signature: object, is_cached: bool = True) -> Any:
    """A function that kernels take as an argument, and call through a pointer."""
    options = _ARITHMETIC | {"forceinline": True}  # into its own wrapper, which saves a call
    compiled: Any = CFunc(function, sigutils.normalize_signature(signature), {}, options)
    if is_cached:
        compiled._cache = _DiskCache(function)
    compiled.compile()
    return compiled


def inlined(function: Function) -> Function:
    """A part of a kernel, which allocates nothing. From Python, call only its `py_func`."""
    return cast(Function, as_part(function, forceinline=True, **_ARITHMETIC))


def called(function: Function) -> Function:
    """The same for a large part that has several callers, and is quicker to compile just once."""
    return cast(Function, as_part(function, **_ARITHMETIC))


def generated(source: str, scope: dict[str, Any], name: str) -> Any:
    """The function of this name in the source. The name must tell apart the scopes that it gets."""
    exec(compile(source, f"<{_digest(source.encode()).hex()}>", "exec"), scope)
    return scope[name]


class _DiskCache(NullCache):
    """One file for each compiled form of a function, which opens with a checksum of the rest.

    numba's own cache would miss an edit to a module that the function imports, fails on a damaged
    file, and has an index that two processes can spoil.
    """

    def __init__(self, function: Any) -> None:
        root = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("aspiration"))
        self._folder = root / f"kernels-{_code_digest(function.__module__)[:16]}"
        self._function = function
        self._source = _source_digest(function.__code__.co_filename)

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        with contextlib.suppress(Exception):  # whatever is wrong with the file, compiling mends it
            content = self._path(signature, context.codegen()).read_bytes()
            checksum, payload = content[:32], content[32:]
            if checksum == _digest(payload):
                stored_for, parts = pickle.loads(payload)
                if stored_for == signature:
                    return CompileResult._rebuild(context, *parts)
        _say_that_we_compile()
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        if result.library.has_dynamic_globals:  # it holds addresses in this process
            return
        path = self._path(signature, result.codegen)
        temporary = path.with_suffix(f".{uuid.uuid4().hex}.tmp")
        with contextlib.suppress(Exception):  # the next process compiles again
            payload = serialize.dumps((signature, result._reduce()))
            self._folder.mkdir(parents=True, exist_ok=True)
            temporary.write_bytes(_digest(payload) + payload)
            temporary.replace(path)
        with contextlib.suppress(OSError):
            temporary.unlink()

    def _path(self, signature: Any, codegen: Any) -> Path:
        code, cells = self._function.__code__, self._function.__closure__ or ()
        machine = sys.implementation.cache_tag, numba.__version__, codegen.magic_tuple()
        key = repr((self._source, code.co_firstlineno, str(signature), machine)).encode()
        enclosed = serialize.dumps([cell.cell_contents for cell in cells])
        return self._folder / f"{code.co_name.strip('<>')}-{_digest(key + enclosed).hex()[:32]}.nbc"


_code_digest = cache(code_digest)


@cache
def _source_digest(file: str) -> object:
    """A generated function has no file, and the digest of its source in place of the name."""
    try:
        return _digest(Path(file).read_bytes())
    except OSError:
        return file


def _digest(content: bytes) -> bytes:
    return hashlib.sha256(content).digest()


@cache  # so it is said once
def _say_that_we_compile() -> None:
    if sys.stderr is not None:
        print("Compiling, which takes some seconds the first time.", file=sys.stderr, flush=True)
