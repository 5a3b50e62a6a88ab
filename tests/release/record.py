"""Record what a release offers and what it stores, for the tests to hold every later one to.

Run it from `tests`, with the release's checkout first on the path:

    PYTHONPATH=CHECKOUT python -m release.record [PART ...]

It writes a folder beside itself, named for that version. A part that is there is never made again.
"""

import contextlib
import inspect
import io
import json
import math
import pickle
import re
import sys
import warnings
from pathlib import Path

import numpy as np
from scipy import stats

import isrs_widgets as isrs
from isrs_widgets.cli import main

from . import grammar

Z = stats.norm()
N = 40_000  # more than one batch
LINKAGE = "(2 + x)^125 (1 - x)^38 x^34"
POINTS = [-1.7, 0.3, 0.8, 2.0, 3.4]
SCHEMES = ("multinomial", "systematic", "stratified", "residual")
DISTRIBUTION = "pdf logpdf rvs"
ON_A_LINE = f"{DISTRIBUTION} pmf logpmf cdf sf ppf isf mean median var std support"
MEMBERS = {
    "Estimate": "value std_error n pareto_k interval __float__ __round__ __getitem__",
    "WeightedSample": "x log_weights weights normalized ess cv2 pareto_k log_normalizer estimate "
    "resample smoothed survivors __len__ log_normalizer_error mean cov quantile from_weights",
    "RejectionSample": "x n_proposed acceptance_rate M log_M estimate __len__ mean cov quantile",
    "RejectionTrials": "x u accepted acceptance_rate M log_M estimate weighted augmented __len__",
    "rare_event": "value std_error levels n_scored",
    "control_chi2": "acceptance all_draws survivors",
    "Density": DISTRIBUTION,
    "mixture": ON_A_LINE,
    "distribution": ON_A_LINE,
    "tilt": f"{ON_A_LINE} log_mgf",
    "sequential_sample": "sample log_normalizer log_normalizer_error means ess resampled",
    "independent": DISTRIBUTION,
    "truncate": f"{ON_A_LINE} mass log_mass",
    "optimal_proposal": ON_A_LINE,
    "fit_proposal": f"{DISTRIBUTION} centre scale scale_matrix df",
    "formula": "__call__",
    "exercise": "check hint solution",
    "check": "passed message",
    "lab": "controls readings message set figure close proposal code save_html",
}


def walk(n=100, **settings):
    """Return a random walk that is weighted towards a rising line."""

    def step(t, x, rng):
        x = x + rng.normal(size=len(x))
        return x, -((x - t / 2) ** 2)

    return isrs.sequential_sample(lambda n, rng: rng.normal(size=n), step, 8, n, rng=1, **settings)


def signature(function):
    """Return each public parameter's name, kind and default."""
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
        if not p.name.startswith("_")
    ]


def interface():
    """Return the signature of every public name and method, and None for what has none."""
    instances = {
        "Estimate": isrs.Estimate(1.0, 0.1, 10),
        "WeightedSample": isrs.importance_sample(Z, Z, 100, rng=1),
        "RejectionSample": isrs.rejection_sample(Z, Z, 100, rng=1),
        "RejectionTrials": isrs.rejection_trials(Z, Z, 100, rng=1),
        "rare_event": isrs.rare_event("x", 3, Z, 1000, rng=1),
        "control_chi2": isrs.exact.control_chi2(Z, Z, 1),
        "Density": isrs.Density("exp(-x^2)"),
        "mixture": isrs.mixture([Z, Z]),
        "independent": isrs.independent([Z, Z]),
        "truncate": isrs.truncate(Z, 0),
        "optimal_proposal": isrs.exact.optimal_proposal("x", Z),
        "fit_proposal": isrs.fit_proposal(Z, 1),
        "distribution": isrs.distribution("Beta(2, 5)"),
        "tilt": isrs.tilt(Z, 1),
        "sequential_sample": walk(),
        "formula": isrs.formula("x"),
        "exercise": isrs.exercise("2.1"),
        "check": isrs.exercise("2.1").check(...),
        "lab": isrs.MonteCarloLab(),
    }
    found = {name: getattr(isrs, name) for name in isrs.__all__}
    found |= {f"exact.{name}": getattr(isrs.exact, name) for name in isrs.exact.__all__}
    for kind, names in MEMBERS.items():
        found |= {f"{kind}().{name}": getattr(instances[kind], name) for name in names.split()}
    plain = (isrs.SamplingError, isrs.SamplingWarning)
    return {
        name: signature(value) if callable(value) and value not in plain else None
        for name, value in found.items()
    }


