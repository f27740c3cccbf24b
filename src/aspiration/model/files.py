"""Users' Python files, from which a text such as 'rules.py:voter' names a function."""

import hashlib
import linecache
import traceback
from functools import lru_cache
from pathlib import Path
from typing import Any

from aspiration.errors import InputError
from aspiration.text import read_text


def python_file(spec: str) -> str | None:
    """The file in a text such as 'rules.py:voter'."""
    path = spec.strip().rpartition(":")[0]
    return path if path.lower().endswith(".py") else None


def defined_in(spec: str, what: str) -> tuple[str, Any]:
    """The name in FILE.py:NAME, and what the file defines under it."""
    file, _, name = spec.strip().rpartition(":")
    defined = _run(file, read_text(Path(file).expanduser()))
    if name not in defined:
        raise InputError(f"{file} defines no {what} called {name!r}")
    return name, defined[name]


@lru_cache(maxsize=16)
def _run(file: str, text: str) -> dict[str, Any]:
    """What the file defines. Its source is kept as it was read, for the digest of a function."""
    label = f"<{file} {hashlib.sha256(text.encode()).hexdigest()[:8]}>"
    linecache.cache[label] = len(text), None, text.splitlines(keepends=True), label
    defined: dict[str, Any] = {"__name__": "user_rules", "__file__": file}
    try:
        exec(compile(text, label, "exec"), defined)
    except SyntaxError as error:
        raise InputError(f"{file}, line {error.lineno}: {error.msg}") from None
    except Exception as error:
        lines = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == label]
        raise InputError(f"{file}, line {lines[-1]}: {type(error).__name__}: {error}") from None
    return defined
