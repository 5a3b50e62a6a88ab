"""Why a function is being called: at real draws, or for a search.

Real draws are always evaluated. A search is whatever else the library does with a function:
finding its modes or its bound, quadrature, and the checks that look beyond the draws. Some
functions cannot be searched, and others only so far out.
"""

import contextlib
from collections.abc import Iterator
from contextvars import ContextVar
from typing import Literal, TypeAlias

Purpose: TypeAlias = Literal["draws", "search"]

purpose: ContextVar[Purpose | None] = ContextVar("purpose", default=None)


@contextlib.contextmanager
def called_for(reason: Purpose | None) -> Iterator[None]:
    """Give the purpose of the calls in a block. The library's calls with none are searches."""
    token = purpose.set(reason)
    try:
        yield
    finally:
        purpose.reset(token)
