"""Remedies that messages suggest. What is an argument in Python is a box or a slider in a lab."""

import contextlib
from collections.abc import Iterator
from contextvars import ContextVar
from enum import Enum

_in_a_lab = ContextVar("in_a_lab", default=False)


class Remedy(Enum):
    """Each is worded for Python and for a lab. In an f-string it gives the words that apply."""

    SUPPORT = "with Density(..., support=(a, b))", 'in the box "on", as in 0, 1'
    LOG = "as Density(logpdf=...)", 'as "log p = ..."'
    DISCRETE = "use Density(..., discrete=True)", 'end it with "for k = 0, 1, 2, ..."'
    TRUNCATE = "truncate the target", 'cut the target down in the box "on"'
    LARGER_M = "Pass a larger M, or leave M out to have it found", "Raise M"
    OWN_PROPOSAL = (
        "Use rejection_sample with a proposal of your own, or truncate(target).rvs",
        "Give it a proposal of your own, in RejectionLab",
    )

    def __str__(self) -> str:
        return worded(*self.value)


def worded(for_python: str, for_a_lab: str) -> str:
    """Return whichever of the two suits the place where the message will be shown."""
    return for_a_lab if _in_a_lab.get() else for_python


@contextlib.contextmanager
def in_lab_words() -> Iterator[None]:
    """Word the messages that are made in a block for a lab's page."""
    token = _in_a_lab.set(True)
    try:
        yield
    finally:
        _in_a_lab.reset(token)
