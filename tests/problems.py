"""The lectures' problems. Expected values in the tests come from closed forms or from mpmath."""

import numpy as np
import pytest
from scipy import stats

import isrs_widgets as isrs

Z = stats.norm()
BETA = stats.beta(10, 10)
CUT_BETA = isrs.truncate(BETA, 0.35, 0.6)
LINKAGE = isrs.Density(
    logpdf=lambda t: 125 * np.log(2 + t) + 38 * np.log(1 - t) + 34 * np.log(t), support=(0, 1)
)
LOSS_PROPOSAL = isrs.mixture([Z, stats.norm(-3.5)], [0.8, 0.2])


class _Absent:
    def __getattr__(self, name):
        if name.startswith("_"):
            raise AttributeError(name)
        pytest.skip("The SciPy of Pyodide has no new-style distributions.")


def new_style(make):
    """Return what `make` does or, under a SciPy that is too old, a thing that skips its test."""
    return make() if hasattr(stats, "Binomial") else _Absent()


def investment(z):
    return np.where(z > -3, 0.02, 10 * (z + 3))


def within(estimate, truth, errors=4):
    """Tell whether an estimate is within a few of its own standard errors of the truth."""
    return abs(estimate.value - truth) <= errors * estimate.std_error < np.inf
