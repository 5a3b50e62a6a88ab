"""The cross-entropy method. Warnings are errors in this suite."""

import math

import numpy as np
import pytest
from scipy import special, stats

import isrs_widgets as isrs
from benchmarks import adaptive
from isrs_widgets import SamplingError, SamplingWarning
from isrs_widgets.distributions import as_distribution
from isrs_widgets.errors import collecting_warnings
from isrs_widgets.sampling.search.normal_coordinates import normal_coordinates
from tests.problems import Z, within

from ..problems import new_style


def normals(d):
    return stats.multivariate_normal(np.zeros(d))


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("event", adaptive.EVENTS, ids=lambda event: event.name)
def test_the_benchmarks_events(event, seed):
    assert abs(adaptive.relative_error(event, seed)) < event.tolerance


EVENTS = {
    "very far": ("x", 30, Z, Z.sf(30)),
    "not rare": ("x", -1, Z, Z.sf(-1)),
    "distant": ("x", 1e6 + 0.006, stats.norm(1e6, 1e-3), Z.sf(6)),
    "formula": ("x", 6, "exp(-x^2/2)", Z.sf(6)),
    "new style": ("-x", 5, new_style(lambda: stats.Normal()), Z.sf(5)),
    "true or false": ("x > 6", 0.5, Z, Z.sf(6)),
    "steep score": ("exp(10x)", math.exp(60), Z, Z.sf(6)),
    "heavy tail": ("x", 1e9, stats.cauchy(), 1 / (math.pi * 1e9)),
    "at an edge": ("x", 1 - 1e-9, stats.uniform(), 1e-9),
    "at a pole": ("-x", -1e-12, stats.gamma(0.5), math.erf(1e-6)),
    "small hump": ("x", 25, isrs.mixture([Z, stats.norm(20)], [9999, 1]), 1e-4 * Z.sf(5)),
    "binomial": ("x", 79, stats.binom(100, 0.5), 5.579544529e-10),
    "last atom": ("x", 29, stats.binom(30, 0.5), 0.5**30),
    "coins": (
        lambda x: x.sum(axis=1),
        17,
        isrs.independent([stats.bernoulli(0.2)] * 20),
        stats.binom(20, 0.2).sf(17),
    ),
    "a region that shows late": (
        lambda x: np.maximum(x[:, 0], -10 * x[:, 1] - 45),
        5,
        normals(2),
        1 - Z.cdf(5) ** 2,
    ),
    "discrete and continuous": (
        lambda x: x[:, 0] + x[:, 1],
        8,
        isrs.independent([stats.binom(2, 0.1), Z]),
        stats.binom(2, 0.1).pmf([0, 1, 2]) @ Z.sf([8, 7, 6]),
    ),
    "singular covariance": (
        lambda x: x.sum(axis=1),
        10,
        stats.multivariate_normal([0, 0], np.ones((2, 2)), allow_singular=True),
        Z.sf(5),
    ),
    "a shell": (lambda x: np.sum(x**2, axis=1), 60, normals(10), stats.chi2(10).sf(60)),
    "a small ball": (
        lambda x: -np.sum((x - 2) ** 2, axis=1),
        -1e-4,
        normals(3),
        stats.ncx2(3, 12).cdf(1e-4),
    ),
    "fifty coordinates": (lambda x: x.sum(axis=1), 5 * 50**0.5, normals(50), Z.sf(5)),
    "correlated, a draw at a time": (
        lambda x: x[0] - x[1] / 100,
        0.5,
        stats.multivariate_normal([5, 500], [[1, 99.5], [99.5, 1e4]]),
        Z.sf(5),
    ),
}


@pytest.mark.parametrize(("score", "threshold", "target", "truth"), EVENTS.values(), ids=EVENTS)
def test_other_events(score, threshold, target, truth):
    estimate = isrs.rare_event(score, threshold, target, 1e4, rng=0)
    assert within(estimate, truth) and estimate.std_error < 0.1 * truth


