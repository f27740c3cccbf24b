"""From a grid to a table: solve the points that the cache lacks, then gather the answers."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from aspiration.errors import AspirationError, SolverError
from aspiration.study.cache import Entry, entries_for
from aspiration.study.columns import COLUMNS, label
from aspiration.study.solvers import solver_named
from aspiration.study.tables import Row, read_rows, write_table

_BOOKKEEPING = ("experiment", "point", "solver")


def solve_whole(point: Row, entry: Entry, threads: int) -> list[Row]:
    return solver_named(point["solver"]).solve(point, threads)


def solve_grid(
    grid: Path,
    solver: str,
    output: Path,
    threads: int,
    solve: Callable[[Row, Entry, int], list[Row]] = solve_whole,
) -> None:
    """Each answer is cached as soon as it is known, so a kill loses one point at most."""
    rows: list[Row] = []
    work = work_of(grid, solver)
    computed = 0
    for point, entry in work:
        answer = entry.load()
        if answer is None:
            computed += 1
            try:
                with naming(point):
                    answer = solve(point, entry, threads)
            except SolverError as error:
                if not point.get("reference"):
                    raise
                print(f"Not validated, for want of an exact answer {error}")
                continue
            entry.store(answer)
        rows += (point | result for result in answer)
    write_table(output, rows, None if rows else _BOOKKEEPING)
    print(f"{computed} computed, {len(work) - computed} reused")


def gather_table(kind: str, stages: Sequence[Path | str], output: Path | str) -> None:
    rows = [row for stage in stages for row in read_rows(stage) if not row.get("reference")]
    rows.sort(key=lambda row: row["point"])
    columns = COLUMNS.get(kind) or [name for name in rows[0] if name not in _BOOKKEEPING]
    write_table(output, ({name: row.get(name) for name in columns} for row in rows), columns)


def work_of(grid: Path, solver: str) -> list[tuple[Row, Entry]]:
    points = [point for point in read_rows(grid) if point["solver"] == solver]
    return list(zip(points, entries_for(solver, points), strict=True))


@contextmanager
def naming(point: Row) -> Iterator[None]:
    try:
        yield
    except AspirationError as error:
        raise type(error)(f"in {point['experiment']}, at {label(point)}: {error}") from None
