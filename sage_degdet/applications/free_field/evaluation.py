"""The values of rational expressions at square matrices."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from sage.matrix.constructor import matrix
from sage.misc.randstate import seed
from sage.rings.finite_rings.finite_field_base import FiniteField

from sage_degdet.algorithms.minimal_representation import Realization
from sage_degdet.applications.free_field.expressions import Node, parts_first
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.fields import Map
from sage_degdet.linalg.finite_images import extension, finite_image
from sage_degdet.linalg.kronecker import kronecker_sum
from sage_degdet.support.limits import check_memory
from sage_degdet.support.types import Field, SageMatrix


class Point:
    """Matrices of size d for the variables, over a field into which ``embed`` maps the scalars."""

    def __init__(
        self, field: Field, d: int, matrices: Sequence[SageMatrix], embed: Map, name: str = ""
    ) -> None:
        """With a ``name``, the nodes remember their values here."""
        self.field, self.d, self.matrices, self.embed, self.name = field, d, matrices, embed, name
        self.one = matrix_ops.unit_rows(field, range(d), d).dense_matrix()
        self.zero = 0 * self.one

    def of_realization(self, f: Realization) -> SageMatrix | None:
        d, embed, size = self.d, self.embed, f.A.nrows * self.d
        if not size:
            return self.zero
        check_memory(4 * size * size)
        entries = [{cell: embed(x) for cell, x in item.entries().items()} for item in f.A]
        B = matrix(
            self.field,
            size,
            size,
            kronecker_sum(entries, [self.one, *self.matrices]),
            sparse=False,
        )
        columns = ({(i, 0): embed(x) for i, x in side.items()} for side in (f.u, f.v))
        u, v = (
            matrix(self.field, size, d, kronecker_sum([column], [self.one]), sparse=False)
            for column in columns
        )
        solution = matrix_ops.solved(B, v)
        return None if solution is None else matrix_ops.product(u.transpose(), solution)

    def _of_polynomial(self, node: Node) -> SageMatrix:
        tails: list[SageMatrix] = []
        for constant, steps in node.horner_scheme():
            total = self.embed(constant) * self.one if constant else self.zero
            for k, c, place in steps:
                term = matrix_ops.product(self.matrices[k], tails[place])
                total = total + (term if c == 1 else self.embed(c) * term)
            tails.append(total)
        return tails[-1]

    def _of_parts(self, node: Node, parts: list[SageMatrix]) -> SageMatrix | None:
        if node.kind == "block":
            return self.of_realization(node.value)
        if node.kind == "polynomial":
            return self._of_polynomial(node)
        if node.kind == "sum":
            return sum((self.embed(c) * M for c, M in zip(node.value, parts)), self.zero)
        if node.kind == "product":
            return matrix_ops.product(*parts)
        base = parts[0] if node.value > 0 else matrix_ops.solved(parts[0], self.one)
        if base is None:
            return None
        result = self.one
        for bit in bin(abs(node.value))[2:]:
            result = matrix_ops.product(result, result, *[base] * int(bit))
        return result

    def value(self, root: Node) -> SageMatrix | None:
        """Return the value of an expression as it is written, or None where that is undefined."""
        found: dict[Node, SageMatrix | None] = {}

        def known(node: Node) -> SageMatrix | None:
            return node.cache[self.name] if self.name in node.cache else found[node]

        for node in parts_first(root, lambda node: self.name in node.cache):
            parts = [value for value in map(known, node.parts) if value is not None]
            found[node] = None
            with suppress(ZeroDivisionError):  # a scalar has no image
                if len(parts) == len(node.parts):
                    found[node] = self._of_parts(node, parts)
            if self.name:
                node.cache[self.name] = found[node]
        return known(root)


def telling_point(field: Field, count: int, d: int = 4) -> Point | None:
    """Return a fixed point over a finite field, at which few nonzero elements vanish."""
    with seed(0):
        found = extension(field, 2**12) if isinstance(field, FiniteField) else finite_image(field)
        if found is None:
            return None
        F, embed = found
        matrices = [matrix(F, d, d, lambda i, j: F.random_element()) for _ in range(count)]
    return Point(F, d, matrices, embed, "telling")
