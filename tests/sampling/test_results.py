"""What people do with a sample: summarise it, resample it, plot it, pickle it, pass it on."""

import multiprocessing
import pickle
import threading
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

import isrs_widgets as isrs
from isrs_widgets import SamplingError, SamplingWarning
from isrs_widgets.plotting.figure import as_png
from isrs_widgets.sampling.resampling import SCHEMES

from ..problems import CUT_BETA, LINKAGE, LOSS_PROPOSAL, Z, new_style, within

MEAN, COV = np.array([1.0, -2.0]), np.array([[1, 0.6], [0.6, 2]])
PLANE, WIDE = stats.multivariate_normal(MEAN, COV), stats.multivariate_t(MEAN, 1.5 * COV, df=5)
WEIGHTED = isrs.importance_sample(PLANE, WIDE, 20_000, rng=0)
ACCEPTED = isrs.rejection_sample(PLANE, WIDE, 20_000, M=2, rng=0)
LINE = isrs.rejection_sample(Z, stats.laplace(), 1000, rng=0)


def all_within(estimate, truth):
    return estimate.value.shape == np.shape(truth) and all(
        within(estimate[index], value) for index, value in np.ndenumerate(truth)
    )


@pytest.mark.parametrize("sample", [WEIGHTED, ACCEPTED], ids=["weighted", "accepted"])
def test_summaries(sample):
    assert all_within(sample.mean(), MEAN)
    assert sample.cov() == pytest.approx(COV, abs=0.06)
    levels = np.array([0.025, 0.5, 0.975])
    assert all_within(sample.quantile(levels), MEAN + np.outer(Z.ppf(levels), np.diag(COV) ** 0.5))
    for f in (lambda x: x**2, lambda t: [t[0] ** 2, t[1] ** 2], ["x^2", "y^2"]):
        assert all_within(sample.estimate(f), MEAN**2 + np.diag(COV))


def test_on_a_line_they_are_numbers_and_agree_with_numpy():
    assert LINE.mean().value == pytest.approx(LINE.x.mean())
    assert LINE.cov() == pytest.approx(LINE.x.var(ddof=1))
    assert LINE.quantile(0.3).value == np.quantile(LINE.x, 0.3, method="inverted_cdf")
    with pytest.raises(SamplingError, match="between 0 and 1"):
        LINE.quantile([2.5, 97.5])


def test_each_component_is_what_it_would_be_alone_and_is_judged():
    with pytest.warns(SamplingWarning, match=r"In component \[1\]. No hits"):
        both = isrs.monte_carlo(lambda x: np.c_[x**2, x > 9], Z, 50_000, rng=1)
    assert both[0].value == pytest.approx(isrs.monte_carlo("x^2", Z, 50_000, rng=1).value)
    assert (len(both), both[1].value) == (2, 0)


def test_the_limit_on_stored_values_counts_components():
    sample = isrs.importance_sample(Z, Z, 100_000, rng=0)
    with pytest.raises(SamplingError, match="50,000,000"):
        sample.estimate(lambda x: np.outer(x, np.ones(1000)))


def test_the_error_of_the_log_normalizer():
    sample = isrs.importance_sample(LINKAGE, stats.uniform(), 100_000, rng=0)
    assert sample.log_normalizer_error == pytest.approx((4.5319784289 / 100_000) ** 0.5, rel=0.02)


def test_an_estimate_is_scaled_and_shifted_but_not_combined():
    e = isrs.Estimate(2.0, 0.1, 100)
    assert ((1 - 3 * e).value, (1 - 3 * e).std_error) == pytest.approx((-5, 0.3))
    assert (round(e / 3, 2), e < 3, e >= 3, f"{e:.1f}") == (0.67, True, False, "2.0")
    with pytest.raises(SamplingError, match="one integrand"):
        e - e


@pytest.mark.parametrize("method", SCHEMES)
def test_resampling_is_unbiased(method):
    weights, n, runs = np.array([0.03, 0, 0.41, 0.16, 0.25, 0.15, 0]), 7, 4000
    rng = np.random.default_rng(0)
    counts = np.array(
        [np.bincount(SCHEMES[method](weights, n, rng), minlength=7) for _ in range(runs)]
    )
    assert (counts.sum(axis=1) == n).all()
    assert (abs(counts.mean(axis=0) - n * weights) <= 4 * counts.std(axis=0) / runs**0.5).all()
    if method != "multinomial":
        assert counts.var(axis=0).sum() < 0.6 * n * weights @ (1 - weights)
    assert WEIGHTED.resample(5000, method=method, rng=0).mean(axis=0) == pytest.approx(
        MEAN, abs=0.1
    )


