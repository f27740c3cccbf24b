"""What the kinds share that put one of the model's questions to its methods."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict, fields
from typing import Any

from aspiration.errors import InputError
from aspiration.methods.options import Options
from aspiration.methods.questions import METHODS, default_method, method_for, module_of
from aspiration.methods.results import Result
from aspiration.model.problem import Problem
from aspiration.study.kinds import grids
from aspiration.study.kinds.kind import Kind
from aspiration.study.kinds.points import GAME, label, problem_of, taken_by
from aspiration.study.settings.documents import SettingError
from aspiration.study.settings.variants import Settings
from aspiration.study.tables import Row

_OPTIONS = [field.name for field in fields(Options)]
_LEAST_BATCH = 256  # games; a kill loses one batch


def result_columns(result: type[Result], *but: str) -> tuple[str, ...]:
    return tuple(field.name for field in fields(result) if field.name not in (*but, "network"))


def row_of(answer: Result) -> Row:
    row = {name: getattr(answer, name) for name in result_columns(type(answer), "by_node")}
    return row | {"notes": " ".join(row["notes"])}


class Question(Kind):
    """A point's solver is one of the question's methods."""

    asked: str  # the question
    effort: tuple[str, ...] = ()  # the keys that steer simulation, which other methods ignore

    @property
    def solvers(self) -> tuple[str, ...]:
        return METHODS[self.asked]

    def modules(self, solver: str) -> list[str]:
        return [module_of(self.asked, solver)]

    def games(self, case: Settings) -> Iterable[Row]:
        return grids.games(case)

    def points(self, case: Settings) -> Iterator[Row]:
        for point in grids.problems(case, taken_by(self.asked), self.games(case)):
            try:
                point = self.with_defaults(point, case)
                problem = problem_of(point)
                methods = case.get("methods") or [default_method(self.asked, problem)]
            except InputError as error:
                raise SettingError((), f"at {label(point)}: {error}") from None
            point |= {"problem": problem.identity, "reference": False}
            point |= {"mutants": problem.mutants} if problem.start else {}
            for method in methods:
                yield point | {"solver": method} | self.options(case, method)

    def with_defaults(self, point: Row, case: Settings) -> Row:
        return point

    def options(self, case: Settings, method: str) -> Row:
        """The columns of a point that are no part of its problem."""
        return {key: case.get(key) if method == "simulate" else None for key in self.effort}

    def options_of(self, point: Row, threads: int = 1) -> Options:
        given = {name: point[name] for name in _OPTIONS if point.get(name) not in (None, "")}
        return Options(**given, threads=threads)

    def method_of(self, point: Row, problem: Problem) -> Any:
        return method_for(self.asked, point["solver"], problem, self.options_of(point))

    def check(self, point: Row) -> None:
        problem = problem_of(point)
        self.method_of(point, problem).check(problem, self.options_of(point))

    def question(self, point: Row) -> object:
        if (identity := problem_of(point).identity) != point["problem"]:
            raise InputError("a file that the config names changed during the build; build again")
        return identity, point["solver"], asdict(self.options_of(point))

    def solve(self, point: Row, threads: int) -> list[Row]:
        problem = problem_of(point)
        answer = self.method_of(point, problem).solve(problem, self.options_of(point, threads))
        return self.answer_rows(point, answer)

    def answer_rows(self, point: Row, answer: Any) -> list[Row]:
        return [row_of(answer)]

    def references(self, points: list[Row]) -> list[Row]:
        """An exact answer for each simulated point that lacks one, where that is cheap."""

        def question(point: Row) -> tuple[object, ...]:
            return point["problem"], point.get("times"), point.get("cost")

        answered = {question(point) for point in points if point["solver"] == self.exact_solver}
        simulated = {question(point): point for point in points if point["solver"] == "simulate"}
        exact = dict.fromkeys(self.effort) | {"solver": self.exact_solver}
        return [
            reference
            for key, point in simulated.items()
            if key not in answered and self.is_cheap(point)
            for reference in self.reference(point | exact)
        ]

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


class LongRun(Question):
    """A question whose simulator takes many games at once, one to a vector lane."""

    def batches(self, points: list[Row], threads: int) -> Iterator[list[Row]]:
        settings: dict[object, list[Row]] = {}
        for point in points:
            if point["solver"] == "simulate":
                gameless = {key: value for key, value in point.items() if key not in GAME}
                setting = problem_of(gameless).identity, self.options_of(point)
                settings.setdefault(setting, []).append(point)
        size = max(_LEAST_BATCH, 64 * threads)
        for group in settings.values():
            yield from (group[first : first + size] for first in range(0, len(group), size))

    def solve_batch(self, points: list[Row], threads: int) -> list[list[Row]]:
        problems = list(map(problem_of, points))
        method = self.method_of(points[0], problems[0])
        answers = method.solve_many(problems, self.options_of(points[0], threads))
        return list(map(self.answer_rows, points, answers))
