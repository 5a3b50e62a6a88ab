"""A black box is called once for each real draw, wherever that is done."""

import math
import multiprocessing
import os
import pickle
import random
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from scipy import stats

import isrs_widgets as isrs
from isrs_widgets import SamplingError, black_box, exact

from ..problems import Z, within

PLANE = stats.multivariate_normal([0, 0])
SEEDED = {
    "NumPy": np.random.default_rng(0),
    "Python": random.Random(0),
}  # each worker imports these


def bell(x):
    return math.exp(-x * x / 2)


def from_the_module(x):
    return SEEDED["NumPy"].random()


def from_python(x):
    return SEEDED["Python"].random()


class Counted:
    def __init__(self, function):
        self.function, self.draws = function, []

    def __call__(self, x):
        self.draws.append(x)
        return self.function(x)


@pytest.fixture(scope="module", params=["threads", "processes", "Dask"])
def executor(request):
    if request.param == "threads":
        with ThreadPoolExecutor(2) as pool:
            yield pool
    elif request.param == "processes":
        with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
            yield pool
    else:
        from distributed import Client, LocalCluster

        local = {"n_workers": 2, "host": "127.0.0.1", "dashboard_address": None}
        with LocalCluster(threads_per_worker=1, **local) as cluster, Client(cluster) as client:
            yield client.get_executor()


def test_an_integrand_is_called_at_the_draws_and_nowhere_else():
    f = Counted(lambda x: x * x)
    sample = isrs.importance_sample(Z, stats.t(3), 500, rng=0)
    assert sample.estimate(black_box(f)).value == pytest.approx(sample.estimate("x^2").value)
    assert f.draws == list(sample.x)
    f.draws.clear()
    assert within(isrs.monte_carlo(black_box(f), Z, 40_000, rng=0), 1) and len(f.draws) == 40_000


def test_a_density_is_called_at_the_draws_and_nowhere_else():
    p = Counted(lambda x: -x * x / 2)
    sample = isrs.importance_sample(isrs.Density(logpdf=black_box(p)), stats.t(3), 500, rng=0)
    assert within(sample.mean(), 0) and within(sample.quantile(0.5), 0)
    assert sample.log_normalizer == pytest.approx(0.919, abs=4 * sample.log_normalizer_error)
    assert len(isrs.plot(sample).axes) == 3 and sample.resample(5, rng=0).shape == (5,)
    assert p.draws == list(sample.x)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("M", [4, 200])
def test_rejection_calls_it_about_once_for_each_proposal(M, seed):
    p = Counted(bell)
    sample = isrs.rejection_sample(black_box(p), stats.cauchy(), 200, M=M, rng=seed)
    assert sample.n_proposed <= len(p.draws) <= 1.13 * sample.n_proposed
    usual = isrs.rejection_sample("exp(-x^2/2)", stats.cauchy(), 200, M=M, rng=seed)
    assert np.array_equal(sample.x, usual.x) and sample.n_proposed == usual.n_proposed


def test_a_score_is_called_once_for_each_draw_of_each_round():
    score = Counted(lambda x: x[0] + x[1])
    estimate = isrs.rare_event(black_box(score), 6, PLANE, 1000, rng=0)
    assert within(estimate, Z.sf(6 / math.sqrt(2))) and len(score.draws) == estimate.n_scored


def test_a_batch_at_a_time_and_several_values_at_a_draw():
    f = Counted(lambda x: x**2)
    estimate = isrs.monte_carlo(black_box(f, vectorized=True), PLANE, 1000, rng=0)
    assert [x.shape for x in f.draws] == [(1000, 2)]
    assert within(estimate[0], 1) and within(estimate[1], 1)
    singly = isrs.monte_carlo(black_box(f), PLANE, 1000, rng=0)
    assert np.array_equal(singly.value, estimate.value)


def test_counts_arrive_as_integers():
    f = black_box(lambda k: 2**k / math.factorial(k))
    p = isrs.Density(f, support=(0, np.inf), discrete=True)
    assert within(isrs.importance_sample(p, stats.geom(0.3, loc=-1), 2000, rng=0).mean(), 2)


@pytest.mark.parametrize(
    "use",
    [
        lambda f: isrs.rejection_sample(f, stats.cauchy(), 10),
        lambda f: exact.expectation(f, Z),
        lambda f: exact.expectation("x", f),
        lambda f: exact.expectation(lambda x: 2 * f(x), Z),
        lambda f: exact.envelope(f, Z),
        lambda f: isrs.truncate(f, 0, 1),
        lambda f: isrs.mixture([f, Z]),
        lambda f: isrs.tilt(f, 1),
        lambda f: isrs.fit_proposal(f, 0),
        lambda f: isrs.adaptive_rejection_sample(f, 10),
        lambda f: isrs.ImportanceLab(target=f),
        lambda f: isrs.MonteCarloLab(integrand=f),
    ],
)
def test_what_needs_other_points_says_so(use):
    f = Counted(bell)
    with pytest.raises(SamplingError, match="is a black box"):
        use(black_box(f))
    assert f.draws == []


