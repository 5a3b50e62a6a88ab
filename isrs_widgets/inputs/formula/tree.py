"""A parsed formula, and what can be told from its shape."""

from collections.abc import Iterator
from dataclasses import dataclass

COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
IMPLIED = ("", " ")  # the operator of a product with no sign: closed up, or with a space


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
