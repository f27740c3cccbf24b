"""A study as the workflow sees it: checked experiments, their points and where their files go."""

import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from aspiration.study import grids
from aspiration.study.axes import MOST_POINTS, suggestion
from aspiration.study.columns import COLUMNS
from aspiration.study.documents import Key, SettingError
from aspiration.study.files import value_digest
from aspiration.study.solvers.points import problem_of
from aspiration.study.tables import Row
from aspiration.study.variants import Settings

RESERVED_NAMES = ("index", "pair_deviation", "validation")


@dataclass(frozen=True)
class Experiment:
    name: str
    settings: Settings
    points: list[Row]  # the exact twins that only validation reads come last
    shards: int

    @property
    def kind(self) -> str:
        return str(self.settings["kind"])

    @cached_property
    def solvers(self) -> list[str]:
        return sorted({point["solver"] for point in self.points})


@dataclass(frozen=True)
class Study:
    name: str
    owner: list[str]  # the variant files, and --config if it was used; empty for the base config
    record: Settings  # the resolved config, which names the copies of the network files
    networks: dict[str, Path]  # the original of each copy
    experiments: dict[str, Experiment]

    @property
    def results(self) -> Path:
        return Path("results", self.name)

    @property
    def figures(self) -> Path:
        return Path("figures", self.name)

    @cached_property
    def digest(self) -> str:
        return value_digest(self.record)

    def overlaps(self, solver: str, *others: str) -> bool:
        """Whether some problem is answered by this solver and also by one of the others."""
        points = [point for experiment in self.experiments.values() for point in experiment.points]
        own = {point["problem"] for point in points if point["solver"] == solver}
        return any(point["problem"] in own for point in points if point["solver"] in others)


def check_name(name: str, key: Key) -> None:
    if not re.fullmatch(r"\w[\w-]*", name) or len(name.encode()) > 100:
        cause = "names files, so it must be at most 100 letters, digits, _ and -"
        raise SettingError(key, f"{name!r} {cause}")


def plan_experiments(config: Settings) -> dict[str, Experiment]:
    cases = {name: grids.cases_of(each, config) for name, each in config["experiments"].items()}
    if not cases:
        raise SettingError(("experiments",), "there is none; add one, or keep one of the base's")
    _check_names(config["experiments"])
    sizes = {name: sum(map(grids.size_of, cases[name])) for name in cases}
    if (total := sum(sizes.values())) > MOST_POINTS:
        largest = max(sizes, key=sizes.__getitem__)
        raise SettingError(
            ("experiments", largest),
            f"has {sizes[largest]:,} of the study's {total:,} points, and the limit is "
            f"{MOST_POINTS:,}; shorten an axis, or split the study",
        )
    return {
        name: Experiment(
            name, settings, _points(name, settings, cases[name]), cases[name][0].get("shards", 1)
        )
        for name, settings in config["experiments"].items()
    }


def _check_names(experiments: Settings) -> None:
    taken = set(RESERVED_NAMES)
    for name, settings in experiments.items():
        key = ("experiments", name)
        check_name(name, key)
        if name.casefold() in taken:
            raise SettingError(key, "another table or page has this name; choose a different one")
        taken.add(name.casefold())
        columns = COLUMNS.get(settings["kind"], ())
        if (x := settings.get("x")) is not None and x not in columns:
            raise SettingError(
                (*key, "x"), f"the table has no column {x}; {suggestion(x, columns)}"
            )


def _points(name: str, settings: Settings, cases: list[Settings]) -> list[Row]:
    points: list[Row] = []
    for index, case in enumerate(cases):
        try:
            points += grids.points_of(case)
        except SettingError as error:
            is_shared = "cases" not in settings or (
                error.key and error.key[0] not in settings["cases"][index]
            )
            key = () if is_shared else ("cases", index)
            raise SettingError(("experiments", name, *key, *error.key), str(error)) from None
    points = list({value_digest(point): point for point in points}.values())
    if settings["kind"] == "fixation":
        points = [point | {"problem": problem_of(point).identity} for point in points]
        points += _references(points)
    return [{"experiment": name, "point": i} | point for i, point in enumerate(points, start=1)]


def _references(points: list[Row]) -> list[Row]:
    exact = {(point["problem"], point["times"]) for point in points if point["solver"] == "exact"}
    unchecked = {
        (point["problem"], point["times"]): point
        for point in points
        if point["solver"] == "simulate"
    }
    twins = (grids.reference_for(point) for key, point in unchecked.items() if key not in exact)
    return [twin for twin in twins if twin is not None]
