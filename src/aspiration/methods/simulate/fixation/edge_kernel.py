"""The edge kernel: it draws only among the C-D edges, so that idle steps cost nothing.

Under a copying rule a step changes something only along a C-D edge. A draw proposes one such edge
and a direction, in proportion to a bound on the probability of that copy, and accepts it with the
true probability over the bound. The accepted draws are then the model's own sequence of flips.
Each draw stands for 1 / (the sum of the bounds) steps on average, which gives the times.

Under strong selection a state's probabilities can lie far below their bounds. So after a long spell
of rejections the next flip is drawn directly, from the true probabilities of all the C-D edges.

Functions take `regular` as a constant, so that the compiler makes a lean copy for regular graphs.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from aspiration.compiled import inlined, kernel
from aspiration.methods.simulate.driver import POLL, Flag
from aspiration.methods.simulate.fixation.controls import (
    Controls,
    Flip,
    Point,
    Sums,
    moved,
    no_sums,
    point_among_d,
    weighted_sum,
    with_draw,
)
from aspiration.methods.simulate.fixation.edge_layout import WHOLE_SHARE, Edges
from aspiration.methods.simulate.fixation.runs import Job, Leg, Position, Tally, make_runs, split
from aspiration.methods.simulate.randomness import Bits, next_fraction, next_index
from aspiration.methods.tuned.copying import Contest, Gate
from aspiration.numba_extensions import by_reference

unsigned = np.uint64  # such an index spares numba's check for a negative one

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


# The population.


@inlined
def _strategy_at(edges: Edges, node: int) -> int:
    return int(edges.codes[node] & 1)


@inlined
def _payoff(edges: Edges, node: int, regular: bool) -> float:
    code = edges.codes[node]
    if regular or not edges.is_weighted:
        return float(edges.payoffs[unsigned(code)])
    against = edges.game[code & 1]
    share_c = (code >> 1) * (1 / WHOLE_SHARE)
    mean = against[0] + (against[1] - against[0]) * share_c
    return float(mean * edges.payoff_scales[node])


@inlined
def _fitness_at(edges: Edges, node: int, regular: bool) -> float:
    if regular or not edges.is_weighted:
        return float(edges.fitnesses[unsigned(edges.codes[node])])
    exponent = edges.delta * _payoff(edges, node, regular)
    return math.exp(exponent) if edges.is_exponential else 1 + exponent


@inlined
def _gate_bias(edges: Edges, target: int, source: int, regular: bool) -> float:
    """The target's willingness to copy, over that at delta = 0."""
    if edges.gate == Gate.COMPARISON:
        lead = _payoff(edges, target, regular) - _payoff(edges, source, regular)
        return 2 / (1 + math.exp(edges.delta * lead))
    if regular or not edges.is_weighted:
        return float(edges.gate_biases[unsigned(edges.codes[target])])
    if edges.gate == Gate.OPEN:
        return 1.0
    strategy, bias = _strategy_at(edges, target), 0.0
    surplus = _payoff(edges, target, regular) - edges.aspirations[target, strategy]
    for point in range(edges.draws.shape[1]):
        distance, weight = edges.draws[strategy, point, 0], edges.draws[strategy, point, 1]
        bias += 2 * weight / (1 + math.exp(edges.delta * (surplus - distance)))
    return bias


@inlined
def _rival_fitness(edges: Edges, target: int, regular: bool) -> float:
    """The weighted sum of the fitness of all who compete for the target's site."""
    total = edges.own_weight * _fitness_at(edges, target, regular)
    for entry in range(edges.starts[target], edges.starts[target + 1]):
        fitness = _fitness_at(edges, edges.neighbours[entry], regular)
        total += fitness if regular else edges.weights[entry] * fitness
    return total


@inlined
def _bias_of(edges: Edges, target: int, source: int, regular: bool) -> float:
    """The probability of this copy over that at delta = 0.

    Birth-death also divides by the population's mean fitness. That is the same for every edge, so
    it only changes the clock, and is left out here.
    """
    bias = _gate_bias(edges, target, source, regular)
    if edges.contest != Contest.NONE:
        bias *= _fitness_at(edges, source, regular)
    if edges.contest == Contest.NEIGHBOURS:
        neutral_rivals = edges.contest_weights[0 if regular else target]
        bias *= neutral_rivals / _rival_fitness(edges, target, regular)
    return bias


@inlined
def _select(condition: int, if_one: int, if_zero: int) -> int:
    """A choice without a branch, for a condition that the processor could not predict."""
    return if_zero ^ ((if_zero ^ if_one) & -condition)


