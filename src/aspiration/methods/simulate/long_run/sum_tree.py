"""Draw a node in proportion to its weight, however uneven the weights, in log N steps.

In an array of 2 N floats, entry N + i is the weight of node i, and entry j from 1 to N - 1 is the
sum of the entries 2 j and 2 j + 1. Sums are always made afresh, so no rounding builds up.
"""

from aspiration.compiled import inlined
from aspiration.numbers import Floats


@inlined
def add_up(tree: Floats) -> None:
    """Once all weights are in place."""
    for entry in range(len(tree) // 2 - 1, 0, -1):
        tree[entry] = tree[2 * entry] + tree[2 * entry + 1]


@inlined
def set_weight(tree: Floats, node: int, weight: float) -> None:
    entry = len(tree) // 2 + node
    tree[entry] = weight
    while entry > 1:
        weight += tree[entry ^ 1]
        entry >>= 1
        tree[entry] = weight


@inlined
def node_at(tree: Floats, fraction: float) -> int:
    """The node that a uniform fraction picks."""
    N, entry, point, passed = len(tree) // 2, 1, fraction * tree[1], 0.0
    while entry < N:
        end_of_left = passed + tree[2 * entry]
        goes_right = point >= end_of_left
        passed = end_of_left if goes_right else passed
        entry = 2 * entry + goes_right
    return entry - N
