"""How far out a search may call a function whose cost grows with its argument.

Searches look at numbers as large as 1e100. There `math.factorial(k)` or a loop over `range(k)`
would never return. So before a search first asks for a large number, the cost is counted on the
way there. It then goes as far as calls are cheap, and further only while there is mass.
"""

import contextlib
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._types import Array
from ...errors import NotSearchableError
from ...numerics.domain_search import NEGLIGIBLE
from .cost import bytes_held, lines_run, with_size

# They are close at first, for a cost that doubles. One that has not grown by the last never does.
RUNGS = [4, 8, 16, 20, 24, 32, *(4**k for k in range(3, 14))]
# The lines and the bytes that one call may take, beyond what it takes near zero.
CHEAP, BEARABLE = (2**14, 2**12), (2**16, 2**17)
ENDLESS = 2**22  # lines beyond that, after which a call is ended


@dataclass
class _Side:
    sign: int
    bound: float
    passed: int = 0  # the last rung at which the cost was allowed
    log_density: float = math.nan  # there, if f is a density
    lines: int | None = None  # at the first rung
    held: float | None = None  # the bytes at an early rung, or inf if they cannot grow
    stopped_by: tuple[int, int] | None = None


class SearchRange:
    """Where a search may call f. `probe(x)` is its value at one point, or NaN if it has none."""

    def __init__(
        self, f: Callable[..., Any], name: str, probe: Callable[[Array], float], bounds: Any
    ) -> None:
        self._f, self._name, self._probe = f, name, probe
        self._sides = [_Side(-1, bounds[0]), _Side(1, bounds[1])]
        self._seen, self._highest = (math.inf, -math.inf), -math.inf

    def covers(self, x: Array, *, needed: bool = False) -> Array:
        """Mark the points that are in range. If they are `needed`, refuse unless all can be."""
        ends, inside = (float(x.min()), float(x.max())), np.ones(1, dtype=bool)
        self._seen = min(ends[0], self._seen[0]), max(ends[1], self._seen[1])
        for side, end in zip(self._sides, ends, strict=True):
            self._climb(side, side.sign * end * (3.99 if needed else 1), x.dtype, needed)
            if not side.stopped_by or side.sign * end <= side.passed:
                continue
            if needed or self._has_mass(side):
                raise NotSearchableError(
                    f"{self._name} takes more work the larger x is. Beyond x = "
                    f"{side.sign * side.passed:,} it is too costly to search, but there is mass "
                    "there. Write it with no long loop and no huge integers, for example with "
                    "gammaln or digamma from scipy.special."
                )
            inside = inside & (side.sign * x <= side.passed)
        return inside

    def _climb(self, side: _Side, end: float, dtype: np.dtype, needed: bool) -> None:
        """Count the cost at each rung up to `end`, but never outside the points asked for."""
        lowest, highest = self._seen
        for rung in RUNGS if end >= 16 else ():
            if not (side.passed < rung <= end and lowest <= side.sign * rung <= highest):
                continue
            allowed = BEARABLE if needed or self._has_mass(side) else CHEAP
            point = np.array([side.sign * rung], dtype=dtype)
            if side.stopped_by in (allowed, BEARABLE):
                return
            if not self._affords(side, point, allowed):
                side.stopped_by = allowed
                return
            side.passed, side.stopped_by = rung, None
            if self._name.endswith(("pdf", "pmf")):
                value = self._probe(point)
                side.log_density = value if self._name[-6:-3] == "log" else np.log(value)
                self._highest = np.fmax(self._highest, side.log_density)

    def _has_mass(self, side: _Side) -> bool:
        return bool(side.log_density > self._highest - NEGLIGIBLE)

    def _affords(self, side: _Side, point: Array, allowed: tuple[int, int]) -> bool:
        def lines(most: float) -> int:
            return lines_run(lambda: self._probe(point), most)

        def held(x: Array) -> int:
            return bytes_held(lambda: self._probe(x))

        def more_bytes() -> float:
            more = held(point) - 2 * side.held if side.held and side.held < math.inf else 0
            # An array is far quicker to work on than an integer of as many bytes.
            size = with_size(lambda: self._probe(point))[1] if more > 0 else 0
            return more / 64 if more < 64 * size else more

        if side.lines is None:
            side.lines = min(lines(math.inf), lines(math.inf))
            return True
        most = 8 * side.lines + allowed[0]
        if side.held is None and side.passed >= 64:
            is_fixed = self._keeps_to_floats(side, point, most)
            side.held = math.inf if is_fixed else held(np.sign(point) * side.passed)
        # Work that is done only once, such as an import, is no growth. So look again.
        return any(lines(most + ENDLESS) <= most and more_bytes() <= allowed[1] for _ in range(3))

    def _keeps_to_floats(self, side: _Side, point: Array, most: int) -> bool:
        """Tell whether f takes infinity, of which no integer or array's length can be made."""
        answers = []

        def ask() -> None:
            with contextlib.suppress(Exception):
                answers.append(2 in np.shape(self._f(np.repeat(point * math.inf, 2))))
            with contextlib.suppress(Exception):  # a whole number would be passed as an int
                answers.append(point.dtype.kind == "f" and self._f(point[0] * math.inf) is not None)

        if math.isinf(side.bound):
            lines_run(ask, most)
        return any(answers)
