"""Deciding whether an expression is zero, and replacing it by a smaller one with the same value."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

from sage_degdet.algorithms.minimal_representation import Realization, is_zero, minimized
from sage_degdet.applications.free_field.evaluation import Point, hashing_point, telling_point
from sage_degdet.applications.free_field.expressions import (
    MOST_TERMS,
    Expressions,
    Node,
    Polynomial,
    Word,
    parts_first,
)
from sage_degdet.applications.free_field.systems import check_size, realization
from sage_degdet.linalg import matrix_ops, ranks
from sage_degdet.linalg.coefficients import Vector, sparse_columns
from sage_degdet.linalg.sparse_products import add_multiple, sparse_images

_SLACK = 24  # rows by which an expression may exceed twice what it is known to need
_LARGEST_REWRITTEN = 60  # rows of a representation from which a shorter expression is sought


class Simplifier(Expressions):
    @cached_property
    def _telling(self) -> Point | None:
        return telling_point(self.field, self.count)

    @cached_property
    def hashing(self) -> Point:
        return hashing_point(self.field, self.count)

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
        has_grown = node.size > 2 * node.floor + _SLACK or node.length > 50 * (node.size + _SLACK)
        return self.shortest(node) if has_grown and node.minimal is None else node

    def shortest(self, node: Node) -> Node:
        """Return a polynomial for a polynomial, or else the shorter of two expressions."""
        if node.kind == "polynomial":
            return node
        f = self.minimal(node)
        if (terms := self.terms(f, MOST_TERMS * 4)) is not None:
            return self.polynomial(terms)
        if f.A.nrows > _LARGEST_REWRITTEN or (other := self._eliminated(f, node.length)) is None:
            return node
        other.minimal, other.size, other.floor = f, f.A.nrows, f.A.nrows
        return other

    def without_blocks(self, root: Node) -> Node:
        def expanded(block: Node) -> Node:
            short = self.shortest(block)
            return (
                short
                if short is not block
                else self._eliminated(self.minimal(block), None) or block
            )

        return self.rebuilt(
            root, self, lambda node: expanded(node) if node.kind == "block" else node
        )

    @staticmethod
    def rebuilt(
        root: Node, target: Expressions, leaf: Callable[[Node], Node], scalar: Any = None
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

    def terms(self, f: Realization, most: int) -> Polynomial | None:
        """
        Expand a minimal representation at the origin; return None past so many terms.

        A polynomial has no word as long as the size, and each vector on the way leads to a term.
        """
        A, n = f.A, f.A.nrows
        terms: Polynomial = {}
        if ranks.rank_of_entries(A.field, A.items[0].entries()) < n:
            return None
        inverse = matrix_ops.inverse(A.matrix(0, sparse=n > 1))
        steps = {
            k: sparse_images(-inverse, sparse_columns(A.matrix(k + 1, sparse=True)))
            for k in range(self.count)
            if A.items[k + 1].entries()
        }
        stack: list[tuple[Word, Vector]] = [((), sparse_images(inverse, [f.v])[0])] if n else []
        while stack:
            word, vector = stack.pop()
            if len(word) >= n or len(terms) > most:
                return None
            if c := sum(x * vector[j] for j, x in f.u.items() if j in vector):
                terms[word] = c
            for k, columns in steps.items():
                image: Vector = {}
                for j, x in vector.items():
                    add_multiple(image, x, columns[j])
                stack += [((k, *word), image)] * bool(image)
        return terms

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
