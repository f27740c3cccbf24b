"""A population as its rule sees it, and the probability that each node changes.

Each node has a record with its strategy, its payoff and what follows from them. To ask the rule
or the game about a node, the records of that node and of its neighbours are copied side by side,
and the compiled function is called on the copies.

Often a payoff depends only on the node's degree, its strategy and its count of C neighbours. The
records are then *tabled*: all that can occur are computed once, and a change of strategy only
points the nodes around it to other rows. Otherwise each node has its own row. A change nearby
makes that row stale, and it is computed again when it is next needed.

Strategies are 0 for D and 1 for C. Unsigned indices spare numba its test for a negative one.
"""

import math
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from aspiration.compiled import called, inlined, kernel
from aspiration.methods.engine import STEEPEST_FITNESS
from aspiration.numba_extensions import by_reference, call_at
from aspiration.numbers import Floats

RECORD = np.dtype(
    [
        ("degree", np.int32),
        ("c_neighbours", np.int32),
        ("is_c", np.bool_),
        ("weight", float),
        ("strength", float),
        ("payoff", float),
        ("fitness", float),
        ("aspiration", float),
        ("dissatisfaction", float),
    ],
    align=True,
)
ROUNDING = 1e-12  # by which a sum of probabilities may miss 0 or 1
FIRST_OWN_FIELD = 2  # in `fields`; the columns before it hold the mean aspirations of D and of C

_TIE = 1e-13  # relative to their scale, payoffs this close are taken to be equal
_CHANCE = 1e-5  # about the share of all numbers that are mistaken for a simple fraction
_WEAKEST, _FITTEST = math.exp(-STEEPEST_FITNESS), math.exp(STEEPEST_FITNESS)

Indices = NDArray[np.uint32]
Strategies = NDArray[np.uint8]


class Fault(IntEnum):
    """What a function did wrong. Kernels cannot raise an error, so they note it and wind down."""

    PROBABILITY = 1
    PAYOFF = 2
    FITNESS = 3
    STATE = 4
    NEIGHBOURS_STATE = 5


class Links(NamedTuple):
    """Node i's neighbours and their weights are the entries from starts[i] to starts[i + 1]."""

    starts: Indices
    neighbours: Indices
    weights: Floats


class Function(NamedTuple):
    """A compiled rule or game, and the copies that it is called on: a node, then its neighbours."""

    address: int
    numbers: Floats
    reads_neighbours: bool
    copies: Any  # as records
    extras: Floats  # [copy, (other_payoff, each of the user's fields)], beside them in memory


class Population(NamedTuple):
    """One thread's copy of the model."""

    rule: Function
    game: Function
    fitness_address: int  # 0 if the rule heeds no fitness
    delta: float
    mutation: float
    habituation: float
    is_synchronous: bool
    targets_offspring: bool
    only_copies: bool  # so the rule need not be asked where all neighbours agree with the node
    looks_at_one: bool  # so it changes a node at most as often as a uniform partner disagrees
    is_tabled: bool
    has_state: bool
    state_count: int  # the first of the user's fields are the rule's state
    game_reads_state: bool
    game_reaches_far: bool  # a payoff depends on nodes two steps away
    # What a record lacks, and is added to the rule's copies.
    adds_replacement: bool
    adds_aspiration: bool
    adds_other_payoff: bool
    adds_to_neighbours: bool  # and not only to the target
    partners: Links  # with whom a node plays
    models: Links  # whom it may copy
    followers: Links  # who may copy it
    copying_strengths: Floats  # as the rule sees them
    aspirations: Floats  # the mean of each strategy's distribution
    draws: Floats  # [strategy, point, (distance from the mean, weight)]: its quadrature
    payoff_scale: float  # the size of a typical node's payoffs
    payoff_errors: Floats  # by row: how far rounding may move a payoff; empty if that is harmless
    residues: Floats  # by strategy: among its own kind, a probability up to this is mere rounding
    memory: Floats  # the rule's answers so far, by neighbourhood; a single NaN if none are kept
    # The state of the population.
    strategies: Strategies
    fields: Floats  # [node, field]
    next_fields: Floats  # the same array, unless the schedule is synchronous
    rows: Indices  # each node's row of `records`
    records: Any
    top_fitness: Floats  # one entry, which no node's fitness exceeds
    fault: Floats  # a Fault or 0, the node, and the value
    is_stale: NDArray[np.bool_]  # by node


