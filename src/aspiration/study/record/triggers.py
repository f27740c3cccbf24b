"""Making Snakemake, which acts on dates, do what the receipts say.

Each job has a small file, its trigger, among its inputs. When the job's output is stale, the
trigger is written anew, and the output is made older than it. No flag or date can then keep it.
"""

import os
import secrets
import time
from collections.abc import Iterable
from pathlib import Path

from aspiration.errors import InputError

TRIGGERS = Path(".snakemake/triggers")
_COARSEST_DATE = 2  # seconds, on the file systems of memory sticks


def fire(trigger: Path, output: Path) -> None:
    """Make Snakemake build the output again."""
    trigger.parent.mkdir(parents=True, exist_ok=True)
    trigger.write_text(secrets.token_hex())  # Snakemake forgives a new date on the same bytes
    fired = trigger.stat().st_mtime
    if output.exists() and output.stat().st_mtime >= fired:
        _redate(output, fired - _COARSEST_DATE)


def settle_dates(files: Iterable[Path | str]) -> None:
    """Bring these files back to the present if they are dated ahead, as after unzipping.

    Snakemake fails a job whose input is dated after its output. The files keep their order.
    """
    now = time.time()
    dates = {path: path.stat().st_mtime for path in map(Path, files) if path.exists()}
    for path in sorted(dates, key=dates.__getitem__):
        if dates[path] > now:
            _redate(path, None)


def _redate(path: Path, date: float | None) -> None:
    """With no date, the file system gives its own present, which may differ from this machine's."""
    try:
        os.utime(path, None if date is None else (date, date))
    except OSError as error:
        raise InputError(
            f"{path} is dated in the future, and its date cannot be changed ({error.strerror}); "
            "delete it, and build again"
        ) from None
