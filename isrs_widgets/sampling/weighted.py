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
from ..inputs.arrays import draws_and_weights
from ..inputs.functions import vectorise
from ..inputs.integrand import Integrand
from .batching.running_sums import RunningSums
from .checks import ancestors, diagnostics
from .checks.chains import undeclared_dependence
from .checks.origin import Origin, by_hand, defensive_bound
from .checks.streams import unrelated
from .checks.support import false_constant, is_never_zero
from .checks.unreached import Survey, probes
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
    chains : int, optional
        If the draws are not independent: the number of Markov chains that lie end to end in x.
        Errors and `ess` then allow for the dependence, and for copies made by resampling.

    Examples
    --------
    >>> sample = isrs.WeightedSample([1.0, 2.0, 4.0], np.log([2, 1, 1]) - 1500)
    >>> sample.weights
    array([0.5 , 0.25, 0.25])
    >>> round(sample.ess, 3), round(sample.estimate(lambda x: x).value, 3)
    (2.667, 2.0)
    """

    def __init__(
        self,
        x: ArrayLike,
        log_weights: ArrayLike,
        *,
        normalized: bool = False,
        chains: int | None = None,
    ) -> None:
        draws, logs = draws_and_weights(x, log_weights, "log_weights", -math.inf)
        origin = by_hand(draws, chains, diagnostics.not_logarithms(logs))
        self._fill(draws, logs, bool(normalized), origin)

    @classmethod
    def from_weights(
        cls,
        x: ArrayLike,
        weights: ArrayLike,
        *,
        normalized: bool = False,
        chains: int | None = None,
    ) -> "WeightedSample":
        """Return a sample from the weights themselves, and not their logs."""
        draws, given = draws_and_weights(x, weights, "weights", 0)
        if (negative := given < 0).any():
            raise SamplingError(
                f"A weight cannot be negative, but {negative.sum():,} are, the first at x = "
                f"{show_point(draws[negative.argmax()])}. For logs, use WeightedSample(x, logs)."
            )
        with np.errstate(divide="ignore"):
            return from_origin(draws, np.log(given), bool(normalized), by_hand(draws, chains))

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
        """The effective sample size (Σw)²/Σw², between 1 and n.

        For chains, that is divided by the longest autocorrelation time of any coordinate.
        """
        if self._origin.chains is None:
            return self._ess_of_weights
        x, weights = self._counted()
        columns = x.reshape(len(x), -1).T
        tau = max(self._dependence(weights * (c - weights @ c))[0] for c in columns) ** 2
        return float(np.clip(self._ess_of_weights / tau, 1, len(self)))

    @property
    def cv2(self) -> float:
        """The weights' variance over their squared mean, so that (Σw)²/Σw² = n/(1 + cv2)."""
        return len(self) / self._ess_of_weights - 1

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
            self._warn_of_weights(len(self), ancestors.too_few_families(family, self.weights, n))
            return ancestors.log_normalizer_error(family, self.weights, n, *self._origin.merged)
        factor, problem = self._dependence(self._relative[self._alive])
        self._warn_of_weights(len(self), problem, last=self._doubt)
        cv2 = max(n / self._ess_of_weights - 1, 0)
        return factor * math.sqrt(cv2 / (n - 1)) if n > 1 else math.inf

    def estimate(self, f: FunctionLike, *, self_normalize: bool | None = None) -> Estimate:
        """Estimate E_p[f], evaluating f only where the weight is positive.

        By default this is (1/n) Σ w·f if the constants of both densities are known, and otherwise
        the self-normalized Σ w·f / Σ w. f may have several values at each draw. It warns of missed
        support, a heavy tail, too few draws that count, or mass that no draw reached.
        """
        if self_normalize is None:
            self_normalize = self._log_constant is None
        if not self_normalize and self._log_constant is None:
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
        and keep the draws in order, so that copies lie side by side. So a part of their result,
        such as the first 200, is not a sample from the target: shuffle it first.
        """
        if not isinstance(method, str) or method not in SCHEMES:
            raise SamplingError(f"method must be one of {', '.join(SCHEMES)}, not {method!r}.")
        n = as_count(n, stored_per_draw=self.x[0].size)
        rng = as_generator(rng)
        if method == "stratified":  # in which number i decides the fate of draw i
            rng = unrelated(rng, self._origin, self.x, self.log_weights)
        chosen = SCHEMES[method](self.weights, n, rng)
        self._warn_of_weights(n, last=self._missing_weight)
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
        raw = self._origin.unsmoothed
        origin = replace(
            self._origin.of(self._alive),
            dropped=self._origin.dropped + len(self) - len(x),
            unsmoothed=raw and raw.survivors(),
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

    @property
    def _ess_of_weights(self) -> float:
        return float(np.clip(self._relative.sum() ** 2 / np.sum(self._relative**2), 1, len(self)))

    @cached_property
    def _log_constant(self) -> float | None:
        """What must be added to the log weights to normalize them, if that is known."""
        return 0.0 if self.normalized else self._origin.log_constant()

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

    def _terms(self, values: Array, log_factor: float = 0) -> tuple[float, float, RunningSums]:
        """Average f·w over all the draws ever made: how many were dropped is random too."""
        n = len(self) + self._origin.dropped
        log_weights = self.log_weights[self._alive]
        restored = log_weights + math.log(n / len(self)) if self._origin.dropped else log_weights
        value, error, terms = ordinary(values, restored, n, self.x[self._alive], log_factor)
        return value, error, terms if self._raw is self else self._raw._terms(values)[2]

    def _ordinary(self, f: ArrayFunction, values: Array) -> Judged:
        value, error, terms = self._terms(values, self._log_constant or 0.0)
        factor, problem = self._dependence(values, self._relative)
        error, survey = factor * error, self._survey(terms, f)
        problem = (
            self._origin.missed(self.x, f, _noticeable(value, error))
            or self._false_constant()
            or problem
            or diagnostics.judge_terms(terms, survey, values if self._is_bounded else None)
            or survey.problem(diagnostics.WIDER)
            or self._doubt
            or self._no_variance(values)
            or (self._missing_weight if self._is_all_needed(f, values) else None)
        )
        return Estimate(value, error, len(self), terms.tail.k), problem

    def _ratio(self, f: ArrayFunction, values: Array) -> Judged:
        diagnostics.refuse_unusable(values, self.x[self._alive], "x", "It has no mean.", zero_is=0)
        value, error = self_normalized(values, self.weights[self._alive])
        terms = self._terms(values)[2]
        factor, problem = self._dependence(deviations := values - value, self._relative)
        error, survey = factor * error, self._survey(self._terms(deviations)[2], f, value)
        problem = (
            self._origin.missed(self.x, lambda x: f(x) - value, _noticeable(value, error))
            or problem
            or diagnostics.judge_weights(self._weights_survey, self._is_bounded)
            or diagnostics.judge_terms(terms, survey, values if self._is_bounded else None)
        )
        if problem is None and error == 0:
            problem = diagnostics.never_varied(f, value, len(self), self._origin.target)
        problem = (
            problem
            or survey.problem(diagnostics.WIDER)
            or self._doubt
            or self._missing_weight
            or self._no_variance(values)
        )
        if self._origin.families is not None:
            family, weights = self._origin.families[self._alive], self.weights[self._alive]
            error = ancestors.mean_error(family, weights, deviations)
            problem = ancestors.too_few_families(family, weights, len(self)) or problem
        return Estimate(value, error, len(self), max(terms.tail.k, self.pareto_k)), problem

    def _quantiles(self, f: ArrayFunction, levels: Array) -> Iterator[Judged]:
        family = self._origin.families
        is_unknown = family is not None and ancestors.is_one(family, self.weights)
        for estimate, problem in super()._quantiles(f, levels):
            yield replace(estimate, std_error=math.inf) if is_unknown else estimate, problem

    def _warn_of_weights(self, n: int, known: str | None = None, last: str | None = None) -> None:
        """Warn of what would spoil a use of the weights alone, to the precision of n draws."""
        survey = self._weights_survey
        if problem := (
            known
            or self._origin.missed(self.x, survey.f, 0.1 / math.sqrt(n))
            or diagnostics.judge_weights(survey, self._is_bounded)
            or survey.problem(diagnostics.WIDER)
            or last
            or self._no_variance(1.0)
        ):
            warn(problem)

    def _dependence(self, values: Array, weights: Array | None = None) -> tuple[float, str | None]:
        """Return the factor that chains put on the error of Σ w·values, and any doubt about it."""
        if (chains := self._origin.chains) is None:
            return 1.0, None
        tau = chains.of(self._alive).tau(
            values if weights is None else values * weights[self._alive]
        )
        return math.sqrt(tau), chains.too_short(tau)

    @cached_property
    def _doubt(self) -> str | None:
        """What seems wrong with taking draws that were given by hand to be independent."""
        if not self._origin.is_by_hand or self._origin.dropped:
            return None
        return undeclared_dependence(self.x, self._raw.log_weights, bool(self._origin.chains))

    @cached_property
    def _missing_weight(self) -> str | None:
        if self._log_constant is None or len(self) < 30:
            return None
        ones = np.ones(len(self.x[self._alive]))
        mean, error, _ = self._raw._terms(ones, self._log_constant)
        return diagnostics.mean_weight(mean, error * self._dependence(ones, self._relative)[0])

    def _no_variance(self, values: Array | float) -> str | None:
        """Judge the tail more strictly where no quadrature can tell what lies beyond the draws."""
        origin, raw = self._origin, self._raw
        is_surveyed = origin.target and not origin.target.is_costly and self.x.ndim == 1
        if is_surveyed or origin.families is not None or self._is_bounded:
            return None
        return diagnostics.no_variance(raw._sums, raw._relative[raw._alive], values)

    def _is_all_needed(self, f: ArrayFunction, values: Array) -> bool:
        """Whether an ordinary estimate needs all of the target, for all that can be told.

        That of a tail does not. Where the target can be looked at, other checks know better.
        """
        p = self._origin.target
        is_known = p and not p.is_costly and (self.x.ndim == 1 or self._probes)
        if is_known or not values.all() or self._missing_weight is None:
            return False
        return self._log_mean_weight > 0 or is_never_zero(f, self.x)

    def _survey(self, terms: RunningSums, f: ArrayFunction, centre: float = 0) -> Survey:
        p = None if self._origin.is_marginal else self._origin.target
        return Survey(terms, self.x, f, p, self._origin.proposal, centre, self._probes)

    @cached_property
    def _probes(self) -> tuple[Array, Array] | None:
        p, q = self._origin.target, self._origin.proposal
        return probes(p, q, len(self)) if p and q and self.x.ndim > 1 else None

    @cached_property
    def _weights_survey(self) -> Survey:
        raw = self._raw
        sums = raw._terms(np.ones(len(raw)))[2] if raw._origin.dropped else raw._sums
        return self._survey(sums, vectorise(1))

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


def weighted_sample(
    x: Array, log_w: Array, p: Distribution, q: Distribution, *streams: int
) -> WeightedSample:
    """Return draws from q, weighted towards p, as a sample that can check itself against both."""
    origin = Origin(p, q, log_bound=defensive_bound(p, q), streams=streams)
    return from_origin(x, log_w, p.normalized and q.normalized, origin)


def origin_of(sample: WeightedSample) -> Origin:
    """Return where a sample came from."""
    return sample._origin


def reweighted(sample: WeightedSample, log_weights: Array, stream: int) -> WeightedSample:
    """Return the same draws with other weights, which that stream of random numbers chose."""
    origin = replace(sample._origin, unsmoothed=None, streams=(*sample._origin.streams, stream))
    return from_origin(sample.x, log_weights, sample.normalized, origin)


def _noticeable(value: float, error: float) -> float:
    """Return the least bias worth a warning."""
    return max(0.2 * error, 1e-9 * abs(value)) if error < math.inf else 0.01 * abs(value)
