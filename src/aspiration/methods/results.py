"""The answers that methods give."""

import math
from collections.abc import Callable, Hashable, Mapping
from dataclasses import asdict, dataclass, field, fields
from typing import TYPE_CHECKING, Any, ClassVar, Literal

from aspiration.networks.reading import Source

if TYPE_CHECKING:
    import pandas as pd

Side = Mapping[str, float | int | str | None]
"""What is known of one strategy's invasion, under the names of Fixation less their _c or _d."""


@dataclass(frozen=True)
class Result:
    network: Source | None = field(default=None, kw_only=True, compare=False)  # if from a file
    replacement_network: Source | None = field(default=None, kw_only=True, compare=False)
    graphs: int | None = field(default=None, kw_only=True)  # if it is a mean over random graphs

    # How a notebook shows it. summaries.py sets it, so that its wording is in no cache's digest.
    _repr_html_: ClassVar[Callable[["Result"], str]]

    @classmethod
    def columns(cls) -> tuple[str, ...]:
        """The fields that a table shows."""
        return tuple(each.name for each in fields(cls) if not each.name.endswith("network"))

    def as_dict(self) -> dict[str, Any]:
        """What applies, fit for strict JSON: a value that is not finite becomes None."""
        values = ((each.name, getattr(self, each.name)) for each in fields(self))
        return {name: _for_json(value) for name, value in values if value is not None}

    def as_rows(self) -> list[dict[str, Any]]:
        """What applies, as rows of a table."""
        row = {name: value for name in self.columns() if (value := vars(self)[name]) is not None}
        return [row | {"notes": " ".join(row["notes"])}]

    def to_frame(self) -> "pd.DataFrame":
        """One row; or one for each node, each step of a trajectory, or each count of C."""
        import pandas as pd

        return pd.DataFrame(self.as_rows())


def _for_json(value: object) -> Any:
    if isinstance(value, tuple):
        return tuple(map(_for_json, value))
    if isinstance(value, Source):
        return asdict(value)
    if isinstance(value, Result):
        return value.as_dict()
    return None if isinstance(value, float) and not math.isfinite(value) else value


@dataclass(frozen=True)
class Fixation(Result):
    """The fate of C among D (`_c`) and of D among C (`_d`). What does not apply is None.

    A rho below about 1e-308 underflows to 0, and its logarithm carries it. Times are in steps.
    An estimate that the runs cannot vouch for is NaN, and a note says why.
    """

    method: str
    rho_c: float
    rho_d: float
    log10_rho_c: float
    log10_rho_d: float
    slope_c: float | None = None
    slope_d: float | None = None
    stderr_c: float | None = None
    stderr_d: float | None = None
    low_c: float | None = None
    high_c: float | None = None
    low_d: float | None = None
    high_d: float | None = None
    runs_c: int | None = None
    runs_d: int | None = None
    fixations_c: int | None = None
    fixations_d: int | None = None
    estimator_c: str | None = None
    estimator_d: str | None = None
    seed: int | None = None
    absorption_time_c: float | None = None
    absorption_time_d: float | None = None
    fixation_time_c: float | None = None
    fixation_time_d: float | None = None
    stderr_absorption_time_c: float | None = None
    stderr_absorption_time_d: float | None = None
    stderr_fixation_time_c: float | None = None
    stderr_fixation_time_d: float | None = None
    notes: tuple[str, ...] = ()
    stderr_slope_c: float | None = None
    stderr_slope_d: float | None = None
    by_node: "tuple[NodeFixation, ...] | None" = None

    def as_rows(self) -> list[dict[str, Any]]:
        if self.by_node is None:
            return super().as_rows()
        return [
            {"node": each.node, **row, "notes": " ".join(dict.fromkeys(self.notes + each.notes))}
            for each in self.by_node
            for row in each.as_rows()
        ]


@dataclass(frozen=True)
class NodeFixation(Fixation):
    """The fate of one mutant that starts on this node."""

    node: Hashable = None

    def as_dict(self) -> dict[str, Any]:
        name = self.node if isinstance(self.node, str | int) else str(self.node)
        return {"node": name} | {k: v for k, v in super().as_dict().items() if k != "node"}


