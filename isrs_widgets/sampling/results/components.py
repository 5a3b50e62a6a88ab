"""Joining the estimates of several components into one, with one warning."""

from collections.abc import Iterable
from typing import TypeAlias

import numpy as np

from ...errors import warn
from .estimate import Estimate

Judged: TypeAlias = tuple[Estimate, str | None]  # an estimate, and what is wrong with it


def joined(parts: Iterable[Judged], shape: tuple[int, ...]) -> Estimate:
    """Return the estimates as one of this shape, and warn of the first that is unsound."""
    estimates, problems = zip(*parts, strict=True)
    if unsound := [j for j, problem in enumerate(problems) if problem]:
        where = ", ".join(str([*map(int, np.unravel_index(j, shape))]) for j in unsound[:5])
        where += f" and {len(unsound) - 5} more" * (len(unsound) > 5)
        is_shared = len(set(problems)) == 1
        label = "" if is_shared else f"In component{'s' * (len(unsound) > 1)} {where}. "
        warn(label + problems[unsound[0]])
    if not shape:
        return estimates[0]
    columns = np.array([(e.value, e.std_error, e.pareto_k) for e in estimates]).T
    value, error, k = columns.reshape(3, *shape)
    return Estimate(value, error, estimates[0].n, k)
