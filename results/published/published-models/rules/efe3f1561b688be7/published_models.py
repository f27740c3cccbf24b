"""The games and update rules of published-models.yaml: see docs/reference/own-functions.md."""


def dilemma_with_oneself(node, neighbours, temptation):
    """A node plays its neighbours and itself. Against C, a C earns 1 and a D the temptation."""
    partners = node.c_neighbours + node.is_c
    return partners * (1.0 if node.is_c else temptation)


def snowdrift(node, neighbours, r):
    """The mean payoff, where R = 1, S = 1 - r, T = 1 + r and P = 0."""
    share = node.c_neighbours / node.degree
    return share + (1 - share) * (1 - r) if node.is_c else share * (1 + r)


def copy_by_lead(node, neighbours, delta, r):
    """Copy a random neighbour with probability (its lead in payoff) / (1 + r)."""
    probability = 0.0
    for other in neighbours:
        if other.is_c != node.is_c and other.payoff > node.payoff:
            probability += (other.payoff - node.payoff) / (1 + r)
    return probability / node.degree


def summed_dilemma(node, neighbours, temptation):
    """The summed payoff, where R = 1, T is the temptation and S = P = 0."""
    return node.c_neighbours * (1.0 if node.is_c else temptation)


def copy_by_lead_and_degree(node, neighbours, delta, temptation):
    """Copy a random neighbour with probability (its lead) / (temptation * the larger degree)."""
    probability = 0.0
    for other in neighbours:
        if other.is_c != node.is_c and other.payoff > node.payoff:
            largest_lead = temptation * max(node.degree, other.degree)
            probability += (other.payoff - node.payoff) / largest_lead
    return probability / node.degree
