"""A rule gives the probability that a node changes its strategy: see docs/how-to/own-model.md."""


def copy_the_best(node, neighbours, delta):
    """A dissatisfied node copies a neighbour: the best paid with probability delta, or else any."""
    top = max([other.payoff for other in neighbours])
    opposed = best = best_opposed = 0
    for other in neighbours:
        is_opposed = other.is_c != node.is_c
        opposed += is_opposed
        if other.payoff > top - 1e-9:  # a tie is broken at random
            best += 1
            best_opposed += is_opposed
    differs = delta * best_opposed / best + (1 - delta) * opposed / len(neighbours)
    return node.dissatisfaction * differs
