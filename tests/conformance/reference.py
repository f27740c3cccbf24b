"""Answers from the rule's own definition, by dense linear algebra on all 2^N states."""

from dataclasses import replace

import numpy as np

from aspiration.methods.engine.building import flip_probabilities


def states_of(problem):
    N = problem.graph.size
    return (np.arange(2**N)[:, None] >> np.arange(N)) & 1


def generator_of(problem):
    """The matrix of one step, less the identity."""
    N, states = problem.graph.size, np.arange(2**problem.graph.size)
    flips = flip_probabilities(problem, states_of(problem) == 1)
    generator = np.diag(-flips.sum(axis=1))
    generator[states[:, None], states[:, None] ^ (1 << np.arange(N))] = flips
    return generator


def start_of(problem):
    """The distribution of the first state, in which the mutants are C."""
    states = states_of(problem)
    is_start = states.sum(axis=1) == problem.mutants
    if problem.start:
        is_start &= states[:, problem.start.nodes].all(axis=1)
    return is_start / is_start.sum()


def fixation(problem):
    generator, start = generator_of(problem), start_of(problem)
    visits = np.linalg.inv(-generator[1:-1, 1:-1])
    answers = {}
    for side, end, first in (("c", -1, start[1:-1]), ("d", 0, start[::-1][1:-1])):
        wins = visits @ generator[1:-1, end]
        answers[f"rho_{side}"] = first @ wins
        answers[f"absorption_time_{side}"] = first @ visits.sum(axis=1)
        answers[f"fixation_time_{side}"] = first @ visits @ wins / (first @ wins)
    return answers


def abundance(problem):
    system = generator_of(problem).T
    system[0] = 1
    return np.linalg.solve(system, np.eye(len(system))[0]) @ states_of(problem).mean(axis=1)


def trajectory(problem, steps):
    """The mean share of C after 0, 1, .., `steps` steps."""
    generator, now, shares = generator_of(problem), start_of(problem), []
    for _ in range(steps + 1):
        shares.append(now @ states_of(problem).mean(axis=1))
        now = now + now @ generator
    return np.array(shares)


def slope(quantity, problem, step=1e-4):
    """The derivative of quantity(problem) at delta = 0, with an error of order step^4."""
    values = [quantity(replace(problem, delta=n * step)) for n in range(5)]
    return np.dot([-25, 48, -36, 16, -3], values) / (12 * step)
