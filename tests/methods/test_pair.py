import math

import mpmath
import numpy as np
import pytest
from oracle import Z_LIMIT
from scipy import stats

from aspiration import Game, InputError, fixation, threshold
from aspiration.methods.pair import diffusion, dynamics
from aspiration.methods.simulate.long_run.trajectory import pair_paths
from aspiration.model.distributions import Fixed
from aspiration.model.problem import Problem
from aspiration.networks.specs import load_graph

GAME = Game(4, -0.5, 3, 1)


@pytest.mark.parametrize("game", [GAME, Game(3, 1, 4, 0), Game(1, 0, 0, 1), Game.donation(3, 1)])
@pytest.mark.parametrize(("N", "delta"), [(100, 0.01), (10**4, 0.3), (10**7, 0.9)])
@pytest.mark.parametrize("mutants", [1, 37])
def test_the_integral_matches_its_closed_form(game, N, delta, mutants):
    k, (R, S, T, P) = 4, game.payoffs
    with mpmath.workdps(60):
        gamma_0 = (3 * k + 2) * (R - (k - 1) * P) + (3 * k**2 - 3 * k - 2) * S - (k + 2) * T
        gamma_1 = (3 * k + 2) * (k - 2) * (R - S - T + P)
        a = mpmath.mpf(delta) * N * (gamma_0 + k**2 * 0.5) / (2 * k**2)
        root = mpmath.sqrt(mpmath.mpf(delta) * N * gamma_1 / (4 * k**2))

        def integral(x):
            if root == 0:
                return -mpmath.expm1(-a * x)
            low, high = a / (2 * root), a / (2 * root) + root * x
            sign = -1 if mpmath.re(low) < 0 else 1
            return sign * (mpmath.erfc(sign * low) - mpmath.erfc(sign * high))

        expected = float(mpmath.log10(abs(integral(mpmath.mpf(mutants) / N) / integral(1))))
    result = fixation(f"regular:{N},{k}", game, delta, alpha_d=0.5, method="pair", mutants=mutants)
    assert result.log10_rho_c == pytest.approx(expected, rel=1e-10, abs=1e-12)


def test_first_order_forms_are_the_slopes_of_the_integral():
    result = fixation("regular:200,5", GAME, 1e-8, alpha_c=1, method="pair", mutants=60)
    assert (result.rho_c - 0.3) / 1e-8 == pytest.approx(result.slope_c, rel=1e-4)
    assert (result.rho_d - 0.3) / 1e-8 == pytest.approx(result.slope_d, rel=1e-4)


def test_limits_are_those_of_the_exact_finite_results():
    huge = threshold("regular:10000000,6", alpha_d=0.5, cost=2)
    assert diffusion.limit_sigma(6) == pytest.approx(huge.sigma, rel=1e-5)
    assert diffusion.limit_critical_ratio(6, 0.5, 2) == pytest.approx(huge.critical_ratio, rel=1e-5)
    for k, graph in ((2, "cycle:10000000"), (math.inf, "complete:10000000")):
        weak = fixation(graph, GAME, 0, alpha_d=0.5, method="weak")
        expected = 4 * weak.slope_c, 4 * weak.slope_d, 2 * (weak.slope_c - weak.slope_d)
        assert diffusion.conditions(k, GAME, 0.5) == pytest.approx(expected, rel=1e-5)


def test_the_drift_of_p_is_that_of_a_binomial_neighbourhood():
    N, k, p, q, delta = 100, 5, 0.3, 0.55, 1e-7
    matrix, alpha = np.array([[GAME.P, GAME.T], [GAME.S, GAME.R]]), (0.5, 2.0)
    beside = (1 - q) * p / (1 - p), q  # the probability of a C beside a D, and beside a C

    def switch(own):
        n = np.arange(k + 1)
        gate = 1 / (1 + np.exp(delta * (matrix[own] @ [k - n, n] / k - alpha[own])))
        shares = [(own + (k - 1) * beside[other]) / k for other in (0, 1)]
        f = [1 + delta * matrix[other] @ [1 - x, x] for other, x in enumerate(shares)]
        claims = np.array([(k - n) * f[0], n * f[1]])
        return stats.binom.pmf(n, k, beside[own]) @ (gate * claims[1 - own] / claims.sum(axis=0))

    problem = Problem(load_graph(f"regular:{N},{k}"), GAME, delta, Fixed(alpha[1]), Fixed(alpha[0]))
    expected = ((1 - p) * switch(0) - p * switch(1)) / N
    assert dynamics.rates(problem, p, q)[0] == pytest.approx(expected, rel=1e-5, abs=0)


def test_the_dynamics_start_as_the_simulation_does_and_collapse():
    """From a random placement the pair closure is exact at first, and errs as the time squared."""
    N, k = 2000, 4
    problem = Problem(load_graph(f"regular:{N},{k}"), GAME, 0, mutants=N // 4)
    start = (N // 4 - 1) / (N - 1)
    p_c, q_cc = dynamics.trajectory(problem, 0.25, start, [0, N // 10, 100 * N])
    simulated = pair_paths(problem, [0, N // 10], runs=400, seed=1)
    assert np.all(np.abs(simulated["q_cc"] - q_cc[:2]) < Z_LIMIT * simulated["stderr_q_cc"])
    assert q_cc[1] - q_cc[0] > 3 * Z_LIMIT * simulated["stderr_q_cc"][1]
    assert q_cc[2] == pytest.approx(dynamics.quasi_steady_state(k, p_c[2]))


@pytest.mark.parametrize(
    ("graph", "options", "cause"),
    [
        ("cycle:10", {}, "has k = 2"),
        ("karate", {}, "irregular"),
        ("petersen", {"rule": "pairwise"}, "not pairwise"),
        ("petersen", {"times": True}, "no times"),
    ],
)
def test_refusals(graph, options, cause):
    with pytest.raises(InputError, match=cause):
        fixation(graph, GAME, 0.1, method="pair", **options)
