"""
Q(A) and its slices from the oracle, by cutting a simplex from outside.

Each vertex of the outer polytope is either confirmed, by about one oracle call, or cut off by a
facet. Growing a hull from inside would pass through far more facets than Q has.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from sage_degdet.algorithms.degrees.vertices import optimal_vertex
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.polytopes import sizes
from sage_degdet.polytopes.cone import Cone
from sage_degdet.polytopes.nc.down_sets import DownSet
from sage_degdet.polytopes.nc.estimates import check_memory_for
from sage_degdet.polytopes.nc.oracle import Oracle
from sage_degdet.polytopes.nc.separation import primitive, separating_inequality
from sage_degdet.polytopes.polyhedra import Point, Row, from_both, from_vertices
from sage_degdet.support.limits import check_limit, limits
from sage_degdet.support.progress import report
from sage_degdet.support.types import Polytope

_FEW_VARIABLES = 30
_BATCH = 128  # vertices whose normals are found together

Inequality = tuple[list[int], int]
Description = tuple[Sequence[Row], Sequence[Row], Sequence[Row]]  # vertices, facets, equations


def _value(normal: list[int], point: Point) -> int:
    return sum(a * x for a, x in zip(normal, point))


def _check_vertices(count: int, most: int | None) -> None:
    if most is not None and count > most:
        check_limit(
            "determinant_work",
            count * (limits.determinant_work // max(most, 1) + 1),
            "the work for the vertices of Q",
            "nc_independent_set_polytope() needs no determinants, "
            "and nc_polytope_contains() lists no vertices",
        )


def _estimated_vertices(oracle: Oracle, size: int | None, most: int) -> int:
    """
    Estimate, from below, by the subsets of one vertex or by how soon random optima repeat.

    The seed is fixed, so that a refusal does not depend on chance.
    """
    rng, m = random.Random(0), len(oracle.A)
    seen: set[Point] = set()
    while len(seen) ** 2 <= 8 * most and m > _FEW_VARIABLES:
        weights = [rng.randrange(-4 * m**2, m**2) for _ in range(m)]
        vertex = tuple(optimal_vertex(oracle.A, weights, size, proof=False) or ())
        if size is None and (subsets := 2 ** sum(map(bool, vertex))) > most:
            return subsets
        if vertex in seen:
            break
        seen.add(vertex)
    return len(seen) ** 2 // 8 + 1


def affine_hull(oracle: Oracle, size: int) -> list[Inequality]:
    """
    Return the equations of a nonempty slice, by optimizing in each direction not yet settled.

    A slice may have few vertices in a small flat, while the simplex around it has very many.
    """
    m = len(oracle.A)
    sizes.check_entries(8 * m**2)
    base = oracle.beat([0] * m, size, -1)
    assert base is not None
    equations = [([1] * m, size)]
    # A basis of the normals that are constant on the known points, modulo the known equations.
    normals = [[int(j == k) for j in range(m)] for k in range(1, m)]
    while normals:
        normal = normals.pop()
        level = _value(normal, base)
        other = oracle.beat(normal, size, level) or oracle.beat([-a for a in normal], size, -level)
        if other is None:
            equations.append((normal, level))
            continue
        step = tuple(x - y for x, y in zip(other, base))
        rise = _value(normal, step)
        normals = [
            primitive([rise * a - own * b for a, b in zip(row, normal)])
            for row in normals
            for own in [_value(row, step)]
        ]
    return equations


class OuterPolytope:
    """The nonnegative points that obey the inequalities found so far. No coefficient is zero."""

    def __init__(self, oracle: Oracle, size: int | None) -> None:
        self.oracle, self.size, self.m = oracle, size, len(oracle.A)
        equations = [] if size is None else affine_hull(oracle, size)
        self.cone = Cone(self.m + 1, ([-bound, *normal] for normal, bound in equations))
        self._is_confirmed = np.zeros(0, bool)  # for each ray of the cone
        first, *signs = np.eye(self.m + 1, dtype=int).tolist()
        self._add(first)
        if size is not None and sum(oracle.extents) < 2 * size:
            # Near the top the upper bounds make the smaller simplex. The other one would pass
            # through 2^k vertices on its way to them.
            for row, extent in zip(signs, oracle.extents):
                self._cut(row[1:], extent)
        for row in signs:
            self._add(row)
        self._cut([1] * self.m, oracle.rank if size is None else size)
        self._inside = DownSet()  # of the points that are known to lie in Q
        for k, extent in enumerate(oracle.extents):
            self._inside.add({k: extent})

    def _add(self, row: list[int]) -> None:
        old = self._is_confirmed[self.cone.cut(row)]
        self._is_confirmed = np.concatenate([old, np.zeros(len(self.cone.rays) - len(old), bool)])

    def _cut(self, normal: list[int], bound: int) -> None:
        self._add([bound, *(-a for a in normal)])

    def _open_vertices(self) -> Iterator[tuple[int, list[int], list[int]]]:
        """
        Yield the unconfirmed rays, fractional ones first and then high ones, until the next cut.

        Each comes with its number, and with the sum of the outer normals that are tight at it.
        """
        numbers = np.flatnonzero(~self._is_confirmed)
        rays = self.cone.rays[numbers]
        heights = rays[:, 1:].sum(axis=1)
        numbers = numbers[np.lexsort((-heights, rays[:, 0] == 1))]
        for start in range(0, len(numbers), _BATCH):
            some = numbers[start : start + _BATCH]
            normals = -self.cone.tight_sums(some)[:, 1:]
            yield from zip(some.tolist(), self.cone.rays[some].tolist(), normals.tolist())
            confirmed = int(self._is_confirmed.sum())
            state = f"{confirmed} vertices, {len(self.cone.cuts) - 1} inequalities"
            report("polytope", state, confirmed, len(self.cone.rays))

    def _confirms(self, vertex: Point, normal: list[int]) -> bool:
        """
        Try to show that an integral vertex lies in Q.

        Q is closed downward, so a point below a confirmed vertex needs no test. Any other is tested
        with only the variables that it uses, among which it alone maximizes its ``normal``.
        """
        support = {k: x for k, x in enumerate(vertex) if x}
        if support in self._inside:
            return True
        if vertex not in self.oracle.objectives:
            weights = {k: normal[k] for k in support}
            value = sum(normal[k] * x for k, x in support.items())
            if not self.oracle.reaches(weights, self.size, value):
                return False
        if self.size is None:  # on a slice, no vertex is below another
            self._inside.add(support)
        return True

    def _next_cut(self) -> Inequality | None:
        """Confirm vertices until one can be cut off."""
        for number, (d, *point), normal in self._open_vertices():
            if d > 1 or not self._confirms(tuple(point), normal):
                if cut := separating_inequality(self.oracle, tuple(point), d):
                    return cut
                if d > 1:
                    raise ArithmeticError("a fractional vertex was not cut off; use proof=True")
            self._is_confirmed[number] = True
        return None

    def tighten(self, most: int | None = None) -> None:
        """Cut until all vertices are in Q."""
        _check_vertices(len(self.cone.rays), most)
        while cut := self._next_cut():
            self._cut(*cut)
            _check_vertices(len(self.cone.rays), most)

    def outgrows(self, count: int) -> bool:
        """Cut until there are more than so many vertices, and tell whether that came about."""
        while len(self.cone.rays) <= count and (cut := self._next_cut()):
            self._cut(*cut)
        return len(self.cone.rays) > count

    def description(self, most: int | None = None) -> Description:
        """Cut to the end, and describe Q."""
        self.tighten(most)
        return self.cone.rays.tolist(), *self.cone.minimal_constraints()


def spread(rows: Iterable[Row], used: list[int], m: int) -> list[Row]:
    """Give the unused variables their places again, with zeros."""
    if len(used) == m:
        return list(rows)
    entries = ((first, dict(zip(used, rest))) for first, *rest in rows)
    return [[first, *(rest.get(k, 0) for k in range(m))] for first, rest in entries]


def nc_polytope(
    A: Coefficients,
    size: int | None,
    proof: bool,
    backend: str | None = None,
    most: int | None = None,
    describe: Callable[[Oracle], Description] | None = None,
) -> Polytope:
    """
    Return Q(A), or its slice of one size. Give up past ``most`` vertices, if that is given.

    Another method may ``describe`` it, once the trivial cases and the unused variables are gone.
    """
    m, used = len(A), [k for k, item in enumerate(A) if item.entries()]
    sizes.check_vertices(len(used) + 1 if size is None else 1, m)  # the origin and one on each axis
    oracle = Oracle(A if len(used) == m else A.select(used), proof)
    if not proof and not all(oracle.extents):  # the first prime is visibly unlucky
        oracle = Oracle(oracle.A)
    if size is not None and size > oracle.rank:
        return from_vertices([], m, backend)
    if not used or size == 0:
        return from_vertices([[0] * m], m, backend)
    if most is not None:
        _check_vertices(_estimated_vertices(oracle, size, most), most)
    check_memory_for(oracle, size, m)
    found = OuterPolytope(oracle, size).description(most) if describe is None else describe(oracle)
    vertices, inequalities, equations = (spread(rows, used, m) for rows in found)
    unused = sorted(set(range(m)) - set(used))
    equations += ([0, *(int(j == k) for j in range(m))] for k in unused)
    return from_both(vertices, inequalities, equations, m, backend)
