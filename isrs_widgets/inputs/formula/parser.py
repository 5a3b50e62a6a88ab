"""From text to a tree: find the label, split the rest into tokens, name them, and read them."""

import contextlib
import functools
import itertools
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple, TypeVar

from ...errors import SamplingError
from .calls import Parser
from .constants import take_definitions, with_constants
from .families import is_discrete
from .labels import find_label
from .names import Variables, resolve, with_keywords, without_tildes
from .printing import show
from .rewording import reworded, with_variances
from .spellings import FRACTIONS
from .tokens import Token, cleaned, error_at, tokenize
from .tree import MEAN, Node, is_law, is_linear, walk

MOST_CHARACTERS = 500
_CELL = re.compile(r"\$?\b[A-Z]\$?[0-9]+\b")  # of a spreadsheet
_FRACTION = rf"[{FRACTIONS}]|\\[dt]?frac\s*(?:\d\d|\{{\d+\}}\s*\{{\d+\}})"
# Text that may be meant in another way, and how to write it in that way.
_OTHER_WORDINGS = {
    rf"(?<![\w.^])(\d+)\s*({_FRACTION})": r"(\1 + \2)",  # 1½
    r"\s+~": "~",  # x ~ e^{-x} has a label, or LaTeX's space
    r"(?<=[,;}\w])~(?=\()|(?<=\()~(?!\s*\()": " ",  # NumPy's "not", or that space
    r"\|([^|]*)\|([^|]+)\|(\s*[-+−][^|]*)\|": r"abs(\1 abs(\2)\3)",  # bars within bars
}
# "k = 3" and "floor(x) = 3": a label, or an event?
_EQUATION = re.compile(r"^(\s*(?:[kntzKNTZ]|(?!\\?pi|[πy])[^\s=][^=]*[)}])\s*)=")


class Parsed(NamedTuple):
    """A tree, its variables, and whether its label says that it is a logarithm."""

    tree: Node
    variables: Variables
    is_log: bool
    doubt: str = ""  # about the text as a whole


Edit = tuple[int, str, str]
Reading = tuple[Parsed, list[Edit]]
Source = TypeVar("Source")


def parse(text: str, *, naming: bool = False, unknown: str = "") -> Parsed:
    """Read `text`, or raise a `SamplingError` that points at the mistake.

    With `naming`, a name that could be a function or a distribution is the distribution.
    `unknown` defines one more constant, as in "c = 1".
    """
    if len(text) > MOST_CHARACTERS:
        raise SamplingError(
            f"The formula has {len(text):,} characters, over the limit of {MOST_CHARACTERS}."
        )
    text = cleaned(text)
    if not text.strip():
        raise SamplingError("The formula is empty. Type a function of x, such as exp(-x^2/2).")
    read = functools.partial(_parse, naming=naming, unknown=unknown)
    try:
        return _with_other_reading(text, read)
    except SamplingError:
        with contextlib.suppress(SamplingError):
            return _with_other_reading(reworded(text) or text, read)
        with contextlib.suppress(SamplingError):
            if not unknown and (in_x := _in_x_alone(text)):
                return in_x
        commas = [(match.start(), ",", ".") for match in re.finditer(r"(?<=\d),(?=\d)", text)]
        for place, edited in _edited(text, commas):
            if _attempt(read, edited):
                advice = "Write decimals with a point, as in 0.5, and thousands with no comma."
                raise error_at(text, place, "There is a decimal comma", advice) from None
        raise


def _attempt(read: Callable[[Source], Reading], source: Source) -> Reading | None:
    try:
        return read(source)
    except SamplingError:
        return None


def _edited(text: str, edits: list[Edit]) -> Iterator[tuple[int, str]]:
    """Yield the text with all the edits, then with all but one, then one: each with a place."""
    edits = sorted({*edits}, reverse=True)[:12]
    for size in sorted({len(edits), len(edits) - 1, 1} - {0, -1}, reverse=True):
        for chosen in itertools.combinations(edits, size):
            edited = text
            for place, old, new in chosen:
                edited = edited[:place] + edited[place:].replace(old, new, 1)
            yield chosen[-1][0], edited


