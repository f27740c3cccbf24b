"""Runs on a complete graph, where the count of C is all that matters."""

import numpy as np

from aspiration.compiled import kernel
from aspiration.methods.simulate.long_run.ensemble import Ensemble, next_wait, resume, suspend
from aspiration.methods.simulate.randomness import next_fraction
from aspiration.model import rules
from aspiration.model.distributions import log_fermi
from aspiration.model.problem import Problem
from aspiration.numbers import Floats

_RARE_CHANGE = 0.125  # below this probability, drawing the wait is quicker than making each step


class WellMixedSimulator:
    def __init__(self, problem: Problem) -> None:
        self.gains = gain_probabilities(problem)
        self.losses = gain_probabilities(problem.swapped())[::-1].copy()

    def begin(self, ensemble: Ensemble) -> None:
        """The ensemble's counts are the populations."""

    def advance(self, populations: None, ensemble: Ensemble, steps: int) -> None:
        _advance(self.gains, self.losses, ensemble, steps)


def gain_probabilities(problem: Problem) -> Floats:
    """For each count of C from 0 to N, the probability that a step adds one."""
    N, rule, delta, U = problem.graph.size, problem.rule, problem.delta, problem.mutation
    R, S, T, P = np.array(problem.matrix.payoffs) * problem.aggregation.scale(N - 1)
    c = np.arange(float(N))  # there is a D to replace
    d = N - c
    payoff_c = S + np.maximum(c - 1, 0) * ((R - S) / (N - 1))  # Eq. (94)
    payoff_d = P + c * ((T - P) / (N - 1))

    def c_wins_against(rivals: Floats) -> Floats:
        """The probability that a C is drawn, by fitness, from all C and so many D."""
        log_fitness = problem.fitness.logarithm
        advantage = log_fitness(delta * payoff_c) - log_fitness(delta * payoff_d)
        with np.errstate(divide="ignore"):
            return np.exp(log_fermi(advantage + np.log(c) - np.log(rivals)))

    if rule == rules.BIRTH_DEATH:
        parent_is_c = c_wins_against(d)
        gains = (parent_is_c * d * (1 - U / 2) + (1 - parent_is_c) * (d - 1) * U / 2) / (N - 1)
        return np.append(gains, 0.0)
    if rule == rules.PAIRWISE:
        switch = c / (N - 1) * np.exp(log_fermi(delta * (payoff_c - payoff_d)))
    elif rule == rules.PURE_ASPIRATION:
        switch = np.ones(N)
    else:
        switch = c_wins_against(d if rule == rules.IMITATION else d - 1)
    if rule.uses_aspirations:
        switch *= np.exp(problem.alpha_d.log_update_probability(delta, payoff_d))
    return np.append(d / N * ((1 - U) * switch + U / 2), 0.0)


@kernel
def _advance(gains: Floats, losses: Floats, ensemble: Ensemble, steps: int) -> None:
    for run in range(len(ensemble.states)):
        state, count, allowance = resume(ensemble, run)
        left, area = steps, 0
        while left and allowance >= 0 and not ensemble.stop[0]:
            gain, loss = gains[count], losses[count]
            state, fraction = next_fraction(state)
            if gain + loss < _RARE_CHANGE:
                state, wait = next_wait(state, gain + loss, left)
                area += wait * count
                left -= wait
                if not left:
                    break
                count += 1 if fraction < gain / (gain + loss) else -1
            else:
                count += 2 * (fraction < gain) - (fraction < gain + loss)
            area += count
            left -= 1
            allowance -= 1
        suspend(ensemble, run, state, count, allowance)
        ensemble.areas[run, 0] += area
