"""The parser's top: conditions, supports in words, and definitions in pieces.

statement  = condition {[","] ["for" | "if"] condition [","] condition} ["otherwise"]
condition  = comparison {("and" | "or") comparison}
comparison = ["not"] sum ({("<" | "<=" | ...) sum} | "in" set)
set        = "(" sum "," sum "]" | "{" sum {"," (sum | "...")} "}"
"""

import itertools
import math
from abc import ABC

from .arithmetic import Arithmetic
from .names import CLOSING
from .tokens import Token
from .tree import COMPARISONS, Node, is_condition, number, varies

_STOPS, _IF = (",", ";", "gap"), ("for", "if", "where")
_ON = ("on", "in", "from", "between")


class Clauses(Arithmetic, ABC):
    """Reads a whole statement."""

    in_clause = False  # there, and in brackets, "=" compares

    def statement(self, commas: bool = True) -> Node:
        """Read a value, or several with their conditions. With no `commas`, one ends it."""
        start, value = self.next, self.condition()
        if self.next.text == ":" and is_condition(value):
            return self.labelled_pieces(value)
        parts: list[Node] = []
        while True:
            stop = self.stop(commas)
            if parts and self.skip("otherwise"):
                parts.append(value)
            elif (condition := self.clause(stop)) is None:
                if not parts:
                    return value
                advice = "Say where it holds, or write otherwise after it."
                raise self.error(start, "This piece has no condition", advice)
            else:
                is_support = varies(value) and not is_condition(value) and condition.parts[2:]
                if stop and not is_support and self.suspect_decimal(stop) and start.text == "0":
                    raise self.unexpected(stop)  # (0,5 < x < 1)
                following, start, condition = self.after(condition, commas)
                parts += [value, condition]
                if following is not None:
                    value = following
                    continue
                if self.skip("otherwise"):  # as in Python
                    with self.deeper():
                        parts.append(self.statement(commas))
            self.stop(commas and self.peek(1).text == "}")
            return self.build(Node("piecewise", tuple(parts)), start)

    def stop(self, commas: bool) -> Token | None:
        """Take any punctuation, and return the first of it."""
        first, before = self.next, self.index
        while commas and self.skip(*_STOPS):
            pass
        return first if self.index > before else None

    def clause(self, stop: Token | None) -> Node | None:
        """Read where the value before it holds, if that is said."""
        if self.next.text in _ON or self.at_interval():
            if self.next.text == "(" and not self.next.spaced:  # x(0,5)
                self.suspect_decimal(self.peek(2))
            return self.placed(self.variable())
        if stop and self.next.text in ("", *CLOSING):
            return None
        if not (self.skip(*_IF) or stop):
            return None
        outside, self.in_clause, start = self.in_clause, True, self.next
        node = self.condition()
        self.in_clause = outside
        if not is_condition(node):
            raise self.error(start, "A condition should stand here", "Write one such as 0 < x < 1.")
        return node

    def after(self, condition: Node, commas: bool) -> tuple[Node | None, Token, Node]:
        """Return the next piece's value and start, and `condition` with any others joined to it."""
        while (stop := self.stop(commas)) or self.next.text == "and":
            self.skip("and")
            if self.next.text in ("otherwise", "", *CLOSING):
                break
            outside, self.in_clause, start = self.in_clause, True, self.next
            node = self.condition()
            self.in_clause = outside
            if stop and not (is_condition(node) and node.parts[2:]):
                self.suspect_decimal(stop)
            if not is_condition(node):
                return node, start, condition
            if node.parts[0].kind == condition.parts[-1].kind == "x" and node.parts[-1].fixed:
                raise self.error(start, "It is not clear what this bounds", "Write 0<x<1, 0<y<1.")
            condition = Node("and", (condition, node))
        return None, self.next, condition

    def labelled_pieces(self, node: Node) -> Node:
        """Read {condition: value, condition: value, value}, as Desmos has it."""
        start, parts = self.next, []
        while is_condition(node) and self.skip(":"):
            parts += [self.condition(), node]
            if not self.skip(","):
                break
            node = self.condition()
        else:
            parts.append(node)
        return self.build(Node("piecewise", tuple(parts)), start)

    def condition(self, kind: str = "or") -> Node:
        """Read comparisons joined by `kind`. "and" binds more tightly than "or"."""
        start, signs = self.next, []
        parts = [self.condition("and") if kind == "or" else self.comparison()]
        while sign := self.joining(kind):
            signs.append(sign)
            parts.append(self.condition("and") if kind == "or" else self.comparison())
        if parts[1:] and not all(map(is_condition, parts)):
            advice = "Put a comparison on each side, as in (x > 0) & (x < 1)."
            raise self.error(start, f"{signs[0]!r} joins only conditions", advice)
        return self.build(Node(kind, tuple(parts), tuple(signs)), start) if signs else parts[0]

    def joining(self, kind: str) -> str:
        """Take a sign for "and" or "or", if there is one."""
        sign = self.next.text
        if kind == "or":
            if sign == "|" and not self.in_bars:
                self.index += 2 if self.peek(1).text == "|" and not self.peek(1).spaced else 1
                return sign
            return sign if self.skip("or") else ""
        for token, depth in self.ahead(1) if sign == "and" else ():
            if token.text in (*COMPARISONS, "in"):
                break
            if depth == 0 and token.text in ("otherwise", *_IF):  # "..., and 0 otherwise"
                return ""
        return sign if self.skip("and", "&") else ""

    def comparison(self) -> Node:
        start = self.next
        if self.skip("not", "~", "!"):
            with self.deeper():
                inner = self.comparison()
            if not is_condition(inner):
                if start.text == "~":  # LaTeX's space
                    return inner
                raise self.unexpected(start)
            return self.build(Node("not", (inner,)), start)
        parts, operators = [self.sum()], []
        if parts[0].kind == "x" and self.next.text in (_ON if self.in_clause else ("in",)):
            return self.placed(parts[0])
        equals = ("=",) if self.in_clause or self.level >= 0 else ()
        if self.in_clause and self.next.text == "=" and self.at_list():
            self.take()
            return self.listed(parts[0])
        while self.next.text in (*COMPARISONS, *equals):
            operators.append("==" if self.take().text == "=" else self.peek(-1).text)
            parts.append(self.sum())
        if not operators:
            return parts[0]
        return self.build(Node("compare", tuple(parts), tuple(operators)), start)

    def at_list(self) -> bool:
        """Tell whether what follows the "=" is like 0, 1, 2 or 0, ..., 10."""
        texts = ["#" if t.kind == "number" else t.text for t, _ in self.ahead(1) if t.text != "-"]
        after = texts[3:4] in ([], [","], ["..."], [";"], ["gap"])
        return texts[:3] == ["#", ",", "..."] or (texts[:3] == ["#", ",", "#"] and after)

    def placed(self, x: Node) -> Node:
        """Read "in [0, 1]", "from 0 to 1" and the like, as a condition on x."""
        if self.skip("from", "between"):
            lower = self.sum()
            self.expect("to", "and")
            return Node("compare", (lower, x, self.sum()), ("<=", "<="))
        self.skip(*_ON)
        self.skip("to")  # as in "truncated to [0, 1]"
        parts = [self.members(x)]
        while self.skip("cup"):
            parts.append(self.members(x))
        return Node("or", tuple(parts)) if parts[1:] else parts[0]

    def members(self, x: Node) -> Node:
        """Read a set, as a condition on x."""
        opening = self.take()
        if opening.text in ("reals", "integers"):
            positive = self.next.text in ("^", "_", "+")
            while positive and self.skip("^", "_", "{", "(", "+"):
                pass
            self.index += positive and self.peek(-2).text in ("{", "(")
            node = Node("compare", (x, number(0 if positive else -math.inf)), (">",))
            return node if opening.text == "reals" else Node("and", (Node("integer", (x,)), node))
        if opening.text == "{":
            node = self.listed(x)
            self.close(opening, "}")
            return node
        if opening.text not in ("(", "["):
            raise self.error(opening, "An interval should stand here", "Write one such as [0, 1].")
        lower = self.sum()
        self.expect(",", ";")
        upper, closing = self.sum(), self.close(opening, ")", "]")
        signs = ("<=" if bracket.text in "[]" else "<" for bracket in (opening, closing))
        return Node("compare", (lower, x, upper), tuple(signs))

    def listed(self, x: Node) -> Node:
        """Read 0, 1, 2 or 0, 1, ... or 1, ..., 6 as a condition on x."""
        start, values, last = self.next, [self.sum()], None
        while self.next.text == "..." or (self.next.text == "," and self.at_item(1)):
            self.skip(",")
            if self.skip("..."):
                last = number(math.inf)
                if self.at_item(self.next.text == ","):
                    self.skip(",")
                    last = self.sum()
                break
            values.append(self.sum())
        steps = {b.value - a.value for a, b in itertools.pairwise(values)}
        if not all(v.fixed and v.value % 1 == 0 for v in values) or (last and steps - {1}):
            advice = "List whole numbers, as in 0, 1, 2, ... An interval is written [0, 1]."
            raise self.error(start, "The list cannot be followed", advice)
        if last is None and steps - {1}:
            node = Node("or", tuple(Node("compare", (x, v), ("==",)) for v in values))
        else:
            node = Node("compare", (values[0], x, last or values[-1]), ("<=", "<="))
        return Node("and", (Node("integer", (x,)), node))

    def at_item(self, ahead: int) -> bool:
        """Tell whether a list goes on, and no new piece such as "0 otherwise" starts."""
        ahead += self.peek(ahead).text == "-"
        item, after = self.peek(ahead), self.peek(ahead + 1).text
        is_value = item.kind in ("number", "constant") or item.text == "inf"
        return item.text == "..." or (is_value and after in ("", "...", "and", *_STOPS, *CLOSING))
