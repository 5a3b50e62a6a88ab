"""What the course relies on in other packages that they do not promise. If a new release of one
breaks a test here, the docstring of that test says where to look."""

import asyncio
import os
import subprocess
import sys
import types

import cloudpickle
import ipywidgets
import pytest
from jupyter_server.services.sessions.sessionmanager import SessionManager
from scipy import stats

import isrs_widgets as isrs
from isrs_widgets.distributions import as_distribution, foreign
from isrs_widgets_server import Extension


def test_jupyters_session_table_gives_a_notebooks_kernel(tmp_path):
    """`Extension._is_alive` reads the table, since the public way to do so must be awaited."""
    sessions, kernel_id = SessionManager(), "0123-a-kernel"
    sessions.get_session = lambda **_: asyncio.sleep(0)  # which would ask for the real kernel
    asyncio.run(sessions.save_session("1", path="a/work.ipynb", name="", kernel_id=kernel_id))
    kernels = types.SimpleNamespace(connection_dir=tmp_path)
    extension = Extension(types.SimpleNamespace(session_manager=sessions, kernel_manager=kernels))
    command = [sys.executable, "-c", "input()", kernel_id]
    with subprocess.Popen(command, stdin=subprocess.PIPE) as kernel:
        stamp = {"pid": kernel.pid, "view": {"model_id": "ab" * 16}}
        found = [extension._is_alive(stamp, path) for path in ("/a/work.ipynb", "other.ipynb")]
        found += [extension._is_alive(stamp | {"pid": os.getpid()}, "a/work.ipynb")]
        kernel.communicate(b"\n")
    sessions.close()
    assert found == [True, False, False]


def test_a_change_from_the_browser_is_told_from_one_by_code(monkeypatch):
    """`ControlPanel` learns that by wrapping each control's `set_state`."""
    lab, by_hand = isrs.ImportanceLab(), []
    monkeypatch.setattr(lab._settings, "_on_change", lambda _, is_hand: by_hand.append(is_hand))
    slider = lab.controls["shift"]
    assert isinstance(slider, ipywidgets.FloatSlider)
    slider.comm.handle_msg({"content": {"data": {"method": "update", "state": {"value": 1.0}}}})
    slider.value = 2.0
    assert by_hand == [True, False]


def test_cloudpickle_shows_when_it_has_stored_bytecode():
    """`inputs.pickling` will not load bytecode under another version of Python."""
    assert b"_make_function" in cloudpickle.dumps(lambda x: x)
    assert b"_make_function" not in cloudpickle.dumps(stats.norm())


@pytest.mark.parametrize(
    ("source", "kind", "trusted"),
    [
        (stats.dirichlet([1, 2]), foreign.Dirichlet, False),
        (stats.vonmises_fisher([0, 1], 2), foreign.OnSphere, False),
        (stats.multivariate_normal([0, 0]), foreign.Foreign, True),
        (stats.multivariate_t([0, 0]), foreign.Foreign, True),
        (
            stats.multivariate_t([0, 0], [[1, 1], [1, 1]], allow_singular=True),
            foreign.Foreign,
            False,
        ),
    ],
)
def test_scipys_multivariate_families_are_known_by_name(source, kind, trusted):
    """`adapters` and `foreign` read the names of their classes, and the rank of their matrices."""
    adapted = as_distribution(source)
    assert type(adapted) is kind and adapted.trusted == trusted


def test_scipys_discrete_distributions_are_known_as_such():
    """`scipy_univariate` reads `xk`, and the name of the new discrete base class."""
    listed = as_distribution(stats.rv_discrete(values=([0.5, 7], [0.5, 0.5])))
    assert list(listed.domain.atoms) == [0.5, 7]
    assert as_distribution(stats.Binomial(n=3, p=0.5)).discrete
