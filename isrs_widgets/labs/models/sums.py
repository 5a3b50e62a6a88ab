"""Sums of independent terms whose tilts are known in closed form."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import stats

from ..._types import Array


@dataclass(frozen=True)
class Sum:
    """The event that the sum of m terms reaches m·`level` or, if `two_sided`, that its size does.

    Tilted by θ, the sum is of SciPy's `family` with `parameters(θ, m)`. `psi` is one term's log
    moment generating function, and `thetas` the range on offer.
    """

    family: Any
    parameters: Callable[[Any, int], tuple[Any, ...]]
    psi: Callable[[Any], Any]
    level: float
    thetas: tuple[float, float]
    best: float  # the θ at which a term's mean is `level`
    two_sided: bool = False

    @property
    def discrete(self) -> bool:
        """Whether the sum is a whole number."""
        return isinstance(self.family, stats.rv_discrete)

    def threshold(self, m: int) -> float:
        """Return what the sum must reach."""
        return float(np.ceil(m * self.level - 1e-9)) if self.discrete else m * self.level

    def happens(self, sums: Array, m: int) -> Array:
        """Tell which sums are in the event."""
        return (np.abs(sums) if self.two_sided else sums) >= self.threshold(m)

    def probability(self, m: int, theta: Any = 0.0) -> Any:
        """Return the event's probability under a tilt."""
        b, parameters = self.threshold(m), self.parameters(theta, m)
        below = self.family.cdf(-b, *parameters) if self.two_sided else 0
        return self.family.sf(b - self.discrete, *parameters) + below

    def variance(self, m: int, theta: Any) -> Any:
        """Return the variance per draw. The mean of f·w under p is a probability under −θ."""
        second = np.exp(m * (self.psi(theta) + self.psi(-theta))) * self.probability(m, -theta)
        return second - self.probability(m) ** 2

    def quantiles(self, u: Array, m: int, theta: float) -> Array:
        """Turn uniforms into tilted sums."""
        parameters = self.parameters(theta, m)
        if not self.discrete:
            return np.asarray(self.family.ppf(u, *parameters))
        counts = np.arange(self.family.isf(1e-15, *parameters) + 1)  # a table is far quicker
        return np.searchsorted(self.family.cdf(counts, *parameters), u).astype(float)

    def density(self, sums: Array, m: int, theta: float) -> Array:
        """Return the tilted sum's density, or its mass at the nearest whole number."""
        if self.discrete:
            return np.asarray(self.family.pmf(np.rint(sums), *self.parameters(theta, m)))
        return np.asarray(self.family.pdf(sums, *self.parameters(theta, m)))
