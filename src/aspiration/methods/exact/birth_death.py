"""Chains in which the count of C moves by one at a time: Eq. (76), mean times and the long run.

Each answer is a sum of products of the rates. With millions of factors those leave a float's range,
so all is done in logarithms, by sums that do not let rounding errors pile up.
"""

import math

import numpy as np

from aspiration.methods.exact.bounds import LongRun
from aspiration.methods.results import Side, probability_from_log
from aspiration.methods.tuned.chains import Chain, log_turning_rates
from aspiration.model.problem import Problem
from aspiration.numbers import Floats

_LOG_OF_LARGEST = math.log(np.finfo(float).max)
_ROUNDING = 4e-16  # of a logarithm, relative to its size
_ROUNDINGS_IN_A_RATE = 5


def chain_from(flips: Floats) -> Chain:
    """From the engine's `flips_by_count`."""
    i = np.arange(1.0, len(flips) - 1)
    return Chain(np.ones_like(i), np.log(i[::-1] * flips[1:-1, 0]), np.log(i * flips[1:-1, 1]))


def invasion(chain: Chain, start: int, times: bool) -> Side:
    # gamma_i = prod_{j <= i} T_j^- / T_j^+, for i = 0 .. N - 1, in units of gamma_(start - 1).
    log_gamma = running_sums_from(start - 1, chain.log_down - chain.log_up)
    log_odds_against = log_sum(log_gamma[start:]) - log_sum(log_gamma[:start])
    side = probability_from_log(-float(np.logaddexp(0.0, log_odds_against)))
    return side | _mean_times(chain, start) if times else side


def _mean_times(chain: Chain, start: int) -> dict[str, float]:
    """Sum, over the counts, the probability to reach each times the steps spent there if so."""
    log_exit_down, log_exit_up = _log_exits_down(chain), _log_exits_down(chain.swapped())[::-1]
    log_steps = -np.logaddexp(log_exit_down, log_exit_up) - np.log(chain.neutral)
    log_rise = -np.logaddexp(0.0, log_exit_down - chain.log_up)  # ever to gain one C more
    log_fall = -np.logaddexp(0.0, log_exit_up - chain.log_down)
    here = start - 1  # the place of the start in these arrays
    reach_above = running_sums(log_rise[here:-1])  # the start, and each count above it
    reach_below = running_sums(log_fall[here:0:-1])[:0:-1]
    return_from_below = running_sums(log_rise[:here][::-1])[:0:-1]
    reach = np.concatenate((reach_below, reach_above))
    # A run that fixes passes every count above the start, and returns from any below it.
    reach_if_fixing = np.concatenate((reach_below + return_from_below, np.zeros_like(reach_above)))
    logs = {
        "absorption_time": log_sum(log_steps + reach),
        "fixation_time": log_sum(log_steps + reach_if_fixing),
    }
    return {name: math.exp(x) if x < _LOG_OF_LARGEST else math.inf for name, x in logs.items()}


def _log_exits_down(chain: Chain) -> Floats:
    """The probability to step down from i and never come back, over `chain.neutral`.

    It is T_i^- / B_i, with B_1 = 1 and B_(i+1) = 1 + B_i T_i^+ / T_i^-.
    """
    log_ratios = np.append(0.0, (chain.log_up - chain.log_down)[:-1])
    return chain.log_down - log_recurrence(log_ratios, np.zeros_like(log_ratios))


def tuned_long_run(problem: Problem) -> LongRun:
    log_up, log_down = log_turning_rates(problem), log_turning_rates(problem.swapped())[::-1]
    steepest = problem.delta * max(map(abs, (*problem.payoff_range, *problem.aspiration_range)))
    return _long_run(log_up, log_down, _ROUNDINGS_IN_A_RATE * (1 + steepest))


def long_run_from(flips: Floats) -> LongRun:
    """From the engine's `flips_by_count`, each of which is a sum over all N nodes."""
    return _long_run(np.log(flips[:-1, 0]), np.log(flips[1:, 1]), roundings=len(flips))


def _long_run(log_up: Floats, log_down: Floats, roundings: float) -> LongRun:
    """From the rates at which a given D turns at 0 .. N - 1 C, and a given C at 1 .. N."""
    N = len(log_up)
    counts = np.arange(N + 1.0)
    # Detailed balance: pi_(i+1) / pi_i = T_i^+ / T_(i+1)^-, for i = 0 .. N - 1.
    log_candidates = np.log(counts[:0:-1] / counts[1:])  # N - i may turn C, and i + 1 turn back
    log_ratios = log_candidates + (log_up - log_down)
    peak = int(np.argmax(running_sums(log_ratios)))
    distribution = np.exp(running_sums_from(peak, log_ratios))
    distribution /= distribution.sum()
    share = float(np.sum(distribution * counts)) / N

    # An error in the i-th log ratio moves the mean of any f by that error times Cov(f, count > i).
    errors = _ROUNDING * (np.abs(log_candidates) + np.abs(log_up) + np.abs(log_down) + roundings)
    deviations = distribution * (counts / N - share)
    covariances = np.where(
        counts[:-1] < share * N, -np.cumsum(deviations[:-1]), np.cumsum(deviations[:0:-1])[::-1]
    )
    below = np.cumsum(distribution[:-1])
    largest = np.abs(below * (1 - below))  # for any f between 0 and 1
    return LongRun.of(distribution, float(np.sum(errors * covariances)), float(errors @ largest))


def log_sum(logs: Floats) -> float:
    """scipy's logsumexp would take longer to import than the whole solve."""
    top = float(logs.max())
    terms = logs[logs > top - 60]  # smaller ones cannot reach the last digit
    return top + math.log(np.exp(terms - top).sum())


def running_sums(terms: Floats) -> Floats:
    """0 and then each partial sum, rounded once instead of once for each term."""
    sums = np.zeros(len(terms) + 1)
    before, after = sums[:-1], sums[1:]
    np.cumsum(terms, out=after)
    # Knuth's TwoSum recovers exactly what each addition lost.
    added = after - before
    lost = before - (after - added)
    lost += terms - added
    after += np.cumsum(lost, out=lost)
    return sums


def running_sums_from(origin: int, terms: Floats) -> Floats:
    """The running sums, less the one at `origin`. Those near it keep all their digits."""
    if origin == 0:
        return running_sums(terms)
    backward = running_sums(terms[:origin][::-1])
    return np.concatenate((-backward[:0:-1], running_sums(terms[origin:])))


def log_recurrence(log_a: Floats, log_b: Floats) -> Floats:
    """log y, where y_0 = b_0 and y_k = b_k + a_k y_(k-1).

    Two steps in a row make one step of the same form. Pairing them again and again rounds each y
    about log2(k) times instead of k times.
    """
    if len(log_b) == 1:
        return log_b
    even, odd = slice(0, len(log_b) - 1, 2), slice(1, None, 2)
    log_y = log_b.copy()
    log_y[odd] = log_recurrence(
        log_a[odd] + log_a[even], np.logaddexp(log_b[odd], log_a[odd] + log_b[even])
    )
    log_y[2::2] = np.logaddexp(log_b[2::2], log_a[2::2] + log_y[1:-1:2])
    return log_y
