"""Every kind of target, proposal and function, everywhere that one is accepted."""

import math

import numpy as np
import pytest
from scipy import stats

import isrs_widgets as isrs
from isrs_widgets import Density, SamplingError, exact
from isrs_widgets.distributions import as_distribution
from isrs_widgets.distributions.closed_forms import LOG_DENSITIES
from tests.problems import Z, within

from ..problems import new_style


class Plain:
    def __init__(self, scale):
        self.logpdf = stats.norm(0, scale).logpdf
        self.scale = scale

    def rvs(self, size, random_state):
        return random_state.normal(0, self.scale, size)


class OnlyLogpdf:
    def logpdf(self, x):
        return -x * x / 2 - math.log(2 * math.pi) / 2


STANDARD_NORMALS = {
    "frozen": Z,
    "new style": new_style(lambda: stats.Normal()),
    "plain object": Plain(1),
    "logpdf alone": OnlyLogpdf(),
    "function": lambda x: np.exp(-x * x / 2),
    "scalar function": lambda x: math.exp(-x * x / 2),
    "formula": "exp(-x^2/2)",
    "parsed formula": isrs.formula("exp(-x^2/2)"),
    "Density": Density(logpdf=lambda x: 800 - x * x / 2),
    "truncated": isrs.truncate("exp(-x^2/2)"),
    "mixture": isrs.mixture([isrs.truncate(Z, upper=0), "exp(-x^2/2)(x > 0)"]),
    "multivariate": stats.multivariate_normal([0]),
}
WIDE_NORMALS = {
    "frozen": stats.norm(scale=2),
    "new style": new_style(lambda: stats.Normal(mu=0, sigma=2)),
    "transformed": new_style(lambda: 2 * stats.Normal()),
    "plain object": Plain(2),
    "Density": Density("exp(-x^2/8)", sampler=lambda n, rng: rng.normal(0, 2, n)),
    "truncated": isrs.truncate("exp(-x^2/8)"),
    "mixture": isrs.mixture([stats.norm(0, 2)] * 2),
    "multivariate": stats.multivariate_normal([0], 4),
}
PAIRS = [pytest.param(p, stats.norm(0, 2), id=f"p {k}") for k, p in STANDARD_NORMALS.items()]
PAIRS += [pytest.param(Z, q, id=f"q {k}") for k, q in WIDE_NORMALS.items()]


@pytest.mark.parametrize(("p", "q"), PAIRS)
def test_one_dimension(p, q):
    assert exact.chi2(p, q) == pytest.approx(0.5118578920)
    assert within(isrs.importance_sample(p, q, 5000, rng=0).estimate("x^2"), 1)
    assert within(isrs.rejection_trials(p, q, 5000, rng=0).estimate("x^2"), 1)
    sample = isrs.rejection_sample(p, q, 5000, rng=0)
    assert sample.acceptance_rate == pytest.approx(0.5, abs=0.02)  # four standard errors
    assert sample.x.shape == (5000,)
    assert isrs.truncate(p, 1).mass == pytest.approx(Z.sf(1))
    assert isrs.importance_sample(p, q, 1, rng=0).x.shape == (1,)


@pytest.mark.parametrize("q", WIDE_NORMALS.values(), ids=WIDE_NORMALS)
def test_plain_monte_carlo(q):
    assert within(isrs.monte_carlo("x^2", q, 5000, rng=0), 4)


WIDE_PLANE = stats.multivariate_normal([0, 0], 4)


