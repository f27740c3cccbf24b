"""An iterative solve with a proven bound on the relative error of every entry.

Each round solves for a correction in units of the current x, so that an entry of 1e-50 counts as
much as an entry of 1. As (I - J)^-1 has no negative entry, any z with (I - J) z >= x turns a
residual within eps * x into an error within eps * z.
"""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.linalg import LinearOperator, bicgstab, lgmres

from aspiration.errors import SolverError
from aspiration.methods.exact.bounds import SMALLEST
from aspiration.methods.exact.systems import Flipping, States
from aspiration.numbers import Floats

ROUNDING = 1e-15  # of a residual, relative to the terms that it sums
_WANTED_ERROR = 1e-10
_TYPICAL_GAIN = 1e3  # z / x, until it is known: about the number of flips in a run
_NEAR = 0.1  # a relative residual; from there one round is enough
_MOST_ROUNDS = 32
# After so many rounds that fail to halve the residual, a slower and surer way is tried, or none.
_SETBACKS_TO_DOUBLE, _SETBACKS_TO_ROBUST, _SETBACKS_TO_STOP = 2, 3, 8
_MOST_FIRST_SWEEPS = 64
_POLISHING_ROUNDS = 6
_MOST_KRYLOV_STEPS = 200


class Iteration:
    def __init__(self, system: Flipping, on_progress: Callable[[], object] = lambda: None) -> None:
        self.system, self.on_progress = system, on_progress
        self.positive: States = system.inner  # of the solve in hand

    @cached_property
    def in_single_precision(self) -> Callable[..., Floats | None] | None:
        return self.system.single_precision()

    def solve(
        self, source: Floats | None, target: int | None, positive: States
    ) -> tuple[Floats, Floats]:
        """x, and a bound on the error of each entry.

        Without a source, x is the probability that a run stops at the end `target`. With one, and
        no target, it is the expected sum of the source along the run. Of the inner states, x must
        be positive on `positive`, and 0 on the others.
        """
        x, self.positive = np.zeros(self.system.size), positive
        if target is not None:
            x[target] = 1.0
        if not x[positive].size:
            return x, np.zeros_like(x)
        x, residual = self._first_guess(x, source)
        x, defect = self._refine(x, residual, source, _WANTED_ERROR / _TYPICAL_GAIN)
        if source is None:
            error = (defect + ROUNDING) * self._concave_bound(x)
            if self._largest(error, x) <= 3 * _WANTED_ERROR:
                return x, error
        z = self._upper_bound(x)
        if (defect + ROUNDING) * self._largest(z, x) <= _WANTED_ERROR:
            return x, (defect + ROUNDING) * z
        return self._polish(x, source, z)

    def _first_guess(self, x: Floats, source: Floats | None) -> tuple[Floats, Floats]:
        """A positive x and its residual: the neutral solution if it is near, else sweeps from 0."""
        if x[0] or x[-1]:
            guess, neutral = x.copy(), self.system.neutral()[self.positive]
            guess[self.positive] = neutral if x[-1] else np.maximum(1 - neutral, SMALLEST)
            residual = self.system.residual(guess, None)
            if self._largest(residual, guess) < _NEAR:
                return guess, residual
        for _ in range(_MOST_FIRST_SWEEPS):
            self.system.sweep(x, source)
            if x[self.positive].min() >= SMALLEST:
                return x, self.system.residual(x, source)
        raise SolverError(f"a probability is below {SMALLEST:g}")

    def _polish(self, x: Floats, source: Floats | None, z: Floats) -> tuple[Floats, Floats]:
        """Improve x where runs are so long that even its rounding spoils the bound.

        That happens where strategies coexist. The correction is kept apart from x, so that only
        the differences between neighbouring entries are rounded, and they are small there.
        """
        gain = self._largest(z, x)
        base, extra = self.system.residual(x, source), np.zeros_like(x)
        for round_ in range(_POLISHING_ROUNDS + 1):
            residual = self.system.residual(extra, base)
            defect = self._largest(np.abs(residual) + ROUNDING * np.abs(extra), x)
            if defect * gain <= _WANTED_ERROR or math.isnan(defect) or round_ == _POLISHING_ROUNDS:
                break
            extra += self._correction(x, residual, 1e-8, robust=round_ >= 2)
        rounded = self.system.variation(x) + x / gain + (0.0 if source is None else source)
        return x + extra, defect * z + ROUNDING * self._upper_bound(rounded)

    def _concave_bound(self, x: Floats) -> Floats:
        """A z with (I - J) z >= x, for one pass: x is a martingale, so a concave h(x) must fall."""
        h = np.zeros_like(x)
        inner = np.minimum(x[self.positive], 1.0)
        h[self.positive] = inner * (1 - inner * inner - 0.1 * np.log(inner))
        least_fall = -float(np.max(self.system.residual(h, None)[self.positive] / x[self.positive]))
        return h / least_fall if least_fall > 0 else np.full_like(x, math.inf)

    def _upper_bound(self, given: Floats) -> Floats:
        """A z with (I - J) z >= `given`, within a factor of 3 of the least."""
        source = np.zeros_like(given)
        source[self.positive] = given[self.positive]
        z, residual = self._first_guess(np.zeros_like(source), source)
        z, slack = self._refine(z, residual, source, tolerance=0.5, against=source)
        if not slack < 0.9:
            raise SolverError("the chain is too stiff for its error to be bounded")
        return z / (1 - slack)

    def _refine(
        self,
        x: Floats,
        residual: Floats,
        source: Floats | None,
        tolerance: float,
        against: Floats | None = None,
    ) -> tuple[Floats, float]:
        """Shrink the largest |residual| / `against` (by default x) toward `tolerance`."""
        best, setbacks = math.inf, 0
        for round_ in range(_MOST_ROUNDS + 1):
            defect = self._largest(residual, x if against is None else against)
            has_halved = defect < best / 2  # false for NaN too
            if not has_halved:
                setbacks += 1
            best = min(best, defect)
            if defect <= tolerance or setbacks == _SETBACKS_TO_STOP or round_ == _MOST_ROUNDS:
                break
            # Sweeps from zero underestimate x, so the first round also has to find the scale.
            reduction = 0.01 if round_ == 0 and defect >= _NEAR else 0.2 * tolerance / defect
            correction = None
            if setbacks < _SETBACKS_TO_DOUBLE and self.in_single_precision:
                correction = self.in_single_precision(x, residual, reduction, self.on_progress)
            if correction is None:
                robust = setbacks >= _SETBACKS_TO_ROBUST
                correction = self._correction(x, residual, max(reduction, 1e-14), robust)
            x = self._corrected(x, correction, source, is_near=defect < _NEAR)
            residual = self.system.residual(x, source)
        return x, defect

    def _corrected(
        self, x: Floats, correction: Floats, source: Floats | None, is_near: bool
    ) -> Floats:
        """Far from the solution a correction is rough, and can overshoot 0. Sweeps repair that."""
        corrected = x + correction
        if not np.all(np.isfinite(corrected)):
            return x
        floor = 0.01 * x
        has_overshot = bool(np.any(corrected < floor))
        if has_overshot or not is_near:
            np.maximum(corrected, floor, out=corrected)
            for _ in range(8 if has_overshot else 1):
                self.system.sweep(corrected, source)
        return corrected

    def _correction(self, x: Floats, residual: Floats, reduction: float, robust: bool) -> Floats:
        """Solve (I - J) e = residual, with a sweep as the preconditioner."""
        scale = np.ones_like(x)
        scale[self.positive] = x[self.positive]
        work = np.zeros_like(x)
        self.system.sweep(work, residual)
        wanted = work / scale

        def apply(relative: Floats) -> Floats:
            self.on_progress()
            np.multiply(relative, scale, out=work)
            self.system.sweep(work, None)
            np.divide(work, scale, out=work)
            return relative - work

        return np.asarray(solve_roughly(apply, wanted, reduction, robust) * scale)

    def _largest(self, values: Floats, unit: Floats) -> float:
        return float(np.max(np.abs(values[self.positive]) / unit[self.positive]))


def solve_roughly(
    apply: Callable[[Any], Any], wanted: NDArray[Any], reduction: float, robust: bool
) -> NDArray[Any]:
    """A y with apply(y) near `wanted`. It may be far off, so the caller checks the residual."""
    size, norm = len(wanted), float(np.linalg.norm(wanted))
    if not 0 < norm < np.inf:
        return np.zeros_like(wanted)
    operator = LinearOperator((size, size), matvec=apply, dtype=wanted.dtype)
    unit = wanted / norm  # scipy's tests for a breakdown are absolute
    if robust:  # BiCGSTAB is lean but can break down
        inner = min(30, 2**28 // size)
        found, _ = lgmres(operator, unit, rtol=reduction, inner_m=inner, outer_k=2, maxiter=10)
    else:
        found, _ = bicgstab(operator, unit, rtol=reduction, maxiter=_MOST_KRYLOV_STEPS)
    return np.asarray(found * norm)
