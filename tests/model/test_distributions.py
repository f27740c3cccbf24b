import mpmath
import numpy as np
import pytest
from oracle import update_probability
from scipy import integrate, special, stats

from aspiration import InputError
from aspiration.model.distributions import Distribution, parse_distribution

DISTRIBUTIONS = {
    "uniform:-2,4": stats.uniform(-2, 6),
    "beta:2,5,0,3": stats.beta(2, 5, 0, 3),
    "beta:0.3,0.5,-1,2": stats.beta(0.3, 0.5, -1, 3),
    "two-point:-1,3,0.25": stats.rv_discrete(values=([-1, 3], [0.75, 0.25])),
}


@pytest.mark.parametrize("spec", [*DISTRIBUTIONS, "1.5"])
@pytest.mark.parametrize("delta", [0, 1e-10, 1e-3, 1, 20])
def test_update_probability_matches_adaptive_quadrature(spec, delta):
    distribution, payoffs = parse_distribution(spec), np.array([-3.0, 0.7, 9.0])
    expected = [update_probability(spec, delta, payoff) for payoff in payoffs]
    # Kernels use the quadrature even where the distribution has a closed form.
    for logs in (
        distribution.log_update_probability(delta, payoffs),
        Distribution.log_update_probability(distribution, delta, payoffs),
    ):
        np.testing.assert_allclose(np.exp(logs), expected, rtol=1e-10)


def test_update_probability_keeps_its_logarithm_past_underflow():
    logs = parse_distribution("uniform:0,1").log_update_probability(2.0, np.array([1000.0]))
    assert logs[0] == pytest.approx(-2000 + np.log(np.expm1(2) / 2), rel=1e-14)


@pytest.mark.parametrize("spec", DISTRIBUTIONS)
def test_moments_and_text(spec):
    distribution = parse_distribution(spec)
    assert (distribution.mean, distribution.spread) == pytest.approx(
        (DISTRIBUTIONS[spec].mean(), DISTRIBUTIONS[spec].std())
    )
    assert distribution.spec == spec


@pytest.mark.parametrize(
    ("spec", "cause"),
    [
        ("normal:0,1", "unknown aspiration distribution"),
        ("uniform:1", "uniform:LOW,HIGH"),
        ("uniform:2,1", "LOW < HIGH"),
        ("uniform:0,inf", "finite"),
        ("nan", "finite"),
        ("two-point:0,1,2", "between 0 and 1"),
        ("beta:0,1,0,1", "shapes"),
    ],
)
def test_bad_laws(spec, cause):
    with pytest.raises(InputError, match=cause):
        parse_distribution(spec)


@pytest.mark.parametrize(
    ("a", "b"), [(200, 200), (200, 0.005), (0.005, 0.005), (1, 200), (0.5, 0.5), (30, 120)]
)
@pytest.mark.parametrize("width", [1, 300])
def test_extreme_beta_distributions_keep_their_relative_accuracy(a, b, width):
    distribution = parse_distribution(f"beta:{a},{b},0,{width}")
    # Far above every level the probability is exp(-payoff) times Kummer's function.
    far = distribution.log_update_probability(1.0, np.array([width + 50.0]))[0] + width + 50
    assert far == pytest.approx(float(mpmath.log(mpmath.hyp1f1(a, a + b, width))), abs=1e-10)
    points, weights = distribution.quadrature(1.0)
    assert weights @ points == pytest.approx(distribution.mean, rel=1e-11, abs=0)
    near = distribution.log_update_probability(1.0, np.array([width / 2]))[0]
    assert near == pytest.approx(log_update_probability_at_the_middle(a, b, width), abs=1e-10)


def log_update_probability_at_the_middle(a, b, width):
    """By adaptive integration to a relative error, since the probability can be 4e-56."""

    def half(a, b, sign):
        """The levels nearer to one end. With x = t^(1 / power), the density has no pole there."""
        power = min(a, 1)

        def integrand(t):
            x = t ** (1 / power)
            return x ** (a - power) * (1 - x) ** (b - 1) * special.expit(sign * width * (x - 0.5))

        cuts = np.array([1e-20, 1e-8, 1e-3, 0.1, 0.4]) ** power
        area, _ = integrate.quad(integrand, 0, 0.5**power, points=cuts, epsabs=0, epsrel=1e-12)
        return area / power

    return np.log(half(a, b, 1) + half(b, a, -1)) - special.betaln(a, b)
