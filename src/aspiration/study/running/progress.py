"""A long job's signs of life, on the terminal and in its log."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

FIRST_REPORT = 10.0  # seconds; later ones come after a further fifth of the time so far
_LONGEST_SILENCE = 300.0


@dataclass
class Progress:
    job: str
    total: int
    started: float
    done: int = 0
    done_after: float = 0.0  # seconds

    def advance(self, points: int) -> None:
        self.done_after = time.monotonic() - self.started
        self.done += points

    def report(self, elapsed: float) -> str:
        said = f"{self.job}: {self.done:,} of {self.total:,} points after {_duration(elapsed)}"
        left = self.done_after * self.total / self.done - elapsed if self.done else 0
        return f"{said}, about {_duration(left)} left" if left > 0 else said


@contextmanager
def reporting(job: str, total: int) -> Iterator[Progress]:
    """A thread reports, so that a job speaks even in the middle of a long point."""
    progress, finished = Progress(job, total, time.monotonic()), threading.Event()

    def report() -> None:
        elapsed = 0.0
        while not finished.wait(min(max(FIRST_REPORT, elapsed / 5), _LONGEST_SILENCE)):
            elapsed = time.monotonic() - progress.started
            for stream in (sys.stdout, sys.stderr):  # the log and the terminal
                print(progress.report(elapsed), file=stream, flush=True)

    reporter = threading.Thread(target=report, daemon=True)
    reporter.start()
    try:
        yield progress
    finally:
        finished.set()
        reporter.join()


def _duration(seconds: float) -> str:
    if seconds < 120:
        return f"{max(seconds, 1):.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 7200 else f"{seconds / 3600:.1f} h"
