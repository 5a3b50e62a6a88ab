"""The mean, covariance and quantiles of a target, from draws that are weighted or not."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._types import Array, ArrayFunction
from ...errors import SamplingError
from ...inputs.arguments import as_numbers
from ..batching.running_sums import FEW
from .components import Judged, joined
from .estimate import Estimate
from .selection import inverse_cdf

_Z = 1.96


def heaviest(weights: Array) -> int:
    """Return the place of the largest weight. `argmax` would copy a read-only array."""
    return int((weights == weights.max()).argmax())


class Summaries(ABC):
    """Each is self-normalized, so that it moves with the draws if a constant is added to them."""

    x: Array

    @abstractmethod
    def _counted(self) -> tuple[Array, Array]:
        """Return the draws that count, and their weights, which sum to 1."""

    @abstractmethod
    def _ratio(self, f: ArrayFunction, values: Array) -> Judged:
        """Return Σ w·f, given f and its values at those draws."""

    def mean(self) -> Estimate:
        """Estimate the target's mean. In d dimensions, it has a component for each coordinate."""
        x, _ = self._counted()
        return joined((self._ratio(f, f(x)) for f in self._coordinates()), self.x.shape[1:])

    def cov(self) -> Any:
        """Estimate the target's covariance matrix or, on a line, its variance."""
        x, weights = self._counted()
        if (spare := 1 - weights @ weights) <= 0:
            raise SamplingError("A covariance needs at least two draws that have weight.")
        reference = x[heaviest(weights)].astype(float)
        deviations = x.reshape(len(x), -1) - reference
        offset = weights @ deviations
        deviations -= offset
        centre = reference + offset
        squares = (
            self._ratio(lambda x, f=f, m=m: (f(x) - m) ** 2, column**2)  # type: ignore[misc]
            for f, m, column in zip(self._coordinates(), centre, deviations.T, strict=True)
        )
        joined(squares, self.x.shape[1:])  # for its warning
        deviations *= np.sqrt(weights / spare)[:, None]  # which is n − 1, for even weights
        matrix = deviations.T @ deviations
        return matrix if x.ndim == 2 else float(matrix[0, 0])

    def quantile(self, levels: ArrayLike) -> Estimate:
        """Estimate the target's quantile at one level, or at each of a list of them.

        In d dimensions the last axis is the coordinate, as in `np.quantile(x, levels, axis=0)`.
        """
        at = as_numbers(levels, "levels")
        if at.size == 0 or at.ndim > 1 or not ((at > 0) & (at < 1)).all():
            raise SamplingError(
                "levels must be a number or a list of them, each strictly between 0 and 1, such "
                f"as [0.025, 0.975], not {levels!r:.60}."
            )
        columns = [list(self._quantiles(f, at.ravel())) for f in self._coordinates()]
        parts = (part for row in zip(*columns, strict=True) for part in row)
        return joined(parts, at.shape + self.x.shape[1:])

    def _coordinates(self) -> list[ArrayFunction]:
        def coordinate(j: int) -> ArrayFunction:
            return lambda x: np.asarray(x if x.ndim == 1 else x[:, j], dtype=float)

        return [coordinate(j) for j in range(self.x[0].size)]

    def _quantiles(self, f: ArrayFunction, levels: Array) -> Iterator[Judged]:
        """Invert the weighted CDF, and an interval for that CDF with it (Woodruff, 1952)."""
        x, weights = self._counted()
        values = f(x)
        inverse = inverse_cdf(values, weights)
        for level in levels:
            value = inverse(level)
            is_atom = np.count_nonzero(values == value) > 1

            def beyond(x: Array, value: float = value, level: float = level) -> Array:
                return 1.0 * (f(x) >= value if level > 0.5 else f(x) <= value)

            hits = beyond(x)
            share, problem = self._ratio(beyond, hits)
            if is_atom:  # whose mass would lend the error of another level
                even = math.sqrt(level * (1 - level) * (weights @ weights))
                share = replace(share, std_error=max(share.std_error, even))
            lower, upper = (inverse(level + sign * _Z * share.std_error) for sign in (-1, 1))
            margin = max(upper - value, value - lower) if is_atom else (upper - lower) / 2
            counted = (hits @ weights) ** 2 / (hits @ weights**2)
            if counted < FEW and (problem is None or problem.startswith(("Too few", "No hits"))):
                problem = (
                    f"Too few draws count: in effect only {counted:.1f} of {share.n:,} lie beyond "
                    f"the {level:g} quantile, so neither it nor its standard error is reliable. "
                    "Use more draws, or a proposal that reaches further into that tail."
                )
            error = margin / _Z if len(x) > 1 else math.inf
            yield replace(share, value=value, std_error=error), problem
