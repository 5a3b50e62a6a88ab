"""From text to a tree: find the label, split the rest into tokens, name them, and read them."""

import contextlib
import re
import unicodedata
from dataclasses import replace
from typing import NamedTuple

from ...errors import SamplingError
from .calls import Parser
from .labels import find_label
from .names import Variables, resolve
from .rewording import reworded, with_variances
from .tokens import tokenize, with_backslashes
from .tree import Node, walk

MOST_CHARACTERS = 500
_CELL = re.compile(r"\$?\b[A-Z]\$?[0-9]+\b")  # of a spreadsheet


class Parsed(NamedTuple):
    """A tree, its variables, and whether its label says that it is a logarithm."""

    tree: Node
    variables: Variables
    is_log: bool
    doubt: str = ""  # about the text as a whole


def parse(text: str, *, naming: bool = False) -> Parsed:
    """Read `text`, or raise a `SamplingError` that points at the mistake.

    With `naming`, a name that could be a function or a distribution is the distribution.
    """
    if len(text) > MOST_CHARACTERS:
        raise SamplingError(
            f"The formula has {len(text):,} characters, over the limit of {MOST_CHARACTERS}."
        )
    if not text.strip():
        raise SamplingError("The formula is empty. Type a function of x, such as exp(-x^2/2).")
    text = with_backslashes(text)
    text = "".join(unicodedata.normalize("NFKC", c) if "𝐴" <= c <= "𝑧" else c for c in text)
    try:
        return _parse(text, naming)
    except SamplingError:
        with contextlib.suppress(SamplingError):
            return _parse(reworded(text) or text, naming)
        with contextlib.suppress(SamplingError):
            if in_x := _in_x_alone(text):
                return in_x
        raise


def _in_x_alone(text: str) -> Parsed | None:
    """Read plain arithmetic as the first release did: θ is x, and gamma is always the function."""
    parsed = _parse(text.replace("θ", "x"), naming=False, only_x=True)
    is_plain = all(node.kind not in ("piecewise", "law") for node in walk(parsed.tree))
    if not is_plain or "\\" in text or len(find_label(text).arguments.strip()) > 1:
        return None
    name = "θ is taken for x" if "θ" in text else "gamma is taken for the function"
    return parsed._replace(doubt=f"{name}. If it is a constant, put a number in its place")


def _parse(text: str, naming: bool, only_x: bool = False) -> Parsed:
    label = find_label(text)
    spelled = text
    if text.lstrip()[:1] == "=" and len(set(_CELL.findall(text))) == 1:
        spelled = _CELL.sub(lambda cell: "x".ljust(len(cell[0])), text)
    tokens, variables = resolve(
        text, *with_variances(tokenize(spelled, label.end), label.arguments), only_x
    )
    parser = Parser(text, tokens, variables, naming)
    tree = parser.statement()
    if parser.next.text:
        raise parser.unexpected()
    if tree.fixed and len(label.name) == 1 and not label.arguments and label.name in "kntzKNTZ":
        variables = Variables((label.name.lower(),), (None,))  # k = 3: a label, or an event?
        x = Node("x", name=variables.names[0])
        tree = replace(tree, other=Node("compare", (x, tree), ("==",)))
    return Parsed(tree, variables, label.is_log)
