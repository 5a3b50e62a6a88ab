"""The door: whatever was passed as a target or proposal becomes a `Distribution` here."""

from collections.abc import Iterable

from scipy import stats

from .._types import DistributionLike
from ..advice import Remedy
from ..errors import SamplingError
from .base import Distribution
from .density import Density
from .foreign import Dirichlet, Foreign, KernelEstimate, OnSphere
from .from_text import from_text
from .mixture import Mixture
from .scipy_univariate import Frozen, NewStyle

_FAMILIES = (stats.rv_continuous, stats.rv_discrete)
_ON_SURFACES = {"dirichlet_frozen": Dirichlet, "vonmises_fisher_frozen": OnSphere}


def as_distribution(source: DistributionLike, role: str = "target") -> Distribution:
    """Adapt `source`, which messages will call by its `role`."""
    if isinstance(source, Distribution):
        return source
    if isinstance(getattr(source, "dist", None), _FAMILIES):
        return Frozen(source)
    kind = type(source).__name__
    from_scipy = type(source).__module__.startswith("scipy.")
    if isinstance(source, _FAMILIES):
        built_in = type(source) is type(getattr(stats, source.name, None))
        if not (built_in or source.shapes):  # such as rv_histogram(...), which has no parameters
            return Frozen(source())
        raise _not_frozen(role, f"stats.{source.name}", source.shapes or "")
    if from_scipy and kind.endswith("_gen"):
        raise _not_frozen(role, f"stats.{kind.removesuffix('_gen')}", "...")
    if isinstance(source, type):
        raise _not_frozen(role, source.__name__, "...")
    if from_scipy and kind == "Mixture":
        return Mixture(as_distributions(source.components, "component"), source.weights)
    if all(hasattr(source, name) for name in ("logpdf", "icdf", "sample", "support")):
        return NewStyle(source)
    if isinstance(source, stats.gaussian_kde):
        return KernelEstimate(source)
    if hasattr(source, "logpdf") or hasattr(source, "logpmf"):
        return _ON_SURFACES.get(kind, Foreign)(source)
    if isinstance(source, str):
        return from_text(source)[0]
    if callable(source):
        return Density(source)
    raise SamplingError(
        f"The {role} must be a SciPy distribution, an object with logpdf, a Density, a function "
        f"or a formula, not {source!r:.80}."
    )


def as_distributions(sources: Iterable[DistributionLike], role: str) -> list[Distribution]:
    """Adapt a list that must hold at least one distribution."""
    is_list = isinstance(sources, Iterable) and not isinstance(sources, str)
    adapted = [as_distribution(source, role) for source in sources] if is_list else []
    if not adapted:
        raise SamplingError(f"Give a list of one or more distributions, each a {role}.")
    return adapted


def as_pair(
    target: DistributionLike, proposal: DistributionLike
) -> tuple[Distribution, Distribution]:
    """Adapt a target and a proposal, and check that their ratio means something."""
    p = as_distribution(target, "target")
    q = p if proposal is target else as_distribution(proposal, "proposal")
    if p.shape is not None and q.shape is not None and p.shape != q.shape:
        raise SamplingError(
            f"The target has dimension {max(p.shape, default=1)} but the proposal has dimension "
            f"{max(q.shape, default=1)}. They must live on the same space."
        )
    if p.discrete != q.discrete:
        kinds = ("discrete", "continuous") if p.discrete else ("continuous", "discrete")
        raise SamplingError(
            f"The target is {kinds[0]} but the proposal is {kinds[1]}, and a mass cannot be "
            f"divided by a density. For a mass function of your own, {Remedy.DISCRETE}."
        )
    return p, q


def _not_frozen(role: str, name: str, parameters: str) -> SamplingError:
    return SamplingError(
        f"The {role} {name} is a family of distributions, not a frozen one. "
        f"Call it with its parameters: {name}({parameters})."
    )
