"""What the kinds share that put one of the model's questions to its methods."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict
from statistics import fmean
from typing import Any

from aspiration.errors import InputError
from aspiration.methods.questions import (
    METHODS,
    OPTIONS,
    Asked,
    answers_to,
    batches_of,
    module_of,
    pose,
    taken_by,
)
from aspiration.methods.results import Result
from aspiration.model.problem import SYNCHRONOUS
from aspiration.study.kinds import grids
from aspiration.study.kinds.kind import Kind
from aspiration.study.kinds.points import (
    GAME,
    arguments_of,
    label,
    parameter_columns,
)
from aspiration.study.settings.documents import SettingError
from aspiration.study.settings.variants import Settings
from aspiration.study.tables import Row

_FEWER_NODES = 6


def setting_columns(question: str, game: Iterable[str] = GAME) -> tuple[str, ...]:
    """Those before the results. `parameters` gives way to a column for each of them."""
    return (*parameter_columns(taken_by(question), game), "graphs")


def result_columns(result: type[Result], *but: str) -> tuple[str, ...]:
    return tuple(name for name in result.columns() if name not in (*but, "graphs"))


def row_of(answer: Result) -> Row:
    """The cells that hold one value."""
    # In a point, `by_node` is a setting, which the answer's field of that name must not replace.
    row = {name: getattr(answer, name) for name in answer.columns() if name != "by_node"}
    cells = {name: value for name, value in row.items() if not isinstance(value, tuple)}
    return cells | {"notes": " ".join(row["notes"])}


def has_few_states(point: Row, most_nodes: int) -> bool:
    """A synchronous step may lead from any state to any other, so its solve is far larger."""
    return bool(point["N"] <= most_nodes - _FEWER_NODES * (point["schedule"] == SYNCHRONOUS))


class Question(Kind):
    """A point's solver is one of the question's methods."""

    asks: str  # the question
    effort: tuple[str, ...] = ()  # the keys that steer simulation, which other methods ignore

    @property
    def solvers(self) -> tuple[str, ...]:
        return METHODS[self.asks]

    def modules(self, solver: str) -> list[str]:
        return [module_of(self.asks, solver)]

    def games(self, case: Settings) -> Iterable[Row]:
        return grids.games(case)

    def points(self, case: Settings) -> Iterator[Row]:
        for point in grids.problems(case, taken_by(self.asks), self.games(case)):
            point |= self.shared(case)
            for method in case.get("methods") or [None]:
                try:
                    asked = self.asked(point | {"solver": method})
                except InputError as error:
                    raise SettingError((), f"at {label(point)}: {error}") from None
                options = self.options(case, asked.method)
                if "graphs" in case:  # the seed draws them, whatever the method
                    options["seed"] = case["seed"]
                yield point | self.described(asked, case) | {"solver": asked.method} | options

    def shared(self, case: Settings) -> Row:
        """The columns, beside the model, without which the question cannot be posed."""
        return {"graphs": case["graphs"], "seed": case["seed"]} if "graphs" in case else {}

    def described(self, asked: Asked, case: Settings) -> Row:
        """The columns that are known only once the question is posed."""
        columns: Row = {"problem": asked.identity, "reference": False}
        columns["reading_notes"] = " ".join(asked.notes)
        if "mutants" in taken_by(self.asks):
            columns["mutants"] = asked.problem.mutants
        if not asked.problem.is_identified:
            columns["is_uncached"] = True
        if asked.draws:
            degrees = {graph.degree for graph in asked.draws}
            columns["k"] = degrees.pop() if len(degrees) == 1 else None
            columns["mean_degree"] = fmean(graph.mean_degree for graph in asked.draws)
        return columns

    def options(self, case: Settings, method: str) -> Row:
        """The columns of a point that are no part of its problem."""
        return {key: case.get(key) if method == "simulate" else None for key in self.effort}

    def asked(self, point: Row, threads: int = 1) -> Asked:
        options = {name: point[name] for name in (*OPTIONS, "graphs") if point.get(name, "") != ""}
        how = {"method": point["solver"], "threads": threads}
        return pose(self.asks, self.arguments(point) | options | how)

    def arguments(self, point: Row) -> dict[str, Any]:
        return arguments_of(point)

    def check(self, point: Row) -> None:
        self.asked(point).check()

    def question(self, point: Row) -> object:
        asked = self.asked(point)
        if asked.identity != point["problem"]:
            raise InputError("a file that the config names changed during the build; build again")
        return asked.identity, asked.method, asdict(asked.options)

    def solve(self, point: Row, threads: int) -> list[Row]:
        return self.answer_rows(point, answers_to([self.asked(point, threads)])[0])

    def batches(self, points: list[Row], threads: int) -> Iterator[list[Row]]:
        for batch in batches_of([self.asked(point, threads) for point in points]):
            yield [points[index] for index in batch]

    def solve_batch(self, points: list[Row], threads: int) -> list[list[Row]]:
        answers = answers_to([self.asked(point, threads) for point in points])
        return list(map(self.answer_rows, points, answers))

    def answer_rows(self, point: Row, answer: Any) -> list[Row]:
        return [row_of(answer)]

    def references(self, points: list[Row]) -> list[Row]:
        """An exact answer for each simulated point that lacks one, where that is cheap.

        The error of an ensemble's mean would hide a fault, so its first graph stands in for it.
        """

        def question(point: Row) -> tuple[object, ...]:
            return point["problem"], point.get("times"), point.get("cost")

        answered = {question(point) for point in points if point["solver"] == self.exact_solver}
        simulated = {question(point): point for point in points if point["solver"] == "simulate"}
        exact = dict.fromkeys(self.effort) | {"solver": self.exact_solver}
        references = []
        for key, point in simulated.items():
            if not point.get("graphs"):
                if key not in answered and self.is_cheap(point):
                    references += self.reference(point | exact)
            elif key in answered or self.is_cheap(point):
                first = self._on_first_graph(point)
                if found := self.reference(first | exact):
                    references += [first | {"reference": True}, *found]
        return references

    def _on_first_graph(self, point: Row) -> Row:
        problem = self.asked(point).problem
        graph = dict.fromkeys(("graph", "graph_source"), problem.graph.name)
        sizes = {"k": problem.graph.degree, "mean_degree": problem.graph.mean_degree}
        return point | graph | sizes | {"graphs": None, "problem": problem.identity}

    def is_cheap(self, point: Row) -> bool:
        """Whether the exact solver would take no more than about a second."""
        return False

    def reference(self, point: Row) -> list[Row]:
        """The point as one that only validation reads, if its solver takes it."""
        other = point | {"reference": True}
        try:
            self.check(other)
        except InputError:
            return []
        return [other]
