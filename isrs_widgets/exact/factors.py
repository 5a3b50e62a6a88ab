"""The factors that every exact integrand is built from: p, f and p/q.

Each is NaN where floating point has given out, which tells quadrature to extrapolate.
"""

import math

import numpy as np

from .._types import Array, ArrayFunction
from ..advice import Remedy
from ..distributions import Distribution
from ..errors import SamplingError
from ..inputs.arguments import show_point
from ..inputs.functions import Vectorised
from ..numerics.domain_search import NEGLIGIBLE, UNDERFLOW
from ..numerics.extrapolation import SignedLog
from ..numerics.integral import UnresolvedError


def log_constant(p: Distribution) -> float:
    """Return what must be subtracted from p's log density to normalize it."""
    log_total = p.integral.log_size
    if p.normalized and abs(log_total) < 1e-6:
        return 0.0
    if p.trusted and abs(log_total) < 0.01:
        raise UnresolvedError(
            f"The density of {p.name} is computed with too few digits for an exact value: it "
            f"integrates to {p.integral.value():.6g}. Estimate by sampling instead."
        )
    if p.normalized:
        raise SamplingError(
            f"{p.label} is taken to be normalized, but it integrates to {p.integral.value():.6g}. "
            "Correct it, or pass it as Density(..., normalized=False)."
        )
    if not math.isfinite(log_total):
        size = "an infinite" if log_total > 0 else "a zero"
        raise SamplingError(
            f"{p.label} has {size} integral, so it is not a distribution. If it holds only on an "
            f"interval, say so {Remedy.SUPPORT}."
        )
    return log_total


def values_where_alive(f: ArrayFunction, p: Distribution, x: Array, log_p: Array) -> Array:
    """Return f where p > 0 and 0 elsewhere, refusing a NaN at a place that matters."""
    alive = log_p > -np.inf
    if alive.all():
        values = f(x)
    else:
        values = np.where(np.isnan(log_p), np.nan, 0.0)
        values[alive] = f(x[alive])
    if isinstance(f, Vectorised) and f.is_random:
        raise UnresolvedError(
            f"{f.name} is random: it gives a new value each time that it is called. Quadrature "
            "cannot average that, but monte_carlo and importance_sample can."
        )
    if np.isfinite(values).all():
        return values
    domain = p.domain
    matters = log_p > domain.log_peak - NEGLIGIBLE
    undefined = np.isnan(values) & matters & (p.discrete | (np.abs(x) > 1e-9 * domain.finest))
    if undefined.any() and isinstance(f, Vectorised):  # perhaps it was only too costly there
        f.search_as_far_as(x[undefined])
        values[alive] = f(x[alive])
        undefined &= np.isnan(values)
    if undefined.any():
        place = x[undefined][log_p[undefined].argmax()]
        raise SamplingError(
            f"f is NaN at x = {show_point(place)}, where the target has mass. "
            f"Define f there, or {Remedy.TRUNCATE}."
        )
    remote = np.all([np.abs(x - centre) > 100 * width for centre, width in domain.modes], axis=0)
    overflowed = np.isinf(values) & (remote | ~matters)
    return np.where(overflowed, np.nan, values)


def log_weight(p: Distribution, q: Distribution, x: Array, log_p: Array) -> Array:
    """Return log p − log q as given. It is +inf where q misses p, and -inf where p is zero."""
    log_q = q.log_density(x)
    underflowed = log_q == -np.inf
    if underflowed.any():
        underflowed &= (x > q.bounds[0]) & (x < q.bounds[1])
        underflowed &= log_p < p.domain.log_peak - UNDERFLOW
    return np.where(log_p == -np.inf, -np.inf, np.where(underflowed, np.nan, log_p - log_q))


def moment(
    f: ArrayFunction, p: Distribution, q: Distribution | None = None, *, power: int = 1
) -> SignedLog:
    """Return the integrand fᵖᵒʷᵉʳ·p, times p/q if q is given, with the densities as given."""

    def integrand(x: Array) -> tuple[Array, Array]:
        log_p = p.log_density(x)
        values = values_where_alive(f, p, x, log_p)
        logs = power * np.log(np.abs(values)) + log_p
        if q is not None:
            logs += log_weight(p, q, x, log_p)
        logs[values == 0] = -np.inf
        return logs, np.where((values < 0) & (power == 1), -1.0, 1.0)

    return integrand
