"""Rational expressions as a graph, in which equal subexpressions are one node."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import Any
from weakref import WeakValueDictionary

from sage_degdet.algorithms.minimal_representation import Realization

Word = tuple[int, ...]
Polynomial = dict[Word, Any]

MOST_TERMS = 256  # that a product of polynomials is multiplied out to
_LONGEST_WORD = 200


class Node:
    """
    A ``polynomial``, a ``sum`` or ``product`` of ``parts``, a ``power``, or a ``block`` u A^-1 v.

    ``value`` has the terms, the factors of the parts, the exponent, or the realization. ``size``
    estimates the rows of a representation, and ``length`` the symbols of the expression.
    """

    __slots__ = (
        "__weakref__",
        "cache",
        "floor",
        "kind",
        "length",
        "minimal",
        "parts",
        "size",
        "value",
    )

    def __init__(self, kind: str, parts: tuple[Node, ...], value: Any) -> None:
        self.kind, self.parts, self.value = kind, parts, value
        self.size: int = (
            sum(part.size for part in parts) * (abs(value) if kind == "power" else 1) + 1
        )
        self.length: int = sum(part.length for part in parts) + 1
        self.floor: int = max(
            (part.floor for part in parts), default=0
        )  # a size known to be needed
        self.minimal: Realization | None = None
        self.cache: dict[str, Any] = {}  # values at points, which other modules own
        if kind == "polynomial":
            self.size = min(
                sum(map(len, value)), 4 * max(map(len, value), default=0) + len(value) // 16
            )
            self.length = sum(len(word) + 1 for word in value)
        elif kind == "block":
            self.size, self.length = value.A.nrows, 4 ** min(value.A.nrows, 30)

    def constant(self) -> Any:
        """Return the value if this is plainly a nonzero constant, and otherwise None."""
        return self.value.get(()) if self.kind == "polynomial" and len(self.value) == 1 else None

    @property
    def is_plain_zero(self) -> bool:
        return self.kind == "polynomial" and not self.value


def parts_first(
    root: Node, is_known: Callable[[Node], bool] = lambda node: False
) -> Iterator[Node]:
    """Yield each node once, after its parts. Known nodes are passed over, with all below them."""
    seen, stack = set(), [(root, False)]
    while stack:
        node, is_ready = stack.pop()
        if is_ready:
            yield node
        elif node not in seen and not is_known(node):
            seen.add(node)
            stack += [(node, True), *((part, False) for part in node.parts)]


def _add(total: dict[Any, Any], key: Any, c: Any) -> None:
    total[key] = total[key] + c if key in total else c


def _times(p: Polynomial, q: Polynomial) -> Polynomial | None:
    """Multiply, unless the result would be long."""
    degree = max(map(len, p), default=0) + max(map(len, q), default=0)
    if len(p) * len(q) > max(MOST_TERMS, len(p), len(q)) or degree > _LONGEST_WORD:
        return None
    total: Polynomial = {}
    for a, x in p.items():
        for b, y in q.items():
            _add(total, a + b, x * y)
    return total


class Expressions:
    """Makes the nodes over one field, in ``count`` variables, with the evident simplifications."""

    def __init__(self, field: Any, count: int) -> None:
        self.field, self.count = field, count
        self._nodes: WeakValueDictionary[Any, Node] = WeakValueDictionary()

    def _node(self, kind: str, parts: Iterable[Node], value: Any, key: Any) -> Node:
        parts = tuple(parts)
        key = kind, tuple(map(id, parts)), key  # a node keeps its parts, and so their identities
        return self._nodes.get(key) or self._nodes.setdefault(key, Node(kind, parts, value))

    def polynomial(self, terms: Polynomial) -> Node:
        terms = {word: c for word, c in terms.items() if c}
        return self._node("polynomial", (), terms, frozenset(terms.items()))

    def scalar(self, c: Any) -> Node:
        return self.polynomial({(): self.field(c)})

    def variable(self, k: int) -> Node:
        return self.polynomial({(k,): self.field.one()})

    def block(self, realization: Realization) -> Node:
        return Node("block", (), realization)

    def sum(self, terms: Iterable[tuple[Any, Node]]) -> Node:
        plain: Polynomial = {}
        others: dict[Node, Any] = {}
        for c, node in terms:
            for x, part in zip(node.value, node.parts) if node.kind == "sum" else [(1, node)]:
                for word, y in part.value.items() if part.kind == "polynomial" else ():
                    _add(plain, word, c * x * y)
                if part.kind != "polynomial":
                    _add(others, part, self.field(c * x))
        first, others = self.polynomial(plain), {part: c for part, c in others.items() if c}
        if not others:
            return first
        others = others if first.is_plain_zero else {first: self.field.one()} | others
        factors = tuple(others.values())
        return (
            next(iter(others)) if factors == (1,) else self._node("sum", others, factors, factors)
        )

    def _factors(self, node: Node) -> tuple[Any, tuple[Node, ...]]:
        """Return a scalar and the other factors."""
        c = self.field.one()
        if node.kind == "sum" and len(node.parts) == 1:
            c, node = node.value[0], node.parts[0]
        if node.kind == "polynomial" and len(node.value) == 1:
            ((word, c),) = node.value.items()
            return c, (self.polynomial({word: self.field.one()}),) * bool(word)
        return c, node.parts if node.kind == "product" else (node,)

    def _joined(self, left: Node, right: Node) -> Node | None:
        """Return a product as one factor, where that is evident."""
        if left.kind == right.kind == "polynomial" and (terms := _times(left.value, right.value)):
            return self.polynomial(terms)
        (a, e), (b, f) = (
            (x.parts[0], x.value) if x.kind == "power" else (x, 1) for x in (left, right)
        )
        return self.power(a, e + f) if a is b else None

    def product(self, nodes: Iterable[Node]) -> Node:
        scale = self.field.one()
        factors: list[Node] = []
        for node in nodes:
            if node.is_plain_zero:
                return node
            c, own = self._factors(node)
            scale *= c
            for factor in own:
                if factors and (joined := self._joined(factors[-1], factor)) is not None:
                    c, rest = self._factors(joined)
                    scale, factors[-1:] = scale * c, rest
                else:
                    factors.append(factor)
        whole = (
            self._node("product", factors, None, None)
            if factors[1:]
            else (factors or [self.scalar(1)])[0]
        )
        return whole if scale == 1 else self.sum([(scale, whole)])

    def power(self, node: Node, exponent: int) -> Node:
        """For a negative exponent, the node must be known to be nonzero."""
        if exponent in (0, 1) or node.is_plain_zero:
            return node if exponent else self.scalar(1)
        c, factors = self._factors(node)
        if c != 1 or not factors:
            return self.sum(
                [
                    (
                        c**exponent,
                        self.power(self.product(factors), exponent) if factors else self.scalar(1),
                    )
                ]
            )
        if node.kind == "power":
            return self.power(node.parts[0], node.value * exponent)
        if node.kind == "polynomial" and 0 < exponent <= _LONGEST_WORD:
            terms: Polynomial | None = node.value
            for _ in range(exponent - 1):
                terms = terms and _times(terms, node.value)
            if terms:
                return self.polynomial(terms)
        return self._node("power", [node], exponent, exponent)
