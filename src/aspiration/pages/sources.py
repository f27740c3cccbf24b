"""The notebooks that users write: finding them, and reading what they say of themselves."""

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from aspiration.errors import InputError
from aspiration.text import read_text

_READS = re.compile(
    r"""(?:(?<![\w.])|(?<=notebook\.))(table|figure|captioned_figure)\(\s*["']([\w-]+)["']\s*\)"""
)


@dataclass(frozen=True)
class Source:
    path: Path
    title: str  # the first heading
    summary: str  # the sentence that follows it
    tables: frozenset[str]  # those that it reads by name, or whose figures it shows


def notebooks_in(folders: Iterable[Path]) -> list[Path]:
    """One file for each name: that of the first folder, and of a pair the .py.

    A name that starts with an underscore is a module for notebooks to import.
    """
    found: dict[str, Path] = {}
    for folder in folders:
        for path in (*folder.glob("[!._]*.py"), *folder.glob("[!._]*.ipynb")):
            found.setdefault(path.stem, path)
    return [found[name] for name in sorted(found)]


def lessons_in(folder: Path) -> list[Path]:
    """Deleting the .py file of a pair drops its lesson, though the .ipynb is still there."""
    return [
        path
        for path in notebooks_in([folder])
        if path.suffix == ".py" or '"formats": "ipynb,py' not in read_text(path)
    ]


def read_source(path: Path) -> Source:
    prose, code = _parts_of_ipynb(path) if path.suffix == ".ipynb" else _parts_of_script(path)
    opening = re.search(r"^# (.+)\n(?:\n((?:[^#\n].*\n)+))?", prose + "\n", re.MULTILINE)
    title, paragraph = opening.groups("") if opening else (path.stem, "")
    summary = re.split(r"(?<=[.?!]) (?=[A-Z])", " ".join(paragraph.split()))[0]
    if "{{" in summary or "{%" in summary:  # it has no words until the notebook has run
        summary = ""
    live = re.sub(r"(?m)^\s*#.*", "", code)
    return Source(path, title.strip(), summary, frozenset(name for _, name in _READS.findall(live)))


def _parts_of_script(path: Path) -> tuple[str, str]:
    """Its prose is its comments. A line of code parts paragraphs, as a heading would."""
    lines = read_text(path).splitlines()
    is_prose = [line.startswith("#") and not line.startswith("# %%") for line in lines]
    prose = (line[2:] if chosen else "#" for line, chosen in zip(lines, is_prose, strict=True))
    return "\n".join(prose), "\n".join(lines)


def _parts_of_ipynb(path: Path) -> tuple[str, str]:
    try:
        cells = json.loads(read_text(path))["cells"]
        prose, code = (
            "\n#\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == kind)
            for kind in ("markdown", "code")
        )
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{path} is not a whole notebook; save it again, or move it") from None
    return prose, code
