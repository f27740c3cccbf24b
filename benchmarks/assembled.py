"""The usual way to solve all 2^N states: assemble a scipy.sparse matrix and call BiCGSTAB."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.linalg import bicgstab
from scipy.special import expit

from aspiration import Game

_STATES_AT_ONCE = 4096  # their tables stay in the cache


def assemble(weights: np.ndarray, game: Game, delta: float) -> csr_array:
    """I - J under the aspiration rule with aspirations of 0; absorbing states keep their 1."""
    N = len(weights)
    steps, bits = weights / weights.sum(axis=1), (1 << np.arange(N)).astype(np.int32)
    states = np.arange(2**N, dtype=np.int32)
    values = np.ones((2**N, N + 1))
    for first in range(0, 2**N, _STATES_AT_ONCE):
        part = slice(first, first + _STATES_AT_ONCE)
        is_c = states[part, None] & bits != 0
        share = is_c @ steps
        payoff = np.where(
            is_c, game.S + (game.R - game.S) * share, game.P + (game.T - game.P) * share
        )
        fitness = 1 + delta * payoff
        of_c, of_d = (fitness * is_c) @ weights, (fitness * ~is_c) @ weights
        flips = expit(-delta * payoff) * np.where(is_c, of_d, of_c) / (of_c + of_d)
        values[part, :N] = -flips / np.maximum(flips.sum(axis=1, keepdims=True), 1e-300)
    columns = states[:, None] ^ np.append(bits, np.int32(0))
    starts = np.arange(0, values.size + 1, N + 1, dtype=np.int32)
    matrix = csr_array((values.ravel(), columns.ravel(), starts))
    matrix.eliminate_zeros()
    return matrix


def solve(matrix: csr_array) -> float:
    """rho_C."""
    size = matrix.shape[0]
    N, all_c = size.bit_length() - 1, np.zeros(size)
    all_c[-1] = 1
    neutral = np.bitwise_count(np.arange(size)) / N
    wins, failed = bicgstab(matrix, all_c, x0=neutral, rtol=1e-9)
    assert not failed, "BiCGSTAB did not converge"
    return float(wins[1 << np.arange(N)].mean())
