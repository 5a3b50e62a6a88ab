"""Text pasted from problem sheets, PDFs and code: the right value, or the right message."""

import math
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import isrs_widgets as isrs
from isrs_widgets import SamplingError, SamplingWarning, exact, formula
from isrs_widgets.distributions.from_text import from_text
from isrs_widgets.errors import collecting_warnings

X = np.array([-1.5, -0.25, 0.3, 0.8, 2.0, 3.5])


def quoted(caught):
    return re.findall(r'"([^"]*)"', str(caught[0].message))[1:]


@pytest.mark.parametrize("text", ["int(6*x) + 1", "(6*x).astype(int) + 1", "as.integer(6*x) + 1"])
def test_a_die(text):
    assert exact.expectation(text, "U(0, 1)") == pytest.approx(3.5)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("int(x)", [-1, 0, 0, 0, 2, 3]),
        ("(x - 2).astype(bool)", X != 2),
        ("np.heaviside(x - 2, 0.5)", np.heaviside(X - 2, 0.5)),
        ("pnorm(x, lower.tail=FALSE, log=TRUE)", stats.norm.logsf(X)),
        ("t_3(x)", stats.t.pdf(X, 3)),
        (r"\phi(x; 0, 2^2)", stats.norm.pdf(X, 0, 2)),
        (r"\Phi(x; 0, 2^2)", stats.norm.cdf(X, 0, 2)),
        ("1e-3*x", X / 1000),
        ("max(x,0)", X.clip(0)),
        ("N(x; 0,1)", stats.norm.pdf(X)),
        ("1 - P(X > 2)", X <= 2),
        ("x2^-x", X * 2**-X),
        ("x~e^{-x}", X * np.exp(-X)),
        (r"\frac12~x", X / 2),
        ("(x < 0) | ~(x > 1)", X <= 1),
        ("х²·е⁻ˣ", X**2 * np.exp(-X)),
        ("ｅｘｐ（－ｘ）", np.exp(-X)),
        ("e\u00adx\u200bp(\u2011x)\u00a0\u2009", np.exp(-X)),
        ("𝟐𝐱∗∗𝟐 ‐ 𝟏", 2 * X**2 - 1),
        ("ﬂoor(𝑥) + 𝜋", np.floor(X) + np.pi),
        ("𝑒^{−𝜇𝑥}, µ = 2", np.exp(-2 * X)),
        ("ax^2 + bx + c, a = 1, b = -2, c = 3", X**2 - 2 * X + 3),
        ("a^2 x + x/A + 1, a = -3, A = 1", 10 * X + 1),
        ("1/2 for k = 2; 1/4 for k = 3", (X == 2) / 2),
    ],
)
def test_functions(text, expected):
    assert formula(text)(X) == pytest.approx(1.0 * np.array(expected), rel=1e-12)


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("X~N(0,1)", stats.norm()),
        (r"X\sim N(0,1)", stats.norm()),
        ("θ~Beta(2,6)", stats.beta(2, 6)),
        (r"p(x)~\propto~x~e^{-x},~x>0", stats.gamma(2)),
        (r"\log\pi(x) = -x^2/2 + \text{const}", stats.norm()),
        ("1/2,0<x<2", stats.uniform(0, 2)),
        ("c (x - 10) for 10 < x < 20", stats.beta(2, 1, 10, 10)),
        (
            r"\begin{cases} cx, & 0 \le x < 1, \\ c(2-x), & 1 \le x < 2, \\ 0, & \text{else.}"
            r"\end{cases}",
            stats.triang(0.5, scale=2),
        ),
        ("λ e^{-λx}, x > 0, λ = 2", stats.expon(scale=0.5)),
        (r"\lambda e^{-\lambda t},\quad t>0,\quad\text{where }\lambda=2", stats.expon(scale=0.5)),
        ("Exp(λ), λ = 2", stats.expon(scale=0.5)),
        ("Exponential with rate = 2", stats.expon(scale=0.5)),
        ("N(μ, σ^2), μ = 1, σ = 2", stats.norm(1, 2)),
        ("N(μ, σ) with μ = -1 and σ² = 4", stats.norm(-1, 2)),
        ("Beta(α, β), α = β = 2", stats.beta(2, 2)),
        ("U(a, b), a = 1, b = 2a + 1", stats.uniform(1, 2)),
        ("α x_m^α / x^(α+1), x ≥ x_m, x_m = 2, α = 5", stats.pareto(5, scale=2)),
        ("p(k | λ) = λ^k e^{-λ}/k!, λ = 3", stats.poisson(3)),
        ("C(n,k) p^k (1-p)^(n-k), k = 0, 1, ..., n, n = 10, p = 0.3", stats.binom(10, 0.3)),
        ("stats.expon(2)", stats.expon(2)),
    ],
)
def test_distributions(text, same):
    dist = isrs.distribution(text)
    assert (dist.mean(), dist.var()) == pytest.approx((same.mean(), same.var()), abs=1e-7)


