"""The mean of an answer over several draws of a random family of graphs.

The graphs are drawn independently, and so are their runs. The spread of their answers therefore
holds both the variation between graphs and the noise of a simulation, and gives the error of the
mean. It is widened by Student's t, so that 1.96 errors cover 95% however few the graphs are.
"""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from aspiration.errors import InputError
from aspiration.networks.graphs import Graph
from aspiration.networks.specs import FAMILIES, load_graph
from aspiration.numbers import Floats, whole

MOST_GRAPHS = 10_000

_Z_95 = 1.959963984540054
_MOST_NOTES = 3
_RANDOM = [name for name, family in FAMILIES.items() if "SEED" in family.arguments]

# The fields that are averaged, each with the field of its standard error.
_ERRORS = {
    **{f"rho_{side}": f"stderr_{side}" for side in "cd"},
    **dict.fromkeys(("abundance_c", "share_c", "value"), "stderr"),
    "mean_share_c": "stderr_mean_share",
    **{
        name: f"stderr_{name}"
        for name in (
            *("slope", "variance", "distribution", "sigma", "critical_ratio", "slope_c", "slope_d"),
            *("absorption_time_c", "absorption_time_d", "fixation_time_c", "fixation_time_d"),
        )
    },
}
_INTERVALS = {
    "rho_c": ("low_c", "high_c"),
    "rho_d": ("low_d", "high_d"),
    "abundance_c": ("low", "high"),
}
_TOTALS = ("runs", "runs_c", "runs_d", "fixations_c", "fixations_d")


def draws_of(family: object, count: Any, seed: int) -> tuple[Graph, ...]:
    """With the default seeds these are the family's graphs of the seeds 0 to count - 1."""
    if (count := whole(count, "graphs", least=2)) > MOST_GRAPHS:
        raise InputError(f"graphs can be at most {MOST_GRAPHS:,}, not {count:,}")
    if not isinstance(family, str) or family.partition(":")[0].strip().lower() not in _RANDOM:
        raise InputError(
            f"graphs asks for the mean over draws of a random family ({', '.join(_RANDOM)}), and "
            f"{family if isinstance(family, str) else 'this graph'} is none; leave graphs out"
        )
    return _draws(family, count, seed)


@lru_cache(maxsize=8)
def _draws(family: str, count: int, seed: int) -> tuple[Graph, ...]:
    """Every point of a sweep asks for them, and each graph is built once."""
    name, _, arguments = load_graph(family).identity.partition(":")
    *shape, own_seed = arguments.split(",")
    first = (int(own_seed) + seed) * MOST_GRAPHS  # so that two seeds share no graph
    return tuple(load_graph(f"{name}:{','.join(shape)},{first + n}") for n in range(count))


def mean_of(answers: Sequence[Any], seed: int) -> Any:
    """An answer of the same type. What one graph lacks, the mean lacks too."""
    own = {name: [getattr(answer, name) for answer in answers] for name in vars(answers[0])}
    mean: dict[str, Any] = {"graphs": len(answers), "seed": seed}
    notes = _notes_of(answers)
    if len(verdicts := Counter(own.get("favoured", ()))) > 1:
        tally = ", ".join(f"{verdict} on {count}" for verdict, count in verdicts.items())
        notes.append(f"The graphs differ in where C is favoured ({tally}), so there is no mean.")
        mean["favoured"] = "unknown"
        own |= {name: [None] for name in own.keys() & {"critical_ratio", "value"}}
    for name in own.keys() & _ERRORS.keys():
        mean |= _averaged(name, own)
    for name in own.keys() & _TOTALS:
        mean[name] = None if None in own[name] else sum(own[name])
    for side in "cd" if "rho_c" in own else ():
        mean |= _of_side(side, own, notes)
    if "share_c" in own:
        mean["stderr"] = (0.0, *mean["stderr"][1:])  # every run starts from the same share
        if math.isnan(mean["stderr"][-1]) and not math.isnan(mean["share_c"][-1]):
            notes.append("All runs ended alike, so the error is unknown; give more runs.")
    elif "steps" in own:
        mean["steps"] = max(filter(None, own["steps"]), default=None)
    known = {name: value for name, value in mean.items() if name in own}
    return replace(answers[0], **known, notes=tuple(notes))


