"""What a benchmark reports, and how it is timed."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

Result = TypeVar("Result")


@dataclass(frozen=True)
class Measure:
    name: str
    value: float | None  # None: it could not be measured here
    unit: str = "x"
    at_least: float | None = None
    at_most: float | None = None

    @property
    def target(self) -> str:
        if self.at_least is not None:
            return f">= {self.at_least:,g}"
        return "" if self.at_most is None else f"<= {self.at_most:,g}"

    @property
    def verdict(self) -> str:
        if self.value is None:
            return "skipped"
        if not self.target:
            return ""
        is_met = self.value >= self.at_least if self.at_least else self.value <= self.at_most
        return "met" if is_met else "MISSED"

    def __str__(self) -> str:
        value = "" if self.value is None else f"{float(f'{self.value:.3g}'):,.10g}"
        return (
            f"  {self.name:<56}{value:>12} {self.unit:<7}{self.target:<11}{self.verdict}".rstrip()
        )


def timed(work: Callable[[], Result], repeats: int = 3) -> tuple[float, Result]:
    """The shortest wall time, which other processes disturb least, and the result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result