@pytest.mark.parametrize(
    ("use", "cause"),
    [
        (lambda: black_box("x^2"), "takes a Python function"),
        (lambda: black_box(bell, executor=2), r"client.get_executor\(\)"),
        (lambda: black_box(bell, vectorized="yes"), "True or False"),
        (lambda: isrs.monte_carlo(black_box(np.sum, vectorized=True), Z, 9), "return 9 values"),
        (lambda: isrs.monte_carlo(black_box(lambda x: None), Z, 9), "return statement"),
        (lambda: isrs.monte_carlo(black_box(lambda x: math.nan), Z, 9), "NaN at 9 of 9"),
        (lambda: isrs.importance_sample(black_box(lambda x: math.nan), Z, 9), "NaN at 9 of 9"),
        (lambda: isrs.importance_sample(black_box(lambda x: x), PLANE, 9), "one number for each"),
        (lambda: isrs.rejection_sample(black_box(bell), Z, 9, M=1), "too small"),
    ],
)
def test_mistakes_are_named(use, cause):
    with pytest.raises(SamplingError, match=cause):
        use()


@pytest.mark.parametrize("vectorized", [False, True])
def test_the_result_is_the_same_with_any_executor(executor, vectorized):
    def run(executor, scale=1.5):
        p = black_box(lambda x: 1 / (1 + x * x / scale), vectorized=vectorized, executor=executor)
        sample = isrs.rejection_sample(p, stats.cauchy(), 30, M=5, rng=0)
        return [*sample.x, sample.n_proposed, sample.estimate(p).value]

    assert run(executor) == run(None)


def test_no_two_calls_share_their_random_numbers(executor):
    rng, frozen = np.random.default_rng(0), stats.uniform()
    at_zero = stats.randint(0, 1)  # equal tasks, which Dask would like to run only once
    for f in (lambda _: rng.random(), lambda _: frozen.rvs(), from_the_module, from_python):
        sample = isrs.importance_sample(black_box_of_counts(f, executor), at_zero, 40, rng=0)
        assert np.unique(sample.log_weights).size == 40


def black_box_of_counts(f, executor):
    return isrs.Density(black_box(f, executor=executor), discrete=True)


@pytest.mark.parametrize("vectorized", [False, True])
def test_an_exception_comes_back_with_its_draw(executor, vectorized):
    class Unpicklable(Exception):
        def __init__(self, what, where):
            super().__init__(f"{what} in {where}")

    def model(x):
        if np.any(x > 1.5):
            raise Unpicklable("no convergence", "the solver")
        return x

    sample = isrs.importance_sample(Z, Z, 100, rng=0)
    first = float(sample.x[sample.x > 1.5][0])
    with pytest.raises(SamplingError, match="no convergence in the solver") as caught:
        sample.estimate(black_box(model, vectorized=vectorized, executor=executor))
    assert f"Unpicklable at x = {first:.6g}:" in str(caught.value)
    assert repr(first) in caught.value.__notes__[0]
    with pytest.raises(SamplingError, match="ValueError at x = -") as caught:
        sample.estimate(black_box(math.log, executor=executor))
    assert isinstance(caught.value.__cause__, ValueError)


def test_what_would_hang_a_pool_is_an_error(executor):
    with pytest.raises(SamplingError, match="real numbers"):
        isrs.monte_carlo(black_box(lambda x: (x for _ in "ab"), executor=executor), Z, 4)
    with pytest.raises(SamplingError, match="SystemExit at x"):
        isrs.monte_carlo(black_box(lambda x: sys.exit(3), executor=executor), Z, 4)


def test_scipy_may_drop_the_axis_of_a_single_draw():
    p = black_box(PLANE.pdf, vectorized=True)
    assert len(isrs.rejection_sample(p, stats.multivariate_t([0, 0], df=4), 1, M=2, rng=1)) == 1


@pytest.mark.parametrize("marked", [black_box, lambda f: f])
def test_a_function_may_use_its_array_again(marked):
    out = np.zeros(2)

    def moments(x):
        out[:] = float(x), float(x) ** 2
        return out

    assert isrs.monte_carlo(marked(moments), Z, 999, rng=0).value == pytest.approx(
        isrs.monte_carlo(["x", "x^2"], Z, 999, rng=0).value
    )


def test_it_can_mark_a_method():
    class Model:
        power = 2

        @black_box
        def output(self, x):
            return x**self.power

    assert within(isrs.monte_carlo(Model().output, Z, 1000, rng=0), 1)


def test_a_pool_that_cannot_do_the_work_says_why():
    lock = threading.Lock()
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        with pytest.raises(SamplingError, match="cannot be sent"):
            isrs.monte_carlo(black_box(lambda x: lock.locked(), executor=pool), Z, 9)
        with pytest.raises(SamplingError, match=r"BrokenProcessPool at x = .* 8 draws after"):
            isrs.monte_carlo(black_box(lambda x: os._exit(1), executor=pool), Z, 9)
    with pytest.raises(SamplingError, match="takes no work"):
        isrs.monte_carlo(black_box(bell, executor=pool), Z, 9)


def test_a_sample_is_pickled_without_its_executor():
    with ThreadPoolExecutor(2) as pool:
        sample = isrs.importance_sample(black_box(bell, executor=pool), stats.t(3), 200, rng=0)
    assert pickle.loads(pickle.dumps(sample)).mean() == sample.mean()
