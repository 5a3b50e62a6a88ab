"""A parsed formula, and what can be told from its shape."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
IMPLIED = ("", " ")  # the operator of a product with no sign: closed up, or with a space
MEAN, SET = "𝔼", "∈"  # it stood in 𝔼[…] or P(…); it is the indicator of a set


@dataclass(frozen=True, eq=False)
class Node:
    """An operation on `parts`. Chains such as a + b − c are one node, with their `operators`.

    The kind is "number", "x" (whose `value` is its place among the variables), "sum", "product",
    "negative", "power", "compare", "and", "or", "not", or a function's name. Two need more words:

    - "piecewise" has a value and its condition, any number of times, and perhaps a last value.
    - "law" is the method `name` of the SciPy family `family`. Its first part is the point, and
      `operators` names the other parts. With no `name` it is the distribution, or its density.
    """

    kind: str
    parts: tuple["Node", ...] = ()
    operators: tuple[str, ...] = ()
    value: float = 0.0
    name: str = ""
    family: str = ""
    fixed: bool = False  # it has no variable in it, and `value` is its value
    bracketed: bool = False
    other: "Node | None" = None  # what else the parser saw that the text could mean
    note: str = ""  # the name of a named constant, or MEAN or SET


def number(value: float, name: str = "") -> Node:
    """Return a constant, which is written as `name` if it has one."""
    return Node("number", value=float(value), name=name, fixed=True)


def product(parts: tuple[Node, ...], operators: tuple[str, ...]) -> Node:
    """Return some factors as one node. The first operator is ignored."""
    return Node("product", parts, ("*", *operators[1:])) if parts[1:] else parts[0]


def walk(node: Node) -> Iterator[Node]:
    """Yield the node and all that is in it."""
    yield node
    for part in node.parts:
        yield from walk(part)


def varies(node: Node) -> bool:
    """Tell whether there is a variable in the node."""
    return node.kind == "x" or (not node.fixed and any(map(varies, node.parts)))


def is_condition(node: Node) -> bool:
    """Tell whether the node is true or false."""
    return node.kind in ("compare", "and", "or", "not", "integer")


def is_law(node: Node) -> bool:
    """Tell whether the node names a distribution, with no point to evaluate it at."""
    return node.kind == "law" and not node.name


def only_names(node: Node) -> bool:
    """Tell whether the variable is nowhere but in conditions, and in distributions by name."""
    if is_law(node):
        return not any(map(varies, node.parts[1:]))
    return is_condition(node) or (node.kind != "x" and all(map(only_names, node.parts)))


def is_linear(node: Node, is_term: Callable[[Node], bool]) -> bool:
    """Tell whether the terms in a node are only added, and multiplied by what has none."""
    places = [i for i, part in enumerate(node.parts) if any(map(is_term, walk(part)))]
    if node.kind == "product":
        is_kept = len(places) == 1 and node.operators[places[0]] != "/"
    else:
        is_piece = node.kind == "piecewise" and not any(i % 2 for i in places)
        is_kept = is_piece or node.kind in ("sum", "negative")
    inner = all(is_linear(node.parts[i], is_term) for i in places)
    return not places or (is_kept and inner and not is_term(node))