def test_a_rejection_sample_acts_as_its_draws():
    assert np.mean(LINE) == LINE.x.mean() and (np.power(LINE.x, 2) == LINE**2).all()
    assert np.cov(ACCEPTED.T) == pytest.approx(ACCEPTED.cov())
    assert Figure().add_subplot().hist(LINE)[0].sum() == 1000
    assert stats.kstest(LINE, Z.cdf).pvalue > 0.001


@pytest.mark.parametrize("use", [np.mean, np.asarray, list, Figure().add_subplot().hist])
def test_a_weighted_sample_refuses_to(use):
    with pytest.raises(SamplingError, match="resample"):
        use(WEIGHTED)


@pytest.mark.parametrize("name", ["seed", "random_state"])
def test_other_names_for_rng(name):
    for call in (
        lambda **k: isrs.monte_carlo("x", Z, 10, **k),
        lambda **k: WEIGHTED.resample(5, **k),
    ):
        with pytest.raises(SamplingError, match="rng="):
            call(**{name: 1})


@pytest.mark.parametrize(
    "dist",
    [
        CUT_BETA,
        LOSS_PROPOSAL,
        isrs.truncate(LINKAGE),
        new_style(lambda: isrs.truncate(stats.Normal(), 0)),
        isrs.truncate(lambda k: 0.5**k, 0),
        isrs.exact.optimal_proposal(lambda x: x**2, Z),
        isrs.fit_proposal(LINKAGE, 0.5),
        *map(isrs.distribution, ["x^2 on [0, 1]", "Cauchy(0, 1)", "U(0, 1)", "Poisson(3), k > 0"]),
    ],
    ids=repr,
)
def test_distributions_pickle_even_after_use(dist):
    isrs.exact.expectation("atan(x)", dist), dist.rvs(10_000, rng=0)
    copy = pickle.loads(pickle.dumps(dist))
    assert (copy.rvs(5, rng=0) == dist.rvs(5, rng=0)).all() and copy.pdf(0.5) == dist.pdf(0.5)


def test_samples_come_back_from_a_worker():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        for sampler in (isrs.importance_sample, isrs.rejection_sample, isrs.rejection_trials):
            there = pool.submit(sampler, LINKAGE, stats.uniform(), 1000, rng=0).result()
            assert there.estimate("x") == sampler(LINKAGE, stats.uniform(), 1000, rng=0).estimate(
                "x"
            )


def test_a_function_that_cannot_be_pickled_costs_only_its_checks():
    lock = threading.Lock()
    sample = isrs.importance_sample(lambda x: np.exp(-(x**2)) + lock.locked(), Z, 1000, rng=0)
    copy = pickle.loads(pickle.dumps(sample))
    assert copy.mean() == sample.mean() and len(isrs.plot(copy).axes) == 3


@pytest.mark.parametrize(
    ("make", "panels"),
    [
        (lambda: WEIGHTED, 3),
        (lambda: WEIGHTED.smoothed(), 3),
        (lambda: ACCEPTED, 1),
        (lambda: isrs.rejection_trials(Z, stats.cauchy(), 100, rng=0), 1),
        (lambda: isrs.importance_sample(stats.poisson(3), stats.poisson(4), 1000, rng=0), 3),
        (lambda: isrs.importance_sample(Z, Z, 1, rng=0), 3),
        (lambda: isrs.WeightedSample(np.eye(5), np.zeros(5)), 3),
    ],
)
def test_plot(make, panels):
    figure = isrs.plot(make())
    assert len(figure.axes) == panels and as_png(figure, dpi=30).startswith(b"\x89PNG")


def test_the_plotted_bars_and_target_are_on_one_scale():
    axes = isrs.plot(isrs.importance_sample(LINKAGE, stats.uniform(), 100_000, rng=0)).axes[0]
    heights, edges, _ = axes.patches[0].get_data()
    curve = np.interp((edges[1:] + edges[:-1]) / 2, *axes.lines[0].get_data())
    assert heights == pytest.approx(curve, abs=0.1 * curve.max())
