"""A direct solve that never subtracts, so every entry is accurate however stiff the chain.

It is the idea of Grassmann, Taksar and Heyman (1985), applied to whole levels of equal count.
"""

from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from aspiration.methods.exact.systems import Listed, States
from aspiration.numbers import Floats

ROUNDING = 1e-13  # a generous bound on the relative error


class Elimination:
    def __init__(self, system: Listed) -> None:
        self.system = system

    @cached_property
    def _visits(self) -> dict[int, Floats]:
        """For each level n, from the top: the visits to its states before the run falls below n."""
        system, levels = self.system, self.system.space.levels
        all_visits = {}
        # From level n + 1: the probabilities to enter level n at each state, and never to.
        falls: Floats = np.zeros((0, 1))
        stops: Floats = np.zeros(0)
        for n in reversed(range(len(levels))):
            up, down = self._jumps_between(n, n + 1), self._jumps_between(n, n - 1)
            stops_above = np.asarray(up @ stops) + ~system.inner[levels[n]]
            visits = expected_visits(np.asarray(up @ falls), stops_above + down.sum(axis=1))
            all_visits[n], falls, stops = visits, np.asarray(visits @ down), visits @ stops_above
        return all_visits

    def _jumps_between(self, n: int, m: int) -> csr_array[np.float64]:
        """From level n to level m, which may not exist. An end has none."""
        levels = self.system.space.levels
        jumps = self.system.jumps_from[n][:, levels[m] if 0 <= m < len(levels) else slice(0)]
        jumps.data *= np.repeat(self.system.inner[levels[n]], np.diff(jumps.indptr))
        return jumps

    def solve(
        self, source: Floats | None, target: int | None, positive: States
    ) -> tuple[Floats, Floats]:
        """As `Iteration.solve`. Zeros come out exactly, so `positive` is not needed."""
        levels, inner = self.system.space.levels, self.system.inner
        given = np.zeros(self.system.size) if source is None else np.where(inner, source, 0.0)
        if target is not None:
            given[target] = 1.0
        x = np.zeros(self.system.size)
        for n, visits in self._visits.items():  # downward: what is gained before falling a level
            from_above = np.asarray(self.system.jumps_from[n] @ x) * inner[levels[n]]
            x[levels[n]] = visits @ (from_above + given[levels[n]])
        for n in range(1, len(levels)):  # upward: what is gained after that
            from_below = np.asarray(self._jumps_between(n, n - 1) @ x[levels[n - 1]])
            x[levels[n]] += self._visits[n] @ from_below
        return x, ROUNDING * x


def expected_visits(moves: Floats, exits: Floats) -> Floats:
    """(I - moves)^-1, where each row of `moves` falls short of 1 by `exits`."""
    if len(exits) == 1:
        return 1 / exits[:, None]
    a, b = slice(len(exits) // 2), slice(len(exits) // 2, None)
    within_a = expected_visits(moves[a, a], exits[a] + moves[a, b].sum(axis=1))
    a_to_b, b_to_a = within_a @ moves[a, b], moves[b, a] @ within_a
    visits = np.empty_like(moves)
    visits[b, b] = expected_visits(moves[b, b] + moves[b, a] @ a_to_b, exits[b] + b_to_a @ exits[a])
    visits[a, b] = a_to_b @ visits[b, b]
    visits[b, a] = visits[b, b] @ b_to_a
    visits[a, a] = within_a + visits[a, b] @ b_to_a
    return visits