@inlined
def record_of(population: Population, i: Any) -> Any:
    return population.records[population.rows[i]]


@inlined
def entries_of(links: Links, i: Any) -> range:
    return range(links.starts[i], links.starts[i + np.uint32(1)])


@inlined
def _note_fault(population: Population, fault: Fault, i: Any, value: float) -> None:
    if not population.fault[0]:
        population.fault[0], population.fault[1], population.fault[2] = fault.value, i, value


@inlined
def _degree(links: Links, i: Any) -> int:
    return int(np.int64(links.starts[i + np.uint32(1)]) - np.int64(links.starts[i]))


@inlined
def _node_at(links: Links, i: Any, place: int) -> Any:
    """The node of a function's copy: node i at place 0, and then its neighbours."""
    return links.neighbours[np.uint64(links.starts[i] + place - 1)] if place else np.uint32(i)


@called
def _copy_fields(
    population: Population, function: Function, links: Links, i: Any, count: int
) -> None:
    for place in range(1 + count):
        node = _node_at(links, i, place)
        for field in range(FIRST_OWN_FIELD, population.fields.shape[1]):
            function.extras[place, 1 + field - FIRST_OWN_FIELD] = population.fields[node, field]


@inlined
def _copy_records(population: Population, function: Function, links: Links, i: Any) -> int:
    """Lay out what the function sees at node i, and return the count of neighbours in that."""
    copies, place = function.copies, np.uint64(0)
    copies[place] = record_of(population, i)
    if function.reads_neighbours:
        for entry in entries_of(links, i):
            place += np.uint64(1)
            copies[place] = record_of(population, links.neighbours[entry])
            copies[place].weight = links.weights[entry]
    count = int(np.int64(place))
    if population.fields.shape[1] > FIRST_OWN_FIELD:
        _copy_fields(population, function, links, i, count)
    return count


@inlined
def _call(function: Function, count: int) -> float:
    copies, numbers = function.copies.ctypes.data, function.numbers.ctypes.data
    return float(call_at(function.address, (copies, count, numbers)))


# Payoffs.


@called
def simplest_fraction(x: float, scale: float, error: float) -> float:
    """The first convergent of x's continued fraction that lies near x.

    Sums that are equal on paper differ by rounding, but have the same simple fraction nearby. Near
    means the same at every node, so that equal numbers stay equal. The larger `error` of a hub's
    sum counts only for a fraction too simple to lie that close by chance.
    """
    size = abs(x)
    near = _TIE * max(size, scale)
    whole = np.floor(size)
    rest, p, q, earlier_p, earlier_q = size - whole, whole, 1.0, 1.0, 0.0
    while abs(p / q - size) > (max(near, error) if error * q * q < _CHANCE else near):
        if rest == 0 or q >= 2.0**53:
            return x
        whole = np.floor(1 / rest)
        rest = 1 / rest - whole
        p, earlier_p = whole * p + earlier_p, p
        q, earlier_q = whole * q + earlier_q, q
    return math.copysign(p / q, x) + 0.0


@inlined
def _payoff_of(population: Population, i: Any) -> float:
    if population.fault[0]:  # the copies are kept as they were, to explain it
        return 0.0
    game = population.game
    payoff = _call(game, _copy_records(population, game, population.partners, i))
    if not math.isfinite(payoff):
        _note_fault(population, Fault.PAYOFF, i, payoff)
        return 0.0
    if len(population.payoff_errors):
        error = population.payoff_errors[population.rows[i]]
        return simplest_fraction(payoff, population.payoff_scale, error)
    return payoff


@inlined
def _set_aspiration(population: Population, record: Any, mean: float) -> None:
    """Eq. (5)."""
    draws, strategy, dissatisfaction = population.draws, np.uint64(record.is_c), 0.0
    for point in range(draws.shape[1]):
        surplus = record.payoff - mean - draws[strategy, point, 0]
        dissatisfaction += draws[strategy, point, 1] / (1 + math.exp(population.delta * surplus))
    record.aspiration, record.dissatisfaction = mean, dissatisfaction


@inlined
def _refresh(population: Population, i: Any) -> None:
    """Bring node i's record up to date with the strategies around it."""
    record = record_of(population, i)
    record.payoff = _payoff_of(population, i)
    if population.fitness_address:
        record.fitness = call_at(population.fitness_address, (population.delta * record.payoff,))
        if not _WEAKEST <= record.fitness <= _FITTEST:
            _note_fault(population, Fault.FITNESS, i, record.payoff)
            record.fitness = 1.0
        population.top_fitness[0] = max(population.top_fitness[0], record.fitness)
    if population.draws.shape[1] and not population.adds_aspiration:
        _set_aspiration(population, record, population.aspirations[np.uint64(record.is_c)])


