"""Climbing to the mode of a log density whose position, scale and smoothness are all unknown.

A general optimiser wants a function that is smooth, finite and of about unit scale. A density as a
reader writes it need be none of these, so this climb measures its own units as it goes. They are
the columns of a matrix `axes`, each about one standard deviation long.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..._types import Array, ArrayFunction
from ...advice import Remedy
from ...distributions import Distribution
from ...errors import SamplingError
from ...inputs.arguments import show_point
from ...numerics.domain import FAR
from ...numerics.maxima import refine_maxima

FALL = 2.0  # what a normal's log density loses over two standard deviations
MOST_SWEEPS = 100
LOG_LARGEST = float(np.log(np.finfo(float).max))


@dataclass(frozen=True, eq=False)
class Maximum:
    """The mode, and axes along which the curvature is 1, if the top is `quadratic` enough to tell.

    A top that is not quadratic is a kink, a plateau, or an edge of the support.
    """

    mode: Array
    axes: Array
    quadratic: bool


def usable_start(p: Distribution, log_p: ArrayFunction, start: ArrayLike) -> Array:
    """Return `start` as a vector at which the target is positive."""
    try:
        x = np.array(start, dtype=float, ndmin=1)
    except (TypeError, ValueError):
        x = np.empty(0)
    if x.ndim > 1 or x.size == 0 or not np.isfinite(x).all():
        raise SamplingError(f"start must be a finite number or a list of them, not {start!r:.80}.")
    if p.shape is not None and x.size != max(p.shape, default=1):
        raise SamplingError(
            f"The target has dimension {max(p.shape, default=1)} but start has dimension {x.size}."
        )
    if log_p(x[None])[0] > -np.inf:
        return x
    if x.size == 1:  # a line is small enough to search
        near = [mode.centre + mode.width * np.array([0, 0.1, -0.1]) for mode in p.domain.modes]
        places = np.concatenate(near)[:, None]
        alive = places[np.isfinite(log_p(places))]
        if alive.size:
            return alive[np.abs(alive - x).argmin()]
    raise SamplingError(
        f"The target is zero or undefined at start = {show_point(x)}, so there is no slope to "
        f"climb. Start inside its support or, if it underflows there, give it {Remedy.LOG}."
    )


def find_mode(log_p: ArrayFunction, start: Array) -> Maximum:
    """Climb along each axis in turn, then by a Newton step, until nothing more is gained."""
    x, axes = start, np.eye(start.size)
    for sweep in range(MOST_SWEEPS):
        before, height = x, _at(log_p, x)
        for i in range(x.size):
            x = _line_search(log_p, x, axes[:, i])
            axes[:, i] *= half_widths(log_p, x, axes[:, i]).sum() / 4
        slope, curvature = _derivatives(log_p, x, axes)
        quadratic = False
        if np.isfinite(curvature).all():
            bends, turn = np.linalg.eigh(curvature)
            axes = axes @ turn
            x = _line_search(log_p, x, axes @ (slope @ turn / np.maximum(np.abs(bends), 1e-12)))
            quadratic = bends.min() > 0.1 and bends.max() < 10
        else:  # against an edge, which most likely runs along the coordinates
            axes = np.diag(np.abs(axes).max(axis=1))
        _refuse_degenerate(x, axes)
        x = _line_search(log_p, x, x - before)  # which speeds up a zigzag along a ridge
        gain = _at(log_p, x) - height
        if sweep > 1 and gain < (1e-8 if quadratic else 1e-3) + _rounding(height):
            if not quadratic and abs(height - LOG_LARGEST) < 1e-3:
                raise no_mode(f"it rises until it overflows, at x = {_show(x)}")
            quadratic = quadratic and not any(_lopsided(log_p, x, axis) for axis in axes.T)
            return Maximum(x, axes / np.sqrt(bends) if quadratic else axes, quadratic)
    raise no_mode(f"it is still rising at x = {_show(x)}, after {MOST_SWEEPS} sweeps")


def half_widths(log_p: ArrayFunction, x: Array, direction: Array) -> Array:
    """Return how many `direction`s it takes, backwards and forwards, for log p to lose `FALL`."""
    fall, found = FALL + _rounding(_at(log_p, x)), []
    for ray in (-direction, direction):
        steps, heights = _bracket(log_p, x, ray, fall)
        finer = np.linspace(steps[-2], steps[-1], 17)[1:]
        fallen = log_p(x + finer[:, None] * ray) < heights.max() - fall
        found.append(finer[fallen.argmax()])
    return np.array(found)


def refuse_asymptote(
    log_p: ArrayFunction, start: Array, top: Array, bounds: tuple[float, float]
) -> None:
    """Refuse a top that only floating point has made.

    A logistic likelihood of separable data rises towards a limit for ever. As a reader writes it,
    it overflows or turns to noise far out, and that can pass for the far side of a hill.
    """
    x = start + 1.2 ** np.arange(-230, 30)[:, None] * (top - start)
    heights = log_p(x[((x >= bounds[0]) & (x <= bounds[1])).all(axis=1)])
    rises = np.diff(heights)
    rising = np.flatnonzero(rises > 1e-3)
    if rising.size < 5:
        return
    after = rises[rising[4] :]
    level = np.flatnonzero(np.convolve(np.abs(after) < 1e-3, np.ones(2), "valid") == 2)
    beyond = after[level[0] :] if level.size else after[:0]
    beyond = beyond[~(np.abs(beyond) < 1e-3)]
    if beyond.size and (beyond[0] == -np.inf or (beyond > 0).any()):
        raise no_mode(
            f"towards x = {_show(top)} it levels off, and stays level until it can no longer be "
            f"computed (if its support ends there, say so {Remedy.SUPPORT})"
        )


def no_mode(reason: str) -> SamplingError:
    """Return the error for a target that has no top to fit."""
    return SamplingError(
        f"The target has no mode: {reason}. Check that it has a finite integral; a posterior may "
        "need a proper prior. For a pole, change variables, say to log x."
    )


def _line_search(log_p: ArrayFunction, x: Array, direction: Array) -> Array:
    """Return the nearest top on the line through x."""
    if not direction.any():
        return x
    height = _at(log_p, x)
    back, behind = _bracket(log_p, x, -direction, 0.01 + _rounding(height))
    forth, ahead = _bracket(log_p, x, direction, 0.01 + _rounding(height))
    steps, heights = np.r_[-back[::-1], forth[1:]], np.r_[behind[::-1], ahead[1:]]
    best = heights.argmax()
    lower = heights < heights[best] - 1e-9 - _rounding(heights[best])
    left = steps[lower & (steps < steps[best])][-1:]
    right = steps[lower & (steps > steps[best])][:1]
    step, top = refine_maxima(lambda t: log_p(x + t[:, None] * direction), left, right)
    step = step[0] if top[0] > heights[best] else steps[best]
    return x + step * direction if max(top[0], heights[best]) > height else x


def _bracket(log_p: ArrayFunction, x: Array, ray: Array, fall: float) -> tuple[Array, Array]:
    """Take ever longer steps from x, until log p is `fall` below the best that it has been."""
    steps = np.r_[0, 2.0 ** np.r_[-100:-8:4, -8:3]]
    heights = log_p(x + steps[:, None] * ray)
    while True:
        if (heights == np.inf).any():
            pole = x + steps[heights.argmax()] * ray
            raise no_mode(
                f"it is infinite at x = {_show(pole)} (if it overflows, give it {Remedy.LOG})"
            )
        best = np.maximum.accumulate(heights)
        if (fallen := heights < best - fall - 1e-11 * np.abs(best)).any():
            return steps[: fallen.argmax() + 1], heights[: fallen.argmax() + 1]
        if steps[-1] * np.abs(ray).max() > FAR:
            way = _show(ray / np.abs(ray).max() + 0)
            raise no_mode(f"from x = {_show(x)} it never falls away in the direction {way}")
        further = steps[-1] * 2.0 ** np.arange(1, 7)
        steps, heights = np.r_[steps, further], np.r_[heights, log_p(x + further[:, None] * ray)]


def _derivatives(log_p: ArrayFunction, x: Array, axes: Array) -> tuple[Array, Array]:
    """Return the gradient of log p and minus its Hessian, by central differences along the axes."""
    h = min(max(0.01, 0.1 * _rounding(_at(log_p, x)) ** 0.25), 0.5)
    steps, curvature = h * axes.T, np.empty((x.size, x.size))
    for i, step in enumerate(steps):
        corners = [x + a * step + b * steps[i:] for a in (1, -1) for b in (1, -1)]
        both_up, up_down, down_up, both_down = log_p(np.concatenate(corners)).reshape(4, -1)
        curvature[i, i:] = curvature[i:, i] = (up_down + down_up - both_up - both_down) / (4 * h**2)
    return (log_p(x + steps) - log_p(x - steps)) / (2 * h), curvature


def _lopsided(log_p: ArrayFunction, x: Array, axis: Array) -> bool:
    """Tell whether the top is at one end of the mass, so that its curvature is no guide."""
    near, far = np.sort(half_widths(log_p, x, axis))
    return bool(far > 20 * near)


def _refuse_degenerate(x: Array, axes: Array) -> None:
    """Refuse axes that have shrunk onto a pole, or stretched along an endless ridge."""
    resolved = np.abs(axes) > np.maximum(64 * np.spacing(np.abs(x)), 1 / FAR)[:, None]
    if not resolved.any(axis=0).all():
        raise no_mode(f"it narrows to a spike of no width at x = {_show(x)}")
    lengths = np.linalg.svd(axes / np.abs(axes).max(axis=1, keepdims=True), compute_uv=False)
    if lengths[-1] < 1e-11 * lengths[0]:
        raise no_mode(f"it is level along a ridge through x = {_show(x)}")


def _at(log_p: ArrayFunction, x: Array) -> float:
    return float(log_p(x[None])[0])


def _rounding(height: float) -> float:
    """Return a generous bound on the rounding error in a log density of this size."""
    return 1e-12 * abs(height)


def _show(x: Array) -> str:
    return show_point(x if x.size > 1 else x[0])