def _with_other_reading(text: str, read: Callable[[str], Reading]) -> Parsed:
    """Read the text, and attach what it says after a small change that its writer may mean."""
    parsed, edits = read(text)
    others = [edited for _, edited in _edited(text, edits)]
    others += [re.sub(pattern, words, text) for pattern, words in _OTHER_WORDINGS.items()]
    if parsed.tree.fixed:  # what was taken for a label may be a part of the formula
        others += [_EQUATION.sub(r"\1==", text), text.replace("~", " ")]
    for other in others:
        found = other != text and _attempt(read, other)
        if found and show(found[0].tree) != show(parsed.tree):
            return parsed._replace(tree=replace(parsed.tree, other=found[0].tree))
    return parsed


def _in_x_alone(text: str) -> Parsed | None:
    """Read plain arithmetic as the first release did: θ is x, and gamma is always the function."""
    parsed = _parse(
        re.sub("θ(?=[a-z]+[.])", "x ", text).replace("θ", "x"), naming=False, only_x=True
    )[0]
    is_plain = all(node.kind not in ("piecewise", "law") for node in walk(parsed.tree))
    if not is_plain or "\\" in text or len(find_label(text).arguments.strip()) > 1:
        return None
    name = "θ is taken for x" if "θ" in text else "gamma is taken for the function"
    return parsed._replace(doubt=f"{name}. If it is a constant, put a number in its place")


def _parse(text: str, naming: bool, unknown: str = "", only_x: bool = False) -> Reading:
    label, spelled = find_label(text), text
    if re.fullmatch(r"\s*=(?!.*\b[xX]\b).*", text, re.S) and len(set(_CELL.findall(text))) == 1:
        spelled = _CELL.sub(lambda cell: "x".ljust(len(cell[0])), text)

    def read(tokens: list[Token], naming: bool = naming) -> Reading:
        tokens, declared = with_variances(tokens, label.arguments)
        parser = Parser(text, *resolve(text, list(with_keywords(tokens)), declared, only_x), naming)
        tree = parser.statement()
        if parser.next.text:
            raise parser.unexpected()
        _check_means(text, tree)
        return Parsed(tree, parser.variables, label.is_log), parser.edits

    tokens = list(with_keywords(without_tildes(text, tokenize(spelled, label.end))))
    body, definitions = take_definitions(tokens)
    definitions += take_definitions(tokenize(f"x, {unknown}"))[1]
    if not definitions:
        return read(tokens)
    event = None if unknown else _attempt(read, tokens)  # "k^2 for k = 3" is 0 for any other k
    if event and any(is_law(n) and not is_discrete(n.family) for n in walk(event[0].tree)):
        event = None
    try:
        named = read(with_constants(text, body, definitions, lambda t: read(t, False)[0].tree))
    except SamplingError:
        if event is None:
            raise
        return event
    names = event[0].variables.names if event else ()
    if not event or any(map(is_law, walk(named[0].tree))) or (names[1:] and "x" not in names):
        return named
    return event[0]._replace(tree=replace(event[0].tree, other=named[0].tree)), []


def _check_means(text: str, tree: Node) -> None:
    """Refuse 𝔼[X]² and P(X > 2)/P(X > 1). Only a sum of means is the mean of what is in them."""

    def is_mean(node: Node) -> bool:
        return node.note == MEAN

    def is_bare(node: Node) -> bool:
        return not is_mean(node) and (node.kind == "x" or any(map(is_bare, node.parts)))

    if any(map(is_mean, walk(tree))) and (is_bare(tree) or not is_linear(tree, is_mean)):
        raise SamplingError(
            f'"{text.strip()}" is a function of means or probabilities, and not a function of x. '
            "Estimate each of them by itself, and combine the results."
        )