@pytest.mark.parametrize(
    ("p", "q", "M", "mean"),
    [
        (stats.multivariate_normal([0, 0]), WIDE_PLANE, 4, 0),
        (isrs.independent([Z, stats.expon()]), isrs.independent([Z, stats.laplace()]), 2, 1),
        (lambda x: np.exp(-(x**2).sum(axis=1) / 2), WIDE_PLANE, 8 * np.pi, 0),
        (lambda v: math.exp(-(v[0] ** 2 + v[1] ** 2) / 2), WIDE_PLANE, 8 * np.pi, 0),
        (Density(1, support=([0, 0], [1, 2])), isrs.independent([stats.uniform(0, 2)] * 2), 4, 1),
        (stats.dirichlet([1, 2, 3]), stats.dirichlet([1, 1, 1]), 4.5, 1 / 3),
        (stats.multinomial(4, [0.25, 0.75]), stats.multinomial(4, [0.5, 0.5]), 5.0625, 3),
        (isrs.mixture([stats.multivariate_normal([0, 0]), WIDE_PLANE]), WIDE_PLANE, 2.5, 0),
        (
            stats.gaussian_kde(np.array([[0, 1, 0], [0, 0, 1]])),
            stats.multivariate_t([0, 0]),
            9,
            1 / 3,
        ),
    ],
)
def test_several_dimensions(p, q, M, mean):
    sample = isrs.importance_sample(p, q, 4000, rng=0)
    assert within(sample.estimate(lambda x: x[:, 1]), mean)
    assert within(isrs.rejection_sample(p, q, 2000, M=M, rng=0).estimate(lambda v: v[1]), mean)
    d = sample.x.shape[1]
    for n in (1, 2, 3):
        assert isrs.rejection_sample(p, q, n, M=M, rng=0).x.shape == (n, d)
        assert isrs.rejection_trials(p, q, n, M=M, rng=0).x.shape == (n, d)
        assert isrs.monte_carlo(lambda x: x[:, 0], q, n, rng=0).n == n


@pytest.mark.parametrize("n", [1, 2, 3])
def test_a_function_of_one_draw_is_not_mistaken_when_n_equals_d(n):
    sample = isrs.importance_sample(WIDE_PLANE, WIDE_PLANE, n, rng=0)
    expected = np.mean(sample.x[:, 0] * sample.x[:, 1])
    assert sample.estimate(lambda v: v[0] * v[1]).value == pytest.approx(expected)


@pytest.mark.parametrize(
    "family", [stats.binom, lambda n, p: new_style(lambda: stats.Binomial(n=n, p=p))]
)
def test_discrete(family):
    sample = isrs.importance_sample(family(100, 0.5), family(100, 0.8), 20_000, rng=0)
    assert within(sample.estimate(lambda k: k >= 80), 5.579544529e-10)
    assert within(
        isrs.rejection_sample(family(10, 0.5), family(10, 0.6), 5000, rng=0).estimate("x"), 5
    )


def test_functions_of_integers_can_index_and_do_not_overflow():
    table = np.array([5.0, 7.0])
    assert exact.expectation(lambda k: table[k], stats.bernoulli(0.5)) == pytest.approx(6)
    assert exact.expectation(math.factorial, stats.randint(2, 4)) == pytest.approx(4)
    assert isrs.monte_carlo(lambda k: k**20, stats.randint(100, 101), 5).value == pytest.approx(
        1e40
    )


def _spoils_its_argument(x):
    x *= 2
    return x


@pytest.mark.parametrize(
    ("written", "clean"),
    [
        (math.sin, np.sin),
        (lambda x: x if x > 0 else 0, lambda x: x.clip(0)),
        (lambda x: max(x, 0), lambda x: x.clip(0)),
        (lambda x: 3, lambda x: np.full(len(x), 3.0)),
        (3, lambda x: np.full(len(x), 3.0)),
        (lambda x: 0 < x < 1, lambda x: 1.0 * (x > 0) * (x < 1)),
        (lambda x: x > 1, lambda x: 1.0 * (x > 1)),
        (lambda x: x[:, None], lambda x: x),
        (lambda x: [v * v for v in x], np.square),
        (lambda x: np.sum(x**2), np.square),
        (_spoils_its_argument, lambda x: 2 * x),
    ],
)
def test_functions_as_written(written, clean):
    sample = isrs.importance_sample(Z, stats.norm(0, 2), 500, rng=0)
    for run in (
        lambda f: isrs.monte_carlo(f, Z, 500, rng=0).value,
        lambda f: sample.estimate(f).value,
        lambda f: exact.expectation(f, Z),
    ):
        assert run(written) == pytest.approx(run(clean), rel=1e-12)


