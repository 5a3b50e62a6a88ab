"""What a call costs, counted in lines run and bytes held. Unlike seconds, these are the same on a
slow machine and a fast one."""

import contextlib
import sys
import tracemalloc
from collections.abc import Callable
from types import FrameType, FunctionType
from typing import Any, TypeVar

import numpy as np

Function = Callable[..., Any]
T = TypeVar("T")


class _TooLong(BaseException):
    """Ends a call. The function's own `except Exception` does not catch it."""


def lines_run(call: Callable[[Function], object], f: Function, most: float) -> int:
    """Return how many lines of Python `call(f)` runs, but end it if they pass `most`."""
    lines = 0

    def count(more: int) -> None:
        nonlocal lines
        lines += more
        if lines > most:
            raise _TooLong

    def trace(frame: FrameType, event: str, _: object) -> Any:
        count(event == "line")
        return trace

    def counted_range(*ends: int) -> range:  # since sum(range(k)) loops, but runs no lines
        count(len(range(*ends)))
        return range(*ends)

    counted = _with_global(f, "range", counted_range)
    with contextlib.suppress(_TooLong):
        _traced(lambda: call(counted), trace)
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


def with_size(call: Callable[[], T], n: int) -> tuple[T, int]:
    """Return the result of a call on n draws, and the size for each draw of its largest array."""
    largest = n

    def trace(frame: FrameType, event: str, returned: object) -> Any:
        nonlocal largest
        frame.f_trace_lines = False
        for value in (returned, *frame.f_locals.values()):
            if isinstance(value, np.ndarray) and n in value.shape:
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


def _with_global(f: Function, name: str, value: object) -> Function:
    """Return a copy of f that has one more global, as have the functions defined beside it."""
    if not isinstance(f, FunctionType) or name in f.__globals__:
        return f
    scope: dict[str, Any] = f.__globals__ | {name: value}

    def copy(g: FunctionType) -> FunctionType:
        new = FunctionType(g.__code__, scope, g.__name__, g.__defaults__, g.__closure__)
        new.__kwdefaults__ = g.__kwdefaults__
        return new

    own = [
        k for k, g in scope.items() if type(g) is FunctionType and g.__globals__ is f.__globals__
    ]
    scope.update({k: copy(scope[k]) for k in own})
    return copy(f)
