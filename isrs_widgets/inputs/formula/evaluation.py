"""The value of a parsed formula on arrays: directly, or in log space."""

import functools
import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy import special, stats

from ..._types import Array
from . import families
from .tree import COMPARISONS, Node, is_condition


def _factorial(x: Array) -> Array:
    """Return x!. It is infinite at negative whole numbers, so that dividing by it gives 0."""
    return np.where((x < 0) & (x % 1 == 0), np.inf, special.gamma(x + 1))


CONSTANTS = {"pi": math.pi, "e": math.e, "inf": math.inf}
FUNCTIONS: dict[str, Callable[..., Any]] = {
    "exp": np.exp, "expm1": np.expm1, "log": np.log, "log2": np.log2, "log10": np.log10,
    "log1p": np.log1p, "sqrt": np.sqrt, "cbrt": np.cbrt, "square": np.square, "abs": np.abs,
    "sign": np.sign, "floor": np.floor, "ceil": np.ceil, "round": np.round, "trunc": np.trunc,
    "sin": np.sin, "cos": np.cos, "tan": np.tan,
    "sec": lambda x: 1 / np.cos(x), "csc": lambda x: 1 / np.sin(x), "cot": lambda x: 1 / np.tan(x),
    "asin": np.arcsin, "acos": np.arccos, "atan": np.arctan,
    "sinh": np.sinh, "cosh": np.cosh, "tanh": np.tanh, "sech": lambda x: 1 / np.cosh(x),
    "erf": special.erf, "erfc": special.erfc, "sigmoid": special.expit, "logit": special.logit,
    "gamma": special.gamma, "lgamma": special.gammaln, "factorial": _factorial,
    "beta": special.beta, "lbeta": special.betaln, "choose": special.binom,
    "mod": np.mod, "clip": np.clip, "logaddexp": np.logaddexp,
    "integer": lambda x: (x % 1 == 0) * 1.0,
    "min": lambda *values: functools.reduce(np.minimum, values),
    "max": lambda *values: functools.reduce(np.maximum, values),
}  # fmt: skip
ARITIES = {"beta": 2, "lbeta": 2, "choose": 2, "mod": 2, "logaddexp": 2, "clip": 3}
_TESTS = np.less, np.less_equal, np.greater, np.greater_equal, np.equal, np.not_equal
_TEST_FOR = dict(zip(COMPARISONS, _TESTS, strict=True))
_OF_ALL: dict[str, Callable[..., Any]] = {
    **FUNCTIONS,
    "negative": np.negative,
    "and": lambda *values: functools.reduce(np.logical_and, values) * 1.0,
    "or": lambda *values: functools.reduce(np.logical_or, values) * 1.0,
    "not": lambda value: np.logical_not(value) * 1.0,
    "piecewise": lambda *values: _select(values[0::2], values[1::2], 0.0),
    # Each of the next two is what the first release made of a name.
    "ln": np.log,
    **{f"arc{name}": FUNCTIONS[f"a{name}"] for name in ("sin", "cos", "tan")},
}
# The log of the absolute value, for functions that soon leave the range of a float.
_LOGS: dict[str, Callable[..., Any]] = {
    "cosh": lambda x: np.logaddexp(x, -x) - math.log(2),
    "sech": lambda x: math.log(2) - np.logaddexp(x, -x),
    "sigmoid": special.log_expit,
    "gamma": special.gammaln,
    "factorial": lambda x: special.gammaln(x + 1),
    "beta": special.betaln,
    "choose": lambda n, k: -special.betaln(n - k + 1, k + 1) - np.log1p(n),
}


def evaluate(node: Node, x: Sequence[Array]) -> Any:
    """Return the node's value, given an array for each variable."""
    if node.kind == "x":
        return x[int(node.value)]
    if node.fixed or node.kind == "number":
        return np.float64(node.value)
    values = [evaluate(part, x) for part in node.parts]
    if node.kind == "sum":
        return sum(-v if op == "-" else v for op, v in zip(node.operators, values, strict=True))
    if node.kind == "product":
        result = np.float64(1)
        for operator, value in zip(node.operators, values, strict=True):
            result = result / value if operator == "/" else result * value
        return np.where(_switched_off(node, values, 0), 0.0, result)
    if node.kind == "power":
        is_e = node.parts[0].kind == "number" and node.parts[0].value == math.e
        return np.exp(values[1]) if is_e else np.power(*values)
    if node.kind == "compare":
        pairs = zip(node.operators, values, values[1:], strict=False)
        return _OF_ALL["and"](*(_TEST_FOR[op](a, b) for op, a, b in pairs))
    if node.kind == "law":
        return _law(node, node.name or "pdf", values)
    return _OF_ALL[node.kind](*values)