@inlined
def _toggle(edges: Edges, edge: int, leaves: int, top: int) -> int:
    """Add an edge to a list that ends at `top`, or take it out. Return the new end.

    An entering edge takes a new slot, and a leaving edge gives its slot to the last one.
    """
    slot = _select(leaves, int(np.int64(edges.slots[edge])), top)
    placed = _select(leaves, int(np.int64(edges.listed[unsigned(top - 1)])), edge)
    edges.listed[unsigned(slot)] = placed
    edges.slots[unsigned(placed)] = slot
    return top + 1 - 2 * leaves


@inlined
def _flip(edges: Edges, node: int, regular: bool) -> None:
    """Change a node's strategy. Its C-D edges leave the list, and its other edges enter it."""
    old_strategy = _strategy_at(edges, node)
    edges.codes[node] ^= 1
    gain, top = 1 - 2 * old_strategy, edges.tops[0]
    for entry in range(edges.starts[node], edges.starts[node + 1]):
        neighbour, edge = edges.neighbours[entry], int(np.int64(edges.edge_of[entry]))
        was_mixed = _strategy_at(edges, neighbour) ^ old_strategy
        edges.codes[neighbour] += gain * (2 if regular else edges.increments[entry])
        if regular:  # one bucket, whose end stays in a register
            top = _toggle(edges, edge, was_mixed, top)
        else:
            bucket = edges.buckets[edge]
            edges.tops[bucket] = _toggle(edges, edge, was_mixed, edges.tops[bucket])
    if regular:
        edges.tops[0] = top


@inlined
def _fitness_around(edges: Edges, node: int) -> float:
    """The part of the total fitness that a flip of this node changes."""
    total = _fitness_at(edges, node, False)
    for entry in range(edges.starts[node], edges.starts[node + 1]):
        total += _fitness_at(edges, edges.neighbours[entry], False)
    return total


@inlined
def _mean_fitness(edges: Edges) -> float:
    total = 0.0
    for node in range(len(edges.codes)):
        total += _fitness_at(edges, node, False)
    return total / len(edges.codes)


@inlined
def _flip_of(edges: Edges, node: int, regular: bool) -> Flip:
    """What a flip of this node would mean to the controls."""
    row = 0 if regular else int(np.int64(node))  # the first node stands for all, and is cached
    units_of_c = (edges.codes[node] - edges.codes_of_all_d[row]) >> 1
    d_less_c = edges.pair_weights[row, 0] - 2 * units_of_c * edges.pair_weights[row, 1]
    new_strategy = 1 - _strategy_at(edges, node)
    return Flip(row, new_strategy, (2 * new_strategy - 1) * d_less_c)


@inlined
def _flip_from(
    position: Position,
    edges: Edges,
    controls: Controls,
    node: int,
    regular: bool,
) -> Position:
    """Flip a node, and return the new totals."""
    change, mean_fitness = _flip_of(edges, node, regular), position.mean_fitness
    if edges.needs_mean_fitness:
        mean_fitness -= _fitness_around(edges, node) / len(edges.codes)
    _flip(edges, node, regular)
    if edges.needs_mean_fitness and edges.has_wide_fitness:
        mean_fitness = _mean_fitness(edges)
    elif edges.needs_mean_fitness:
        mean_fitness += _fitness_around(edges, node) / len(edges.codes)
    count = position.cooperators + 2 * change.new_strategy - 1
    return Position(count, moved(position.point, controls, change), mean_fitness)


@inlined
def _begin(edges: Edges, controls: Controls, state: Bits, is_clean: bool) -> tuple[Bits, Position]:
    if not is_clean:
        for node in range(len(edges.codes)):
            edges.codes[node] = edges.codes_of_all_d[node]
        for bucket in range(len(edges.tops)):
            edges.tops[bucket] = edges.bucket_starts[bucket]
    mean_fitness = _mean_fitness(edges) if edges.needs_mean_fitness else 1.0
    now = Position(0, point_among_d(controls), mean_fitness)
    while now.cooperators < edges.mutants:
        if len(edges.start):
            node = edges.start[now.cooperators]
        else:
            state, node, _ = next_index(state, len(edges.codes))
        if not _strategy_at(edges, node):
            now = _flip_from(now, edges, controls, node, False)
    return state, now


# The draws.


@inlined
def _ends(edges: Edges, edge: int, direction: int) -> tuple[int, int]:
    """The target and the source."""
    place = 2 * edge + direction
    return edges.ends[unsigned(place)], edges.ends[unsigned(place ^ 1)]


