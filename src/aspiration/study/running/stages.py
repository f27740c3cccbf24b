"""From a grid to a table: solve the points that the cache lacks, then gather the answers."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from aspiration.digests import code_digest
from aspiration.errors import AspirationError, SolverError
from aspiration.study.kinds import fingerprint, kind_named
from aspiration.study.kinds.points import label, own_columns
from aspiration.study.running.cache import Entry, entry_for
from aspiration.study.running.progress import reporting
from aspiration.study.running.receipts import Paths, write_receipt
from aspiration.study.tables import PROVENANCE, Row, read_rows, write_table

Work = list[tuple[Row, Entry]]
Solve = Callable[[Row, Entry, int], list[Row]]


@cache
def stage_recipe(kind: str, solver: str) -> object:
    return fingerprint(solver, kind), table_recipe(kind)


@cache
def table_recipe(kind: str) -> object:
    return kind, code_digest(__name__)


def solve_whole(point: Row, entry: Entry, threads: int) -> list[Row]:
    return kind_named(point["kind"]).solve(point, threads)


def solve_grid(
    grid: Path, solver: str, output: Path, threads: int, solve: Solve = solve_whole
) -> None:
    work = work_of(grid, solver)
    kind = kind_named(work[0][0]["kind"])
    missing = [(point, entry) for point, entry in work if entry.load() is None]
    solve_points(missing, threads, f"{grid.stem}.{solver}", solve)
    rows: list[Row] = []
    for point, entry in work:
        if (answer := entry.load()) is not None:
            rows += kind.rows(point | {"key": entry.path.stem}, answer)
        elif not point.get("reference"):
            raise SolverError(f"{entry.path} was removed during the build; build again")
    write_table(output, rows, None if rows else ["point"])
    write_receipt(output, [grid], stage_recipe(kind.name, solver))
    print(f"{len(missing)} computed, {len(work) - len(missing)} reused")


def solve_points(work: Work, threads: int, job: str, solve: Solve = solve_whole) -> None:
    """Each answer is cached as soon as it is known, so a kill loses one point or batch at most."""
    if not work:
        return
    kind = kind_named(work[0][0]["kind"])
    left = {point["point"]: (point, entry) for point, entry in work}
    # A reference may fail alone, and a point with shards is joined alone.
    plain = [point for point, entry in work if not (point.get("reference") or entry.has_shards)]
    with reporting(job, len(work)) as progress:
        for batch in kind.batches(plain, threads):
            if len(batch) == 1:
                _solve_point(*left.pop(batch[0]["point"]), threads, solve)
            else:
                with naming(batch[0], " or another point of its batch"):
                    answers = kind.solve_batch(batch, threads)
                for point, answer in zip(batch, answers, strict=True):
                    left.pop(point["point"])[1].store(answer)
            progress.advance(len(batch))
        for point, entry in left.values():
            _solve_point(point, entry, threads, solve)
            progress.advance(1)


def _solve_point(point: Row, entry: Entry, threads: int, solve: Solve) -> None:
    if entry.load() is not None:  # an earlier point asked the same question
        return
    try:
        with naming(point):
            entry.store(solve(point, entry, threads))
    except SolverError as error:
        if not point.get("reference"):
            raise
        print(f"Not validated, for want of a second answer {error}")


def gather_table(kind: str, stages: Sequence[Path | str], output: Path | str) -> None:
    rows = [row for stage in stages for row in read_rows(stage) if not row.get("reference")]
    rows.sort(key=lambda row: row["point"])
    columns = kind_named(kind).columns_with(rows[0], own_columns(rows))
    rows = [{name: row.get(name) for name in columns} for row in rows]
    replace_table(output, rows, columns, stages, table_recipe(kind))


def replace_table(
    output: Path | str, rows: list[Row], columns: Sequence[str], stages: Paths, recipe: object
) -> None:
    """The study's record goes first, since it describes the table that was there."""
    Path(output).with_name(PROVENANCE).unlink(missing_ok=True)
    write_table(output, rows, columns)
    write_receipt(output, stages, recipe)


def work_of(grid: Path, solver: str) -> Work:
    work = []
    for point in read_rows(grid):
        if point["solver"] == solver:
            with naming(point):
                work.append((point, entry_for(point)))
    return work


@contextmanager
def naming(point: Row, more: str = "") -> Iterator[None]:
    try:
        yield
    except AspirationError as error:
        raise type(error)(f"in {point['experiment']}, at {label(point)}{more}: {error}") from None
