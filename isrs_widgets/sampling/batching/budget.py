"""Refusing a rejection run that could never finish."""

import math
import time

from ..._types import Array
from ...distributions import Distribution
from ...errors import SamplingError
from ...inputs.arguments import MOST_DRAWN
from .batches import batch_size

PATIENCE = 2.0  # seconds, after which the rate seen so far is taken at its word


class Budget:
    """Tracks whether n acceptances can be had within the limit on proposals."""

    def __init__(self, p: Distribution, q: Distribution, log_M: float, n: int) -> None:
        self._proposed = 0
        self._n, self._expected, self._start = n, 0.0, time.monotonic()
        self._q = q
        if p.normalized and q.normalized:
            self._require(math.exp(-max(log_M, 0)), "is")

    def next_size(self, missing: int) -> int:
        """Return how many to propose for `missing` more draws, by a hopeful guess at the rate."""
        rate = (self._expected + 1) / (self._proposed + 1)
        return min(math.ceil(1.1 * missing / rate) + 16, batch_size(self._q))

    def spend(self, chances: Array) -> None:
        """Record more proposals, by their chances of acceptance."""
        self._proposed += len(chances)
        self._expected += float(chances.sum())
        waited = time.monotonic() - self._start > PATIENCE and self._proposed > 100_000
        doubt = 0 if waited else 10 + 5 * math.sqrt(self._expected)
        self._require((self._expected + doubt) / self._proposed, "is at most about")

    def _require(self, rate: float, verb: str) -> None:
        if self._n <= rate * MOST_DRAWN and self._proposed <= MOST_DRAWN:
            return
        advice = " For a tail or an interval of a distribution, truncate(...).rvs wastes no draws."
        raise SamplingError(
            f"The acceptance rate {verb} {rate:.2g}, so n = {self._n:,} would take more than the "
            f"limit of {MOST_DRAWN:,} proposals. Use a proposal closer to the target, or a "
            f"tighter M.{'' if self._q.shape else advice}"
        )
