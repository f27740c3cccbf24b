"""The groups of keys from which each kind of experiment makes its section of the config."""

from collections.abc import Iterable, Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, create_model, model_validator

from aspiration.errors import InputError
from aspiration.methods.questions import METHODS
from aspiration.model import games
from aspiration.model.problem import PARAMETERS
from aspiration.study.settings.axes import (
    Count,
    Functions,
    Graphs,
    GroupPayoffs,
    Integers,
    Number,
    Numbers,
    Payoffs,
    Section,
    axis_of,
    choices_of,
)

GAME_FORMS = (*games.GAME_FORMS, ("payoffs",))
LENGTH_FORMS = (("steps",), ("sweeps",))
EFFORT_FORMS = (("runs",), ("precision",))
START_FORMS = (("mutants",), ("start",))
MOST_SHARDS = 1000

Share = Annotated[Number, Field(gt=0, lt=1)]


def _labels(labels: Any) -> Any:
    if isinstance(labels, dict) and (bare := [key for key in labels if not labels[key]]):
        raise InputError(f'{bare[0]} has no name; quote a value with a comma, as in "regular:20,4"')
    return labels


Inches = Annotated[Number, Field(ge=1, le=50)]
Labels = Annotated[dict[str, str], BeforeValidator(_labels)]
Formats: Any = choices_of("format", ("png", "pdf", "svg"))


class Style(Section):
    """How figures look. It changes no number."""

    width: Inches | None = Field(None, description="Of the saved figure, in inches.")
    height: Inches | None = Field(None, description="In inches. By default it follows the panels.")
    title: bool | None = Field(None, description="false leaves the figure's heading out.")
    x_label: str | None = Field(None, description="Label of the horizontal axis.")
    y_label: str | None = Field(None, description="Label of the vertical axis.")
    labels: Labels | None = Field(None, description="A name for a value, a method or a column.")
    formats: Formats | None = Field(None, description="The PNG is always written, for the pages.")
    mplstyle: str | None = Field(None, description="A style of matplotlib, by its name or file.")


class Presentation(Section):
    title: str | None = Field(None, description="Heading of the figure and the page.")
    figure: str | None = Field(None, description="Name of the figure that draws the table.")
    x: str | None = Field(None, description="Column on the horizontal axis.")
    y: str | None = Field(None, description="Column on the vertical axis of a heat map.")
    style: Style | None = Field(None, description="Changes the study's style for this figure.")


class Populations(Section):
    graph: Graphs | None = Field(None, description="Families, such as regular:{N},{k}, or files.")
    N: Integers | None = Field(None, description="Fills {N} in graph.")
    k: Integers | None = Field(None, description="Fills {k} in graph.")


class Cost(Section):
    c: Numbers | None = Field(None, description="Cost in the donation game or of public goods.")


class Matrices(Cost):
    b: Numbers | None = Field(None, description="Benefit in the donation game.")
    R: Numbers | None = Field(None, description="Payoff of C against C.")
    S: Numbers | None = Field(None, description="Payoff of C against D.")
    T: Numbers | None = Field(None, description="Payoff of D against C.")
    P: Numbers | None = Field(None, description="Payoff of D against D.")
    payoffs: Payoffs | None = Field(None, description="Games, each as [R, S, T, P].")


class Games(Matrices):
    synergy: Numbers | None = Field(None, description="Synergy of the public goods game.")
    group_payoffs: GroupPayoffs | None = Field(
        None, description="Games of several players, each as [[A0, A1, ...], [B0, B1, ...]]."
    )
    game: Functions | None = Field(None, description="Your payoff function, as FILE.py:FUNCTION.")


class Ensemble(Section):
    graphs: Count | None = Field(None, description="Average over so many random graphs.")


class Effort(Section):
    runs: Count | None = Field(None, description="Runs of each simulation.")
    precision: Share | None = Field(None, description="The standard error to reach.")

    @model_validator(mode="after")
    def _one_measure(self) -> Self:
        if self.runs and self.precision:
            raise InputError("give runs or precision, not both")
        return self


class Budget(Section):
    budget: Count | None = Field(None, description="Events that a single run may take.")


class Length(Section):
    steps: Count | None = Field(None, description="Steps in each run.")
    sweeps: Number | None = Field(None, description="In place of steps: updates of each node.")


class Frames(Length):
    frames: Count | None = Field(None, description="Evenly spaced steps that get a row.")


class Shards(Section):
    shards: Annotated[Count, Field(le=MOST_SHARDS)] | None = Field(
        None, description="Jobs that share the experiment. The numbers do not change."
    )


def parameter_axes(names: Iterable[str]) -> type[Section]:
    """An axis for each of these parameters of the model."""
    fields: dict[str, Any] = {
        name: (axis_of(PARAMETERS[name]) | None, Field(None, description=PARAMETERS[name].help))
        for name in names
    }
    return create_model("Parameters", __base__=Section, **fields)


def method_axis(question: str) -> type[Section]:
    methods = choices_of("method", METHODS[question]) | None
    described = Field(None, description="By default the most exact one that is affordable.")
    return create_model("Methods", __base__=Section, methods=(methods, described))


def experiment_section(
    kind: str,
    summary: str,
    whole: Sequence[type[Section]] = (),
    per_case: Sequence[type[Section]] = (),
) -> type[Section]:
    """The keys of `whole` hold for the whole experiment. Each of its cases may set the others."""
    is_default = kind == "fixation"
    fields: dict[str, Any] = {"kind": (Literal[kind], kind if is_default else ...)}
    if per_case:
        case = create_model(f"{kind.title()}Case", __base__=tuple(reversed(per_case)))
        cases = list[case] | None  # type: ignore[valid-type]
        fields["cases"] = cases, Field(None, description="Grids whose union is wanted.")
    # pydantic lists the keys of the last base first.
    bases: Any = (*reversed(whole), *reversed(per_case), Shards, Presentation, _Kinded)
    return create_model(f"{kind.title()}Experiment", __base__=bases, __doc__=summary, **fields)


class _Kinded(Section):
    kind: str
