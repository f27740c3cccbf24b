"""The random streams of runs. Games share them, so that they can share vector lanes."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from aspiration.methods.simulate.driver import stream
from aspiration.model.problem import NO_GAME, Problem


def stream_of(problem: Problem) -> str:
    """Problems with the same text use the same random numbers, so their errors are correlated."""
    return replace(problem, game=NO_GAME).identity


def run_seeds(seed: int, purpose: str, runs: range) -> NDArray[np.uint64]:
    """Run n gets the nth number of a stream that numpy promises to keep the same."""
    generator = np.random.PCG64(int(stream(seed, purpose, 0)))
    generator.advance(runs.start)
    return generator.random_raw(len(runs))
