"""Rational expressions from strings."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from sage.structure.element import Expression

from sage_degdet.applications.free_field.expressions import Node
from sage_degdet.applications.free_field.scalars import scalar_in
from sage_degdet.applications.free_field.simplifying import Simplifier
from sage_degdet.applications.free_field.systems import check_size
from sage_degdet.linalg.generators import generators
from sage_degdet.reading import scalars
from sage_degdet.reading.linear_forms import FormReader
from sage_degdet.reading.sympy_input import from_sympy


def _checked(node: Node) -> Node:
    check_size(node.size)
    return node


class NodeBuilder:
    """The parser's ``Builder`` for one free skew field; ``place`` finds a variable by its name."""

    def __init__(self, nodes: Simplifier, place: Callable[[str], int]) -> None:
        self._nodes, self._place, self._constants = nodes, place, generators(nodes.field)

    def number(self, value: int) -> Node:
        return self._nodes.scalar(value)

    def scalar(self, x: Any, what: str) -> Node:
        """Take a number, or a commuting expression in the generators of the field."""
        x, field = from_sympy(x, what), self._nodes.field
        if isinstance(x, Expression) and x.variables():
            for name in sorted(set(map(str, x.variables())) - self._constants.keys()):
                raise TypeError(
                    f"{what} has the commuting symbol {name}, which is no scalar of {field}; for a "
                    "variable, write a string, or SymPy's Symbol(name, commutative=False)"
                )
            return self._nodes.scalar(FormReader([], field).constant(x, what))
        return self._nodes.scalar(scalar_in(field, scalars.scalar(x, what)))

    def variable(self, name: str) -> Node:
        return self._nodes.variable(self._place(name))

    def name(self, name: str) -> Node:
        if name in self._constants:
            return self._nodes.scalar(self._constants[name])
        return self.variable(name)

    def sum(self, terms: Sequence[Node]) -> Node:
        return _checked(self._nodes.sum((1, term) for term in terms))

    def product(self, factors: Sequence[Node]) -> Node:
        return _checked(self._nodes.product(factors))

    def power(self, base: Node, exponent: int, base_text: str) -> Node:
        if exponent < 0 and self._nodes.is_zero(base):
            raise ZeroDivisionError(
                f"cannot invert {base_text!r}, "
                f"which is zero in the free skew field over {self._nodes.field}"
            )
        return _checked(self._nodes.power(base, exponent))

    def root(self, square: Node, text: str) -> Node:
        field = self._nodes.field
        c = field.zero() if square.is_plain_zero else square.constant()
        if c is None:
            raise ValueError(f"{text} is the root of something that is not a number")
        return self._nodes.scalar(scalars.square_root(c, field))
