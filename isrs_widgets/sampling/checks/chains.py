"""Draws that are not independent: Markov chains, and samples that are full of copies.

The variance of an average of dependent terms is τ times that for independent ones. τ is estimated
as by Geyer (1992), from split chains as by Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021).
"""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import fft, stats

from ..._types import Array
from ...errors import SamplingError

FEWEST = 50  # independent draws' worth, below which τ itself is too uncertain
LOOKED_AT, LONGEST_LAG = 4000, 256


@dataclass(frozen=True, eq=False)
class Chains:
    """`count` chains of one `length`, end to end. The sample's draws are at these `places`."""

    count: int
    length: int
    places: Array
    copies: Array | None  # a label that equal draws share, if copies are common

    def of(self, kept: Array | slice) -> "Chains":
        """Return the chains with only some of their draws. The others count as zero."""
        copies = None if self.copies is None else self.copies[kept]
        return replace(self, places=self.places[kept], copies=copies)

    def tau(self, terms: Array) -> float:
        """Return by how much the dependence multiplies the variance of the sum of the terms."""
        series = np.zeros(self.count * self.length)
        series[self.places] = terms / (np.abs(terms).max() or 1)
        if (series == series[0]).all():
            return 1.0
        series -= series.mean()
        half, rows = self.length // 2, series.reshape(self.count, -1)
        tau = _autocorrelation_time(np.r_[rows[:, :half], rows[:, -half:]])
        if self.copies is not None:  # which may lie anywhere, as after resampling
            totals = np.bincount(self.copies, series[self.places])
            tau = max(tau, float(totals @ totals / (series @ series)))
        return tau

    def too_short(self, tau: float) -> str | None:
        """Report chains that are worth only a few independent draws."""
        if (worth := self.count * self.length / tau) >= FEWEST or tau < 2:
            return None
        return (
            f"The chains are too short, or they disagree: they are worth only {worth:.1f} "
            "independent draws, so the standard error is unreliable. Run them for longer, and "
            "drop the warm-up. Never sort or shuffle a chain."
        )


def as_chains(count: Any, x: Array) -> Chains:
    """Return the layout of `count` chains in the draws x."""
    if isinstance(count, bool) or not isinstance(count, int | np.integer) or count < 1:
        raise SamplingError(f"chains must be a whole number of at least 1, not {count!r:.40}.")
    if len(x) % count or len(x) < 4 * count:
        raise SamplingError(
            f"{len(x):,} draws cannot be {count:,} chains of equal length, each of 4 draws or "
            "more. Cut them to one length and put them end to end, or pass chains=1."
        )
    rows = x.reshape(len(x), -1)
    copies = np.unique(rows, axis=0, return_inverse=True)[1].ravel() if _has_copies(x) else None
    return Chains(int(count), len(x) // int(count), np.arange(len(x)), copies)


def undeclared_dependence(x: Array, log_weights: Array, has_chains: bool) -> str | None:
    """Report draws that are plainly not independent, or not in the way that was said."""
    effect = "The standard errors take them to be independent, and so are too small."
    lag = 0 if _is_sorted(log_weights[-LOOKED_AT:]) else _lag_of_dependence(x)
    if lag > 1:
        return (
            f"These draws look like {lag} Markov chains that take turns, row by row, so the "
            "standard errors are too small. Put the chains end to end, with order = np.argsort("
            f"np.arange(len(x)) % {lag}, kind='stable'), and pass x[order], the weights in that "
            f"order, and chains={lag}."
        )
    if has_chains:
        return None
    if _has_copies(x):
        return (
            "Many of these draws are copies of one another, as in a Markov chain or after "
            f"resampling. {effect} Pass chains=1, or chains=k for k chains end to end."
        )
    if lag:
        return (
            f"These draws look like a Markov chain: each is close to the one before. {effect} "
            "Pass chains=1, or chains=k for k chains end to end."
        )
    return None


def _autocorrelation_time(rows: Array) -> float:
    length, means = rows.shape[1], rows.mean(axis=1)
    covariances = _autocovariances(rows - means[:, None]).mean(axis=0)
    within, variance = covariances[0] * length / (length - 1), covariances[0] + means.var(ddof=1)
    if variance == 0:
        return 1.0
    correlations = np.r_[1, 1 - (within - covariances[1:]) / variance]
    # For a reversible chain, sums of two neighbours are positive and fall. The rest is noise.
    pairs = correlations[: length // 2 * 2].reshape(-1, 2).sum(axis=1)
    total = np.minimum.accumulate(pairs).clip(0).sum()
    return max(2 * float(total) - 1, 1 / math.log10(max(rows.size, 10)))


def _autocovariances(rows: Array) -> Array:
    length = rows.shape[1]
    size = fft.next_fast_len(2 * length, real=True)
    return fft.irfft(np.abs(fft.rfft(rows, size)) ** 2, size)[:, :length] / length


def _lag_of_dependence(x: Array) -> int:
    """Return the distance at which draws resemble each other as a chain's neighbours do, or 0.

    Draws that are sorted, or grouped by where they came from, resemble their neighbours too. But
    only in a chain does that fade within a few steps, in both directions.
    """
    columns = x.reshape(len(x), -1)[-LOOKED_AT:, :50].T
    n = columns.shape[1]
    if n < 50 or any(map(_is_sorted, columns)):
        return 0
    lags = np.arange(1, min(LONGEST_LAG, n // 16) + 1)
    for ranks in stats.rankdata(columns, axis=1) - (n + 1) / 2:
        squares = np.r_[0, np.cumsum(ranks**2)]
        if squares[-1] == 0 or abs(np.corrcoef(ranks, np.arange(n))[0, 1]) > 0.98:  # or stratified
            continue
        # The mean squared difference between draws that are so far apart, for each distance.
        sums = (
            squares[:0:-1] + squares[-1] - squares[:-1] - 2 * n * _autocovariances(ranks[None])[0]
        )
        gaps = np.maximum(sums / np.arange(n, 0, -1), 1e-6)
        noise = math.sqrt(np.mean(ranks**4) / np.mean(ranks**2) ** 2 / 1.8 / n)
        for lag in (1, int(lags[gaps[lags].argmin()])):
            likeness = 1 - gaps[lag] / gaps[lag * np.arange(4, 9)].mean()
            grows = lag == 1 or gaps[lag] < gaps[2 * lag] < gaps[4 * lag]
            least = 0.4 if gaps[lag] < 0.4 * squares[-1] / n else 0.1  # a slow chain shows more
            if likeness > max(least, (5 if lag == 1 else 7) * noise) and grows:
                return lag
    return 0


def _is_sorted(values: Array) -> bool:
    with np.errstate(invalid="ignore"):
        steps = np.sign(np.nan_to_num(np.diff(values.astype(float))))
    return bool(abs(steps.sum()) > 0.8 * np.abs(steps).sum() > 0)


def _has_copies(x: Array) -> bool:
    """Tell whether many draws are equal, though they lie on no grid, as whole numbers would."""
    for column in x.reshape(len(x), -1)[:200_000, :5].T:
        values, counts = np.unique(column[np.isfinite(column)], return_counts=True)
        gaps = np.diff(values).astype(float)
        if len(gaps) >= 20 and np.median(np.abs(np.diff(np.log(gaps)))) > 0.75:
            units = gaps[gaps < 1000 * gaps.min()] / gaps.min()
            if len(units) < len(gaps) / 2 or np.abs(units - np.rint(units)).max() > 0.01:
                return bool(np.mean(counts > 1) > 0.1)
    return False
