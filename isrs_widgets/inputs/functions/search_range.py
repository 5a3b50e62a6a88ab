"""How far out a function can be called in reasonable time.

Searches look at numbers as large as 1e100. There `math.factorial(k)` or a loop over `range(k)`
would never return. So before a function first meets a large number, it is timed on the way there.
"""

import math
import time
from collections.abc import Callable

import numpy as np

from ..._types import Array

NEAREST, FURTHEST = 2**7, 2**26  # a cost that has not grown between the two is taken not to
PATIENCE = 0.02  # seconds for one value
PATIENCE_FOR_NOTHING = 0.001  # the same, where that value is zero or has overflowed
LOOKS, LOOK_FOR = 3, 0.1  # a value is slow only if it is so this many times, and this many seconds


class Horizon:
    """The interval beyond which a function of one number is too slow to call."""

    def __init__(self) -> None:
        self._ends = [-math.inf, math.inf]
        self._timed = [NEAREST / 2, NEAREST / 2]  # how far out on each side
        self._seen = [math.inf, -math.inf]
        self._usual = math.inf

    def covers(self, x: Array) -> Array:
        """Mark the draws that are within it."""
        if x.ndim > 1 or self._ends == [-math.inf, math.inf]:
            return np.ones(1, dtype=bool)
        return (x >= self._ends[0]) & (x <= self._ends[1])

    def extend(self, x: Array, value_at: Callable[[Array], float]) -> None:
        """Time the function as far out as x goes, but never outside the range that it has met."""
        lowest, highest = min(x.min(), self._seen[0]), max(x.max(), self._seen[1])
        self._seen = [lowest, highest]
        for side, sign in enumerate((-1, 1)):
            furthest = min(sign * self._seen[side] / 2, FURTHEST)
            while math.isinf(self._ends[side]) and 2 * self._timed[side] <= furthest:
                self._timed[side] *= 2
                point = np.array([sign * self._timed[side]]).astype(x.dtype)
                if lowest <= point[0] <= highest and self._stays_slow(point, value_at):
                    self._ends[side] = float(point[0])

    def _stays_slow(self, point: Array, value_at: Callable[[Array], float]) -> bool:
        """A busy machine only ever adds time, so one quick look clears the function."""
        looks, until = 0, time.perf_counter() + LOOK_FOR
        while looks < LOOKS or time.perf_counter() < until:
            if not self._is_slow(point, value_at):
                return False
            looks += 1
        return True

    def _is_slow(self, point: Array, value_at: Callable[[Array], float]) -> bool:
        # The second clock stops while others have the core. In Pyodide it never starts.
        clocks = [clock for clock in (time.perf_counter, time.process_time) if clock()]
        starts = [clock() for clock in clocks]
        value = value_at(point)
        seconds = min(clock() - start for clock, start in zip(clocks, starts, strict=True))
        self._usual = min(self._usual, seconds)
        patience = PATIENCE if 0 < abs(value) < math.inf else PATIENCE_FOR_NOTHING
        return seconds > max(patience, 8 * self._usual)
