"""One seed, used twice."""

import numpy as np
import pytest
from scipy import stats

import isrs_widgets as isrs

from ..problems import within

BETA, U, N = stats.beta(2, 5), stats.uniform(), 100_000


def by_hand(x):
    return isrs.WeightedSample(x, BETA.logpdf(x))


SAMPLES = {
    "importance": lambda: isrs.importance_sample(BETA, U, N, rng=1),
    "a generator": lambda: isrs.importance_sample(BETA, U, N, rng=np.random.default_rng(1)),
    "trials": lambda: isrs.rejection_trials(BETA, U, N, rng=1).weighted(),
    "controlled": lambda: isrs.rejection_control(SAMPLES["importance"](), 1, rng=1),
    "controlled later": lambda: isrs.rejection_control(by_hand(U.rvs(N, 5)), 1, rng=1),
    "by hand": lambda: by_hand(np.random.default_rng(1).random(N)),
    "folded": lambda: by_hand(abs(2 * np.random.default_rng(1).random(N) - 1)),
    "sequential": lambda: (
        isrs.sequential_sample(
            lambda n, rng: rng.random(n), lambda t, x, rng: (x, BETA.logpdf(x)), 1, N, rng=1
        ).sample
    ),
}


@pytest.mark.parametrize("name", SAMPLES)
def test_rejection_control_is_unbiased(name):
    once, again = (isrs.rejection_control(SAMPLES[name](), 1.5, rng=1) for _ in range(2))
    assert within(once.mean(), 2 / 7) and once.mean() == again.mean()


@pytest.mark.parametrize("method", ["multinomial", "systematic", "stratified", "residual"])
def test_resampling_is_unbiased(method):
    sample = isrs.importance_sample("1 + x/300, 0 <= x <= 1", U, N, rng=1)  # nearly even weights
    picks = sample.resample(N, method=method, rng=1)
    assert picks.mean() == pytest.approx(sample.mean().value, abs=4 * U.std() / N**0.5)


@pytest.mark.parametrize("name", ["importance", "by hand"])
def test_another_seed_is_used_as_it_is(name):
    sample = SAMPLES[name]()
    kept = np.random.default_rng(2).random(N) < np.exp(sample.log_weights) / 1.5
    assert np.array_equal(isrs.rejection_control(sample, 1.5, rng=2).weights > 0, kept)
