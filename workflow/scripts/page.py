"""Usage: page.py LOG NOTEBOOK IPYNB HTML, with the study's pages as JSON on standard input."""

import json
import sys
from pathlib import Path

from aspiration.pages.catalog import Page
from aspiration.pages.render import render_page
from aspiration.study.jobs import logged

log, notebook, ipynb, html = sys.argv[1:]
pages = {fields["name"]: Page(**fields) for fields in json.load(sys.stdin)}
results = Path(html).parents[1]
with logged(log):
    page, figures = pages[Path(html).stem], Path("figures", results.name)
    render_page(page, list(pages.values()), notebook, results.name, results, figures, ipynb, html)
