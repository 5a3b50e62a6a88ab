"""Log densities and samplers of the everyday SciPy families, in standard form.

SciPy checks and broadcasts its arguments on every call, which costs several times the formula
itself, and some of its `logpdf`s are logs of a `pdf` that has underflowed. A density here is
called only on points inside the support. A sampler gives the same draws as SciPy's.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from .._types import Array

_LOG_ROOT_2PI = 0.5 * math.log(2 * math.pi)
# Past this a shape parameter makes these formulas cancel, and SciPy's own are used.
LARGEST_SHAPE = 1e5


def _times(power: float, log: Array) -> Array:
    """Return power·log, with 0·log 0 = 0."""
    return power * log if power else np.zeros(log.shape)


def _normal(z: Array) -> Array:
    values = z * z
    values *= -0.5
    values -= _LOG_ROOT_2PI
    return values


def _beta(z: Array, a: float, b: float) -> Array:
    return _times(a - 1, np.log(z)) + _times(b - 1, np.log1p(-z)) - special.betaln(a, b)


def _gamma(z: Array, a: float) -> Array:
    return np.where(z < np.inf, _times(a - 1, np.log(z)) - z - math.lgamma(a), -np.inf)


def _student(z: Array, df: float) -> Array:
    constant = -0.5 * math.log(df) - special.betaln(0.5, df / 2)
    return constant - (df + 1) / 2 * np.log1p(z * z / df)


def _lognormal(z: Array, s: float) -> Array:
    log = np.log(z)
    return np.where(z > 0, -0.5 * (log / s) ** 2 - log - math.log(s) - _LOG_ROOT_2PI, -np.inf)


LOG_DENSITIES: dict[str, Callable[..., Array]] = {
    "beta": _beta,
    "cauchy": lambda z: -math.log(math.pi) - np.log1p(z * z),
    "expon": lambda z: -z,
    "gamma": _gamma,
    "laplace": lambda z: -math.log(2) - np.abs(z),
    "lognorm": _lognormal,
    "norm": _normal,
    "pareto": lambda z, b: math.log(b) - (b + 1) * np.log(z),
    "t": _student,
    "uniform": lambda z: 0.0 * z,
}
SAMPLERS: dict[str, Callable[..., Array]] = {
    "beta": np.random.Generator.beta,
    "expon": np.random.Generator.standard_exponential,
    "gamma": np.random.Generator.standard_gamma,
    "norm": np.random.Generator.standard_normal,
    "t": np.random.Generator.standard_t,
    "uniform": np.random.Generator.random,
}
