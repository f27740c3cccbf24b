"""A z-score for each simulated quantity that has an exact value."""

import math
from collections.abc import Iterator

from aspiration.study.kinds import kind_named
from aspiration.study.tables import Row
from aspiration.study.validation.rows import POINT_COLUMNS, or_nan, point_of, question_of, solved_by

EXACT_ACCURACY = 1e-9
# With fewer of either outcome, a mean over runs is too skewed for the normal tail at these rates.
ENOUGH_OUTCOMES = 1000
ROUGHEST_RATIO = 0.02
WITHHELD = "withheld"

VALIDATION_COLUMNS = (
    *(*POINT_COLUMNS, "quantity", "exact", "estimate", "stderr"),
    *("test", "z", "z_limit", "passed", "false_alarm_rate"),
    *("kind", "node", "simulator", "stream", "notes"),
)


def compare(rows: list[Row], rate: float) -> list[Row]:
    """Bonferroni's limit keeps any false alarm below `rate`, however the scores are correlated."""
    from scipy.special import ndtri

    rows = [row for row in rows if not row.get("graphs")]  # a reference stands in for an ensemble
    answers = (row for row in rows if row["solver"] == kind_named(row["kind"]).exact_solver)
    exact = {
        question_of(row): row for row in sorted(answers, key=lambda row: bool(row.get("times")))
    }
    # Experiments that share a point share its runs, which are one piece of evidence.
    simulated = {(row["key"], *question_of(row)): row for row in solved_by(rows, "simulate")}
    comparisons = [
        _origin(row) | comparison
        for row in simulated.values()
        if question_of(row) in exact
        for comparison in _COMPARISONS[row["kind"]](row, exact[question_of(row)])
    ]
    tested = sum(row["test"] != WITHHELD for row in comparisons)
    limit = -float(ndtri(rate / (2 * max(tested, 1))))
    for row in comparisons:
        passed = None if row["test"] == WITHHELD else abs(row["z"]) <= limit
        row |= {"z_limit": limit, "passed": passed, "false_alarm_rate": rate}
    return comparisons


def _origin(row: Row) -> Row:
    simulator = "node-by-node" if row.get("node_by_node") else "default"
    return point_of(row) | {"kind": row["kind"], "node": row.get("node"), "simulator": simulator}


def _measured(simulated: Row, exact: Row, quantity: str, error: str, stream: str) -> Row:
    truth, estimate, stderr = exact[quantity], simulated[quantity], simulated[error]
    row = {"quantity": quantity, "exact": truth, "estimate": estimate, "stderr": stderr}
    row["stream"] = stream
    if estimate is None:
        return row | {"test": WITHHELD, "z": None, "notes": simulated["notes"]}
    # At delta = 0 the drift estimator has no variance, and rounding is all that differs.
    scale = math.hypot(or_nan(stderr), EXACT_ACCURACY * truth, math.ulp(0))
    return row | {"test": "normal", "z": (estimate - truth) / scale}


def _fixation(simulated: Row, exact: Row) -> Iterator[Row]:
    for side in "cd":
        runs, fixations = simulated[f"runs_{side}"], simulated[f"fixations_{side}"]
        estimator, stream = simulated[f"estimator_{side}"], f"{simulated['seed']}-{side}"
        is_normal = estimator != "split" and min(fixations, runs - fixations) >= ENOUGH_OUTCOMES
        rho = _measured(simulated, exact, f"rho_{side}", f"stderr_{side}", stream)
        if estimator == "split":
            rho = _by_student(rho, runs)
        elif rho["test"] != WITHHELD and (estimator == "count" or not is_normal):
            rho |= {"test": "binomial", "z": _binomial_z(fixations, runs, rho["exact"])}
        yield rho
        for time in (f"absorption_time_{side}", f"fixation_time_{side}"):
            is_shown = is_normal or simulated[time] is None
            if simulated["times"] and exact[time] is not None and is_shown:
                yield _measured(simulated, exact, time, f"stderr_{time}", stream)


def _abundance(simulated: Row, exact: Row) -> Iterator[Row]:
    for name, error in (("abundance_c", "stderr"), ("variance", "stderr_variance")):
        if name == "abundance_c" or None not in (simulated[name], exact[name]):
            row = _measured(simulated, exact, name, error, simulated["stream"])
            yield _by_student(row, simulated["runs"])


def _threshold(simulated: Row, exact: Row) -> Iterator[Row]:
    """Each is a ratio of two means, which is close to normal only where it is precise."""
    for name in ("sigma", "critical_ratio"):
        if exact[name] is not None:
            row = _measured(simulated, exact, name, f"stderr_{name}", str(simulated["seed"]))
            if not or_nan(row["stderr"]) > ROUGHEST_RATIO * abs(row["exact"]):
                yield row


_COMPARISONS = {"fixation": _fixation, "abundance": _abundance, "threshold": _threshold}


def _by_student(row: Row, replicates: int) -> Row:
    """Where the error comes from few replicates: the normal deviate with the same tail."""
    from scipy.special import ndtri, stdtr

    if row["test"] == WITHHELD:
        return row
    size = float(ndtri(stdtr(replicates - 1, -abs(row["z"]))))
    return row | {"test": "student", "z": math.copysign(size, row["z"])}


def _binomial_z(fixations: int, runs: int, rho: float) -> float:
    """The normal deviate with the same tail as the count, the count itself included."""
    from scipy.special import betainc, betaincc, ndtri

    rho = min(rho, 1.0)
    at_least = betainc(fixations, runs - fixations + 1, rho) if fixations else 1.0
    at_most = betaincc(fixations + 1, runs - fixations, rho) if fixations < runs else 1.0
    size = -float(ndtri(min(at_least, at_most, 0.5)))
    return (size if at_least < at_most else -size) + 0.0
