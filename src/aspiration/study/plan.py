"""A study as the workflow sees it: checked experiments, their points and where their files go."""

import re
import uuid
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from aspiration.errors import InputError
from aspiration.methods.columns import column_of
from aspiration.study.files import value_digest
from aspiration.study.kinds import KINDS, kind_named
from aspiration.study.kinds.grids import size_of
from aspiration.study.kinds.points import label, own_columns
from aspiration.study.settings.axes import MOST_POINTS, suggestion
from aspiration.study.settings.documents import Key, SettingError
from aspiration.study.settings.variants import Settings, overlay
from aspiration.study.tables import Row

RESERVED_NAMES = ("index", "pair_deviation", "validation")


@dataclass(frozen=True)
class Experiment:
    name: str
    settings: Settings
    points: list[Row]  # the references, which only validation reads, come last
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
    record: Settings  # the resolved config, which names the copies of the user's files
    files: dict[str, Path]  # the original of each copy
    experiments: dict[str, Experiment]
    style: Settings  # of every figure, unless its experiment says otherwise

    @property
    def results(self) -> Path:
        return Path("results", self.name)

    @property
    def figures(self) -> Path:
        return Path("figures", self.name)

    def grid(self, experiment: str) -> Path:
        return self.results / "grids" / f"{experiment}.csv"

    def stage(self, experiment: str, solver: str) -> Path:
        return self.results / "stages" / f"{experiment}.{solver}.csv"

    def table(self, name: str) -> Path:
        return self.results / f"{name}.csv"

    def stages_of(self, table: str) -> list[Path]:
        """Those from which a table is made."""
        if table in self.experiments:
            return [self.stage(table, solver) for solver in self.experiments[table].solvers]
        read = {(kind, solver) for kind in KINDS for solver in ("exact", "simulate")}
        read |= self._validated if table == "validation" else {("fixation", "pair")}
        return [
            self.stage(name, solver)
            for name, experiment in sorted(self.experiments.items())
            for solver in experiment.solvers
            if (experiment.kind, solver) in read
        ]

    @cached_property
    def _validated(self) -> set[tuple[str, str]]:
        """Each kind in which a simulated point has an exact answer, and that answer's solver."""
        solvers = {(kind, kind_named(kind).exact_solver or "") for kind in KINDS}
        return {(kind, one) for kind, one in solvers if self.overlaps("simulate", one, kind=kind)}

    @cached_property
    def tables(self) -> list[str]:
        return [
            *self.experiments,
            *["validation"] * bool(self._validated),
            *["pair_deviation"] * self.overlaps("pair", "exact", "simulate"),
        ]

    @cached_property
    def digest(self) -> str:
        return value_digest(self.record)

    def points(self) -> Iterator[Row]:
        return (point for experiment in self.experiments.values() for point in experiment.points)

    def overlaps(self, solver: str, *others: str, kind: str | None = None) -> bool:
        """Whether some question is answered by this solver and also by one of the others."""

        def questions(*solvers: str) -> set[tuple[object, ...]]:
            points = (
                point
                for point in self.points()
                if point["solver"] in solvers and kind in (None, point["kind"])
                if not (kind and point.get("graphs"))  # validation takes one graph at a time
            )
            return {
                tuple(map(point.get, ("kind", "problem", "by_node", "cost"))) for point in points
            }

        return not questions(solver).isdisjoint(questions(*others))


def check_name(name: str, key: Key) -> None:
    if not re.fullmatch(r"\w[\w-]*", name) or len(name.encode()) > 100:
        cause = "names files, so it must be at most 100 letters, digits, _ and -"
        raise SettingError(key, f"{name!r} {cause}")


