"""From a jupytext source to an executed notebook that holds no trace of when or where it ran.

A cell with `experiment="NAME"` is kept only where the page covers that experiment. A Markdown cell
with {{ values }} or {% conditions %} is filled from the variables of the code above it.
"""

import os
import re
from collections.abc import Collection, Mapping
from pathlib import Path
from pprint import pformat
from tempfile import TemporaryDirectory, gettempdir
from typing import Any

import jupytext
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from nbformat import NotebookNode, from_dict

from aspiration.errors import InputError
from aspiration.text import read_text

_PLACEHOLDER = re.compile(r"\{\{ |\{%")
_FOLDED = {"jupyter": {"source_hidden": True}}
_METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}


def execute(
    source: Path,
    experiments: Collection[str],
    parameters: Mapping[str, object],
    folders: Mapping[str, Path],
    cwd: Path | None = None,
) -> list[NotebookNode]:
    """The executed cells. A cell tagged `parameters` gets the values of those that it assigns."""
    cells = [
        cell
        for cell in _cells_of(source)
        if cell.metadata.get("experiment") in (None, *experiments)
    ]
    templates = []
    for index, cell in enumerate(cells):
        if parameters and "parameters" in cell.metadata.get("tags", ()):
            names = re.findall(r"^(\w+) =", cell.source, re.MULTILINE)
            cell.source = "\n".join(f"{name} = {pformat(parameters[name])}" for name in names)
        if cell.cell_type == "markdown" and _PLACEHOLDER.search(cell.source):
            templates.append(index)
            call = f"say_filled({cell.source!r}, globals())"
            cells[index] = _code_cell(f"from aspiration.pages.notebook import say_filled\n{call}")
    _run(source, cells, folders, cwd)
    for index in templates:
        cells[index] = markdown_cell(cells[index].outputs[-1].data["text/markdown"].strip())
    return [cell for cell in cells if cell.source.strip()]


def execute_lesson(source: Path) -> list[NotebookNode]:
    """The executed cells, exactly as a student would run them, in an empty folder."""
    cells = _cells_of(source)
    with TemporaryDirectory() as folder:
        _run(source, cells, {}, Path(folder))
    return [cell for cell in cells if cell.source.strip()]


def notebook_of(cells: list[NotebookNode], shows_code: bool = False) -> NotebookNode:
    """Number the cells in order, in place of random ids."""
    code_cells = [cell for cell in cells if cell.cell_type == "code"]
    for index, cell in enumerate(cells):
        cell.id, cell.metadata = f"cell-{index}", {}
    for count, cell in enumerate(code_cells, 1):
        cell.execution_count, cell.metadata = count, {} if shows_code else _FOLDED
        for output in cell.outputs:
            if "execution_count" in output:
                output.execution_count = count
    notebook = _node(nbformat=4, nbformat_minor=5, metadata=_METADATA)
    notebook.cells = cells
    return notebook


def markdown_cell(source: str) -> NotebookNode:
    return _node(cell_type="markdown", source=source, metadata={})


def _code_cell(source: str) -> NotebookNode:
    return _node(cell_type="code", source=source, metadata={}, outputs=[])


def _node(**fields: Any) -> NotebookNode:
    node: NotebookNode = from_dict(fields)  # type: ignore[no-untyped-call]
    return node


def _short_temporary_folder() -> str:
    """The kernel's sockets lie here, and the path of a socket holds only about 100 bytes."""
    usual = gettempdir()
    return "/tmp" if os.name == "posix" and len(os.fsencode(usual)) > 70 else usual


def _cells_of(source: Path) -> list[NotebookNode]:
    cells: list[NotebookNode] = jupytext.reads(read_text(source), fmt=source.suffix).cells
    return cells


def _run(
    source: Path, cells: list[NotebookNode], folders: Mapping[str, Path], cwd: Path | None
) -> None:
    notebook = notebook_of(cells)
    named = {f"ASPIRATION_{kind.upper()}": str(path.resolve()) for kind, path in folders.items()}
    with TemporaryDirectory(dir=_short_temporary_folder()) as scratch:
        # With no folders of kernels to search, the kernel is this very Python.
        manager = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
        if os.name == "posix":  # parallel jobs would race for TCP ports
            manager.transport, manager.ip = "ipc", str(Path(scratch) / "k")
        client = NotebookClient(notebook, km=manager, record_timing=False, startup_timeout=300)
        client.extra_arguments = ["--colors=nocolor"]  # a traceback goes to a log file
        client.coalesce_streams = True  # or timing would decide where printed text is split
        own = {"IPYTHONDIR": scratch, "MPLBACKEND": "module://matplotlib_inline.backend_inline"}
        try:
            client.execute(env=os.environ | named | own, cwd=cwd and str(cwd), cleanup_kc=True)
        except CellExecutionError as error:
            raise InputError(f"{source}: {error.ename}: {error.evalue}\n\n{error}") from None
    for cell in notebook.cells:
        for output in list(cell.get("outputs", ())):
            if output.get("name") == "stderr":  # a warning holds paths; it belongs in the log
                print(output.text, end="")
                cell.outputs.remove(output)
