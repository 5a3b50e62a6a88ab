"""Formulas and distributions as people type them."""

import math
import re

import numpy as np
import pytest
from scipy import special, stats

import isrs_widgets as isrs
from isrs_widgets import SamplingError, SamplingWarning, exact, formula

X = np.array([-1.5, -0.25, 0.3, 0.8, 2.0, 3.5])
UNIT = (X > 0) & (X < 1)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"\frac{1}{1+x^2}", 1 / (1 + X**2)),
        (r"$e^{-x^2/2}$", np.exp(-(X**2) / 2)),
        (r"\exp\big(-\sqrt{|x|}\big)", np.exp(-np.sqrt(abs(X)))),
        (r"\frac{1}{\sqrt{2\pi}} \exp\left(-\frac{x^2}{2}\right)", stats.norm.pdf(X)),
        (r"2\cdot x", 2 * X),
        (r"\mathbf 1[x > 3]", X > 3),
        (r"\begin{cases} 2x & 0 < x < 1 \\ 0 & \text{otherwise} \end{cases}", 2 * X * UNIT),
        ("np.where(x > 0, x, 0)", X.clip(0)),
        ("np.maximum(x, 0)", X.clip(0)),
        ("(x - 1.5)^+", (X - 1.5).clip(0)),
        ("(x > 0) & (x < 1)", UNIT),
        ("x**2 if x > 0 else 0", X.clip(0) ** 2),
        ("lambda t: math.exp(-t**2)", np.exp(-(X**2))),
        ("ifelse(x > 0, x, 0)", X.clip(0)),
        ("dnorm(x, 3, 2)", stats.norm.pdf(X, 3, 2)),
        ("dgamma(x, shape = 2, rate = 3)", stats.gamma.pdf(X, 2, scale=1 / 3)),
        ("stats.norm.pdf(x, 3, 2)", stats.norm.pdf(X, 3, 2)),
        ("p(x) ∝ e⁻ˣ", np.exp(-X)),
        ("½x", X / 2),
        ("x!", special.gamma(X + 1)),
        ("Γ(3) x", 2 * X),
        ("Gamma(3)", 2 + 0 * X),
        ("Exp(1)", math.e + 0 * X),
        ("I(x > 3)", X > 3),
        ("as.numeric(x > 3)", X > 3),
        ("return (x > 3).astype(float)", X > 3),
        ("tan^{-1}(𝑥)", np.arctan(X)),
        ("=EXP(-(X^2))", np.exp(-(X**2))),
        ("theta(1 - theta)", X * (1 - X)),
        ("z^2/2", X**2 / 2),
        ("k + 1", X + 1),
        ("x^2 for 0 < x < 1", X**2 * UNIT),
        ("x^2, 0<x<1", X**2 * UNIT),
        ("x^2 on [0, 1]", X**2 * UNIT),
        ("x^2, x in (0, 1)", X**2 * UNIT),
    ],
)
def test_plain_text_is_read_without_a_word(text, expected):
    assert formula(text)(X) == pytest.approx(1.0 * expected, rel=1e-12)


@pytest.mark.parametrize("text", ["x + 2y", "x1 + 2x2", "x[0] + 2x[1]", "x_1 + 2 x_2"])
def test_the_plane(text):
    assert formula(text)(np.array([[1, 10], [2, 20], [3, 30]])).tolist() == [21, 42, 63]


def quoted(warning):
    return re.findall(r'"([^"]*)"', str(warning.message))


@pytest.mark.parametrize(
    ("text", "taken", "other"),
    [
        ("e^-x^2/2", math.exp(-9) / 2, math.exp(-4.5)),
        ("e^-2x", 3 * math.exp(-2), math.exp(-6)),
        ("x^1/2", 1.5, math.sqrt(3)),
        ("1/2x", 1.5, 1 / 6),
        ("1/pi(1+x^2)", 10 / math.pi, 0.1 / math.pi),
        ("exp(-x) * x>0", 1, math.exp(-3)),
        ("1/1+x^2", 10, 0.1),
    ],
)
def test_ambiguous_text_warns_with_both_readings_and_each_is_then_plain(text, taken, other):
    with pytest.warns(SamplingWarning, match="ambiguous") as caught:
        assert formula(text)(3) == pytest.approx(taken)
    _, first, second = quoted(caught[0])
    assert (formula(first)(3), formula(second)(3)) == pytest.approx((taken, other))


