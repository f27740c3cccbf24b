"""Usage: figure.py LOG DRAWING_AS_JSON PNG TABLE [OTHER_TABLE ...]"""

import json
import sys
from pathlib import Path

from aspiration.plots.drawings import formats_of
from aspiration.plots.render import render_drawing
from aspiration.study.running.jobs import logged
from aspiration.study.running.receipts import write_receipt

log, recipe, png, table, *others = sys.argv[1:]
drawing = json.loads(recipe)
with logged(log):
    files = [Path(png).with_suffix(f".{suffix}") for suffix in formats_of(drawing)]
    render_drawing(drawing, table, {Path(path).stem: path for path in others}, files)
    write_receipt(png, [*files[1:], table, *others], recipe)