@called
def refresh_all(population: Population) -> None:
    population.top_fitness[0] = 0.0
    for i in range(len(population.rows)):
        _refresh(population, np.uint32(i))


@called
def _refresh_stale(population: Population, links: Links, i: Any) -> None:
    """Refresh the stale records among node i and its neighbours."""
    for place in range(1 + _degree(links, i)):
        node = _node_at(links, i, place)
        if population.is_stale[node]:
            population.is_stale[node] = False
            _refresh(population, node)


@called
def _make_stale(population: Population, i: Any) -> None:
    """Mark the nodes whose payoffs depend on node i."""
    partners = population.partners
    for place in range(1 + _degree(partners, i) if population.game_reaches_far else 1):
        node = _node_at(partners, i, place)
        population.is_stale[node] = True
        for entry in entries_of(partners, node):
            population.is_stale[partners.neighbours[entry]] = True
        if population.targets_offspring:  # the next parent is drawn by the fitness of all
            _refresh_stale(population, partners, node)


# Changes of strategy.


@inlined
def _toggle(population: Population, i: Any) -> None:
    """Change node i's strategy, and its partners' counts of C."""
    change = 1 - 2 * np.int64(population.strategies[i])
    population.strategies[i] ^= 1
    partners = population.partners
    if population.is_tabled:  # a row is the first of its degree + 2 * c_neighbours + strategy
        population.rows[i] += change
        for entry in entries_of(partners, i):
            population.rows[partners.neighbours[entry]] += 2 * change
    else:
        population.records[i].is_c = change > 0
        for entry in entries_of(partners, i):
            population.records[partners.neighbours[entry]].c_neighbours += change


@inlined
def update(population: Population, i: Any, changes: bool) -> None:
    """End a step at the target i, which changes its strategy or may have changed its state."""
    if changes:
        _toggle(population, i)
    if not population.is_tabled and (changes or population.game_reads_state):
        _make_stale(population, i)


@called
def assign(population: Population, strategies: Strategies, fields: Floats) -> None:
    """Put the whole population into this state. `fields` is read only if the model has state."""
    for i in range(np.uint32(len(strategies))):
        if population.strategies[i] != strategies[i]:
            _toggle(population, np.uint32(i))
    if population.has_state:
        for node, field in np.ndindex(fields.shape):
            population.fields[node, field] = fields[node, field]
    if not population.is_tabled:
        refresh_all(population)


# The rule.


@called
def _count_c_models(population: Population, i: Any) -> int:
    count = 0
    for entry in entries_of(population.models, i):
        count += population.strategies[population.models.neighbours[entry]]
    return count


@inlined
def _is_among_own_kind(population: Population, i: Any) -> bool:
    strategy = np.int64(population.strategies[i])
    if population.adds_replacement:
        return bool(_count_c_models(population, i) == _degree(population.models, i) * strategy)
    record = record_of(population, i)
    return bool(record.c_neighbours == record.degree * strategy)


@called
def _other_payoff(population: Population, i: Any) -> float:
    if population.is_tabled:
        return float(population.records[population.rows[i] ^ np.uint32(1)].payoff)
    _toggle(population, i)
    payoff = _payoff_of(population, i)
    _toggle(population, i)
    return payoff


@inlined
def _complete_copy(population: Population, place: int, i: Any) -> None:
    copy = population.rule.copies[np.uint64(place)]
    if population.adds_aspiration:
        _set_aspiration(population, copy, population.fields[i, population.strategies[i]])
    if population.adds_other_payoff:
        population.rule.extras[place, 0] = _other_payoff(population, i)
    if population.adds_replacement:
        links = population.followers if population.targets_offspring else population.models
        copy.degree, copy.strength = _degree(links, i), population.copying_strengths[i]
        copy.c_neighbours = _count_c_models(population, i)


@called
def _complete_neighbours(population: Population, i: Any, count: int) -> None:
    for place in range(1, 1 + count):
        _complete_copy(population, place, _node_at(population.models, i, place))


