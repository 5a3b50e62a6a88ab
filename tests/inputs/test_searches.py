"""Searches have budgets of work, not of time: slow, growing, wide and random functions."""

import math
import sys
import time
import tracemalloc
import warnings

import numpy as np
import pytest
from scipy import stats

import isrs_widgets as isrs
from isrs_widgets import SamplingError, exact, progress_bar

from ..problems import Z, within


def two_humps(x):
    return math.exp(-x * x / 2) + 50 * math.exp(-(((x - 400.7) / 0.02) ** 2) / 2)


def harmonic(k):
    return sum(1 / j for j in range(1, int(k) + 1))


def counts(**density):
    return isrs.Density(**density, support=(0, np.inf), discrete=True)


def everything(folder):
    """Return the values, warnings and errors of the calls in which a clock could have a say."""
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always")
        found = [
            isrs.truncate(two_humps).mean(),
            exact.expectation(harmonic, stats.geom(0.1)),
            exact.expectation("x", counts(pdf=lambda k: 3**k / math.factorial(k))),
            isrs.monte_carlo(harmonic, stats.geom(1e-4), 30, rng=0).value,
            isrs.importance_sample(two_humps, stats.cauchy(), 100, rng=0).mean().value,
            isrs.monte_carlo(lambda x: math.exp(x * x / 2.1), Z, 1000, rng=0).value,
            isrs.rejection_sample(lambda x: math.exp(-abs(x)), stats.cauchy(), 9, rng=0).x.sum(),
        ]
    with pytest.raises(SamplingError) as refused:
        isrs.rejection_sample("exp(-x^2/2)(x > 7)", Z, 1, rng=0)
    isrs.TiltingLab().save_html(page := folder / "lab.html", "theta")
    return found, [str(w.message) for w in warned], str(refused.value), page.read_bytes()


def test_the_same_results_with_every_clock_100_times_faster_and_slower(monkeypatch, tmp_path):
    usual = everything(tmp_path)
    assert usual[0][0] == pytest.approx(200.35) and usual[1]
    for speed in (100, 0.01):
        with monkeypatch.context() as patch:
            for name in ("time", "monotonic", "perf_counter", "process_time", "thread_time"):
                for clock in (name, f"{name}_ns"):
                    real = getattr(time, clock)
                    patch.setattr(time, clock, lambda r=real, s=speed: type(t := r())(s * t))
            assert everything(tmp_path) == usual


def in_a_while_loop(k):
    total, k = 0.0, float(k)
    while k >= 1:
        total, k = total + 1 / k, k - 1
    return total


@pytest.mark.parametrize(
    "f",
    [
        harmonic,
        in_a_while_loop,
        np.vectorize(harmonic),
        lambda k: np.sum(1 / np.arange(1, k + 1)),
        lambda k: np.cumsum(1 / np.arange(1, k.max() + 1))[k - 1],
    ],
)
def test_a_function_whose_cost_grows(f):
    assert exact.expectation(f, stats.geom(0.1)) == pytest.approx(-math.log(0.1) / 0.9, rel=1e-9)


def test_a_cost_that_doubles_and_a_list_that_grows():
    def fibonacci(k):
        assert k < 30
        return k if k < 2 else fibonacci(k - 1) + fibonacci(k - 2)

    mean = 2 * math.exp(-0.25) * math.sinh(math.sqrt(5) / 4) / math.sqrt(5)
    assert exact.expectation(fibonacci, stats.poisson(0.5)) == pytest.approx(mean)
    assert exact.expectation("x", counts(pdf=lambda k: math.prod([0.5] * k))) == pytest.approx(1)


def test_a_loop_that_runs_no_lines_of_python():
    def triangle(k):
        return sum(range(k + 1))

    mass = counts(logpdf=lambda k: -triangle(int(k)))
    terms = np.exp(-np.cumsum(np.arange(20)))
    assert exact.log_normalizer(mass) == pytest.approx(math.log(terms.sum()))
    assert "range" not in globals()


