"""Lecture 11's lab."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import stats

from .._types import Array
from ..distributions import mixture
from ..distributions.ratio import log_ratio
from ..errors import SamplingError, collecting_warnings
from ..exact.bound import highest_ratio
from ..plotting.axis import Axis, show_number
from ..plotting.scene import Line, Mark, Panel, Points, Tile
from ..sampling import Estimate
from ..sampling.envelope import no_envelope
from ..sampling.plain import average
from .examples import CAUCHY, INVESTMENT, LINKAGE, NORMAL, TWO_HUMPS
from .frame import Choice, Control, Design, Draft, Example, Lab, Problem, State, proposal_sliders
from .parts import densities, estimates, hulls, student_fit, tiles

EXAMPLES = [
    Example(
        "A smooth bump",
        "Type any target and integrand. Each method gets n evaluations of the target.",
        "exp(-x^4 + x)",
        "exp(-x^4 + x)",
        proposal=stats.norm(),
        integrand="x^2",
        window=(-3, 3),
    ),
    Example(
        "Normal tail",
        "P(Z > 3). Draws from p itself, however they are made, seldom get there.",
        **NORMAL,
        proposal=stats.norm(),
        integrand="x > 3",
        window=(-4, 8),
        settings={"shift": 3, "n": 10_000},
    ),
    Example(
        "Investment",
        "A small steady gain, and rare large losses. A fifth of the proposal sits on the losses.",
        **NORMAL,
        proposal=mixture([stats.norm(), stats.norm(-3.5)], [0.8, 0.2]),
        integrand=INVESTMENT,
        window=(-7, 5),
        settings={"n": 10_000},
    ),
    Example(
        "Linkage",
        "A narrow posterior under a flat proposal. Fitting the proposal pays.",
        **LINKAGE,
        proposal=stats.uniform(),
        settings={"method": "self-normalized"},
    ),
    Example(
        "Two humps",
        "A wide proposal covers both humps. The methods that expect one hump do badly, or refuse.",
        **TWO_HUMPS,
        proposal=stats.norm(),
        settings={"scale": 2.5},
    ),
    Example(
        "Heavy tails",
        "P(|X| > 3) for a Cauchy X. A normal proposal gives no envelope, and infinite variance.",
        **CAUCHY,
        proposal=stats.norm(),
        integrand="|x| > 3",
        window=(-8, 8),
        settings={"scale": 1.5, "method": "rejection"},
    ),
]

Outcome = tuple[Estimate, float | None]  # an estimate, and its exact variance per evaluation


def _plain(state: State) -> Outcome:
    x = state.draws_from(state.problem.p, "p draws")
    return _average(state, x, 1)


def _importance(state: State, self_normalize: bool = False) -> Outcome:
    problem = state.problem
    return (
        state.sample.estimate(problem.f, self_normalize=self_normalize),
        state.for_proposal(
            f"variance {self_normalize}",
            lambda: problem.variance(state.q, self_normalize=self_normalize),
        ),
    )


def _rejection(state: State) -> Outcome:
    highest = state.for_proposal("highest", lambda: highest_ratio(state.problem.p, state.q))
    if highest.log_value == math.inf:
        raise no_envelope(highest)
    accepted = np.log(state.uniforms()) < state.sample.log_weights - highest.log_value
    return _average(state, state.x[accepted], math.exp(-highest.log_value))


def _fitted(state: State) -> Outcome:
    problem = state.problem
    q, x = student_fit.gliding_draws(state, student_fit.fitted(problem), 4)
    sample = state.weighted(x, log_ratio(problem.p, q)(x), q)
    variance = problem.remember(
        "t variance", None, lambda: problem.variance(q, self_normalize=True)
    )
    return sample.estimate(problem.f, self_normalize=True), variance


def _adaptive(state: State) -> Outcome:
    run = hulls.run(state)
    return _average(state, run.x[run.accepted], run.expected_rate)


def _average(state: State, kept: Array, rate: float) -> Outcome:
    """Average f over exact draws from p, each of which cost 1/rate evaluations."""
    problem, variance = state.problem, state.problem.plain_variance
    if kept.size == 0:
        raise SamplingError(f"None of the {state.n:,} proposals was accepted.")
    return average(problem.f, [kept], kept.size, problem.p), variance and variance / rate


@dataclass(frozen=True)
class Method:
    """A way to estimate μ. `tick` is its name on an axis, and `key` names its readings."""

    name: str
    tick: str
    key: str
    run: Callable[[State], Outcome]
    uses_proposal: bool


METHODS = (
    Method("importance", "IS", "importance", _importance, True),
    Method("self-normalized", "ratio", "ratio", lambda state: _importance(state, True), True),
    Method("rejection", "reject", "rejection", _rejection, True),
    Method("plain", "plain", "plain", _plain, False),
    Method("fitted t", "t fit", "fitted", _fitted, False),
    Method("adaptive rejection", "ARS", "adaptive", _adaptive, False),
)
METHOD_AXIS = Axis("method", -0.5, len(METHODS) - 0.5, names=tuple(m.tick for m in METHODS))


@dataclass(frozen=True)
class Result:
    """What a method gave. With no estimate, `trouble` says why; with one, it is a warning."""

    estimate: Estimate | None
    exact_error: float | None
    trouble: str


def controls(problem: Problem) -> list[Control]:
    return [
        *proposal_sliders(problem),
        Choice("method", "read out", tuple(m.name for m in METHODS)),
    ]


def draw(state: State) -> Draft:
    problem, results = state.problem, [_result(state, method) for method in METHODS]
    index = [method.name for method in METHODS].index(state["method"])
    chosen = results[index]
    variance = chosen.exact_error and state.n * chosen.exact_error * chosen.exact_error
    worth = tiles.gain(problem.plain_variance, variance)
    gain = Tile("exact gain on plain", tiles.reading("gain", worth))
    errors = [
        tiles.compared(
            f"{method.tick}: standard error",
            f"{method.key}_error",
            result.estimate.std_error if result.estimate else None,
            result.exact_error,
        )
        for method, result in zip(METHODS, results, strict=True)
    ]
    return Draft(
        [_densities(state), _intervals(state, results, index), _errors(state, results)],
        [tiles.estimate_tile(chosen.estimate, problem.mean), gain, *errors],
        _verdict(results),
        chosen.trouble,
    )


def _result(state: State, method: Method) -> Result:
    def attempt() -> Result:
        with collecting_warnings() as warned:
            try:
                estimate, variance = method.run(state)
            except SamplingError as error:
                return Result(None, None, str(error))
        exact_error = None if variance is None else math.sqrt(max(variance, 0) / state.n)
        if variance == math.inf:  # which the draws may give no sign of
            warned.append("The exact variance is infinite, so the standard error means nothing.")
        return Result(estimate, exact_error, warned[0] if warned else "")

    moves = ("shift", "scale") if method.uses_proposal else ()
    return state.problem.remember(f"by {method.name}", state.key("n", "seed", *moves), attempt)


def _verdict(results: list[Result]) -> str:
    named = list(zip((method.name for method in METHODS), results, strict=True))
    errors = {name: r.exact_error for name, r in named if estimates.is_finite(r.exact_error)}
    lists = {
        "Least exact error": sorted(errors, key=lambda name: errors[name] or 0)[:1],
        "Warned": [name for name, r in named if r.estimate and r.trouble],
        "Cannot run": [name for name, r in named if not r.estimate],
    }
    return " ".join(f"{heading}: {', '.join(names)}." for heading, names in lists.items() if names)


def _densities(state: State) -> Panel:
    problem, y_axis = state.problem, densities.density_axis(state)
    marks = (
        *densities.target_marks(problem),
        densities.integrand_line(problem, y_axis.upper),
        *densities.proposal_marks(state),
    )
    words = f"The target, the integrand and the proposal. {densities.describe_proposal(state)}"
    return Panel("Your problem", problem.x_axis, y_axis, marks, words)


def _intervals(state: State, results: list[Result], chosen: int) -> Panel:
    problem = state.problem
    marks: list[Mark] = estimates.exact_rule(problem.mean)
    for role, label, warned in (("accepted", "95% interval", False), ("rejected", "warned", True)):
        group = [
            (at, r.estimate.value, *r.estimate.interval())
            for at, r in enumerate(results)
            if r.estimate and bool(r.trouble) == warned
        ]
        at, values, lower, upper = np.reshape(group, (-1, 4)).T
        ends = np.c_[lower, upper, at * np.nan].ravel()
        marks.append(Line(role, at.repeat(3), ends, rescaled=True))
        marks.append(Points(role, at.repeat(3), ends, radius=0))  # an arrow, if it is cut off
        marks.append(Points(role, at, values, label, 4))
    if picked := results[chosen].estimate:
        marks.append(Points("current", np.array([chosen]), np.array([picked.value]), radius=8))
    listed = (f"{m.name} {r.estimate or 'none'}" for m, r in zip(METHODS, results, strict=True))
    words = f"Each method's estimate: {'; '.join(listed)}."
    y_axis = estimates.estimate_axis(problem, 8 * _usual_error(state))
    return Panel("Six estimates at equal cost", METHOD_AXIS, y_axis, tuple(marks), words)


def _errors(state: State, results: list[Result]) -> Panel:
    usual, at = _usual_error(state), np.arange(len(results))
    y_axis = Axis("standard error", usual / 100, usual * 100, log=True)
    seen = np.array([r.estimate.std_error if r.estimate else np.nan for r in results])
    true = np.array([r.exact_error for r in results], dtype=float)
    seen, true = (errors.clip(1.15 * y_axis.lower, y_axis.upper / 1.15) for errors in (seen, true))
    across, bars = np.c_[at - 0.35, at + 0.35, at], np.c_[true, true, true * np.nan]
    marks = (
        Line("weight", across.ravel(), bars.ravel(), "exact (∞ at the top)", rescaled=True),
        Points("estimate", at, seen, "reported", 4),
    )
    words = (
        f"Each method's standard error, reported and exact, on a log axis about "
        f"{show_number(usual, 2)}. {_verdict(results)}"
    )
    return Panel("Their errors: lower is better", METHOD_AXIS, y_axis, marks, words)


def _usual_error(state: State) -> float:
    """Return the error of plain Monte Carlo, or failing that something of its size."""
    variance = state.problem.plain_variance
    spread = math.sqrt(variance) if variance and variance < math.inf else state.problem.typical_f[1]
    return spread / math.sqrt(state.n)


class Playground(Lab):
    """Any target and integrand, estimated by six methods with n evaluations of the target each.

    Set-up is not counted: the table behind plain draws, the search for M, the fit of the t.
    `method` chooses whose estimate and warning are read out.

    Examples
    --------
    >>> lab = isrs.Playground(target="exp(-|x|)", integrand="x^2", n=2000)
    >>> round(lab.readings["exact"], 6), round(lab.readings["exact_plain_error"], 6)
    (2.0, 0.1)
    """

    _design = Design(EXAMPLES, controls, draw)
