"""Splitting a formula into numbers, words and symbols, each with its place in the text."""

import re
import unicodedata
from collections.abc import Iterator
from typing import Literal, NamedTuple

from ...errors import SamplingError
from . import spellings

_RAISED, _LOWERED = ("".join(map(chr, table)) for table in (spellings.RAISED, spellings.LOWERED))
_PATTERNS = {
    "space": r"[\s$`]+|\\[,;:! ()\[\]]|\\(?:left|right)\s*\."
    r"|(?i:standard(?=\s+(?:\\?[a-z]{2}|[nut]\b)))"
    r"|\.(?=\s*(?:[$}]|\\end|\\[)\]\\]|\Z))",  # the full stop of a sentence
    "size": rf"\\(?:{spellings.SIZES})(?![a-zA-Z])",
    "blackboard": r"\\math(?:bb|bbm|ds)\s*(?:\{\s*[1IRZEPN]\s*\}|[1IRZEPN])|\\mathbf\s*\{[1I]\}",
    "font": rf"\\(?:{spellings.FONTS})(?![a-zA-Z])\s*\{{?",
    "cases": r"\\(?:begin|end)\s*\{\s*d?cases\s*\}",
    "cast": r"(?:int|as\.integer|as\.numeric)(?=\s*\()"
    r"|\.astype\s*\(\s*(?:np\.)?(?:int(?:32|64)?|float(?:32|64)?|double|bool)\s*\)",
    "chi2": r"(?:\\chi|χ|[cC]hi)(?:\s*\^\s*(?:\{2\}|2)|²|[- ]?[sS]quared?)",
    "command": r"\\(?:[a-zA-Z]+|[\\{}|])",
    "number": r"(?:[0-9]+(?:\.(?![./^]|\*(?!\*))[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?",
    "raised": f"[{_RAISED}]+",
    "lowered": f"[{_LOWERED}]+",
    "scipy": r"(?:(?:scipy|sp)\.)?(?:stats|st|ss|sps)\.[A-Za-z_0-9]+",
    "module": r"(?i:np|numpy|math|jnp|torch|(?:(?:scipy|sp)\.)?special|sp|sc)\.(?=[A-Za-z])",
    "method": r"\.(?:log)?(?:pdf|pmf|cdf|sf)\b",
    "word": r"(?i:(?:[a-z]*log(?:10|2|1p)|expm1|chi2)(?=\s*\(|\s+\.|\.[a-z])"
    r"|(?:student'?s?[- ]?t|log-normal|half-(?:normal|cauchy)|inv(?:erse)?-gamma)\b"
    r"|lower\.tail|norm(?:\.s)?\.dist"
    r"|(?:shape|df)[12](?=\s*=))|__\w+|[A-Za-z]{2,}(?:_[A-Za-z]+)+|[A-Za-z]+"
    f"|[{''.join(spellings.GREEK)}]",
    "symbol": "|".join(map(re.escape, spellings.SYMBOLS)) + r"|[<>=!]=|[-+*/^()\[\]{}|<>,;:=&~!_]",
}
_TOKEN = re.compile("|".join(f"(?P<{kind}>{pattern})" for kind, pattern in _PATTERNS.items()))
# What "\frac" or "\theta" becomes in a Python string that is not a raw one.
_SWALLOWED = {
    "\a": "a(?:lpha|rctan|rcsin|rccos)",
    "\b": "b(?:eta|igg?[lr]?|inom|egin)",
    "\f": "f(?:rac|orall)",
    "\n": "n(?:eq|u)",
    "\r": "r(?:ight|ho|vert|floor|ceil)",
    "\t": "t(?:heta|au|imes|ext(?:rm)?|anh?|frac)",
    "\v": "v(?:ert|arphi|artheta)",
}
DRAWS = "That is code that draws. Name the distribution, as in N(5, sd=2) or Exp(mean=2)."
ONLY_A_NAME = "Put only a name before it, and after it the distribution of that name."


class Token(NamedTuple):
    """A piece of a formula in its standard spelling. The last one is empty."""

    text: str
    position: int
    kind: Literal["number", "word", "symbol", "variable", "keyword", "constant"] = "symbol"
    spaced: bool = False  # from the one before
    typed: str = ""  # a word as it was written, if it was no LaTeX command
    capital: bool = False  # it starts with a capital letter, as Γ does and γ does not


