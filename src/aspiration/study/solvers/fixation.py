"""Fixation probabilities by the method that the point names."""

from dataclasses import asdict

from aspiration.methods import method_named
from aspiration.methods.options import Options
from aspiration.methods.results import Fixation
from aspiration.study.solvers.points import Point, problem_of


def options_of(point: Point, threads: int = 1) -> Options:
    return Options(
        times=point["times"],
        runs=point["runs"],
        precision=point["precision"],
        budget=point["budget"],
        seed=point["seed"] or 0,
        threads=threads,
    )


def check(point: Point) -> None:
    method_named(point["solver"]).check(problem_of(point), options_of(point))


def question(point: Point) -> object:
    return problem_of(point).identity, point["solver"], asdict(options_of(point))


def solve(point: Point, threads: int) -> list[Point]:
    method = method_named(point["solver"])
    return rows_of(method.solve(problem_of(point), options_of(point, threads)))


def rows_of(answer: Fixation) -> list[Point]:
    return [asdict(answer) | {"notes": " ".join(answer.notes)}]