def labs():
    return [name for name in isrs.__all__ if name.endswith("Lab") or name == "Playground"]


def lab_example(name, example):
    """Return the values that the controls start at, the values that they take, and the readings."""
    lab = getattr(isrs, name)(example=example)
    values, ranges, options = {}, {}, {}
    for key, control in lab.controls.items():
        values[key] = control.value
        if hasattr(control, "options") and key != "example":
            options[key] = list(control.options)
        elif hasattr(control, "min"):
            ranges[key] = [control.min, control.max]
    return {"values": values, "ranges": ranges, "options": options, "readings": lab.readings}


def commands():
    """Return the flags and arguments in each command's usage line."""

    def usage(*words):
        with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.suppress(SystemExit):
            main([*words, "--help"])
        return out.getvalue().partition("\n\n")[0]

    names = re.search(r"\{(.*?)\}", usage())[1].split(",")
    lines = {"": re.sub(r"\{.*?\}", "", usage())} | {name: usage(name) for name in names}
    return {name: re.findall(r"\[[^\]]*\]|\b[A-Z]+\b", line) for name, line in lines.items()}


def digest(*arrays):
    """Return a few numbers that change if any value or its place does."""
    flat = [np.nan_to_num(np.ravel(a).astype(float), neginf=-1000) for a in arrays]
    return [v for a in flat for v in (a.size, a[0], a[-1], a @ np.linspace(1, 2, a.size))]


def problems():
    plane = stats.multivariate_normal([0, 0])
    return {
        "normal": (Z, stats.cauchy(), {}),
        "discrete": (stats.poisson(3), stats.geom(0.2, loc=-1), {}),
        "formula": (isrs.Density(LINKAGE, support=(0, 1)), stats.uniform(), {}),
        "truncated": (isrs.truncate(stats.beta(10, 10), 0.35, 0.6), stats.beta(10, 10), {}),
        "mixture": (Z, isrs.mixture([Z, stats.norm(1, 3)], [0.7, 0.3]), {"M": 2}),
        "tabulated": (stats.gamma(3), isrs.truncate("1/(1 + x^2)", 0), {}),
        "plane": (plane, isrs.independent([stats.laplace(), stats.t(3)]), {"M": 2}),
        "named": ("0.8 N(0, 1) + 0.2 Laplace(1, 1)", "t(3)", {}),
        "tilted": (stats.expon(), isrs.tilt(stats.expon(), 0.5), {}),
        "tilted and discrete": (stats.binom(20, 0.3), isrs.tilt(stats.binom(20, 0.3), 0.1), {}),
        "one draw at a time": (lambda x: math.exp(-(abs(x) ** 3)), stats.laplace(), {}),
    }


def draws(problem):
    """Return a digest of what each sampler makes of one seed."""
    p, q, bound = problems()[problem]
    plain = isrs.monte_carlo(lambda x: np.tanh(x if x.ndim == 1 else x[:, 1]), q, N, rng=1)
    weighted = isrs.importance_sample(p, q, N, rng=2)
    kept = isrs.rejection_sample(p, q, N, **bound, rng=3)
    trials = isrs.rejection_trials(p, q, N, **bound, rng=4)
    controlled = isrs.rejection_control(weighted, log_c=weighted.log_weights.max() - 1, rng=5)
    return {
        "monte_carlo": [plain.value, plain.std_error],
        "importance_sample": digest(weighted.x, weighted.log_weights),
        "rejection_sample": digest(kept.x, kept.n_proposed),
        "rejection_trials": digest(trials.x, trials.u, trials.accepted),
        "rejection_control": digest(controlled.log_weights),
        "resample": digest(weighted.resample(1000, rng=6)),
        **{method: digest(weighted.resample(1000, method=method, rng=6)) for method in SCHEMES[1:]},
    }


