"""A direct solve for pairs, whose cost does not depend on how slowly the walk mixes.

In the walk's eigenbasis two free lineages are a division by lambda_a + lambda_b. Their merging is
a sink on the diagonal, whose N strengths solve a dense system: the capacitance-matrix method. With
both lineages in the slowest mode the divisor may be 0, so that amplitude is one more unknown.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import NDArray
from scipy.linalg import hankel, lu_factor, lu_solve

from aspiration.errors import SolverError
from aspiration.methods.weak.work import Work, eigenbasis
from aspiration.numbers import Floats

_LOG_STEP = 0.55  # the trapezoid rule's relative error is about exp(-pi^2 / step), or 1e-7
_NEGLIGIBLE = 18.0  # exp(-18) is below that error
_EARLY = 1e3  # time times the fastest decay; later, single precision would hide the fast modes
_ROUGH = 1e-5  # a residual that need not fall further than this is solved in single precision

Matrix = NDArray[Any]  # in single or double precision


class SpectralSolver:
    def __init__(
        self, generator: Callable[[], Floats], stationary: Floats, mutations: Floats, work: Work
    ) -> None:
        """`generator()` gives the walk's, made symmetric. It is large, and is not kept."""
        self.work, self.root = work, np.sqrt(stationary)
        self.is_root_a_mode = bool(mutations.min() == mutations.max())
        self.decays, self.modes = self._modes_of(generator(), float(mutations[0]))
        # Products of tiny entries would be subnormal numbers, on which processors are slow.
        self.single_modes = self.modes.astype(np.float32)
        self.single_modes[np.abs(self.single_modes) < 1e-12] = 0
        system = np.pad(self._capacitance(), (0, 1))
        system[:-1, -1] = system[-1, :-1] = self.modes[:, 0] ** 2
        system[-1, -1] = -2 * self.decays[0]
        work.show("factoring the capacitance matrix")
        self.factors = lu_factor(system.T, overwrite_a=True, check_finite=False)

    def solve(self, source: Floats | float, reduction: float) -> Floats:
        """The solution for a constant source or a symmetric matrix, whose diagonal is ignored."""
        is_rough = reduction > _ROUGH
        modes = self.single_modes if is_rough else self.modes
        size = float(np.max(np.abs(source)))  # single precision has a narrow range
        if isinstance(source, float) and self.is_root_a_mode:
            amplitudes, slowest_source = np.zeros_like(modes, order="C"), source / size
        else:
            amplitudes = self._to_modes(modes, np.outer(self.root / size, self.root) * source)
            slowest_source = float(amplitudes[0, 0])
            self._divide(amplitudes)

        # The capacitance matrix is good to about 1e-7, so a second round corrects the sinks.
        steady, slowest = self.modes[:, 0] ** 2, 0.0
        for _ in range(1 if is_rough else 2):
            diagonal = self._diagonal(modes, amplitudes) + slowest * steady
            defect = np.append(diagonal, slowest_source - 2 * self.decays[0] * slowest)
            correction = lu_solve(self.factors, -defect, check_finite=False)
            sinks = correction[:-1]
            slowest += float(correction[-1])
            slowest_source += float(steady @ sinks)
            amplitudes += self._divide(self._sinks_to_modes(modes, sinks))
        solution = self._to_nodes(modes, amplitudes, slowest)
        solution *= size
        return solution

    def _to_modes(self, modes: Matrix, matrix: Matrix) -> Matrix:
        matrix = matrix.astype(modes.dtype, copy=False)
        half = self.work.product("to the modes, 1 of 2", modes.T, matrix)

        def upper_part(rows: slice) -> Any:
            return half[rows] @ modes[:, rows.start :]

        return self.work.symmetric("to the modes, 2 of 2", len(modes), upper_part, modes.dtype)

    def _sinks_to_modes(self, modes: Matrix, sinks: Floats) -> Matrix:
        def upper_part(rows: slice) -> Any:
            return (modes.T[rows] * sinks.astype(modes.dtype)) @ modes[:, rows.start :]

        return self.work.symmetric("sinks", len(modes), upper_part, modes.dtype)

    def _to_nodes(self, modes: Matrix, amplitudes: Matrix, slowest: float) -> Floats:
        half = self.work.product("back to the nodes, 1 of 2", modes, amplitudes)
        root, shape = self.root, self.modes[:, 0] / self.root

        def upper_part(rows: slice) -> Any:
            later = slice(rows.start, None)
            transient = half[rows] @ modes[later].T / np.outer(root[rows], root[later])
            return transient + slowest * np.outer(shape[rows], shape[later])

        return self.work.symmetric("back to the nodes, 2 of 2", len(modes), upper_part)

    def _divide(self, amplitudes: Matrix) -> Matrix:
        """By lambda_a + lambda_b, in place, leaving out the slowest mode."""
        amplitudes[0, 0] = 0
        amplitudes[0, 1:] /= self.decays[0] + self.decays[1:]
        for row, decay in zip(amplitudes[1:], self.decays[1:], strict=True):
            row /= decay + self.decays
        return amplitudes

    def _diagonal(self, modes: Matrix, amplitudes: Matrix) -> Floats:
        """That of modes @ amplitudes @ modes.T, from the upper half of the amplitudes."""
        if not amplitudes.any():
            return np.zeros(len(modes))

        def part(rows: slice) -> Floats:
            upper = amplitudes[rows, rows.start :].copy()
            upper[:, len(upper) :] *= 2
            spread = modes[:, rows.start :] @ upper.T
            return np.asarray(np.einsum("ia,ia->i", spread, modes[:, rows]), dtype=float)

        return np.asarray(np.sum(self.work.by_blocks("diagonal", len(amplitudes), part), axis=0))

    def _capacitance(self) -> Floats:
        """The integral over t of the heat kernel's squared entries, less the slowest mode's."""
        decays, slowest = self.decays, self.modes[:, 0]
        fastest = 2 * decays[-1]
        times, weights = _quadrature(_NEGLIGIBLE * fastest / decays[1])

        def upper_part(rows: slice) -> Floats:
            later = slice(rows.start, None)
            steady = 2 * np.outer(slowest[rows], slowest[later])
            total = np.zeros_like(steady)
            for t, weight in zip(times / fastest, weights / fastest, strict=True):
                modes = self.single_modes if t * fastest < _EARLY else self.modes
                alive = slice(1, np.searchsorted(decays, _NEGLIGIBLE / t))
                decayed = modes[rows, alive] * np.exp(-decays[alive] * t).astype(modes.dtype)
                transient = decayed @ modes[later, alive].T
                term = np.exp(-decays[0] * t) * steady
                term += transient
                term *= transient
                term *= weight
                total += term
            return total

        return self.work.symmetric("capacitance matrix", len(decays), upper_part)

    def _modes_of(self, generator: Floats, mutation: float) -> tuple[Floats, Floats]:
        """Decay rates, and modes as columns.

        If all nodes mutate equally often, the root of the stationary weights is the slowest mode.
        It is then shifted clear of the rest and made exact.
        """
        if self.is_root_a_mode:
            generator -= np.outer(generator.diagonal().max() * self.root, self.root)
        decays, modes = eigenbasis(generator, self.work.show)
        if self.is_root_a_mode:
            decays[0], modes[:, 0] = mutation, self.root
        if decays[1] < 1e-13 * decays[-1]:
            raise SolverError(
                "the graph is too close to disconnected for its coalescence times; "
                "strengthen or remove its weakest links"
            )
        return decays, modes


def _quadrature(longest: float) -> tuple[Floats, Floats]:
    """Times and weights for the integral of exp(-x t) over t > 0, where x is at most 1.

    This is the trapezoid rule in log t. Each time costs a matrix product, so those below 1, where
    the integrand is nearly a polynomial, are merged into the three of their Gauss rule.
    """
    times = np.exp(_LOG_STEP * (np.arange(-60, np.log(longest) / _LOG_STEP + 1) - 0.5))
    early, late = times[times < 1], times[times >= 1]
    powers = _LOG_STEP * np.sum(early[:, None] ** np.arange(1, 7), axis=0)  # of t^0 to t^5
    orthogonal = np.linalg.solve(hankel(powers[:3], powers[2:5]), -powers[3:])
    merged = polynomial.polyroots(np.append(orthogonal, 1)).real
    weights = np.linalg.solve(np.vander(merged, increasing=True).T, powers[:3])
    return np.append(merged, late), np.append(weights, _LOG_STEP * late)
