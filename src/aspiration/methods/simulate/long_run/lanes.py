"""Many games on one regular graph, packed into the words that lane_kernel.py advances."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from aspiration.methods.simulate.long_run.ensemble import Ensemble
from aspiration.methods.simulate.long_run.lane_kernel import (
    ALL,
    Lanes,
    LaneTables,
    Words,
    advance,
    copy_lane,
)
from aspiration.methods.simulate.long_run.table_kernel import Edges, starting_codes
from aspiration.methods.simulate.long_run.tables import LANE_COUNT, tables_of
from aspiration.methods.simulate.long_run.vectors import FLOAT_WIDTH, FRACTION_WIDTH
from aspiration.model.problem import Problem

_CACHE_LINE = 64


@dataclass
class Pack:
    """Up to 64 games, with their populations. Spare lanes run too, and are never read."""

    games: NDArray[np.int64]  # for each lane in use, a column of the ensemble
    words: Words  # [run, node and bit]
    lanes: Lanes


class LaneSimulator:
    def __init__(self, problems: Sequence[Problem]) -> None:
        self.problem, tables = problems[0], [tables_of(problem) for problem in problems]
        self.claims = np.array([each.claims for each in tables])  # [game, code]
        self.gates = np.array([each.gates for each in tables])
        self.first, self.neighbours = tables[0], Edges.of(self.problem.graph).neighbours
        self.bits = tuple(range((self.claims.shape[1] - 1).bit_length()))

    def _lanes(self, games: NDArray[np.int64]) -> Lanes:
        claims, gates, k = self.claims[games], self.gates[games], self.claims.shape[1] // 2 - 1
        shares = (
            claims.astype(float) / claims.max(axis=1, keepdims=True) / (k + 2)
        )  # sums stay below 1
        return Lanes(
            update=self.first.update,
            mutation=self.first.mutation,
            can_absorb=self.first.can_absorb,
            exact=LaneTables(_by_part(claims, FLOAT_WIDTH), _by_part(gates, FLOAT_WIDTH)),
            rough=LaneTables(_as_fractions(shares), _as_fractions(gates)),
            top_gate=float(gates.max()),
            size=self.problem.graph.size,
            neighbours=self.neighbours,
            places=tuple(range(k)),
            codes=tuple(range(2 * k + 2)),
            bits=self.bits,
        )

    def begin(self, ensemble: Ensemble) -> list[Pack]:
        codes = starting_codes(self.problem, ensemble)
        bits = np.stack([(codes >> bit & 1).astype(bool) for bit in self.bits], axis=-1)
        bits = bits.reshape(len(codes), -1)
        # Under birth-death a pack waits for the game that rejects most parents, so like joins like.
        games = np.argsort(self.gates.mean(axis=1))
        groups = np.split(games, range(LANE_COUNT, len(games), LANE_COUNT))
        return [Pack(group, _aligned(bits * ALL), self._lanes(group)) for group in groups]

    def advance(self, populations: list[Pack], ensemble: Ensemble, steps: int) -> None:
        while self._empty_a_pack(populations, ensemble):
            pass
        is_dropped = np.ones(len(self.claims), dtype=bool)
        first_states, sums = ensemble.states.copy(), np.empty((2, LANE_COUNT), np.int32)
        for pack in populations:
            games, states = pack.games, first_states.copy()
            advance(pack.lanes, pack.words, games, ensemble._replace(states=states), steps, sums)
            # A pack stops drawing random numbers in a run once all its games are absorbed there.
            has_drawn_all = self._is_live(ensemble)[:, games].any(axis=1)
            ensemble.states[has_drawn_all] = states[has_drawn_all]
            is_dropped[games] = False
        ensemble.areas[:, is_dropped] += steps * ensemble.counts[:, is_dropped]
        ensemble.allowances[:] -= steps

    def _is_live(self, ensemble: Ensemble) -> NDArray[np.bool_]:
        """[run, game]: whether it can still change."""
        is_mixed = (ensemble.counts > 0) & (ensemble.counts < self.problem.graph.size)
        return is_mixed | (not self.first.can_absorb)

    def _empty_a_pack(self, packs: list[Pack], ensemble: Ensemble) -> bool:
        """Move one pack's live games into the lanes of absorbed ones, if there are enough."""
        is_live = np.asarray(self._is_live(ensemble).any(axis=0))
        if not packs or is_live.all():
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
            copy_lane(source.words.ravel(), int(lane), pack.words.ravel(), int(new_lane))
        for pack in others:
            pack.lanes = self._lanes(pack.games)
        del packs[number]
        return True


def _as_fractions(tables: NDArray[Any]) -> NDArray[np.uint16]:
    return _by_part(
        np.minimum(np.rint(tables * 2**16), 2**16 - 1).astype(np.uint16), FRACTION_WIDTH
    )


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
