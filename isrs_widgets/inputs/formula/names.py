"""Deciding what each word is: a function, a constant, a parameter's name or a variable."""

import difflib
import re
from collections.abc import Iterator
from typing import NamedTuple

from ...errors import SamplingError
from . import families, spellings
from .evaluation import CONSTANTS, FUNCTIONS
from .tokens import DRAWS, ONLY_A_NAME, Token, error_at, tokenize
from .tree import COMPARISONS

OPENING, CLOSING = ("(", "[", "{"), (")", "]", "}")
CONNECTIVES = {"for", "if", "where", "on", "in", "from", "to", "between", "otherwise", "gap", "cup"}
CONNECTIVES |= {"and", "or", "not"}
_FORMS = {"frac", "binom", "pow", "indicator", "step", "ifelse", "probability", "expectation"}
_FORMS |= {"return", "reals", "integers", "true", "false", "float"}
_LETTERS = {"i", "p", "b", "c"}  # before a bracket: an indicator, a probability, B(a, b), C(n, k)
_EITHER = {"beta", "gamma", "phi", "chi"}  # functions before a bracket, and otherwise variables
_SPLITTABLE = {*FUNCTIONS, *CONSTANTS, "ln", "arcsin", "arccos", "arctan"}
_JOINING = {"for", "if", "in", "on", "and", "else", "otherwise", "where", "with"}  # as in "forx>0"
_GREEK = set(spellings.GREEK.values())


class Variables(NamedTuple):
    """The variables in order. `places` has the coordinate that each is, for draws with several."""

    names: tuple[str, ...] = ("x",)
    places: tuple[int | None, ...] = (0,)

    @property
    def dimension(self) -> int:
        """The fewest coordinates that a draw can have."""
        if len(self.names) == 1 and not re.search(r"\d", self.names[0]):
            return 1
        return max(place or 0 for place in self.places) + 1


def is_law_name(word: str) -> bool:
    """Tell whether a word can name a family of distributions, or one of its functions."""
    tables = families.TEXTBOOK, families.AT_A_POINT, families.SPREADSHEET
    return any(word in table for table in tables) or families.is_scipy(word.removeprefix("stats."))


def is_method(token: Token) -> bool:
    """Tell whether a token is ".pdf" or the like."""
    return token.text.endswith(("pdf", "pmf", "cdf", "sf")) and token.text[0] == "."


def within(tokens: list[Token]) -> Iterator[tuple[Token, int]]:
    """Yield tokens, each with its depth, until the bracket that they start in is closed."""
    depth = 0
    for token in tokens:
        depth -= token.text in CLOSING
        if depth < 0 or not token.text:
            return
        yield token, depth
        depth += token.text in OPENING


def names_a_law(tokens: list[Token]) -> bool:
    """Tell whether the tokens start with a distribution's name that is not a function's too."""
    word = tokens[0].text
    is_function = word in families.AT_A_POINT or (word in (*FUNCTIONS, "binom"))
    inside = within(tokens[2:])
    has_no_variable = all(token.kind != "word" for token, _ in inside) and word != "binom"
    is_called = is_law_name(word) and is_known(tokens, 0)
    return is_called and (not is_function or tokens[0].capital or has_no_variable)


def without_tildes(text: str, tokens: list[Token]) -> list[Token]:
    """Drop each "~" that is LaTeX's space. One that may be NumPy's "not" stays."""
    kept: list[Token] = []
    for i, token in enumerate(tokens):
        if token.text != "~" or tokens[i + 1].text == "=":
            kept.append(token._replace(spaced=token.spaced or tokens[i - 1].text == "~"))
            continue
        before, after = kept[-1] if kept else tokens[-1], tokens[i + 1].text
        if names_a_law(tokens[i + 1 :]) and any(t.text in ("x", "y", "z", "theta") for t in kept):
            raise error_at(text, token.position, "Unexpected '~'", ONLY_A_NAME)
        is_value = before.kind != "symbol" and before.text not in CONNECTIVES
        is_test = after == "(" and any(t.text in COMPARISONS for t, _ in within(tokens[i + 2 :]))
        may_negate = is_test or after in ("and", "or") or before.text in ("", "(", "&", "|")
        closes_bars = before.text == "|" and sum(t.text == "|" for t in kept) % 2 == 0
        if may_negate and not (is_value or closes_bars or before.text in (*CLOSING, "!")):
            kept.append(token)
    return kept


