"""The value of one parameter at which C starts to be favoured, over a grid of the others."""

from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from aspiration.methods.columns import column_of
from aspiration.methods.posing import OWN
from aspiration.methods.questions import Asked, module_of, taken_by
from aspiration.methods.results import Critical
from aspiration.model.games import GAME_KEYS
from aspiration.study.kinds import grids
from aspiration.study.kinds.points import arguments_of
from aspiration.study.kinds.question import Question, result_columns, setting_columns
from aspiration.study.settings import sections
from aspiration.study.settings.axes import Number, Section
from aspiration.study.settings.variants import Settings
from aspiration.study.tables import Row

_Interval = Annotated[
    list[Number],
    Field(min_length=2, max_length=2),
    BeforeValidator(lambda ends: ends.split(",") if isinstance(ends, str) else ends),
]


class _Sought(Section):
    name: str = Field(description="The parameter whose critical value is sought.")


class _Between(Section):
    between: _Interval | None = Field(None, description="The interval to search, [LOW, HIGH].")


class _Critical(Question):
    name = asks = "critical"
    section = sections.experiment_section(
        name,
        "The value of a parameter at which C starts to be favoured.",
        whole=(_Sought,),
        per_case=(
            *(sections.Populations, sections.Games, sections.parameter_axes(taken_by(name))),
            *(sections.method_axis(name), _Between, sections.Ensemble),
        ),
    )
    columns = (
        *setting_columns(name),
        *("method", "name", "between", *result_columns(Critical, "method")),
    )

    def modules(self, solver: str) -> list[str]:
        return [module_of(question, solver) for question in ("critical", "fixation", "abundance")]

    def points(self, case: Settings) -> Iterator[Row]:
        """The sought parameter is no axis, whatever values the config gives it."""
        name, low = case["name"], grids.required(case, "between")[0]
        own = case.get("parameters", {})
        others = {key: own[key] for key in own if name not in (key, OWN + key)}
        if len(others) < len(own) and (name.startswith(OWN) or name not in case):
            return super().points(
                case | {"parameters": others, "name": OWN + name.removeprefix(OWN)}
            )
        completes_game = {name, *case} & {*GAME_KEYS, "payoffs"} in map(set, sections.GAME_FORMS)
        if (name in GAME_KEYS and completes_game) or name in case:
            case = case | {name: [low]}
        return super().points(case)

    def shared(self, case: Settings) -> Row:
        sought = {"name": case["name"], "between": "{!r},{!r}".format(*case["between"])}
        return super().shared(case) | sought

    def described(self, asked: Asked, case: Settings) -> Row:
        """A point is a whole model, so a user's sought parameter gets a value, as others have."""
        columns = super().described(asked, case)
        if asked.search and asked.search.is_own:
            values = asked.search.at(asked.search.low, asked.given)["parameters"]
            columns |= grids.parameter_cells(values) | {"name": OWN + asked.search.name}
        return columns

    def arguments(self, point: Row) -> dict[str, Any]:
        return arguments_of(point) | {"name": point["name"], "between": point["between"]}

    def rows(self, point: Row, answer: list[Row]) -> list[Row]:
        """The sought parameter, and what follows from it, has no value in the table."""
        name = point["name"]
        if name.startswith(OWN):
            column = column_of(name.removeprefix(OWN))
            return super().rows(point | {"name": column, column: None}, answer)
        unknown = [name, f"mean_{name}", f"spread_{name}"]
        if name in ("b", "c") and point.get("b") is not None:
            unknown += "RSTP"
        elif name in ("R", "S", "T", "P"):
            unknown += "bc"
        return super().rows(point | dict.fromkeys(unknown), answer)


KIND = _Critical()
