"""Birth-death on graphs with large hubs, where listing the C-D edges does not pay.

Under that rule a hub changes at almost every step, and each change would move all its edges in or
out of the list. This kernel takes every step instead, at the cost of the parent's degree alone.
"""

import numpy as np

from aspiration.compiled import inlined, kernel
from aspiration.methods.simulate.controls import (
    Controls,
    Flip,
    Point,
    moved,
    no_sums,
    point_among_d,
    with_draw,
)
from aspiration.methods.simulate.driver import POLL, Flag
from aspiration.methods.simulate.legs import Leg, finished, joined, new_run, next_goal
from aspiration.methods.simulate.randomness import Bits, next_fraction, next_index
from aspiration.methods.simulate.stepwise import (
    Population,
    fitness_of,
    pick_neighbour,
    place_mutants,
)
from aspiration.methods.simulate.tallies import Tally, record


@inlined
def _advance(
    population: Population,
    controls: Controls,
    state: Bits,
    count: int,
    point: Point,
    goal: int,
    budget: int,
    stop: Flag,
) -> tuple[Bits, int, Point, Leg]:
    """Run until the count of C is 0 or `goal`. Return the random state, count and point too."""
    strategies, top = population.strategies, population.top_fitness
    sums, steps, events, peak = no_sums(), 0, 0, count
    while 0 < count < goal and events < budget and not (events % POLL == 0 and stop[0]):
        state, parent, fraction = next_index(state, len(strategies))
        state, place = next_fraction(state)
        position = place * population.strengths[parent]
        target = pick_neighbour(population, parent, population.weights, position)
        fitness, strategy = fitness_of(population, parent), int(np.int64(strategies[parent]))
        is_born = fraction * top < fitness
        events, steps = events + 1, steps + is_born
        if strategies[target] == strategy:
            continue
        excess = (fitness - population.typical_fitness) / top
        flip = Flip(target, strategy, 0.0)  # Q would cost the hub's degree, and is left out
        sums = with_draw(sums, controls, point, flip, fitness / top, excess)
        if is_born:
            strategies[target] = strategy
            count, point = count + 2 * strategy - 1, moved(point, controls, flip)
            peak = max(peak, count)
    return state, count, point, Leg(sums, float(steps), events, peak)


@kernel
def run_on_hubs(
    population: Population,
    controls: Controls,
    state: Bits,
    runs: int,
    budget: int,
    stop: Flag,
    tally: Tally,
) -> bool:
    """Fill the tally, and say whether every run ended."""
    strategies, N = population.strategies, len(population.strategies)
    for number in range(runs):
        strategies[:] = 0  # a run takes some N steps in any case
        state = place_mutants(population, state)
        count, point = population.parameters.mutants, point_among_d(controls)
        for node in range(N):
            if strategies[node]:
                point = moved(point, controls, Flip(node, 1, 0.0))
        run, goal = new_run(point), controls.decided
        while goal:
            state, count, point, leg = _advance(
                population, controls, state, count, point, goal, budget - run.events, stop
            )
            if 0 < count < goal:
                return False
            run = joined(run, leg, is_lost=count == 0, is_late=goal > controls.decided)
            state, goal = next_goal(state, count, N)
        record(tally, number, finished(run, controls))
    return True
