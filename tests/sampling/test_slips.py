"""Slips in `start` and `step`, and errors that must allow for resampling."""

import numpy as np
import pytest
from scipy import stats

import isrs_widgets as isrs
from isrs_widgets import SamplingError, SamplingWarning

Y = np.array([0.3, -0.5, 1.1, 0.2, 0.9, 0.4])


def normals(n, rng):
    return rng.normal(size=n)


def zeros(n, rng):
    return np.zeros(n)


def fit(t, x):
    return stats.norm.logpdf(Y[t], x)


def in_place(t, x, rng):
    x[:] = x + rng.normal(size=len(x))
    return x, fit(t, x)


def into_a_copy(t, x, rng):
    new = np.empty_like(x)
    new[:, 0], new[:, 1] = x[:, 0] + rng.normal(size=len(x)), t
    return new, fit(t, new[:, 0])


@pytest.mark.parametrize(
    ("start", "step", "words"),
    [
        (normals, lambda t, x, rng: (x := x + normals(len(x), rng), fit(t, x).sum()), "one log"),
        (normals, lambda t, x, rng: (x := x + normals(len(x), rng), fit(t, x).mean()), "one log"),
        (normals, lambda t, x, rng: (x := 0.9 * x + rng.normal(), fit(t, x)), "same random"),
        (zeros, lambda t, x, rng: (x := x + rng.normal(), fit(t, x)), "same random"),
        (zeros, lambda t, x, rng: (x := x + stats.norm.rvs(), fit(t, x)), "are the same"),
        (normals, lambda t, x, rng: (x := x + normals(len(x), rng), np.exp(fit(t, x))), "logpdf"),
        (zeros, lambda t, x, rng: (x + normals(len(x), np.random.default_rng(0)), 0), "not seed"),
        (lambda n, rng: np.full(n, 0), in_place, "array of integers"),
        (lambda n, rng: np.zeros((n, 2), dtype=int), into_a_copy, "array of integers"),
    ],
)
def test_a_slip_is_told_once(start, step, words):
    with pytest.warns(SamplingWarning, match=words) as told:
        isrs.sequential_sample(start, step, 6, 1000, rng=0)
    assert len(told) == 1


def with_a_gap(t, x, rng):
    x = x + normals(len(x), rng)
    return x, -0.9 if t == 2 else fit(t, x)


def with_its_own_generator(t, x, rng):
    x = x + np.random.default_rng(rng.integers(2**32)).normal(size=len(x))
    return x, fit(t, x)


def on_a_lattice(t, x, rng):
    x[:] = np.rint(x + rng.normal(size=len(x)))
    return x, fit(t, x) + 0 * {x.max(): 1}[x.max()]


@pytest.mark.parametrize(
    ("start", "step"),
    [
        (normals, with_a_gap),
        (normals, lambda t, x, rng: (1.1 * x + 1, 0)),
        (normals, with_its_own_generator),
        (normals, lambda t, x, rng: (x, fit(t, x))),
        (normals, lambda t, x, rng: (x + normals(len(x), rng), np.log(0.5))),
        (lambda n, rng: np.full(n, 0), on_a_lattice),
        (lambda n, rng: np.full(n, 0), lambda t, x, rng: (x + rng.integers(2, size=len(x)), 0)),
    ],
)
def test_what_can_be_meant_is_silent(start, step):
    assert isrs.sequential_sample(start, step, 6, 1000, rng=0).log_normalizer <= 0


def test_an_exception_names_its_step():
    with pytest.raises(SamplingError, match=r"At step 6, step.* raised IndexError") as caught:
        isrs.sequential_sample(normals, with_a_gap, 7, 100, rng=0)
    assert isinstance(caught.value.__cause__, IndexError)
    with pytest.raises(SamplingError, match=r"start.* out of memory"):
        isrs.sequential_sample(lambda n, rng: np.ones((n, 10**13)), with_a_gap, 2, 1000)


def test_multinomial_resampling_of_even_weights_adds_no_error_of_its_own():
    def step(t, x, rng):
        x = x + rng.normal(0, 0.3, len(x))
        return x, -(x**2) / 50

    settings = {"resample_below": 1, "method": "multinomial"}
    runs = [isrs.sequential_sample(normals, step, 20, 1000, rng=s, **settings) for s in range(100)]
    spread = np.std([run.log_normalizer for run in runs], ddof=1)
    assert np.mean([run.log_normalizer_error for run in runs]) == pytest.approx(spread, rel=0.3)