def _averaged(name: str, own: dict[str, list[Any]]) -> dict[str, Any]:
    """The mean of one field, with its error and its interval."""
    if None in own[name]:
        return dict.fromkeys((name, _ERRORS[name]))
    values, errors = np.array(own[name], dtype=float), own[_ERRORS[name]]
    errors = [np.zeros_like(values[0]) if error is None else error for error in errors]
    mean, error = _mean_and_error(values, np.array(errors, dtype=float))
    if values.ndim > 1:
        return {name: tuple(mean.tolist()), _ERRORS[name]: tuple(error.tolist())}
    averaged = {name: float(mean), _ERRORS[name]: float(error)}
    if name in _INTERVALS:
        low, high = _INTERVALS[name]
        ends = np.clip([mean - _Z_95 * error, mean + _Z_95 * error], 0, 1).tolist()
        averaged |= dict(zip((low, high), ends, strict=True))
        if mean == 0 and None not in own[high]:  # no run saw it, and only the bounds are known
            averaged |= {low: 0.0, high: float(np.mean(own[high]))}
    return averaged


def _mean_and_error(values: Floats, errors: Floats) -> tuple[Floats, Floats]:
    """Each has a row for each graph. An error is 0 for an exact value, and NaN for a single run."""
    from scipy.special import stdtrit

    count = len(values)
    with np.errstate(invalid="ignore"):  # a mean time may be infinite
        # Dividing by the largest keeps the squares of tiny probabilities from underflowing.
        scale = np.maximum(np.abs(values).max(axis=0), np.finfo(float).tiny)
        spread = scale * np.std(values / scale, axis=0, ddof=1)
        between = stdtrit(count - 1, 0.975) / _Z_95 * spread / math.sqrt(count)
    # The spread says nothing of outcomes that no run saw. Each graph's own error allows for them,
    # and that allowance falls in proportion to the count of all runs.
    unseen = errors.mean(axis=0) / count
    mean = values.mean(axis=0)
    is_unknown = ~np.isfinite(mean) | ((spread == 0) & np.isnan(unseen))
    return mean, np.where(is_unknown, math.nan, np.fmax(between, unseen))


def _of_side(side: str, own: dict[str, list[Any]], notes: list[str]) -> dict[str, Any]:
    """The logarithm of the mean rho, which outlasts an underflow, and the estimators' names."""
    logs = np.array(own[f"log10_rho_{side}"])
    log10 = float(logs.max())
    if math.isfinite(log10):
        total = float(np.sum(10 ** (logs - log10)))  # in units of the largest rho
        log10 += math.log10(total / len(logs))
        if total < 2 < len(logs) / 2:
            notes.append(
                f"One graph gives over half of the mean rho_{side.upper()}. Rarer graphs may give "
                "still more, so the error may be too small; give more graphs."
            )
    estimators = " and ".join(sorted(set(filter(None, own[f"estimator_{side}"]))))
    return {f"log10_rho_{side}": log10, f"estimator_{side}": estimators or None}


def _notes_of(answers: Sequence[Any]) -> list[str]:
    """The commonest ones. That one run has no error is no longer so for the mean."""
    notes = Counter(
        note
        for answer in answers
        for note in answer.notes
        if not re.search("single run.*no standard error", note)
    )
    said = [
        note if count == len(answers) else f"On {count} of the {len(answers)} graphs: {note}"
        for note, count in notes.most_common(_MOST_NOTES)
    ]
    if len(notes) > _MOST_NOTES:
        said.append(f"The graphs have {len(notes) - _MOST_NOTES} further notes.")
    return said
