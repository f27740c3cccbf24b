"""The sums along a run from which the drift estimator is made.

V is C's share of reproductive value. For any function h of the state, h at the end less h at the
start has the same mean as the sum of the expected changes of h at each draw. With h = V that sum is
the drift, whose mean is rho - V(start). With an h that is 0 at both ends it gives a control, whose
mean is 0. The closer a blend of these h comes to the fixation probability, the less noise is left.
"""

import math
from typing import NamedTuple

import numpy as np

from aspiration.compiled import inlined
from aspiration.numbers import Floats


class Controls(NamedTuple):
    values: Floats  # each node's reproductive value
    rate: float  # of the curve u = exp(-rate V); 0 leaves out the exponential controls
    u_if_lost: float
    u_if_fixed: float
    growths: Floats  # [node, new strategy]: the relative change of u when the node flips
    decided: int  # the count of mutants at which a run has all but fixed; N stops none early


def controls_of(values: Floats, rate: float, decided: int) -> Controls:
    ends = math.exp(min(rate, 0)), math.exp(min(-rate, 0))
    return Controls(values, rate, *ends, np.expm1(np.outer(values, [rate, -rate])), decided)


class Point(NamedTuple):
    """What the controls see of a state."""

    V: float
    u: float  # scaled so that it is 1 at its higher end
    Q: float  # the weight of the C-D edges, over twice that of all edges


class Flip(NamedTuple):
    node: int
    new_strategy: int
    change_of_Q: float


class Sums(NamedTuple):
    drift: float
    even: float  # h = V (1 - V)
    odd: float  # h = V (1 - V) (1 - 2 V)
    gentle: float  # h = u
    fitted: float  # h = u^2
    steep: float  # h = u^4
    pairs: float  # h = u^2 Q, which tells clustered mutants from scattered ones


@inlined
def no_sums() -> Sums:
    return Sums(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)


@inlined
def point_among_d(controls: Controls) -> Point:
    return Point(0.0, controls.u_if_lost, 0.0)


@inlined
def moved(point: Point, controls: Controls, flip: Flip) -> Point:
    V = point.V + (2 * flip.new_strategy - 1) * controls.values[flip.node]
    u = point.u
    if controls.rate != 0:
        u += u * controls.growths[flip.node, flip.new_strategy]
    return Point(V, u, point.Q + flip.change_of_Q)


@inlined
def with_draw(
    sums: Sums, controls: Controls, point: Point, flip: Flip, probability: float, excess: float
) -> Sums:
    """Add each function's expected change, for a flip that happens with this probability.

    `excess` is the probability less a multiple of the neutral one, the same for both directions of
    the edge. Their neutral changes of V cancel, so leaving them out removes noise and no mean.
    """
    V, u, Q = point
    change = (2 * flip.new_strategy - 1) * controls.values[flip.node]
    tilt, drift, spread = 1 - 2 * V, change * excess, change * change * probability
    even = sums.even + (tilt * drift - spread)
    odd = sums.odd + ((1.5 * tilt * tilt - 0.5) * drift + (2 * change - 3 * tilt) * spread)
    if controls.rate == 0:
        pairs = sums.pairs + flip.change_of_Q * probability
        return Sums(sums.drift + drift, even, odd, 0.0, 0.0, 0.0, pairs)
    growth = controls.growths[flip.node, flip.new_strategy]
    growth_of_square = growth * (2 + growth)
    growth_of_fourth = growth_of_square * (2 + growth_of_square)
    neutral = -controls.rate * change * (probability - excess)  # its mean is 0
    of_square = u**2 * (growth_of_square * probability - 2 * neutral)
    return Sums(
        sums.drift + drift,
        even,
        odd,
        sums.gentle + u * (growth * probability - neutral),
        sums.fitted + of_square,
        sums.steep + u**4 * (growth_of_fourth * probability - 4 * neutral),
        sums.pairs + Q * of_square + u**2 * (1 + growth_of_square) * flip.change_of_Q * probability,
    )


@inlined
def weighted_sum(sums: Sums, later: Sums, weight: float) -> Sums:
    return Sums(
        sums.drift + weight * later.drift,
        sums.even + weight * later.even,
        sums.odd + weight * later.odd,
        sums.gentle + weight * later.gentle,
        sums.fitted + weight * later.fitted,
        sums.steep + weight * later.steep,
        sums.pairs + weight * later.pairs,
    )


@inlined
def completed(sums: Sums, controls: Controls, start: Point) -> Sums:
    """Add each function's value at the start, and make every control's mean 0.

    A power of u is not 0 at the ends, so the straight line between its ends is taken off.
    """
    V, u, Q = start
    lost, fixed = controls.u_if_lost, controls.u_if_fixed
    rho = V + sums.drift
    return Sums(
        sums.drift,
        sums.even + V * (1 - V),
        sums.odd + V * (1 - V) * (1 - 2 * V),
        sums.gentle + (u - lost) - rho * (fixed - lost),
        sums.fitted + (u**2 - lost**2) - rho * (fixed**2 - lost**2),
        sums.steep + (u**4 - lost**4) - rho * (fixed**4 - lost**4),
        sums.pairs + u**2 * Q,
    )
