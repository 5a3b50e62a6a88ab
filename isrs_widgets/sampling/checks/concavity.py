"""Making sure that a target is log-concave, and placing the first knots of its hull."""

import numpy as np

from ..._types import Array
from ...advice import Remedy
from ...distributions import Distribution
from ...errors import SamplingError
from ...inputs.arguments import show_point
from ...numerics.domain import generic_points
from ..search.hull import Hull
from .diagnostics import refuse_unusable

DEPTH = 100.0  # further than this below its peak, a log density holds no mass to speak of
SPOT_CHECK = 200  # p is looked at for one proposal in so many, whatever the squeeze says
FALL = 3.0  # the outer knots go where it is this far below


def first_hull(p: Distribution) -> Hull:
    """Look the whole target over, and return a hull on five knots about its mode."""
    if p.shape or p.discrete:
        raise SamplingError(
            f"Adaptive rejection needs a continuous target in one dimension, and {p.label} is not."
        )
    with np.errstate(all="ignore"):
        x = np.unique(generic_points(p.domain.mesh()))
        heights = np.fmax(p.log_density(x), -np.inf)
        peak = heights.argmax()
        support = p.domain.support
        for end, bound in zip((0, -1), support, strict=True):
            if np.isinf(bound) and not heights[end] < heights[peak] - FALL:
                raise SamplingError(
                    f"The target has no mode: it does not fall away as x goes to {bound:+}, so its "
                    "integral is infinite. If it holds only on an interval, say so "
                    f"{Remedy.SUPPORT}."
                )
        first, last = np.flatnonzero(heights >= heights[peak] - DEPTH)[[0, -1]]
        _refuse_dips(x[first : last + 1], heights[first : last + 1])
        left = _fallen(p, x[peak::-1], heights[peak::-1])
        right = _fallen(p, x[peak:], heights[peak:])
        knots = np.unique([left, (left + x[peak]) / 2, x[peak], (x[peak] + right) / 2, right])
        if knots.size < 3:
            raise SamplingError(f"The target is too narrow for floats to resolve at x = {left:g}.")
        return Hull(knots, p.log_density(knots), support)


def checked_heights(p: Distribution, hull: Hull, x: Array) -> tuple[Array, Array]:
    """Return log p and the hull at x. Raise unless log p lies between the chords and the hull."""
    with np.errstate(all="ignore"):
        heights, above = p.log_density(x), hull.above(x)
    advice = f"Say where it is defined, {Remedy.SUPPORT}."
    refuse_unusable(heights, x, "The log density", advice, zero_is=-np.inf)
    slack = 100 * _slack(hull.heights)
    if (outside := (heights > above + slack) | (heights < hull.below(x) - slack)).any():
        raise _not_log_concave(x[outside.argmax()])
    return heights, above


def _refuse_dips(x: Array, heights: Array) -> None:
    """Raise if any point lies below the chord that joins its neighbours."""
    along = (x[1:-1] - x[:-2]) / (x[2:] - x[:-2])
    chords = (1 - along) * heights[:-2] + along * heights[2:]
    if (dips := ~(heights[1:-1] >= chords - _slack(heights)) | np.isinf(heights[1:-1])).any():
        raise _not_log_concave(x[1:-1][dips][heights[1:-1][dips].argmax()])


def _fallen(p: Distribution, x: Array, heights: Array) -> float:
    """Walk along x from the peak to where log p has lost `FALL`, or to the end of the support."""
    floor = heights[0] - FALL
    for _ in range(3):
        if not (fallen := heights < floor).any():
            return float(x[-1])
        x = np.linspace(x[fallen.argmax() - 1], x[fallen.argmax()], 17)
        heights = p.log_density(x)
    return float(x[heights > -np.inf][np.argmax(heights[heights > -np.inf] < floor)])


def _slack(heights: Array) -> float:
    """Return how far rounding alone could move a log density of this size."""
    return 1e-7 + 1e-14 * abs(float(heights.max()))


def _not_log_concave(place: float) -> SamplingError:
    return SamplingError(
        f"The target is not log-concave: its log density bends upwards near x = "
        f"{show_point(place)}, so straight lines cannot be trusted to stay above it. "
        f"{Remedy.OWN_PROPOSAL}."
    )
