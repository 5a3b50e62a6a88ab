"""Making sure that the random numbers which thin a sample are not those which made it.

With `rng=1` twice, draw i would be judged by the very number that made it, and the result would be
biased. So a generator that is at such a place is swapped for another.
"""

import copy
import math
import zlib

import numpy as np
from numpy.random import Generator
from scipy import stats

from ..._types import Array
from .origin import Origin


def fingerprint(rng: Generator) -> int:
    """Return a number that tells which random numbers are to come, without using any."""
    return zlib.crc32(repr(rng.bit_generator.state).encode())


def unrelated(rng: Generator, origin: Origin, x: Array, log_weights: Array) -> Generator:
    """Return `rng` or, if the sample was made from the same numbers, a generator seeded by it."""
    is_known = origin.streams and origin.target
    while fingerprint(rng) in origin.streams or (not is_known and _made(rng, x, log_weights)):
        rng = np.random.default_rng(rng.integers(2**63, size=2))
    return rng


def _made(rng: Generator, x: Array, log_weights: Array) -> bool:
    """Tell whether draws of unknown origin rise and fall with the numbers that are to come."""
    columns = np.c_[log_weights[:20_000], x[:20_000].reshape(len(x[:20_000]), -1)[:, :4]].T
    n, ranks = columns.shape[1], stats.rankdata(columns, axis=1)
    ranks = np.r_[ranks, np.abs(ranks - (n + 1) / 2)]  # so that a fold, such as x², shows too
    ranks = ranks[np.ptp(ranks, axis=1) > 0]
    if n < 10 or len(ranks) == 0:
        return False
    # Normal and exponential draws keep step with the uniforms only for the first few dozen.
    kinds = ("random", "standard_normal", "standard_exponential")
    coming = stats.rankdata([getattr(copy.deepcopy(rng), kind)(n) for kind in kinds], axis=1)
    coming = np.r_[coming, np.abs(coming - (n + 1) / 2)]
    correlations = np.corrcoef(coming, ranks)[:6, 6:]
    return bool(np.abs(correlations).max() > min(6 / math.sqrt(n), 0.999))
