"""A fixed quadrature rule, for curves of exact values over a slider's whole range.

It is good to about three digits, which is enough to draw. Readings use `exact` itself.
"""

import numpy as np

from ..._types import Array
from ...exact.factors import moment
from ...inputs.functions import vectorise
from ...numerics.integral import integrate
from ..frame import Problem, cached

_NODES = 0.5 + np.array([-1, 1]) / (2 * np.sqrt(3))  # two-point Gauss


@cached()
def fixed_rule(problem: Problem, *, of_f: bool) -> tuple[Array, Array]:
    """Return sorted nodes x and log weights such that Σ weight·g(x) ≈ ∫ p·g, or ∫ f²·p·g."""
    f, p = problem.f if of_f else vectorise(1), problem.p
    integrand, domain = moment(f, p, power=2), p.domain
    panels = integrate(integrand, domain).panels
    if domain.atoms is not None:
        x = domain.atoms
        log_weights = integrand(x)[0]
        keep = np.sort(np.argsort(-np.fmax(log_weights, -np.inf))[:2000])
        x, log_weights = x[keep], log_weights[keep]
    else:
        mesh = domain.mesh() if panels is None else np.union1d(panels.lower, panels.upper)
        widths = np.diff(mesh)
        x = (mesh[:-1, None] + widths[:, None] * _NODES).ravel()
        log_weights = integrand(x)[0] + np.log(widths / 2).repeat(2)
    return x[np.isfinite(log_weights)], log_weights[np.isfinite(log_weights)]
