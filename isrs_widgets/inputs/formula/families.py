"""Families of distributions by name: in a textbook's notation, in R's and in SciPy's."""

from typing import Any

import numpy as np
from scipy import stats

# SciPy's name: the textbook's names, and its parameters in order. Those in brackets are optional.
_TEXTBOOK = {
    "norm": ("N Normal Gaussian", "mean var"),
    "uniform": ("U Unif Uniform", "min max"),
    "expon": ("Exp Expo Exponential", "rate"),
    "gamma": ("Gamma Ga Gam", "shape [rate]"),
    "beta": ("Beta Be", "a b"),
    "t": ("t Student StudentT StudentsT", "df [loc] [scale]"),
    "cauchy": ("Cauchy", "loc scale"),
    "laplace": ("Laplace", "loc scale"),
    "logistic": ("Logistic", "loc scale"),
    "gumbel_r": ("Gumbel", "loc scale"),
    "lognorm": ("LogNormal", "meanlog varlog"),
    "chi2": ("chi2 ChiSq", "df"),
    "f": ("F", "dfn dfd"),
    "weibull_min": ("Weibull", "shape [scale]"),
    "pareto": ("Pareto", "shape [scale]"),
    "invgamma": ("InvGamma InverseGamma", "shape scale"),
    "rayleigh": ("Rayleigh", "scale"),
    "halfnorm": ("HalfNormal", "scale"),
    "halfcauchy": ("HalfCauchy", "scale"),
    "poisson": ("Poisson Pois Poi", "mean"),
    "binom": ("Binomial Bin Binom", "n p"),
    "bernoulli": ("Bernoulli Bern Ber", "p"),
    "geom": ("Geometric Geom Geo", "p"),
    "nbinom": ("NegBin NegativeBinomial", "n p"),
}
TEXTBOOK = {
    name.lower(): (family, order)
    for family, (names, order) in _TEXTBOOK.items()
    for name in names.split()
}
_R = {
    "norm": "norm [mean] [sd]", "unif": "uniform [min] [max]", "exp": "expon [rate]",
    "gamma": "gamma shape [rate]", "beta": "beta a b", "t": "t df", "f": "f dfn dfd",
    "cauchy": "cauchy [loc] [scale]", "logis": "logistic [loc] [scale]", "chisq": "chi2 df",
    "lnorm": "lognorm [meanlog] [sdlog]", "weibull": "weibull_min shape [scale]",
    "pois": "poisson mean", "binom": "binom n p", "geom": "geom p", "nbinom": "nbinom n p",
}  # fmt: skip
# A function whose first argument is the point: its method, its family and its parameters.
AT_A_POINT = {
    f"{letter}{name}": (method, *spec.split(" ", 1))
    for letter, method in (("d", "pdf"), ("p", "cdf"))
    for name, spec in _R.items()
} | {
    name: (method, "norm", "[mean] [sd]")
    for name, method in (("normpdf", "pdf"), ("phi", "pdf"), ("normcdf", "cdf"), ("ndtr", "cdf"))
}
SPREADSHEET = {"norm.dist": "mean sd", "normdist": "mean sd", "norm.s.dist": ""}

# Words for a parameter, and what each means: one of SciPy's, or one that `for_scipy` converts.
_COUNTS = "size:n prob:p"
_MEANINGS = {
    "norm": "mean:loc mu:loc sd:scale std:scale sigma:scale var:var variance:var",
    "uniform": "min:loc low:loc a:loc max:max high:max b:max",
    "expon": "mean:scale rate:rate lambda:rate",
    "gamma": "shape:a alpha:a k:a rate:rate beta:rate theta:scale",
    "beta": "alpha:a beta:b shape1:a shape2:b",
    "t": "nu:df",
    "f": "df1:dfn df2:dfd",
    "lognorm": "meanlog:meanlog mu:meanlog sdlog:s sigma:s varlog:varlog",
    "weibull_min": "shape:c k:c lambda:scale",
    "pareto": "shape:b alpha:b",
    "invgamma": "shape:a alpha:a beta:scale",
    "rayleigh": "sigma:scale",
    "halfnorm": "sigma:scale",
    "poisson": "mean:mu rate:mu lambda:mu lam:mu",
    **dict.fromkeys(("binom", "bernoulli", "geom", "nbinom"), _COUNTS),
}
_CONVERTED = {"var": "scale", "rate": "scale", "max": "scale", "meanlog": "scale", "varlog": "s"}


def is_scipy(name: str) -> bool:
    """Tell whether SciPy has a one-dimensional family of this name."""
    return isinstance(vars(stats).get(name), stats.rv_continuous | stats.rv_discrete)


def is_discrete(family: str) -> bool:
    """Tell whether a family has a mass function."""
    return isinstance(getattr(stats, family), stats.rv_discrete)


def has_a_start(family: str) -> bool:
    """Tell whether a family is bounded below, so that books give it no location."""
    return bool(np.isfinite(getattr(stats, family).a))


def shapes(family: str) -> list[str]:
    """Return the parameters that SciPy has no default for."""
    return (getattr(stats, family).shapes or "").replace(",", " ").split()


def scipy_order(family: str) -> str:
    """Return SciPy's parameters in order."""
    return " ".join([*shapes(family), "[loc]", *([] if is_discrete(family) else ["[scale]"])])


def meanings(family: str) -> dict[str, str]:
    """Return the words that may name a parameter of a family, and what each means."""
    own = {name.strip("[]"): name.strip("[]") for name in scipy_order(family).split()}
    pairs = (pair.split(":") for pair in _MEANINGS.get(family, "").split())
    return {"location": "loc", **own, **dict(pairs)}


def sets(family: str, word: str) -> str:
    """Return the parameter of SciPy's that a word settles."""
    meaning = meanings(family)[word]
    return _CONVERTED.get(meaning, meaning)


def own_word(family: str, word: str, name: str) -> str:
    """Return `name` if it is a word for the same parameter, as λ is in Exp(λ), or else `word`."""
    return name if name in meanings(family) and sets(family, name) == sets(family, word) else word


def for_scipy(family: str, given: dict[str, Any]) -> dict[str, Any]:
    """Return parameters, named in any of those words, as SciPy takes them."""
    known = meanings(family)
    values = {known[word]: value for word, value in given.items()}
    for word, convert in (
        ("var", np.sqrt),
        ("varlog", np.sqrt),
        ("rate", lambda rate: np.divide(1, rate)),
        ("meanlog", np.exp),
        ("max", lambda upper: upper - values.get("loc", 0)),
    ):
        if word in values:
            values[_CONVERTED[word]] = convert(values.pop(word))
    return values


def display_name(family: str) -> str:
    """Return the name by which a family is written back."""
    return _TEXTBOOK[family][0].split()[0] if family in _TEXTBOOK else f"stats.{family}"
