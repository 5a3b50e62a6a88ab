"""Resampling: from weighted draws to equally weighted ones (lecture 4).

Lay the weights end to end, from 0 to 1, and see in which of them each of n points falls. In every
scheme draw i is picked n·wᵢ times on average. They differ in how far the count strays from that.
Source: Douc, Cappé and Moulines (2005), who compare the four.
"""

import numpy as np
from numpy.random import Generator

from .._types import Array


def multinomial(weights: Array, n: int, rng: Generator) -> Array:
    """Return the indices picked by n independent uniform points."""
    ends, u = _ends(weights), rng.random(n)
    order = np.argsort(u)  # a search in order is several times quicker
    picked = np.empty(n, dtype=np.intp)
    picked[order] = np.searchsorted(ends, u[order], side="right")
    return picked


def stratified(weights: Array, n: int, rng: Generator) -> Array:
    """Return the indices picked by one uniform point in each of n equal stretches."""
    points = (np.arange(n) + rng.random(n)) / n
    return np.searchsorted(_ends(weights), points.clip(max=1 - 2**-53), side="right")


def systematic(weights: Array, n: int, rng: Generator) -> Array:
    """Return the indices picked by a comb of n evenly spaced points, (k + u)/n, with one u."""
    teeth_so_far = np.ceil(n * _ends(weights) - rng.random()).astype(np.intp)
    return _repeated(np.diff(teeth_so_far, prepend=0))


def residual(weights: Array, n: int, rng: Generator) -> Array:
    """Pick each index ⌊n·w⌋ times for sure, and the rest at random, by what is left of n·w."""
    counts = np.floor(n * weights * (1 + 1e-14)).astype(np.intp)  # so that 0.999… counts as 1
    if missing := n - int(counts.sum()):
        rest = multinomial(np.maximum(n * weights - counts, 0), missing, rng)
        counts += np.bincount(rest, minlength=len(weights))
    return _repeated(counts)


SCHEMES = {scheme.__name__: scheme for scheme in (multinomial, systematic, stratified, residual)}


def _ends(weights: Array) -> Array:
    ends = np.cumsum(weights)
    return np.divide(ends, ends[-1], out=ends)


def _repeated(counts: Array) -> Array:
    return np.repeat(np.arange(len(counts)), counts)