def evaluate_log(node: Node, x: Sequence[Array]) -> tuple[Any, Any]:
    """Return log|value| and the sign, so that exp(-x²/2) is still known at x = 100.

    The sign is 0 where rounding hides it, as near the double root of x² − 2x + 1.
    """
    if node.fixed and 0 < abs(node.value) < math.inf:
        return math.log(abs(node.value)), math.copysign(1, node.value)
    if node.kind == "exp":
        return evaluate(node.parts[0], x), 1.0
    if node.kind in ("negative", "abs"):
        log, sign = evaluate_log(node.parts[0], x)
        return log, -sign if node.kind == "negative" else np.abs(sign)
    if node.kind in ("power", "sqrt"):
        log, sign = evaluate_log(node.parts[0], x)
        power = evaluate(node.parts[1], x) if node.kind == "power" else 0.5
        sign = np.where((sign < 0) & (log > -np.inf), np.power(-1.0, power), 1.0)
        return np.where(power == 0, 0.0, power * log) + 0 * sign, sign
    if node.kind == "law" and not node.name.startswith("log"):
        return _law(node, f"log{node.name or 'pdf'}", [evaluate(p, x) for p in node.parts]), 1.0
    if node.kind == "piecewise":
        logs, signs = zip(*(evaluate_log(part, x) for part in node.parts[0::2]), strict=True)
        tests = [evaluate(part, x) for part in node.parts[1::2]]
        return _select(logs, tests, -np.inf), _select(signs, tests, 0.0)
    if node.kind in ("product", "sum"):
        return _combined(node, x)
    value = evaluate(node, x)
    log, sign = np.log(np.abs(value)), np.sign(value)
    if node.kind in _LOGS and not np.isfinite(log).all():
        better = _LOGS[node.kind](*(evaluate(part, x) for part in node.parts))
        lost = ~np.isfinite(log) & np.isfinite(better)
        return np.where(lost, better, log), np.where(lost, 1.0, sign)
    return log, sign


def _combined(node: Node, x: Sequence[Array]) -> tuple[Any, Any]:
    logs, signs = zip(*(evaluate_log(part, x) for part in node.parts), strict=True)
    terms = list(zip(node.operators, logs, signs, strict=True))
    if node.kind == "product":
        log = sum(-log if operator == "/" else log for operator, log, _ in terms)
        off = _switched_off(node, logs, -np.inf)
        return np.where(off, -np.inf, log), np.where(off, 0.0, functools.reduce(np.multiply, signs))
    top = np.clip(functools.reduce(np.maximum, logs), -1e308, 1e308)
    scaled = sum((-sign if op == "-" else sign) * np.exp(log - top) for op, log, sign in terms)
    # The direct sum is exact where the terms cancel, so it is kept unless it is out of range.
    value = evaluate(node, x)
    in_range = (np.abs(top) < 600) & np.isfinite(value)
    total = np.where(in_range, value, scaled)
    log = np.log(np.abs(total)) + np.where(in_range, 0.0, top)
    # A sum that is smaller than the rounding errors of its terms has no known sign.
    rounding = 4 * len(terms) * np.finfo(float).eps * np.where(in_range, 1.0, np.abs(top))
    error = sum(np.exp(size - top) * np.where(sign == 0, 2.0, rounding) for _, size, sign in terms)
    return log, np.where(np.exp(log - top) < error, 0.0, np.sign(total))


def _switched_off(product: Node, values: Sequence[Any], zero: float) -> Any:
    """Mark where a factor's own support ends: sqrt(x)·(x > 0) is 0 there, not NaN."""
    off = np.False_
    for operator, part, value in zip(product.operators, product.parts, values, strict=True):
        if operator != "/" and (is_condition(part) or part.kind in ("law", "piecewise")):
            off = off | (value == zero)
    return off


def _select(choices: Sequence[Any], tests: Sequence[Any], nothing: float) -> Any:
    """Return the first choice whose test holds, or else the choice that has no test."""
    result = choices[-1] if len(choices) > len(tests) else nothing
    for choice, test in reversed(list(zip(choices, tests, strict=False))):
        result = np.where(test != 0, choice, result)
    return result


def _law(node: Node, method: str, values: Sequence[Any]) -> Any:
    method = method.replace("pdf", "pmf") if families.is_discrete(node.family) else method
    parameters = families.for_scipy(node.family, dict(zip(node.operators, values[1:], strict=True)))
    return getattr(getattr(stats, node.family), method)(values[0], **parameters)
