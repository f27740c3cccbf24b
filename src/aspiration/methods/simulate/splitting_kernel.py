"""Multilevel splitting on a graph, with the count of C as the level.

From each level, trials restart at states that reached it until particles + 1 of them gain one more
C. The last is dropped, which makes particles / (trials - 1) an unbiased factor of rho: the alive
particle filter of Del Moral, Jasra, Lee, Yau and Zhang (2015).
"""

import math

import numpy as np

from aspiration.compiled import kernel
from aspiration.methods.simulate.controls import Controls
from aspiration.methods.simulate.driver import Flag
from aspiration.methods.simulate.edge_kernel import advance
from aspiration.methods.simulate.edge_layout import Layout, Workspace
from aspiration.methods.simulate.edge_population import (
    Position,
    flip,
    place_mutants,
    position_among_d,
    reset,
)
from aspiration.methods.simulate.randomness import Bits, next_index


@kernel
def split_on_edges(
    layout: Layout,
    work: Workspace,
    controls: Controls,
    state: Bits,
    particles: int,
    budget: int,
    stop: Flag,
) -> float:
    """The log of one estimate of rho, or NaN if a level was cut off."""
    N, mutants = len(work.codes), layout.parameters.mutants
    parents = np.empty((particles + 1, N), dtype=np.uint8)
    children = np.empty_like(parents)
    among_d, log_rho = position_among_d(layout, work, controls), 0.0
    for level in range(mutants, N):
        arrived, trials, left = 0, 0, budget
        start = Position(level, among_d.point, 1.0)  # only the count matters here
        while arrived <= particles:
            if level == mutants:
                reset(layout, work)
                state = place_mutants(among_d, layout, work, controls, state)[0]
            else:
                state, parent, _ = next_index(state, particles)
                for node in range(N):
                    if (work.codes[node] & 1) != parents[parent, node]:
                        flip(layout, work, node, False)
            state, end, leg = advance(layout, work, controls, state, start, level + 1, left, stop)
            trials, left = trials + 1, left - leg.events
            if end.cooperators > level:
                for node in range(N):
                    children[arrived, node] = work.codes[node] & 1
                arrived += 1
            elif end.cooperators > 0:
                reset(layout, work)
                return math.nan
        log_rho += math.log(particles / (trials - 1))
        parents, children = children, parents
    reset(layout, work)
    return log_rho
