"""The approach to the quasi-steady state, by the pair ODE and by simulation."""

from aspiration.errors import InputError
from aspiration.methods.pair.dynamics import degree_of, quasi_steady_state, trajectory
from aspiration.methods.simulate.trajectories import mean_trajectory
from aspiration.study.solvers.points import Point, problem_of


def check(point: Point) -> None:
    problem = problem_of(point)
    degree_of(problem)
    problem.graph.check_listable()
    if point["runs"] < 2:
        raise InputError("a standard error needs at least 2 runs")


def question(point: Point) -> object:
    return problem_of(point).identity, _steps(point), point["runs"], int(point["seed"])


def solve(point: Point, threads: int) -> list[Point]:
    problem, steps = problem_of(point), _steps(point)
    N, mutants = problem.graph.size, problem.mutants
    # Placed uniformly, a C has one of the other mutants as any given neighbour with this chance.
    p_c, q_cc = trajectory(problem, mutants / N, (mutants - 1) / (N - 1), steps)
    simulated = mean_trajectory(problem, steps, point["runs"], int(point["seed"]))
    series = {
        "ode": {"p_c": p_c, "q_cc": q_cc},
        "simulate": {
            name: getattr(simulated, name) for name in ("p_c", "q_cc", "stderr_p_c", "stderr_q_cc")
        },
    }
    return [
        {"source": source, "step": step}
        | {name: float(values[i]) for name, values in columns.items()}
        | {"steady_q_cc": quasi_steady_state(degree_of(problem), float(columns["p_c"][i]))}
        for source, columns in series.items()
        for i, step in enumerate(steps)
    ]


def _steps(point: Point) -> list[int]:
    return [int(step) for step in str(point["steps"]).split()]
