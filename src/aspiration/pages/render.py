"""Build one page, as an executed notebook and as HTML."""

import json
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path
from urllib.parse import quote

import jinja2

from aspiration.pages.catalog import INDEX, Page
from aspiration.pages.execution import execute, markdown_cell, notebook_of
from aspiration.pages.markup import body_html, sections_of
from aspiration.pages.prose import text
from aspiration.study.files import write_bytes


def render_page(
    page: Page,
    pages: Sequence[Page],
    source: Path | str,
    study: str,
    results: Path | str,
    figures: Path | str,
    ipynb: Path | str,
    html: Path | str,
) -> None:
    """The outputs are meant for `results`/notebooks/, from where the HTML links its tables."""
    parameters = {
        "STUDY": study,
        "TITLE": page.title,
        "CAPTION": page.summary,
        "EXPERIMENT": next(iter(page.experiments), None),
        "PAGES": [(one.name, one.title, one.summary) for one in pages if one.name != INDEX],
    }
    folders = {"results": Path(results), "figures": Path(figures)}
    cells = execute(Path(source), page.experiments, parameters, folders)
    body = body_html(cells)
    template = files(__package__).joinpath("page.html").read_text(encoding="utf-8")
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    document = environment.from_string(template).render(
        page=page,
        pages=pages,
        study=study,
        body=body,
        sections=sections_of(body),
        code="\n\n".join(cell.source for cell in cells if cell.cell_type == "code"),
    )
    links = " · ".join(f"[{text(one.title)}]({quote(one.name)}.ipynb)" for one in pages)
    notebook = notebook_of([*cells, markdown_cell(f"---\n\n{links}")])
    write_bytes(ipynb, (json.dumps(notebook, indent=1, ensure_ascii=False) + "\n").encode())
    write_bytes(html, document.encode())
