"""A density that overflows where it has long since fallen to nothing, as 1/cosh(x) does."""

import numpy as np

from .._types import Array
from ..numerics.domain_search import NEGLIGIBLE
from .base import Distribution


def nil_where_faded(p: Distribution, x: Array, log_p: Array) -> Array:
    """Return log p, with -inf for each NaN that is such an overflow. Any other NaN stays."""
    lost = np.flatnonzero(np.isnan(log_p))
    known = np.fmax(log_p, -np.inf)
    if known.max() > -np.inf:
        start, height = x[known.argmax()].astype(float), known.max()
    elif x.ndim == 1 and not p.is_costly:
        start, height = np.array(p.domain.modes[0].centre), p.domain.log_peak
    else:
        return log_p
    rays = x[lost] - start
    if x.ndim == 1:  # what holds for the nearest on each side holds for the rest
        sides = [np.flatnonzero(rays * sign > 0) for sign in (-1, 1)]
        groups = [(side[np.abs(rays[side]).argmin()], side) for side in sides if side.size]
    else:
        groups = [(i, np.array([i])) for i in range(len(lost))]
    for nearest, group in groups:
        if not (p.overflows(x[lost[[nearest]]]) and _fades(p, start, rays[nearest], height)):
            break
        log_p[lost[group]] = -np.inf
    return log_p


def _fades(p: Distribution, start: Array, ray: Array, height: float) -> bool:
    """Tell whether p is negligible just before it stops being computable, along a ray."""
    steps = np.r_[0, 2.0 ** np.arange(-60, 1)]
    for _ in range(2):
        x = start + np.multiply.outer(steps, ray)
        values = p.log_density(np.rint(x) if p.discrete else x)
        first = max(int(np.isnan(values).argmax()), 1)
        steps = np.linspace(steps[first - 1], steps[first], 33)
    return bool(values[first - 1] < height - NEGLIGIBLE)
