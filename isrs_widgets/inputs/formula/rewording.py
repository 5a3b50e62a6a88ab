"""Phrases of prose and code that stand for plain formulas."""

import re

from .spellings import GREEK
from .tokens import Token, tokenize

_NUMBER = r"-?[\d./]+"
_PHRASES = {
    r"^\s*return\b": "",
    r"\b(?:all )?positive (\w+)\s*$": r"\1 > 0",
    r"\\?(sin|cos|tan)\s*(?:\^\s*[({]?\s*-\s*1(?![\d.])\s*[)}]?|⁻¹)": r"a\1",
    r"(?:\\left\s*)?\\\{\s*\\begin\s*\{array\}\s*\{\w*\}": r"\\begin{cases}",
    r"\\end\{array\}": r"\\end{cases}",
    r"\bPo(?=\s*\()": "Poisson",
    r"(?<=\w) distribution\b": "",
    r"\bstandard deviation\b": "sd",
    rf"({_NUMBER}) (?:degrees? of freedom|d\.?f\.?)": r"df \1",
}


def reworded(text: str) -> str:
    """Return another wording, to try if the text will not parse."""
    text = " ".join(text.split())
    for pattern, words in _PHRASES.items():
        text = re.sub(pattern, words, text)
    if match := re.fullmatch(r"(.*?\w)\s+with\s+(.*?)\.?\s*", text):  # Normal with mean 2 and sd 3
        parts = [
            re.fullmatch(rf"(\w+)[\s=]+({_NUMBER})", p) for p in re.split(" ?, ?| and ", match[2])
        ]
        if all(parts):
            return f"{match[1]}({', '.join(f'{p[1]}={p[2]}' for p in parts if p)})"
    return text


def with_variances(tokens: list[Token], declared: str) -> tuple[list[Token], str]:
    """Make σ² one word: a parameter in N(0, σ² = 4), or the variable of p(σ²) ∝ ..., σ² > 0."""
    square = re.match(r"\s*\\?(\w+?)\s*(?:²|\^\s*\{?2\}?)", declared)
    stem = GREEK.get(square[1], square[1]) if square else "sigma"
    lengths = {i: _square_length(tokens, i) for i, t in enumerate(tokens) if t.text == stem}
    after = {i: tokens[i + length].text for i, length in lengths.items() if length}
    is_variable = bool(square) or (">" in after.values() and not declared)
    merged, skip = [], 0
    for i, token in enumerate(tokens):
        if skip:
            skip -= 1
        elif i in after and (is_variable or after[i] == "="):
            merged.append(token._replace(text="variance", typed="variance"))
            skip = lengths[i] - 1
        elif i in lengths and is_variable:
            root = tokenize("(sqrt(variance))")[:-1]
            merged += [part._replace(position=token.position) for part in root]
        else:
            merged.append(token)
    return merged, "variance" if is_variable else declared


def _square_length(tokens: list[Token], i: int) -> int:
    """Return how many tokens make up the square of token i, or 0 if it is not squared."""
    following = [token.text for token in tokens[i + 1 : i + 5]]
    forms = (["^", "2"], ["^", "(", "2", ")"], ["^", "{", "2", "}"])
    return next((len(form) + 1 for form in forms if following[: len(form)] == form), 0)
