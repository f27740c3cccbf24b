"""The edge kernel: it draws only among the C-D edges, so that idle steps cost nothing.

Under a copying rule a step changes something only along a C-D edge. A draw proposes one such edge
and a direction, in proportion to a bound on the probability of that copy, and accepts it with the
true probability over the bound. The accepted draws are then the model's own sequence of flips.
Each draw stands for 1 / (the sum of the bounds) steps on average, which gives the times.

Under strong selection a state's probabilities can lie far below their bounds. So after a long spell
of rejections the next flip is drawn directly, from the true probabilities of all the C-D edges.
"""

from typing import NamedTuple

import numpy as np

from aspiration.compiled import inlined, kernel
from aspiration.methods.simulate.controls import (
    Controls,
    Point,
    Sums,
    no_sums,
    weighted_sum,
    with_draw,
    without_curve,
)
from aspiration.methods.simulate.driver import POLL, Flag
from aspiration.methods.simulate.edge_layout import Layout, Workspace
from aspiration.methods.simulate.edge_population import (
    Position,
    bias_of,
    fitness_at,
    flip_from,
    flip_of,
    place_mutants,
    position_among_d,
    reset,
    unsigned,
)
from aspiration.methods.simulate.legs import Leg, finished, joined, new_run, next_goal
from aspiration.methods.simulate.randomness import Bits, next_fraction, next_index
from aspiration.methods.simulate.tallies import Tally, record
from aspiration.methods.tuned.copying import Contest

_LONG_SPELL = 64  # rejections in a row; and at least as many as there are C-D edges
_LEAST_PROBABILITY = 1e-300  # of a flip in a step; below it the population counts as frozen


class Proposal(NamedTuple):
    target: int
    source: int
    edge: int
    direction: int
    scale: float  # from the copy's bias to the probability of acceptance
    fraction: float  # uniform on [0, 1), to decide that
    total_bound: float  # over all C-D edges


class Path(NamedTuple):
    """A leg of a run, as far as it has come."""

    state: Bits  # the random one
    now: Position
    leg: Leg
    rejections: int  # since the last flip


@inlined
def _ends(layout: Layout, edge: int, direction: int) -> tuple[int, int]:
    """The target and the source."""
    place = 2 * edge + direction
    return layout.ends[unsigned(place)], layout.ends[unsigned(place ^ 1)]


@inlined
def _propose_among_equals(layout: Layout, work: Workspace, state: Bits) -> tuple[Bits, Proposal]:
    """On a regular graph all edges and directions are alike, and one random number is enough."""
    listed = work.tops[0] - 1
    state, index, fraction = next_index(state, 2 * listed)
    edge = int(np.int64(work.listed[unsigned(1 + (index >> 1))]))
    target, source = _ends(layout, edge, index & 1)
    total_bound = listed * layout.bounds[0]
    return state, Proposal(target, source, edge, index & 1, layout.scales[0], fraction, total_bound)


@inlined
def _bound_of_bucket(layout: Layout, work: Workspace, bucket: int) -> float:
    return float((work.tops[bucket] - layout.bucket_starts[bucket]) * layout.bounds[bucket])


@inlined
def _choose_bucket(layout: Layout, work: Workspace, fraction: float) -> tuple[int, float]:
    """A bucket, in proportion to the bounds of its C-D edges, and the sum of all bounds."""
    total = 0.0
    for bucket in range(len(layout.bounds)):
        total += _bound_of_bucket(layout, work, bucket)
    chosen, below = 0, 0.0
    for bucket in range(len(layout.bounds) - 1):  # counting is quicker than an unpredictable break
        below += _bound_of_bucket(layout, work, bucket)
        chosen += below <= fraction * total
    return chosen, total


@inlined
def _propose_by_bucket(layout: Layout, work: Workspace, state: Bits) -> tuple[Bits, Proposal]:
    state, fraction = next_fraction(state)
    bucket, total_bound = _choose_bucket(layout, work, fraction)
    first = layout.bucket_starts[unsigned(bucket)]
    state, index, fraction = next_index(state, work.tops[unsigned(bucket)] - first)
    edge = int(np.int64(work.listed[unsigned(first + index)]))
    direction = int(fraction >= layout.shares[edge, 0])
    target, source = _ends(layout, edge, direction)
    state, fraction = next_fraction(state)
    return state, Proposal(
        target, source, edge, direction, layout.scales[edge], fraction, total_bound
    )


@inlined
def _with_proposal(
    sums: Sums,
    controls: Controls,
    point: Point,
    layout: Layout,
    work: Workspace,
    proposal: Proposal,
    bias: float,
    regular: bool,
) -> Sums:
    """Add what a proposal is expected to change, whether it is accepted or not."""
    flip, scale = flip_of(layout, work, proposal.target, regular), proposal.scale
    if layout.parameters.contest != Contest.POPULATION:
        excess = bias - layout.typical_bias
        return with_draw(sums, controls, point, flip, scale * bias, scale * excess)
    # Under birth-death the reverse copy's bias is at hand. Taking both leaves less noise.
    reverse = flip_of(layout, work, proposal.source, regular)
    reverse_bias = fitness_at(layout, work, proposal.target, regular)
    edge, excess = 0 if regular else proposal.edge, (bias - reverse_bias) / 2
    forth = scale * layout.shares[edge, proposal.direction]
    back = scale * layout.shares[edge, 1 - proposal.direction]
    sums = with_draw(sums, controls, point, flip, forth * bias, forth * excess)
    return with_draw(sums, controls, point, reverse, back * reverse_bias, -back * excess)