def resolve(
    text: str, tokens: list[Token], declared: str, only_x: bool = False
) -> tuple[list[Token], Variables]:
    """Return the tokens with their variables and parameters marked, and those variables.

    `declared` is what stood between the brackets of the label, as in "f(t) =". With `only_x`, no
    other name is a variable.
    """
    given = [t.text for t in _declared(declared) if t.kind == "word"]
    free = [t for i, t in enumerate(tokens) if t.kind == "word" and _is_free(tokens, i)]
    stems = ["x"] if only_x else _stems(text, free, given)
    marked: list[Token] = []
    for i, token in enumerate(tokens):
        if token.kind != "word" or (token.text not in stems and is_known(tokens, i)):
            marked.append(token)
        elif (pieces := split(token, stems)) is not None:
            marked += pieces
        else:
            raise _unknown(text, token, stems)
    marked = list(_with_indices(marked))
    return marked, _variables(text, [t for t in marked if t.kind == "variable"], given)


def _declared(arguments: str) -> list[Token]:
    try:
        return tokenize(arguments)
    except SamplingError:
        return []


def with_keywords(tokens: list[Token]) -> Iterator[Token]:
    """Mark the names in N(0, sd=2). Anywhere else, "=" is a comparison."""
    calls: list[bool] = []
    for i, token in enumerate(tokens):
        before, after = tokens[i - 1], tokens[(i + 1) % len(tokens)]
        if token.text in OPENING:
            calls.append(is_law_name(before.text) or is_method(before))
        elif token.text in CLOSING and calls:
            calls.pop()
        is_keyword = calls[-1:] == [True] and token.kind == "word" and after.text == "="
        is_flag = before.text == "=" and token.typed in ("T", "F") and calls[-1:] == [True]
        if is_flag:
            token = token._replace(text="true" if token.typed == "T" else "false")
        if before.text in ("in", "on") and token.typed == "R":
            token = token._replace(text="reals")
        yield token._replace(kind="keyword") if is_keyword else token


def is_known(tokens: list[Token], i: int) -> bool:
    """Tell whether a word has a meaning of its own where it stands."""
    word, after = tokens[i].text, tokens[i + 1].text
    called = after in (*OPENING, "_") or is_method(tokens[i + 1])
    if word in _EITHER and not called:
        return word == "gamma" and tokens[i + 1].kind != "symbol" and after not in CONNECTIVES
    if word in FUNCTIONS or word in CONSTANTS or word in CONNECTIVES or word in _FORMS:
        return True
    if word in _LETTERS or is_law_name(word):
        return called or (word in families.TEXTBOOK and len(word) > 4)
    return False


def _is_free(tokens: list[Token], i: int) -> bool:
    """Tell whether a word has no meaning of its own, and is not used as a function."""
    word, after = tokens[i].text, tokens[i + 1].text
    if word in ("t", "p", "b") and after in ("_", "[") and _index(tokens, i):
        others = {_index(tokens, j) for j, token in enumerate(tokens) if token.text == word}
        return after == "[" or {index[0] for index in others if index} >= {1, 2}
    is_product = word in {"y", *_GREEK} or split(tokens[i], ["x"]) is not None  # as in xexp(1)
    return not is_known(tokens, i) and (after != "(" or is_product)


def _stems(text: str, free: list[Token], given: list[str]) -> list[str]:
    """Return the words that are variables. A longer word may be several names side by side."""
    stems: list[str] = []
    has_x = any(split(token, ["x", "y"]) and "x" in token.text for token in free)
    for token in sorted(free, key=lambda t: (t.text not in given, t.text != "x", len(t.text))):
        word = token.text
        pieces = split(token, [*stems, "x", *(["y"] if has_x else [])])
        if pieces is not None and word not in given and word not in _GREEK:
            stems += [p.text for p in pieces if p.kind == "variable" and p.text not in stems]
        elif word not in stems:
            is_name = len(word) == 1 or word in _GREEK or word in given
            if not (is_name or (_could_be_a_name(word) and word != text.strip().lower())):
                raise _unknown(text, token, stems)
            stems.append(word)
    return stems


def _could_be_a_name(word: str) -> bool:
    """Tell "rate" from "ab", "kx" and "sint", which are products and functions run together."""
    joined = any(word.startswith(name) or word.endswith(name) for name in _SPLITTABLE - {"e"})
    return len(word) > 2 and bool(re.search("[aeiou]", word)) and "x" not in word and not joined


