"""What leaves a panel's scale is marked at its edge."""

import numpy as np
import pytest

import isrs_widgets as isrs
from isrs_widgets.plotting.axis import Axis
from isrs_widgets.plotting.overflow import with_arrows
from isrs_widgets.plotting.scene import Bars, Panel, Points


def arrows(panel):
    return [mark for mark in panel.marks if getattr(mark, "arrow", 0)]


def panel_of(mark, log=False):
    return Panel("", Axis("x", 0, 10), Axis("y", 1, 100, log=log), (mark,), "A plot.")


@pytest.mark.parametrize("log", [False, True])
def test_points_off_the_scale_get_an_arrow_inside_it(log):
    x, y = np.array([1, 2, 3, 4, 5, 11]), np.array([50, 200, np.inf, 0, np.nan, 200])
    panel = with_arrows(panel_of(Points("draws", x, y), log))
    assert {mark.arrow: mark.x.tolist() for mark in arrows(panel)} == {1: [2, 3], -1: [4]}
    assert all(1 < height < 100 for mark in arrows(panel) for height in mark.y)
    assert "off the scale" in panel.description


def test_a_bar_that_is_cut_off_gets_an_arrow():
    (arrow,) = arrows(with_arrows(panel_of(Bars("draws", np.arange(3.0), np.array([99, 150])))))
    assert (arrow.arrow, arrow.x.tolist()) == (1, [1.5])


def test_a_panel_that_holds_its_points_is_left_alone():
    panel = panel_of(Points("draws", np.array([1, 2]), np.array([1, 100])))
    assert with_arrows(panel) is panel


def test_a_crowd_of_points_gets_arrows_that_stay_apart():
    x = np.linspace(5, 10, 500)
    (arrow,) = arrows(with_arrows(panel_of(Points("draws", x, 0 * x))))
    assert np.diff(arrow.x).min() > 0.3 and 5 < arrow.x[0] < 5.3 and 9.7 < arrow.x[-1] < 10


def test_repeated_runs_that_miss_a_labs_scale_are_marked():
    panel = isrs.UnnormalizedLab(example="Missed posterior")._scene.panels[2]
    assert {(mark.role, mark.arrow) for mark in arrows(panel)} == {("rival", -1), ("rival", 1)}