def sequences(method):
    """Return a digest of a sequential run under one resampling scheme."""
    run = walk(2000, method=method)
    return digest(run.sample.x, run.sample.log_weights, run.means, run.ess, run.resampled)


def as_target(text):
    """Return the log density that a text stands for. A product of one adds nothing to it."""
    product = isrs.independent([text])
    return lambda x: product.logpdf([x])


def reading(text):
    """Return a text's values as a function, and its log density as a target. None is a refusal."""

    def rounded(function, x):
        with contextlib.suppress(isrs.SamplingError):
            return float(f"{function(x):.10g}")

    def values(make):
        try:
            function = make()
        except isrs.SamplingError:
            return [None] * len(POINTS)
        return [rounded(function, x) for x in POINTS]

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", isrs.SamplingWarning)  # a reading that is warned of is kept
        return values(lambda: isrs.formula(text)) + values(lambda: as_target(text))


def formulas():
    """Return the finite values of each generated text that this release reads."""
    rules, count = (grammar.PLAIN, 4500) if isrs.__version__ == "0.1.0" else (grammar.RICH, 7000)
    found = {
        text: [v if v is not None and math.isfinite(v) else None for v in reading(text)]
        for text in grammar.texts(rules, count)
    }
    return {text: values for text, values in found.items() if any(values)}


def results():
    """Return a maker for each kind of object that can be pickled."""
    x = np.random.default_rng(7).normal(0, 2, 200)
    gamma, t, plane = stats.gamma(3), stats.t(4, 3, 2), stats.multivariate_normal([0, 0])
    simplex, sphere = stats.dirichlet([2, 3, 4]), stats.vonmises_fisher([0, 1], 2)
    knots = [(-2, 0.1), (0, 0.4), (3, 0.1)]

    def weighted(p=gamma, q=t):
        return isrs.importance_sample(p, q, 200, rng=1)

    def laplace(n, rng):
        return rng.laplace(size=n)

    def by_hand(k):
        return 3**k / math.factorial(k)

    return {
        "estimate": lambda: isrs.monte_carlo("x^2", Z, 1000, rng=1),
        "rare_event": lambda: isrs.rare_event("x", 4, Z, 1000, rng=1),
        "weighted_by_hand": lambda: isrs.WeightedSample(x, -0.375 * x**2),
        "smoothed": lambda: isrs.WeightedSample(x, 0.5 * x).smoothed(),
        "fitted": lambda: isrs.fit_proposal(isrs.Density(LINKAGE, support=(0, 1)), 0.5),
        "fitted_in_the_plane": lambda: isrs.fit_proposal(stats.multivariate_normal([1, 2]), [0, 0]),
        "weighted": weighted,
        "accepted": lambda: isrs.rejection_sample(isrs.truncate(gamma, 1, 5), t, 200, rng=1),
        "trials": lambda: isrs.rejection_trials(isrs.mixture([gamma, t]), t, 200, rng=1),
        "formula": lambda: isrs.formula("3x^2 (0 < x < 1) + max(x, 0)/2"),
        "formula_with_a_family": lambda: isrs.formula(r"\theta dnorm(\theta) for \theta > 0"),
        "components": lambda: weighted().quantile([0.25, 0.5]),
        "controlled": lambda: isrs.rejection_control(weighted(), 1, rng=2).survivors(),
        "control_chi2": lambda: isrs.exact.control_chi2(Z, stats.norm(1), 2),
        "adaptive": lambda: isrs.adaptive_rejection_sample("exp(-x^4)", 200, rng=1),
        "sequential": walk,
        "particles": lambda: walk(300).sample,
        "tilted": lambda: isrs.tilt(gamma, 0.5),
        "tilted_discrete": lambda: isrs.tilt(stats.poisson(3), 0.5),
        "named": lambda: isrs.distribution("0.8 N(0, 1) + 0.2 Exp(1)"),
        "typed": lambda: weighted("x^2 exp(-x), x > 0", "1/(1 + x)^3, x > 0"),
        "new_style": lambda: weighted(stats.Normal(mu=3), t),
        "kernel": lambda: weighted(stats.gaussian_kde(x), t),
        "product": lambda: weighted(plane, isrs.independent([stats.t(3), stats.laplace()])),
        "sphere": lambda: weighted(sphere, stats.vonmises_fisher([0, 1], 1)),
        "sketch": lambda: isrs.ImportanceLab(knots=knots).proposal,
        "moved": lambda: isrs.ImportanceLab(shift=2.5, scale=1.5).proposal,
        "ellipse": lambda: isrs.PlaneLab().proposal,
        "feedback": lambda: isrs.exercise("10.1").check(2**0.5),
        "page": lambda: isrs.exercise("10.1").solution(),
        # These hold Python code, which runs only under the version of Python that stored it.
        "code_density": lambda: isrs.Density(lambda x: math.exp(-abs(x)), sampler=laplace),
        "code_discrete": lambda: isrs.truncate(
            isrs.Density(by_hand, support=(0, np.inf), discrete=True)
        ),
        "code_simplex": lambda: weighted(simplex, stats.dirichlet([1, 1, 1])),
        "code_weighted": lambda: weighted(lambda x: np.exp(-((x - 3) ** 2)), t),
        "code_optimal": lambda: isrs.exact.optimal_proposal("x", gamma),
        "code_centred": lambda: isrs.exact.optimal_proposal(np.sin, gamma, self_normalize=True),
    }