@pytest.mark.parametrize(
    ("logpdf", "mean"),
    [
        (lambda k: k * math.log(3) - math.log(math.factorial(k)), 3),
        (lambda k: k * math.log(900) - math.log(math.factorial(k)), 900),
        (lambda k: k * math.log(5000) - np.log(np.arange(1, k + 1)).sum(), 5000),
    ],
)
def test_a_costly_mass_function_is_followed_as_far_as_it_has_mass(logpdf, mean):
    assert exact.expectation("x", counts(logpdf=logpdf)) == pytest.approx(mean)


def test_mass_that_is_too_costly_to_reach_is_refused():
    with pytest.raises(SamplingError, match="too costly to search"):
        exact.expectation(harmonic, stats.geom(1e-4))
    with pytest.raises(SamplingError, match="too costly to search"):
        exact.log_normalizer(lambda x: (1 + harmonic(abs(x))) / (1 + x * x))


def test_a_real_draw_is_evaluated_however_costly():
    estimate = isrs.monte_carlo(harmonic, stats.geom(1 / 400_000), 30, rng=0)
    assert within(estimate, 12.8993)


def test_whole_numbers_of_fixed_cost_are_followed_all_the_way():
    assert exact.expectation(lambda x: math.floor(x) % 2, Z) == pytest.approx(0.5)
    assert exact.expectation(lambda x: int(abs(x)) > 0, stats.cauchy()) == pytest.approx(0.5)


def test_counting_leaves_a_debugger_in_place_and_keeps_to_the_support():
    def density(x):
        seen.append(np.max(np.abs(np.atleast_1d(x))))
        return math.exp(-x / 100)

    def debugger(*_):
        return None

    seen, before = [], sys.gettrace()
    sys.settrace(debugger)
    try:
        assert isrs.Density(density, support=(0, 5000)).domain.modes
        assert sys.gettrace() is debugger
    finally:
        sys.settrace(before)
    assert max(seen) <= 5000 and not tracemalloc.is_tracing()


def test_a_likelihood_of_many_data_gets_few_draws_at_a_time():
    data, sizes = np.random.default_rng(0).normal(1, 1, 10_000), []

    def log_likelihood(mu):
        sizes.append(len(mu))
        return -0.5 * ((data - mu[:, None]) ** 2).sum(axis=1)

    p = isrs.Density(logpdf=log_likelihood, support=(0.5, 1.5))
    assert exact.expectation("x", p) == pytest.approx(data.mean())
    assert within(isrs.importance_sample(p, stats.norm(1, 0.02), 5000, rng=0).mean(), data.mean())
    assert max(sizes) * data.nbytes < 40e6


def test_a_long_search_shows_its_progress_and_how_to_avoid_it(monkeypatch, capsys):
    monkeypatch.setattr(progress_bar, "PATIENCE", 0)
    exact.log_normalizer(isrs.Density(lambda x: math.exp(-x), support=(0, 1)))
    said = capsys.readouterr().err
    assert "isrs.black_box" in said and "points" in said


@pytest.mark.parametrize("seed", range(12))
def test_a_random_density_gives_draws_if_m_is_known(seed):
    noise = np.random.default_rng(seed + 100).normal

    def simulate(theta):
        return theta + noise(0, 0.1)

    def matches(theta):
        return float(0 < theta < 1 and abs(simulate(theta) - 0.5) < 0.01)

    assert within(isrs.rejection_sample(matches, stats.uniform(), 50, M=1, rng=seed).mean(), 0.5)
    with pytest.raises(SamplingError, match="is random"):
        isrs.rejection_sample(matches, stats.uniform(), 50, rng=seed)
    with pytest.raises(SamplingError, match="is random"):
        isrs.fit_proposal(lambda x: math.exp(noise() - x * x), 0)
