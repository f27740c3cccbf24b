"""The approach to the quasi-steady state, by the pair ODE and by simulation."""

from collections.abc import Iterator

from pydantic import Field

from aspiration.errors import InputError
from aspiration.methods.pair.dynamics import degree_of, quasi_steady_state, trajectory
from aspiration.methods.simulate.long_run.trajectory import pair_paths
from aspiration.study.kinds import grids
from aspiration.study.kinds.kind import Kind
from aspiration.study.kinds.points import MATRIX, parameter_columns, problem_of
from aspiration.study.settings import sections
from aspiration.study.settings.axes import Count, Integers, Section
from aspiration.study.settings.variants import Settings
from aspiration.study.tables import Row

_PARAMETERS = ("delta", "alpha_c", "alpha_d", "rule", "mutants")  # those of the paper's ODE
_MEASURED = ("p_c", "q_cc", "stderr_p_c", "stderr_q_cc")
_RUNS = 1000


class _Recording(Section):
    steps: Integers | None = Field(None, description="Steps at which the state is recorded.")
    runs: Count | None = Field(None, description="Trajectories in each mean.")


class _Collapse(Kind):
    name = "collapse"
    section = sections.experiment_section(
        name,
        "Mean trajectories on their way to the quasi-steady state.",
        (sections.Populations, sections.Matrices, sections.parameter_axes(_PARAMETERS), _Recording),
    )
    columns = (*parameter_columns(_PARAMETERS, MATRIX), "source", "step", *_MEASURED, "steady_q_cc")

    def points(self, case: Settings) -> Iterator[Row]:
        steps = " ".join(map(str, sorted(grids.required(case, "steps"))))
        effort = {"steps": steps, "runs": case.get("runs", _RUNS), "seed": case["seed"]}
        grids.required(case, "delta")
        problems = grids.problems({"mutants": [1]} | case, _PARAMETERS, grids.games(case))
        return (point | effort for point in problems)

    def check(self, point: Row) -> None:
        problem = problem_of(point)
        degree_of(problem)
        problem.graph.check_listable()
        if point["runs"] < 2:
            raise InputError("a standard error needs at least 2 runs")

    def question(self, point: Row) -> object:
        return problem_of(point).identity, _steps(point), point["runs"], int(point["seed"])

    def solve(self, point: Row, threads: int) -> list[Row]:
        problem, steps = problem_of(point), _steps(point)
        N, mutants = problem.graph.size, problem.mutants
        # Under uniform placement, q_cc is the share of the other nodes that hold a mutant.
        p_c, q_cc = trajectory(problem, mutants / N, (mutants - 1) / (N - 1), steps)
        simulated = pair_paths(problem, steps, point["runs"], int(point["seed"]))
        series = {
            "ode": {"p_c": p_c, "q_cc": q_cc},
            "simulate": {name: simulated[name] for name in _MEASURED},
        }
        return [
            {"source": source, "step": step}
            | {name: float(values[i]) for name, values in columns.items()}
            | {"steady_q_cc": quasi_steady_state(degree_of(problem), float(columns["p_c"][i]))}
            for source, columns in series.items()
            for i, step in enumerate(steps)
        ]


def _steps(point: Row) -> list[int]:
    return [int(step) for step in str(point["steps"]).split()]


KIND = _Collapse()
