"""The diffusion on the quasi-steady state (Appendix A.2), and its limits for large N."""

import math
from itertools import pairwise

import numpy as np

from aspiration.model.games import Game

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(20)


def gammas(k: float, game: Game) -> tuple[float, float]:
    """Gamma_0 / k^2 and Gamma_1 / k^2 of Eq. (66), written so that k may be infinite."""
    R, S, T, P = game.payoffs
    u = 1 / k
    return (
        (3 + 2 * u) * (u * R - (1 - u) * P) + (3 - 3 * u - 2 * u**2) * S - u * (1 + 2 * u) * T,
        (3 + 2 * u) * (1 - 2 * u) * (R - S - T + P),
    )


def log_fixation(N: int, k: int, game: Game, gap: float, delta: float, p: float) -> float:
    """log phi_C(p), Eq. (71)."""
    gamma_0, gamma_1 = gammas(k, game)
    linear, quadratic = delta * N / 2 * (gamma_0 + gap), delta * N / 4 * gamma_1
    below, above = _log_integral(linear, quadratic, 0, p), _log_integral(linear, quadratic, p, 1)
    return -float(np.logaddexp(0.0, above - below))


def _log_integral(linear: float, quadratic: float, start: float, stop: float) -> float:
    """log of the integral of exp(-linear x - quadratic x^2), however sharp its peak."""
    vertex = -linear / (2 * quadratic) if quadratic else start
    cuts = [start, vertex, stop] if start < vertex < stop else [start, stop]
    pieces = []
    for left, right in pairwise(cuts):
        falls = linear + quadratic * (left + right) >= 0
        peak = left if falls else right
        steepness = (1 if falls else -1) * (linear + 2 * quadratic * peak)
        # Panels double in width away from the peak; the exponent falls by at most 1 in the first.
        halvings = math.ceil(math.log2(2 + abs(steepness) + abs(quadratic)))
        edges = (right - left) * np.append(0.0, 0.5 ** np.arange(halvings, -1, -1))
        half_widths = np.diff(edges)[:, None] / 2
        distance = edges[:-1, None] + half_widths * (_NODES + 1)
        area = np.sum(
            half_widths * _WEIGHTS * np.exp(-(steepness + quadratic * distance) * distance)
        )
        pieces.append(math.log(area) - (linear + quadratic * peak) * peak)
    return float(np.logaddexp.reduce(pieces))


def slope(N: int, k: int, game: Game, gap: float, p: float) -> float:
    """The coefficient of delta in phi_C(p), Eq. (73). Swapping C and D gives Eq. (74)."""
    gamma_0, gamma_1 = gammas(k, game)
    return N * p * (1 - p) / 12 * (gamma_1 * (1 + p) + 3 * gamma_0 + 3 * gap)


def conditions(k: float, game: Game, gap: float) -> tuple[float, float, float]:
    """The margins, positive where they hold, of Conclusions 1, 2 and 4, for N -> infinity.

    They follow from Eqs. (73), (74) and (75) as p -> 0.
    """
    gamma_0, gamma_1 = gammas(k, game)
    return (
        gamma_0 + gamma_1 / 3 + gap,
        -(gamma_0 + 2 * gamma_1 / 3 + gap),
        gamma_0 + gamma_1 / 2 + gap,
    )


def limit_sigma(k: float) -> float:
    """Eq. (27)."""
    return (3 + 2 / k) / (3 - 2 / k)


def limit_critical_ratio(k: float, gap: float, cost: float) -> float:
    """The b/c at which Eq. (31) is an equality."""
    return k * (3 - gap / cost) / 2
