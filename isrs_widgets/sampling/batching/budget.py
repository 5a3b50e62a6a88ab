"""Refusing a rejection run that could never finish."""

import math
from collections.abc import Iterator

from ..._types import Array
from ...distributions import Distribution
from ...errors import SamplingError
from ...inputs.arguments import MOST_DRAWN
from .batches import Acceptances, batch_size

ENOUGH = 2**25  # proposals, after which the rate seen so far is taken at its word


class Budget:
    """Tracks whether n acceptances can be had within the limit on proposals."""

    def __init__(self, p: Distribution, q: Distribution, log_M: float, n: int) -> None:
        self._proposed = 0
        self._n, self._expected, self._p, self._q = n, 0.0, p, q
        if p.normalized and q.normalized:
            self._require(math.exp(-max(log_M, 0)), "is")

    def next_size(self, missing: int) -> int:
        """Return how many to propose for `missing` more draws, by a hopeful guess at the rate."""
        rate = (self._expected + 1) / (self._proposed + 1)
        return min(math.ceil(1.1 * missing / rate) + 16, batch_size(self._q))

    def parts(self, size: int, kept: Acceptances) -> Iterator[slice]:
        """Cut a batch so that a black box is seldom called after the last draw that is needed."""
        done = 0
        while done < size and kept.missing:
            step = max(kept.missing, kept.n_proposed // 8) if self._p.is_costly else size
            yield slice(done, done := done + step)

    def spend(self, chances: Array) -> None:
        """Record more proposals, by their chances of acceptance."""
        self._proposed += len(chances)
        self._expected += float(chances.sum())
        doubt = 0 if self._proposed > ENOUGH else 10 + 5 * math.sqrt(self._expected)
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
