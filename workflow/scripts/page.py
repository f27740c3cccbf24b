"""Usage: page.py LOG IPYNB HTML NOTEBOOK [INPUT ...], with its recipe as JSON on standard input."""

import json
import sys
from pathlib import Path

from aspiration.pages.catalog import Page
from aspiration.pages.render import render_page
from aspiration.study.running.jobs import logged
from aspiration.study.running.receipts import write_receipt

log, ipynb, html, notebook, *paths = sys.argv[1:]
inputs = [path for path in paths if path]  # an empty list of inputs arrives as one empty word
recipe = sys.stdin.read().strip()
pages = {fields["name"]: Page(**fields) for fields in json.loads(recipe)["pages"]}
results = Path(html).parents[1]
with logged(log):
    page, figures = pages[Path(html).stem], Path("figures", results.name)
    render_page(page, list(pages.values()), notebook, results.name, results, figures, ipynb, html)
    write_receipt(html, [ipynb, notebook, *inputs], recipe)