def from_sides(
    method: str, c: Side, d: Side, notes: tuple[str, ...] = (), seed: int | None = None
) -> Fixation:
    values: dict[str, Any] = {f"{name}_c": value for name, value in c.items()}
    values |= {f"{name}_d": value for name, value in d.items()}
    return Fixation(method=method, notes=notes, seed=seed, **values)


def probability(rho: float) -> dict[str, float]:
    if rho == 0:
        return {"rho": 0.0, "log10_rho": -math.inf}
    return {"rho": float(rho), "log10_rho": math.log10(rho) if rho > 0 else math.nan}


def probability_from_log(log_rho: float) -> dict[str, float]:
    return {"rho": math.exp(log_rho), "log10_rho": float(log_rho) / math.log(10) + 0.0}


@dataclass(frozen=True)
class Threshold(Result):
    """Where weak selection favours C: rho_C > rho_D, or with mutation an abundance above 1/2.

    At equal mean aspirations that is where sigma R + S > T + sigma P. In the donation game it is
    for b/c `above` or `below` the critical ratio; without a finite one, `always` or `never`; and
    `unknown` where a simulation cannot tell.
    """

    sigma: float | None
    critical_ratio: float | None
    favoured: Literal["above", "below", "always", "never", "unknown"]
    method: str = "weak"
    stderr_sigma: float | None = None
    stderr_critical_ratio: float | None = None
    runs: int | None = None
    seed: int | None = None
    notes: tuple[str, ...] = ()

    def as_dict(self) -> dict[str, Any]:
        return {"sigma": None, "critical_ratio": None} | super().as_dict()

    def as_rows(self) -> list[dict[str, Any]]:
        return [{"sigma": math.nan, "critical_ratio": math.nan} | row for row in super().as_rows()]


@dataclass(frozen=True)
class Critical(Result):
    """The value of a parameter at which C starts to be favoured, within an interval.

    C is favoured `above` or `below` it. There is no value where C is favoured `always` or `never`,
    where `neither` strategy ever is, or where there are `several` crossings, which a note lists.
    It is `unknown` where the graphs of an ensemble differ in that.
    """

    value: float | None
    favoured: Literal["above", "below", "always", "never", "neither", "several", "unknown"]
    method: str
    notes: tuple[str, ...] = ()
    stderr: float | None = None

    def as_dict(self) -> dict[str, Any]:
        return {"value": None} | super().as_dict()

    def as_rows(self) -> list[dict[str, Any]]:
        return [{"value": math.nan} | row for row in super().as_rows()]


@dataclass(frozen=True)
class Abundance(Result):
    """The stationary mean share of C. It is NaN, with a note, where runs cannot vouch for it."""

    method: str
    abundance_c: float
    slope: float | None = None  # at delta = 0
    stderr: float | None = None
    low: float | None = None  # to `high`: the 95% interval
    high: float | None = None
    runs: int | None = None
    steps: int | None = None  # of each run
    seed: int | None = None
    notes: tuple[str, ...] = ()
    variance: float | None = None  # of the stationary share
    stderr_variance: float | None = None
    distribution: tuple[float, ...] | None = None  # the probability of each count of C, 0 to N
    stderr_distribution: tuple[float, ...] | None = None
    stderr_slope: float | None = None

    def as_rows(self) -> list[dict[str, Any]]:
        (shared,) = super().as_rows()
        if shared.pop("distribution", None) is None:
            return [shared]
        errors = shared.pop("stderr_distribution", None)
        return [
            {"count_c": count, "probability": probability}
            | ({"stderr_probability": errors[count]} if errors else {})
            | shared
            for count, probability in enumerate(self.distribution or ())
        ]


@dataclass(frozen=True)
class Trajectory(Result):
    """The mean share of C after each count of `steps`, and its standard error."""

    method: str
    steps: tuple[int, ...]
    share_c: tuple[float, ...]
    stderr: tuple[float, ...]
    runs: int | None = None
    seed: int | None = None
    notes: tuple[str, ...] = ()
    mean_share_c: float | None = None  # over the window at the end of each run
    stderr_mean_share: float | None = None

    def as_rows(self) -> list[dict[str, Any]]:
        (shared,) = super().as_rows()
        shared = {name: value for name, value in shared.items() if not isinstance(value, tuple)}
        return [
            {"step": step, "share_c": share, "stderr": stderr} | shared
            for step, share, stderr in zip(self.steps, self.share_c, self.stderr, strict=True)
        ]