@pytest.mark.parametrize(
    ("text", "taken", "other"),
    [
        ("N(0, 4)", 4, 16),
        ("Gamma(2, 3)", 2 / 9, 18),
        ("Gamma(α=2, β=3)", 2 / 9, 18),
        ("Exp(2)", 0.25, 4),
    ],
)
def test_so_does_an_ambiguous_parameter(text, taken, other):
    with pytest.warns(SamplingWarning, match="ambiguous") as caught:
        assert isrs.distribution(text).var() == pytest.approx(taken)
    variances = [isrs.distribution(reading).var() for reading in quoted(caught[0])[1:]]
    assert variances == pytest.approx([taken, other])


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("N(3, 1)", stats.norm(3)),
        ("N(0, 2^2)", stats.norm(0, 2)),
        ("N(0, sd=2)", stats.norm(0, 2)),
        ("Beta(2, 5)", stats.beta(2, 5)),
        ("t(3)", stats.t(3)),
        ("Cauchy(0, 1)", stats.cauchy()),
        ("U(2, 5)", stats.uniform(2, 3)),
        ("Exp(1)", stats.expon()),
        ("3 + Exp(1)", stats.expon(3)),
        ("Gamma(3)", stats.gamma(3)),
        ("Gamma(2, rate=3)", stats.gamma(2, scale=1 / 3)),
        ("Poisson(3)", stats.poisson(3)),
        ("N(μ=2, σ²=9)", stats.norm(2, 3)),
        ("Normal with mean 2 and variance 9", stats.norm(2, 3)),
        ("Student's t with 4 degrees of freedom", stats.t(4)),
        ("p(σ²) ∝ (σ²)^(-4) exp(-3/σ²), σ² > 0", stats.invgamma(3, scale=3)),
        (r"\sigma^{-8} e^{-3/\sigma^2}, \sigma^2 > 0", stats.invgamma(3, scale=3)),
        ("f(x) = cx(2-x), 0<x<2", stats.beta(2, 2, scale=2)),
        ("log p(x) = -x^2/2 + const", stats.norm()),
        ("x e^(-x) for positive x", stats.gamma(2)),
        ("stats.gamma(2, scale=3)", stats.gamma(2, scale=3)),
        ("N(0, 1) truncated to [1, 3]", stats.truncnorm(1, 3)),
        ("x(1-x)^4 on [0, 1]", stats.beta(2, 5)),
        ("3^k/k! for k = 0, 1, 2, ...", stats.poisson(3)),
    ],
)
def test_distributions_by_name(text, same):
    levels = [0.01, 0.4, 0.9]
    assert isrs.distribution(text).ppf(levels) == pytest.approx(same.ppf(levels), rel=1e-7)
    assert exact.expectation("atan(x)", text) == pytest.approx(exact.expectation("atan(x)", same))
    assert isrs.importance_sample(same, text, 100, rng=0).ess == pytest.approx(100)


@pytest.mark.parametrize(
    "text", ["c x + 1 for 0 < x < 1", "c x^c for 0 < x < 1", "k + x^2 on [0, 1]"]
)
def test_an_unknown_constant_that_is_not_a_mere_factor_is_refused(text):
    with pytest.raises(SamplingError, match="put a number"):
        isrs.distribution(text)


def test_quantiles_of_a_discrete_mixture_are_its_values():
    levels, k = np.linspace(0.01, 0.99, 99), np.arange(40)
    for loc in (0, 0.1):
        dist = isrs.mixture([stats.poisson(1, loc=loc), stats.poisson(6, loc=loc)])
        assert (dist.ppf(levels) == loc + np.searchsorted(dist.cdf(k + 0.5), levels)).all()


@pytest.mark.parametrize("part", [stats.hypergeom(30, 12, 6), stats.yulesimon(11)])
def test_a_discrete_cdf_is_level_between_its_steps(part):
    assert isrs.mixture([part, part]).cdf(2.5) == pytest.approx(part.cdf(2))


def test_a_support_inside_a_formula():
    assert exact.expectation("x", "3x^2 (0<x<1)") == pytest.approx(0.75)
    assert exact.expectation("x", "x^2 exp(-x) (x>0)") == pytest.approx(3)
    assert exact.expectation("x", "sqrt(x) (1 - x) (0<x<1)") == pytest.approx(3 / 7)


def test_an_expectation_is_not_e_times_its_bracket():
    with pytest.warns(SamplingWarning, match="ambiguous") as caught:
        exact.expectation("E[X^2]", stats.norm())
    values = [exact.expectation(text, stats.norm()) for text in quoted(caught[0])[1:]]
    assert sorted(values) == pytest.approx([1, math.e])


def test_the_advice_for_a_name_where_a_function_belongs_works():
    with pytest.raises(SamplingError, match="names a distribution") as caught:
        formula("Beta(a=2, b=5)")
    advised = re.findall(r'"([^"]*)"', str(caught.value))[-1]
    with pytest.warns(SamplingWarning, match="ambiguous") as warned:
        assert formula("Beta(2, 5)")(0.3) == pytest.approx(1 / 30)
    for text in (advised, quoted(warned[0])[-1]):
        assert formula(text)(0.3) == pytest.approx(stats.beta.pdf(0.3, 2, 5))


@pytest.mark.parametrize(
    ("dist", "same"),
    [
        (isrs.truncate(stats.norm(), 1, 3), stats.truncnorm(1, 3)),
        (isrs.truncate(stats.expon(), 5), stats.expon(5)),
        (isrs.truncate(stats.geom(0.3), 4), stats.geom(0.3, loc=3)),
        (isrs.mixture([stats.uniform(), stats.uniform(1, 2)], [1, 2]), stats.uniform(0, 3)),
        (isrs.mixture([stats.randint(0, 2), stats.randint(2, 8)], [1, 3]), stats.randint(0, 8)),
        (isrs.distribution("Binomial(10, 0.3)"), stats.binom(10, 0.3)),
        (isrs.distribution("x^2 exp(-x), x > 0"), stats.gamma(3)),
    ],
    ids=lambda dist: getattr(dist, "name", ""),
)
def test_scipys_names(dist, same):
    levels = np.array([1e-9, 0.03, 0.45, 0.9])
    x, is_discrete = same.ppf(levels[1:]), hasattr(same.dist, "pmf")
    for name in ("cdf", "sf", *(("pmf", "logpmf") if is_discrete else ("pdf", "logpdf"))):
        assert getattr(dist, name)(x) == pytest.approx(getattr(same, name)(x), rel=1e-6, abs=1e-12)
    for name in ("ppf", "isf"):
        assert getattr(dist, name)(levels) == pytest.approx(getattr(same, name)(levels), rel=1e-6)
    for name in ("mean", "var", "std", "support"):
        assert getattr(dist, name)() == pytest.approx(getattr(same, name)(), rel=1e-6)
    assert (dist.rvs(5, rng=1) == dist.rvs(size=5, random_state=1)).all()