def use(result):
    """Return all that a result has to say. Asking also fills its caches, which a pickle keeps."""
    said = {"repr": repr(result)}
    for name in " ".join(MEMBERS.values()).split():
        if name == "sample" and hasattr(result, "resampled"):
            said |= {f"sample.{key}": value for key, value in use(result.sample).items()}
        elif name != "message" and not callable(value := getattr(result, name, len)):
            said[name] = digest(value)
    if hasattr(result, "estimate"):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            estimate = result.estimate("tanh(x)" if result.x.ndim == 1 else "tanh(x[1])")
        said["estimate"] = [estimate.value, estimate.std_error, len(caught)]
    elif hasattr(result, "rvs"):
        x = result.rvs(5, random_state=1)
        said["rvs"] = digest(x, result.logpdf(x))
        if x.ndim == 1:
            said["mean"] = [isrs.exact.expectation("x", result)]
    elif callable(result):
        said["values"] = digest(result([-1, 0.5, 2]))
    return said


def stored(result):
    """Return a pickle. Code in it names its file, so the folder's name is blanked out."""
    data = pickle.dumps(result)
    for folder in map(bytes, (Path(isrs.__file__).parents[1], Path(__file__).parents[2])):
        data = data.replace(folder, b"." * len(folder))
    return data


def pickles(folder):
    """Store each kind of result, as it is made and once it has been used. Return what each says."""
    said = {}
    for name, make in results().items():
        result = make()
        fresh = stored(result)
        said[name] = use(result)
        (folder / f"{name}.pickle").write_bytes(fresh)
        if (used := stored(result)) != fresh:
            (folder / f"{name}.used.pickle").write_bytes(used)
    return said


def record(folder, wanted):
    folder.mkdir(exist_ok=True)
    parts = {
        "interface": interface,
        "commands": commands,
        "labs": lambda: {
            f"{name}: {example}": lab_example(name, example)
            for name in labs()
            for example in getattr(isrs, name)().controls["example"].options
        },
        "draws": lambda: {problem: draws(problem) for problem in problems()},
        "sequences": lambda: {method: sequences(method) for method in SCHEMES},
        "formulas": formulas,
        "pickles": lambda: pickles(folder),
    }
    for name in wanted or parts:
        if not (file := folder / f"{name}.json").exists():
            part = parts[name]()
            lines = (json.dumps({key: part[key]}, ensure_ascii=False)[1:-1] for key in part)
            file.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    record(Path(__file__).parent / isrs.__version__, sys.argv[1:])
