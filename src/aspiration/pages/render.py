"""Build one page, as an executed notebook and as HTML."""

import json
import re
from collections.abc import Sequence
from importlib.resources import files
from itertools import product
from pathlib import Path
from urllib.parse import quote

import jinja2
from nbformat import NotebookNode

from aspiration.pages.catalog import INDEX, SWEEP, Page
from aspiration.pages.execution import execute, execute_lesson, markdown_cell, notebook_of
from aspiration.pages.markup import body_html, code_html, code_style, sections_of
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
    source, folders = Path(source), {"results": Path(results), "figures": Path(figures)}
    if page.is_lesson:
        cells = execute_lesson(source)
        _link_lessons(cells, pages)
    elif page.is_own:  # it runs in its own folder, as it does in Jupyter
        cells = execute(source, page.experiments, {}, folders, source.parent)
    else:
        cells = execute(source, page.experiments, _parameters(page, pages, study), folders)
    body = _link_variants(body_html(cells, shows_code=page.is_lesson), Path(html).parent)
    template = files(__package__).joinpath("page.html").read_text(encoding="utf-8")
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    document = environment.from_string(template).render(
        page=page,
        pages=pages,
        study=study,
        heading=pages[0].heading,
        body=body,
        sections=sections_of(body),
        code=code_html("\n\n".join(cell.source for cell in cells if cell.cell_type == "code")),
        code_style=code_style(),
    )
    links = " · ".join(f"[{text(one.title)}]({quote(one.name)}.ipynb)" for one in pages)
    notebook = notebook_of([*cells, markdown_cell(f"---\n\n{links}")], shows_code=page.is_lesson)
    write_bytes(ipynb, (json.dumps(notebook, indent=1, ensure_ascii=False) + "\n").encode())
    write_bytes(html, document.encode())


def _parameters(page: Page, pages: Sequence[Page], study: str) -> dict[str, object]:
    def entries(is_lesson: bool) -> list[tuple[str, str, str]]:
        chosen = (one for one in pages if one.name != INDEX and one.is_lesson == is_lesson)
        return [(one.name, one.title, one.summary) for one in chosen]

    return {
        "STUDY": study,
        "HEADING": page.heading,
        "FINDINGS": list(page.experiments),
        "EXPERIMENTS": [(p.experiments[0], p.name, p.title) for p in pages if p.source == SWEEP],
        "TITLE": page.title,
        "CAPTION": page.summary,
        "EXPERIMENT": next(iter(page.experiments), None),
        "PAGES": entries(is_lesson=False),
        "LESSONS": entries(is_lesson=True),
    }


def _link_lessons(cells: Sequence[NotebookNode], pages: Sequence[Page]) -> None:
    """A lesson links to another's source, which in the report is that lesson's page."""
    for cell, lesson in product(cells, pages):
        if cell.cell_type == "markdown" and lesson.is_lesson:
            source = f"]({Path(lesson.source).name}{lesson.suffix})"
            cell.source = cell.source.replace(source, f"]({quote(lesson.name)}.ipynb)")


def _link_variants(body: str, folder: Path) -> str:
    """A published notebook links to a variant's as STUDY/PAGE.ipynb.

    The HTML links to that page in the snapshot, or keeps only the words if there is none.
    """

    def relinked(link: re.Match[str]) -> str:
        target = f"../../published/{link['study']}/notebooks/{link['page']}.html"
        is_published = (folder / target).resolve().is_file()
        return f'<a href="{target}">{link["words"]}</a>' if is_published else link["words"]

    pattern = r'<a href="(?P<study>published-models)/(?P<page>\w+)\.ipynb">(?P<words>.*?)</a>'
    return re.sub(pattern, relinked, body, flags=re.DOTALL)
