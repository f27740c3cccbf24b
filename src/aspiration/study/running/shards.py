"""One experiment's simulations split over several jobs, without a change in the numbers."""

from pathlib import Path

from aspiration.methods.simulate import fixation as simulate
from aspiration.study.kinds.fixation import KIND
from aspiration.study.kinds.points import problem_of
from aspiration.study.running.cache import Entry
from aspiration.study.running.stages import naming, work_of
from aspiration.study.tables import Row


def simulate_shard(grid: Path, index: int, count: int, threads: int) -> None:
    """Leave in the cache this shard's share of the runs of every point that is not yet there."""
    work = [(point, entry) for point, entry in work_of(grid, "simulate") if _is_shared(point)]
    computed = 0
    for point, entry in work:
        if entry.load() is None and entry.load_shard(index, count) is None:
            computed += 1
            with naming(point):
                options = KIND.options_of(point, threads)
                arrays = simulate.shard(problem_of(point), options, index, count)
            entry.store_shard(index, count, arrays)
    print(f"{computed} computed, {len(work) - computed} reused")


def join_shards(count: int, point: Row, entry: Entry, threads: int) -> list[Row]:
    """The runs of a shard that was lost are made here, to the same numbers."""
    if not _is_shared(point):
        return KIND.solve(point, threads)
    parts = [part for index in range(count) if (part := entry.load_shard(index, count)) is not None]
    print(f"Point {point['point']}: {len(parts)} of {count} shards found")
    answer = simulate.solve(problem_of(point), KIND.options_of(point, threads), shards=parts)
    return KIND.answer_rows(point, answer)


def _is_shared(point: Row) -> bool:
    """The runs that validation adds are few."""
    return not point["reference"]
