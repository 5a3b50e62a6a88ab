"""PlaneLab, and the quadrature behind it."""

import math

import numpy as np
import pytest
from scipy import stats

import isrs_widgets as isrs
from isrs_widgets import PlaneLab, SamplingError

from ..problems import Z
from .test_every_lab import check_on_show
from .test_proposals import drag, knots

ROUND = "exp(-(x^2 + y^2)/2)"


@pytest.mark.parametrize(
    ("example", "mean", "log_Z"),
    [
        ("Correlated normal", 0.8, math.log(1.2 * math.pi)),
        ("Banana", 0.5, math.log(math.pi)),
        ("Two humps", 2 / 3, math.log(3 * math.pi)),
        ("Bioassay", 11.635556, -2.728784),
        ("Rare corner", Z.sf(3) ** 2, math.log(2 * math.pi)),
    ],
)
def test_the_examples(example, mean, log_Z):
    lab = PlaneLab(example=example)
    assert lab.readings["exact"] == pytest.approx(mean, rel=1e-5)
    assert lab._settings.problem.log_Z == pytest.approx(log_Z, abs=1e-5)


@pytest.mark.parametrize(
    ("target", "f", "mean"),
    [
        (ROUND, "x + y > 5", Z.sf(5 / math.sqrt(2))),
        (ROUND, "x^2 + y^2 > 9", math.exp(-4.5)),
        (ROUND, "abs(x - 1) < 0.01", Z.cdf(1.01) - Z.cdf(0.99)),
        ("x^2 + y^2 < 1", "x^2", 0.25),
        ("x y (0 < y < x < 1)", "y", 8 / 15),
        ("x exp(-x - 3y) for x > 0 and y > 0", "x y", 2 / 3),
        ("exp(-((x - 500)/0.01)^2 - (y/3000)^2)", "x", 500),
        ("exp(-8(sqrt(x^2 + y^2) - 2)^2)", "x^2 + y^2", 4.1875),
        (stats.multivariate_normal([1, 2], [[1, 0.999], [0.999, 1]]), "x y", 2.999),
        (stats.multivariate_t([1, 2], df=3), "y", 2),
        (lambda t: math.exp(-abs(t[0]) - t[1] ** 2), lambda t: t[0] ** 2, 2),
    ],
)
def test_the_readers_own_target(target, f, mean):
    lab = PlaneLab(target=target, integrand=f, n=20_000)
    check_on_show(lab)
    assert lab.readings["exact"] == pytest.approx(mean, rel=5e-5)


@pytest.mark.parametrize(
    "f", ["sin(3000x y) > 0.3", "|x - 1.234| + |y| < 1e-5", "exp((x^2 + y^2)/2)"]
)
def test_what_quadrature_cannot_settle_is_unknown(f):
    lab = PlaneLab(target=ROUND, length=0.15)
    lab.set(integrand_text=f)
    assert "exact" not in lab.readings and "estimate" in lab.readings
    assert lab.controls["length"].value == 0.15


def test_a_small_disc_is_right_or_unknown():
    truth = stats.ncx2.cdf(0.0025, 2, 5)
    lab = PlaneLab(target=ROUND, integrand="(x - 2)^2 + (y - 1)^2 < 0.0025")
    assert lab.readings.get("exact", truth) == pytest.approx(truth, rel=5e-5)


def test_a_pole_has_no_envelope():
    lab = PlaneLab(target="x^(-0.5) y (0 < x < 1)(0 < y < 1)", method="rejection")
    assert "no envelope" in lab.message


def test_a_target_with_no_mean_is_still_in_view():
    lab = PlaneLab(target="1/(1 + x^2 + y^2)^1.5")
    assert lab.controls["length"].value < 5 and lab.readings["exact_ess"] == 0


@pytest.mark.parametrize(("length", "width"), [(1.5, 1.2), (0.75, 3), (4, 0.72), (0.7, 2)])
def test_exact_values_for_two_normals(length, width):
    lab = PlaneLab(target=ROUND, integrand="1", proposal_text="N(0, 1)")
    lab.set(centre_x=0, centre_y=0, length=length, width=width, angle=30)
    second = math.prod(
        s * s / math.sqrt(2 * s * s - 1) if s * s > 0.5 else math.inf for s in (length, width)
    )
    assert lab.readings["exact_variance"] == pytest.approx(second - 1, rel=5e-5)
    assert lab.readings["exact_ess"] == pytest.approx(1000 / second, rel=5e-5)
    lab.set(method="rejection")
    if min(length, width) > 1:
        assert lab.readings["least_M"] == pytest.approx(length * width)
    else:
        assert "no envelope" in lab.message


def test_the_handles_move_stretch_and_turn_the_ellipse():
    lab = PlaneLab()
    for name, place in (
        ("centre", (0.5, -0.3)),
        ("length and angle", (2.5, 1.7)),
        ("width", (-1, 1)),
    ):
        drag(lab, name, *place)
        assert (knots(lab)[name].x, knots(lab)[name].y) == pytest.approx(place, abs=0.02)
    p = stats.multivariate_normal([0, 0], [[1, 0.8], [0.8, 1]])
    estimate = isrs.importance_sample(p, lab.proposal, 1000, rng=1).estimate("x y")
    assert lab.readings["estimate"] == pytest.approx(estimate.value, rel=1e-5)


@pytest.mark.parametrize("family", [stats.multivariate_normal, stats.multivariate_t])
def test_a_proposal_passed_in_is_the_one_in_use_even_for_a_new_target(family):
    q, x = family([1, 0.5], [[3, -1], [-1, 2]]), np.array([[0, 0], [2, -1.0]])
    lab = PlaneLab(target=ROUND, proposal=q)
    assert lab.proposal.pdf(x) == pytest.approx(q.pdf(x))
    lab.set(target_text="exp(-x^2 - (y/40)^2)")
    assert lab.proposal.pdf(x) == pytest.approx(q.pdf(x))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"target": Z}, "dimension 1"),
        ({"target": "exp(-x^2)"}, "x and y"),
        ({"target": "1/sqrt(1 + x^2 + y^2)"}, "infinite integral"),
        ({"proposal_text": "Beta(2, 2)"}, "In the plane the proposal is"),
        ({"integrand": "log(x)"}, "NaN"),
    ],
)
def test_bad_problems_are_refused(arguments, message):
    with pytest.raises(SamplingError, match=message):
        PlaneLab(**arguments)


@pytest.mark.parametrize("seed", range(5))
def test_bounded_terms_are_not_called_a_heavy_tail(seed):
    assert "Heavy" not in isrs.PlaneLab(example="Rare corner", width=3.16, seed=seed).message
    assert "Heavy" not in isrs.TiltingLab(example="Service times", theta=0.71, seed=seed).message
