"""
The orbits of vertices and facets of Q, by walking along its edges from one vertex of each orbit.

As in ``nc/cutting.py``, an outer polytope is cut until its vertices lie in Q. But its vertices are
never listed. At a confirmed one, the tight inequalities make a cone, whose extreme rays are the
edges. Of the edges that the stabilizer permutes, one is followed. Its other end is confirmed by the
oracle, or is cut off by a whole orbit of facets.

The edges connect all vertices. Over all sizes, each vertex is even reached from the origin by edges
that raise the sum of the coordinates. So the vertices at the top, which have by far the most edges,
need no cone.
"""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from sage_degdet.algorithms.degrees.routes import solve_weighted
from sage_degdet.algorithms.degrees.vertices import goal_for
from sage_degdet.certificates.facets import (
    Flat,
    Orbits,
    Row,
    edge_end,
    greatest_sum,
    orbit_of_facet,
)
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.linalg.permutations import Group, OrbitSet, Vector, representatives
from sage_degdet.polytopes import sizes
from sage_degdet.polytopes.cone import Cone
from sage_degdet.polytopes.nc.oracle import Oracle
from sage_degdet.polytopes.nc.separation import separating_inequality
from sage_degdet.support.progress import report


def line_sums(A: Coefficients) -> list[Vector]:
    """For each row and each column, return the normal that adds up its variables."""
    lines: defaultdict[tuple[int, int], set[int]] = defaultdict(set)
    for k, item in enumerate(A):
        for cell in item.entries():
            for line in enumerate(cell):
                lines[line].add(k)
    supports = dict.fromkeys(frozenset(lines[line]) for line in sorted(lines))
    return [tuple(int(k in own) for k in range(len(A))) for own in supports]


class _Inequalities:
    """Whole orbits of inequalities that hold on Q. A point u / d is the row (d, u)."""

    def __init__(self, group: Group, flat: Flat) -> None:
        self._group, self._flat = group, flat
        self.orbits: list[tuple[Row, int]] = []
        self.orbit_numbers: dict[Row, int] = {}  # by reduced row
        self.rows, self._height = np.zeros((0, group.degree + 1), np.int64), 0

    def add_orbit(self, row: Row) -> None:
        reduced = self._flat.reduced(row)
        if reduced in self.orbit_numbers or not any(reduced):
            return
        images = orbit_of_facet(row, self._group, self._flat)
        self.orbit_numbers.update(dict.fromkeys(images, len(self.orbits)))
        self.orbits.append((row, len(images)))
        sizes.check_entries(4 * len(self.orbit_numbers) * len(row))
        self._height = max(self._height, *map(abs, row))
        dtype = np.int64 if self._height * len(self.orbit_numbers) < 2**63 else object
        self.rows = np.vstack([self.rows, np.array(list(images.values()), dtype)])

    def values(self, point: Sequence[int]) -> np.ndarray:
        is_small = self._height * sum(map(abs, point)) < 2**63
        return self.rows.dot(np.array(point, np.int64 if is_small else object))

    def end(self, point: Row, direction: Vector) -> Row:
        """Go from a point in some direction, for as long as all inequalities hold."""
        slacks = zip(self.values(point).tolist(), self.values((0, *direction)).tolist())
        end = edge_end(point, direction, slacks)
        assert end is not None  # the signs and the sum bound the outer polytope
        return end


