"""Corrections in single precision, from a stored table of the hypercube's jumps.

A correction needs only a few digits, since its residual is then taken in double precision. Reading
the table is several times as fast as computing the jumps again.

Every jump changes the parity of the count of C, so the even and the odd states are kept as two
halves. A state's place in its half is its bit mask less the lowest bit, which the parity implies.
Flipping node 0 then leads to the same place in the other half, and flipping node i > 0 to the
place that differs in bit i - 1. Memory sets the pace, so each loop reads the table in long runs.
"""

import math
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from aspiration.compiled import inlined, kernel
from aspiration.methods.exact.iteration import solve_roughly
from aspiration.numbers import Floats

Singles = NDArray[np.float32]

LOW_BITS = 8
WIDTH = 2**LOW_BITS  # of a block: the states that differ only in their lowest bits
_CACHE_LINE = 64  # bytes
_DEEPEST_REDUCTION = 2e-5  # of the residual in one round; rounding allows little more
_LARGEST_GAIN = 1e5  # of a correction over its residual; past it rounding swamps the correction
_LARGEST_DRIFT = 8.0  # of x from the table's scale
_PADDING = 208  # keeps the table's rows out of one another's cache sets
_HALF_WIDTH = WIDTH // 2
_MARGIN = _HALF_WIDTH // 2  # zeros before and after a half, for `_across` to read
_RUN = 2**15  # places that are worked on together; their results stay in the cache
_IS_ODD = (np.bitwise_count(np.arange(_HALF_WIDTH)) % 2).astype(np.int32)


class Threads(NamedTuple):
    pool: Executor
    workers: int

    def run(
        self, function: Callable[..., None], shares: Iterable[tuple[Any, ...]], *common: object
    ) -> None:
        """Call function(*share, *common) for each share. The calling thread takes the first."""
        own, *others = shares
        jobs = [self.pool.submit(function, *share, *common) for share in others]
        function(*own, *common)
        for job in jobs:
            job.result()


def aligned_zeros(shape: tuple[int, ...], dtype: DTypeLike = np.float64) -> NDArray[Any]:
    """A table that starts on a cache line; vector loads that straddle two lines cost double."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    memory = np.zeros(size + _CACHE_LINE, dtype=np.uint8)
    skip = -memory.ctypes.data % _CACHE_LINE
    return memory[skip : skip + size].view(dtype).reshape(shape)


class SinglePrecision:
    """`store(scale, table)` fills the table. In units of x, no entry is far above 1."""

    def __init__(self, N: int, threads: Threads, store: Callable[[Floats, Singles], None]) -> None:
        self._threads, self._store, self._places = threads, store, 2 ** (N - 1)
        self._table = aligned_zeros((2, N, self._places + _PADDING), np.float32)
        self._scale = np.zeros(2**N)
        self._is_too_stiff = False

    def correction(
        self, x: Floats, residual: Floats, reduction: float, on_progress: Callable[[], object]
    ) -> Floats | None:
        """Roughly, the e with (I - J) e = residual. None if that needs double precision."""
        if self._is_too_stiff:
            return None
        self._scale_by(x)
        halves, work = (self._new_halves() for _ in range(2))
        factor = 1 / float(np.max(np.abs(residual[1:-1]) / self._scale[1:-1]))
        _split(residual, self._scale, factor, halves)
        even, odd = halves

        def there_and_back(values: Singles) -> Singles:
            on_progress()
            work[0] = values
            self._multiply(1, work[0], work[1])
            self._multiply(0, work[1], work[0])
            return np.asarray(values - work[0])

        # With e_odd = r_odd + J e_even put in, only the even states are unknown.
        self._multiply(0, odd, work[0])
        wanted = even + work[0]
        even[:] = solve_roughly(there_and_back, wanted, max(reduction, _DEEPEST_REDUCTION), False)
        if not np.abs(even).max() < _LARGEST_GAIN:
            self._is_too_stiff = True
            return None
        self._multiply(1, even, work[1])
        odd += work[1]
        correction = np.empty_like(x)
        _join(halves, self._scale, factor, correction)
        return correction

    def _scale_by(self, x: Floats) -> None:
        """Store the jumps again, unless x is still roughly a multiple of the last scale."""
        ratios = self._scale[1:-1] / x[1:-1]
        if not 0 < ratios.max() < _LARGEST_DRIFT * ratios.min():
            self._scale[1:-1] = x[1:-1]
            self._store(self._scale, self._table)

    def _new_halves(self) -> Singles:
        return aligned_zeros((2, self._places + 2 * _MARGIN), np.float32)

    def _multiply(self, parity: int, x: Singles, out: Singles) -> None:
        # Shares start at multiples of their length, as the kernel's stretches must.
        parts = min(2 ** (self._threads.workers.bit_length() - 1), self._places // (2 * _MARGIN))
        length = self._places // parts
        shares = [(first, first + length) for first in range(0, self._places, length)]
        self._threads.run(_multiply_part, shares, self._table[parity], x, out)


@kernel
def _split(values: Floats, scale: Floats, factor: float, halves: Singles) -> None:
    """Fill halves[parity] with factor * values / scale."""
    row = np.empty(WIDTH, dtype=np.float32)
    for block in range(len(values) // WIDTH):
        given, unit = values[block * WIDTH :], scale[block * WIDTH :]
        for s in range(WIDTH):
            row[s] = factor * given[s] / unit[s] if unit[s] > 0 else 0.0
        parity, first = parity_of(block), _MARGIN + block * _HALF_WIDTH
        split_block(row, halves[parity, first:], halves[1 - parity, first:])


@kernel
def _join(halves: Singles, scale: Floats, factor: float, values: Floats) -> None:
    """The inverse of `_split`."""
    for block in range(len(values) // WIDTH):
        parity, first = parity_of(block), _MARGIN + block * _HALF_WIDTH
        same, opposite = halves[parity, first:], halves[1 - parity, first:]
        result, unit = values[block * WIDTH :], scale[block * WIDTH :]
        for k in range(_HALF_WIDTH):
            a, b = (opposite[k], same[k]) if _IS_ODD[k] else (same[k], opposite[k])
            result[2 * k] = a * unit[2 * k] / factor
            result[2 * k + 1] = b * unit[2 * k + 1] / factor


@kernel
def _multiply_part(first: int, stop: int, table: Singles, x: Singles, out: Singles) -> None:
    """out = J x at some whole blocks' places, given the table of their half and x on the other."""
    for start in range(first, stop, _RUN):
        end = min(start + _RUN, stop)
        _flip_low_nodes(table, start, x[start:], out[_MARGIN + start : _MARGIN + end])
        _flip_high_nodes(table, start, end, x[_MARGIN:], out[_MARGIN:])


