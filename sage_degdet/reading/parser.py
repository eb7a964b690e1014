"""
Arithmetic expressions in strings. They are parsed, and never evaluated as code.

The grammar has integers, names, ``+ - * /``, parentheses, ``inv(...)``, ``sqrt(...)``, and integer
powers with ``^`` or ``**``. A product may be written without its sign: ``2x``, ``x(y + 1)``. The
parser keeps no tree: it hands each part to a ``Builder``, which makes a value of its own kind.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

from sage.rings.integer_ring import ZZ

from sage_degdet.reading.ambiguity import check_call
from sage_degdet.support.limits import LimitError, check_limit

_TOKEN = re.compile(
    r"\s*(?:(?P<float>[0-9]*\.[0-9]+|[0-9]+\.|[0-9]+[eE][-+]?[0-9]+)|(?P<number>[0-9]+)|(?P<name>[^\W\d]\w*)|(?P<sign>\*\*|\S))"
)
_SUPERSCRIPTS = re.compile("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_SIGNS = str.maketrans({"\N{MINUS SIGN}": "-", "\N{MIDDLE DOT}": "*", "\N{DOT OPERATOR}": "*"})


Value = TypeVar("Value")


class Builder(Protocol[Value]):
    """Makes the value of an expression from those of its parts. A ``text`` serves for errors."""

    def number(self, value: int) -> Value: ...

    def name(self, name: str) -> Value: ...

    def sum(self, terms: Sequence[Value]) -> Value: ...

    def product(self, factors: Sequence[Value]) -> Value: ...

    def power(self, base: Value, exponent: int, base_text: str) -> Value: ...

    def root(self, square: Value, text: str) -> Value: ...


class Survey:
    """The builder that only lists the ``names`` in a string, and the texts of its ``roots``."""

    def __init__(self) -> None:
        self.names: set[str] = set()
        self.roots: list[str] = []

    def name(self, name: str) -> None:
        self.names.add(name)

    def root(self, square: None, text: str) -> None:
        self.roots.append(text)

    def _ignore(self, *parts: object) -> None:
        pass

    number = sum = product = power = _ignore


@dataclass
class _Parsed(Generic[Value]):
    value: Value
    text: str
    power: int = 1  # the largest product of nested exponents


def normal_name(name: str) -> str:
    """Spell a name as Python would, so that a subscript digit is a digit."""
    return unicodedata.normalize("NFKC", name.strip())


def _shortened(text: str) -> str:
    return repr(text if len(text) <= 80 else text[:77] + "...")


def _check_scripts(text: str) -> None:
    """Refuse raised and lowered characters that would mean something else on the line."""
    in_name = False
    for c in _SUPERSCRIPTS.sub(" ", text):
        is_script = unicodedata.decomposition(c).startswith(("<super>", "<sub>"))
        if is_script and not (in_name and c.isalnum()):
            raise ValueError(
                f"cannot read {c!r} in {_shortened(text)}: only an integer exponent, or a letter "
                "or digit of a name, may be raised or lowered; write a name such as x_ip1"
            )
        in_name = c.isalpha() or (in_name and (c.isalnum() or c == "_"))


class _Parser(Generic[Value]):
    """Recursive descent, with one method for each rule of the grammar."""

    def __init__(
        self, text: str, builder: Builder[Value], declared: Container[str], warns: bool
    ) -> None:
        self.builder, self.declared, self.warns = builder, declared, warns
        if not text.isascii():
            _check_scripts(text)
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

    def text_from(self, start: int) -> str:
        return self.text[self.tokens[start][2] : self.tokens[self.position - 1][3]].strip()

    def joined(
        self, start: int, parts: list[_Parsed[Value]], join: Callable[[list[Value]], Value]
    ) -> _Parsed[Value]:
        if len(parts) == 1:
            return parts[0]
        value = join([part.value for part in parts])
        return _Parsed(value, self.text_from(start), max(part.power for part in parts))

    def power(self, start: int, base: _Parsed[Value], exponent: int) -> _Parsed[Value]:
        text, power = self.text_from(start), base.power * max(abs(exponent), 1)
        what = f"the exponent in {_shortened(text)}"
        check_limit("written_degree", power, what, "pass large powers of t as weights")
        return _Parsed(self.builder.power(base.value, exponent, base.text), text, power)

    def sum(self) -> _Parsed[Value]:
        start, terms = self.position, [self.product()]
        while self.peek() in ("+", "-"):  # the sign is read as part of the next factor
            terms.append(self.product())
        return self.joined(start, terms, self.builder.sum)

    def product(self) -> _Parsed[Value]:
        start, factors = self.position, self.factor()
        while True:
            before = self.position
            if self.accept("/"):
                *sign, divisor = self.factor()
                factors += [*sign, self.power(before, divisor, -1)]
            elif self.accept("*") or self.tokens[before][0] == "name" or self.peek() == "(":
                factors += self.factor()
            else:
                return self.joined(start, factors, self.builder.product)

    def sign(self) -> int:
        sign = 1
        while text := self.accept("+", "-"):
            sign = -sign if text == "-" else sign
        return sign

    def factor(self) -> list[_Parsed[Value]]:
        """Read a power, and put -1 before it if it has a minus sign."""
        sign, start, base = self.sign(), self.position, self.atom()
        if self.accept("^", "**"):
            base = self.power(start, base, self.exponent())
        return [base] if sign > 0 else [_Parsed(self.builder.number(-1), "-1"), base]

    def exponent(self) -> int:
        opened, sign = self.accept("(", "{"), self.sign()
        kind, text, _, _ = self.tokens[self.position]
        if kind != "number":
            raise self.error("an integer exponent")
        self.position += 1
        if opened and not self.accept(")" if opened == "(" else "}"):
            raise self.error("the end of an integer exponent")
        return sign * int(ZZ(text, 10))

    def atom(self) -> _Parsed[Value]:
        start, (kind, text, _, end) = self.position, self.tokens[self.position]
        if kind == "number":
            self.position += 1
            return _Parsed(self.builder.number(int(ZZ(text, 10))), text)
        if kind == "name":
            self.position += 1
            is_call, is_declared = self.peek() == "(", text in self.declared
            is_function = is_call and (text == "inv" or (text == "sqrt" and not is_declared))
            if not is_function:
                if is_call and not is_declared and self.warns:
                    check_call(text, self.text[end : end + 40])
                return _Parsed(self.builder.name(text), text)
        if not self.accept("("):
            raise self.error("a number, a name or '('")
        self.depth += 1
        check_limit("nesting", self.depth, "the depth of parentheses", "flatten the expression")
        inner = self.sum()
        self.depth -= 1
        if not self.accept(")"):
            raise self.error("')'")
        if text == "sqrt":
            whole = self.text_from(start)
            return _Parsed(self.builder.root(inner.value, whole), whole, inner.power)
        return self.power(start, inner, -1) if text == "inv" else inner


def parse(
    text: str, builder: Builder[Value], declared: Container[str] = (), warns: bool = True
) -> Value:
    """
    Return the builder's value for a string. A ``declared`` name is never taken for a function.

    Turn off ``warns`` for a string that was read before, so that no warning comes twice.
    """
    parser = _Parser(text, builder, declared, warns)
    try:
        whole = parser.sum()
    except RecursionError:
        raise LimitError(
            "the parentheses are nested deeper than Python's recursion limit allows"
        ) from None
    if parser.peek():
        raise parser.error("an operator")
    return whole.value
