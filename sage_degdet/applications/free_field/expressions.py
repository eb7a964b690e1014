"""Rational expressions as a graph, in which equal subexpressions are one node."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Any
from weakref import WeakValueDictionary

from sage_degdet.algorithms.minimal_representation import Realization
from sage_degdet.applications.free_field import words
from sage_degdet.applications.free_field.scalars import check_power, scalar_power
from sage_degdet.applications.free_field.words import Key, Polynomial, Tail
from sage_degdet.support.types import Field, Scalar

_LONGEST_KEY = 64  # terms of a polynomial that is looked up by its coefficients too


class Node:
    """
    A ``polynomial``, a ``sum`` or ``product`` of ``parts``, a ``power``, or a ``block`` u A^-1 v.

    ``value`` has the terms, the factors of the parts, the exponent, or the realization. ``length``
    estimates the symbols of the expression, and ``written_size`` the rows of a representation that
    follows it. ``size`` is less where the ``minimal`` one serves instead. ``floor`` is a size that
    is thought to be needed.
    """

    __slots__ = (
        "__weakref__",
        "cache",
        "floor",
        "has_block",
        "kind",
        "length",
        "minimal",
        "parts",
        "size",
        "value",
        "written_size",
    )

    def __init__(self, kind: str, parts: tuple[Node, ...], value: Any) -> None:
        self.kind, self.parts, self.value = kind, parts, value
        copies = abs(value) if kind == "power" else 1
        self.size: int = copies * sum(part.size for part in parts) + 1
        self.length: int = sum(part.length for part in parts) + 1
        self.floor: int = copies * max((part.floor for part in parts), default=0)
        self.has_block: bool = kind == "block" or any(part.has_block for part in parts)
        self.minimal: Realization | None = None
        self.cache: dict[str, Any] = {}  # values at points, which other modules own
        if kind == "polynomial":
            letters, degree = sum(map(len, value)), words.degree(value)
            self.size = min(letters, degree + 3 * min(degree, 50) + len(value) // 16)
            self.floor, self.length = degree, letters + len(value)
        elif kind == "block":
            self.size, self.length = value.A.nrows, 4 ** min(value.A.nrows, 30)
        self.written_size = self.size

    def constant(self) -> Scalar | None:
        """Return the value if this is plainly a nonzero constant, and otherwise None."""
        return self.value.get(()) if self.kind == "polynomial" and len(self.value) == 1 else None

    def scalars(self) -> Iterable[Scalar]:
        """Return the scalars in this node, without those of its parts."""
        if self.kind in ("polynomial", "block"):
            return self.value.values()
        return self.value if self.kind == "sum" else ()

    def horner_scheme(self) -> list[Tail]:
        """Return the tails of a polynomial."""
        if self.is_plain_zero:
            return [Tail(None, ())]
        if "tails" not in self.cache:
            one = next(iter(self.value.values())).parent().one()
            self.cache["tails"] = words.horner_scheme(self.value, one)
        return self.cache["tails"]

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


class Expressions:
    """Makes the nodes over one field, in ``count`` variables, with the evident simplifications."""

    def __init__(self, field: Field, count: int) -> None:
        self.field, self.count = field, count
        self._nodes: WeakValueDictionary[Hashable, Node] = WeakValueDictionary()

    def _node(self, kind: str, parts: Iterable[Node], value: Any, key: Hashable) -> Node:
        parts = tuple(parts)
        key = kind, tuple(map(id, parts)), key  # a node keeps its parts, and so their identities
        return self._nodes.get(key) or self._nodes.setdefault(key, Node(kind, parts, value))

    def _polynomial(self, terms: Polynomial) -> Node:
        """Take nonzero terms. The set of a dict's keys is made without hashing them again."""
        if len(terms) <= _LONGEST_KEY:
            return self._node("polynomial", (), terms, Key(terms))
        node = self._node("polynomial", (), terms, frozenset(terms))
        return node if node.value is terms or node.value == terms else Node("polynomial", (), terms)

    def polynomial(self, terms: Polynomial) -> Node:
        return self._polynomial({word: c for word, c in terms.items() if c})

    def scalar(self, c: Scalar) -> Node:
        return self.polynomial({(): self.field(c)})

    def variable(self, k: int) -> Node:
        return self.polynomial({(k,): self.field.one()})

    def block(self, realization: Realization) -> Node:
        return Node("block", (), realization)

    def sum(self, terms: Iterable[tuple[Scalar, Node]]) -> Node:
        plain: Polynomial = {}
        others: dict[Node, Scalar] = {}
        for c, node in terms:
            for x, part in zip(node.value, node.parts) if node.kind == "sum" else [(1, node)]:
                if part.kind == "polynomial":
                    words.add_terms(plain, c * x, part.value)
                else:
                    others[part] = self.field(others.get(part, 0) + c * x)
        first, others = self._polynomial(plain), {part: c for part, c in others.items() if c}
        if not others:
            return first
        if not first.is_plain_zero:
            others = {first: self.field.one()} | others
        factors = tuple(others.values())
        if factors == (1,):
            return next(iter(others))
        return self._node("sum", others, factors, Key(dict(enumerate(factors))))

    def _factors(self, node: Node) -> tuple[Scalar, tuple[Node, ...]]:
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
        are_polynomials = left.kind == right.kind == "polynomial"
        if are_polynomials and (terms := words.short_product(left.value, right.value)):
            return self._polynomial(terms)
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
        if len(factors) > 1:
            whole = self._node("product", factors, None, None)
        else:
            whole = factors[0] if factors else self.scalar(1)
        return whole if scale == 1 else self.sum([(scale, whole)])

    def power(self, node: Node, exponent: int) -> Node:
        """For a negative exponent, the node must be known to be nonzero."""
        if exponent in (0, 1) or node.is_plain_zero:
            return node if exponent else self.scalar(1)
        c, factors = self._factors(node)
        if c != 1 or not factors:
            scale = scalar_power(c, exponent)
            rest = self.power(self.product(factors), exponent) if factors else self.scalar(1)
            return self.sum([(scale, rest)])
        if node.kind == "power":
            return self.power(node.parts[0], node.value * exponent)
        is_polynomial = node.kind == "polynomial" and exponent > 0
        if is_polynomial and (terms := self._short_power(node.value, exponent)):
            return self._polynomial(terms)
        return self._node("power", [node], exponent, exponent)

    @staticmethod
    def _short_power(base: Polynomial, exponent: int) -> Polynomial | None:
        """Multiply out a power of a word or of several terms, unless the result would be long."""
        if exponent * words.degree(base) > words.LONGEST_WORD:
            return None
        if len(base) == 1:
            return {word * exponent: one for word, one in base.items()}
        is_expanded = exponent <= words.HIGHEST_DEGREE
        for c in base.values():
            check_power(c, exponent, copies=exponent if is_expanded else 1)
        if not is_expanded:
            return None
        terms: Polynomial | None = base
        for _ in range(exponent - 1):
            terms = terms and words.short_product(terms, base)
        return terms