@inlined
def _count_mixed_edges(layout: Layout, work: Workspace) -> int:
    count = 0
    for bucket in range(len(work.tops)):
        count += work.tops[bucket] - layout.bucket_starts[bucket]
    return count


@inlined
def _flip_directly(
    layout: Layout, work: Workspace, controls: Controls, path: Path
) -> tuple[Path, bool]:
    """Draw the next flip from its true distribution, and say whether there is any."""
    state, now, leg, rejections = path
    chosen, total, changes = -1, 0.0, no_sums()
    for bucket in range(len(work.tops)):
        for place in range(2 * layout.bucket_starts[bucket], 2 * work.tops[bucket]):
            edge, direction = int(np.int64(work.listed[place >> 1])), place & 1
            target, source = _ends(layout, edge, direction)
            neutral = layout.bounds[bucket] * layout.scales[edge] * layout.shares[edge, direction]
            probability = neutral * bias_of(layout, work, target, source, False)
            flip = flip_of(layout, work, target, False)
            changes = with_draw(changes, controls, now.point, flip, probability, probability)
            total += probability
            # Each copy in turn takes over the choice, with its share of the sum so far.
            state, fraction = next_fraction(state)
            if fraction * total < probability:
                chosen = int(np.int64(target))
    if total < _LEAST_PROBABILITY:
        return path, False
    sums, time = weighted_sum(leg.sums, changes, 1 / total), leg.time + now.mean_fitness / total
    now = flip_from(now, layout, work, controls, chosen, False)
    leg = Leg(sums, time, leg.events + rejections, max(leg.peak, now.cooperators))
    return Path(state, now, leg, 0), True


@inlined
def _propose_until(
    layout: Layout,
    work: Workspace,
    controls: Controls,
    path: Path,
    goal: int,
    pause: int,
    regular: bool,
) -> Path:
    """Until the count of C is 0 or `goal`, the events reach `pause`, or rejections mount."""
    state, now, (sums, time, events, peak), rejections = path
    most_rejections = rejections + _LONG_SPELL
    while 0 < now.cooperators < goal and events < pause and rejections < most_rejections:
        if regular:
            state, proposal = _propose_among_equals(layout, work, state)
        else:
            state, proposal = _propose_by_bucket(layout, work, state)
        bias = bias_of(layout, work, proposal.target, proposal.source, regular)
        sums = _with_proposal(sums, controls, now.point, layout, work, proposal, bias, regular)
        time += now.mean_fitness / proposal.total_bound
        events, rejections = events + 1, rejections + 1
        if proposal.fraction < proposal.scale * bias:
            now = flip_from(now, layout, work, controls, proposal.target, regular)
            peak, rejections = max(peak, now.cooperators), 0
    return Path(state, now, Leg(sums, time, events, peak), rejections)


@inlined
def advance(
    layout: Layout,
    work: Workspace,
    controls: Controls,
    state: Bits,
    start: Position,
    goal: int,
    budget: int,
    stop: Flag,
) -> tuple[Bits, Position, Leg]:
    """Run until the count of C is 0 or `goal`, or the work is cut off between them."""
    path, can_change = Path(state, start, Leg(no_sums(), 0.0, 0, start.cooperators), 0), True
    while (
        can_change and 0 < path.now.cooperators < goal and path.leg.events < budget and not stop[0]
    ):
        pause = min(path.leg.events + POLL, budget)
        # Each call of the same function is compiled apart, less what its constants rule out.
        if path.rejections >= _LONG_SPELL and path.rejections >= _count_mixed_edges(layout, work):
            path, can_change = _flip_directly(layout, work, controls, path)
        elif not layout.is_regular:
            path = _propose_until(layout, work, controls, path, goal, pause, False)
        elif controls.rate != 0:
            path = _propose_until(layout, work, controls, path, goal, pause, True)
        else:
            path = _propose_until(layout, work, without_curve(controls), path, goal, pause, True)
    return path.state, path.now, path.leg


@kernel
def run_on_edges(
    layout: Layout,
    work: Workspace,
    controls: Controls,
    state: Bits,
    runs: int,
    budget: int,
    stop: Flag,
    tally: Tally,
) -> bool:
    """Fill the tally, and say whether every run ended."""
    N, among_d = len(work.codes), position_among_d(layout, work, controls)
    for number in range(runs):
        state, now = place_mutants(among_d, layout, work, controls, state)
        run, goal = new_run(now.point), controls.decided
        while goal:
            left = budget - run.events
            state, now, leg = advance(layout, work, controls, state, now, goal, left, stop)
            if 0 < now.cooperators < goal:
                reset(layout, work)
                return False
            run = joined(run, leg, is_lost=now.cooperators == 0, is_late=goal > controls.decided)
            state, goal = next_goal(state, now.cooperators, N)
        if now.cooperators > 0:  # a lost mutant has already left all D behind
            reset(layout, work)
        record(tally, number, finished(run, controls))
    return True
