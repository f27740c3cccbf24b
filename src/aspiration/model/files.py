"""Users' Python files, from which a text such as 'rules.py:voter' names a function.

A file may import the modules that lie beside it. They are run for that file alone and stay out of
sys.modules, so two folders may each have a helpers.py, and an edit to one is never missed.
"""

import builtins
import importlib.util
import linecache
import sys
import traceback
from collections.abc import Sequence
from pathlib import Path
from types import ModuleType
from typing import Any

from aspiration.errors import InputError
from aspiration.text import read_text

_NEVER_BESIDE = {*sys.stdlib_module_names, "aspiration", "numba", "numpy", "scipy"}

_runs: dict[Path, "_Run"] = {}
_first_texts: dict[Path, str] = {}


def python_file(spec: str) -> str | None:
    """The file in a text such as 'rules.py:voter'."""
    path = spec.strip().rpartition(":")[0]
    return path if path.lower().endswith(".py") else None


def defined_in(spec: str, what: str) -> tuple[str, Any]:
    """The name in FILE.py:NAME, and what the file defines under it."""
    file, _, name = spec.strip().rpartition(":")
    defined = vars(_run_of(Path(file).expanduser()).main)
    if name not in defined:
        raise InputError(f"{file} defines no {what} called {name!r}")
    return name, defined[name]


def files_of(file: Path) -> dict[str, Path]:
    """A Python file and the modules beside it that it imports, by their paths from its folder."""
    run = _run_of(file)
    return {path.relative_to(run.folder).as_posix(): path for path in sorted(run.texts)}


def _run_of(file: Path) -> "_Run":
    path = file.absolute()
    if path not in _runs or not _runs[path].is_current():
        _runs[path] = _Run(file)
    return _runs[path]


class _Run:
    """One run of a user's file, and the text of each file that went into it."""

    def __init__(self, file: Path) -> None:
        self.folder = file.absolute().parent
        self.texts: dict[Path, str] = {}
        self._modules: dict[str, ModuleType] = {}
        text, self.main = read_text(file), ModuleType("user_rules")
        try:
            self._execute(self.main, file.absolute(), text)
        except InputError:
            raise
        except Exception as error:
            path, line, cause = self._blame(error)
            where = file.parent / path.relative_to(self.folder)
            raise InputError(f"{where}, line {line}: {cause}") from None

    def is_current(self) -> bool:
        return all(path.is_file() and read_text(path) == text for path, text in self.texts.items())

    def _blame(self, error: Exception) -> tuple[Path, int | None, str]:
        if isinstance(error, SyntaxError) and Path(error.filename or "") in self.texts:
            return Path(error.filename or ""), error.lineno, error.msg
        frames = traceback.extract_tb(error.__traceback__)
        last = [frame for frame in frames if Path(frame.filename) in self.texts][-1]
        return Path(last.filename), last.lineno, f"{type(error).__name__}: {error}"

    def _execute(self, module: ModuleType, path: Path, text: str) -> None:
        self.texts[path], status = text, path.stat()
        lines = [f"{line}\n" for line in text.split("\n")]  # as we decode them, which Python cannot
        linecache.cache[str(path)] = status.st_size, status.st_mtime, lines, str(path)
        own_builtins = vars(builtins) | {"__import__": self._import}
        vars(module).update(__file__=str(path), __builtins__=own_builtins)
        exec(compile(text, str(path), "exec"), vars(module))

    def _import(
        self,
        name: str,
        scope: Any = None,
        local: Any = None,
        members: Sequence[str] | None = (),
        level: int = 0,
    ) -> ModuleType:
        """Python's `__import__`, which here looks beside the file first."""
        whole = importlib.util.resolve_name("." * level + name, (scope or {}).get("__package__"))
        top = whole.partition(".")[0]
        if top in _NEVER_BESIDE or not self._is_beside(top):
            return builtins.__import__(name, scope, local, members or (), level)
        module = self._module(whole)
        for member in members or ():
            if not hasattr(module, member) and self._is_beside(f"{whole}.{member}"):
                self._module(f"{whole}.{member}")
        return module if members else self._modules[top]

    def _file_of(self, name: str) -> Path | None:
        stem = self.folder.joinpath(*name.split("."))
        candidates = stem / "__init__.py", stem.with_suffix(".py")
        return next((path for path in candidates if path.is_file()), None)

    def _is_beside(self, name: str) -> bool:
        if self._file_of(name):
            return True
        if not self.folder.joinpath(*name.split(".")).is_dir():
            return False
        # As in Python, a folder without __init__.py yields to an installed package of its name.
        installed = None if "." in name else importlib.util.find_spec(name)
        return installed is None or installed.origin is None

    def _module(self, name: str) -> ModuleType:
        package, _, last = name.rpartition(".")
        parent = self._module(package) if package else None
        if name not in self._modules:
            if not self._is_beside(name):
                raise ModuleNotFoundError(f"No module named {name!r}")
            self._load(name, package)
            if parent is not None:
                setattr(parent, last, self._modules[name])
        return self._modules[name]

    def _load(self, name: str, package: str) -> None:
        module = self._modules[name] = ModuleType(name)
        if (path := self._file_of(name)) is None:
            return
        text = read_text(path)
        if not package and _is_imported(name, path) and _first_texts.setdefault(path, text) == text:
            # The user's program has this module too, and may have set a constant in it.
            self._modules[name], self.texts[path] = sys.modules[name], text
            return
        module.__package__ = name if path.name == "__init__.py" else package
        self._execute(module, path, text)


def _is_imported(name: str, path: Path) -> bool:
    file = getattr(sys.modules.get(name), "__file__", None)
    return path.name != "__init__.py" and bool(file) and Path(str(file)).resolve() == path.resolve()
