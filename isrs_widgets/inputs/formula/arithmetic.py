"""The parser's middle: sums, products and powers.

sum     = product {("+" | "-") product}
product = factor {["*" | "/"] factor}
factor  = {"+" | "-"} atom ["!"] ["^" factor]
atom    = number | constant | variable | call | "(" statement ")" | "|" sum "|"
"""

import math
from abc import ABC, abstractmethod
from dataclasses import replace

from .cursor import Cursor
from .evaluation import CONSTANTS
from .names import CLOSING, CONNECTIVES, OPENING
from .tree import COMPARISONS, Node, number, product

BRACKETS = dict(zip(OPENING, CLOSING, strict=True))
_ENDS = ("", *CLOSING, "*", "/")  # after which (x − 1)^+ is the positive part, and no power


class Arithmetic(Cursor, ABC):
    """Reads a sum. What stands in brackets, and calls, are left to the layers above."""

    in_bars = False  # there, a bar after a value closes rather than multiplies

    @abstractmethod
    def statement(self, commas: bool = True) -> Node: ...

    @abstractmethod
    def call(self) -> Node: ...

    def sum(self) -> Node:
        start, parts, operators = self.next, [self.product()], ["+"]
        while self.next.text in ("+", "-"):
            operators.append(self.take().text)
            parts.append(self.product())
        if len(parts) == 1:
            return parts[0]
        return self.build(Node("sum", tuple(parts), tuple(operators)), start)

    def product(self) -> Node:
        start, parts, operators = self.next, [self.factor()], ["*"]
        while self.next.text in ("*", "/") or self.at_implied_factor():
            explicit = self.next.text in ("*", "/")
            operators.append(self.take().text if explicit else " " * self.next.spaced)
            parts.append(self.factor())
        return self.build(product(tuple(parts), tuple(operators)), start) if parts[1:] else parts[0]

    def at_implied_factor(self) -> bool:
        token, before = self.next, self.peek(-1)
        if token.kind == "number":
            is_indicator = token.text == "1" and self.peek(1).text in (*OPENING, "_")
            is_power = token.spaced and self.peek(1).text == "^" and self.peek(-2).text != ","
            if before.text in (*CLOSING, "!", "|") or is_indicator:
                return True
            if is_power and (before.kind != "number" or {"^", "-"} & {self.peek(-2).text}):
                return True
            advice = "Write * for a product, ^ for a power, or a comma before a condition."
            raise self.error(token, "An operator is missing before the number", advice)
        if token.text == "|":
            return not (self.in_bars or self.bar_means_or())
        if token.text in OPENING:
            return not (token.spaced and self.at_interval())
        return token.kind == "variable" or (token.kind == "word" and token.text not in CONNECTIVES)

    def bar_means_or(self) -> bool:
        """Tell the bar in (x < 0) | (x > 1) from the one in (x > 0) |x|."""
        if not any(token.text in COMPARISONS for token in self.tokens[: self.index]):
            return False
        if self.peek(1).text == "|" and self.peek(1).spaced:
            return True
        for token, depth in self.ahead(2 if self.peek(1).text == "|" else 1):
            if token.text in COMPARISONS or (token.text == "|" and depth == 0):
                return token.text != "|"
        return True

    def at_interval(self) -> bool:
        """Tell whether two constants in brackets come next, and end the text."""
        inside = list(self.ahead(1))
        commas = sum(token.text == "," and depth == 0 for token, depth in inside)
        fixed = all(token.kind != "variable" for token, _ in inside)
        is_last = not self.peek(len(inside) + 2).text
        return self.next.text in ("(", "[") and commas == 1 and fixed and is_last

    def factor(self) -> Node:
        start, negative = self.next, False
        with self.deeper():
            while self.next.text in ("+", "-"):
                negative ^= self.take().text == "-"
            node = self.atom()
            if self.next.text == "!":
                node = self.build(Node("factorial", (node,)), self.take())
            if [self.peek(i).text for i in range(2)] == ["^", "+"] and self.peek(2).text in _ENDS:
                node, _ = self.build(Node("max", (node, number(0))), self.take()), self.take()
            if self.next.text == "^":
                caret = self.take()
                node = self.build(Node("power", (node, self.factor())), caret)
        return self.build(Node("negative", (node,)), start) if negative else node

    def atom(self) -> Node:
        token = self.next
        if token.text in OPENING:
            return self.group()
        if token.text == "|":
            return self.build(Node("abs", (replace(self.group(), bracketed=False),)), token)
        if token.kind == "variable":
            return self.variable(self.take().text)
        if token.kind == "number" and not (token.text == "1" and self.peek(1).text == "_"):
            if math.isinf(float(token.text)):
                raise self.error(token, "The number is too large")
            return number(float(self.take().text))
        if token.text in CONSTANTS:
            self.take()
            if self.next.text == "(" and self.peek(1).text == ")":  # a spreadsheet's PI()
                self.index += 2
            is_tight = self.next.text == "-" and not (self.next.spaced or self.peek(1).spaced)
            name = "e-" if token.text == "e" and is_tight else token.text
            is_expectation = token.typed == "E" and self.next.text in OPENING
            return number(CONSTANTS[token.text], "E" if is_expectation else name)
        if token.kind == "symbol":
            raise self.unexpected()
        return self.call()

    def group(self) -> Node:
        """Read what stands in the brackets, or between the bars, that come next."""
        opening = self.take()
        outside, self.in_bars = self.in_bars, opening.text == "|"
        node = self.statement(commas=not self.in_bars)
        if not (opening.text == "{" and node.kind == "piecewise" and not self.next.text):
            self.close(opening, BRACKETS.get(opening.text, "|"))  # cases may have one brace
        self.in_bars = outside
        return replace(node, bracketed=True)
