"""Where a formula can be other than zero, as far as its conditions say."""

import math

import numpy as np
from scipy import stats

from . import families
from .tree import Node, varies, walk

Interval = tuple[float, float]
WHOLE, EMPTY = (-math.inf, math.inf), (math.inf, -math.inf)


def interval(node: Node, place: int = 0) -> Interval:
    """Return bounds on one variable, outside which the node is zero or false."""
    if node.fixed:
        return WHOLE if node.value or node.kind != "number" else EMPTY
    if node.kind == "compare":
        pairs = zip(node.parts, node.operators, node.parts[1:], strict=False)
        return overlap([_compared(*pair, place) for pair in pairs])
    if node.kind == "law" and node.name in ("", "pdf") and _is(node.parts[0], place):
        return _of_a_law(node)
    if node.kind not in ("and", "or", "sum", "product", "piecewise"):
        return WHOLE
    inner = [interval(part, place) for part in node.parts]
    if node.kind == "product":
        return overlap([i for i, sign in zip(inner, node.operators, strict=True) if sign != "/"])
    if node.kind == "piecewise":
        inner = [overlap(inner[i : i + 2]) for i in range(0, len(inner), 2)]
    return overlap(inner) if node.kind == "and" else hull(inner)


def is_interval(node: Node) -> bool:
    """Tell whether a condition says no more than its `interval`."""
    if node.kind != "compare":
        return node.kind == "integer" or (node.kind == "and" and all(map(is_interval, node.parts)))
    pairs = zip(node.parts, node.operators, node.parts[1:], strict=False)
    return all(
        _compared(*pair, 0) != WHOLE or math.inf in (abs(pair[0].value), abs(pair[2].value))
        for pair in pairs
    )


def overlap(intervals: list[Interval]) -> Interval:
    """Return what the intervals have in common."""
    lower, upper = max(i[0] for i in intervals), min(i[1] for i in intervals)
    return (lower, upper) if lower <= upper else EMPTY


def hull(intervals: list[Interval]) -> Interval:
    """Return the least interval that holds them all."""
    return min(i[0] for i in intervals), max(i[1] for i in intervals)


def counts(tree: Node) -> bool:
    """Tell whether the variable is used as a whole number: listed, counted, or under a "!"."""
    for node in walk(tree):
        is_mass = node.kind == "law" and node.name in ("", "pdf", "logpdf")
        if is_mass and families.is_discrete(node.family) and varies(node.parts[0]):
            return True
        if node.kind in ("integer", "factorial", "choose") and varies(node):
            return True
    return False


def _compared(left: Node, sign: str, right: Node, place: int) -> Interval:
    if left.fixed:
        left, right, sign = right, left, sign.translate(str.maketrans("<>", "><"))
    if not right.fixed or sign == "!=":
        return WHOLE
    if left.kind == "abs" and _is(left.parts[0], place) and sign[0] == "<":
        return -right.value, right.value
    if not _is(left, place):
        return WHOLE
    return -math.inf if sign[0] == "<" else right.value, math.inf if sign[0] == ">" else right.value


def _of_a_law(node: Node) -> Interval:
    if not all(part.fixed for part in node.parts[1:]):
        return WHOLE
    with np.errstate(all="ignore"):
        lower, upper = getattr(stats, node.family).support(**parameters(node))
    return (float(lower), float(upper)) if lower <= upper else WHOLE


def parameters(law: Node) -> dict[str, float]:
    """Return the fixed parameters of a named distribution, as SciPy takes them."""
    given = {word: part.value for word, part in zip(law.operators, law.parts[1:], strict=True)}
    with np.errstate(all="ignore"):
        values = families.for_scipy(law.family, given)
    whole = {word: int(v) for word, v in values.items() if abs(v) < 2**53 and v % 1 == 0}
    return {word: float(value) for word, value in values.items()} | whole


def _is(node: Node, place: int) -> bool:
    return node.kind == "x" and node.value == place
