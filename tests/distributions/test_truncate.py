import math

import mpmath
import numpy as np
import pytest
from scipy import special, stats

import isrs_widgets as isrs
from isrs_widgets import SamplingError, exact
from tests.problems import BETA, Z, new_style

INF = math.inf


@pytest.mark.parametrize(
    ("dist", "lower", "upper", "mean"),
    [
        (Z, 10, 11, 10.0980683749),
        (Z, -11, -10, -10.0980683749),
        (new_style(lambda: stats.Normal()), 10, 11, 10.0980683749),
        (Z, 40, INF, 40.0249688472),
        (Z, -INF, -1000, -1000.000999998),
        ("exp(-x^2/2)", 40, INF, 40.0249688472),
        (BETA, 0.95, 1, 0.9547121276),
        (stats.expon(), 1e4, INF, 1e4 + 1),
        (stats.laplace(), -INF, -2000, -2001),
        (stats.gamma(2), 900, INF, 900 + 902 / 901),
        (stats.pareto(5), 1e30, INF, 1.25e30),
        (stats.gumbel_r(), 800, INF, 801),
        (Z, 1, 1 + 1e-9, 1 + 5e-10),
        ("1/x", 1, math.e, math.e - 1),
        (isrs.truncate(Z, 5), 10, 11, 10.0980683749),
        (isrs.mixture([Z, stats.norm(-3)]), 40, INF, 40.0249688472),
        (stats.geom(0.5), 2000, INF, 2001),
        (stats.poisson(3), 0.5, 2, 1.6),
    ],
)
def test_far_tails(dist, lower, upper, mean):
    cut = isrs.truncate(dist, lower, upper)
    assert exact.expectation("x", cut) == pytest.approx(mean, rel=1e-9)
    x = cut.rvs(20_000, random_state=0)
    assert np.isfinite(x).all() and lower <= x.min() and x.max() <= upper
    assert abs(x.mean() - mean) < 4 * x.std() / math.sqrt(x.size)


def test_masses():
    assert isrs.truncate(Z, 40).log_mass == pytest.approx(-804.608442014, abs=1e-8)
    assert isrs.truncate(BETA, 0.95, 1).mass == pytest.approx(5.93933906e-9, rel=1e-8, abs=0)
    assert isrs.truncate("5exp(-x^2)", 0).mass == pytest.approx(0.5)
    assert isrs.truncate(Z).mass == pytest.approx(1, abs=1e-12)
    gamma_tail = mpmath.log(mpmath.gammainc(3.5, 2000, mpmath.inf, regularized=True))
    assert isrs.truncate(stats.gamma(3.5), 2000).log_mass == pytest.approx(float(gamma_tail))


def test_bounds_of_a_discrete_distribution_are_inclusive():
    coin = stats.binom(100, 0.5)
    assert isrs.truncate(coin, 80).mass == pytest.approx(5.579544529e-10, rel=1e-8, abs=0)
    single = isrs.truncate(coin, 50, 50)
    assert single.mass == pytest.approx(coin.pmf(50))
    assert set(single.rvs(10, random_state=0)) == {50}
    cut = isrs.truncate(stats.randint(0, 10), 2, 5)
    assert cut.cdf([1, 2, 3.5, 5]) == pytest.approx([0, 0.25, 0.5, 1])
    assert cut.ppf([0.1, 0.25, 0.26, 1]).tolist() == [2, 2, 3, 5]
    assert cut.pdf([1, 2, 2.5]) == pytest.approx([0, 0.25, 0])


def test_heavy_discrete_tail_is_not_cut_short():
    x = isrs.truncate(stats.zipf(1.2), 5).rvs(20_000, random_state=0)
    beyond = special.zeta(1.2, 1e7) / special.zeta(1.2, 5)
    assert (x >= 1e7).mean() == pytest.approx(beyond, abs=4 * math.sqrt(beyond / x.size))


@pytest.mark.parametrize(
    ("dist", "lower", "upper"),
    [
        (BETA, 0.35, 0.6),
        (BETA, -INF, INF),
        (stats.cauchy(), -3, INF),
        (stats.beta(0.5, 0.5), 0, 1),
        (stats.gamma(0.1), 0, 2),
        (stats.lognorm(3), 0, INF),
        (stats.dweibull(3), -1, 2),
        (stats.triang(0.3), 0.1, 0.9),
    ],
)
def test_cdf_and_ppf_match_scipy_where_it_is_accurate(dist, lower, upper):
    cut = isrs.truncate(dist, lower, upper)
    u = np.r_[1e-6, np.linspace(0.001, 0.999, 777)]
    start, mass = dist.cdf(lower), dist.cdf(upper) - dist.cdf(lower)
    x = dist.ppf(start + u * mass)
    assert cut.cdf(x) == pytest.approx(u, abs=1e-9)
    assert (dist.cdf(cut.ppf(u)) - start) / mass == pytest.approx(u, abs=1e-8)
    assert cut.pdf(x) == pytest.approx(dist.pdf(x) / mass)


def test_scipy_conventions():
    cut = isrs.truncate(Z, -1, 2)
    assert np.ndim(cut.pdf(0)) == np.ndim(cut.cdf(0)) == np.ndim(cut.ppf(0.5)) == 0
    assert np.ndim(cut.rvs(random_state=0)) == 0
    assert cut.rvs((2, 3), 0).shape == cut.pdf(np.zeros((2, 3))).shape == (2, 3)
    assert cut.ppf([0, 1]).tolist() == [-1, 2] and np.isnan(cut.ppf([-0.1, 1.1])).all()
    assert cut.cdf([-INF, -1, 2, INF]).tolist() == [0, 0, 1, 1]
    assert cut.pdf([-1.1, 2.1]).tolist() == [0, 0] and cut.pdf([-1, 2]).all()


@pytest.mark.parametrize(
    ("dist", "lower", "upper", "message"),
    [
        (Z, 1, 1, "empty"),
        (Z, 2, 1, "empty"),
        (BETA, 2, 3, "outside the support"),
        (BETA, 1, 3, "outside the support"),
        (stats.poisson(3), 1.2, 1.8, "empty"),
        (isrs.mixture([stats.uniform(), stats.uniform(5)]), 2, 3, "empty"),
        (lambda x: np.exp(-x * x), 40, 50, "logpdf"),
        (Z, math.nan, 1, "lower must be a number"),
        (Z, 0, "1", "upper must be a number"),
        ("1/x", 0, 1, "infinite integral"),
        (stats.multivariate_normal([0, 0]), 0, 1, "one dimension"),
    ],
)
def test_bad_intervals(dist, lower, upper, message):
    with pytest.raises(SamplingError, match=message):
        isrs.truncate(dist, lower, upper)