def test_the_estimate_is_unbiased_and_its_intervals_cover():
    truth = 2 * Z.sf(4)
    runs = [isrs.rare_event(abs, 4, Z, 2000, rng=seed) for seed in range(100)]
    values = np.array([run.value for run in runs])
    assert abs(values.mean() - truth) < 4 * values.std() / 10
    assert sum(within(run, truth, 1.96) for run in runs) >= 87  # 95, less four standard errors


def test_the_result_counts_every_score_and_is_seeded():
    calls = []

    def score(x):
        calls.append(len(x))
        return x

    estimate = isrs.rare_event(score, 5, Z, 1000, rng=3)
    assert isinstance(estimate, isrs.Estimate) and estimate == isrs.rare_event(
        "x", 5, Z, 1e3, rng=3
    )
    rounds = [size for size in calls if size > 37]  # the rest test that it treats each draw alone
    assert (estimate.n, estimate.n_scored) == (1000, sum(rounds)) and sum(calls) < 1.01 * sum(
        rounds
    )
    assert list(estimate.levels) == sorted(estimate.levels) and estimate.levels[-1] == 5
    assert estimate.levels[0] == pytest.approx(Z.ppf(0.9), abs=0.22)  # four standard errors


@pytest.mark.parametrize(
    "dist", [stats.expon(scale=4), stats.t(3), stats.lognorm(2), stats.gamma(0.5), stats.norm(7, 2)]
)
def test_normal_coordinates_keep_both_tails(dist):
    z = np.linspace(-12, 12, 1001)
    x = normal_coordinates(as_distribution(dist)).to_target(z[:, None])
    tails = np.where(z < 0, dist.cdf(x), dist.sf(x))
    assert tails == pytest.approx(special.ndtr(-np.abs(z)), rel=0.003, abs=0)


@pytest.mark.parametrize(
    ("score", "threshold", "target"),
    [
        ("x", 2, stats.uniform()),
        ("x", 1, stats.uniform()),
        ("-x^2", 1, Z),
        ("sin(x)", 1.5, Z),
        (0, 1, Z),
        ("x", 1000, Z),
        ("x", 30, stats.binom(30, 0.5)),
        (lambda x: x.sum(axis=1), 11, isrs.independent([stats.uniform()] * 10)),
        (lambda x: np.full(len(x), -np.inf), 0, Z),
    ],
)
def test_a_threshold_out_of_reach_is_refused(score, threshold, target):
    with pytest.raises(SamplingError, match="cannot be reached"):
        isrs.rare_event(score, threshold, target, 2000, rng=0)


@pytest.mark.parametrize("seed", range(10))
def test_too_few_draws_for_many_regions_is_not_silent(seed):
    with pytest.warns(SamplingWarning, match="draws a round"):
        isrs.rare_event(lambda x: x.max(axis=1), 5, normals(10), 1000, rng=seed)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("ln(x)", 2, Z, 1000), "score is NaN"),
        (("x", math.inf, Z, 1000), "must be finite"),
        (("x", "high", Z, 1000), "must be a number"),
        (("x", 3, Z, 10), "at least 100"),
        (("x", 3, Z, 1e12), "limit"),
        (("x", 3, "exp(x)", 1000), "infinite integral"),
        ((sum, 3, stats.multivariate_t([0, 0]), 1000), "multivariate normal"),
        ((lambda x: x, 3, normals(2), 1000), "one number for each draw"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(SamplingError, match=message):
        isrs.rare_event(*arguments, rng=0)


def test_a_region_that_the_score_hides_is_found():
    def score(x):
        a, b = x[:, :5].sum(axis=1) / 5**0.5, x[:, 5:].sum(axis=1) / 5**0.5
        return np.maximum(a - 4.5, 100 * (b - 4.5))

    p = stats.multivariate_normal(np.zeros(10))
    with collecting_warnings():  # a region that is found late may be fitted poorly, and is told
        found = [isrs.rare_event(score, 0, p, 5000, rng=seed).value for seed in range(9)]
    assert np.median(found) == pytest.approx(2 * Z.sf(4.5), rel=0.1)