@inlined
def _propose_among_equals(edges: Edges, state: Bits) -> tuple[Bits, Proposal]:
    """On a regular graph all edges and directions are alike, and one random number is enough."""
    listed = edges.tops[0] - 1
    state, index, fraction = next_index(state, 2 * listed)
    edge = int(np.int64(edges.listed[unsigned(1 + (index >> 1))]))
    target, source = _ends(edges, edge, index & 1)
    total_bound = listed * edges.bounds[0]
    return state, Proposal(target, source, edge, index & 1, edges.scales[0], fraction, total_bound)


@inlined
def _bound_of_bucket(edges: Edges, bucket: int) -> float:
    return float((edges.tops[bucket] - edges.bucket_starts[bucket]) * edges.bounds[bucket])


@inlined
def _choose_bucket(edges: Edges, fraction: float) -> tuple[int, float]:
    """A bucket, in proportion to the bounds of its C-D edges, and the sum of all bounds."""
    total = 0.0
    for bucket in range(len(edges.bounds)):
        total += _bound_of_bucket(edges, bucket)
    chosen, below = 0, 0.0
    for bucket in range(len(edges.bounds) - 1):  # counting is quicker than an unpredictable break
        below += _bound_of_bucket(edges, bucket)
        chosen += below <= fraction * total
    return chosen, total


@inlined
def _propose_by_bucket(edges: Edges, state: Bits) -> tuple[Bits, Proposal]:
    state, fraction = next_fraction(state)
    bucket, total_bound = _choose_bucket(edges, fraction)
    first = edges.bucket_starts[unsigned(bucket)]
    state, index, fraction = next_index(state, edges.tops[unsigned(bucket)] - first)
    edge = int(np.int64(edges.listed[unsigned(first + index)]))
    direction = int(fraction >= edges.shares[edge, 0])
    target, source = _ends(edges, edge, direction)
    state, fraction = next_fraction(state)
    return state, Proposal(
        target, source, edge, direction, edges.scales[edge], fraction, total_bound
    )


@inlined
def _with_proposal(
    sums: Sums,
    controls: Controls,
    point: Point,
    edges: Edges,
    proposal: Proposal,
    bias: float,
    regular: bool,
) -> Sums:
    """Add what a proposal is expected to change, whether it is accepted or not."""
    flip, scale = _flip_of(edges, proposal.target, regular), proposal.scale
    if edges.contest != Contest.POPULATION:
        excess = bias - edges.typical_bias
        return with_draw(sums, controls, point, flip, scale * bias, scale * excess)
    # Under birth-death the reverse copy's bias is at hand. Taking both leaves less noise.
    reverse = _flip_of(edges, proposal.source, regular)
    reverse_bias = _fitness_at(edges, proposal.target, regular)
    edge, excess = 0 if regular else proposal.edge, (bias - reverse_bias) / 2
    forth = scale * edges.shares[edge, proposal.direction]
    back = scale * edges.shares[edge, 1 - proposal.direction]
    sums = with_draw(sums, controls, point, flip, forth * bias, forth * excess)
    return with_draw(sums, controls, point, reverse, back * reverse_bias, -back * excess)


@inlined
def _count_mixed_edges(edges: Edges) -> int:
    count = 0
    for bucket in range(len(edges.tops)):
        count += edges.tops[bucket] - edges.bucket_starts[bucket]
    return count


@inlined
def _flip_directly(edges: Edges, controls: Controls, path: Path) -> tuple[Path, bool]:
    """Draw the next flip from its true distribution, and say whether there is any."""
    state, now, leg, rejections = path
    chosen, total, changes = -1, 0.0, no_sums()
    for bucket in range(len(edges.tops)):
        for place in range(2 * edges.bucket_starts[bucket], 2 * edges.tops[bucket]):
            edge, direction = int(np.int64(edges.listed[place >> 1])), place & 1
            target, source = _ends(edges, edge, direction)
            neutral = edges.bounds[bucket] * edges.scales[edge] * edges.shares[edge, direction]
            probability = neutral * _bias_of(edges, target, source, False)
            flip = _flip_of(edges, target, False)
            changes = with_draw(changes, controls, now.point, flip, probability, probability)
            total += probability
            # Each copy in turn takes over the choice, with its share of the sum so far.
            state, fraction = next_fraction(state)
            if fraction * total < probability:
                chosen = int(np.int64(target))
    if total < _LEAST_PROBABILITY:
        return path, False
    sums, time = weighted_sum(leg.sums, changes, 1 / total), leg.time + now.mean_fitness / total
    now = _flip_from(now, edges, controls, chosen, False)
    leg = Leg(sums, time, leg.events + rejections, max(leg.peak, now.cooperators))
    return Path(state, now, leg, 0), True