@pytest.mark.parametrize(
    ("text", "taken", "other"),
    [
        ("2e-2x", 0.06, 2 * math.exp(-6)),
        ("1½x", 1.5, 4.5),
        (r"x + 2\frac{3}{4}", 4.5, 5.75),
        ("x(1-x)2", -12, 12),
        ("max(x - 1,5, 0)", 5, 1.5),
        ("x - 1,5 > 2", 2, 0),
        ("=EXP(-X^2)", math.exp(-9), math.exp(9)),
        ("=2^X^2", 512, 64),
        ("x ~ e^{-x}", math.exp(-3), 3 * math.exp(-3)),
        (r"x~\Gamma(3)", 2, 6),
        ("floor(x) = 3", 3, 1),
        ("1_{[0,1]}(x - 2.5)", 0, 1),
        (r"\phi(x; 0, 4)", stats.norm.pdf(3, 0, 4), stats.norm.pdf(3, 0, 2)),
        ("rayleigh(2).pdf(x)", stats.rayleigh.pdf(3, scale=2), stats.rayleigh.pdf(3, 2)),
        ("expon(2).pdf(x)", math.exp(-1), 2 * math.exp(-6)),
    ],
)
def test_both_readings_are_given_and_each_is_then_plain(text, taken, other):
    with pytest.warns(SamplingWarning, match="ambiguous") as caught:
        assert formula(text)(3) == pytest.approx(taken)
    assert [formula(reading)(3) for reading in quoted(caught)] == pytest.approx([taken, other])


def test_a_count_may_have_a_mass_function():
    with pytest.warns(SamplingWarning, match="mass function") as caught:
        assert exact.expectation("x", "(1/2)^n for n >= 1") == pytest.approx(1 + 1 / math.log(2))
    assert exact.expectation("x", quoted(caught)[-1]) == pytest.approx(2)


@pytest.mark.parametrize("text", ["N(0,1)^2", "|N(0, 1)|", "N(0,1) N(0,1)"])
def test_a_name_may_be_a_random_variable(text):
    with pytest.warns(SamplingWarning, match="random variable") as caught:
        assert exact.expectation("x", text) == pytest.approx(0, abs=1e-9)
    assert exact.expectation("x", quoted(caught)[-1]) == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("text", ["||x||^2", r"\|x\|^2", "‖x‖²"])
def test_a_norm_is_not_the_first_coordinate(text):
    assert formula(text)(-3) == 9
    with pytest.raises(SamplingError, match="length of a point"):
        isrs.monte_carlo(text, stats.multivariate_normal([0, 0]), 100, rng=0)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        *((text, "decimal comma") for text in ("N(0,5; 1)", "Exp(0,5)", "x^2 (0,5<x<1)")),
        ("B(10, 0.3)", "binomial or the beta"),
        ("X ~ B(n, p), n = 10, p = 0.3", "binomial or the beta"),
        ("-Exp(1)", "minus sign"),
        ("log(X) ~ N(0, 1)", "only a name"),
        ("X^2~chi2(1)", "only a name"),
        ("norm(0, 1).pdf(x, 3)", "one point"),
        ("dnorm(x, log=x)", "TRUE or FALSE"),
        ("=B1*X", "Unknown name"),
        ("P(X > 2)/P(X > 1)", "function of means"),
        ("N(0, 1), σ = 2", "does not use"),
        ("e^{-λx}, λ = 2, λ = 3", "no clear value"),
        ("c x for 0 < x < 1; 1 for 10 < x < 11", "put a number"),
        ("x(1-x)k, 0 < x < 1", "put a number"),
        ("log p = -x^2 for x > 1 + c", "put a number"),
    ],
)
def test_a_refusal_names_its_cause(text, cause):
    with pytest.raises(SamplingError, match=cause):
        isrs.distribution(text)


@pytest.mark.parametrize("text", ["30(x^2 - 2x^3 + x^4)", "-30(2x^3 - x^2 - x^4)"])
def test_rounding_at_a_double_root_is_not_a_negative_density(text):
    sample = isrs.rejection_sample(f"{text}, 0 <= x <= 1", "U(0, 1)", 100, rng=0)
    assert pytest.approx(1.875) == sample.M


def test_a_density_that_is_barely_negative_is_refused():
    with pytest.raises(SamplingError, match="negative"):
        isrs.Density("x^2 - 2x + 1 - 1e-12").pdf(1.0)


# In these, a space parts the pieces between which a writer may put any space, or none.
BODIES = st.recursive(
    st.sampled_from(["x", "2", "0.5", "π", "| x |", "( 1 - x )", "x _ 1", "λ", "c"]),
    lambda parts: st.builds(
        str.format,
        st.sampled_from(
            [
                *("{} + {}", "( {} ) ( {} )", "{} / {}", "( {} ) ^ ( {} )", "max ( {} , {} )"),
                *(r"\frac {{ {} }} {{ {} }}", r"e ^ {{ - {} }} ( {} )", r"\left ( {} \right )"),
            ]
        ),
        parts,
        parts,
    ),
    max_leaves=4,
) | st.sampled_from(["N ( 0 , 1 )", "Exp ( λ )", "0.5 U ( 0 , 1 ) + 0.5 t ( 3 )"])
LABELS = st.sampled_from(["", "X ~", r"X \sim", "f ( x ) =", r"p \propto", "f _ X ( x ) ="])
ENDS = st.sampled_from(
    ["", ", 0 < x < 1", r"\text{for} x > 1", "[ 0 , 1 ]", ", x > 0 , λ = 2", ", 0<x<1 , 0<y<1"]
)


def is_read(text):
    with collecting_warnings():
        try:
            from_text(text)
        except SamplingError:
            return False
    return True


@settings(max_examples=300)
@given(LABELS, BODIES, ENDS, st.randoms(use_true_random=False))
def test_spacing_never_decides_whether_a_text_is_read(label, body, end, random):
    pieces, text = f"{label} {body} {end}".split(), ""
    for piece in pieces:
        runs_on = re.search(r"\\[a-z]+$", text) and piece[0].isalpha()  # a command needs its end
        text += (
            random.choice([" ", "  ", "\u00a0", "\u2009", *([] if runs_on else ["", ""])]) + piece
        )
    assert is_read(text) == is_read(" ".join(pieces))
