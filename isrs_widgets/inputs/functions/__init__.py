"""Turning a function as a reader wrote it into one that maps n draws to n floats.

The shape of a result proves nothing: a log posterior written for one draw can return n numbers for
n draws, all of them wrong. So a result is believed only if some draws, given alone, confirm it.
"""

import numbers
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ..._types import Array, ArrayFunction, FunctionLike
from ...errors import SamplingError
from ..formula import Formula, formula
from ..pickling import packed, unpacked
from . import independence
from .calling import all_at_once, one_by_one
from .search_range import Horizon

CHUNK = 2**15  # draws handled at a time, so that temporary arrays stay in the processor's cache


def chunks(n: int) -> Iterator[slice]:
    """Cut n draws into chunks."""
    return (slice(start, start + CHUNK) for start in range(0, n, CHUNK))


def in_chunks(function: ArrayFunction, x: Array) -> Array:
    """Apply a function that maps draws to floats, a chunk at a time."""
    if len(x) <= CHUNK:
        return function(x)
    values = np.empty(len(x))
    for part in chunks(len(x)):
        values[part] = function(x[part])
    return values


def store(x: Array, batch: Array, done: int, n: int) -> Array:
    """Write a batch after the first `done` of n draws. The first batch settles shape and type."""
    if done == 0:
        x = np.empty((n, *batch.shape[1:]), dtype=batch.dtype)
    elif not np.can_cast(batch.dtype, x.dtype):
        x = x.astype(float)
    x[done : done + len(batch)] = batch
    return x


def where_defined(function: ArrayFunction, x: Array) -> Array:
    """Return a function's values, with NaN at each draw where it raises an error."""
    try:
        return function(x)
    except SamplingError:
        if len(x) <= 1:
            return np.full(len(x), np.nan)
    return np.concatenate([where_defined(function, half) for half in np.array_split(x, 2)])


class Vectorised:
    """A function from `(n,)` or `(n, d)` draws to `(n,)` floats, known to treat each on its own."""

    is_random = False

    def __init__(self, function: Callable[..., Any], name: str = "f") -> None:
        self.function, self.name = function, name

    def __call__(self, x: Array) -> Array:
        with np.errstate(all="ignore"):  # NaN and inf are reported by the caller, with their place
            return in_chunks(self._chunk, x) if len(x) else np.empty(0)

    def __getstate__(self) -> dict[str, Any]:
        return packed(vars(self), "function")

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(unpacked(state))

    def overflows(self, x: Array) -> bool:
        """Tell whether working out the value at one draw leaves the range of a float."""
        return False

    def _chunk(self, x: Array) -> Array:
        return self.function(x)


class Written(Vectorised):
    """A function of the reader's own: of all the draws, or of one at a time."""

    def __init__(self, function: Callable[..., Any], name: str, several: bool = False) -> None:
        super().__init__(function, name)
        self._several = several  # whether it may give a row of values for each draw
        self._singly: bool | None = None  # until the first call has shown which
        self._horizon = Horizon()

    def overflows(self, x: Array) -> bool:
        if not self._horizon.covers(x).all():
            return True
        seen: list[object] = []
        with np.errstate(all="ignore", over="call", under="call", call=lambda *_: seen.append(x)):
            if self._singly:
                one_by_one(self.function, x, self.name, on_overflow=seen.append)
            else:
                all_at_once(self.function, x, self.name)
        return bool(seen)

    def _chunk(self, x: Array) -> Array:
        if x.ndim == 1:
            self._horizon.extend(x, self._probe)
        if (near := self._horizon.covers(x)).all():
            return self._values(x)
        known = self._values(x[near]) if near.any() else np.empty(0)
        values = np.full((len(x), *known.shape[1:]), np.nan)
        values[near] = known
        return values

    def _probe(self, x: Array) -> float:
        """Return the value at one draw as quickly as can be, or NaN if there is none."""
        try:
            values = None if self._singly else all_at_once(self.function, x, self.name)
            values = one_by_one(self.function, x, self.name) if values is None else values
            return float(values.flat[0])
        except SamplingError:
            return np.nan

    def _values(self, x: Array) -> Array:
        values = self._call(x)
        if values.ndim > 1 and not self._several:
            advice = (
                "Add up the terms of a log likelihood, or multiply those of a likelihood."
                if "pdf" in self.name
                else "Take one component at a time."
            )
            raise SamplingError(
                f"{self.name} must return one number for each draw, but it returned "
                f"{values.shape[1]}. {advice}"
            )
        return values

    def _call(self, x: Array) -> Array:
        f, name, is_first = self.function, self.name, self._singly is None
        if self._singly:
            return one_by_one(f, x, name)
        if is_first and (kind := independence.randomness(f, x, name)):
            # Called once for many draws, it could give them all one random number.
            self.is_random = kind == "seen"
            if independence.takes_one_draw(f, x, name):
                self._singly = True
                return one_by_one(f, x, name)
        # A few draws first, since np.outer(t, t) of them all would fill the memory.
        is_hopeless = is_first and len(x) > 100 and all_at_once(f, x[:37], name) is None
        values = None if is_hopeless else all_at_once(f, x, name)
        if values is not None and values.ndim > 1 and not self._several:
            return values if independence.holds(f, x, values, False) else self._only_singly(x)
        if values is not None and (self.is_random or independence.holds(f, x, values, is_first)):
            self._singly = False
            return values
        if values is not None and not independence.takes_one_draw(f, x, name):
            self.is_random = independence.is_only_noise(f, x, values, name)
            self._singly = False
            return values
        singles = one_by_one(f, x, name)
        independence.refuse_statistics(f, x, values, singles, name)
        self._singly = is_first or values is not None
        return singles

    def _only_singly(self, x: Array) -> Array:
        self._singly = True
        return one_by_one(self.function, x, self.name)


def vectorise(f: FunctionLike, name: str = "f") -> Vectorised:
    """Return f as a function from `(n,)` or `(n, d)` draws to `(n,)` floats.

    f may be a formula, a constant, a function of arrays, or a function of one draw.
    """
    if isinstance(f, Vectorised):
        return f
    if isinstance(f, str):
        f = formula(f)
    if isinstance(f, Formula):
        return Vectorised(f.on_draws, name)
    if isinstance(f, numbers.Real):
        return Vectorised(lambda x: np.full(len(x), f, dtype=float), name)
    if not callable(f):
        raise SamplingError(f"{name} must be a function of x or a formula, not {f!r:.80}.")
    if hasattr(f, "logpdf") or hasattr(f, "logpmf"):
        raise SamplingError(f"{name} must be a function of x, but a distribution was given.")
    return Written(f, name)