@inlined
def _show_to_rule(population: Population, i: Any) -> int:
    """Lay out what the rule sees at node i, and return the count of neighbours in that."""
    models = population.models
    count = _copy_records(population, population.rule, models, i)
    if population.adds_aspiration or population.adds_other_payoff or population.adds_replacement:
        _complete_copy(population, 0, i)
        if population.adds_to_neighbours:
            _complete_neighbours(population, i, count)
    return count


@called
def _keep_state(population: Population, i: Any, count: int) -> None:
    """Keep what the rule assigned on its target, and see that it left the neighbours alone."""
    extras, models = population.rule.extras, population.models
    for state in range(population.state_count):
        field, value = FIRST_OWN_FIELD + state, extras[0, 1 + state]
        for place in range(1, 1 + count):
            if extras[place, 1 + state] != population.fields[_node_at(models, i, place), field]:
                _note_fault(population, Fault.NEIGHBOURS_STATE, i, state)
        if not math.isfinite(value):
            _note_fault(population, Fault.STATE, i, state)
        population.next_fields[i, field] = value


@inlined
def _habituate(population: Population, i: Any) -> None:
    aspiration = population.fields[i, population.strategies[i]]
    rise = population.habituation * (record_of(population, i).payoff - aspiration)
    for strategy in range(2):
        population.next_fields[i, strategy] = population.fields[i, strategy] + rise


@inlined
def _ask_rule(population: Population, i: Any) -> float:
    if population.fault[0] or (population.only_copies and _is_among_own_kind(population, i)):
        return 0.0
    if not population.is_tabled:
        _refresh_stale(population, population.models, i)
        if population.fault[0]:
            return 0.0
    count = _show_to_rule(population, i)
    switch = _call(population.rule, count)
    if not ROUNDING < switch <= 1:
        if not -ROUNDING <= switch <= 1 + ROUNDING:
            _note_fault(population, Fault.PROBABILITY, i, switch)
            return 0.0
        residue = population.residues[population.strategies[i]]
        if switch < 0 or (0 < switch <= residue and _is_among_own_kind(population, i)):
            switch = 0.0
    if population.state_count:
        _keep_state(population, i, count)
    return min(switch, 1.0)


@inlined
def _memory_place(population: Population, i: Any) -> Any:
    """The rows of node i and of its neighbours, as the digits of one number."""
    place, base = np.uint64(population.rows[i]), np.uint64(len(population.records))
    for entry in entries_of(population.models, i):
        place = place * base + population.rows[population.models.neighbours[entry]]
    return place


@inlined
def change_probability(population: Population, i: Any) -> float:
    """The probability that node i changes, by the rule or by mutation, if it is the target.

    If the model has state, this also writes the node's `next_fields`.
    """
    place = _memory_place(population, i) if len(population.memory) > 1 else np.uint64(0)
    switch = population.memory[place]
    if math.isnan(switch):
        switch = _ask_rule(population, i)
        if len(population.memory) > 1:
            population.memory[place] = switch
    if population.habituation:
        _habituate(population, i)
    return float((1 - population.mutation) * switch + population.mutation / 2)


@inlined
def most_change(population: Population, i: Any) -> float:
    """A bound on `change_probability` that asks no function, for a step to settle most draws."""
    if not population.looks_at_one:
        return 1.0
    record = record_of(population, i)
    opposed = abs(record.degree * np.int64(record.is_c) - record.c_neighbours)
    return float((1 - population.mutation) * opposed / record.degree + population.mutation)


@inlined
def target_weight(population: Population, i: Any) -> float:
    """A step picks node i as its target in proportion to this."""
    if not population.targets_offspring:
        return 1.0
    models, total = population.models, 0.0
    for entry in entries_of(models, i):
        parent = models.neighbours[entry]
        share = models.weights[entry] / population.copying_strengths[parent]
        total += record_of(population, parent).fitness * share
    return total


@kernel
def fill_flip_probabilities(
    given: Population, states: Strategies, nodes: Indices, flips: Floats
) -> None:
    """For each state (row) and node (column), the probability that the node changes in a step.

    Unless the schedule is synchronous, the target is taken to be among these nodes.
    """
    population = by_reference(given)
    for row in range(len(states)):
        assign(population, states[row], population.fields)
        total = 0.0
        for column in range(len(nodes)):
            weight = target_weight(population, nodes[column])
            flips[row, column] = weight * change_probability(population, nodes[column])
            total += weight
        for column in range(0 if population.is_synchronous else len(nodes)):
            flips[row, column] /= total
