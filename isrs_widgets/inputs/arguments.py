"""Checks on counts, numbers and seeds."""

import functools
import inspect
import math
import numbers
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

import numpy as np

from .._types import Array, Seed
from ..errors import MisuseError, SamplingError

P = ParamSpec("P")
T = TypeVar("T")

MOST_STORED = 50_000_000
MOST_DRAWN = 1_000_000_000


def as_count(n: Any, *, stored_per_draw: int = 1, least: int = 1) -> int:
    """Return n as an int, if it is a whole number of draws that fits in memory and in a day."""
    if isinstance(n, bool) or not isinstance(n, numbers.Real) or not float(n).is_integer():
        raise SamplingError(f"The number of draws must be a whole number, not {n!r}.")
    count = int(float(n))
    if count < least:
        raise SamplingError(f"The number of draws must be at least {least}, not {count}.")
    if count * stored_per_draw > MOST_STORED:
        raise SamplingError(
            f"n = {count:,} would store {count * stored_per_draw:,} values, over the limit of "
            f"{MOST_STORED:,} in one call. Use fewer draws, or combine several runs."
        )
    if count > MOST_DRAWN:
        raise SamplingError(f"n = {count:,} is over the limit of {MOST_DRAWN:,} draws in one run.")
    return count


def as_number(value: Any, name: str) -> float:
    """Return `value` as a float that is not NaN."""
    try:
        number = math.nan if isinstance(value, str | bytes) or np.ndim(value) else float(value)
    except (TypeError, ValueError):
        number = math.nan
    if math.isnan(number):
        raise SamplingError(f"{name} must be a number, not {value!r}.")
    return number


def as_numbers(values: Any, name: str) -> Array:
    """Return a number or an array of them as floats."""
    try:
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise SamplingError(f"{name} must be made of numbers, not {values!r:.60}.") from None


def as_finite(value: Any, name: str) -> float:
    """Return `value` as a finite float."""
    if math.isinf(number := as_number(value, name)):
        raise SamplingError(f"{name} must be finite, not {number}.")
    return number


def as_positive(value: Any, name: str) -> float:
    """Return `value` as a positive, finite float."""
    number = as_number(value, name)
    if not 0 < number < math.inf:
        raise SamplingError(f"{name} must be positive and finite, not {number:g}.")
    return number


def as_logarithm(value: Any, log_value: Any, name: str) -> float | None:
    """Return the log of a constant that may be given as itself, as its log, or not at all."""
    if log_value is None:
        return None if value is None else math.log(as_positive(value, name))
    if value is not None:
        raise SamplingError(f"Give {name} or log_{name}, not both.")
    return as_finite(log_value, f"log_{name}")


def as_generator(rng: Seed) -> np.random.Generator:
    """Return `numpy.random.default_rng(rng)`, with a plain error if that fails."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        raise SamplingError(
            f"rng must be a non-negative integer, a NumPy Generator or None, not {rng!r}."
        ) from error


def takes_rng(function: Callable[P, T]) -> Callable[P, T]:
    """Make a function answer the names that other libraries give to `rng` with advice."""
    others = {"seed", "random_state", "random_seed"} - {*inspect.signature(function).parameters}

    @functools.wraps(function)
    def checked(*args: P.args, **kwargs: P.kwargs) -> T:
        for name in others & kwargs.keys():
            raise MisuseError(
                f"{function.__name__} has no argument {name}. Pass the seed or the Generator as "
                f"rng={kwargs[name]!r:.40}."
            )
        return function(*args, **kwargs)

    return checked


def show_point(x: Array | float) -> str:
    """Format one draw, a number or a vector, for a message."""
    if np.ndim(x) == 0:
        return f"{float(x):.6g}"
    shown = [f"{value:.4g}" for value in np.ravel(x)[:6]]
    return f"({', '.join(shown)}{', ...' if np.size(x) > 6 else ''})"
