"""`aspiration init`: a folder with the files that a user edits, in which the workflow runs."""

from pathlib import Path

import jupytext

from aspiration.errors import InputError
from aspiration.study.files import write_bytes
from aspiration.study.folder.template import EDITED, template_files, template_root


def create(directory: Path) -> None:
    """Write what is missing. If anything is in the way, nothing is written."""
    root = template_root()
    names = template_files(root, EDITED)
    # These come first, since Jupytext refuses a pair whose .ipynb is the newer file.
    lessons = [name for name in names if name.parts[0] == "notebooks"]
    wanted = {directory / name.with_suffix(".ipynb"): _notebook(root / name) for name in lessons}
    wanted |= {directory / name: _content(root, name) for name in names}
    try:
        obstacles = {place for path in wanted for place in _in_the_way(path, wanted[path])}
        if obstacles:
            some = ", ".join(map(str, sorted(obstacles)[:5])) + ", ..." * (len(obstacles) > 5)
            raise InputError(f"init would overwrite {some}; choose another folder")
        for path, content in wanted.items():
            if not path.exists():
                write_bytes(path, content)
    except OSError as error:
        raise InputError(f"cannot write to {directory}: {error.strerror}") from None


def _content(root: Path, name: Path) -> bytes:
    """The config points editors to its schema, which stays with the installed workflow."""
    schema = f"$schema={(root / 'workflow').as_uri()}/"
    return (root / name).read_bytes().replace(b"$schema=../workflow/", schema.encode())


def _notebook(lesson: Path) -> bytes:
    """The lesson as Jupyter stores it. Its header pairs the two, so that an edit reaches both."""
    notebook = jupytext.read(lesson)
    for index, cell in enumerate(notebook.cells):
        cell.id = f"cell-{index}"  # in place of a random one, so that init can be repeated
    return f"{jupytext.writes(notebook, 'ipynb')}\n".encode()


def _in_the_way(path: Path, content: bytes) -> list[Path]:
    if _is_taken(path):
        return [] if path.is_file() and path.read_bytes() == content else [path]
    return [parent for parent in path.parents if _is_taken(parent) and not parent.is_dir()]


def _is_taken(path: Path) -> bool:
    return path.exists() or path.is_symlink()
