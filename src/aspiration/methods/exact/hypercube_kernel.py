"""Compiled passes over the 2^N states, in blocks that differ only in their lowest bits.

Every inner loop runs along a block, which lets the compiler use vector instructions.
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from aspiration.methods.compiled import inlined, kernel
from aspiration.model.laws import Floats
from aspiration.model.rules import Contest

LOW_BITS = 8
WIDTH = 2**LOW_BITS


class Task(IntEnum):
    SWEEP = 0
    RESIDUAL = 1
    WAITS = 2


class Layout(NamedTuple):
    starts: NDArray[np.int64]  # of each node's entries in `neighbours` and `chances`
    neighbours: NDArray[np.int64]
    chances: Floats  # of copying at delta = 0, with the gate open
    own_chances: Floats
    row_of: NDArray[np.int32]  # [block, node]: the row of the two tables below
    signed_merits: Floats  # fitness, or exp(delta payoff) where payoffs are compared; < 0 for D
    gates: Floats
    contest: int


@inlined
def _flip_chances(layout: Layout, block: int, i: int, chance: Floats, kept: Floats) -> None:
    """Node i's chance to change in each state of the block; `kept` is scratch."""
    row = layout.row_of[block, i]
    own, gate = layout.signed_merits[row], layout.gates[row]
    for s in range(WIDTH):
        chance[s] = 0.0
        kept[s] = layout.own_chances[i] * abs(own[s])
    for entry in range(layout.starts[i], layout.starts[i + 1]):
        other = layout.signed_merits[layout.row_of[block, layout.neighbours[entry]]]
        weight = layout.chances[entry]
        if layout.contest == Contest.NONE:
            for s in range(WIDTH):
                pull = weight * abs(other[s]) / (abs(other[s]) + abs(own[s]))
                chance[s] += pull if (other[s] > 0) != (own[s] > 0) else 0.0
        else:
            for s in range(WIDTH):
                pull = weight * (-other[s] if own[s] > 0 else other[s])
                chance[s] += pull if pull > 0 else 0.0
                kept[s] -= pull if pull < 0 else 0.0
    if layout.contest == Contest.NEIGHBOURS:
        drawn = 1 / len(layout.own_chances)
        for s in range(WIDTH):
            chance[s] = drawn * gate[s] * chance[s] / (chance[s] + kept[s])


@kernel
def visit_blocks(
    blocks: NDArray[np.int64], layout: Layout, task: int, x: Floats, source: Floats, out: Floats
) -> None:
    N = len(layout.own_chances)
    low_chances = np.empty((LOW_BITS, WIDTH))
    high_chance, scratch = np.empty(WIDTH), np.empty(WIDTH)
    total, inflow = np.empty(WIDTH), np.empty(WIDTH)
    for block in blocks:
        base = block * WIDTH
        here, result = x[base : base + WIDTH], out[base : base + WIDTH]
        total[:] = 0.0
        inflow[:] = 0.0
        for i in range(N):
            chance = low_chances[i] if i < LOW_BITS else high_chance
            _flip_chances(layout, block, i, chance, scratch)
            for s in range(WIDTH):
                total[s] += chance[s]
            if i >= LOW_BITS and task != Task.WAITS:
                there = x[base ^ (1 << i) :]
                if task == Task.SWEEP:
                    for s in range(WIDTH):
                        inflow[s] += chance[s] * there[s]
                else:
                    for s in range(WIDTH):
                        inflow[s] += chance[s] * (there[s] - here[s])
        if len(source):
            given = source[base:]
            for s in range(WIDTH):
                inflow[s] += total[s] * given[s]
        wait = total
        for s in range(WIDTH):
            wait[s] = 1 / total[s]

        first = 1 if block == 0 else 0  # all D and all C never change
        stop = WIDTH - 1 if block == len(layout.row_of) - 1 else WIDTH
        if task == Task.SWEEP:
            for s in range(stop - 1, first - 1, -1):
                _relax(np.uint64(s), here, low_chances, inflow, wait)
            for s in range(first, stop):
                _relax(np.uint64(s), here, low_chances, inflow, wait)
        elif task == Task.RESIDUAL:
            for s in range(first, stop):
                change = inflow[s]
                for i in range(LOW_BITS):
                    change += low_chances[i, s] * (here[s ^ (1 << i)] - here[s])
                result[s] = change * wait[s]
        else:
            for s in range(first, stop):
                result[s] = wait[s]
                if layout.contest == Contest.POPULATION:  # common to all flips, so left until now
                    fitness = 0.0
                    for row in layout.row_of[block]:
                        fitness += abs(layout.signed_merits[row, s])
                    result[s] *= fitness / N


@inlined
def _relax(s: np.uint64, here: Floats, chances: Floats, inflow: Floats, wait: Floats) -> None:
    value = inflow[s]
    for i in range(LOW_BITS - 1, -1, -1):  # the entry written last is needed last
        value += chances[i, s] * here[s ^ np.uint64(1 << i)]
    here[s] = value * wait[s]
