"""A growing sample of pairs of walkers, and the errors that it can vouch for."""

import math
from collections.abc import Callable

import numpy as np

from aspiration.errors import SolverError
from aspiration.methods.options import Options
from aspiration.methods.simulate import driver
from aspiration.methods.simulate.driver import point_seed, stream
from aspiration.methods.walkers.kernel import sample_pairs, walk_of
from aspiration.methods.walkers.scores import scores_of
from aspiration.model.problem import Problem
from aspiration.numbers import Floats

_FIRST_PIECES = 4
_MARGIN = 1.1  # on a planned amount, so that a further round is seldom needed
_MOST_GROWTH = 64  # in one round, since a small sample plans badly
_MOST_MOVES = 10**12  # about an hour on one core
_ROUNDING = 1e-12


class Sample:
    def __init__(self, problem: Problem, options: Options) -> None:
        self.problem, self.options, N = problem, options, problem.graph.size
        self.seed = point_seed(options.seed, problem)
        self.scores = scores_of(problem)
        self._walk = walk_of(problem.graph, self.scores)
        self._piece_size = min(max(2**22 // N, 256), 2**12)  # it fixes the random streams
        self._budget = options.budget or max(2 * 10**8, 1000 * N)
        self.pairs, self.moves, self._longest_time = 0, 0.0, 0.0
        self._mean, self._squares = np.zeros(3), np.zeros((3, 3))
        self._extend(_FIRST_PIECES * self._piece_size)

    def mean(self, weights: Floats) -> float:
        """Of a weighted sum of the three scores."""
        return float(weights @ (self._mean + self.scores.constant))

    def stderr(self, weights: Floats) -> float:
        squares = max(float(weights @ self._squares @ weights), 0)
        seen = math.sqrt(squares / (self.pairs - 1) / self.pairs)
        rounding = _ROUNDING * float(
            np.abs(weights) @ (abs(self._mean) + abs(self.scores.constant))
        )
        error = math.hypot(seen, rounding)
        return math.hypot(error, self._unseen(weights, error))

    def grow_until(self, excess_error: Callable[[], float], most_pairs: float) -> bool:
        """Add pairs until `excess_error()` is at most 1, and say whether that was affordable."""
        while (excess := excess_error()) > 1:
            affordable = min(most_pairs, self.pairs * _MOST_MOVES / max(self.moves, 1))
            if self.pairs * _MARGIN > affordable:
                return False
            self._extend(min(self.pairs * min(_MARGIN * excess * excess, _MOST_GROWTH), affordable))
        return True

    def _unseen(self, weights: Floats, error: float) -> float:
        """A bound on what the sample may have missed.

        A place is heavy if one visit would move the mean by a third of its error or more: it can
        have been seen a few times at most. Its rate of visits is bounded by the stationary
        probability of two walkers there, times their moves in the longest time to meet.
        """
        graph, scores = self.problem.graph, self.scores
        v, moves = scores.stationary, 1 + 2 * scores.rates * self._longest_time
        places = [(v * v * moves, scores.at_meeting @ weights - weights @ self._mean)]
        if not self._walk.is_simple:
            visits = (v * moves)[graph.rows] * v[graph.adjacency.indices]
            places.append((visits, scores.at_edge @ weights))
        bound = 0.0
        for visits, values in places:
            is_heavy = np.abs(values) > error * self.pairs / 3
            # A place that would have been visited often, and was not, is rarer than its bound.
            if is_heavy.any():
                sizes = np.abs(values[is_heavy])
                bound += min(float(visits[is_heavy] @ sizes), 3 * float(sizes.max()) / self.pairs)
        return bound

    def _extend(self, pairs: float) -> None:
        def piece(index: int, stop: driver.Flag) -> Floats:
            state = stream(self.seed, "walkers", index)
            return sample_pairs(self._walk, state, self._piece_size, self._budget, stop)

        indices = range(self.pairs // self._piece_size, math.ceil(pairs / self._piece_size))
        label = "sampling pairs of walkers" if self.options.progress else None
        for rows in driver.in_order(piece, indices, self.options.workers, label):
            if not len(rows):
                raise SolverError(
                    f"on {self.problem.graph.name} two walkers were still apart after their budget "
                    f"of {self._budget:,} moves, so the graph mixes too slowly to be sampled; "
                    "raise the budget, or take a smaller graph"
                )
            self._add(rows)

    def _add(self, rows: Floats) -> None:
        """Merge centred sums (Chan et al. 1979), which keep a small variance clear of rounding."""
        scores, count = rows[:, :3], len(rows)
        mean = scores.mean(axis=0)
        shift, total = mean - self._mean, self.pairs + count
        self._squares += np.einsum("ra,rb->ab", scores - mean, scores - mean)
        self._squares += np.outer(shift, shift) * (self.pairs * count / total)
        self._mean += shift * (count / total)
        self.pairs, self.moves = total, self.moves + float(rows[:, 3].sum())
        self._longest_time = max(self._longest_time, float(rows[:, 4].max()))
