from dataclasses import replace

import pytest
from oracle import Z_LIMIT

from aspiration.methods.options import Options
from aspiration.methods.simulate.long_run import batches, tables, trajectory
from aspiration.model.games import Game
from conformance import Route, reference

OPTIONS = Options(steps=12, runs=8192, threads=1)


def agrees_in(kernel, other_games=0):
    def agrees(problem):
        others = [replace(problem, game=Game(1, 0, T, 0)) for T in range(other_games)]
        problems = [problem, *others]
        kernels = [batches.kernel_for(each) for each in problems]
        (batch,) = batches.batches_of(dict(enumerate(problems)), kernels, workers=1)
        assert batch.kernel == kernel
        answer = trajectory.solve_many(problems, OPTIONS)[0]
        expected = reference.trajectory(problem, OPTIONS.steps)[-1]
        assert answer.share_c[-1] == pytest.approx(expected, abs=Z_LIMIT * answer.stderr[-1])

    return agrees


ROUTES = [
    Route(batches.WELL_MIXED, ["complete:5"], agrees_in("well-mixed")),
    Route(tables.TABLES, ["star:5"], agrees_in("tables")),
    Route(tables.LANES, ["ring:6,4"], agrees_in("lanes", other_games=5)),
]
