"""What a question asks beside the model, and how it is to be answered."""

import os
from dataclasses import dataclass

from aspiration.errors import InputError
from aspiration.numbers import real, whole

ESTIMATORS = ("auto", "count", "drift", "split")
MOST_RUNS = 10**12


@dataclass(frozen=True)
class Options:
    times: bool = False
    runs: int | None = None  # for each of rho_C and rho_D
    precision: float | None = None  # the standard error of rho, over rho
    seed: int = 0
    threads: int | None = None  # None: every core
    budget: int | None = None  # the events that a single run may take
    estimator: str = "auto"
    progress: bool = False
    by_node: bool = False  # fixation: one mutant on each node in turn
    cost: float = 1.0  # threshold: the c of the critical b/c
    steps: int | None = None  # trajectory: its length
    sweeps: float | None = None  # the same in updates of each node, under either schedule
    window: float | None = None  # trajectory: the last part of each run, whose mean is wanted
    distribution: bool = False  # abundance: also the probability of each count of C

    def __post_init__(self) -> None:
        object.__setattr__(self, "cost", real(self.cost, "the cost"))
        if not self.cost > 0:
            raise InputError(f"the cost must be positive, not {self.cost:g}")
        for name, least in (("runs", 1), ("seed", 0), ("threads", 1), ("budget", 1), ("steps", 1)):
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, whole(value, name, least))
        if self.runs is not None and self.runs > MOST_RUNS:
            raise InputError(f"runs can be at most {MOST_RUNS:.0e}, not {self.runs}")
        if self.precision is not None:
            object.__setattr__(self, "precision", real(self.precision, "precision"))
            if self.runs is not None:
                raise InputError("give runs or precision, not both")
            if not 0 < self.precision < 1:
                raise InputError(
                    "precision is a relative standard error between 0 and 1 (0.01 for 1%), "
                    f"not {self.precision:g}"
                )
        self._check_length()
        if self.estimator not in ESTIMATORS:
            raise InputError(
                f"unknown estimator {self.estimator!r}; choose from {', '.join(ESTIMATORS)}"
            )

    def _check_length(self) -> None:
        if self.sweeps is not None:
            object.__setattr__(self, "sweeps", real(self.sweeps, "sweeps"))
            if self.steps is not None:
                raise InputError("give steps or sweeps, not both")
            if not self.sweeps > 0:
                raise InputError(f"sweeps must be positive, not {self.sweeps:g}")
        if self.window is not None:
            object.__setattr__(self, "window", real(self.window, "window"))
            if not 0 < self.window <= 1:
                raise InputError(
                    "window is the part of each run to average over, above 0 and at most 1 "
                    f"(0.1 for the last tenth), not {self.window:g}"
                )

    @property
    def workers(self) -> int:
        if hasattr(os, "sched_getaffinity"):
            cores = len(os.sched_getaffinity(0))
        else:
            cores = os.cpu_count() or 1
        return min(self.threads or cores, cores)
