"""Runs of many games on one regular graph, 64 at a time, with one game to a vector lane.

The games share the random numbers, and so the choice of node. Each node has a few 64-bit words, of
which word b holds bit b of its code (tables.py) in every game. Word 0 is thus the strategies. Each
lane does what tables.py does for its game, to the last bit.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from aspiration.compiled import inlined, kernel
from aspiration.methods.simulate.long_run.kernels import Runs
from aspiration.methods.simulate.long_run.planning import Integers
from aspiration.methods.simulate.long_run.tables import (
    BLOCK,
    Tables,
    Update,
    block_key,
    starting_codes,
    without_mutation,
)
from aspiration.methods.simulate.long_run.vectors import (
    FLOAT_WIDTH,
    FRACTION_WIDTH,
    below,
    filled,
    look_up,
    prefetch,
    store,
    where,
    widened,
)
from aspiration.methods.simulate.randomness import Bits, next_bits, next_index
from aspiration.model.problem import Problem

Words = NDArray[np.uint64]
Mask = np.uint64  # a bit for each lane

LANE_COUNT = 64

_CACHE_LINE = 64
_ALL, _NONE = ~np.uint64(0), np.uint64(0)
_CACHED_SIZE = 2**14  # nodes whose words and neighbours fit in a typical second-level cache
_DOUBT_COST = 4  # rough tables are tried while at most one step in so many is left in doubt,
_PATIENCE = 256  # or in a block's first steps
_AHEAD = 3  # steps by which a node's words are fetched early, and its neighbours' names earlier


class LaneTables(NamedTuple):
    """Each is [part, code, lane of the part], where a part is the lanes of one vector."""

    claims: NDArray[Any]
    gates: NDArray[Any]


class Lanes(NamedTuple):
    update: int
    mutation: float
    can_absorb: bool
    exact: LaneTables  # the floats of tables.py
    rough: LaneTables  # 16-bit fractions, which settle most steps with half the work
    top_gate: float  # no lane changes at a draw above it
    size: int
    neighbours: NDArray[np.uint32]  # k for each node
    # A tuple's length is known to the compiler, which then unrolls the loops over it.
    places: tuple[int, ...]  # 0 .. k - 1
    codes: tuple[int, ...]
    bits: tuple[int, ...]  # of a code


@dataclass
class _Pack:
    """Up to 64 games, with their populations. Spare lanes run too, and are never read."""

    games: Integers  # for each lane in use, its place in the batch
    words: Words  # [run, node and bit]
    lanes: Lanes


def run_in_lanes(problem: Problem, games: Sequence[Tables], runs: Runs) -> None:
    N, neighbours = problem.graph.size, problem.graph.adjacency.indices.astype(np.uint32)
    packs = _packs_of(games, starting_codes(problem, games[0], runs), neighbours)
    runs.events[:] = runs.marks[-1]
    if len(packs) == 1:
        _advance(packs[0].lanes, packs[0].words, packs[0].games, runs, 1, len(runs.marks))
        return
    for mark, steps in enumerate(np.diff(runs.marks), start=1):
        counts = runs.counts[:, :, mark] = runs.counts[:, :, mark - 1]  # for games with no lane
        runs.areas[:, :, mark] = runs.areas[:, :, mark - 1] + steps * counts
        is_live = np.any((counts > 0) & (counts < N), axis=1) | (not games[0].can_absorb)
        while _empty_a_pack(packs, is_live):
            for pack in packs:
                pack.lanes = _lanes_of([games[game] for game in pack.games], neighbours)
        for pack in packs:
            _advance(pack.lanes, pack.words, pack.games, runs, mark, mark + 1)


def _packs_of(games: Sequence[Tables], codes: Any, neighbours: NDArray[np.uint32]) -> list[_Pack]:
    # Under birth-death a pack is as slow as its game that rejects most parents, so they are sorted.
    order = np.argsort([game.gates.mean() for game in games])
    groups = np.split(order, range(LANE_COUNT, len(order), LANE_COUNT))
    lanes = [_lanes_of([games[game] for game in group], neighbours) for group in groups]
    bits = np.stack([(codes >> bit & 1).astype(bool) for bit in lanes[0].bits], axis=-1)
    words = bits.reshape(len(codes), -1) * _ALL
    return [_Pack(group, _aligned(words), each) for group, each in zip(groups, lanes, strict=True)]


def _lanes_of(games: Sequence[Tables], neighbours: NDArray[np.uint32]) -> Lanes:
    claims, gates = np.array([(game.claims, game.gates) for game in games]).transpose(1, 0, 2)
    k = claims.shape[1] // 2 - 1
    shares = claims.astype(float) / claims.max(axis=1, keepdims=True) / (k + 2)  # sums stay below 1
    return Lanes(
        update=games[0].update,
        mutation=games[0].mutation,
        can_absorb=games[0].can_absorb,
        exact=LaneTables(_by_part(claims, FLOAT_WIDTH), _by_part(gates, FLOAT_WIDTH)),
        rough=LaneTables(_as_fractions(shares), _as_fractions(gates)),
        top_gate=float(gates.max()),
        size=len(neighbours) // k,
        neighbours=neighbours,
        places=tuple(range(k)),
        codes=tuple(range(2 * k + 2)),
        bits=tuple(range((2 * k + 1).bit_length())),
    )


def _empty_a_pack(packs: list[_Pack], is_live: Any) -> bool:
    """Move one pack's live games into the lanes of absorbed ones, if there are enough."""
    if not packs:
        return False
    number = min(range(len(packs)), key=lambda number: is_live[packs[number].games].sum())
    nearest_first = sorted(range(len(packs)), key=lambda other: abs(other - number))
    source, *others = (packs[other] for other in nearest_first)
    moving = np.flatnonzero(is_live[source.games])
    if len(moving) > np.sum([np.sum(~is_live[pack.games]) for pack in others]):
        return False
    free = [(pack, lane) for pack in others for lane in np.flatnonzero(~is_live[pack.games])]
    for lane, (pack, new_lane) in zip(moving, free, strict=False):
        pack.games[new_lane] = source.games[lane]
        _copy_lane(source.words.ravel(), int(lane), pack.words.ravel(), int(new_lane))
    del packs[number]
    return True


