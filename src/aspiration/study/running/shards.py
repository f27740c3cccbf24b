"""One experiment split over several jobs, without a change in the numbers.

A shard takes its share of the points, and leaves their answers in the cache. Of a simulated
fixation it takes a share of the runs instead, and where the points are few, a share of an
ensemble's graphs. The job that joins the shards computes whatever it does not find.
"""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from aspiration.methods import results
from aspiration.methods.questions import answers_to
from aspiration.study.kinds import kind_named
from aspiration.study.kinds.question import Question
from aspiration.study.running.cache import Entry
from aspiration.study.running.progress import reporting
from aspiration.study.running.stages import Work, naming, solve_points, work_of
from aspiration.study.tables import Row, read_rows

_FEW_POINTS = 4  # for each shard; with fewer, whole points would load the shards unevenly


def solve_shard(
    grid: Path, index: int, count: int, threads: int, solvers: Sequence[str] = ()
) -> None:
    """Do this shard's share of what the cache lacks, for these solvers or else for all."""
    computed = reused = 0
    for solver in solvers or sorted({point["solver"] for point in read_rows(grid)}):
        work = work_of(grid, solver)
        are_few = len(work) < _FEW_POINTS * count
        parted = [each for each in work if _has_parts(each[0], are_few)]
        whole = [each for each in work if not _has_parts(each[0], are_few)][index::count]
        whole_left = [each for each in whole if each[1].load() is None]
        parted_left = [
            (point, entry)
            for point, entry in parted
            if entry.load() is None and entry.load_shard(index, count) is None
        ]
        job = f"{grid.stem}.{solver}, shard {index + 1} of {count}"
        solve_points(whole_left, threads, job)
        _solve_parts(parted_left, index, count, threads, job)
        computed += len(whole_left) + len(parted_left)
        reused += len(whole) + len(parted) - len(whole_left) - len(parted_left)
    print(f"{computed} computed, {reused} reused")


def simulate_shard(grid: Path, index: int, count: int, threads: int) -> None:
    """For the workflows of earlier releases, whose other solvers do not wait for the shards."""
    solve_shard(grid, index, count, threads, ["simulate"])


def _has_parts(point: Row, are_points_few: bool) -> bool:
    if point.get("graphs"):
        return are_points_few
    is_simulated_fixation = (point["kind"], point["solver"]) == ("fixation", "simulate")
    return is_simulated_fixation and not point["reference"]  # validation adds few runs


def _solve_parts(work: Work, index: int, count: int, threads: int, job: str) -> None:
    with reporting(job, len(work)) as progress:
        for point, entry in work:
            with naming(point):
                entry.store_shard(index, count, _part(point, index, count, threads))
            progress.advance(1)


def _part(point: Row, index: int, count: int, threads: int) -> dict[str, Any]:
    asked = _kind_of(point).asked(point, threads)
    if not asked.draws:
        return dict(asked.module.shard(asked.problem, asked.options, index, count))
    # Each point starts with another shard, in case there are fewer graphs than shards.
    places = range((index + point["point"]) % count, len(asked.draws), count)
    answers = answers_to([asked.members[place] for place in places])
    texts = zip(places, map(_as_text, answers), strict=True)
    return {str(place): np.array(text) for place, text in texts}


def join_shards(count: int, point: Row, entry: Entry, threads: int) -> list[Row]:
    """The share of a shard that was lost is computed here, to the same numbers."""
    parts = [part for index in range(count) if (part := entry.load_shard(index, count)) is not None]
    if not parts:
        return kind_named(point["kind"]).solve(point, threads)
    print(f"Point {point['point']}: {len(parts)} of {count} shards found")
    kind = _kind_of(point)
    asked = kind.asked(point, threads)
    if not asked.draws:
        return kind.answer_rows(point, asked.module.solve(asked.problem, asked.options, parts))
    texts = {int(place): str(text) for part in parts for place, text in part.items()}
    answers = [
        _from_text(texts[place]) if place in texts else answers_to([member])[0]
        for place, member in enumerate(asked.members)
    ]
    return kind.answer_rows(point, asked.joined(answers))


def _as_text(answer: results.Result) -> str:
    return json.dumps([type(answer).__name__, vars(answer)])


def _from_text(text: str) -> Any:
    name, fields = json.loads(text)
    tuples = {field: tuple(value) for field, value in fields.items() if isinstance(value, list)}
    return getattr(results, name)(**fields | tuples)


def _kind_of(point: Row) -> Question:
    kind = kind_named(point["kind"])
    assert isinstance(kind, Question)
    return kind
