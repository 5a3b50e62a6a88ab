"""What may stand in front of a formula: "y =", "p(θ | y) ∝", "X ~", "lambda x:" and the like."""

import re
from typing import NamedTuple

from .names import names_a_law
from .spellings import GREEK
from .tokens import ONLY_A_NAME, error_at, tokenize

_GROUP = r"\{(?:[^{}]|\{[^{}]*\})*\}"
_SPACE = r"(?:[\s~]|\\[,;:! ])"
_NAME = (
    rf"(?:(?!\\sim|\\propto)\\?[^\W\d_][^\W_]*|{_GROUP}"
    r"|\s*\^\s*\*|\s*_\s*\d*|[\^'*\u0303]|\\[,;])"
)
_ARGUMENTS = r"(?:\\left\s*)?[(\[](?P<arguments>[^()\[\]<>+*/]*)[)\]]"
_LABEL = re.compile(
    r"[\s$`~]*(?:\\[(\[])?\s*(?:"
    r"lambda\s+(?P<lambda>\w+(?:\s*,\s*\w+)*)\s*:"
    r"|(?:def\s+(?P<def>\w+)|(?:(?P<r>[\w.]+)\s*(?:<-|=)\s*)?function|@)"
    r"\s*\((?P<parameters>[\w\s,]*)\)\s*:?\s*(?:return\b)?"
    rf"|(?P<name>(?:\\?(?:log|ln|tilde|hat){_SPACE}+)*(?>{_NAME})*+)"
    rf"{_SPACE}*(?:{_ARGUMENTS}{_SPACE}*)?"
    r"(?P<sign>:?=(?![=<>])|∝|\\propto|~(?=\s*\S)|∼|\\sim(?![a-z])))"
)
_LOGARITHM = re.compile(
    r"\\?(?:log|ln)(?:[\s_.~\\{]|(?:[pfqlπ]|pi|p[dm]f|(?:lik|post|dens|prob|prior)\w*|target)$)"
    r"|ℓ|\\ell|ll$",
    re.I,
)
_OF_A_VARIABLE = re.compile(r"\\?(?:log|ln|exp|sqrt|abs|[dt]?frac)(?![a-z])")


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
        if is_comparison or (match["sign"] == "~" and not _is_distributed_as(match)):
            break
        if (
            match["sign"] in ("~", "∼", "\\sim")
            and _OF_A_VARIABLE.match(name)
            and _law_follows(match)
        ):
            raise error_at(text, match.start("sign"), "Unexpected '~'", ONLY_A_NAME)
        arguments = match["lambda"] or match["parameters"] or match["arguments"] or label.arguments
        is_log = label.is_log or bool(_LOGARITHM.match(name))
        label = Label(match.end(), arguments, is_log, name)
    return label


def _is_distributed_as(match: re.Match[str]) -> bool:
    """Tell the "~" of X~N(0, 1) from LaTeX's space in x~e^{-x}."""
    text, name, arguments = match.string, match["name"], match["arguments"]
    if not name or text[match.start("sign") - 1].isspace():
        return bool(name)
    if arguments:
        return bool(re.fullmatch(r"[fghpq](_.*)?|\\?pi|π", name)) and "-" not in arguments
    if re.fullmatch("[S-Z](_.*)?", name) and name not in text[match.end() :]:
        return True
    stem = name.partition("_")[0].lstrip("\\")
    return (len(stem) == 1 or stem in GREEK.values()) and _law_follows(match)


def _law_follows(match: re.Match[str]) -> bool:
    rest = tokenize(match.string, match.end())
    return any(names_a_law(rest[i:]) for i in range(len(rest)))
