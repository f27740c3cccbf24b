"""The long-run share of C over a grid."""

from aspiration.methods.results import Abundance
from aspiration.methods.simulate.long_run.planning import stream_of
from aspiration.methods.tuned.chains import has_recurrent_chain
from aspiration.study.files import value_digest
from aspiration.study.kinds.points import parameter_columns, problem_of, taken_by
from aspiration.study.kinds.question import LongRun, result_columns, row_of
from aspiration.study.settings import sections
from aspiration.study.tables import Row

_REFERENCE_SIZE = 14  # up to here, all 2^N states take a fraction of a second


class _Abundance(LongRun):
    name = asked = "abundance"
    exact_solver = "exact"
    section = sections.experiment_section(
        name,
        "The stationary mean share of C.",
        per_case=(
            *(sections.Populations, sections.Games, sections.parameter_axes(taken_by(name))),
            *(sections.method_axis(name), sections.Effort, sections.Length, sections.Budget),
        ),
    )
    columns = (*parameter_columns(taken_by(name)), *result_columns(Abundance))
    effort = ("runs", "precision", "steps", "budget", "seed")

    def is_cheap(self, point: Row) -> bool:
        return bool(point["N"] <= _REFERENCE_SIZE or has_recurrent_chain(problem_of(point)))

    def answer_rows(self, point: Row, answer: Abundance) -> list[Row]:
        """Points of one `stream` differ only in the game, and share their random numbers."""
        stream = value_digest([point["seed"], stream_of(problem_of(point))])[:16]
        return [row_of(answer) | {"stream": stream}]


KIND = _Abundance()
