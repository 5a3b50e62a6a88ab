"""The exact values that go with one proposal in the plane, each found when it is asked for."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._types import Array, ArrayFunction
from ...distributions import Distribution
from ...numerics.cubature import Rule
from ...sampling.checks.envelope import exp_or_inf
from .problem import PlaneProblem

_STENCIL = np.stack(np.meshgrid(*[np.linspace(-1, 1, 7)] * 2), axis=-1).reshape(-1, 2)
_RING = np.array([[np.cos(angle), np.sin(angle)] for angle in np.arange(0.26, 6.3, np.pi / 6)])


@dataclass(frozen=True, eq=False)
class PlaneValues:
    """Each is None if it is not known to four digits. Variances are per draw."""

    problem: PlaneProblem
    q: Distribution

    @cached_property
    def variance(self) -> float | None:
        """That of the ordinary estimator, ∫ f²p²/q − μ²."""
        problem = self.problem
        if (mean := problem.mean) is None or math.isinf(mean):
            return mean
        return _less(self._square_over_q(problem.log_f_p, problem.f_rule), mean * mean)

    @cached_property
    def chi2(self) -> float | None:
        """∫ p²/q − 1."""
        return _less(self._square_over_q(self.problem.p.log_density, self.problem.rule), 1)

    @cached_property
    def log_largest_term(self) -> float:
        """The log of the most that |f|·p/q reaches on the points of its rule."""
        if (rule := self.problem.f_rule) is None or len(rule.x) == 0:
            return math.inf
        return float(np.max(rule.log_g - self.q.log_density(rule.x)))

    @cached_property
    def log_M(self) -> float | None:
        """The log of sup p/q, by a search from the best points of the target's rule."""
        if (rule := self.problem.rule) is None:
            return None
        logs = rule.log_g - self.q.log_density(rule.x)
        inner = np.where(rule.is_far, -np.inf, logs)
        if logs.max() > inner.max() + 0.01:
            return math.inf
        sizes = np.array([axis.upper - axis.lower for axis in self.problem.axes])
        rivals = np.flatnonzero(inner > inner.max() - 0.05)
        starts: list[Array] = []
        while rivals.size and len(starts) < 4:  # peaks that nearly tie are all climbed
            starts.append(rule.x[rivals[inner[rivals].argmax()]])
            rivals = rivals[(np.abs(rule.x[rivals] - starts[-1]) > sizes / 10).any(axis=1)]
        beside = self._log_weights(starts[0] + 1e-5 * sizes * _RING).max()
        if -np.inf < beside < inner.max() - 0.5:  # a pole
            return math.inf
        top = self._climb(np.array(starts), sizes / 40)
        return math.inf if top > logs.max() + 1 else max(top, float(logs.max()))

    def _log_weights(self, x: Array) -> Array:
        return self.problem.p.log_density(x) - self.q.log_density(x)

    def _climb(self, best: Array, reach: Array) -> float:
        for step in 0.4 ** np.arange(10):
            x = best[:, None] + step * reach * _STENCIL
            logs = self._log_weights(x.reshape(-1, 2)).reshape(len(x), -1)
            best = x[np.arange(len(x)), logs.argmax(axis=1)]
        return float(logs.max())

    def _square_over_q(self, log_g: ArrayFunction, rule: Rule | None) -> float | None:
        """Return ∫ g²/q on the points that suit g or, if they will not do, on points of its own."""
        if rule is None or self.problem.log_Z is None:
            return None
        found = rule.log_integral(rule.log_g - self.q.log_density(rule.x))
        if found is None:
            own = self.problem.rule_for(lambda x: 2 * log_g(x) - self.q.log_density(x))
            found = None if own is None else own.log_integral()
        return None if found is None else exp_or_inf(found)


def _less(square: float | None, mean_squared: float) -> float | None:
    """Return a variance. What is within the rule's own error of zero is zero."""
    if square is None:
        return None
    return square - mean_squared if square > (1 + 1e-6) * mean_squared else 0.0
