"""Each kernel of the long run, by many short runs under strong selection."""

from dataclasses import replace

import pytest
from oracle import Z_LIMIT, weighted_graph

from aspiration.methods.options import Options
from aspiration.methods.simulate.long_run import planning, trajectory
from aspiration.methods.support import ANY, Support
from aspiration.model.games import Game
from conformance import Route, reference
from conformance.cases import CONFORMIST

OPTIONS = Options(steps=12, window=0.5, runs=2**16, threads=1)
STRONG = {"delta": 0.5, "game": Game(0.5, -0.4, 3.0, 0.4), "alpha_d": 2.5}
MILDER = STRONG | {"delta": 0.25}  # or four summed games would decide every contest
MUTATION = {"mutation": [0.0, 0.3]}
# routes_engine.py covers what the engine sees. These choices change the loop around it.
ENGINE_LOOP = Support(
    "the long run on the engine",
    dict.fromkeys(("rule", "mutants", "start", "mutation", "schedule", "replacement"), ANY),
)


def path_by(kernel, other_games=0):
    def answer(problem):
        assert planning.kernel_for(problem) == kernel
        assert planning.fits_lanes(problem) if other_games else True
        others = [replace(problem, game=Game(1, 0, T / 5, 0)) for T in range(other_games)]
        found = trajectory.solve_many([problem, *others], OPTIONS)[0]
        return {
            "early": pytest.approx(found.share_c[3], abs=Z_LIMIT * found.stderr[3]),
            "window": pytest.approx(found.mean_share_c, abs=Z_LIMIT * found.stderr_mean_share),
        }

    return answer


def true_path(problem):
    shares = reference.trajectory(problem, OPTIONS.steps)
    return {"early": shares[3], "window": shares[7:].mean()}


ROUTES = [
    Route(planning.WELL_MIXED, ["complete:5"], path_by("well-mixed"), true_path, MILDER, MUTATION),
    Route(planning.TABLES, ["path:5"], path_by("tables"), true_path, STRONG, MUTATION),
    Route(
        planning.LANES, ["cycle:5"], path_by("tables", other_games=5), true_path, STRONG, MUTATION
    ),
    Route(
        ENGINE_LOOP,
        [weighted_graph(5, seed=5, extra_edges=0)],
        path_by("engine"),
        true_path,
        STRONG,
        MUTATION | {"rule": ["pairwise", "birth-death", CONFORMIST]},
    ),
]