class Walk:
    """The walk through Q, or through a nonempty slice with these equations. No coefficient is 0."""

    def __init__(self, oracle: Oracle, size: int | None, group: Group, flat: Flat) -> None:
        self.oracle, self.size, self.group, self.flat = oracle, size, group, flat
        self.m = m = group.degree
        self._outer = _Inequalities(group, flat)
        for k in range(m):
            self._outer.add_orbit((0, *(int(j == k) for j in range(m))))
        self._top: Row = (oracle.rank, *[-1] * m)
        if size is None:
            self._outer.add_orbit(self._top)
        # These are often facets, and one optimization costs far less than a separation.
        for normal in representatives(line_sums(oracle.A), group.generators):
            degrees = solve_weighted(oracle.A, normal, goal_for(size), proof=True).degrees
            bound = int(degrees[-1 if size is None else size])
            self._outer.add_orbit((bound, *(-a for a in normal)))
        self._confirmed = OrbitSet(group)
        self._waiting: list[tuple[int, Vector]] = []  # a heap, with the highest vertex first
        self._done: list[tuple[Vector, int]] = []
        self._facets: set[int] = set()  # the orbits of inequalities that are seen to be facets

    def _cone(self) -> Cone:
        return Cone(self.m, (row[1:] for row in self.flat.equations))

    def _is_reached(self, point: Row) -> bool:
        """Ask the oracle for an integral vertex, which alone maximizes its tight normals."""
        inward = self._outer.rows[self._outer.values(point) == 0].sum(axis=0).tolist()
        weights = {k: -inward[k + 1] for k, x in enumerate(point[1:]) if x}
        return not weights or self.oracle.reaches(weights, self.size, inward[0])

    def _confirms(self, point: Row) -> bool:
        """Confirm a vertex of the outer polytope, or else cut it off."""
        d, vertex = point[0], point[1:]
        if d == 1 and vertex in self._confirmed:
            return True
        if d > 1 or not self._is_reached(point):
            if cut := separating_inequality(self.oracle, vertex, d):
                self._outer.add_orbit((cut[1], *(-a for a in cut[0])))
                return False
            if d > 1:
                raise ArithmeticError("Q has a fractional vertex, which is a fault of sage_degdet")
        vertex = self.group.largest_image(vertex)
        self._confirmed.add(vertex)
        heapq.heappush(self._waiting, (-sum(vertex), vertex))
        sizes.check_vertices(len(self._done) + len(self._waiting), self.m)
        return True

    def _vertex_from(self, point: Row) -> Row:
        """Move a point to ever smaller faces of the outer polytope."""
        while True:
            tight = self._outer.rows[self._outer.values(point) == 0].tolist()
            lines = Cone(self.m, (row[1:] for row in (*self.flat.equations, *tight))).lines
            if not len(lines):
                return point
            point = self._outer.end(point, tuple(lines[0].tolist()))

    def _follow_edges(self, vertex: Vector, stabilizer: Group) -> None:
        """Cut until all neighbours of a vertex lie in Q. Its cone is then that of Q."""
        point, cone, seen = (1, *vertex), self._cone(), 0
        followed: set[Vector] = set()
        while len(tight := seen + np.flatnonzero(self._outer.values(point)[seen:] == 0)):
            seen = len(self._outer.rows)
            for row in self._outer.rows[tight].tolist():
                cone.cut(row[1:])
                self._report(len(cone.rays))
            for ray in representatives(map(tuple, cone.rays.tolist()), stabilizer.generators):
                self._report(len(cone.rays))
                # A ray stays extreme through any cut that leaves a part of it.
                while ray not in followed:
                    end = self._outer.end(point, ray)
                    if end == point or self._confirms(end):
                        followed.add(ray)
        for normal in cone.minimal_constraints()[0] if len(cone.rays) else ():
            row = (-sum(a * x for a, x in zip(normal, vertex)), *normal)
            self._facets.add(self._outer.orbit_numbers[self.flat.reduced(row)])

    def _report(self, edges: int) -> None:
        done, found = len(self._done), len(self._done) + len(self._waiting) + 1
        report("orbits", f"{done} of {found} orbits of vertices, {edges} edges", done, found)

    def orbits(self) -> tuple[Orbits, Orbits]:
        """Return the orbits of vertices, and those of facets."""
        start = (
            (0,) * self.m if self.size is None else self.oracle.beat([0] * self.m, self.size, -1)
        )
        assert start is not None
        while not self._confirms(self._vertex_from((1, *start))):
            self._report(0)
        while self._waiting:
            vertex = heapq.heappop(self._waiting)[1]
            stabilizer = self.group.stabilizer(vertex)
            if self.size is not None or sum(vertex) < self.oracle.rank:
                self._follow_edges(vertex, stabilizer)
            self._done.append((vertex, self.group.order // stabilizer.order))
        facets = [self._outer.orbits[number] for number in sorted(self._facets)]
        rows = (row for row, _ in facets)
        if self.size is None and greatest_sum(rows, (), self.group) != self.oracle.rank:
            facets.append((self._top, 1))  # the only facet that can lack a lower vertex
        return self._done, facets
