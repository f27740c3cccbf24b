# Which study this is: that of the command line, or that of the module's config.
#
# Snakemake has no public way to tell how it was called. All that is read from its `workflow` object
# is read here, and pyproject.toml bounds its version.

import sys
from contextlib import contextmanager
from pathlib import Path

from aspiration.errors import AspirationError
from aspiration.plots.catalog import FIGURES
from aspiration.study.config import load_module_study, load_study


def refuse(error):
    print(f"error: {error}", file=sys.stderr)
    sys.exit(2)


@contextmanager
def refusing():
    try:
        yield
    except AspirationError as error:
        refuse(error)


def study_of_command_line():
    """Read the files and values again: Snakemake's own reading takes 010 for 8, and hides repeats."""
    settings = workflow.config_settings
    given = list(map(Path, settings.configfiles))
    declared = [Path(file) for file in workflow.configfiles if Path(file) not in given]
    values = settings.config_args or settings.config or ()
    return load_study(declared + given, values, FIGURES, FOLDERS)


def warn(warnings):
    if IS_MAIN_PROCESS:
        for warning in warnings:
            print(f"warning: {warning}", file=sys.stderr)


IS_MAIN_PROCESS = workflow.is_main_process  # a cluster's jobs read the workflow again
IS_MODULE = not workflow.modifier.is_main_snakefile()
# Where the study's own config and notebooks are looked for, before the installed ones. The working
# directory of a module belongs to the workflow that uses it.
FOLDERS = [] if IS_MODULE else [Path()]
if "STUDY_FOLDER" in globals():
    FOLDERS.append(Path(str(STUDY_FOLDER)))

with refusing():
    if IS_MODULE:
        STUDY = load_module_study(config, __name__, FIGURES, FOLDERS)
    else:
        STUDY = study_of_command_line()
