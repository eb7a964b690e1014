"""A representation of an acyclic quiver as plain data, and its subquotients."""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Mapping, Sequence
from functools import cache, cached_property, partial
from graphlib import TopologicalSorter
from itertools import accumulate
from typing import Any

from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ

from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Entries
from sage_degdet.linalg.denominators import cleared_rationals
from sage_degdet.linalg.fields import is_finite
from sage_degdet.support.limits import check_limit
from sage_degdet.support.types import Field, Rational, SageMatrix

Arrow = tuple[int, int, Any]  # the tail, the head, and a matrix that acts on columns
Path = tuple[int, ...]  # arrows, in the order in which they are taken
BlowUp = tuple[tuple[Path, SageMatrix], ...]  # the sum of each path's map times its matrix
Combination = tuple[tuple[Rational, BlowUp], ...]  # blow-ups, each with a multiplier
Step = tuple[tuple[int, SageMatrix], ...]  # vertices, with rows that a subrepresentation gains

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
    def links(self) -> dict[tuple[int, int], list[int]]:
        """The arrows whose maps are not zero, by their tail and head."""
        found: dict[tuple[int, int], list[int]] = {}
        for a, (tail, head, M) in enumerate(self.arrows):
            if M.nrows() and M.ncols() and M:
                found.setdefault((tail, head), []).append(a)
        return found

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

    def whole(self) -> Factor:
        """Return the one factor of the trivial chain, for which no basis is written."""
        dimensions = {v: n for v, n in enumerate(self.dimensions) if n}
        return Factor(self.field, dimensions, self.arrows.__getitem__)

    def factors(
        self, chain: Sequence[Sequence[SageMatrix]], refinements: Sequence[Sequence[Step]] = ()
    ) -> list[list[Factor]]:
        """
        Return the successive quotients of a chain of subrepresentations, which ends with the whole.

        Each member has independent rows at each vertex. Otherwise, raise ``StructureError``. The
        steps ``refinements[r]`` lead up to member r, and cut its quotient into one more piece each.
        """
        flags, found = _Flags(self), []
        before: Sequence[SageMatrix | None] = [None] * len(self.dimensions)
        for member, steps in zip(chain, refinements or [()] * len(chain)):
            pieces = list(map(flags.extend, steps))
            # A long chain repeats most of its subspaces.
            touched = {v for step in steps for v, _ in step}
            changed = tuple(
                (v, rows) for v, rows in enumerate(member) if rows is not before[v] or v in touched
            )
            found.append([*pieces, flags.extend(changed)])
            if any(flags.bases[v].nrows() != rows.nrows() for v, rows in changed):
                raise StructureError("not a chain")
            before = member
        flags.close()
        return found


class _Flags:
    """A basis at each vertex, which grows along a chain. ``owners`` has the step of each row."""

    def __init__(self, V: Representation) -> None:
        self.V, self.count = V, 0
        self.bases = [matrix_ops.from_rows(V.field, [], n) for n in V.dimensions]
        self.owners: list[list[int]] = [[] for _ in V.dimensions]
        self.arrows: list[Arrow] = []  # in these bases, once they are complete

    def extend(self, step: Step) -> Factor:
        dimensions: dict[int, int] = {}
        for v, rows in step:
            if rows.nrows():
                self.bases[v] = matrix_ops.extend_basis(self.bases[v], rows)
            if gain := self.bases[v].nrows() - len(self.owners[v]):
                self.owners[v] += [self.count] * gain
                dimensions[v] = dimensions.get(v, 0) + gain
        self.count += 1
        return Factor(self.V.field, dimensions, partial(self._diagonal_block, self.count - 1))

    def _diagonal_block(self, step: int, a: int) -> Arrow:
        s, t, M = self.arrows[a]
        rows, columns = (
            range(bisect_left(owners, step), bisect_right(owners, step))
            for owners in (self.owners[t], self.owners[s])
        )
        return s, t, matrix_ops.submatrix(M, rows, columns)

    def close(self) -> None:
        """Write the maps in the bases, where they must be block triangular."""
        if tuple(map(len, self.owners)) != self.V.dimensions:
            raise StructureError("the chain does not end with the whole")
        columns = list(map(matrix_ops.transpose, self.bases))
        inverses = list(map(matrix_ops.inverse, columns))
        for s, t, given in self.V.arrows:
            M = matrix_ops.product(inverses[t], given, columns[s])
            if any(self.owners[t][i] > self.owners[s][j] for i, j in matrix_ops.entries(M)):
                raise StructureError("not a subrepresentation")
            self.arrows.append((s, t, M))


class Factor:
    """A quotient of two neighbours in a chain. Its ``dimensions`` name only its own vertices."""

    def __init__(
        self, field: Field, dimensions: Mapping[int, int], arrow: Callable[[int], Arrow]
    ) -> None:
        self.field, self.dimensions, self._arrow = field, dimensions, cache(arrow)
        self._maps: dict[Path, Arrow] = {}

    def along(self, path: Path) -> Arrow:
        """Compose arrows; raise ``StructureError`` if they form no path."""
        if not path:
            raise StructureError("an empty path")
        known = next((k for k in range(len(path), 1, -1) if path[:k] in self._maps), 1)
        tail, head, M = self._maps[path[:known]] if known > 1 else self._arrow(path[0])
        for start, end, N in map(self._arrow, path[known:]):
            if start != head:
                raise StructureError("not a path")
            head, M = end, matrix_ops.product(N, M)
        self._maps[path] = tail, head, M
        return tail, head, M


def words_per_entry(field: Field) -> int:
    """Estimate the memory for one entry of an exact basis, with the copies that Sage makes."""
    return 12 if is_finite(field) else 40


def _check_squares(V: Representation, count: int) -> None:
    what = f"the number of entries in the work on a total dimension of {V.total}"
    check_limit("working_entries", count * V.total**2, what, BY_SUMMANDS)


def check_search(V: Representation) -> None:
    """A search holds several square arrays on the sum of all the spaces."""
    _check_squares(V, 4)


def check_exact_basis(V: Representation) -> None:
    _check_squares(V, words_per_entry(V.field))


def slope(dimensions: Sequence[int], theta: Sequence[Any], kappa: Sequence[Any]) -> Any:
    top, bottom = (
        sum(x * n for x, n in zip(weights, dimensions) if n) for weights in (theta, kappa)
    )
    return QQ(top) / bottom


def shifted(
    dimensions: Sequence[int], theta: Sequence[Any], kappa: Sequence[Any], mu: Any
) -> list[int]:
    """Return the least integer multiple of theta - mu kappa, on the vertices that are not zero."""
    values = [QQ(a - mu * b if n else 0) for n, a, b in zip(dimensions, theta, kappa)]
    integers = cleared_rationals(values)[0]
    divisor = math.gcd(*integers) or 1
    return [x // divisor for x in integers]