def split(token: Token, stems: list[str]) -> list[Token] | None:
    """Read a word as names written side by side, as in "xexp" or "pix"."""
    names = sorted({*_SPLITTABLE, *_JOINING, *stems}, key=len, reverse=True)
    pieces, done = [], 0
    while done < len(token.text):
        name = next((name for name in names if token.text.startswith(name, done)), None)
        if name is None:
            return None
        spaced, place = token.spaced and not done, token.position + done
        if name in stems:
            pieces.append(Token(name, place, "variable", spaced))
        else:
            pieces.append(Token(spellings.WORDS.get(name, name), place, "word", spaced))
        done += len(name)
    return pieces


def _index(tokens: list[Token], i: int) -> tuple[int, str, int] | None:
    """Return the index after a word, how to write it back, and how many tokens it takes."""
    for pattern, style in (("_ #", "_{}"), ("_ { # }", "_{}"), ("[ # ]", "[{}]"), ("#", "{}")):
        following = tokens[i + 1 : i + 1 + len(pattern.split())]
        if " ".join("#" if t.text.isdigit() else t.text for t in following) == pattern:
            index = int(next(t.text for t in following if t.text.isdigit()))
            is_product = following[0].spaced and (pattern == "#" or (style == "[{}]" and index > 1))
            if not is_product and index < 100:
                return index, style.format(index), len(following)
    return None


def _with_indices(tokens: list[Token]) -> Iterator[Token]:
    """Join each variable with its index, as in x1, x_1 and x[0]."""
    found = {i: _index(tokens, i) for i, token in enumerate(tokens) if token.kind == "variable"}
    # x2 alone is more likely a power that has lost its sign, and x[2] beside x is a product.
    written = {index[1] if index else "" for index in found.values()}
    is_indexed = "" not in written and not (
        len(written) == 1 and all(w.isdigit() and int(w) > 1 for w in written)
    )
    skip = 0
    for i, token in enumerate(tokens):
        if skip:
            skip -= 1
        elif is_indexed and (index := found.get(i)):
            yield token._replace(text=token.text + index[1])
            skip = index[2]
        else:
            yield token


def _variables(text: str, tokens: list[Token], given: list[str]) -> Variables:
    first = {token.text: token for token in reversed(tokens)}
    parts = {name: re.fullmatch(r"(\D+?)_?\[?(\d*)\]?", name) for name in first}
    stems = {name: match[1] if match else name for name, match in parts.items()}
    allowed = {*given, *(("x", "theta") if {"x", "theta"} & {*given} else ())}
    strays = [name for name in first if given and stems[name] not in allowed]
    main = next(iter(given or sorted(stems.values(), key=lambda stem: stem != "x")), "x")
    if len(set(stems.values())) > 1 and not (main == "x" and {*first} <= {"x", "y", "z"}):
        if len(given) > 1 and {*first} == {*given} and "x" not in given:  # as in f(a, b) = ...
            return Variables(tuple(given), tuple(range(len(given))))
        strays = strays or [name for name in first if stems[name] != main]
    if strays:
        raise _unknown(
            text, min((first[name] for name in strays), key=lambda t: t.position), [main]
        )
    indices = {name: int(match[2]) for name, match in parts.items() if match and match[2]}
    start = 0 if 0 in indices.values() or any("[" in name for name in indices) else 1
    names = sorted(first, key=lambda name: (indices.get(name, 0), name)) or ["x"]
    plain = {"x": 0, "y": 1, "z": 2}
    places = (indices[name] - start if name in indices else plain.get(name) for name in names)
    return Variables(tuple(names), tuple(places))


def _unknown(text: str, token: Token, stems: list[str]) -> SamplingError:
    word = token.typed or token.text
    known = [
        *FUNCTIONS,
        *families.AT_A_POINT,
        *(n.title() for n in families.TEXTBOOK if len(n) > 3),
    ]
    close = difflib.get_close_matches(word, known, n=1, cutoff=0.76) if len(word) > 2 else []
    if word[0] == "r" and f"d{word[1:]}" in families.AT_A_POINT:
        advice = DRAWS
    elif close:
        advice = f"Did you mean {close[0]}?"
    elif token.text in ("int", "sum", "prod", "dx", "var"):
        advice = "Type only the function itself, such as x^2."
    elif stems:
        advice = (
            f'The variable is {stems[0]}, so put a number in its place, or add ", {word[:9]} = 3".'
        )
    else:
        advice = "Type a function of one variable, such as x^2, or a name such as Beta(2, 5)."
    return error_at(text, token.position, f"Unknown name {word[:30]!r}", advice)
