"""The commands that look after a study folder. The study layer is slow to import, so they wait."""

import argparse
import shlex
from collections import Counter
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any


def add_commands(commands: Any) -> None:
    init = commands.add_parser("init", help="make a study folder in which snakemake runs")
    init.set_defaults(run=_init)
    init.add_argument("directory", type=Path, metavar="DIR")

    check = commands.add_parser("check", help="validate the study's config, or a variant of it")
    check.set_defaults(run=_check)
    check.add_argument("files", nargs="*", type=Path, metavar="FILE")

    prune = commands.add_parser(
        "prune",
        help="free space in a study folder's cache of results",
        description="Remove the cached answers that other code made and no built study holds.",
    )
    prune.set_defaults(run=_prune)
    prune.add_argument(
        "--unused", action="store_true", help="remove every answer that no built study holds"
    )
    prune.add_argument("--dry-run", action="store_true", help="count, and remove nothing")


def _init(given: argparse.Namespace) -> str:
    from aspiration.study.folder.scaffold import create
    from aspiration.study.folder.template import template_root

    create(given.directory)
    lab = "" if find_spec("jupyterlab") else "\n  pip install jupyterlab"
    return f"""\
Made a study folder in {given.directory}. Build its small starter study first:
  cd {shlex.quote(str(given.directory))}
  snakemake --cores all --configfile config/variants/starter.yaml
Then open results/starter/notebooks/index.html, and make starter.yaml your own.
Its keys are explained in {template_root() / "config" / "README.md"}

To open the lessons in JupyterLab:{lab}
  jupyter lab notebooks/lessons

To build the whole paper, which takes some minutes:
  snakemake --cores all"""


def _check(given: argparse.Namespace) -> str:
    return describe(given.files)


def describe(paths: Sequence[Path]) -> str:
    """Check each file as a variant of its own, or with no file the base config, and summarise."""
    from aspiration.plots.catalog import FIGURES
    from aspiration.plots.drawings import plan_drawings, unused_labels
    from aspiration.study.config import BASE_CONFIG, load_study

    lines = []
    for files in [[path] for path in paths] or [[]]:
        study = load_study(files, figures=FIGURES)
        plan_drawings(study)  # it refuses what cannot be drawn
        lines.append(f"{files[0] if files else BASE_CONFIG}: valid, and writes to {study.results}")
        for name, experiment in study.experiments.items():
            counts = Counter(p["solver"] for p in experiment.points if not p.get("reference"))
            lines.append(f"  {name}: " + ", ".join(f"{n:,} {what}" for what, n in counts.items()))
        lines += (f"warning: {warning}" for warning in unused_labels(study))
    return "\n".join(lines)


def _prune(given: argparse.Namespace) -> str:
    from aspiration.study.running.pruning import prune

    return prune(given.unused, given.dry_run)
