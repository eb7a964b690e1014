"""
Arithmetic expressions in strings. They are parsed to a tree, and never evaluated as code.

The grammar has integers, names, ``+ - * /``, parentheses, ``inv(...)``, ``sqrt(...)``, and integer
powers with ``^`` or ``**``. A product may be written without its sign: ``2x``, ``x(y + 1)``.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Container, Iterator
from typing import Any, NamedTuple

from sage.rings.integer_ring import ZZ

from sage_degdet.reading.ambiguity import check_call
from sage_degdet.support.limits import LimitError, check_limit

_TOKEN = re.compile(
    r"\s*(?:(?P<float>[0-9]*\.[0-9]+|[0-9]+\.|[0-9]+[eE][-+]?[0-9]+)|(?P<number>[0-9]+)|(?P<name>[^\W\d]\w*)|(?P<sign>\*\*|\S))"
)
_SUPERSCRIPTS = re.compile("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_SIGNS = str.maketrans({"\N{MINUS SIGN}": "-", "\N{MIDDLE DOT}": "*", "\N{DOT OPERATOR}": "*"})


class Node(NamedTuple):
    """A number or name with its ``value``, or a sum, product, power or root of its ``parts``."""

    kind: str
    text: str
    value: Any = None
    parts: tuple[Node, ...] = ()
    power: int = 1  # the largest product of nested exponents

    def names(self) -> Iterator[str]:
        if self.kind == "name":
            yield self.value
        for part in self.parts:
            yield from part.names()


_MINUS_ONE = Node("number", "-1", ZZ(-1))


def normal_name(name: str) -> str:
    """Spell a name as Python would, so that a subscript digit is a digit."""
    return unicodedata.normalize("NFKC", name.strip())


def _shortened(text: str) -> str:
    return repr(text if len(text) <= 80 else text[:77] + "...")


class _Parser:
    def __init__(self, text: str, declared: Container[str]) -> None:
        self.declared = declared
        self.text = normal_name(_SUPERSCRIPTS.sub(r"^\g<0> ", text)).translate(_SIGNS)
        self.tokens = [
            (m.lastgroup, m[m.lastgroup or 0], m.start(), m.end())
            for m in _TOKEN.finditer(self.text)
        ]
        self.tokens.append(("end", "", len(self.text), len(self.text)))
        self.position = self.depth = 0

    def peek(self) -> str:
        return self.tokens[self.position][1]

    def accept(self, *texts: str) -> str | None:
        if (text := self.peek()) not in texts:
            return None
        self.position += 1
        return text

    def error(self, expected: str) -> ValueError:
        kind, text, _, _ = self.tokens[self.position]
        if kind == "float":
            return ValueError(
                f"{text} in {_shortened(self.text)} is a float, which is not exact; "
                "write a fraction such as 1/10"
            )
        found = "the end" if kind == "end" else repr(text)
        return ValueError(
            f"cannot read {_shortened(self.text)}: expected {expected}, found {found}"
        )

    def node(self, kind: str, start: int, parts: list[Node], value: Any = None) -> Node:
        if kind in ("sum", "product") and len(parts) == 1:
            return parts[0]
        text = self.text[self.tokens[start][2] : self.tokens[self.position - 1][3]].strip()
        power = max(part.power for part in parts) * max(abs(value or 1), 1)
        check_limit(
            "written_degree",
            power,
            f"the exponent in {_shortened(text)}",
            "pass large powers of t as weights",
        )
        return Node(kind, text, value, tuple(parts), power)

    def sum(self) -> Node:
        start, terms = self.position, [self.product()]
        while self.peek() in ("+", "-"):  # the sign is read as part of the next factor
            terms.append(self.product())
        return self.node("sum", start, terms)

    def product(self) -> Node:
        start, factors = self.position, self.factor()
        while True:
            before = self.position
            if self.accept("/"):
                *sign, divisor = self.factor()
                factors += [*sign, self.node("power", before, [divisor], -1)]
            elif self.accept("*") or self.tokens[before][0] == "name" or self.peek() == "(":
                factors += self.factor()
            else:
                return self.node("product", start, factors)

    def sign(self) -> int:
        sign = 1
        while text := self.accept("+", "-"):
            sign = -sign if text == "-" else sign
        return sign

    def factor(self) -> list[Node]:
        sign, start, base = self.sign(), self.position, self.atom()
        if self.accept("^", "**"):
            base = self.node("power", start, [base], self.exponent())
        return [base] if sign > 0 else [_MINUS_ONE, base]

    def exponent(self) -> int:
        opened, sign = self.accept("(", "{"), self.sign()
        kind, text, _, _ = self.tokens[self.position]
        if kind != "number":
            raise self.error("an integer exponent")
        self.position += 1
        if opened and not self.accept(")" if opened == "(" else "}"):
            raise self.error("the end of an integer exponent")
        return sign * int(ZZ(text, 10))

    def atom(self) -> Node:
        start, (kind, text, _, _) = self.position, self.tokens[self.position]
        if kind in ("number", "name"):
            self.position += 1
            is_call = kind == "name" and self.peek() == "("
            if not is_call or not (text == "inv" or (text == "sqrt" and text not in self.declared)):
                if is_call and text not in self.declared:
                    check_call(text, self.text[self.tokens[start][3] :][:40])
                return Node(kind, text, ZZ(text, 10) if kind == "number" else text)
        if not self.accept("("):
            raise self.error("a number, a name or '('")
        self.depth += 1
        check_limit("nesting", self.depth, "the depth of parentheses", "flatten the expression")
        inner = self.sum()
        self.depth -= 1
        if not self.accept(")"):
            raise self.error("')'")
        if text == "sqrt":
            return self.node("root", start, [inner])
        return self.node("power", start, [inner], -1) if text == "inv" else inner


def parse(text: str, declared: Container[str] = ()) -> Node:
    """Return the tree. A ``declared`` name is never taken for a function."""
    parser = _Parser(text, declared)
    try:
        tree = parser.sum()
    except RecursionError:
        raise LimitError(
            "the parentheses are nested deeper than Python's recursion limit allows"
        ) from None
    if parser.peek():
        raise parser.error("an operator")
    return tree
