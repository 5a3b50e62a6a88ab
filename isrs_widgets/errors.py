"""The library's one error and one warning."""

import contextlib
import inspect
import warnings
from collections.abc import Iterator
from contextvars import ContextVar

_collected: ContextVar[list[str] | None] = ContextVar("collected", default=None)


class SamplingError(ValueError):
    """A request that cannot give a right answer. The message names the cause and what to try.

    Examples
    --------
    >>> isrs.truncate(stats.norm(), 2, 1)
    Traceback (most recent call last):
    isrs_widgets.errors.SamplingError: The interval [2, 1] is empty: lower must be below upper.
    """


class MisuseError(SamplingError, TypeError):
    """A call that Python itself would refuse with a `TypeError`, but with no advice."""


class NotSearchableError(SamplingError):
    """The function can be called at real draws, but not at all the points that a search needs."""


class SamplingWarning(UserWarning):
    """A result that was computed but should not be trusted. The message says why.

    Examples
    --------
    >>> with isrs.show_problems():
    ...     estimate = isrs.monte_carlo(lambda x: x > 6, stats.norm(), 10_000, rng=1)
    SamplingWarning: No hits: ...
    """


def warn(message: str) -> None:
    """Issue a `SamplingWarning` that points at the first line outside this package."""
    if (messages := _collected.get()) is not None:
        messages.append(message)
        return
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, SamplingWarning, stacklevel=level)


@contextlib.contextmanager
def collecting_warnings() -> Iterator[list[str]]:
    """Gather this thread's warnings in a list, for a lab to show, rather than issue them."""
    messages: list[str] = []
    token = _collected.set(messages)
    try:
        yield messages
    finally:
        _collected.reset(token)
