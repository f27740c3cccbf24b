"""Long birth-death chains, against arithmetic with many more digits."""

import math
from fractions import Fraction
from itertools import accumulate

import mpmath
import numpy as np
import pytest

from aspiration import Game, abundance, fixation
from aspiration.methods.exact.birth_death import log_recurrence, running_sums_from


@pytest.fixture(autouse=True)
def many_digits():
    with mpmath.workdps(60):
        yield


def test_running_sums_are_rounded_once():
    terms = np.random.default_rng(0).normal(0.1, 1, 3000)
    sums = [0, *accumulate(map(Fraction, terms))]
    for origin in (0, 1, 1700, 3000):
        expected = [float(each - sums[origin]) for each in sums]
        np.testing.assert_allclose(running_sums_from(origin, terms), expected, rtol=3e-16)


@pytest.mark.parametrize("length", [1, 2, 3, 6, 37])
def test_the_recurrence_at_odd_and_even_lengths(length):
    a, b = np.random.default_rng(length).uniform(0.1, 2, (2, length))
    expected = [b[0]]
    for k in range(1, length):
        expected.append(b[k] + a[k] * expected[-1])
    np.testing.assert_allclose(np.exp(log_recurrence(np.log(a), np.log(b))), expected, rtol=1e-13)


@pytest.mark.parametrize("family", ["cycle", "complete"])
def test_a_million_nodes_against_a_geometric_sum(family):
    """With constant payoffs, pairwise comparison has T^- / T^+ = exp(delta) at every count."""
    N, delta = 10**6, 0.025
    log_rho = mpmath.log(mpmath.expm1(delta) / mpmath.expm1(N * mpmath.mpf(delta)))
    result = fixation(f"{family}:{N}", Game(0, 0, 1, 1), delta, rule="pairwise")
    assert result.log10_rho_c < -10000
    assert result.log10_rho_c == pytest.approx(float(log_rho / mpmath.log(10)), abs=1e-10)
    assert result.rho_d == pytest.approx(-np.expm1(-delta), rel=1e-11)
    assert "log10 is exact" in result.notes[0]


@pytest.mark.parametrize("delta", [1e-5, 0.025, 40.0])
def test_times_on_a_million_nodes_against_the_gamblers_ruin(delta):
    """On the cycle that chain is a biased walk, which moves in one step of N."""
    N = 10**6
    result = fixation(f"cycle:{N}", Game(0, 0, 1, 1), delta, rule="pairwise", times=True)
    for side, log_r in (("c", mpmath.mpf(delta)), ("d", -mpmath.mpf(delta))):
        drift = -mpmath.tanh(log_r / 2) / N
        rho = mpmath.expm1(log_r) / mpmath.expm1(N * log_r)
        if_fixed = (mpmath.coth(log_r / 2) - N * mpmath.coth(N * log_r / 2)) / drift
        times = [getattr(result, f"{name}_time_{side}") for name in ("absorption", "fixation")]
        assert times == pytest.approx([float((N * rho - 1) / drift), float(if_fixed)], rel=1e-11)


def rates(N, game, delta, mutation=0):
    """T_i^+ and T_i^-, i = 0 .. N, for birth-death with summed payoffs and exponential fitness."""
    R, S, T, P = game
    u, up, down = mpmath.mpf(mutation), [], []
    for i in range(N + 1):
        of_c = i * mpmath.exp(mpmath.mpf(delta) * ((i - 1) * R + (N - i) * S))
        of_d = (N - i) * mpmath.exp(mpmath.mpf(delta) * (i * T + (N - i - 1) * P))
        whole = (of_c + of_d) * (N - 1)
        up.append((of_c * (N - i) * (1 - u / 2) + of_d * (N - i - 1) * u / 2) / whole)
        down.append((of_d * i * (1 - u / 2) + of_c * (i - 1) * u / 2) / whole)
    return up, down


CHOICES = {"rule": "birth-death", "aggregation": "sum", "fitness": "exponential"}


@pytest.mark.parametrize(
    ("game", "delta", "m"),
    [
        ((5, 0, 0, 4), 2, 1),
        ((5, 0, 0, 4), 2, 133),
        ((3, 1, 4, 0), 1e-3, 7),
        ((2, -1, 3, 0), 9, 299),
    ],
)
def test_fitness_far_beyond_a_floats_range(game, delta, m):
    N = 300
    up, down = rates(N, game, delta)
    gamma = list(accumulate((down[i] / up[i] for i in range(1, N)), mpmath.fmul, initial=1))
    below, above = [0, *accumulate(gamma)], list(accumulate(gamma[::-1]))[::-1]
    steps = {
        i: below[min(i, m)] * above[max(i, m)] / below[N] / gamma[i] / up[i] for i in range(1, N)
    }
    result = fixation(f"complete:{N}", Game(*game), delta, mutants=m, times=True, **CHOICES)
    assert result.log10_rho_c == pytest.approx(float(mpmath.log10(below[m] / below[N])), abs=1e-9)
    assert result.absorption_time_c == pytest.approx(float(sum(steps.values())), rel=1e-9)
    if_fixed = sum(steps[i] * below[i] / below[m] for i in steps)
    assert result.fixation_time_c == pytest.approx(float(if_fixed), rel=1e-9)


@pytest.mark.parametrize(
    ("N", "game", "delta", "mutation"),
    [
        (10000, (2, -1, 3, 0), 1e-9, 1e-9),
        (300, (5, 0, 0, 4), 2, 1e-6),
        (300, (2, -1, 3, 0), 9, 1e-30),
        (300, (3, 1, 4, 0), 1e-3, 1),
    ],
)
def test_abundance_by_detailed_balance(N, game, delta, mutation):
    up, down = rates(N, game, delta, mutation)
    weights = list(accumulate((up[i] / down[i + 1] for i in range(N)), mpmath.fmul, initial=1))
    expected = mpmath.fdot(weights, range(N + 1)) / sum(weights) / N
    result = abundance(
        f"complete:{N}", Game(*game), delta, mutation=mutation, method="exact", **CHOICES
    )
    assert result.abundance_c == pytest.approx(float(expected), rel=1e-10, abs=0)


def test_abundance_on_a_million_nodes():
    graph, game = "complete:1000000", Game(2, -1, 3, 0)
    fates = fixation(graph, game, 1e-6, method="exact")
    rare = abundance(graph, game, 1e-6, mutation=1e-20, method="exact")
    assert rare.abundance_c == pytest.approx(fates.rho_c / (fates.rho_c + fates.rho_d), abs=1e-9)
    # With payoffs that depend on nobody else, the nodes switch independently.
    alone = abundance(graph, Game(2, 2, 0, 0), 1, rule="pure-aspiration", method="exact")
    assert alone.abundance_c == pytest.approx(0.5 / (0.5 + 1 / (1 + math.exp(2))), rel=1e-12)
    assert alone.notes == ()


def test_a_balance_of_two_deep_basins_comes_with_its_error():
    result = abundance("complete:1000000", Game(5, 0, 0, 5), 1, mutation=0.001, method="exact")
    assert result.abundance_c == pytest.approx(0.5, abs=1e-9)
    assert "the error is at most" in result.notes[0]