def error_at(text: str, position: int, problem: str, advice: str = "") -> SamplingError:
    """Return an error that quotes the text around `position`, with a caret under the place."""
    start = max(0, position - 40)
    shown = "".join(c if c.isprintable() else " " for c in text[start : position + 30])
    headline = f"{problem} at position {position + 1}. {advice}".strip()
    return SamplingError(f"{headline}\n    {shown}\n    {' ' * (position - start)}^")


def cleaned(text: str) -> str:
    """Return pasted text in plain characters, with the LaTeX that Python took for escapes."""
    for character, command in _SWALLOWED.items():
        text = re.sub(f"{character}(?={command[1:]}(?![a-z]))", rf"\\{command[0]}", text)
    text = re.sub(r"𝟏(?!\s*(?:[_(\[{]|\\left|\\{))", "1", text)  # elsewhere, an indicator
    return "".join(map(_plain, text))


def _plain(character: str) -> str:
    # Raised and lowered characters mean more than their plain forms, so they are left alone.
    is_styled = re.match("<(font|wide|small|compat|noBreak)>", unicodedata.decomposition(character))
    if is_styled and character not in (*spellings.SYMBOLS, *spellings.LOOK_ALIKES, "ℓ"):
        return "".join(map(_plain, unicodedata.normalize("NFKC", character)))
    by_category = {"Cf": "", "Pd": "-"}  # invisible marks, and dashes
    plain = by_category.get(unicodedata.category(character), character)
    return spellings.LOOK_ALIKES.get(character, plain)


def tokenize(text: str, position: int = 0) -> list[Token]:
    """Return the tokens of `text`, from `position` on."""
    tokens: list[Token] = []
    braces: list[bool] = []  # for each that is open, whether it only belongs to a font
    spaced = in_cases = False
    while position < len(text):
        match = _TOKEN.match(text, position)
        if match is None:
            advice = DRAWS if text[:position].endswith(("random", "rng")) else ""
            raise error_at(text, position, f"Unexpected {text[position]!r}", advice)
        kind, piece = match.lastgroup or "", match[0]
        if kind == "word" and piece.startswith("_"):
            raise error_at(text, position, f"Unknown name {piece[:30]!r}")
        if piece.endswith("{") and kind != "command":
            braces.append(kind == "font")
        in_cases ^= kind == "cases"
        if piece == "}" and braces and braces.pop():
            kind = "module"
        for part in ["gap"] if piece == "&" and in_cases else _parts(kind, piece):
            tokens.append(_token(part, position, spaced, piece if kind == "word" else ""))
            spaced = False
        spaced |= kind == "space"
        position = match.end()
    if tokens and tokens[-1].text in (";", ","):
        tokens.pop()
    return [*tokens, Token("", len(text))]


def _parts(kind: str, piece: str) -> Iterator[str]:
    """Yield the standard spellings that a piece of text stands for."""
    if kind in ("number", "method", "chi2"):
        yield "chi2" if kind == "chi2" else piece
    elif kind == "cast":
        cast = "trunc" if "int" in piece else "bool" if "bool" in piece else "float"
        yield f".{cast}" if piece[0] == "." else cast
    elif kind == "blackboard":
        yield spellings.BLACKBOARD[piece.rstrip("} ")[-1]]
    elif kind == "cases":
        yield "{" if "begin" in piece else "}"
    elif kind == "command":
        yield from spellings.COMMANDS.get(piece[1:], piece[1:]).split()
    elif kind == "raised":
        power = re.sub(r"(?<=[^-+(/.\d])(?=\d)", "^", piece.translate(spellings.RAISED))
        yield from ("^", "(", *re.findall(r"\d+(?:\.\d+)?|.", power), ")")
    elif kind == "lowered":
        yield from ("_", piece.translate(spellings.LOWERED))
    elif kind == "scipy":
        yield "stats." + piece.rpartition(".")[2]
    elif kind == "word":
        yield re.sub("[-' ]", "", piece)
    elif kind == "symbol":
        yield from spellings.SYMBOLS.get(piece, piece).split()


def _token(part: str, position: int, spaced: bool, typed: str) -> Token:
    capital, part = part[0].isupper(), spellings.GREEK.get(part, part)
    part = "normcdf" if part == "Phi" else spellings.WORDS.get(part.lower(), part.lower())
    if re.match(r"\.?\d", part):
        return Token(part, position, "number", spaced)
    return Token(part, position, "word" if part[0].isalpha() else "symbol", spaced, typed, capital)
