"""Deciding whether an expression is zero, and replacing it by a smaller one with the same value."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property

from sage_degdet.algorithms.minimal_representation import Realization, is_zero, minimized
from sage_degdet.applications.free_field.evaluation import Point, telling_point
from sage_degdet.applications.free_field.expansion import Expansion, NoPolynomial
from sage_degdet.applications.free_field.expressions import Expressions, Node, parts_first
from sage_degdet.applications.free_field.systems import check_size, realization
from sage_degdet.linalg.coefficients import Vector
from sage_degdet.linalg.fields import Map
from sage_degdet.support.types import SageMatrix, Scalar

_SLACK = 24  # rows by which an expression may exceed twice what it is known to need
_SYMBOLS_PER_ROW = 50  # past which an expression counts as long
_MOST_EXPANDED = 1024  # terms of a representation that is turned into a polynomial
_LARGEST_REWRITTEN = 60  # rows of a representation from which a shorter expression is sought


def is_compact(node: Node) -> bool:
    """Sums and products take an expression apart, so that its written size counts again."""
    return node.minimal is None or node.written_size <= 8 * (node.minimal.A.nrows + _SLACK)


class Simplifier(Expressions):
    @cached_property
    def _telling(self) -> Point | None:
        return telling_point(self.field, self.count)

    def value(self, node: Node, point: Point) -> SageMatrix | None:
        """The minimal representation is defined wherever any expression is."""
        value = point.value(node)
        return point.of_realization(self.minimal(node)) if value is None else value

    def constant(self, node: Node) -> Scalar | None:
        """Return the scalar that an expression equals, or None if there is none."""
        if node.kind == "polynomial":
            return node.constant() if node.value else self.field.zero()
        value = None if self._telling is None else self._telling.value(node)
        if value is not None and not value.is_scalar():
            return None
        u, A, v = self.minimal(node)
        if any(item.entries() for item in A.items[1:]):
            return None
        return u[0] * v[0] / A.items[0].entry(0, 0) if A.nrows else self.field.zero()

    def is_zero(self, node: Node) -> bool:
        """One nonzero value proves that it is not. Otherwise a representation decides."""
        if node.kind == "polynomial":
            return not node.value
        if "zero" not in node.cache:
            is_seen = self._telling is not None and bool(self._telling.value(node))
            node.cache["zero"] = not is_seen and is_zero(realization(self, node))
        return node.cache["zero"]

    def minimal(self, node: Node) -> Realization:
        if node.minimal is None:
            found = minimized(realization(self, node))
            node.minimal, node.floor = found, max(found.A.nrows, node.size // 2)
            if 4 * found.A.nrows < 3 * node.size:  # else the sparse expression serves better
                node.size = node.floor = found.A.nrows
        return node.minimal

    def kept_small(self, node: Node) -> Node:
        """Minimize each time that the size has doubled, so that the cost stays proportional."""
        if node.kind == "polynomial":
            return node
        check_size(node.size)
        is_large = node.size > 2 * node.floor + _SLACK
        is_long = not node.has_block and node.length > _SYMBOLS_PER_ROW * (node.size + _SLACK)
        return self.compact(node) if (is_large or is_long) and node.minimal is None else node

    def compact(self, node: Node) -> Node:
        """Return a short expression that is cheap to compute with, or else a minimal block."""
        f = self.minimal(node)
        short = self.shortest(node, _SYMBOLS_PER_ROW * (f.A.nrows + _SLACK))
        for candidate in (short, node):
            if is_compact(candidate) and not candidate.has_block:
                return candidate
        block = self.block(f)
        block.minimal, block.floor = f, f.A.nrows
        return block

    def shortest(self, node: Node, longest: int | None = None) -> Node:
        """Return a polynomial for a polynomial, or else the shorter of two expressions."""
        if node.kind == "polynomial":
            return node
        f = self.minimal(node)
        try:
            if (terms := Expansion(f).terms(_MOST_EXPANDED)) is not None:
                return self.polynomial(terms)
        except NoPolynomial:
            pass
        bound = node.length if longest is None else min(node.length, longest)
        if f.A.nrows > _LARGEST_REWRITTEN or (other := self._eliminated(f, bound)) is None:
            return node
        other.minimal, other.size, other.floor = f, f.A.nrows, f.A.nrows
        return other

    def without_blocks(self, root: Node) -> Node:
        def expanded(block: Node) -> Node:
            short = self.shortest(block)
            if short is not block:
                return short
            return self._eliminated(self.minimal(block), None) or block

        return self.rebuilt(
            root, self, lambda node: expanded(node) if node.kind == "block" else node
        )

    @staticmethod
    def rebuilt(
        root: Node, target: Expressions, leaf: Callable[[Node], Node], scalar: Map | None = None
    ) -> Node:
        """Build an expression again among the ``target`` nodes, with other leaves."""
        new: dict[Node, Node] = {}
        for node in parts_first(root):
            parts = [new[part] for part in node.parts]
            if node.kind == "sum":
                new[node] = target.sum(zip(map(scalar or target.field, node.value), parts))
            elif node.kind == "product":
                new[node] = target.product(parts)
            else:
                new[node] = target.power(parts[0], node.value) if parts else leaf(node)
        return new[root]

    def _eliminated(self, f: Realization, bound: int | None) -> Node | None:
        """Take the Schur complement one cheap pivot at a time; give up at a length of ``bound``."""
        A, n, one = f.bordered(), f.A.nrows, self.field.one()
        forms: dict[tuple[int, int], Vector] = {}
        for k, item in enumerate(A):
            for cell, x in item.entries().items():
                forms.setdefault(cell, {})[k] = x
        rows: dict[int, dict[int, Node]] = {i: {} for i in range(n + 1)}
        for (i, j), form in forms.items():
            rows[i][j] = self.polynomial({(k - 1,) * bool(k): x for k, x in form.items()})
        while len(rows) > 1:
            i, j = next(
                cell for cell in _by_cost(rows, n) if not self.is_zero(rows[cell[0]][cell[1]])
            )
            top = rows.pop(i)
            inverse = self.power(top.pop(j), -1)
            for row in (row for row in rows.values() if j in row):
                factor = row.pop(j)
                for s, entry in top.items():
                    term = -one, self.product([factor, inverse, entry])
                    row[s] = self.sum([(one, row[s]), term] if s in row else [term])
                    if bound is not None and row[s].length >= bound:
                        return None
                    if row[s].is_plain_zero:
                        del row[s]
        return rows[n].get(n) or self.scalar(0)


def _by_cost(rows: dict[int, dict[int, Node]], border: int) -> Sequence[tuple[int, int]]:
    """Sort the possible pivots: constants first, and then by how much they would write."""
    in_column: dict[int, int] = {}
    for row in rows.values():
        for j, entry in row.items():
            in_column[j] = in_column.get(j, 0) + entry.length

    def cost(cell: tuple[int, int]) -> tuple[bool, int]:
        row, pivot = rows[cell[0]], rows[cell[0]][cell[1]]
        others = sum(entry.length for entry in row.values()) - pivot.length
        return pivot.constant() is None, others * (in_column[cell[1]] - pivot.length) * pivot.length

    return sorted(
        ((i, j) for i, row in rows.items() for j in row if border not in (i, j)), key=cost
    )