@inlined
def _propose_until(
    edges: Edges,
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
            state, proposal = _propose_among_equals(edges, state)
        else:
            state, proposal = _propose_by_bucket(edges, state)
        bias = _bias_of(edges, proposal.target, proposal.source, regular)
        sums = _with_proposal(sums, controls, now.point, edges, proposal, bias, regular)
        time += now.mean_fitness / proposal.total_bound
        events, rejections = events + 1, rejections + 1
        if proposal.fraction < proposal.scale * bias:
            now = _flip_from(now, edges, controls, proposal.target, regular)
            peak, rejections = max(peak, now.cooperators), 0
    return Path(state, now, Leg(sums, time, events, peak), rejections)


@inlined
def _advance(
    edges: Edges, controls: Controls, state: Bits, now: Position, goal: int, budget: int, stop: Flag
) -> tuple[Bits, Position, Leg]:
    path, can_change = Path(state, now, Leg(no_sums(), 0.0, 0, now.cooperators), 0), True
    while (
        can_change and 0 < path.now.cooperators < goal and path.leg.events < budget and not stop[0]
    ):
        pause = min(path.leg.events + POLL, budget)
        if path.rejections >= _LONG_SPELL and path.rejections >= _count_mixed_edges(edges):
            path, can_change = _flip_directly(edges, controls, path)
        elif edges.is_regular:
            path = _propose_until(edges, controls, path, goal, pause, True)
        else:
            path = _propose_until(edges, controls, path, goal, pause, False)
    return path.state, path.now, path.leg


@kernel
def run_on_edges(edges: Edges, job: Job, tally: Tally) -> bool:
    return make_runs(by_reference(edges), _begin, _advance, job, tally)


@inlined
def _save(edges: Edges, strategies: NDArray[np.uint8]) -> None:
    for node in range(len(strategies)):
        strategies[node] = _strategy_at(edges, node)


@inlined
def _load(edges: Edges, strategies: NDArray[np.uint8]) -> None:
    for node in range(len(strategies)):
        if _strategy_at(edges, node) != strategies[node]:
            _flip(edges, node, False)


@kernel
def split_on_edges(edges: Edges, job: Job, states: NDArray[np.uint8]) -> float:
    return split(by_reference(edges), _begin, _advance, _save, _load, job, states)


# Birth-death on large hubs. A hub changes at almost every step there, and each change would move
# all its edges in or out of the list. So these functions take every step instead, at the cost of
# the parent's degree alone. Only the lowest bit of a code is kept up to date.


@inlined
def _advance_by_births(
    edges: Edges, controls: Controls, state: Bits, now: Position, goal: int, budget: int, stop: Flag
) -> tuple[Bits, Position, Leg]:
    count, point, top = now.cooperators, now.point, edges.top_fitness
    sums, steps, events, peak = no_sums(), 0, 0, count
    while 0 < count < goal and events < budget and not (events % POLL == 0 and stop[0]):
        state, parent, fraction = next_index(state, len(edges.codes))
        first, last = edges.starts[parent], edges.starts[parent + 1]
        state, place, _ = next_index(state, int(np.int64(last - first)))
        target = int(np.int64(edges.neighbours[first + place]))
        strategy = _strategy_at(edges, parent)
        code = edges.codes_of_all_d[parent] + strategy
        for entry in range(first, last):
            code += 2 * _strategy_at(edges, edges.neighbours[entry])
        fitness = edges.fitnesses[unsigned(code)]
        is_born = fraction * top < fitness
        events, steps = events + 1, steps + is_born
        if _strategy_at(edges, target) == strategy:
            continue
        change = Flip(target, strategy, 0.0)  # Q would cost the hub's degree, and is left out
        excess = (fitness - edges.typical_bias) / top
        sums = with_draw(sums, controls, point, change, fitness / top, excess)
        if is_born:
            edges.codes[target] ^= 1
            count, point = count + 2 * strategy - 1, moved(point, controls, change)
            peak = max(peak, count)
    return state, Position(count, point, 1.0), Leg(sums, float(steps), events, peak)


@inlined
def _begin_births(
    edges: Edges, controls: Controls, state: Bits, is_clean: bool
) -> tuple[Bits, Position]:
    state, now = _begin(edges, controls, state, False)
    return state, Position(now.cooperators, Point(now.point.V, now.point.u, 0.0), 1.0)


@kernel
def run_on_hubs(edges: Edges, job: Job, tally: Tally) -> bool:
    return make_runs(by_reference(edges), _begin_births, _advance_by_births, job, tally)
