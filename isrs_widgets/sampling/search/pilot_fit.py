"""Fitting a Student t to weighted draws, for a mode whose curvature is no guide."""

import numpy as np

from ..._types import ArrayFunction
from ...distributions.student_t import StudentT
from .mode_search import Maximum, half_widths, no_mode

PILOT_DRAWS, PILOT_ROUNDS = 4000, 30


def fit_to_pilot_draws(log_p: ArrayFunction, peak: Maximum, df: float) -> StudentT:
    """Draw from a Student t, weight the draws and refit it to them, until it stops changing."""
    back, forth = np.transpose([half_widths(log_p, peak.mode, axis) for axis in peak.axes.T])
    centre, root = peak.mode + peak.axes @ (forth - back) / 2, peak.axes * (forth + back) / 4
    d, rng = centre.size, np.random.default_rng(0)  # the fit must not vary from call to call
    n = max(PILOT_DRAWS, 200 * d)
    for _ in range(PILOT_ROUNDS):
        q = StudentT(centre, root, df)
        x = q.draw(n, rng).reshape(n, d)
        log_weights = log_p(x) - q.log_density(x)
        if not np.isfinite(log_weights.max()):
            root = root / 2
            continue
        # Capping the weights keeps a handful of draws from flattening the fit.
        cap = np.sort(log_weights[log_weights > -np.inf])[-3 * d - 10 :][0]
        weights = np.exp(np.minimum(log_weights - cap, 0))
        weights /= weights.sum()
        pull = weights * (df + d) / (df + q.squared_distance(x))  # a t heeds far draws less
        z = np.linalg.solve(root, (x - centre).T).T
        shift = pull @ z / pull.sum()
        squares, turn = np.linalg.eigh((z - shift).T * pull @ (z - shift))
        stretch = np.sqrt(np.maximum(squares, 0.1))
        centre, root = centre + root @ shift, root @ turn * stretch
        noise = 0.03 + 1.5 * np.sqrt(d * weights @ weights)
        if max(np.abs(np.log(stretch)).max(), np.abs(shift).max()) < min(noise, 0.3):
            return StudentT(centre, root, df)
    raise no_mode("a Student t fitted to it keeps moving or growing")
