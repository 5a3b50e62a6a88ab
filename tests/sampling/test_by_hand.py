"""Samples built by hand: chains, copies, missing values, and weights that do not average 1."""

import math
import pickle

import numpy as np
import pytest
from scipy import signal, stats

import isrs_widgets as isrs
from isrs_widgets import SamplingError, SamplingWarning, WeightedSample

from ..problems import Z, within

mvn = stats.multivariate_normal
RNG = np.random.default_rng


def chains(rho, length, count=1, seed=0):
    """Return standard normal AR(1) chains, one to a row. Their τ is (1 + ρ)/(1 − ρ)."""
    noise = RNG(seed).normal(size=(count, length))
    noise[:, 1:] *= math.sqrt(1 - rho**2)
    return signal.lfilter([1], [1, -rho], noise)


def even(x, **settings):
    return WeightedSample(x, np.zeros(len(x)), **settings)


@pytest.mark.parametrize(("rho", "count"), [(0, 1), (0.5, 4), (0.9, 1), (0.9, 4)])
def test_errors_and_ess_allow_for_a_chain(rho, count):
    n, tau = 200_000, (1 + rho) / (1 - rho)
    sample = even(chains(rho, n // count, count).ravel(), chains=count, normalized=True)
    for estimate in (sample.mean(), sample.estimate("x")):
        assert estimate.std_error == pytest.approx(math.sqrt(tau / n), rel=0.08)
    assert sample.ess == pytest.approx(n / tau, rel=0.16) and sample.cv2 == 0
    assert pickle.loads(pickle.dumps(sample)).mean() == sample.mean()


@pytest.mark.parametrize("thinned", [False, True])
def test_intervals_of_a_reweighted_chain_hold_the_truth(thinned):
    hits = np.zeros(3)
    for seed in range(200):
        x = chains(0.9, 2500, 4, seed).ravel()
        sample = WeightedSample.from_weights(x, np.exp(0.3 * x), chains=4)
        if thinned:
            sample = isrs.rejection_control(sample, 1.5, rng=seed).survivors()
        log_z = isrs.Estimate(sample.log_normalizer, sample.log_normalizer_error, 1)
        found = (sample.mean(), 0.3), (sample.quantile(0.5), 0.3), (log_z, 0.045)
        hits += [within(estimate, truth, 1.96) for estimate, truth in found]
    assert np.abs(hits - 190).max() < 4 * math.sqrt(200 * 0.05 * 0.95)


def test_copies_count_as_one_draw():
    source = isrs.importance_sample(Z, Z, 1000, rng=0)
    picks = source.resample(20_000, rng=1)
    assert even(picks, chains=1).mean().std_error == pytest.approx(math.sqrt(1.05e-3), rel=0.1)


@pytest.mark.parametrize(
    ("x", "words"),
    [
        (chains(0.9, 1000)[0], "Markov chain.*chains=1"),
        (chains(0.5, 1000, 4).ravel(), "Markov chain.*chains=k"),
        (chains(0.999, 5000)[0], "Markov chain"),
        (np.c_[RNG(1).normal(size=1000), chains(0.8, 1000)[0]], "Markov chain"),
        (np.floor(2 * chains(0.9, 2000)[0]).astype(int), "Markov chain"),
        (chains(0.95, 500, 32).T.ravel(), "32 Markov chains that take turns"),
        (RNG(0).choice(RNG(1).normal(size=1000), 1000), "copies.*chains=1"),
        (np.sort(RNG(0).choice(RNG(1).normal(size=300), 1000)), "copies"),
    ],
)
def test_dependence_that_was_not_declared_is_told(x, words):
    with pytest.warns(SamplingWarning, match=words):
        even(x).mean()


@pytest.mark.parametrize(
    "x",
    [
        np.sort(RNG(0).normal(size=5000)),
        np.sort(RNG(0).poisson(3, 5000))[::-1],
        np.r_[RNG(0).normal(-3, 1, 1000), RNG(1).normal(3, 1, 2000)],
        np.r_[np.sort(RNG(0).normal(size=1000)), np.sort(RNG(1).normal(size=1000))],
        (np.arange(2000) + RNG(0).random(2000)) / 2000,
        *((np.arange(k).repeat(2000 // k) + RNG(1).random(2000)) / k for k in (4, 10, 200)),
        stats.qmc.Sobol(2, seed=0).random(4096),
        np.stack(np.meshgrid(np.linspace(0, 1, 50), np.linspace(0, 1, 50)), -1).reshape(-1, 2),
        *(RNG(0).normal(size=3000).round(digits) for digits in (1, 2, 3)),
        RNG(0).normal(size=100_000).astype(np.float32),
        RNG(0).poisson(1000, 3000) / 7,
        np.log(RNG(0).geometric(0.01, 3000)),
        RNG(0).normal(size=3000).clip(0),
    ],
)
def test_independent_draws_are_silent_however_they_are_arranged(x):
    assert even(x).mean().value == pytest.approx(x.astype(float).mean(axis=0))


def test_chains_that_disagree_are_told():
    x = (chains(0.5, 1000, 4) + np.c_[[0, 0, 0, 3]]).ravel()
    with pytest.warns(SamplingWarning, match="too short, or they disagree"):
        even(x, chains=4).mean()


@pytest.mark.parametrize("count", [0, 1.5, True, "2", 3, 50])
def test_a_number_of_chains_that_cannot_be(count):
    with pytest.raises(SamplingError, match="chains"):
        even(np.arange(100.0), chains=count)


X = RNG(0).normal(size=100)
GAPPED = np.ma.masked_where(X > 2, X)


@pytest.mark.parametrize(
    "use",
    [
        lambda: WeightedSample.from_weights(GAPPED.filled(np.nan), np.ones(100)),
        lambda: even(GAPPED),
        lambda: even(np.ma.column_stack([X, GAPPED])),
        lambda: even(list(GAPPED)),
        lambda: even([None, *X[1:]]),
        lambda: WeightedSample(X, GAPPED),
        lambda: even(X).estimate(np.ma.log),
        lambda: even(X).estimate(lambda x: np.ma.masked if x > 2 else x),
        lambda: even(X).estimate(isrs.black_box(np.ma.log, vectorized=True)),
        lambda: isrs.importance_sample(np.ma.sqrt, Z, 100),
        lambda: isrs.Density(Z.pdf, sampler=lambda n, _: np.ma.masked_all(n)),
        lambda: isrs.sequential_sample(lambda n, _: X, lambda t, x, _: (x, GAPPED), 2, 100),
    ],
)
def test_a_missing_value_is_never_used(use):
    with pytest.raises(SamplingError, match="NaN"):
        use()


def test_what_is_missing_may_have_no_weight_and_a_mask_may_hide_nothing():
    sample = WeightedSample.from_weights(GAPPED, ~GAPPED.mask)
    assert sample.mean().value == pytest.approx(GAPPED.mean())
    assert even(np.ma.array(X)).mean() == even(X).mean()
    with pytest.raises(SamplingError, match="no mean"):
        even([np.inf, *X]).mean()
    with pytest.raises(SamplingError, match="real numbers"):
        even(X + 1j)


def test_pandas_objects():
    pd = pytest.importorskip("pandas")
    table = pd.DataFrame({"x": X, "w": np.exp(X / 3)}).convert_dtypes()
    plain = WeightedSample.from_weights(X, np.exp(X / 3))
    assert WeightedSample.from_weights(table.x, table.w).mean() == plain.mean()
    with pytest.raises(SamplingError, match="different orders"):
        WeightedSample.from_weights(table.x, table.w.sort_values())
    table.loc[7, "x"] = pd.NA
    for use in (lambda: even(table), lambda: plain.estimate(lambda _: table.x)):
        with pytest.raises(SamplingError):
            use()
    with pytest.raises(SamplingError, match=r"NaN at 1 of 100 draws.* row 7"):
        even(table.x)


TWO_MODES, ONE_MODE = isrs.mixture([mvn([-4, -4]), mvn([4, 4])], [0.3, 0.7]), mvn([-4, -4], 2)


@pytest.mark.parametrize("by_hand", [False, True])
def test_a_missed_mode_is_told_but_a_tail_is_not(by_hand):
    def sample(p, q):
        made = isrs.importance_sample(p, q, 5000, rng=0)
        return WeightedSample(made.x, made.log_weights, normalized=True) if by_hand else made

    missed = sample(TWO_MODES, ONE_MODE)
    for use in (missed.mean, lambda: missed.estimate("x[0]"), lambda: missed.resample(9)):
        with pytest.warns(SamplingWarning, match=r"average 0\.[23]|Unreached"):
            use()
    assert within(missed.estimate("x[0] < -4"), 0.15)
    assert within(sample(mvn([0, 0]), mvn([4, 0])).estimate("x[0] > 4"), Z.sf(4))
    assert within(sample(Z, stats.expon(4, 0.25)).estimate("x (x > 4)"), Z.pdf(4))
    assert within(sample(Z, stats.norm(5, 1.1)).estimate("exp(5x)"), math.exp(12.5))


def test_a_tail_that_the_draws_missed_is_told():
    for seed in range(30):
        x = RNG(seed).normal(size=4000)
        with pytest.warns(SamplingWarning, match="Heavy tail|Too few"):
            WeightedSample(x, stats.norm.logpdf(x, 0, 1.7) - Z.logpdf(x)).estimate("x^2")
