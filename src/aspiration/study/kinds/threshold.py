"""Sigma and the critical b/c at finite N, beside the paper's limits for large N."""

from collections.abc import Iterable

from pydantic import Field

from aspiration.methods.pair.diffusion import limit_critical_ratio, limit_sigma
from aspiration.methods.questions import taken_by
from aspiration.methods.results import Threshold
from aspiration.study.kinds.points import problem_of
from aspiration.study.kinds.question import Question, result_columns, row_of, setting_columns
from aspiration.study.settings import sections
from aspiration.study.settings.axes import Section
from aspiration.study.settings.variants import Settings
from aspiration.study.tables import Row

_REFERENCE_SIZE = 500
_FIRST = ("sigma", "critical_ratio", "favoured", "limit_sigma", "limit_critical_ratio")


class _Precision(Section):
    precision: sections.Share | None = Field(None, description="Relative standard error to reach.")


class _Threshold(Question):
    name = asks = "threshold"
    exact_solver = "weak"
    section = sections.experiment_section(
        name,
        "Sigma and the critical b/c under weak selection.",
        per_case=(
            *(sections.Populations, sections.Cost, sections.parameter_axes(taken_by(name))),
            *(sections.method_axis(name), _Precision, sections.Ensemble),
        ),
    )
    columns = (
        *setting_columns(name, game=["c"]),
        *(*_FIRST, *result_columns(Threshold, *_FIRST)),
    )
    effort = ("precision", "seed")

    def games(self, case: Settings) -> Iterable[Row]:
        return ({"c": cost, "cost": cost} for cost in case.get("c", [1.0]))

    def is_cheap(self, point: Row) -> bool:
        return bool(point["N"] <= _REFERENCE_SIZE)

    def answer_rows(self, point: Row, answer: Threshold) -> list[Row]:
        problem, row = problem_of(point), row_of(answer)
        is_the_papers = problem.choices.keys() <= {"alpha_c", "alpha_d"}
        if is_the_papers and (k := point["k"] or 0) >= 2:
            row["limit_sigma"] = limit_sigma(k)
            row["limit_critical_ratio"] = limit_critical_ratio(
                k, problem.aspiration_gap, point["c"]
            )
        return [row]


KIND = _Threshold()
