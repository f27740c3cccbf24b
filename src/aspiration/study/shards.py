"""One experiment's simulations split over several jobs, without a change in the numbers."""

from pathlib import Path

from aspiration.methods import simulate
from aspiration.study.cache import Entry
from aspiration.study.solvers.fixation import options_of, rows_of
from aspiration.study.solvers.points import problem_of
from aspiration.study.stages import naming, work_of
from aspiration.study.tables import Row


def simulate_shard(grid: Path, index: int, count: int, threads: int) -> None:
    """Leave in the cache this shard's share of the runs of every point that is not yet there."""
    work = work_of(grid, "simulate")
    computed = 0
    for point, entry in work:
        if entry.load() is None and entry.load_shard(index, count) is None:
            computed += 1
            with naming(point):
                arrays = simulate.shard(problem_of(point), options_of(point, threads), index, count)
            entry.store_shard(index, count, arrays)
    print(f"{computed} computed, {len(work) - computed} reused")


def join_shards(count: int, point: Row, entry: Entry, threads: int) -> list[Row]:
    """The runs of a shard that was lost are made here, to the same numbers."""
    parts = [part for index in range(count) if (part := entry.load_shard(index, count)) is not None]
    print(f"Point {point['point']}: {len(parts)} of {count} shards found")
    return rows_of(simulate.solve(problem_of(point), options_of(point, threads), shards=parts))
