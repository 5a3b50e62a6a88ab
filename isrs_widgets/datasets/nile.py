"""The data of lecture 13."""

from importlib import resources

import numpy as np

from .._types import Array


def nile_flows() -> Array:
    """Return the Nile's flow at Aswan in each year from 1871 to 1970, in units of 10⁸ m³.

    The data are in the public domain. They were analysed by Cobb (1978, Biometrika 65), and this
    copy is from statsmodels.

    Examples
    --------
    >>> isrs.nile_flows()[:3]
    array([1120., 1160.,  963.])
    """
    text = resources.files(__package__).joinpath("nile.csv").read_text(encoding="utf-8")
    return np.loadtxt(text.splitlines(), delimiter=",", usecols=1)
