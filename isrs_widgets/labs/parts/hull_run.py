"""A run of adaptive rejection sampling, made as far as it is looked at."""

from dataclasses import dataclass

import numpy as np

from ..._types import Array
from ...errors import SamplingError
from ...sampling.adaptive_rejection import propose
from ...sampling.checks.concavity import first_hull
from ...sampling.search.hull import Hull
from ..frame import Problem, State, cached
from ..frame.controls import MOST_DRAWS


@dataclass(frozen=True, eq=False)
class Run:
    """Proposals and their verdicts. Each dart's `heights` is u times the envelope that it met."""

    x: Array
    heights: Array
    accepted: Array
    expected_rate: float
    first: Hull
    last: Hull


class _Stream:
    """The proposals that the library would make with one seed, drawn as far as they are needed."""

    def __init__(self, problem: Problem, seed: int) -> None:
        self._source = propose(
            problem.p, first_hull(problem.p), MOST_DRAWS, np.random.default_rng(seed)
        )
        self._refusal: SamplingError | None = None
        self._hulls: list[Hull] = []
        self._rows = np.empty((0, 5))  # x, its dart's height, its verdict, its chance, its hull

    def first(self, n: int) -> Run:
        """Return the first n proposals."""
        while len(self._rows) < n:
            self._extend()
        x, heights, accepted, rates, hulls = self._rows[:n].T
        last = self._hulls[int(hulls[-1])]
        return Run(x, heights, accepted > 0, float(rates.mean()), self._hulls[0], last)

    def _extend(self) -> None:
        if self._refusal:
            raise SamplingError(str(self._refusal))
        try:
            batch = next(self._source)
        except SamplingError as error:
            self._refusal = error
            raise
        heights, rate = batch.u * np.exp(batch.hull.above(batch.x)), np.exp(-batch.hull.log_area)
        columns = np.broadcast_arrays(batch.x, heights, batch.accepted, rate, len(self._hulls))
        self._rows = np.concatenate([self._rows, np.transpose(columns)])
        self._hulls.append(batch.hull)


_stream = cached()(_Stream)


def run(state: State) -> Run:
    """Return the proposals that have arrived."""
    return _stream(state.problem, state.seed).first(state.arrived)
