"""Every node's strategy at a few steps of one run."""

from collections.abc import Iterator

from aspiration.errors import InputError
from aspiration.methods.questions import taken_by
from aspiration.study.kinds.points import graph_of, parameter_columns
from aspiration.study.kinds.trajectory import OverTime
from aspiration.study.settings import sections
from aspiration.study.settings.variants import Settings
from aspiration.study.tables import Row

_FRAMES = 4
_MOST_FRAMES = 100
_MOST_EDGES = 10_000


class _Snapshots(OverTime):
    name = "snapshots"
    section = sections.experiment_section(
        name,
        "Pictures of one run.",
        per_case=(
            *(sections.Populations, sections.Games),
            *(sections.parameter_axes(taken_by("trajectory")), sections.Frames),
        ),
    )
    columns = (
        *parameter_columns(taken_by("trajectory")),
        *("steps", "step", "share_c", "state", "lattice_shape", "edges", "notes"),
    )
    effort = ("seed",)

    def options(self, case: Settings, method: str) -> Row:
        return super().options({"frames": _FRAMES} | case, method) | {"runs": 1}

    def check(self, point: Row) -> None:
        graph = graph_of(point)
        if not graph.lattice_shape and graph.edge_count > _MOST_EDGES:
            raise InputError(
                f"snapshots show a lattice, or at most {_MOST_EDGES:,} edges, not "
                f"{graph.edge_count:,}; ask for a trajectory"
            )
        if not 2 <= point["frames"] <= _MOST_FRAMES:
            raise InputError(f"snapshots take 2 to {_MOST_FRAMES} frames, not {point['frames']}")
        super().check(point)

    def batches(self, points: list[Row], threads: int) -> Iterator[list[Row]]:
        return iter(())

    def solve(self, point: Row, threads: int) -> list[Row]:
        asked = self.asked(point, threads)
        problem = asked.problem
        steps, states = asked.module.snapshots(problem, asked.options, point["frames"])
        shape = "x".join(map(str, problem.graph.lattice_shape or ()))
        rows = [
            {"step": int(step), "share_c": float(state.mean()), "lattice_shape": shape}
            | {"steps": int(steps[-1])}
            | {"state": "".join("DC"[is_c] for is_c in state.tolist())}
            for step, state in zip(steps, states, strict=True)
        ]
        if not shape:
            ends = zip(problem.graph.rows, problem.graph.adjacency.indices, strict=True)
            rows[0]["edges"] = " ".join(f"{i}-{j}" for i, j in ends if i < j)
        return rows


KIND = _Snapshots()
