"""A sample of weighted draws. Its two estimates are worked out in `estimators`."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from .._types import Array, ArrayFunction, FunctionLike, Seed
from ..advice import Remedy
from ..distributions import Distribution
from ..errors import MisuseError, SamplingError, warn
from ..inputs.arguments import as_count, as_generator, show_point, takes_rng
from ..inputs.functions import vectorise
from ..inputs.integrand import Integrand
from .batching.running_sums import RunningSums
from .checks import ancestors, diagnostics
from .checks.origin import Origin, defensive_bound
from .checks.support import false_constant
from .checks.unreached import Survey
from .estimators import ordinary, self_normalized
from .resampling import SCHEMES
from .results.components import Judged, joined
from .results.estimate import Estimate
from .results.summaries import Summaries


class WeightedSample(Summaries):
    """Draws from a proposal, with the log weights that make them stand for a target.

    Parameters
    ----------
    x : array of shape (n,) or (n, d)
    log_weights : array of shape (n,)
        A weight of zero is -inf. NaN and +inf are refused.
    normalized : bool
        Whether the weights are a ratio of normalized densities, and so average 1 in the long run.

    Examples
    --------
    >>> sample = isrs.WeightedSample([1.0, 2.0, 4.0], np.log([2, 1, 1]) - 1500)
    >>> sample.weights
    array([0.5 , 0.25, 0.25])
    >>> round(sample.ess, 3), round(sample.estimate(lambda x: x).value, 3)
    (2.667, 2.0)
    """

    def __init__(self, x: ArrayLike, log_weights: ArrayLike, *, normalized: bool = False) -> None:
        draws, logs = _as_arrays(x, log_weights, "log_weights")
        self._fill(draws, logs, bool(normalized), Origin(doubt=diagnostics.not_logarithms(logs)))

    @classmethod
    def from_weights(
        cls, x: ArrayLike, weights: ArrayLike, *, normalized: bool = False
    ) -> "WeightedSample":
        """Return a sample from the weights themselves, and not their logs."""
        draws, given = _as_arrays(x, weights, "weights")
        if (negative := given < 0).any():
            raise SamplingError(
                f"A weight cannot be negative, but {negative.sum():,} are, the first at x = "
                f"{show_point(draws[negative.argmax()])}. For logs, use WeightedSample(x, logs)."
            )
        with np.errstate(divide="ignore"):
            return from_origin(draws, np.log(given), bool(normalized), Origin())

    def _fill(self, x: Array, log_weights: Array, normalized: bool, origin: Origin) -> None:
        self._log_largest = float(log_weights.max())
        if not self._log_largest < math.inf:
            diagnostics.refuse_bad_weights(log_weights, x)
        if self._log_largest == -math.inf:
            raise SamplingError(
                f"No usable weight: it is zero at all {len(x):,} draws, the first at "
                f"x = {show_point(x[0])}. Move the proposal to where the target has mass, or, if "
                f"the target's density underflows, give it {Remedy.LOG}."
            )
        x.flags.writeable = log_weights.flags.writeable = False
        self.x, self.log_weights, self.normalized, self._origin = x, log_weights, normalized, origin

    @cached_property
    def weights(self) -> Array:
        """The weights, rescaled to sum to 1."""
        weights = self._relative / self._relative.sum()
        weights.flags.writeable = False
        return weights

    @property
    def ess(self) -> float:
        """The effective sample size (Σw)²/Σw², between 1 and n."""
        ess = self._relative.sum() ** 2 / np.sum(self._relative**2)
        return float(np.clip(ess, 1, len(self)))

    @property
    def cv2(self) -> float:
        """The weights' variance over their squared mean, so that ess = n/(1 + cv2)."""
        return len(self) / self.ess - 1

    @property
    def pareto_k(self) -> float:
        """The shape of the weights' tail. Their variance is finite for k < 1/2."""
        return self._raw._sums.tail.k

    @property
    def log_normalizer(self) -> float:
        """The log of the mean weight, which estimates log(Z_p/Z_q)."""
        self._warn_of_weights(len(self))
        return self._log_mean_weight

    @property
    def log_normalizer_error(self) -> float:
        """The standard error of `log_normalizer`: the mean weight's own, relative to it."""
        n = len(self) + self._origin.dropped
        if (family := self._origin.families) is not None:
            self._warn_of_weights(len(self), ancestors.too_few_families(family, self.weights))
            return ancestors.log_normalizer_error(family, self.weights, n)
        self._warn_of_weights(len(self))
        return math.sqrt(max(n / self.ess - 1, 0) / (n - 1)) if n > 1 else math.inf

    def estimate(self, f: FunctionLike, *, self_normalize: bool | None = None) -> Estimate:
        """Estimate E_p[f], evaluating f only where the weight is positive.

        By default this is (1/n) Σ w·f if both densities are normalized, and otherwise the
        self-normalized Σ w·f / Σ w. f may have several values at each draw. It warns of missed
        support, a heavy tail, too few draws that count, or mass that no draw reached.
        """
        if self_normalize is None:
            self_normalize = not self.normalized
        if not (self_normalize or self.normalized):
            raise SamplingError(
                "The ordinary estimator needs both densities normalized, and here a constant is "
                "unknown. Use self_normalize=True, or declare Density(..., normalized=True)."
            )
        x, log_weights = self.x[self._alive], self.log_weights[self._alive]
        integrand = Integrand(f, x)
        columns = diagnostics.checked_values(integrand, x, log_weights).T
        estimator = self._ratio if self_normalize else self._ordinary
        parts = (estimator(integrand[j], values) for j, values in enumerate(columns))
        return joined(parts, integrand.shape)

    @takes_rng
    def resample(self, n: int, *, method: str = "multinomial", rng: Seed = None) -> Array:
        """Return n draws picked with replacement, in proportion to their weights.

        They follow the target only approximately, and hold no more than `ess` draws' worth.
        The methods "systematic", "stratified" and "residual" add less noise than the default,
        and keep the draws in order, so that copies lie side by side.
        """
        if not isinstance(method, str) or method not in SCHEMES:
            raise SamplingError(f"method must be one of {', '.join(SCHEMES)}, not {method!r}.")
        n = as_count(n, stored_per_draw=self.x[0].size)
        chosen = SCHEMES[method](self.weights, n, as_generator(rng))
        self._warn_of_weights(n)
        return self.x.take(chosen, axis=0)

    def smoothed(self) -> "WeightedSample":
        """Return the sample with its largest weights replaced by their Pareto fit's quantiles.

        None ends above the largest raw weight. This trades a little bias for less variance.
        """
        fit = self._sums.tail
        if fit.size == 0 or self._origin.unsmoothed:
            return self
        tail = np.argpartition(self.log_weights, -fit.size)[-fit.size :]
        tail = tail[np.argsort(self.log_weights[tail], kind="stable")]
        log_weights = self.log_weights.copy()
        with np.errstate(over="ignore"):
            log_weights[tail] = np.log(np.minimum(fit.quantiles(), 1)) + self._log_largest
        origin = replace(self._origin, unsmoothed=self)
        return from_origin(self.x, log_weights, self.normalized, origin)

    def survivors(self) -> "WeightedSample":
        """Return the draws of positive weight, rescaled so that every estimate stays the same."""
        x, log_weights = self.x[self._alive], self.log_weights[self._alive]
        raw, family = self._origin.unsmoothed, self._origin.families
        origin = replace(
            self._origin,
            dropped=self._origin.dropped + len(self) - len(x),
            unsmoothed=raw and raw.survivors(),
            families=None if family is None else family[self._alive],
        )
        return from_origin(x, log_weights + math.log(len(x) / len(self)), self.normalized, origin)

    def __len__(self) -> int:
        return len(self.x)

    def __array__(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise MisuseError(
            "A WeightedSample is not an array: its draws x follow the proposal, and without their "
            "weights say nothing of the target. Use its mean(), cov(), quantile(levels) or "
            "estimate(f), or isrs.plot(sample). For plain draws, use resample(n). Or pass on both "
            "sample.x and sample.weights."
        )

    __iter__ = __getitem__ = __array_function__ = __array__

    def __getstate__(self) -> dict[str, Any]:
        kept = ("x", "log_weights", "normalized", "_origin")
        return {name: vars(self)[name] for name in kept}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._fill(state["x"], state["log_weights"], state["normalized"], state["_origin"])

    def __repr__(self) -> str:
        return f"WeightedSample(n={len(self):,}, ess={self.ess:,.1f}, pareto_k={self.pareto_k:.2f})"

    @cached_property
    def _relative(self) -> Array:
        """The weights over the largest of them, which cannot overflow."""
        return np.exp(self.log_weights - self._log_largest)

    @cached_property
    def _alive(self) -> Array | slice:
        return slice(None) if self.log_weights.min() > -math.inf else self.log_weights > -math.inf

    @cached_property
    def _sums(self) -> RunningSums:
        sums = RunningSums.of(self._relative, x=self.x)
        sums.log_unit = self._log_largest
        return sums

    @property
    def _raw(self) -> "WeightedSample":
        return self._origin.unsmoothed or self

    @property
    def _log_mean_weight(self) -> float:
        return self._log_largest + math.log(self._relative.mean())

    def _counted(self) -> tuple[Array, Array]:
        return self.x[self._alive], self.weights[self._alive]

    def _terms(self, values: Array) -> tuple[float, float, RunningSums]:
        """Average f·w over all the draws ever made: how many were dropped is random too."""
        n = len(self) + self._origin.dropped
        log_weights = self.log_weights[self._alive]
        restored = log_weights + math.log(n / len(self)) if self._origin.dropped else log_weights
        value, error, terms = ordinary(values, restored, n, self.x[self._alive])
        return value, error, terms if self._raw is self else self._raw._terms(values)[2]

    def _ordinary(self, f: ArrayFunction, values: Array) -> Judged:
        value, error, terms = self._terms(values)
        survey = self._origin.survey(terms, self.x, f)
        problem = (
            self._origin.missed(self.x, f, _noticeable(value, error))
            or self._false_constant()
            or diagnostics.judge_terms(terms, survey, values if self._is_bounded else None)
            or survey.problem(diagnostics.WIDER)
        )
        return Estimate(value, error, len(self), terms.tail.k), problem

    def _ratio(self, f: ArrayFunction, values: Array) -> Judged:
        value, error = self_normalized(values, self.weights[self._alive])
        terms = self._terms(values)[2]
        survey = self._origin.survey(self._terms(values - value)[2], self.x, f, value)
        problem = (
            self._origin.missed(self.x, lambda x: f(x) - value, _noticeable(value, error))
            or diagnostics.judge_weights(self._weights_survey, self._is_bounded)
            or diagnostics.judge_terms(terms, survey, values if self._is_bounded else None)
        )
        if problem is None and error == 0:
            problem = diagnostics.never_varied(f, value, len(self), self._origin.target)
        problem = problem or survey.problem(diagnostics.WIDER)
        if self._origin.families is not None:
            family, weights = self._origin.families[self._alive], self.weights[self._alive]
            error = ancestors.mean_error(family, weights, values - value)
            problem = ancestors.too_few_families(family, weights) or problem
        return Estimate(value, error, len(self), max(terms.tail.k, self.pareto_k)), problem

    def _quantiles(self, f: ArrayFunction, levels: Array) -> Iterator[Judged]:
        family = self._origin.families
        is_unknown = family is not None and ancestors.is_one(family, self.weights)
        for estimate, problem in super()._quantiles(f, levels):
            yield replace(estimate, std_error=math.inf) if is_unknown else estimate, problem

    def _warn_of_weights(self, n: int, known: str | None = None) -> None:
        """Warn of what would spoil a use of the weights alone, to the precision of n draws."""
        survey = self._weights_survey
        if problem := (
            known
            or self._origin.missed(self.x, survey.f, 0.1 / math.sqrt(n))
            or diagnostics.judge_weights(survey, self._is_bounded)
            or survey.problem(diagnostics.WIDER)
        ):
            warn(problem)

    @cached_property
    def _weights_survey(self) -> Survey:
        raw = self._raw
        sums = raw._terms(np.ones(len(raw)))[2] if raw._origin.dropped else raw._sums
        return self._origin.survey(sums, self.x, vectorise(1))

    @property
    def _is_bounded(self) -> bool:
        """Whether the weights have a known bound, so low that ten draws or more stand for it."""
        bound, n = self._origin.log_bound, len(self) + self._origin.dropped
        return bound < math.inf and bound < self._log_mean_weight + math.log(n / 10)

    def _false_constant(self) -> str | None:
        """Check the constants by quadrature, but only if the mean weight gives cause."""
        p, q = self._origin.target, self._origin.proposal
        if not (p and q) or (p.trusted and q.trusted):
            return None
        mean, error, _ = self._terms(np.ones(len(self.log_weights[self._alive])))
        return false_constant(p, q) if abs(mean - 1) > 3 * error + 1e-4 else None


def from_origin(x: Array, log_weights: Array, normalized: bool, origin: Origin) -> WeightedSample:
    """Build a sample around arrays that nobody else will change, without copying them."""
    sample = WeightedSample.__new__(WeightedSample)
    sample._fill(x, log_weights, normalized, origin)
    return sample


def weighted_sample(x: Array, log_w: Array, p: Distribution, q: Distribution) -> WeightedSample:
    """Return draws from q, weighted towards p, as a sample that can check itself against both."""
    origin = Origin(p, q, log_bound=defensive_bound(p, q))
    return from_origin(x, log_w, p.normalized and q.normalized, origin)


def origin_of(sample: WeightedSample) -> Origin:
    """Return where a sample came from."""
    return sample._origin


def reweighted(sample: WeightedSample, log_weights: Array) -> WeightedSample:
    """Return the same draws with other weights."""
    origin = replace(sample._origin, unsmoothed=None)
    return from_origin(sample.x, log_weights, sample.normalized, origin)


def _as_arrays(x: ArrayLike, weights: ArrayLike, name: str) -> tuple[Array, Array]:
    """Return copies of the draws and of a number for each."""
    try:
        draws, numbers = np.array(x), np.array(weights, dtype=float)
        draws = draws if draws.dtype.kind in "iu" else draws.astype(float)
    except (TypeError, ValueError) as error:
        raise SamplingError(f"x and {name} must be arrays of numbers: {error}") from None
    if draws.ndim not in (1, 2) or numbers.shape != draws.shape[:1] or numbers.size == 0:
        raise SamplingError(
            f"x must have shape (n,) or (n, d) and {name} shape (n,), with n at least 1, "
            f"but they have shapes {draws.shape} and {numbers.shape}."
        )
    return draws, numbers


def _noticeable(value: float, error: float) -> float:
    """Return the least bias worth a warning."""
    return max(0.2 * error, 1e-9 * abs(value)) if error < math.inf else 0.01 * abs(value)
