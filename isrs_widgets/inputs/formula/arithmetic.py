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
from .tokens import Token
from .tree import COMPARISONS, Node, is_condition, number, product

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
            if self.at_lost_power() and not is_condition(parts[-1]):
                self.edits.append((self.next.position, "", "^"))
            operators.append(self.take().text if explicit else " " * self.next.spaced)
            parts.append(self.factor())
        return self.build(product(tuple(parts), tuple(operators)), start) if parts[1:] else parts[0]

    def at_lost_power(self) -> bool:
        """Tell whether a number follows a bracket, as when (1 − x)² is copied as (1 − x)2."""
        is_alone = self.peek(1).text not in ("^", "_", *(OPENING if self.next.text == "1" else ()))
        return self.next.kind == "number" and self.peek(-1).text in (")", "]", "|") and is_alone

    def at_implied_factor(self) -> bool:
        token, before = self.next, self.peek(-1)
        if token.kind == "number":
            is_indicator = token.text == "1" and self.peek(1).text in (*OPENING, "_")
            exponent = next(
                t for i in range(2, 5) if (t := self.peek(i)).text not in "({-" or i == 4
            )
            is_apart = token.spaced or exponent.kind == "variable"  # x2^2 may be a coordinate
            is_power = is_apart and self.peek(1).text == "^" and self.peek(-2).text != ","
            if before.text in (*CLOSING, "!", "|") or is_indicator or before.kind == "constant":
                return True
            if is_power and (before.kind != "number" or {"^", "-"} & {self.peek(-2).text}):
                return True
            advice = "Write * for a product, ^ for a power, or a comma before a condition."
            raise self.error(token, "An operator is missing before the number", advice)
        if token.text == "|":
            return not (self.in_bars or self.bar_means_or())
        if token.text in OPENING:
            is_call = before.kind == "variable" and before.text != "x" and not token.spaced
            return is_call or not self.at_interval()
        return token.kind not in ("symbol", "keyword") and token.text not in CONNECTIVES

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
            while self.next.text in (".trunc", ".bool", ".float"):  # NumPy's astype
                node = self.cast(self.next.text[1:], node, self.take())
            if self.next.text == "!":
                node = self.build(Node("factorial", (node,)), self.take())
            if [self.peek(i).text for i in range(2)] == ["^", "+"] and self.peek(2).text in _ENDS:
                node, _ = self.build(Node("max", (node, number(0))), self.take()), self.take()
            if self.next.text == "^":
                caret = self.take()
                node = self.build(Node("power", (node, self.factor())), caret)
                if self.text.lstrip()[0] == "=":
                    return self.in_a_spreadsheet(node, negative, start)
        return self.build(Node("negative", (node,)), start) if negative else node

    def in_a_spreadsheet(self, power: Node, negative: bool, start: Token) -> Node:
        """Return a power, with what a spreadsheet makes of it: -x^2 is (-x)^2, a^b^c is (a^b)^c."""
        (base, exponent), node = power.parts, power
        if negative:
            node = self.build(Node("negative", (replace(power, bracketed=True),)), start)
            base = Node("negative", (base,))
        if exponent.kind == "power" and not exponent.bracketed:
            base, exponent = Node("power", (base, exponent.parts[0])), exponent.parts[1]
        elif not negative or (exponent.fixed and exponent.value % 2 == 1):
            return node
        return replace(node, other=Node("power", (base, exponent)))

    def cast(self, kind: str, node: Node, token: Token) -> Node:
        """Return a value as a float, as a whole number ("trunc") or as true or false."""
        if kind == "float" or is_condition(node):
            return node
        test = Node("compare", (node, number(0)), ("!=",), bracketed=True)
        return self.build(test if kind == "bool" else Node(kind, (node,)), token)

    def atom(self) -> Node:
        token = self.next
        if token.text in OPENING:
            return self.group()
        if token.text == "|":
            inside = replace(self.group(), bracketed=False)
            return self.build(Node("abs", (inside,), name="bars"), token)
        if token.kind == "variable":
            return self.variable(self.take().text)
        if token.kind == "constant":
            return replace(number(float(self.take().text)), note=token.typed)
        if token.kind == "number" and not (token.text == "1" and self.peek(1).text == "_"):
            if math.isinf(float(token.text)):
                raise self.error(token, "The number is too large")
            after = self.peek(1)
            opens = after.text in OPENING or (after.text == "|" and not self.in_bars)
            is_factor = after.kind in ("variable", "constant") or (opens and "e-" in token.text)
            if "e" in token.text and is_factor and not after.spaced:  # 2e⁻²ˣ is copied as 2e-2x
                self.edits.append((token.position + token.text.index("e"), "e", " e^"))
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
