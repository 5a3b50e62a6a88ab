"""The levels by which the cross-entropy method climbs to its threshold, and when it cannot."""

import itertools

import numpy as np

from ..._types import Array, ArrayFunction
from ...errors import SamplingError
from ...inputs.arguments import show_point
from ...inputs.functions.purpose import called_for

ELITE = 0.1  # the share of a round's draws that the next proposal is fitted to
MOST_ROUNDS, PATIENCE, SMALLEST = 60, 4, 1e-290


@called_for("draws")
def checked_scores(score: ArrayFunction, x: Array) -> Array:
    """Return the scores. They may be infinite, but not NaN."""
    scores = score(x)
    if (bad := np.isnan(scores)).any():
        raise SamplingError(
            f"The score is NaN at {bad.sum():,} of {len(x):,} draws, the first at x = "
            f"{show_point(x[bad.argmax()])}. Define it wherever the target has mass."
        )
    return scores


def next_level(scores: Array, level: float, threshold: float) -> float:
    """Return the score that the best tenth beat, between the last level and the threshold."""
    higher = np.sort(scores[scores > level])
    if higher.size == 0:
        return level
    wanted = higher[-1 - min(int(ELITE * scores.size), higher.size // 2)]
    if wanted > threshold:
        return threshold
    # With ties at the top, step down to a score that some draw beats.
    beaten = higher[(higher <= wanted) & (higher < higher[-1])]
    return float(beaten[-1] if beaten.size else wanted if higher.size == scores.size else level)


def refuse_hopeless(
    levels: list[float], chance: float | None, threshold: float, *, arrived: bool
) -> None:
    """Raise if the search has run out of floats, progress or rounds. `chance` is P(> level)."""
    recent = levels[-PATIENCE - 1 :]
    rises = [b - a if b > a else 0 for a, b in itertools.pairwise(recent)]
    creeping = sum(rises) <= 1e-3 * (threshold - levels[-1]) and rises[-1:] <= rises[:1]
    if chance is not None and chance < SMALLEST:
        how = f", and that is already rarer than {SMALLEST:g}"
    elif len(rises) == PATIENCE and creeping and not arrived:
        how = " and stopped rising"
    elif len(levels) == MOST_ROUNDS and not arrived:
        how = f" in {MOST_ROUNDS} rounds"
    else:
        return
    raise SamplingError(
        f"The threshold {threshold:g} cannot be reached: the search got to a score of "
        f"{levels[-1]:.6g}{how}. The event may be impossible. If it is not, use a score that rises "
        "steadily towards it, or more draws a round."
    )


def lost_regions(hits: Array, log_weights: Array, n: int) -> str | None:
    """Report hits that lie far apart, if the search had too few draws to follow every region."""
    d = hits.shape[1]
    counted = hits[log_weights > np.median(log_weights) - 3]  # scouts lie far out, and weigh little
    if n > 200 * d or counted.var(axis=0).max() < 2:
        return None
    return (
        f"The event seems to have separate regions, and with only {n:,} draws a round the search "
        f"may have lost some, which would make the estimate too low. Use at least {1000 * d:,}."
    )
