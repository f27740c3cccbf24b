"""The mean share of C over time."""

from pydantic import Field

from aspiration.methods.questions import taken_by
from aspiration.methods.results import Trajectory
from aspiration.study.kinds.question import Question, row_of, setting_columns
from aspiration.study.settings import sections
from aspiration.study.settings.axes import Number, Section
from aspiration.study.settings.documents import SettingError
from aspiration.study.settings.variants import Settings
from aspiration.study.tables import Row


class OverTime(Question):
    """Runs of a stated length, of which some steps get a row."""

    asks = "trajectory"

    def options(self, case: Settings, method: str) -> Row:
        if "steps" not in case and "sweeps" not in case:
            cause = f"is missing; this {case['kind']} experiment needs it, or sweeps"
            raise SettingError(("steps",), cause)
        length = {key: case.get(key) for key in ("steps", "sweeps", "frames")}
        return super().options(case, method) | length

    def question(self, point: Row) -> object:
        return super().question(point), point["frames"]


class _Window(Section):
    window: Number | None = Field(None, description="Average over this last share of each run.")


class _Trajectory(OverTime):
    name = "trajectory"
    section = sections.experiment_section(
        name,
        "The mean share of C over time.",
        per_case=(
            *(sections.Populations, sections.Games, sections.parameter_axes(taken_by(name))),
            *(sections.Frames, _Window, sections.Effort, sections.Ensemble),
        ),
    )
    columns = (
        *(*setting_columns(name), "sweeps", "window"),
        *("method", "steps", "step", "share_c", "stderr", "runs", "seed", "notes"),
        *("mean_share_c", "stderr_mean_share"),
    )
    effort = ("runs", "precision", "window", "seed")

    def options(self, case: Settings, method: str) -> Row:
        """A window's mean belongs to the end of a run, so by default only that gets a row."""
        return super().options(({"frames": 1} if "window" in case else {}) | case, method)

    def answer_rows(self, point: Row, answer: Trajectory) -> list[Row]:
        shared = row_of(answer) | {"steps": answer.steps[-1]}
        return [
            shared
            | {"step": answer.steps[i], "share_c": answer.share_c[i], "stderr": answer.stderr[i]}
            for i in _kept(len(answer.steps), point["frames"])
        ]


def _kept(count: int, frames: int | None) -> list[int]:
    """Evenly spaced positions, which end at the last one."""
    frames = min(frames or count, count)
    if frames == 1:
        return [count - 1]
    return [round(i * (count - 1) / (frames - 1)) for i in range(frames)]


KIND = _Trajectory()
