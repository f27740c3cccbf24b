"""The exact first order on the infinite regular tree, which has no loops and mixes well.

A large random regular graph looks like this tree from almost every node. docs/theory/ledger.md
derives the formulas. This module needs numpy alone, so that a figure can import it.
"""

from functools import cache

import numpy as np

from aspiration.numbers import Floats

_FAR = 30  # a lineage this far from the others returns with probability below 1e-9
_SETTLED = 1e-12


def weight_of_r(k: int, adjacent: float, one_apart: float) -> float:
    """The weight of R beside Delta alpha in the condition for rho_C > 1/N, as N grows.

    The arguments are the probabilities that three lineages never meet. They start on a path, with
    gaps of 1 and 1 (`adjacent`), or of 1 and 2 (`one_apart`).
    """
    onward = (k - 1) / k
    after_one_step = onward * adjacent
    after_two_steps = onward / k * adjacent + onward**2 * one_apart
    return (3 * k + 2) / (2 * k) - (after_one_step + 2 * after_two_steps) / (6 * two_escape(k, 1))


def weight_on_the_tree(k: int) -> float:
    escape = three_escape(k)
    return weight_of_r(k, float(escape[0, 1, 1]), float(escape[0, 1, 2]))


def weight_by_pairs(k: int) -> float:
    """The pair approximation takes the two gaps to close independently. This gives Eq. (16)."""
    return weight_of_r(k, two_escape(k, 1) ** 2, two_escape(k, 1) * two_escape(k, 2))


def weight_without_mixing(k: int) -> float:
    """On a long ring, two of any three nearby lineages meet. This gives Eq. (26)."""
    return weight_of_r(k, 0, 0)


def two_escape(k: int, distance: int) -> float:
    """The probability that two lineages this far apart never meet."""
    return 1 - float(k - 1) ** -distance


@cache
def three_escape(k: int) -> Floats:
    """The probability that no two of three lineages ever meet.

    The paths between three nodes of a tree share one node. The indices are the three distances
    from it, so two lineages have met where two indices are 0.
    """
    legs = np.arange(_FAR + 1)
    pair = np.vectorize(two_escape)(k, np.add.outer(legs, legs))
    # This is right where two have met or one is far away, and those entries stay as they are.
    escape: Floats = np.minimum(np.minimum(pair[:, :, None], pair[:, None, :]), pair[None, :, :])
    unknown = escape > 0
    unknown[_FAR, :, :] = unknown[:, _FAR, :] = unknown[:, :, _FAR] = False
    while True:
        moved = _after_the_first_moves(escape, k)
        mean = (moved + moved.transpose(1, 0, 2) + moved.transpose(2, 1, 0)) / 3
        if np.abs(mean - escape)[unknown].max() < _SETTLED:
            return escape
        escape = np.where(unknown, mean, escape)


def _after_the_first_moves(escape: Floats, k: int) -> Floats:
    moved = np.zeros_like(escape)
    moved[1:-1] = (escape[:-2] + (k - 1) * escape[2:]) / k
    # From the shared node it steps towards one of the others, or onto one of k - 2 new branches.
    towards = escape[0, :-2, 2:] + escape[0, 2:, :-2]
    moved[0, 1:-1, 1:-1] = (towards + (k - 2) * escape[1, 1:-1, 1:-1]) / k
    return moved