@inlined
def _flip_low_nodes(table: Singles, start: int, x: Singles, result: Singles) -> None:
    j0, j1, j2, j3 = table[0, start:], table[1, start:], table[2, start:], table[3, start:]
    j4, j5, j6, j7 = table[4, start:], table[5, start:], table[6, start:], table[7, start:]
    for k in range(len(result)):
        result[k] = (
            (j0[k] * x[_MARGIN + k] + j1[k] * _across(x, k, 1))
            + (j2[k] * _across(x, k, 2) + j3[k] * _across(x, k, 4))
            + (j4[k] * _across(x, k, 8) + j5[k] * _across(x, k, 16))
            + (j6[k] * _across(x, k, 32) + j7[k] * _across(x, k, 64))
        )


@inlined
def _across(x: Singles, k: int, bit: int) -> np.float32:
    """The entry k ^ bit after the margin, by two shifted reads, which beat one lookup."""
    before, after = x[_MARGIN - bit + k], x[_MARGIN + bit + k]
    is_set = np.float32((np.int32(k) & np.int32(bit)) != 0)
    return np.float32(is_set * before + (np.float32(1) - is_set) * after)


@inlined
def _flip_high_nodes(table: Singles, start: int, end: int, x: Singles, out: Singles) -> None:
    """Four nodes at a time, along stretches in which none of their bits changes."""
    N = len(table)
    rest = N - (N - LOW_BITS) % 4
    for i in range(LOW_BITS, rest, 4):
        bit = 1 << (i - 1)
        for first in range(start, end, bit):
            a, b = x[first ^ bit :], x[first ^ (2 * bit) :]
            c, d = x[first ^ (4 * bit) :], x[first ^ (8 * bit) :]
            p, q = table[i, first:], table[i + 1, first:]
            r, t = table[i + 2, first:], table[i + 3, first:]
            result = out[first:end]
            for k in range(min(bit, len(result))):
                result[k] += (p[k] * a[k] + q[k] * b[k]) + (r[k] * c[k] + t[k] * d[k])
    for i in range(rest, N):
        bit = 1 << (i - 1)
        for first in range(start, end, bit):
            a, p, result = x[first ^ bit :], table[i, first:], out[first:end]
            for k in range(min(bit, len(result))):
                result[k] += p[k] * a[k]


@inlined
def split_block(values: Singles, same: Singles, opposite: Singles) -> None:
    """Part a block's states into those with the parity of its first state, and the others."""
    for k in range(_HALF_WIDTH):
        a, b = values[2 * k], values[2 * k + 1]
        same[k], opposite[k] = (b, a) if _IS_ODD[k] else (a, b)


@inlined
def parity_of(mask: int) -> int:
    parity = 0
    while mask:
        parity ^= mask & 1
        mask >>= 1
    return parity