@pytest.mark.parametrize(
    ("f", "message"),
    [
        (lambda x: None, "return statement"),
        (lambda x: "a", "real numbers"),
        (lambda x: 1j * x, "real numbers"),
        (lambda x: [x, x] if x > 0 else [x], "as many for each"),
        (lambda x: np.eye(2) * x, "Flatten a matrix"),
        (lambda x, y: x, "raised TypeError"),
        (np.log, r"NaN at \d+ of 100 draws, the first at x = -"),
        (math.log, "NaN at"),
        (lambda x: 1 / (x > 0), r"\+inf at"),
        (Z, "function of x"),
        (None, "function of x"),
    ],
)
def test_bad_functions(f, message):
    with pytest.raises(SamplingError, match=message):
        isrs.monte_carlo(f, Z, 100, rng=0)


@pytest.mark.parametrize(
    ("p", "q", "message"),
    [
        (Density(Z.logpdf), Z, "logpdf="),
        (Z.logpdf, Z, "log density"),
        (stats.beta, Z, r"not a frozen one.*stats.beta\(a, b\)"),
        (Z, stats.norm, "proposal stats.norm is a family"),
        (new_style(lambda: stats.Normal), Z, "not a frozen one"),
        (stats.multivariate_normal, Z, "not a frozen one"),
        (stats.norm(0, -1), Z, "scale must be positive"),
        (stats.beta(-1, 2), Z, "invalid parameters"),
        (stats.norm(np.nan), Z, "invalid parameters"),
        (new_style(lambda: stats.Normal(mu=0, sigma=-1)), Z, "invalid parameters"),
        (stats.norm([0, 1]), Z, "independent"),
        (Z, WIDE_PLANE, "dimension"),
        ("exp(-x^2)", WIDE_PLANE, "function of one number"),
        (stats.poisson(3), Z, "discrete"),
        (Z, stats.poisson(3), "discrete"),
        (Z, Z.pdf, "no sampler"),
        (Z, OnlyLogpdf(), "no rvs"),
        ([1, 2], Z, "must be a SciPy distribution"),
    ],
)
def test_density_mix_ups(p, q, message):
    with pytest.raises(SamplingError, match=message):
        isrs.importance_sample(p, q, 100, rng=0)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Density(), "exactly one"),
        (lambda: Density(np.exp, logpdf=np.exp), "exactly one"),
        (lambda: Density(np.exp, support=(1, 0)), "empty"),
        (lambda: Density(np.exp, support=3), "pair"),
        (lambda: Density(np.exp, sampler=lambda n: 0), "sampler"),
        (lambda: Density(np.exp, sampler=lambda n, rng: rng.random(n + 1)), "shape"),
        (lambda: isrs.mixture([]), "one or more"),
        (lambda: isrs.mixture(Z), "list"),
        (lambda: isrs.mixture([Z, Z], [1]), "2 components but 1 weights"),
        (lambda: isrs.mixture([Z, Z], [2, -1]), "non-negative"),
        (lambda: isrs.mixture([Z, stats.poisson(1)]), "discrete"),
        (lambda: isrs.independent([WIDE_PLANE]), "one-dimensional"),
    ],
)
def test_bad_constructions(build, message):
    with pytest.raises(SamplingError, match=message):
        build()


@pytest.mark.parametrize("name", LOG_DENSITIES)
@pytest.mark.parametrize("shape", [0.5, 1, 2.5, 300])
def test_closed_forms_agree_with_scipy(name, shape):
    family = getattr(stats, name)
    frozen = family(*[shape] * family.numargs, loc=-1, scale=2)
    x = np.r_[np.linspace(-30, 30, 241), frozen.ppf([0.01, 0.5, 0.99])]
    with np.errstate(all="ignore"):
        expected = frozen.logpdf(x)
    # Below -700, some of SciPy's values are logs of a pdf that has underflowed.
    known = (expected > -700) | (x <= frozen.support()[0]) | (x >= frozen.support()[1])
    assert as_distribution(frozen).logpdf(x[known]) == pytest.approx(expected[known], abs=1e-9)
