"""What a call costs, counted in lines run and bytes held. Unlike seconds, these are the same on a
slow machine and a fast one."""

import contextlib
import os
import sys
import threading
import tracemalloc
from collections.abc import Callable
from types import FrameType
from typing import Any, TypeVar

import numpy as np

T = TypeVar("T")
_LIBRARIES = tuple(os.path.dirname(path) for path in (os.__file__, np.__path__[0], __file__))


class _TooLong(BaseException):
    """Ends a call. The function's own `except Exception` does not catch it."""


def lines_run(call: Callable[[], object], most: float) -> int:
    """Return how many lines of Python a call runs, but end it if they pass `most`.

    `sum(range(k))` loops without running a line. So, for this call, the reader's own modules get a
    `range` that counts its length.
    """
    lines, thread, scopes = 0, threading.get_ident(), []

    def count(more: int) -> None:
        nonlocal lines
        lines += more
        if lines > most:
            raise _TooLong

    def counted_range(*ends: int) -> range:
        if threading.get_ident() == thread:
            count(len(range(*ends)))
        return range(*ends)

    def trace(frame: FrameType, event: str, _: object) -> Any:
        code, scope = frame.f_code, frame.f_globals
        is_own = event == "call" and not code.co_filename.startswith(_LIBRARIES)
        if is_own and "range" in code.co_names and "range" not in scope:
            scope["range"] = counted_range
            scopes.append(scope)
        count(event == "line")
        return trace

    try:
        with contextlib.suppress(_TooLong):
            _traced(call, trace)
    finally:
        for scope in scopes:
            del scope["range"]
    return lines


def bytes_held(call: Callable[[], object]) -> int:
    """Return the most memory that a call holds at one time."""
    with contextlib.ExitStack() as stack:
        if not tracemalloc.is_tracing():
            tracemalloc.start()
            stack.callback(tracemalloc.stop)
        tracemalloc.reset_peak()
        before = tracemalloc.get_traced_memory()[0]
        call()
        return tracemalloc.get_traced_memory()[1] - before


def with_size(call: Callable[[], T], n: int = 1) -> tuple[T, int]:
    """Return the result of a call on n draws, and the size for each draw of its largest array."""
    largest = n

    def trace(frame: FrameType, event: str, returned: object) -> Any:
        nonlocal largest
        frame.f_trace_lines = False
        for value in (returned, *frame.f_locals.values()):
            if isinstance(value, np.ndarray) and n in (1, *value.shape):
                largest = max(largest, value.size)
        return trace

    return _traced(call, trace), largest // n


def _traced(call: Callable[[], T], trace: Any) -> T:
    debugger = sys.gettrace()
    try:
        sys.settrace(trace)
        return call()
    finally:
        sys.settrace(debugger)
