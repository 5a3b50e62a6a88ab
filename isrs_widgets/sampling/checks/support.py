"""Faults that the draws cannot show: mass that the proposal never visits, and a false constant."""

import math

import numpy as np

from ..._types import Array, ArrayFunction
from ...advice import Remedy
from ...distributions import Distribution
from ...errors import SamplingError
from ...exact.factors import log_constant, values_where_alive
from ...inputs.arguments import show_point
from ...numerics.domain import generic_points
from ...numerics.integral import integrate, positive

_PROBES = 2000


def missed_support(
    p: Distribution, q: Distribution, x: Array, f: ArrayFunction, tolerance: float
) -> str | None:
    """Report it if E_p|f| over the places where q = 0 is more than `tolerance`."""
    place = missed_place(p, q, x, f, tolerance)
    if place is None:
        return None
    return (
        f"The proposal misses part of the target's support: it is zero at x = {show_point(place)}, "
        "where the target is not. That part is never drawn, so the result is biased however "
        f"large n is. Use a proposal that covers it, or {Remedy.TRUNCATE} if that is "
        "what you mean."
    )


def missed_place(
    p: Distribution, q: Distribution, x: Array, f: ArrayFunction, tolerance: float
) -> Array | None:
    """Return a point of that missed part, or None if it is within `tolerance`. x is from q."""
    if p is q or (q.trusted and q.bounds[0] <= p.bounds[0] and p.bounds[1] <= q.bounds[1]):
        return None
    with np.errstate(all="ignore"):
        if x.ndim == 1:
            try:
                return _by_quadrature(p, q, f, tolerance)
            except SamplingError:
                pass  # the densities defeat quadrature, so probe them instead
        try:
            return _by_probing(p, q, x, f)
        except SamplingError:  # the target is not even defined there
            return None


def false_constant(p: Distribution, q: Distribution) -> str | None:
    """Report a density that is taken to be normalized and is not."""
    for density in (p, q):
        if density.trusted or density.shape:
            continue
        try:
            total = density.integral.value()
        except SamplingError:
            continue
        if abs(total - 1) > 1e-4:
            return (
                f"{density.label} is taken to be normalized, but it integrates to {total:.6g}, so "
                "the ordinary estimate is off by that factor. Use self_normalize=True."
            )
    return None


def _by_quadrature(
    p: Distribution, q: Distribution, f: ArrayFunction, tolerance: float
) -> Array | None:
    def log_missed(x: Array) -> Array:
        log_p = np.where(q.log_density(x) == -np.inf, p.log_density(x), -np.inf)
        values = values_where_alive(f, p, x, log_p)
        return np.where(values == 0, -np.inf, np.log(np.abs(values)) + log_p)

    domain = p.domain.including(q.domain)
    probes = generic_points(domain.mesh()) if domain.atoms is None else domain.atoms
    heights = np.fmax(log_missed(probes), -np.inf)
    if heights.max() == -np.inf:
        return None
    constant = log_constant(p)
    floor = constant + math.log(tolerance) + 10 if tolerance > 0 else -math.inf
    missed = integrate(positive(log_missed), domain, floor).value(constant)
    return probes[heights.argmax()] if missed > tolerance else None


def _by_probing(p: Distribution, q: Distribution, x: Array, f: ArrayFunction) -> Array | None:
    """Look at the target's own draws or, failing that, just beyond the proposal's."""
    x = x[:_PROBES]
    if p.can_draw:
        probes = p.draw(_PROBES, np.random.default_rng(0))
    else:
        centre = np.median(x, axis=0)
        probes = np.concatenate([centre + stretch * (x - centre) for stretch in (1.2, 2, -1.2)])
        probes = np.rint(probes) if p.discrete else probes
    probes = probes[q.log_density(probes) == -np.inf]
    log_p = p.log_density(probes)
    matters = log_p > (-np.inf if p.can_draw else p.log_density(x).max() - 12)
    matters[matters] = f(probes[matters]) != 0
    return probes[matters][log_p[matters].argmax()] if matters.any() else None
