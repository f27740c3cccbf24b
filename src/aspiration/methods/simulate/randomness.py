"""SplitMix64 (Steele, Lea and Flood 2014) for kernels.

Its state is one integer, which stays in a register, and any hash value starts a stream. numpy's
generators cost a function call a draw, which is a large part of a flip.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from aspiration.compiled import inlined

Bits = np.uint64


@inlined
def next_bits(state: Bits) -> tuple[Bits, Bits]:
    """The next state, and 64 random bits."""
    state = state + np.uint64(0x9E3779B97F4A7C15)
    bits = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return state, bits ^ (bits >> np.uint64(31))


@inlined
def as_fraction(bits: Bits) -> float:
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


@inlined
def next_fraction(state: Bits) -> tuple[Bits, float]:
    state, bits = next_bits(state)
    return state, as_fraction(bits)


@inlined
def next_index(state: Bits, count: int) -> tuple[Bits, int, float]:
    """The next state, an index below `count`, and a fraction from the bits that are left."""
    state, bits = next_bits(state)
    return state, _high_product(bits, np.uint64(count)), as_fraction(bits * np.uint64(count))


def _define_high_product(_context: Any, left: Any, right: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        wide = ir.IntType(128)
        product = builder.mul(*(builder.zext(argument, wide) for argument in arguments))
        return builder.trunc(builder.lshr(product, wide(64)), ir.IntType(64))

    return types.int64(types.uint64, types.uint64), generate


_high_product: Any = intrinsic(_define_high_product)  # the upper half of a 128-bit product
