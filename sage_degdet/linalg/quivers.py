"""A representation of an acyclic quiver as plain data, and its subquotients."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from graphlib import TopologicalSorter
from itertools import accumulate
from typing import Any

from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ

from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Entries
from sage_degdet.linalg.denominators import cleared_rationals
from sage_degdet.support.limits import check_limit
from sage_degdet.support.types import Field

Arrow = tuple[int, int, Any]  # the tail, the head, and a matrix that acts on columns
Path = tuple[int, ...]  # arrows, in the order in which they are taken

BY_SUMMANDS = "take the direct summands of the representation one at a time"


class StructureError(ValueError):
    """Some arrows are no path, or some subspaces are no chain of subrepresentations."""


class Representation:
    """Vertices are numbered. The total space has the coordinates of one vertex after another."""

    def __init__(self, field: Any, dimensions: Sequence[int], arrows: Sequence[Arrow]) -> None:
        self.field, self.dimensions, self.arrows = field, tuple(dimensions), tuple(arrows)
        *self.starts, self.total = accumulate(dimensions, initial=0)
        self.cache: dict[Any, Any] = {}  # derived forms, which other modules own

    @cached_property
    def order(self) -> list[int]:
        """The vertices, each after the tails of its arrows. A cycle raises ``CycleError``."""
        sorter: TopologicalSorter[int] = TopologicalSorter(
            dict.fromkeys(range(len(self.dimensions)), ())
        )
        for tail, head, _ in self.arrows:
            sorter.add(head, tail)
        return list(sorter.static_order())

    @cached_property
    def layers(self) -> list[Any]:
        """Maps of the total space, which keep a graded subspace only if all the arrows do."""
        cells: dict[int, Entries] = {}
        parallel: dict[tuple[int, int], int] = {}
        for tail, head, M in self.arrows:
            layer = parallel[tail, head] = parallel.get((tail, head), -1) + 1
            a, b = self.starts[head], self.starts[tail]
            own = {(a + i, b + j): x for (i, j), x in matrix_ops.entries(M).items()}
            cells.setdefault(layer, {}).update(own)
        return [
            matrix(self.field, self.total, self.total, own, sparse=False) for own in cells.values()
        ]

    def along(self, path: Path) -> Arrow:
        """Compose arrows; raise ``StructureError`` if they form no path."""
        if not path:
            raise StructureError("an empty path")
        tail, head, M = self.arrows[path[0]]
        for start, end, N in (self.arrows[a] for a in path[1:]):
            if start != head:
                raise StructureError("not a path")
            head, M = end, matrix_ops.product(N, M)
        return tail, head, M

    def factors(self, chain: Sequence[Sequence[Any]]) -> list[Representation]:
        """
        Return the successive quotients of a chain of subrepresentations, which ends with the whole.

        Each member has independent rows at each vertex. Otherwise, raise ``StructureError``.
        """
        bases = [matrix_ops.from_rows(self.field, [], n) for n in self.dimensions]
        cuts = [[0] * len(bases)]
        for member in chain:
            bases = list(map(matrix_ops.extend_basis, bases, member))
            cuts.append([rows.nrows() for rows in member])
            if cuts[-1] != [rows.nrows() for rows in bases]:
                raise StructureError("not a chain")
        if tuple(cuts[-1]) != self.dimensions:
            raise StructureError("the chain does not end with the whole")
        columns = list(map(matrix_ops.transpose, bases))
        inverses = list(map(matrix_ops.inverse, columns))
        arrows = [(s, t, matrix_ops.product(inverses[t], M, columns[s])) for s, t, M in self.arrows]
        found = []
        for low, high in zip(cuts, cuts[1:]):
            own = list(map(range, low, high))
            if any(
                matrix_ops.submatrix(M, range(high[t], M.nrows()), own[s]) for s, t, M in arrows
            ):
                raise StructureError("not a subrepresentation")
            maps = [(s, t, matrix_ops.submatrix(M, own[t], own[s])) for s, t, M in arrows]
            found.append(Representation(self.field, list(map(len, own)), maps))
        return found


def words_per_entry(field: Field) -> int:
    """Estimate the memory for one entry of an exact basis, with the copies that Sage makes."""
    return 12 if field.is_finite() else 40


def _check_squares(V: Representation, count: int) -> None:
    what = f"the number of entries in the work on a total dimension of {V.total}"
    check_limit("working_entries", count * V.total**2, what, BY_SUMMANDS)


def check_search(V: Representation) -> None:
    """A search holds several square arrays on the sum of all the spaces."""
    _check_squares(V, 4)


def check_exact_basis(V: Representation) -> None:
    _check_squares(V, words_per_entry(V.field))


def slope(dimensions: Sequence[int], theta: Sequence[Any], kappa: Sequence[Any]) -> Any:
    top, bottom = (sum(x * n for x, n in zip(weights, dimensions)) for weights in (theta, kappa))
    return QQ(top) / bottom


def shifted(
    dimensions: Sequence[int], theta: Sequence[Any], kappa: Sequence[Any], mu: Any
) -> list[int]:
    """Return the least integer multiple of theta - mu kappa, on the vertices that are not zero."""
    values = [QQ(a - mu * b if n else 0) for n, a, b in zip(dimensions, theta, kappa)]
    integers = cleared_rationals(values)[0]
    divisor = math.gcd(*integers) or 1
    return [x // divisor for x in integers]
