"""Rational expressions from SymPy, whose commuting parts are scalars."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from sage_degdet.applications.free_field.expressions import Node
from sage_degdet.applications.free_field.strings import NodeBuilder
from sage_degdet.reading.sympy_input import Symbols, is_symbol
from sage_degdet.support.limits import check_limit
from sage_degdet.support.types import SymPyObject


def _operands(x: SymPyObject, what: str) -> tuple[SymPyObject, ...]:
    """Return the terms, the factors or the base of an expression that does not commute."""
    if x.is_Add or x.is_Mul:
        return x.args
    if x.is_Pow and x.exp.is_Integer:
        return (x.base,)
    raise ValueError(
        f"{what} has {x}, which is no sum, product or integer power of symbols; write out its "
        "value, or replace it by a Symbol(name, commutative=False)"
    )


def leaves(x: SymPyObject, what: str) -> Iterator[SymPyObject]:
    """Yield the noncommuting symbols of an expression, and its largest commuting parts."""
    seen, waiting = {x}, [x]
    while waiting:
        if (part := waiting.pop()).is_commutative or is_symbol(part):
            yield part
        else:
            waiting += (y for y in _operands(part, what) if y not in seen)
            seen.update(_operands(part, what))


def node_of(x: SymPyObject, builder: NodeBuilder, symbols: Symbols, what: str) -> Node:
    """Build each distinct part of an expression once."""
    built: dict[Any, Node] = {}

    def node(part: SymPyObject) -> Node:
        if part not in built:
            built[part] = new_node(part)
        return built[part]

    def new_node(part: SymPyObject) -> Node:
        if part.is_commutative:
            return builder.scalar(part, what)
        if is_symbol(part):
            return builder.variable(symbols.note(part, what))
        operands = [node(y) for y in _operands(part, what)]
        if not part.is_Pow:
            return builder.sum(operands) if part.is_Add else builder.product(operands)
        exponent = int(part.exp)
        check_limit("written_degree", abs(exponent), f"an exponent in {what}", "take a smaller one")
        return builder.power(operands[0], exponent, str(part.base) if exponent < 0 else "")

    return node(x)
