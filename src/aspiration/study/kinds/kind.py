"""What a kind of experiment says about itself: its keys, its points, its answers, its columns."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from typing import Any

from aspiration.study.settings.axes import Section
from aspiration.study.tables import Row


class Kind(ABC):
    name: str
    section: type[Section]  # its keys in the config
    columns: tuple[str, ...] = ()  # table format 1 may gain columns, and never loses one
    exact_solver: str | None = None  # the one against which `simulate` is validated
    packages: tuple[str, ...] = ("igraph", "networkx", "numba", "numpy", "scipy")

    @abstractmethod
    def points(self, case: dict[str, Any]) -> Iterator[Row]:
        """The product of the case's axes. A point may name its `solver`."""

    @abstractmethod
    def question(self, point: Row) -> object:
        """All that the answer depends on, and nothing else, as values that JSON can hold."""

    @abstractmethod
    def solve(self, point: Row, threads: int) -> list[Row]:
        """The answer, which is cached under the question."""

    def check(self, point: Row) -> None:  # noqa: B027
        """Refuse, quickly, a point that has no answer."""

    def references(self, points: list[Row]) -> list[Row]:
        """Further points, which only validation reads."""
        return []

    def batches(self, points: list[Row], threads: int) -> Iterator[list[Row]]:
        """The groups of these points that are quicker to answer at once, by `solve_batch`."""
        return iter(())

    def solve_batch(self, points: list[Row], threads: int) -> list[list[Row]]:
        return [self.solve(point, threads) for point in points]

    def rows(self, point: Row, answer: list[Row]) -> list[Row]:
        """The answer's rows, with what the cache does not hold, such as how the graph was read."""
        notes = point.get("reading_notes") or ""
        return [
            point | row | {"notes": f"{notes} {row.get('notes', '')}".strip()} for row in answer
        ]

    def columns_for(self, example: Row) -> tuple[str, ...]:
        """Those of an experiment, given its settings or one of its rows."""
        return self.columns

    def columns_with(self, example: Row, own: Iterable[str]) -> tuple[str, ...]:
        """The same, with the columns of a user's own parameters in place of `parameters`."""
        columns = list(self.columns_for(example))
        if "parameters" in columns:
            place = columns.index("parameters")
            columns[place : place + 1] = own
        return tuple(columns)

    @property
    def solvers(self) -> tuple[str, ...]:
        """An experiment has one job for each solver that its points name."""
        return (self.name,)

    def modules(self, solver: str) -> list[str]:
        """Those that the solver loads by name, which a code digest cannot find by itself."""
        return []
