"""What may stand in front of a formula: "y =", "p(θ | y) ∝", "X ~", "lambda x:" and the like."""

import re
from typing import NamedTuple

_GROUP = r"\{(?:[^{}]|\{[^{}]*\})*\}"
_NAME = rf"(?:\\?[^\W\d_]\w*|{_GROUP}|\^\s*\*|[_^~'*\u0303]|\\[,;])"
_ARGUMENTS = r"(?:\\left)?[(\[](?P<arguments>[^()\[\]<>+*/]*)[)\]]"
_LABEL = re.compile(
    r"[\s$`]*(?:\\[(\[])?\s*(?:"
    r"lambda\s+(?P<lambda>\w+(?:\s*,\s*\w+)*)\s*:"
    r"|(?:def\s+(?P<def>\w+)|(?:(?P<r>[\w.]+)\s*(?:<-|=)\s*)?function|@)"
    r"\s*\((?P<parameters>[\w\s,]*)\)\s*:?\s*(?:return\b)?"
    rf"|(?P<name>(?:\\?(?:log|ln|tilde|hat)\s+)?(?>{_NAME})*+)\s*(?:{_ARGUMENTS})?\s*"
    r"(?P<sign>:?=(?![=<>])|∝|\\propto|~(?=\s*\S)|∼|\\sim(?![a-z])))"
)
_LOGARITHM = re.compile(
    r"\\?(?:log|ln)(?:[\s_.]|(?:p|f|q|l|pdf|pmf|lik\w*|post\w*|dens\w*|target)$)|ℓ|\\ell|ll$", re.I
)


class Label(NamedTuple):
    """Where the formula proper starts, and what the label says of it."""

    end: int = 0
    arguments: str = ""
    is_log: bool = False
    name: str = ""


def find_label(text: str) -> Label:
    """Return the labels at the start of `text`, taken together."""
    label = Label()
    while match := _LABEL.match(text, label.end):
        name = match["name"] or match["def"] or match["r"] or ""
        is_comparison = match["sign"] == "=" and name.lower() == "x" and not match["arguments"]
        if is_comparison or (match["sign"] == "~" and not name):
            break
        arguments = match["lambda"] or match["parameters"] or match["arguments"] or label.arguments
        is_log = label.is_log or bool(_LOGARITHM.match(name))
        label = Label(match.end(), arguments, is_log, name if match["sign"] == "=" else "")
    return label
