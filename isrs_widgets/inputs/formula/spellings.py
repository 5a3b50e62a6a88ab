"""The many ways to write one thing, each mapped to the spelling that the parser knows."""

import unicodedata


def _table(**groups: str) -> dict[str, str]:
    return {word: name.rstrip("_") for name, words in groups.items() for word in words.split()}


GREEK = _table(
    alpha="α", beta="β", gamma="γ Γ", delta="δ", epsilon="ε", zeta="ζ", eta="η", theta="θ Θ",
    kappa="κ", lambda_="λ Λ", mu="μ", nu="ν", xi="ξ", pi="π", rho="ρ", sigma="σ", tau="τ",
    phi="φ", chi="χ", psi="ψ", omega="ω", Phi="Φ",
)  # fmt: skip

# Characters that a PDF or another keyboard gives in the place of plain ones.
LOOK_ALIKES = {
    character: plain
    for plain, characters in {
        "-": "−˗⁃➖", "*": "∗⁎✱✳⋆", "·": "∙•", "×": "✕⨯", "/": "∕⁄", "|": "∣│", "‖": "∥",
        "^": "ˆ", "~": "˜", "≤": "⩽≦", "≥": "⩾≧", "'": "’", " ": "\u2062", ",": "\u2063",
        **dict(zip("aeiopcyxkABEKHPCTXYΓΦ", "аеіорсухкАВЕКНРСТХУГФ", strict=True)),  # Cyrillic
    }.items()
    for character in characters
} | dict(zip("οΑΒΕΙΚΝΡΤΧ", "oABEIKNPTX", strict=True))  # fmt: skip
FRACTIONS = "½⅓⅔¼¾⅕⅖⅗⅘⅙⅚⅐⅛⅜⅝⅞⅑⅒"

# Each stands for the tokens on its right, which spaces part.
SYMBOLS = {
    "**": "^", ".^": "^", ".*": "*", "./": "/", "&&": "&", "<>": "!=", "...": "...", "⋯": "...",
    "×": "*", "·": "*", "⋅": "*", "÷": "/", "≤": "<=", "≥": ">=", "≠": "!=", "∞": "inf",
    "√": "sqrt", "∛": "cbrt", "∈": "in", "∧": "&", "∨": "or", "∪": "cup", "¬": "not", "‖": "|",
    "ℝ": "reals", "ℤ": "integers", "𝟙": "indicator", "𝕀": "indicator", "𝟏": "indicator",
    "𝔼": "expectation", "ℙ": "probability", "⌊": "floor (", "⌋": ")", "⌈": "ceil (", "⌉": ")",
    "𝒩": "normal",
}  # fmt: skip
SYMBOLS |= {c: f"( {unicodedata.normalize('NFKC', c).replace('⁄', ' / ')} )" for c in FRACTIONS}
RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺⁽⁾ᐟ˙ˣʸᶻᵗᵏⁿᵘᶿ", "0123456789-+()/.xyztknuθ")
LOWERED = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")

COMMANDS = {
    "cdot": "*", "times": "*", "ast": "*", "div": "/", "le": "<=", "leq": "<=", "leqslant": "<=",
    "ge": ">=", "geq": ">=", "geqslant": ">=", "lt": "<", "gt": ">", "ne": "!=", "neq": "!=",
    "infty": "inf", "land": "&", "wedge": "&", "lor": "or", "vee": "or", "neg": "not",
    "dots": "...", "ldots": "...", "cdots": "...", "quad": "gap", "qquad": "gap", "{": "{",
    "}": "}", "lbrace": "{", "rbrace": "}", "|": "|", "vert": "|", "lvert": "|", "rvert": "|",
    "mid": "|", "lfloor": "floor (", "rfloor": ")", "lceil": "ceil (", "rceil": ")", "\\": ";",
    "frac": "frac", "dfrac": "frac", "tfrac": "frac", "binom": "binom", "dbinom": "binom",
    "tbinom": "binom", "varphi": "phi", "vartheta": "theta", "varepsilon": "epsilon",
    "lVert": "|", "rVert": "|", "Vert": "|",
}  # fmt: skip
SIZES = r"left|right|[bB]igg?[lrm]?|displaystyle|textstyle|limits|rm|bf|it|forall"
FONTS = r"text(?:rm|it|bf)?|math(?:rm|bf|it|sf|cal|scr|bb|bbm|ds)|operatorname|mbox|boldsymbol|bm"
BLACKBOARD = _table(
    indicator="1 I", reals="R", integers="Z", expectation="E", probability="P", naturals="N"
)

WORDS = _table(
    abs="fabs absolute",
    asin="arcsin",
    acos="arccos",
    atan="arctan",
    ceil="ceiling",
    choose="comb combin nchoosek ncr",
    factorial="fact",
    indicator="ind boole",
    inf="infinity infty",
    lbeta="betaln",
    lgamma="gammaln loggamma",
    log="ln",
    max="maximum pmax fmax",
    min="minimum pmin fmin",
    otherwise="else elsewhere",
    pow="power",
    probability="pr prob",
    sigmoid="expit",
    sign="sgn",
    step="heaviside unitstep heavisidetheta",
    ifelse="iif",
    for_="when whenever with",
    on="over truncated restricted",
) | {"zero": "0", "logical_and": "and", "logical_or": "or", "logical_not": "not", "true": "true"}
