"""What holds for any formula, and any text. `conftest.py` seeds the search."""

import re
import warnings
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import isrs_widgets as isrs
from isrs_widgets import SamplingError, SamplingWarning, formula

X = np.array([-1.5, -0.25, 0.3, 0.8, 2.0])
NOTATIONS = ("plain", "LaTeX", "NumPy", "R", "symbols")
# Each operation, and how each notation writes it. A, B and C stand for its arguments.
OPERATIONS = [
    (np.add, "(A + B)", r"\left(A + B\right)", "(A + B)", "(A+B)", "[A + B]"),
    (np.subtract, "(A - B)", r"\bigl(A - B\bigr)", "(A - B)", "(A-B)", "(A − B)"),
    (np.multiply, "(A)(B)", r"(A \cdot B)", "(A * B)", "(A*B)", "(A × B)"),
    (
        lambda a, b: a / (2 + b**2),
        "((A)/(2 + (B)^2))",
        r"\frac{A}{2 + (B)^{2}}",
        "((A) / (2 + np.square(B)))",
        "((A)/(2+(B)^2))",
        "((A) ÷ (2 + (B)²))",
    ),
    (lambda a: a**3, "(A)^3", "{(A)}^3", "np.power(A, 3)", "(A)**3", "(A)³"),
    (np.negative, "(-A)", "(-A)", "(-A)", "(-A)", "(−A)"),
    (np.sin, "sin(A)", r"\sin\left(A\right)", "np.sin(A)", "sin(A)", "SIN(A)"),
    (
        lambda a: np.exp(-abs(a)),
        "e^(-abs(A))",
        r"e^{-\left|A\right|}",
        "np.exp(-np.abs(A))",
        "exp(-abs(A))",
        "EXP(−ABS(A))",
    ),
    (
        lambda a: np.sqrt(1 + a**2),
        "sqrt(1 + (A)^2)",
        r"\sqrt{1 + (A)^2}",
        "math.sqrt(1 + (A)**2)",
        "(1+(A)^2)^0.5",
        "√(1 + (A)²)",
    ),
    (np.maximum, "max(A, B)", r"\max\{A, B\}", "np.maximum(A, B)", "pmax(A, B)", "MAX(A, B)"),
    (
        lambda a, b: np.where(a > 0.123, b, 0),
        "((B)(A > 0.123))",
        r"((B) \mathbf{1}[A > 0.123])",
        "np.where(A > 0.123, B, 0)",
        "ifelse(A > 0.123, B, 0)",
        "((B)·I(A > 0.123))",
    ),
]


class Expression(NamedTuple):
    values: np.ndarray
    texts: tuple[str, ...]


def apply(operation, a, b):
    function, *forms = operation
    arguments = (a.values, b.values) if re.search(r"\bB\b", forms[0]) else (a.values,)
    texts = (
        re.sub(r"\b[AB]\b", lambda m, i=i: (a if m[0] == "A" else b).texts[i], form)
        for i, form in enumerate(forms)
    )
    return Expression(function(*arguments), tuple(texts))


leaves = st.sampled_from(
    [
        Expression(X, ("x", r"\theta", "t", "z", "θ")),
        Expression(2 * X, ("(2x)", r"(2\theta)", "(2*t)", "(2*z)", "(2θ)")),
        Expression(0.5 + 0 * X, ("0.5", r"\tfrac{1}{2}", "5e-1", ".5", "½")),
        Expression(np.pi + 0 * X, ("pi", r"\pi", "np.pi", "pi", "π")),
    ]
)
expressions = st.recursive(
    leaves, lambda parts: st.builds(apply, st.sampled_from(OPERATIONS), parts, parts), max_leaves=6
)


@settings(max_examples=150)
@given(expressions)
def test_every_notation_reads_back_to_the_same_function(expression):
    expected = pytest.approx(expression.values, rel=1e-9, abs=1e-12)
    for notation, text in zip(NOTATIONS, expression.texts, strict=True):
        function = formula(text)
        assert function(X) == expected, notation
        assert formula(function.reading)(X) == expected, notation
        logs, signs = function.signed_log(X)
        assert signs * np.exp(logs) == expected, notation


WORDS = (
    r"x y t k 0 1 2 0.5 1e3 e pi inf + - * / ^ ** ² ! | ( ( ) ) [ ] { } , ; : < <= > = == & ~ _ . "
    r"$ ' \frac \sqrt \left( \right) \mathbf \\ exp log sin max where if else for on in and or not "
    r"otherwise N Beta Gamma Poisson dnorm stats.norm .pdf sd= I P E ∝ ... lambda"
)
texts = st.text(max_size=30) | st.builds(
    str.join, st.sampled_from(["", " "]), st.lists(st.sampled_from(WORDS.split()), max_size=10)
)


@settings(max_examples=800)
@given(texts)
def test_any_text_gives_a_function_or_a_message(text):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            function = formula(text)
            d = function.variables.dimension
            assert function(X if d == 1 else np.tile(X[:, None], d)).shape == X.shape
            assert isrs.distribution(text).cdf(0.5) <= 1
        except SamplingError as error:
            assert len(str(error)) > 10
    assert {warning.category for warning in caught} <= {SamplingWarning}
