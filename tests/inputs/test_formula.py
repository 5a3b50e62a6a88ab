import math

import numpy as np
import pytest

from isrs_widgets import SamplingError, SamplingWarning, formula

X = np.array([-1.5, -0.25, 0.3, 0.8, 2.0])


@pytest.mark.parametrize(
    "text",
    [
        "exp(-x^2/2)",
        "e^(-x²/2)",
        "EXP(−0.5x**2)",
        "y = exp(-x*x/2)",
        "p(x) ∝ e^{-X·X÷2}",
        " np.exp(-5e-1 x ^ 2)\n",
        "1/√(exp[x²])",
    ],
)
def test_spellings_of_one_function(text):
    assert formula(text)(X) == pytest.approx(np.exp(-(X**2) / 2), rel=1e-14)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2x(1-x)", 2 * X * (1 - X)),
        ("|x|", abs(X)),
        ("2|x||x - 1|", 2 * abs(X * (X - 1))),
        ("||x| - 1|", abs(abs(X) - 1)),
        ("ln(x + 2)", np.log(X + 2)),
        ("ln|x|", np.log(abs(X))),
        ("exp(-|x - 1|)", np.exp(-abs(X - 1))),
        ("exp(-|2x|)", np.exp(-abs(2 * X))),
        ("gamma(-|x - 1.1|)", [math.gamma(-abs(x - 1.1)) for x in X]),
        ("2.**x", 2**X),
        ("xlog10(x + 2)", X * np.log10(X + 2)),
        ("log10(x + 2)", np.log10(X + 2)),
        ("sin(πx)", np.sin(np.pi * X)),
        ("sin x", np.sin(X)),
        ("sin²(x)", np.sin(X) ** 2),
        ("sin(x)^2", np.sin(X) ** 2),
        ("(0 < x < 1)", [0, 0, 1, 1, 0]),
        ("x ≥ 0.8", [0, 0, 0, 1, 1]),
        ("(x > 0) - (x < 0)", np.sign(X)),
        ("sqrt(x)(x > 0)", np.sqrt(X.clip(0))),
        ("-x^2", -(X**2)),
        ("2^-x", 2**-X),
        ("x⁻¹", 1 / X),
        ("2^3^2", np.full(5, 512)),
        ("x - 1 - 2", X - 3),
        ("xe^x", X * np.exp(X)),
        ("2exp(x)", 2 * np.exp(X)),
        ("2e - x", 2 * math.e - X),
        ("max(x, 0, 1 - x)", np.maximum(X, 1 - X)),
        ("θ(1 - θ)", X * (1 - X)),
    ],
)
def test_meaning(text, expected):
    assert formula(text)(X) == pytest.approx(expected, rel=1e-14)


@pytest.mark.parametrize("text", ["θ exp(x)", "θnp.exp(x)"])
def test_theta_beside_x_is_x_as_in_the_first_release(text):
    with pytest.warns(SamplingWarning, match="θ is taken for x"):
        assert formula(text)(X) == pytest.approx(X * np.exp(X))


@pytest.mark.parametrize(
    ("text", "position", "words"),
    [
        ("0,5*x", 2, "decimals"),
        ("exp(x", 4, "Nothing closes"),
        ("foo(x)", 1, "Unknown name 'foo'"),
        ("x + sqr(x)", 5, "Did you mean sqrt"),
        ("x.real", 2, "Unexpected '.'"),
        ("9^9^9^9", 4, "too large"),
        ("x + 1/0", 5, "undefined"),
        ("1e999", 1, "too large"),
        ("x2", 2, "operator is missing"),
        ("1 000", 3, "operator is missing"),
        ("x +", 4, "ends too soon"),
        ("(x]", 3, "Unexpected"),
        ("x = 1", 3, "=="),
        ("sin 2x", 1, "brackets"),
        ("__import__('os')", 1, "Unknown name"),
        ("<b>x</b>", 2, "Unknown name 'b'"),
        ("(" * 51 + "x" + ")" * 51, 52, "50 levels"),
        ("x^" * 60 + "x", 103, "50 levels"),
    ],
)
def test_mistakes_are_pointed_at(text, position, words):
    with pytest.raises(SamplingError, match=f"at position {position}\\.") as caught:
        formula(text)
    headline, quoted, caret = str(caught.value).split("\n")
    assert words in headline
    assert quoted[len(caret) - 1 :][:1] == text[position - 1 : position]


def test_limits():
    assert formula("(" * 50 + "x" + ")" * 50)(2) == 2
    assert formula("x" + "+x" * 249)(1) == 250
    assert formula("-" * 499 + "x")(1) == -1
    for bad, words in [("x" * 501, "500"), ("  ", "empty"), (3, "is text")]:
        with pytest.raises(SamplingError, match=words):
            formula(bad)