def plan_experiments(config: Settings) -> dict[str, Experiment]:
    cases = {name: _cases(each, config) for name, each in config["experiments"].items()}
    if not cases:
        raise SettingError(("experiments",), "there is none; add one, or keep one of the base's")
    _check_names(config["experiments"])
    sizes = {name: sum(map(size_of, cases[name])) for name in cases}
    if (total := sum(sizes.values())) > MOST_POINTS:
        largest = max(sizes, key=sizes.__getitem__)
        raise SettingError(
            ("experiments", largest),
            f"has {sizes[largest]:,} of the study's {total:,} points, and the limit is "
            f"{MOST_POINTS:,}; shorten an axis, or split the study",
        )
    return {
        name: _experiment(name, each, cases[name]) for name, each in config["experiments"].items()
    }


def _experiment(name: str, settings: Settings, cases: list[Settings]) -> Experiment:
    points = _points(name, settings, cases)
    # The shards of the section `simulation` are meant for simulations alone.
    is_shared = "shards" in settings or any(point["solver"] == "simulate" for point in points)
    shards = cases[0].get("shards", 1) if is_shared else 1
    return Experiment(name, settings | _axes(name, settings, points), points, shards)


def _axes(name: str, settings: Settings, points: list[Row]) -> Settings:
    """The columns that `x` and `y` name."""
    own = own_columns(points)
    columns = kind_named(settings["kind"]).columns_with(settings, own)
    axes = {axis: settings[axis] for axis in "xy" if axis in settings}
    for axis, column in axes.items():
        if column_of(column) in own and all(point.get(column) is None for point in points):
            axes[axis] = column_of(column)
        elif column not in columns:
            cause = f"the table has no column {column}; {suggestion(column, columns)}"
            raise SettingError(("experiments", name, axis), cause)
    return axes


def _cases(experiment: Settings, config: Settings) -> list[Settings]:
    """The full settings of each product grid of an experiment."""
    shared = {"seed": config["seed"]}
    if experiment["kind"] == "fixation":
        shared |= config["simulation"]
    shared = overlay(shared, experiment)
    return [overlay(shared, case) for case in experiment.get("cases") or [{}]]


def _check_names(experiments: Settings) -> None:
    taken = set(RESERVED_NAMES)
    for name in experiments:
        key = ("experiments", name)
        check_name(name, key)
        if name.casefold() in taken:
            raise SettingError(key, "another table or page has this name; choose a different one")
        taken.add(name.casefold())


def _points(name: str, settings: Settings, cases: list[Settings]) -> list[Row]:
    points: list[Row] = []
    for index, case in enumerate(cases):
        try:
            points += _checked_points(case)
        except SettingError as error:
            is_shared = not settings.get("cases") or (
                error.key and error.key[0] not in settings["cases"][index]
            )
            key = () if is_shared else ("cases", index)
            raise SettingError(("experiments", name, *key, *error.key), str(error)) from None
    points = list({value_digest(point): point for point in points}.values())
    _check_graph_names(name, points)
    points += kind_named(settings["kind"]).references(points)
    # A point that must not be cached differs in every build, for its receipts and its cache key.
    build = {"build": f"build-{uuid.uuid4().hex}"}
    points = [point | build if point.get("is_uncached") else point for point in points]
    return [{"experiment": name, "point": i} | point for i, point in enumerate(points, start=1)]


def _check_graph_names(experiment: str, points: list[Row]) -> None:
    for key, reading in (("graph", "graph_identity"), ("replacement", "replacement_reading")):
        readings: dict[object, object] = {}
        for point in (point for point in points if point.get(key)):
            name = point[key], point["directed"], bool(point["replacement"])
            if readings.setdefault(name, point[reading]) != point[reading]:
                cause = f"reads {point[key]} in two ways, which its table could not tell apart"
                raise SettingError(("experiments", experiment, key), f"{cause}; copy the file")


def _checked_points(case: Settings) -> Iterator[Row]:
    """Each point is checked now, so that no job starts on an impossible one."""
    kind = kind_named(case["kind"])
    for point in kind.points(case):
        point = {"kind": kind.name, "solver": kind.name} | point
        try:
            kind.check(point)
        except InputError as error:
            raise SettingError((), f"at {label(point)}: {error}") from None
        yield point
