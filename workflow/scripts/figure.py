"""Usage: figure.py LOG DRAWING_AS_JSON PDF PNG TABLE [OTHER_TABLE ...]"""

import json
import sys
from pathlib import Path

from aspiration.plots.render import render_figure
from aspiration.study.jobs import logged

log, settings, pdf, png, table, *others = sys.argv[1:]
drawing = json.loads(settings)
with logged(log):
    by_name = {Path(path).stem: path for path in others if path}
    render_figure(drawing["figure"], table, by_name, drawing["title"], drawing["x"], pdf, png)