def _as_fractions(tables: NDArray[Any]) -> NDArray[np.uint16]:
    fractions = np.minimum(np.rint(tables * 2**16), 2**16 - 1).astype(np.uint16)
    return _by_part(fractions, FRACTION_WIDTH)


def _by_part(tables: NDArray[Any], width: int) -> NDArray[Any]:
    """From [lane, code] to [part, code, lane of the part]. Spare lanes repeat the others."""
    parts = np.resize(tables, (LANE_COUNT // width, width, tables.shape[1]))
    return _aligned(parts.transpose(0, 2, 1))


def _aligned(array: NDArray[Any]) -> NDArray[Any]:
    """A copy that starts on a cache line, so that no load takes two."""
    memory = np.empty(array.nbytes + _CACHE_LINE, dtype=np.uint8)
    start = -memory.ctypes.data % _CACHE_LINE
    copy = memory[start : start + array.nbytes].view(array.dtype).reshape(array.shape)
    copy[:] = array
    return copy


@kernel
def _advance(lanes: Lanes, words: Words, games: Integers, runs: Runs, first: int, end: int) -> None:
    """Take the runs of these games through the marks from `first` to before `end`."""
    sums = np.empty((2, LANE_COUNT), np.int32)
    counts, areas = np.empty(len(games), np.int64), np.empty(len(games), np.int64)
    for run in range(len(words)):
        taken = runs.marks[first - 1]
        for lane, game in enumerate(games):
            counts[lane] = runs.counts[game, run, first - 1]
            areas[lane] = runs.areas[game, run, first - 1]
        for mark in range(first, end):
            while taken < runs.marks[mark]:
                steps, live = runs.marks[mark] - taken, _NONE
                for lane in range(len(games)):
                    if not lanes.can_absorb or 0 < counts[lane] < lanes.size:
                        live |= np.uint64(1) << np.uint64(lane)
                sums[:] = 0
                if live and not runs.stop[0]:
                    steps, key = min(steps, BLOCK), block_key(runs.seeds[run], taken)
                    if lanes.update == Update.BIRTH:
                        _births(lanes, words[run], live, key, steps, runs.needs_areas, sums)
                    else:
                        _revisions(lanes, words[run], key, steps, runs.needs_areas, sums)
                for lane in range(len(games)):
                    areas[lane] += steps * counts[lane] + sums[1, lane]
                    counts[lane] += sums[0, lane]
                taken += steps
            for lane, game in enumerate(games):
                runs.counts[game, run, mark], runs.areas[game, run, mark] = (
                    counts[lane],
                    areas[lane],
                )


@kernel
def _copy_lane(source: Words, lane: int, target: Words, new_lane: int) -> None:
    bit, new_bit = np.uint64(1) << np.uint64(lane), np.uint64(1) << np.uint64(new_lane)
    for i in range(len(source)):
        target[i] = target[i] | new_bit if source[i] & bit else target[i] & ~new_bit


@inlined
def _revisions(
    lanes: Lanes, words: Words, state: Bits, steps: int, needs_area: bool, sums: Any
) -> None:
    """Steps with a uniform target. `sums` gets what they add to the count of C, and to its sum."""
    change, area = filled(np.int16(0), LANE_COUNT), filled(np.int32(0), LANE_COUNT)
    is_brief = lanes.update == Update.COMPARISON or lanes.update == Update.SWITCH
    waits_for_memory = lanes.size > _CACHED_SIZE or not is_brief  # brief steps overlap unaided
    doubts = 0
    for step in range(steps):
        if waits_for_memory:
            _fetch_ahead(lanes, words, state, 2 if lanes.update == Update.COMPARISON else 1)
        state, target, fraction = next_index(state, lanes.size)
        is_c, partner, may_flip = words[_word(lanes, target)], target, _ALL
        if lanes.update == Update.COMPARISON:
            state, place, _ = next_index(state, len(lanes.places))
            partner = _neighbour(lanes, target, place)
            may_flip = is_c ^ words[_word(lanes, partner)]
        u = without_mutation(fraction, lanes.mutation)
        if fraction < lanes.mutation:
            flips = ~is_c if fraction < lanes.mutation / 2 else is_c
        elif np.float32(u) >= lanes.top_gate:
            flips = _NONE
        else:
            flips, unsure = _NONE, _ALL
            if _DOUBT_COST * doubts <= step + _PATIENCE:  # strong selection makes many
                flips, unsure = _decide_roughly(lanes, words, target, partner, u)
                doubts += (unsure & may_flip) != 0
            if unsure & may_flip:
                flips = _exact(lanes, lanes.update, words, target, partner, u)
            flips &= may_flip
        change = _flip(lanes, words, target, flips, change)
        if needs_area:
            area += widened(change)
    store(sums[0], widened(change))
    store(sums[1], area)


@inlined
def _births(
    lanes: Lanes, words: Words, running: Mask, state: Bits, steps: int, needs_area: bool, sums: Any
) -> None:
    """The same under birth-death. A lane that rejects the parent makes no step."""
    change = zero = filled(np.int16(0), LANE_COUNT)
    area = widened(zero)
    left, one = filled(np.int16(steps), LANE_COUNT), filled(np.int16(1), LANE_COUNT)
    while running:
        if lanes.size > _CACHED_SIZE:
            _fetch_ahead(lanes, words, state, 2)
        state, parent, u = next_index(state, lanes.size)
        state, place, fraction = next_index(state, len(lanes.places))
        target = _neighbour(lanes, parent, place)
        accepts, unsure = _rough(lanes, Update.BIRTH, words, parent, parent, u)
        if unsure:
            accepts = _exact(lanes, Update.BIRTH, words, parent, parent, u)
        steps_on = running & accepts
        offspring = words[_word(lanes, parent)]
        if fraction < lanes.mutation:
            offspring = _ALL if fraction < lanes.mutation / 2 else _NONE
        flips = steps_on & (offspring ^ words[_word(lanes, target)])
        change = _flip(lanes, words, target, flips, change)
        if needs_area:
            area = where(steps_on, area + widened(change), area)
        left = where(steps_on, left - one, left)
        running &= below(zero, left)
    store(sums[0], widened(change))
    store(sums[1], area)


@inlined
def _fetch_ahead(lanes: Lanes, words: Words, state: Bits, draws: int) -> None:
    """Fill the cache for later steps, each of which takes so many draws, the first for its node."""
    stride = next_bits(_NONE)[0] * np.uint64(_AHEAD * draws)  # a draw adds a constant to the state
    _, near, _ = next_index(state + stride, lanes.size)
    _, far, _ = next_index(state + stride + stride, lanes.size)
    prefetch(lanes.neighbours, far * len(lanes.places))
    prefetch(words, _word(lanes, near))
    for place in range(len(lanes.places)):
        prefetch(words, _word(lanes, _neighbour(lanes, near, place)))


@inlined
def _decide_roughly(
    lanes: Lanes, words: Words, node: int, partner: int, u: float
) -> tuple[Mask, Mask]:
    """With the update as a constant, the compiler writes code for each."""
    if lanes.update == Update.GATED_CONTEST:
        return _rough(lanes, Update.GATED_CONTEST, words, node, partner, u)
    if lanes.update == Update.CONTEST:
        return _rough(lanes, Update.CONTEST, words, node, partner, u)
    if lanes.update == Update.OWN_CONTEST:
        return _rough(lanes, Update.OWN_CONTEST, words, node, partner, u)
    if lanes.update == Update.COMPARISON:
        return _rough(lanes, Update.COMPARISON, words, node, partner, u)
    return _rough(lanes, Update.SWITCH, words, node, partner, u)


@inlined
def _rough(
    lanes: Lanes, update: int, words: Words, node: int, partner: int, u: float
) -> tuple[Mask, Mask]:
    """The lanes in which `_exact` is sure to be true, and those in which it is unsure."""
    # Rounding costs half a unit for each of k + 1 claims and for the gate, 1 for u, 1 for products.
    margin = filled(np.uint16(len(lanes.places) // 2 + 4), FRACTION_WIDTH)
    zero = filled(np.uint16(0), FRACTION_WIDTH)
    draw = filled(np.uint16(min(int(u * 2**16), 2**16 - 1)), FRACTION_WIDTH)
    is_true = is_false = _NONE
    for lane in range(0, LANE_COUNT, FRACTION_WIDTH):
        left, right = _sides(lanes, lanes.rough, update, words, node, partner, lane, draw, zero)
        is_true |= below(left + margin, right) << np.uint64(lane)
        is_false |= below(right + margin, left) << np.uint64(lane)
    return is_true, ~(is_true | is_false)


@inlined
def _exact(lanes: Lanes, update: int, words: Words, node: int, partner: int, u: float) -> Mask:
    """The lanes in which the target changes; under birth-death, in which the parent is accepted."""
    draw, zero = filled(np.float32(u), FLOAT_WIDTH), filled(np.float32(0), FLOAT_WIDTH)
    is_true = _NONE
    for lane in range(0, LANE_COUNT, FLOAT_WIDTH):
        left, right = _sides(lanes, lanes.exact, update, words, node, partner, lane, draw, zero)
        is_true |= below(left, right) << np.uint64(lane)
    return is_true


@inlined
def _sides(
    lanes: Lanes,
    tables: LaneTables,
    update: int,
    words: Words,
    node: int,
    partner: int,
    lane: int,
    u: Any,
    zero: Any,
) -> tuple[Any, Any]:
    """Of the inequality left < right that decides a step, for one vector of lanes."""
    if update == Update.SWITCH or update == Update.BIRTH:
        return u, _entry(lanes, tables.gates, words, node, lane)
    if update == Update.COMPARISON:
        own = _entry(lanes, tables.claims, words, node, lane)
        other = _entry(lanes, tables.claims, words, partner, lane)
        return u * (own + other), other
    opposed = total = zero
    if update == Update.OWN_CONTEST:
        total = _entry(lanes, tables.claims, words, node, lane)
    for place in range(len(lanes.places)):
        neighbour = _neighbour(lanes, node, place)
        claim = _entry(lanes, tables.claims, words, neighbour, lane)
        differs = words[_word(lanes, node)] ^ words[_word(lanes, neighbour)]
        total += claim
        opposed = where(differs >> np.uint64(lane), opposed + claim, opposed)
    if update == Update.GATED_CONTEST:
        opposed = _entry(lanes, tables.gates, words, node, lane) * opposed
    return u * total, opposed


@inlined
def _flip(lanes: Lanes, words: Words, node: int, flips: Mask, change: Any) -> Any:
    """Flip the node in these lanes, and return `change` plus what that adds to the count of C."""
    if not flips:
        return change
    was_c = words[_word(lanes, node)]
    words[_word(lanes, node)] = was_c ^ flips
    for place in range(len(lanes.places)):
        first, carry = _word(lanes, _neighbour(lanes, node, place)), flips
        for bit in range(1, len(lanes.bits)):  # add 1 to the count n, or take 1 where it was C
            word = words[first + np.uint64(bit)]
            words[first + np.uint64(bit)] = word ^ carry
            carry &= word ^ was_c
    one = filled(np.int16(1), LANE_COUNT)
    change = where(flips & ~was_c, change + one, change)
    return where(flips & was_c, change - one, change)


@inlined
def _entry(lanes: Lanes, table: Any, words: Words, node: int, lane: int) -> Any:
    return look_up(table, words, _word(lanes, node), lane, lanes.codes)


@inlined
def _word(lanes: Lanes, node: int) -> np.uint64:
    """The index of the node's first word."""
    return np.uint64(node * len(lanes.bits))


@inlined
def _neighbour(lanes: Lanes, node: int, place: int) -> int:
    return int(np.int64(lanes.neighbours[np.uint64(node * len(lanes.places) + place)]))
