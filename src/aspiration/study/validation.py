"""Simulation against every exact answer, and the pair approximation against both."""

import math
from collections.abc import Iterable, Iterator
from pathlib import Path

from aspiration.errors import SolverError
from aspiration.study.columns import PARAMETERS, label
from aspiration.study.tables import Row, read_rows, write_table

EXACT_ACCURACY = 1e-9
# With fewer fixations a mean over runs is too skewed for the normal tail at these small rates.
ENOUGH_FIXATIONS = 1000

VALIDATION_COLUMNS = (
    *(*PARAMETERS, "quantity", "exact", "estimate", "stderr"),
    *("test", "z", "z_limit", "passed", "false_alarm_rate"),
)
DEVIATION_COLUMNS = (
    *(*PARAMETERS, "quantity", "pair", "reference", "reference_method", "stderr"),
    *("relative_error", "stderr_relative_error"),
)


def write_validation(stages: Iterable[Path | str], rate: float, output: Path | str) -> None:
    rows = [row for stage in stages for row in read_rows(stage)]
    write_table(output, compare(rows, rate), VALIDATION_COLUMNS)


def write_deviations(stages: Iterable[Path | str], output: Path | str) -> None:
    rows = [row for stage in stages for row in read_rows(stage)]
    write_table(output, deviations(rows), DEVIATION_COLUMNS)


def require_agreement(table: Path | str) -> None:
    failures = [row for row in read_rows(table) if not row["passed"]]
    lines = [
        f"  {row['experiment']}, at {label(row)}: {row['quantity']} is {row['exact']:.6g} exactly "
        f"and {row['estimate']:.6g} by simulation, z = {row['z']:.1f} (limit {row['z_limit']:.1f})"
        for row in failures[:10]
    ]
    if failures:
        raise SolverError(
            f"simulation disagrees with the exact answer in {len(failures)} of the comparisons in "
            f"{table}:\n" + "\n".join(lines)
        )


def compare(rows: list[Row], rate: float) -> list[Row]:
    """Bonferroni's limit keeps the chance of any false alarm below `rate`."""
    from scipy.special import ndtri

    exact = {row["problem"]: row for row in _by(rows, "exact", order="times")}
    # Experiments that share a point share its runs, which are one piece of evidence.
    simulated = {
        (row["problem"], row["runs"], row["precision"], row["times"]): row
        for row in _by(rows, "simulate")
    }
    comparisons = [
        _parameters(row) | comparison
        for row in simulated.values()
        if row["problem"] in exact
        for side in "cd"
        for comparison in _comparisons(row, exact[row["problem"]], side)
    ]
    limit = -float(ndtri(rate / (2 * max(len(comparisons), 1))))
    return [
        row | {"z_limit": limit, "passed": abs(row["z"]) <= limit, "false_alarm_rate": rate}
        for row in comparisons
    ]


def deviations(rows: list[Row]) -> Iterator[Row]:
    """The reference is the exact answer if there is one, else the longest simulation."""
    ranked = [*_by(rows, "simulate", order="runs_c"), *_by(rows, "exact")]
    references = {row["problem"]: row for row in ranked}
    for row in _by(rows, "pair"):
        if (reference := references.get(row["problem"])) is None:
            continue
        for side in "cd":
            rho, stderr = reference[f"rho_{side}"], reference[f"stderr_{side}"]
            # In logarithms, since either rho may underflow.
            orders = row[f"log10_rho_{side}"] - _or_nan(reference[f"log10_rho_{side}"])
            ratio = 10**orders if orders < 300 else math.nan
            yield _parameters(row) | {
                "quantity": f"rho_{side}",
                "pair": row[f"rho_{side}"],
                "reference": rho,
                "reference_method": reference["solver"],
                "stderr": stderr,
                "relative_error": ratio - 1,
                "stderr_relative_error": ratio * stderr / rho
                if stderr is not None and rho
                else None,
            }


def _or_nan(value: float | None) -> float:
    return math.nan if value is None else value


def _by(rows: list[Row], solver: str, order: str = "solver") -> list[Row]:
    return sorted((row for row in rows if row["solver"] == solver), key=lambda row: row[order])


def _parameters(row: Row) -> Row:
    return {name: row[name] for name in PARAMETERS}


def _comparisons(simulated: Row, exact: Row, side: str) -> Iterator[Row]:
    runs, fixations = simulated[f"runs_{side}"], simulated[f"fixations_{side}"]
    estimator = simulated[f"estimator_{side}"]
    is_normal = estimator != "split" and fixations >= ENOUGH_FIXATIONS

    def measured(quantity: str, error: str) -> Row:
        truth, estimate, stderr = exact[quantity], simulated[quantity], simulated[error]
        # At delta = 0 the drift estimator has no variance, and rounding is all that differs.
        scale = math.hypot(_or_nan(stderr), EXACT_ACCURACY * truth, math.ulp(0))
        row = {"quantity": quantity, "exact": truth, "estimate": estimate, "stderr": stderr}
        return row | {"test": "normal", "z": (estimate - truth) / scale}

    rho = measured(f"rho_{side}", f"stderr_{side}")
    if estimator == "split":
        rho |= {"test": "student", "z": _student_z(rho["z"], runs - 1)}
    elif estimator == "count" or not is_normal:
        rho |= {"test": "binomial", "z": _binomial_z(fixations, runs, rho["exact"])}
    yield rho
    for time in (f"absorption_time_{side}", f"fixation_time_{side}"):
        if is_normal and simulated[time] is not None and exact[time] is not None:
            yield measured(time, f"stderr_{time}")


def _student_z(t: float, freedom: int) -> float:
    """The normal deviate with the same tail."""
    from scipy.special import ndtri, stdtr

    return math.copysign(float(ndtri(stdtr(freedom, -abs(t)))), t)


def _binomial_z(fixations: int, runs: int, rho: float) -> float:
    """The normal deviate with the same tail as the count, the count itself included."""
    from scipy.special import betainc, betaincc, ndtri

    rho = min(rho, 1.0)
    at_least = betainc(fixations, runs - fixations + 1, rho) if fixations else 1.0
    at_most = betaincc(fixations + 1, runs - fixations, rho) if fixations < runs else 1.0
    size = -float(ndtri(min(at_least, at_most, 0.5)))
    return (size if at_least < at_most else -size) + 0.0
