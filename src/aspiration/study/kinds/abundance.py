"""The long-run share of C over a grid."""

from pydantic import Field

from aspiration.methods.questions import taken_by
from aspiration.methods.results import Abundance
from aspiration.methods.simulate.long_run.planning import stream_of
from aspiration.methods.tuned.chains import has_recurrent_chain
from aspiration.study.files import value_digest
from aspiration.study.kinds.points import problem_of
from aspiration.study.kinds.question import (
    Question,
    has_few_states,
    result_columns,
    setting_columns,
)
from aspiration.study.settings import sections
from aspiration.study.settings.axes import Section
from aspiration.study.settings.variants import Settings
from aspiration.study.tables import Row

_REFERENCE_SIZE = 14  # up to here, all 2^N states take a fraction of a second
_COUNT_COLUMNS = ("count_c", "probability", "stderr_probability")


class _Distribution(Section):
    distribution: bool | None = Field(None, description="A row for each count of C.")


class _Abundance(Question):
    name = asks = "abundance"
    exact_solver = "exact"
    section = sections.experiment_section(
        name,
        "The stationary mean share of C.",
        whole=(_Distribution,),
        per_case=(
            *(sections.Populations, sections.Games, sections.parameter_axes(taken_by(name))),
            *(sections.method_axis(name), sections.Effort, sections.Length, sections.Budget),
            sections.Ensemble,
        ),
    )
    columns = (
        *setting_columns(name),
        *result_columns(Abundance, "distribution", "stderr_distribution"),
    )
    effort = ("runs", "precision", "steps", "sweeps", "budget", "seed")

    def options(self, case: Settings, method: str) -> Row:
        return super().options(case, method) | {"distribution": case.get("distribution", False)}

    def columns_for(self, example: Row) -> tuple[str, ...]:
        return self.columns + _COUNT_COLUMNS * bool(example.get("distribution"))

    def is_cheap(self, point: Row) -> bool:
        return has_few_states(point, _REFERENCE_SIZE) or has_recurrent_chain(problem_of(point))

    def answer_rows(self, point: Row, answer: Abundance) -> list[Row]:
        """Points of one `stream` differ only in the game, and share their random numbers."""
        stream = value_digest([point["seed"], stream_of(problem_of(point))])[:16]
        return [
            dict.fromkeys(result_columns(Abundance, "distribution")) | row | {"stream": stream}
            for row in answer.as_rows()
        ]


KIND = _Abundance()
