"""Formulas made at random, in every notation that a release has read, for `record.py`.

Many of them mean nothing. A record keeps those that its release could read.
"""

import random

words = str.split

# A rule is a list of choices. In a choice, a name in angle quotes stands for that rule.
PLAIN = {
    "text": ["‹test›"] * 8 + ["‹label› ‹test›", "‹soup›", "‹soup›"],
    "label": ["y =", "f(x)=", "p(θ) ∝", "g(X) =", "pdf =", "h1 =", "p_tilde(x) =", "w∝", "k ="],
    "test": ["‹sum›"] * 6 + ["‹sum› ‹sign› ‹sum›", "‹number› ‹sign› ‹x› ‹sign› ‹number›"],
    "sign": ["<", "<=", ">", ">=", "==", "!=", "≤", "≥", "≠"],
    "sum": ["‹product›"] * 4 + ["‹product› ‹plus› ‹sum›", "‹product›‹plus›‹sum›"],
    "plus": ["+", "+", "-", "-", "−", "–"],
    "product": ["‹factor›"] * 3 + ["‹factor›‹times›‹product›"] * 2,
    "times": ["", "", " ", " ", "*", " * ", "/", " / ", "×", "·", "÷"],
    "factor": ["‹atom›"] * 6 + ["-‹atom›", "‹atom›^‹factor›", "‹atom›**‹atom›", "‹atom›‹raised›"],
    "raised": ["²", "³", "⁻¹", "¹⁰"],
    "atom": [
        *["‹x›"] * 7,
        *["‹number›"] * 5,
        *("(‹test›)", "(‹sum›)", "[‹sum›]", "{‹sum›}", "|‹sum›|", "|‹x› - ‹number›|", "‹call›"),
        *["‹call›"] * 3,
    ],
    "call": [
        *["‹function›(‹sum›)"] * 4,
        *("‹function›[‹sum›]", "‹function›{‹sum›}", "‹function› ‹atom›", "‹function›|‹sum›|"),
        *("‹function›(-|‹sum›|)", "‹function›^2(‹sum›)", "‹function›²(‹sum›)", "√‹atom›"),
        *("min(‹sum›, ‹sum›)", "max(‹sum›,‹sum›)", "max(‹x›, ‹number›, ‹test›)"),
    ],
    "function": words(
        "exp exp exp log ln log2 log10 sqrt abs sign floor ceil sin cos tan asin acos atan arcsin "
        "arccos arctan sinh cosh tanh erf erfc gamma gamma Exp EXP Gamma Sin np.exp math.sqrt "
        "numpy.abs"
    ),
    "x": ["x"] * 12 + ["X", "θ"],
    "number": words("0 1 1 2 2 3 10 0.5 .25 2. 1.5 1e-3 2E2 1e−1 pi π e E PI inf ∞"),
    "soup": ["‹piece›‹piece›‹piece›", "‹piece›‹soup›", "‹piece› ‹soup›"],
    "piece": ["‹x›", "‹x›", "‹number›", "‹function›", "‹atom›", "‹times›", "‹plus›", "|", "^"],
}
_MORE = {
    "text": ["‹sum›‹where›", "‹label› ‹sum›‹where›", "$‹sum›$", "‹pieces›", "‹law›", "‹laws›"] * 2,
    "label": ["lambda x:", "=", "log p =", "f(t) =", r"p(x) \propto", "function(x)", "X ~"],
    "where": [
        *(" for ‹event›", ", ‹event›", " if ‹event› else ‹number›", " on [0, 1]", " (‹event›)"),
        *(", x in (0, inf)", " from 0 to 2", " for x = 0, 1, 2, ...", r" \quad ‹event›"),
    ],
    "event": [
        *("‹x› ‹sign› ‹number›", "0 < ‹x› < ‹number›", r"‹x› \ge ‹number›", "|‹x›| < ‹number›"),
        *("(‹event›) & (‹event›)", "(‹event›) | (‹event›)", "‹event› and ‹event›", "not ‹event›"),
    ],
    "pieces": [
        "‹sum› for ‹event›; ‹sum› otherwise",
        r"\begin{cases} ‹sum› & ‹event› \\ ‹sum› & \text{otherwise} \end{cases}",
        "{‹event›: ‹sum›, ‹sum›}",
    ],
    "times": [r" \cdot ", r"\,"],
    "raised": ["ˣ", "⁻ˣ", "!", "^{‹sum›}"],
    "atom": [r"\frac{‹sum›}{‹sum›}", r"\left(‹sum›\right)", "‹indicator›", "‹density›", "⌊‹sum›⌋"],
    "indicator": ["I(‹event›)", r"\mathbf 1[‹event›]", "1_{‹event›}", "np.where(‹event›, ‹x›, 0)"],
    "density": [
        *("dnorm(‹x›, ‹n›, ‹n›)", "stats.norm.pdf(‹x›, ‹n›)", "N(‹x› | ‹n›, ‹n›)", "Φ(‹sum›)"),
        *("N(‹x›; 0, ‹n›)", "dexp(‹x›, rate=‹n›)", "pnorm(‹sum›)", "Gamma(‹x› | ‹n›, ‹n›)"),
        *("Exp(‹x› | ‹n›)", "beta(‹n›, ‹n›)", "choose(‹n›, ‹x›)", "‹law›.pdf(‹x›)"),
    ],
    "function": [r"\exp", r"\sqrt", r"\sin", r"\ln", "lgamma", "sigmoid", "round", "log1p", "Γ"],
    "x": ["t", r"\theta", "y", "x[0]", "x_1"],
    "number": ["½", r"\pi"],
    "n": ["1", "2", "3", "0.5", "2^2", "10"],
    "law": [
        *("N(‹n›, ‹n›)", "N(0, sd=‹n›)", "U(0, ‹n›)", "Exp(‹n›)", "Exp(mean=‹n›)", "t(‹n›)"),
        *("Gamma(‹n›, ‹n›)", "Gamma(‹n›, scale=‹n›)", "Beta(‹n›, ‹n›)", "Cauchy", "chi2(‹n›)"),
        *("Laplace(‹n›, ‹n›)", "LogNormal(0, ‹n›)", "Weibull(‹n›, ‹n›)", "Pareto(‹n›, ‹n›)"),
        *("Poisson(‹n›)", "Binomial(10, 0.3)", "Geometric(0.3)", "NegBin(3, 0.5)", "F(‹n›, ‹n›)"),
        *("stats.gamma(‹n›, scale=‹n›)", r"\mathcal{N}(‹n›, ‹n›)", "Normal with mean 2 and sd 3"),
    ],
    "laws": ["0.8 ‹law› + 0.2 ‹law›", "‹n› + ‹law›", "‹law› for x > 1", "X ~ ‹law›", "c ‹product›"],
}
RICH = {name: PLAIN.get(name, []) + _MORE.get(name, []) for name in PLAIN | _MORE}


def texts(rules, count, seed=0):
    """Return so many different texts, none of them long."""
    chooser, found = random.Random(seed), {}
    while len(found) < count:
        text = "‹text›"
        while "‹" in text and len(text) < 110:
            before, _, rest = text.partition("‹")
            name, _, after = rest.partition("›")
            text = before + chooser.choice(rules[name]) + after
        if "‹" not in text and len(text) <= 60:
            found[text] = None
    return list(found)
